"""`phasewright verify`."""

import sys
from dataclasses import asdict

import click

from dialects.shell.command import Command
from dialects.shell.formats import to_json
from dialects.shell.output import write_stdout
from phasewright.regression.cases import shipped_cases
from phasewright.regression.verify import EXACT, LAST_DIGIT, Verdict, verify, verify_files
from phasewright.scripts import PROGRAMS
from phasewright.shipped_files import GOLDEN

_FOLDERS = sorted({*PROGRAMS, "fcc", "network", "synth", *(path.parent.name for path in GOLDEN.glob("*/*"))})


@click.command("verify", cls=Command, example="phasewright verify optimal fcc")
@click.argument(
    "programs", metavar="[PROGRAM]...", nargs=-1, type=click.Choice(_FOLDERS, case_sensitive=False)
)
@click.option("--json", is_flag=True, help="Write the results at full precision in place of the table.")
def command(programs: tuple[str, ...], json: bool) -> None:
    """Rerun the shipped cases against the published figures.

    Each row is a printed figure, or a file that an original program wrote. Name programs to run only their
    cases. The exit status is 1 if any row fails, or if a shipped file is missing or altered.
    """
    cases = [case for case in shipped_cases() if not programs or case.program in programs]
    results = [result for case in cases for result in verify(case)]
    results += verify_files(programs)
    write_stdout(to_json({"results": [asdict(result) for result in results]}) if json else _table(results))
    if not all(result.agrees for result in results):
        sys.exit(1)


def _table(results: list[Verdict]) -> str:
    notes = list(dict.fromkeys(each.why for each in results if each.why not in (EXACT, LAST_DIGIT, "")))
    reasons = {why: f"note {number}" for number, why in enumerate(notes, 1)}
    rows = [("source", "figure", "published", "ours", "tolerance", "verdict")] + [
        (
            each.source,
            f"{each.case}: {each.figure}",
            _cell(each.published),
            _cell(each.ours),
            f"{each.tolerance:<7.4g} {reasons.get(each.why, each.why)}" if each.tolerance else EXACT,
            "ok" if each.agrees else "FAILS",
        )
        for each in results
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    agreeing = sum(result.agrees for result in results)
    footnotes = [f"{name}: {why}." for why, name in reasons.items()]
    return "\n".join([*lines, "", *footnotes, f"{agreeing} of {len(results)} agree with their source.", ""])


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value: .8g}"
