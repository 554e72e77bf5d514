"""A console command run in this process. A process for each run would take far longer."""

import io
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from dialects.shell.command import INTERRUPTED
from phasewright import scripts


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
            getattr(scripts, words[0]).main(list(words[1:]), prog_name=words[0])
    except SystemExit as leaving:
        if leaving.code == INTERRUPTED:
            raise KeyboardInterrupt from None
        status = int(leaving.code or 0)
    finally:
        sys.stdin = keyboard
    output.flush()
    return Finished(status, written.getvalue(), messages.getvalue())
