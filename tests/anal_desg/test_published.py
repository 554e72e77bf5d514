"""Every figure that the thesis publishes and that can be reproduced, for all its programs."""

import json
import re

import pytest

from support import GOLDEN, INPUTS
from thesis_support import COMMANDS, call, case_flags, failed_checks, results

NUMBER = re.compile(r"\d+\.\d*(?:E[+-]\d+)?")


def cases(pattern):
    paths = [path for program in COMMANDS for path in sorted((GOLDEN / program).glob(pattern))]
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{path.name}")


def load(path):
    """The command line of a case, and its expected.json."""
    program, case = path.parent.name, path.name.partition(".")[0]
    expected = json.loads(path.with_name(f"{case}.expected.json").read_text())
    subcommand = ["section"] if program == "network" else []
    return [program, *subcommand, INPUTS / program / f"{case}.in", *case_flags(expected["options"])], expected


@cases("*.expected.json")
def test_published_figures(path):
    command, expected = load(path)
    data = results(*command)
    assert failed_checks(expected, data) == []
    if start := expected.get("recomputed", {}).get("initial_hill_height"):
        assert data["initial_hill_height"] == pytest.approx(start, abs=2e-6)
        assert data["hill_height"] <= data["initial_hill_height"]


@cases("*.out")
def test_reconstructed_reports(path):
    expected = path.read_text()
    report = call(*load(path)[0]).out
    if path.parent.name == "anal_desg":
        report = report[: report.index(" THE given capacitor values")]
    assert re.sub(r"\d", "0", report) == re.sub(r"\d", "0", expected)
    numbers = [[float(number) for number in NUMBER.findall(text)] for text in (report, expected)]
    assert numbers[0] == pytest.approx(numbers[1], rel=1e-5)


def test_a_missed_check_is_reported():
    checks = [{"name": name, "published": 2, "tolerance": 0.5} for name in ("z.imag", "trace[2].x")]
    assert failed_checks({"checks": checks}, {"z": [9, 2], "trace": [{"x": 2}, {"x": 3}]}) == [
        ("trace[2].x", 2, 3)
    ]
