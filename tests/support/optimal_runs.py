"""What OPTIMAL's tests share."""

from dialects.shell.text import read_text
from optimal.dialogue import Dialogue
from optimal.values import FileValues
from support import GOLDEN, INPUTS, call

CASES = INPUTS / "optimal"
SAMPLE = (CASES / "td866.in").read_text()
SAMPLE_REPORT = (GOLDEN / "optimal" / "td866.out").read_bytes()


def optimal(*arguments, stdin=None):
    """Run the command in this process, on the sample's date."""
    return call("optimal", *arguments, "--clock", "1985-10-24", stdin=stdin)


def problem_of(name):
    return Dialogue(FileValues(read_text(CASES / f"{name}.in")), modern=True).problem()


def sample_with(**lines):
    """The sample with some lines replaced, as in `sample_with(line_26="3")`."""
    return "".join(lines.get(f"line_{at}", line) + "\n" for at, line in enumerate(SAMPLE.splitlines(), 1))
