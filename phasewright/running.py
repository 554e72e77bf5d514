"""A console command run in this process. A process for each run would take far longer."""

import io
import sys
from collections.abc import Sequence
from contextlib import chdir, nullcontext, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from dialects.errors import GoalError, InputError, unknown
from dialects.shell.command import INTERRUPTED
from phasewright.scripts import PROGRAMS, load


class Finished(NamedTuple):
    status: int
    output: bytes
    messages: str


def run_command(words: Sequence[str], standard_input: bytes = b"") -> Finished:
    written, messages, status = io.BytesIO(), io.StringIO(), 0
    output = io.TextIOWrapper(written, encoding="utf-8")
    keyboard, sys.stdin = sys.stdin, io.TextIOWrapper(io.BytesIO(standard_input), encoding="utf-8")
    try:
        with redirect_stdout(output), redirect_stderr(messages):
            load(words[0]).main(list(words[1:]), prog_name=words[0])
    except SystemExit as leaving:
        if leaving.code == INTERRUPTED:
            raise KeyboardInterrupt from None
        status = int(leaving.code or 0)
    finally:
        sys.stdin = keyboard
    output.flush()
    return Finished(status, written.getvalue(), messages.getvalue())


@dataclass(frozen=True)
class ProgramRun:
    """What an original program wrote, with LF line ends."""

    report: str  # JSON, with --json
    warnings: tuple[str, ...]
    files: dict[str, str]  # those that MININEC's answers ask to have saved, by name

    def __repr__(self) -> str:
        return self.report + "".join(f"warning: {warning}\n" for warning in self.warnings)


def run_program(name: str, answers: str, options: Sequence[str]) -> ProgramRun:
    if name not in PROGRAMS:
        raise unknown("program", name, PROGRAMS, None)
    # MININEC's answers name files of their own, which must not replace the user's.
    with TemporaryDirectory() as folder, chdir(folder) if name == "mininec" else nullcontext():
        status, output, messages = run_command([name, "--text", "-o", "-", *options], answers.encode())
        files = {path.name: path.read_text(encoding="utf-8") for path in Path(folder).iterdir()}
    lines = messages.splitlines()
    if status:
        raise (GoalError if status == GoalError.exit_status else InputError)(lines[-1])
    return ProgramRun(output.decode(), tuple(line.removeprefix("warning: ") for line in lines), files)
