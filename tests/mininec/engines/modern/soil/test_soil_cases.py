"""Decks over and in soil, on default options. Each reference in cases/ names its source."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

from support import EXAMPLES, call, results
from support.decks import feeds, solved

CASES = Path(__file__).parent / "cases"
REFERENCES, FIELDS = (json.loads((CASES / f"{name}.json").read_text()) for name in ("reference", "fields"))


@pytest.mark.parametrize("name", REFERENCES)
def test_impedance_and_gain(name):
    wanted, report = REFERENCES[name], results("phasewright", "solve", CASES / name)
    assert report["ground"] == "sommerfeld"
    for ours, theirs in zip(feeds(report), (complex(*each) for each in wanted["impedances"]), strict=True):
        assert (
            abs(ours - theirs) <= abs(theirs) * wanted["tolerance_percent"] / 100 + wanted["tolerance_ohms"]
        )
    assert report["frequencies"][0]["max_dbi"] == pytest.approx(wanted["max_dbi"], abs=wanted["tolerance_db"])
    assert [warning for warning in report["warnings"] if "cards ask for" not in warning] == []


def volts_per_metre_at_1_kw(name, option, columns):
    watts = results("phasewright", "solve", CASES / name)["frequencies"][0]["power_w"]
    rows = csv.DictReader(io.StringIO(call("phasewright", "solve", CASES / name, option, "-").stdout))
    return np.array([[float(row[column]) for column in columns] for row in rows]) * np.sqrt(1000 / watts)


@pytest.mark.parametrize("name", FIELDS)
def test_near_fields(name):
    ours = volts_per_metre_at_1_kw(name, "--near-fields", ("ex_v_m", "ey_v_m", "ez_v_m"))
    for field, point in zip(ours, FIELDS[name]["near"]["points"], strict=True):
        assert np.linalg.norm(field - point["e_xyz"]) < 0.01 * point["e_total"]


@pytest.mark.parametrize("name", FIELDS)
def test_ground_wave(name):
    ours = volts_per_metre_at_1_kw(name, "--ground-wave", ("e_total_v_m",))[:, 0]
    assert ours == pytest.approx(
        [each["e_total"] for each in FIELDS[name]["ground_wave"]["points"]], rel=0.01
    )


@pytest.mark.parametrize("name", ["dipole_001_avg.nec", "mast_4_radials.nec"])
def test_the_exported_deck_keeps_the_soil(name):
    exported = call("phasewright", "solve", CASES / name, "--nec", "-").stdout
    report = solved(exported)
    assert report["ground"] == "sommerfeld"
    assert feeds(report) == pytest.approx([complex(*REFERENCES[name]["impedances"][0])], rel=0.02)


def test_mininecs_ground_gives_the_currents_over_perfect_ground():
    text = (CASES / "dipole_010_avg.nec").read_text()
    report = solved(text, "--ground", "mininec")
    assert report["ground"] == "mininec"
    assert feeds(report) == pytest.approx(feeds(solved(text.replace("GN 2", "GN 1"))))


def test_a_plan_on_a_model_counts_the_soil(tmp_path):
    job = tmp_path / "job.toml"
    job.write_text(f"model = '{CASES / 'vertical_on_rod.nec'}'\npower_w = 100\ncurrents = ['1']\n")
    assert call("phasewright", "plan", job, "--out", tmp_path / "out", "--no-report").exit_code == 0
    plan = json.loads((tmp_path / "out" / "plan.json").read_text())
    assert plan["ground"] == "sommerfeld"
    assert complex(*plan["feeds"][0]["impedance"]) == pytest.approx(119.33 - 20.95j, rel=0.01)


@pytest.mark.parametrize(("count", "ohms", "dbi"), [(4, 70.74 + 6.16j, -2.89), (16, 45.67 + 1.29j, -0.84)])
def test_the_radials_example_agrees_with_momwire(count, ohms, dbi):
    """Version 0.84.3, with B-splines and 20 segments on each radial."""
    report = results("phasewright", "solve", EXAMPLES / "radials.nec", "--set", f"radials={count}")
    assert feeds(report) == pytest.approx([ohms], abs=0.8)
    assert report["frequencies"][0]["max_dbi"] == pytest.approx(dbi, abs=0.05)
