"""Rerun a shipped case through its own command, and set the outcome beside its source."""

import json
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import chdir, suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dialects.errors import InputError
from dialects.shell.text import from_bytes, read_text
from phasewright.regression.cases import Case, Figure
from phasewright.regression.compare import Tolerance, compare
from phasewright.regression.manifest import MANIFEST, listed_files, present_files
from phasewright.running import run_command
from phasewright.shipped_files import INPUTS

EXACT, LAST_DIGIT = "exact", "last digit"
_RECONSTRUCTED = Tolerance(1e-5, 0.0, rounding=False)


@dataclass(frozen=True)
class Verdict:
    source: str
    case: str
    figure: str
    published: float | str
    ours: float | str
    tolerance: float
    agrees: bool
    why: str = EXACT  # the reason for the tolerance


def verify(case: Case) -> list[Verdict]:
    """One result for each published figure, or for each file that the case must write."""
    if case.files:
        written = _run(case)
        return [_file_result(case, golden, list(written.values())) for golden in case.files]
    if case.reconstruction:
        return [_reconstruction_result(case, case.reconstruction, _run(case)["-"])]
    data = None
    with suppress(KeyError, ValueError):
        if case.command[1:2] == ("plan",):
            data = json.loads(_run(case, "--out", ".", "--no-report")["plan.json"])
        elif case.command:
            data = json.loads(_run(case, "--json")["-"])
    return [_figure_result(case, figure, _look_up(data, figure.name)) for figure in case.figures]


def verify_files(programs: Sequence[str]) -> Iterator[Verdict]:
    """For each folder, that its inputs and goldens are those that were shipped; or else each that is not."""
    listed, present = listed_files(), present_files()
    if not listed:
        yield Verdict("this copy", "golden_outputs", Path(MANIFEST).name, "shipped", "missing", 0, False)
    for folder, group in groupby(sorted(listed, key=_folder), _folder):
        if programs and folder not in programs:
            continue
        names = list(group)
        lost = [name for name in names if present.get(name) != listed[name]]
        for name in lost:
            state = "altered" if name in present else "missing"
            yield Verdict("this copy", folder, name, "shipped", state, 0, False)
        if not lost:
            yield Verdict("this copy", f"{folder}/*", "SHA-256", f"{len(names)} files", "intact", 0, True)


def _folder(name: str) -> str:
    return Path(name).parent.name


def _run(case: Case, *options: str) -> dict[str, bytes]:
    """The files written, and standard output as `-`."""
    with TemporaryDirectory() as folder, chdir(folder):
        if (geometry := INPUTS / f"{case.name}.inp").exists():
            shutil.copyfile(geometry, "MININEC.INP")
        output = run_command([*case.command, *options]).output
        return {"-": output} | {path.name: path.read_bytes() for path in Path().iterdir()}


def _file_result(case: Case, golden: Path, written: list[bytes]) -> Verdict:
    expected = golden.read_bytes()
    agrees = bool(expected) and expected in written
    ours = "identical" if agrees else "different"
    return Verdict(case.source, case.name, golden.name, f"{len(expected)} bytes", ours, 0, agrees)


def _reconstruction_result(case: Case, golden: Path, report: bytes) -> Verdict:
    agrees = False
    with suppress(InputError):
        expected, ours = read_text(golden), from_bytes(report)
        # That of ANAL_DESG ends where the program calls DESIGN.
        start = replace(ours, lines=ours.lines[: len(expected.lines)])
        agrees = compare(expected, start, _RECONSTRUCTED).agrees
    why = "a separate program wrote this report: its words must match, and its numbers to five digits"
    size, verdict = f"{golden.stat().st_size} bytes", "alike" if agrees else "different"
    return Verdict(case.source, case.name, golden.name, size, verdict, _RECONSTRUCTED.relative, agrees, why)


def _figure_result(case: Case, figure: Figure, ours: float | None) -> Verdict:
    agrees = ours is not None and abs(ours - figure.published) <= figure.tolerance
    last_digit = 10.0 ** int(Decimal(repr(figure.published).removesuffix(".0")).as_tuple().exponent)
    why = LAST_DIGIT if figure.tolerance <= last_digit * (1 + 1e-9) else figure.why
    shown = "no result" if ours is None else ours
    return Verdict(
        case.source,
        case.name,
        figure.name,
        figure.published,
        shown,
        figure.tolerance,
        agrees,
        figure.fitted or (why if figure.tolerance else EXACT),
    )


def _look_up(data: Any, name: str) -> float | None:
    try:
        for step in re.findall(r"\w+", name):
            if isinstance(data, list):
                data = data[int(step) - 1 if step.isdigit() else ("real", "imag").index(step)]
            else:
                data = data[step]
    except (LookupError, TypeError, ValueError):
        return None
    return data if isinstance(data, int | float) else None
