"""What the tests share: the case folders, and commands run as a user runs them."""

import json
import os
import subprocess
import sysconfig
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

ROOT = Path(__file__).resolve().parents[2]
INPUTS = ROOT / "legacy_inputs"
GOLDEN = ROOT / "golden_outputs"
EXAMPLES = ROOT / "examples"
CORPUS = ROOT.parent / "shared" / "corpus"  # Other people's models; their tests skip without it.
SCRIPTS = Path(sysconfig.get_path("scripts"))
_COMMANDS = entry_points(group="console_scripts")

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell, signals or links")


def run(command, *arguments, stdin=b"", cwd=None, env=None):
    """Run an installed command. Its output comes back as bytes."""
    return subprocess.run(
        [SCRIPTS / command, *map(str, arguments)],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        cwd=cwd,
        env=os.environ | (env or {}),
        timeout=600,
    )


def call(command, *arguments, stdin=None):
    """Run a command in this process, which is quicker. The result is click's, with the streams apart."""
    # Before click 8.2 a runner mixes the two streams unless told not to.
    runner = CliRunner(mix_stderr=False) if hasattr(CliRunner(), "mix_stderr") else CliRunner()
    words = [str(argument) for argument in arguments]
    return runner.invoke(_COMMANDS[command].load(), words, stdin, catch_exceptions=False, prog_name=command)


def results(command, *arguments, stdin=None):
    """What a command that must succeed prints with --json."""
    done = call(command, *arguments, "--json", stdin=stdin)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def refusal(command, *arguments, stdin=None):
    """The one line with which a command must refuse bad input."""
    done = call(command, *arguments, stdin=stdin)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
    return done.stderr


def complexes(pairs):
    """JSON's [re, im] pairs as an array."""
    return np.array(pairs) @ [1, 1j]
