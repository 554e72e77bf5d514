"""Running `mininec` in this process, and short answer files for it."""

import json

from click.testing import CliRunner

from mininec.cli import main
from support import GOLDEN, INPUTS

CASES = INPUTS / "mininec"
REPORTS = GOLDEN / "mininec"
CLOCK = ("--clock", "1986-11-26 12:00:00")

# Answers are written with | for a line end. This one stops at the menu.
DIPOLE = "D|REPORT.OUT|299.8|1|1|10|0,0,-.24|0,0,.24|.001|N|N|1|5,1,0|0|"


def lines(answers):
    return answers.replace("|", "\n") + "\n"


def mininec(*arguments, answers=None):
    """Files land in the current folder, so a test changes to a temporary one first."""
    # Before 8.2, click mixes standard error into the output unless told not to.
    runner = CliRunner(mix_stderr=False) if hasattr(CliRunner(), "mix_stderr") else CliRunner()
    stdin = lines(answers) if isinstance(answers, str) else answers
    return runner.invoke(main, [*map(str, arguments), *CLOCK], input=stdin, catch_exceptions=False)


def results(*arguments, answers=None):
    run = mininec(*arguments, "--json", answers=answers)
    assert run.exit_code == 0, run.stderr
    return json.loads(run.stdout)


def impedances(*arguments, answers=None):
    """Of the first source, at each solution."""
    solutions = results(*arguments, answers=answers)["frequencies"]
    return [complex(*solution["feeds"][0]["impedance"]) for solution in solutions]
