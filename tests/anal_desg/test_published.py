"""Every figure that the thesis publishes and that can be reproduced, for all its programs."""

import json
import re

import pytest

from phasewright.regression.cases import THESIS, shipped_cases
from phasewright.regression.verify import verify
from support import GOLDEN, call, results

NUMBER = re.compile(r"\d+\.\d*(?:E[+-]\d+)?")
CASES = {case.name: case for case in shipped_cases() if case.source == THESIS}


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.figures])
def test_published_figures(name):
    assert [result for result in verify(CASES[name]) if not result.agrees] == []


@pytest.mark.parametrize("name", ["cap6hc/ch7_6c_start", "cap6hc/ch7_9p_start"])
def test_the_published_starts_have_the_recomputed_heights(name):
    expected = json.loads((GOLDEN / f"{name}.expected.json").read_text())["recomputed"]
    data = results("cap6hc", *CASES[name].command[1:])
    assert data["initial_hill_height"] == pytest.approx(expected["initial_hill_height"], abs=2e-6)
    assert data["hill_height"] <= data["initial_hill_height"]


@pytest.mark.parametrize("name", ["anal_desg/ch4_ex1", "mainhc/ch6_sine", "mainhc/ch6_sqrt"])
def test_reconstructed_reports(name):
    case, expected = CASES[name], (GOLDEN / f"{name}.out").read_text()
    # The reconstruction of ANAL_DESG's report ends where DESIGN's begins.
    report = call(*case.command).stdout.partition(" THE given capacitor")[0]
    assert re.sub(r"\d", "0", report) == re.sub(r"\d", "0", expected)
    numbers = [[float(number) for number in NUMBER.findall(text)] for text in (report, expected)]
    assert numbers[0] == pytest.approx(numbers[1], rel=1e-5)
