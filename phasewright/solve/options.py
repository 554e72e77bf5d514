"""The command's options, checked before anything is solved."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path

from dialects.errors import InputError, OutputError, Place, unexpected
from dialects.shell.numbers import number, spelling
from mininec.files.limits import check_count, check_frequencies, check_mhz, check_range
from mininec.files.nec.expressions import evaluate
from mininec.model import Point

MAX_SETTINGS = 1_000


def frequencies(singles: Sequence[str], sweep: Sequence[str] | None) -> tuple[tuple[float, ...], list[str]]:
    """Those of --frequency and then those of --sweep, each once; and warnings."""
    found = [check_mhz(number(mhz, "--frequency in MHz", None), None) for mhz in singles]
    warnings = []
    if sweep:
        first, last, step = (number(mhz, "--sweep FIRST LAST STEP in MHz", None) for mhz in sweep)
        if check_mhz(last, None) < check_mhz(first, None) or step < 1e-12:
            raise unexpected("--sweep FIRST LAST STEP to rise by a step above 0", " ".join(sweep), None)
        check_frequencies(len(found) + _count(first, last, step), None)
        found += _stepped(first, last, step)
        warnings = _overstep("--sweep", first, last, step)
    return tuple(dict.fromkeys(found)), warnings


def settings(given: Sequence[str]) -> tuple[list[dict[str, float]], list[str]]:
    """Every combination of the values of --set, with the last symbol changing fastest; and warnings."""
    values: dict[str, list[float]] = {}
    warnings, combinations = [], 1.0
    for text in given:
        name, _, right = (part.strip() for part in text.partition("="))
        if not (name and all(parts := right.split(":")) and len(parts) in (1, 3)):
            raise unexpected("--set NAME=VALUE or NAME=FIRST:LAST:STEP", text, None)
        if name.lower() in map(str.lower, values):
            raise InputError(f"--set gives {name} twice; leave one out")
        values[name] = [_value(part, name) for part in parts]
        if len(parts) == 3:
            first, last, step = values[name]
            if not step or (last - first) / step < 0:
                raise unexpected("--set NAME=FIRST:LAST:STEP to step from first towards last", text, None)
            combinations *= _count(first, last, step)
            check_count(combinations, MAX_SETTINGS, "combinations of --set", "use larger steps", None)
            values[name] = _stepped(first, last, step)
            warnings += _overstep(f"--set {name}", first, last, step)
    return [dict(zip(values, each, strict=True)) for each in product(*values.values())], warnings


def without_units(given: Sequence[str]) -> list[str]:
    """The names that --set gives plain numbers."""
    pairs = (text.partition("=") for text in given)
    return [name.strip() for name, _, right in pairs if any(map(spelling, right.split(":")))]


def _value(text: str, name: str) -> float:
    """A number, or an expression as on an SY card, such as 33ft."""
    if spelling(text) is not None or re.fullmatch(r"[-+0-9,]+", text):
        return number(text, f"a value for --set {name}", None)
    return evaluate(text, {}, Place(f"--set {name}"))


def _count(first: float, last: float, step: float) -> float:
    return min((last - first) / step + 1e-6, 1e300) // 1 + 1


def _stepped(first: float, last: float, step: float) -> list[float]:
    # Without the sum's rounding, which would leave 1e-17 for 0.
    decimals = 11 - math.floor(math.log10(max(abs(first), abs(last), 1e-280)))
    return [round(first + index * step, decimals) + 0.0 for index in range(int(_count(first, last, step)))]


def _overstep(option: str, first: float, last: float, step: float) -> list[str]:
    if first == last or _count(first, last, step) > 1:
        return []
    cure = (
        f"; for {step:g} points, step by {(last - first) / (step - 1):.6g}"
        if step > 1 and step % 1 == 0
        else ""
    )
    return [
        f"{option}: the step of {step:g} passes the range from {first:g} to {last:g}, so only {first:g} is "
        f"solved. The last number is a step, not a count{cure}"
    ]


def direction(pair: Sequence[str] | None) -> tuple[float, float] | None:
    if not pair:
        return None
    bearing = bounded(pair[0], "--toward's bearing in degrees", (-360, 360))
    return bearing or 0.0, bounded(pair[1], "--toward's elevation in degrees", (-90, 90)) or 0.0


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
