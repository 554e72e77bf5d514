from xml.etree import ElementTree

import numpy as np
import pytest

from phasewright.feed.layouts import LAYOUTS
from support import EXAMPLES, ROOT, call, complexes, refusal, results
from support.feed_bench import assert_delivers, run_nodal
from support.thesis import TRIANGLE_OHMS

ARRAY = ("phasewright", "network", "array")
PAIR = EXAMPLES / "cardioid_40m.nec"
MATRIX = (EXAMPLES / "network/triangle.txt", "--currents", "1 0.85@-148 0.26@-42")
STACK = ROOT / "tests/phasewright/feed/jobs/huge_coils.nec"


@pytest.mark.parametrize("layout", ["star", "broadcast", "interconnection", "forcing", "hybrid"])
def test_the_spice_file_gives_the_currents_and_the_band(layout, tmp_path):
    files = "--spice", tmp_path / "feed.cir", "--schematic", tmp_path / "feed.svg"
    losses = "--coil-q=120", "--line-loss-db-100m=1", "--aim=energy"
    data = results(
        *ARRAY, *MATRIX, "--mhz=7", "--match=50", "--band-mhz=6.9:7.3", "--layout", layout, *losses, *files
    )
    netlist = (tmp_path / "feed.cir").read_text()
    assert_delivers(
        run_nodal(netlist, TRIANGLE_OHMS, 7), complexes([feed["current"] for feed in data["feeds"]])
    )
    edge = data["network"]["band"][-1]
    assert complex(*edge["input_ohms"]) == pytest.approx(run_nodal(netlist, TRIANGLE_OHMS, 7.3)[0])
    drawn = " ".join(ElementTree.parse(tmp_path / "feed.svg").getroot().itertext())
    assert all(part["name"] in drawn for part in data["network"]["parts"])
    assert any("held the same across the band" in warning for warning in data["warnings"])


def test_the_deck_with_the_network_in_it_solves_to_a_match(tmp_path):
    deck = tmp_path / "fed.nec"
    data = results(*ARRAY, PAIR, "--layout=two-lines", "--line-ohms=75", "--nec", deck)
    (solved,) = results("phasewright", "solve", deck)["frequencies"]
    assert solved["feeds"][0]["swr"] < 1.05
    assert solved["max_dbi"] == pytest.approx(data["network"]["band"][2]["gain_dbi"], abs=0.1)


def test_the_layouts_stand_side_by_side():
    arguments = PAIR, "--line-ohms=75", "--aim=energy", "--compare"
    rows = {row["layout"]: row for row in results(*ARRAY, *arguments)["layouts"]}
    assert list(rows) == ["star", *LAYOUTS]
    assert [rows[layout]["parts"] for layout in ("two-lines", "forcing", "hybrid")] == [2, 4, 7]
    assert "two-lines" in call(*ARRAY, *arguments).stdout


def test_equal_voltages_get_equal_lines_and_no_huge_coils():
    data = results(*ARRAY, STACK, "--power=1500", "--match=50")
    assert max(part["value"] for part in data["network"]["parts"] if part["kind"] == "coil") < 83e-6 / 5
    assert (data["line"]["degrees"], data["branches"][0]["XC"]) == (180, 0)
    assert any("lines of 180 degrees" in warning for warning in data["warnings"])
    lines = results(*ARRAY, STACK, "--layout=two-lines")["network"]["lines"]
    assert [line["length_deg"] for line in lines] == pytest.approx([180, 180])


def test_a_part_that_cannot_be_built_gets_a_warning_that_names_a_layout_without_it():
    (warning,) = results(*ARRAY, STACK, "--line-degrees=67.5")["warnings"]
    assert "hard to build at 14.175 MHz" in warning
    assert "the two-lines layout needs no such part" in warning


def test_a_sweep_is_the_matrix_across_the_band(tmp_path):
    impedances = {7.0: TRIANGLE_OHMS[:2, :2], 7.1: TRIANGLE_OHMS[:2, :2] + 9j * np.eye(2)}
    rows = (
        [
            mhz,
            *(
                x
                for s in np.linalg.solve(z + 50 * np.eye(2), z - 50 * np.eye(2)).ravel()
                for x in (s.real, s.imag)
            ),
        ]
        for mhz, z in impedances.items()
    )
    (sweep := tmp_path / "pair.s2p").write_text(
        "# MHz S RI R 50\n" + "\n".join(" ".join(map(str, r)) for r in rows)
    )
    options = (
        "--currents=1 -j",
        "--mhz=7",
        "--layout=forcing",
        "--band-mhz=7:7.1",
        "--spice",
        tmp_path / "f.cir",
    )
    for source in [sweep], [PAIR, "--measured", sweep]:
        edge = results(*ARRAY, *source, *options)["network"]["band"][-1]
        netlist = (tmp_path / "f.cir").read_text()
        assert_delivers(run_nodal(netlist, impedances[7.0], 7), np.array([1, -1j]))
        assert complex(*edge["input_ohms"]) == pytest.approx(run_nodal(netlist, impedances[7.1], 7.1)[0])
    assert "choose the carrier with --mhz" in refusal(*ARRAY, sweep, "--currents=1 -j")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([*MATRIX, "--layout=forcing"], "give --mhz"),
        ([*MATRIX, "--spice=x.cir"], "give --mhz"),
        ([*MATRIX, "--mhz=7", "--nec=x.nec"], "--nec needs a model"),
        ([*MATRIX, "--symmetric"], "go with a Touchstone file"),
        ([PAIR, "--layout=forcing", "--line-degrees=90"], "goes with --layout star"),
        ([PAIR, "--layout=star", "--directions=2"], "cannot be switched"),
        ([PAIR, "--band-mhz=7"], "LOW:HIGH"),
        ([PAIR, "--band-mhz=7.2:7.3"], "holds the carrier"),
        ([PAIR, "--transmitter-east-m=3"], "north"),
        ([PAIR, "--spice", PAIR], "input"),
    ],
)
def test_refusals(arguments, words):
    assert words in refusal(*ARRAY, *arguments)
