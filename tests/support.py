"""What the tests share: the case folders, and commands run as a user runs them."""

import os
import subprocess
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INPUTS = ROOT / "legacy_inputs"
GOLDEN = ROOT / "golden_outputs"
EXAMPLES = ROOT / "examples"
CORPUS = ROOT.parent / "shared" / "corpus"  # Other people's models; their tests skip without it.
SCRIPTS = Path(sysconfig.get_path("scripts"))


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
