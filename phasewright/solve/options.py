"""The command's options, checked before anything is solved."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from dialects.errors import InputError, OutputError, Place, unexpected
from dialects.shell.numbers import number
from mininec.files.limits import check_frequencies, check_mhz, check_range
from mininec.model import Point


def frequencies(singles: Sequence[str], sweep: Sequence[str] | None) -> tuple[float, ...]:
    """Those of --frequency and then those of --sweep, each once."""
    found = [check_mhz(number(mhz, "--frequency in MHz", None), None) for mhz in singles]
    if sweep:
        first, last, step = (number(mhz, "--sweep FIRST LAST STEP in MHz", None) for mhz in sweep)
        if check_mhz(last, None) < check_mhz(first, None) or step < 1e-12:
            raise unexpected("--sweep FIRST LAST STEP to rise by a step above 0", " ".join(sweep), None)
        count = math.floor((last - first) / step + 1e-6) + 1
        check_frequencies(len(found) + count, None)
        found += [float(f"{first + index * step:.12g}") for index in range(count)]
    return tuple(dict.fromkeys(found))


def bounded(text: str | None, what: str, within: tuple[float, float]) -> float | None:
    return None if text is None else check_range(number(text, what, None), within, what, None)


def points(triples: Sequence[Sequence[str]]) -> list[Point]:
    metres = (
        [bounded(text, "--at X Y Z in metres", (-1e8, 1e8)) or 0.0 for text in triple] for triple in triples
    )
    return [(x, y, z) for x, y, z in metres]


def destinations(given: Mapping[str, str | None]) -> dict[str, str]:
    """The file for each output that was asked for. The report goes to standard output if that is free."""
    paths = {kind: path for kind, path in given.items() if path is not None}
    if "-" not in paths.values():
        paths.setdefault("output", "-")
    for kind, path in paths.items():
        if list(paths.values()).count(path) > 1:
            raise OutputError("is named for two outputs; give each its own name", Place(path))
        if path != "-" and not Path(path).parent.is_dir():
            raise OutputError("cannot be written: its folder does not exist", Place(path))
        if kind.startswith("plot"):
            from dialects.shell.figures import plot_format

            plot_format(path)
    return paths


def check_touchstone_name(path: str, feeds: int) -> None:
    """Readers take the number of ports from the name."""
    suffix = Path(path).suffix.lower()
    if re.fullmatch(r"\.s.+p", suffix) and suffix != f".s{feeds}p":
        raise unexpected(f"the Touchstone file's name to end in .s{feeds}p, for {feeds} feeds", path, None)


def check_companion(option: str, given: object, needed: str, present: bool) -> None:
    if given and not present:
        raise InputError(f"{option} has no effect without {needed}; add that, or leave {option} out")
