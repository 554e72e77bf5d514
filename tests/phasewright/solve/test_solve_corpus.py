"""Other people's files, against nec2c's results for them. docs/models.md accounts for each miss."""

import csv

import pytest

from mininec.engines.modern.mesh import build_mesh
from mininec.files.read import read_model
from support import CORPUS
from support.decks import feeds, near_nec, solved

if not CORPUS.is_dir():
    pytest.skip("the corpus is not here", allow_module_level=True)

ROWS = list(csv.DictReader((CORPUS / "nec2c.tsv").read_text().splitlines(), delimiter="\t"))
SAME_CURRENTS = ("free space", "perfect", "real (MININEC type)")
MISSES = {
    "nec2c_RHOMBIC.nec",
    "nec2c_dl_4el_20.nec",
    "xnec2c_1MHz_tower.nec",
    "xnec2c_20m_quad.nec",
    "xnec2c_6-20m_fan.nec",
}


def report_of(name, *arguments):
    return solved((CORPUS / name).read_bytes(), *arguments)


@pytest.mark.parametrize(
    "path", sorted([*CORPUS.glob("nec/*"), *CORPUS.glob("maa/*")]), ids=lambda path: path.name
)
def test_every_file_opens(path):
    model, _ = read_model(path)
    assert len(build_mesh(model).feed_positions) == len(model.sources) > 0


@pytest.mark.parametrize(
    "row",
    [row for row in ROWS if row["plain_feed_ohms"] and row["ground"] in SAME_CURRENTS],
    ids=lambda row: row["file"],
)
def test_decks_land_near_nec2c_but_for_the_listed_misses(row):
    report = report_of(f"nec/{row['file']}", "--frequency", row["mhz"])
    near = near_nec(feeds(report), map(complex, row["plain_feed_ohms"].split()))
    if "real" not in row["ground"]:
        near = near and abs(report["frequencies"][0]["max_dbi"] - float(row["plain_max_dbi"])) <= 0.3
    assert near == (row["file"] not in MISSES)


def test_the_quad_agrees_when_gs_scales_every_wire_as_in_nec2c():
    text = (CORPUS / "nec" / "xnec2c_20m_quad.nec").read_text()
    cards = [f"GS 0 0 {line.split()[3]}" if line.startswith("GS") else line for line in text.splitlines()]
    report = solved("\n".join(cards), "--frequency", 13.6)
    assert near_nec(feeds(report), [31.918 - 149.45j])
    assert report["frequencies"][0]["max_dbi"] == pytest.approx(5.33, abs=0.3)


def test_three_current_sources_are_delivered():
    assert feeds(report_of("nec/4nec2_3vertical.nec"), "current") == pytest.approx([1, 2j, -1])


def test_the_four_square_has_one_feed_that_returns_power():
    swrs = [feed["swr"] for feed in report_of("nec/eznec3_4SQUARE.nec")["frequencies"][0]["feeds"]]
    assert [swr is None for swr in swrs] == [False, False, False, True]


def test_a_nec5_feed_system_gives_nec5s_impedance():
    # From NEC-5's printout for this deck, in momwire's fixtures.
    assert near_nec(feeds(report_of("nec/eznec7_0023_4-square-array-l-ntwk-feed.nec")), [10.453 + 3.783j])


def test_a_hairpin_match_on_tubing_gives_the_impedance_in_its_own_comment():
    assert feeds(report_of("maa/jp_4EL20HM.maa")) == pytest.approx([46.1 - 0.1j], abs=1.5)
