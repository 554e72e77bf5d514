"""Rerun a shipped case through its own command, and set the outcome beside its source."""

import io
import json
import re
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from typing import Any

from dialects.shell.command import INTERRUPTED
from phasewright.regression.cases import Case
from phasewright.scripts import PROGRAMS

COMMANDS = {
    **PROGRAMS,
    "network": "phasewright.commands.network:command section",
    "fcc": "phasewright.commands.fcc:command",
    "synth": "phasewright.commands.synth:command amplitude",
}


@dataclass(frozen=True)
class Verdict:
    source: str
    case: str
    figure: str
    published: float | str
    ours: float | str
    tolerance: float
    agrees: bool


def verify(case: Case) -> list[Verdict]:
    """One result for each published figure, or for each file that the original wrote."""
    output, written = _run(case, *case.options, *([] if case.files else ["--json"]))
    if case.files:
        return [_file_result(case, golden, [output, *written]) for golden in case.files]
    data = json.loads(output or "{}")
    results = []
    for figure in case.figures:
        ours = _look_up(data, figure.name)
        agrees = ours is not None and abs(ours - figure.published) <= figure.tolerance
        shown = "no result" if ours is None else ours
        results.append(
            Verdict(case.source, case.name, figure.name, figure.published, shown, figure.tolerance, agrees)
        )
    return results


def _run(case: Case, *options: str) -> tuple[bytes, list[bytes]]:
    """Standard output and the files written. A process for each case would take far longer."""
    command, *subcommand = COMMANDS[case.program].split()
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with TemporaryDirectory() as folder, chdir(folder):
        if (geometry := case.input.with_suffix(".inp")).exists():
            shutil.copyfile(geometry, "MININEC.INP")
        with redirect_stdout(output), redirect_stderr(io.StringIO()):
            _call(command, [*subcommand, str(case.input), *options])
        output.buffer.seek(0)
        return output.buffer.read(), [path.read_bytes() for path in Path().iterdir()]


def _call(command: str, arguments: list[str]) -> None:
    try:
        resolve_name(command).main(arguments)
    except SystemExit as leaving:
        if leaving.code == INTERRUPTED:
            raise KeyboardInterrupt from None


def _file_result(case: Case, golden: Path, written: list[bytes]) -> Verdict:
    expected = golden.read_bytes()
    agrees = expected in written
    ours = "identical" if agrees else "different"
    return Verdict(case.source, case.name, golden.name, f"{len(expected)} bytes", ours, 0, agrees)


def _look_up(data: Any, name: str) -> float | None:
    try:
        for step in re.findall(r"\w+", name):
            if isinstance(data, list):
                data = data[int(step) - 1 if step.isdigit() else ("real", "imag").index(step)]
            else:
                data = data[step]
    except LookupError:
        return None
    return data
