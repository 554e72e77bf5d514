from dataclasses import replace

from phasewright.regression.cases import Figure, shipped_cases
from phasewright.regression.verify import COMMANDS, verify
from support import GOLDEN, run

CASES = shipped_cases()


def test_every_shipped_case_agrees_with_its_source():
    done = run("phasewright", "verify")
    lines = done.stdout.decode().splitlines()
    assert (done.returncode, done.stderr) == (0, b"")
    assert lines[0].split() == ["source", "figure", "published", "ours", "verdict"]
    assert {line.rpartition("/")[0].split()[-1] for line in lines[1:-2]} == set(COMMANDS)
    assert any("errors[220]" in line and " 3.573898 " in line for line in lines)


def test_a_wrong_or_missing_figure_fails():
    case = next(case for case in CASES if case.program == "fcc")
    results = verify(replace(case, figures=(Figure("q_mv_m", 22.37, 0.005), Figure("absent", 0, 1))))
    assert [result.agrees for result in results] == [False, False]


def test_a_different_report_fails():
    case = next(case for case in CASES if case.name == "optimal/one_feed")
    (result,) = verify(replace(case, files=(GOLDEN / "optimal" / "two_feeds.out",)))
    assert (result.ours, result.agrees) == ("different", False)
