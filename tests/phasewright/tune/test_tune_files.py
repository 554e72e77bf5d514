"""The job that `tune` reads, and the deck that it writes."""

import re

import pytest

from support import EXAMPLES, refusal
from support.decks import deck
from support.tuning import BEAM, BEAM_RANGES, DIPOLE, FORWARD, TRIM, job, tune, tuned, written

IN_FEET = DIPOLE.replace("5.3", "17.5 ft")
LIMIT = f"{TRIM};[[limit]];"


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("cp1252", "\r\n"), ("utf-16", "\r")])
def test_only_the_value_changes_in_the_deck(encoding, end, tmp_path):
    text = "CM half=5.3, für 20 m\n" + DIPOLE.replace("SY half=5.3", "sy\tr = 1mm,  Half = @ ft  ' half=5.3 ")
    text = (text + "Notes after the end\n").replace("\n", end)
    found = tuned(tmp_path, text.replace("@", "17.5").encode(encoding), TRIM)
    best = (tmp_path / "best.nec").read_bytes()
    feet = re.search(r"Half = (\S+) ft", best.decode(encoding))[1]
    assert best == text.replace("@", feet).encode(encoding)
    assert float(feet) * 0.3048 == pytest.approx(found["symbols"]["Half"])
    assert len(feet) <= 7


def test_the_summary_is_in_the_decks_unit(tmp_path):
    done = tune(job(tmp_path, IN_FEET, TRIM.replace("[4.5, 5.5]", '["15 ft", "18 ft"]')), "--starts", 1)
    assert re.search(r"half +15 to 18 ft +17\.5 +1[67]\.\d+\n", done.stdout)


def test_the_jobs_frequencies_and_reference_replace_the_decks(tmp_path):
    found = tuned(tmp_path, DIPOLE, f"frequencies_mhz = [14.5, 15];reference_ohms = 75;{TRIM}", "--starts", 1)
    swrs = [f["feeds"][0]["swr"] for f in written(tmp_path, "--sweep", 14.5, 15, 0.5, "--reference", 75)]
    assert swrs == pytest.approx([found["value"]] * 2, abs=2e-3)


def test_a_symbol_may_have_no_effect_until_another_moves(tmp_path):
    model = DIPOLE.replace("half=5.3", "more=0, part=1, half=4.8+more*part")
    tables = TRIM.replace("half = [4.5, 5.5]", "part = [0.5, 1];more = [0, 1]")
    assert tuned(tmp_path, model, tables, "--starts", 1)["value"] < 1.5


def test_the_deck_may_go_to_standard_output(tmp_path):
    assert tune(job(tmp_path, DIPOLE, TRIM), "-o", "-", "--starts", 1).stdout.startswith("CE\nSY half=5.1")


@pytest.mark.parametrize(
    ("model", "tables", "words"),
    [
        (DIPOLE, TRIM.replace("half", "halff"), "line 3: unknown symbol of"),
        (DIPOLE, TRIM.replace("[4.5, 5.5]", "[5.5, 4.5]"), "line 3: expected a rising range"),
        (DIPOLE, TRIM.replace("[4.5, 5.5]", "5"), "line 3: expected a range"),
        (DIPOLE, TRIM.replace("5.5", "nan"), "line 3"),
        (DIPOLE, TRIM.replace("swr", "vswr"), "line 5: unknown quantity 'vswr'; did you mean 'swr'"),
        (DIPOLE, TRIM.replace("swr", "gain_dbi"), "azimuth_deg"),
        (DIPOLE, f'{TRIM};most = "swr"', "either most or least in [goal], found both"),
        (DIPOLE, '[goal];least = "swr"', "[vary]"),
        (DIPOLE, f"frequencies_mhz = [0];{TRIM}", "line 2"),
        (DIPOLE, f'{LIMIT}quantity = "swr"', "expected min or max"),
        (DIPOLE, f'{LIMIT}quantity = "swr";min = 2;max = 1.5', "above min"),
        (DIPOLE, f'{LIMIT}quantity = "efficiency";min = 90', "from 0 to 1"),
        (DIPOLE, f'{LIMIT}quantity = "swr";max = 2;feed = 2', "feed"),
        (DIPOLE, f'{LIMIT}quantity = "swr";max = 2;azimuth_deg = 9', "has no meaning for swr"),
        (DIPOLE, f'{LIMIT}expression = "half + boom";max = 2', "line 7"),
        (DIPOLE, TRIM.replace("[4.5, 5.5]", "[0, 1e-12]"), "a.nec, line 3"),
        (IN_FEET, TRIM.replace("[4.5, 5.5]", "[15, 18]"), 'give each end its unit, as in "15ft"'),
        (deck(), TRIM, "has no SY card"),
        (deck("SY half=14;GW 1 9 0 -5 0 0 5 0 0.001", mhz="half"), TRIM, "changes the deck's frequency"),
        (
            deck("SY half=5;GW 1 9 0 -5 0 0 5 0 0.001", "EX 0 1 5 0 1 0;RP 0 1 1 0 half 0"),
            TRIM,
            "changes nothing",
        ),
        (
            BEAM.replace("GE 0", "GM 0 0 0 0 0 0 0 9\nGE 1\nGN 2 0 0 0 13 0.005"),
            BEAM_RANGES + FORWARD,
            "soil leaves no field on the horizon",
        ),
        ((EXAMPLES / "phased_pair.ez").read_bytes(), TRIM, "solve --nec"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "",
)
def test_a_faulty_job_gets_one_line(model, tables, words, tmp_path):
    done = tune(job(tmp_path, model, tables))
    (message,) = (line for line in done.stderr.splitlines() if not line.startswith("tuning:"))
    assert done.exit_code == 2
    assert words in message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a.toml", "-o", "a.nec"], "input"),
        (["a.toml", "-o", "missing/best.nec"], "cannot be written"),
        (["a.toml", "-o", "-", "--json"], "standard output"),
        (["a.toml", "--vary", "half=4:6"], "go with a deck"),
        (["a.nec"], "give --vary"),
        (["a.nec", "--vary", "half=5"], "NAME=LOW:HIGH"),
    ],
)
def test_faulty_options_are_refused_before_the_search(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(job(tmp_path, DIPOLE, TRIM).parent)
    assert words in refusal("phasewright", "tune", *arguments)
    assert (tmp_path / "a.nec").read_text() == DIPOLE
