"""What OPTIMAL's tests share."""

import json

from click.testing import CliRunner

from dialects.text import read_text
from optimal.cli import main
from optimal.dialogue import Dialogue
from optimal.values import FileValues
from support import GOLDEN, INPUTS

CASES = INPUTS / "optimal"
SAMPLE = (CASES / "td866.in").read_text()
SAMPLE_REPORT = (GOLDEN / "optimal" / "td866.out").read_bytes()


def optimal(*arguments, stdin=None):
    """Run the command in this process, on the sample's date."""
    # Before click 8.2 a runner mixes the two streams unless told not to.
    runner = CliRunner(mix_stderr=False) if hasattr(CliRunner(), "mix_stderr") else CliRunner()
    return runner.invoke(main, [*map(str, arguments), "--clock", "1985-10-24"], stdin, catch_exceptions=False)


def results(*arguments, stdin=None):
    done = optimal(*arguments, "--json", stdin=stdin)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def refusal(*arguments, stdin=None):
    """The one line with which the command must refuse."""
    done = optimal(*arguments, stdin=stdin)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
    return done.stderr


def problem_of(name):
    return Dialogue(FileValues(read_text(CASES / f"{name}.in")), modern=True).problem()


def sample_with(**lines):
    """The sample with some lines replaced, as in `sample_with(line_26="3")`."""
    return "".join(lines.get(f"line_{at}", line) + "\n" for at, line in enumerate(SAMPLE.splitlines(), 1))
