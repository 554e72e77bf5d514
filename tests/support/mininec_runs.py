"""Running `mininec` in this process, and short answer files for it."""

import support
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
    return support.call("mininec", *arguments, *CLOCK, stdin=_typed(answers))


def results(*arguments, answers=None):
    return support.results("mininec", *arguments, stdin=_typed(answers))


def refusal(*arguments, answers=None):
    return support.refusal("mininec", *arguments, stdin=_typed(answers))


def _typed(answers):
    return lines(answers) if isinstance(answers, str) else answers


def impedances(*arguments, answers=None):
    """Of the first source, at each solution."""
    solutions = results(*arguments, answers=answers)["frequencies"]
    return [complex(*solution["feeds"][0]["impedance"]) for solution in solutions]
