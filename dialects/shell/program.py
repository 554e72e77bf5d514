"""The argument and options that the eight original programs share."""

import functools
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click

from dialects.shell.clock import Clock, read_clock
from dialects.shell.decoding import END_OF_FILE
from dialects.shell.output import protect_inputs


@dataclass(frozen=True)
class Run:
    """How the user asked for a program to be run."""

    input: str | None
    output: str | None
    clock: Clock
    text: bool
    modern: bool
    json: bool

    def dos_file(self, report: str, destination: str | None) -> str:
        """A report written with LF, as DOS stored it: CR LF and Ctrl-Z, unless a person is to read it."""
        on_terminal = destination in (None, "-") and sys.stdout is not None and sys.stdout.isatty()
        return report if self.text or on_terminal else report.replace("\n", "\r\n") + END_OF_FILE


_SHARED = (
    click.argument("input_path", metavar="[INPUT]", required=False),
    click.option("-o", "--output", metavar="REPORT", help="Write the report here; - is standard output."),
    click.option("--clock", metavar="WHEN", help='Fix the date and time, as in "1986-11-26 12:00:00".'),
    click.option("--text", is_flag=True, help="End lines with LF, and leave out Ctrl-Z."),
    click.option(
        "--modern", is_flag=True, help="Double precision, the best method, no 1980s limits or bugs."
    ),
    click.option("--json", is_flag=True, help="Write the results at full precision in place of the report."),
)


def program_options(program: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared options, which reach it as its first argument, a `Run`."""

    @functools.wraps(program)
    def start(
        input_path: str | None,
        output: str | None,
        clock: str | None,
        text: bool,
        modern: bool,
        json: bool,
        **own: Any,
    ) -> None:
        protect_inputs([output], [input_path])
        program(Run(input_path, output, read_clock(clock), text, modern, json), **own)

    command: Callable[..., None] = start
    for add in reversed(_SHARED):
        command = add(command)
    return command
