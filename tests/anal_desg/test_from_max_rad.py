"""The thesis's workflow: MAX_RAD, alone or in a sweep, into DESIGN and CAP6HC."""

import csv
import re

import numpy as np
import pytest

from support import INPUTS, call, complexes, refusal, results
from support.thesis import triangle_currents, triangle_gain

TARGET = INPUTS / "max_rad/ch7_target_60_180.in"
PUBLISHED = np.array([1, 0.8480, 0.2593]) * np.exp(1j * np.radians([0, -148.05, -42.15]))
CHAPTER_5 = ("--beams", "0:270:90", "--nulls", "0:315:45")
each_mode = pytest.mark.parametrize("mode", [[], ["--modern"]], ids=["original", "modern"])


@each_mode
@pytest.mark.parametrize("form", [[], ["--json"]], ids=["report", "json"])
def test_design_gives_the_published_capacitors_from_a_pipe(form, mode):
    steered = call("max_rad", INPUTS / "max_rad/ch5_null_0_225.in", "--evaluate-only", *form, *mode)
    found = results("design", "--from-max-rad", "-", *mode, stdin=steered.stdout)
    assert found["XC12"] == [pytest.approx(0.1103, abs=5e-5), pytest.approx(2.15e-6, abs=1e-8)]


@each_mode
@pytest.mark.parametrize("form", [[], ["--json"], ["--csv", "-"]], ids=["report", "json", "csv"])
def test_cap6hc_takes_the_published_target_from_a_pipe(form, mode):
    found = results("cap6hc", "--from-max-rad", "-", *mode, stdin=call("max_rad", TARGET, *form).stdout)
    assert complexes(found["wanted_currents"]) == pytest.approx(PUBLISHED, abs=0.002)
    assert found["hill_height"] < (1e-12 if mode else found["initial_hill_height"])
    assert any("does not name its beam" in warning for warning in found["warnings"]) == (not form)


def test_cap6hc_keeps_the_starts_of_its_own_input():
    start = INPUTS / "cap6hc/ch7_6c_start.in"
    piped = call("max_rad", TARGET).stdout
    found = results("cap6hc", start, "--from-max-rad", "-", "--evaluate-only", stdin=piped)
    assert found["values"]["XC13"] == 12


def test_any_parts_can_be_climbed_on():
    held = [f"--set={name}=0.015" for name in ("XC23", "XC31", "XC21", "XC32")]
    piped = call("max_rad", TARGET).stdout
    found = results("cap6hc", "--from-max-rad", "-", "--vary", "xc12,XL23,XC13", *held, stdin=piped)
    assert complexes(found["currents"]) == pytest.approx(triangle_currents(found["values"]), abs=1e-4)
    assert (found["values"]["XC21"], found["values"]["XL13"]) == (pytest.approx(0.015), 10)
    assert found["hill_height"] < found["initial_hill_height"]


def test_lines_that_are_all_but_shorted_still_have_an_swr():
    piped = call("max_rad", TARGET).stdout
    assert results("cap6hc", "--from-max-rad", "-", "--vary", "XC12,XL23,XC13", stdin=piped)["swr"] > 1e6


@each_mode
def test_each_row_of_a_sweep_has_its_null_and_its_gain(mode):
    done = call("max_rad", *CHAPTER_5, "--csv", "-", *mode)
    rows = [
        {key: float(cell) for key, cell in row.items()} for row in csv.DictReader(done.stdout.splitlines())
    ]
    assert len(rows) == 28
    assert "4 of 32" in done.stderr
    for row in rows:
        currents = [row[f"mag{k}"] * np.exp(1j * np.radians(row[f"phase{k}_deg"])) for k in (1, 2, 3)]
        gains = triangle_gain(np.array(currents), np.array([row["beam_deg"], row["null_deg"]]))
        assert gains == pytest.approx([row["hill_height"], 0], abs=1e-4)


def test_one_list_takes_the_other_direction_from_the_input():
    single = results("max_rad", TARGET)
    first, second = results("max_rad", TARGET, "--nulls", "180,200")["patterns"]
    assert (first, second["beam_deg"], second["null_deg"]) == (single, 60, 200)


@pytest.mark.parametrize("form", [[], ["--json"], ["--csv", "-"]], ids=["table", "json", "csv"])
def test_design_takes_a_whole_sweep(form):
    table = call("max_rad", *CHAPTER_5, "--modern", *form).stdout
    found = results("design", "--from-max-rad", "-", "--modern", stdin=table)["patterns"]
    assert (len(found), found[0]["beam_deg"], found[0]["null_deg"]) == (28, 0, 45)
    assert [each["XC12"][0] for each in found] == pytest.approx([0.1103] * 28, abs=5e-4)  # as in chapter V
    assert "a sweep of 28" in refusal("cap6hc", "--from-max-rad", "-", stdin=table)


@pytest.mark.parametrize(
    ("piped", "message"),
    [
        ("", "line 1: expected MAX_RAD's report"),
        (" The curr #, 1 equals (1,0)\n", "line 2: .*The curr #, 2"),
        (" The curr #, 1 equals (1,0)\n The curr #, 2 equals (****,0)\n", "line 2: expected a part"),
        (" The curr #, 1 equals (1,0)\n" * 2, "line 2: expected one report"),
        ('{"currents": [[1, 0]]}', "expected MAX_RAD's JSON"),
        ('{"currents": [[1, 0], [NaN, 0], [1, 0]]}', "expected a number"),
        ('{\n"currents": [', "line 2: expected JSON"),
    ],
)
def test_what_max_rad_did_not_write_is_refused(piped, message):
    assert re.search(message, refusal("design", "--from-max-rad", "-", stdin=piped))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cap6hc", "--vary", "XC21,XL32"), "did you mean"),
        (("cap6hc", "--vary", "XC21,xc21"), "twice"),
        (("cap6hc", "--vary", "XC21", "--variables", "3"), "leave out one"),
        (("design", TARGET, "--from-max-rad", "-"), "leave out one"),
        (("max_rad", "--beams", "0:359:0.01", "--nulls", "0:359:1", "--modern"), "limit of 150,000"),
        (("max_rad", "--beams", "90:0:10", "--nulls", "0"), "--beams"),
    ],
)
def test_options_that_cannot_be_met_are_refused(arguments, message):
    assert message in refusal(*arguments)
