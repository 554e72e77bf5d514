"""`phasewright verify`."""

import sys
from dataclasses import asdict

import click

from dialects.shell.command import Command
from dialects.shell.formats import to_json
from dialects.shell.output import write_stdout
from phasewright.regression.cases import shipped_cases
from phasewright.regression.verify import COMMANDS, Verdict, verify


@click.command("verify", cls=Command, example="phasewright verify optimal fcc")
@click.argument(
    "programs", metavar="[PROGRAM]...", nargs=-1, type=click.Choice(list(COMMANDS), case_sensitive=False)
)
@click.option("--json", is_flag=True, help="Write the results at full precision in place of the table.")
def command(programs: tuple[str, ...], json: bool) -> None:
    """Rerun the shipped cases against the published figures.

    Each row is a printed figure, or a file that an original program wrote. Name programs to run only their
    cases. The exit status is 1 if any row fails.
    """
    cases = [case for case in shipped_cases() if not programs or case.program in programs]
    results = [result for case in cases for result in verify(case)]
    write_stdout(to_json({"results": [asdict(result) for result in results]}) if json else _table(results))
    if not all(result.agrees for result in results):
        sys.exit(1)


def _table(results: list[Verdict]) -> str:
    rows = [("source", "figure", "published", "ours", "verdict")] + [
        (
            each.source,
            f"{each.case}: {each.figure}",
            _cell(each.published),
            _cell(each.ours),
            "ok" if each.agrees else "FAILS",
        )
        for each in results
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    agreeing = sum(result.agrees for result in results)
    return "\n".join([*lines, "", f"{agreeing} of {len(results)} agree with their source.", ""])


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value: .8g}"
