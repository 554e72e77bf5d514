"""`phasewright compare`."""

import math
import sys

import click

from dialects.errors import InputError
from dialects.shell.command import Command
from dialects.shell.output import write_stdout
from dialects.shell.text import read_text
from phasewright.regression.compare import Comparison, Difference, Tolerance, compare

MOST_SHOWN = 20
_AT_LEAST_ZERO = click.FloatRange(min=0)


@click.command(
    "compare",
    cls=Command,
    example="mininec yagi.in -o - --modern | phasewright compare yagi.out - --rtol 0.02",
)
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@click.option("--rtol", type=_AT_LEAST_ZERO, default=1e-5, show_default=True, help="Relative tolerance.")
@click.option("--atol", type=_AT_LEAST_ZERO, default=0.0, show_default=True, help="Absolute tolerance.")
@click.option("--rounding", is_flag=True, help="Also allow half a unit in each number's last printed digit.")
@click.option("--truncated", is_flag=True, help="Also allow for digits that were cut off: 0.28 for 0.2882.")
@click.option(
    "--all", "show_all", is_flag=True, help=f"List every line that differs, not the first {MOST_SHOWN}."
)
def command(
    first: str, second: str, rtol: float, atol: float, rounding: bool, truncated: bool, show_all: bool
) -> None:
    """Compare two reports number by number.

    Spacing, line ends, dates, times and durations are ignored. Either report may be - for standard input.
    The exit status is 0 if they agree and 1 if they differ or hold no number.
    """
    if first == second == "-":
        raise InputError("only one of the two reports can come from standard input")
    if not math.isfinite(rtol + atol):
        raise InputError("expected finite numbers for --rtol and --atol")
    comparison = compare(read_text(first), read_text(second), Tolerance(rtol, atol, rounding, truncated))
    shown = comparison.differences if show_all else comparison.differences[:MOST_SHOWN]
    write_stdout("".join(map(_describe, shown)) + _verdict(comparison, len(shown)))
    if not comparison.agrees:
        sys.exit(1)


def _describe(difference: Difference) -> str:
    lines = [line for line in (difference.first, difference.second) if line]
    if difference.numbers:
        what = "; ".join(f"{a} against {b}" for a, b in difference.numbers)
    else:
        what = "the wording differs" if len(lines) == 2 else "this line is in one report only"
    return f"{what}\n" + "".join(f"    {line.place}: {line.text.strip()}\n" for line in lines)


def _verdict(comparison: Comparison, shown: int) -> str:
    differing = len(comparison.differences)
    compared = f"Numbers compared: {comparison.numbers_compared}"
    if not differing and not comparison.agrees:
        return "Neither report holds a number, so there is nothing to agree on.\n"
    if not differing:
        return f"The reports agree. {compared}.\n"
    rest = " (--all lists them)" if shown < differing else ""
    return f"The reports differ. {compared}; lines that differ: {differing}{rest}.\n"
