"""Compare two reports number by number. Spacing, dates, times and durations do not count."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, zip_longest

from dialects.shell.text import Line, Text

_DATE = r"\d{4}-\d\d-\d\dT?|\d\d?[-/]\d\d?[-/](?:\d{4}|\d\d)|\d\d?-[A-Za-z]{3}-(?:\d{4}|\d\d)"
_TIME = r"\d+:\d\d(?::\d\d)?(?:\.\d+)?"
_WHEN = re.compile(rf"(?<![\d.])(?:(?:{_DATE})\s*{_TIME}|{_DATE}|{_TIME})(?![\d.])", re.ASCII)
# BASIC puts % before a number too wide for its field, and "50 - j12" keeps the sign apart from its digits.
_NUMBER = re.compile(
    r"(?:%(?=[-\d]))?([+-]? ?j ?|[+-]?)((?:\d+\.?\d*|\.\d+)(?:[EeDd][+-]?\d{1,4})?)", re.ASCII
)


@dataclass(frozen=True)
class Tolerance:
    relative: float
    absolute: float
    rounding: bool  # also allow for each number having been rounded to the digits that it shows

    def accepts(self, first: str, second: str) -> bool:
        a, b = float(first), float(second)
        if not math.isfinite(a - b):
            return first == second
        allowed = max(self.absolute, self.relative * max(abs(a), abs(b)))
        if self.rounding:
            allowed += (_last_place(first) + _last_place(second)) / 2
        # Without the last term, 1.1 and 1.0 would differ by more than 0.1.
        return abs(a - b) <= allowed + (2 * math.ulp(max(abs(a), abs(b))) if allowed else 0)


@dataclass(frozen=True)
class Difference:
    """Two lines that differ in their numbers or, if `numbers` is empty, in wording. One may be absent."""

    first: Line | None
    second: Line | None
    numbers: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Comparison:
    numbers_compared: int
    differences: tuple[Difference, ...]


@dataclass(frozen=True)
class _Row:
    line: Line
    wording: str
    numbers: tuple[str, ...]


def compare(first: Text, second: Text, tolerance: Tolerance) -> Comparison:
    compared = 0
    differences = []
    for a, b in _aligned(_rows(first), _rows(second)):
        if a is None or b is None or a.wording != b.wording:
            differences.append(Difference(a.line if a else None, b.line if b else None))
            continue
        compared += len(a.numbers)
        apart = tuple(pair for pair in zip(a.numbers, b.numbers, strict=True) if not tolerance.accepts(*pair))
        if apart:
            differences.append(Difference(a.line, b.line, apart))
    return Comparison(compared, tuple(differences))


def _rows(text: Text) -> list[_Row]:
    rows = []
    for line in text:
        if line.text:
            # The pieces are wording, sign, digits, wording, and so on. NUL cannot be in a line.
            pieces = _NUMBER.split(_WHEN.sub("<when>", line.text))
            signs = ("-" if "-" in sign else "" for sign in pieces[1::3])
            numbers = (
                sign + digits.lower().replace("d", "e")
                for sign, digits in zip(signs, pieces[2::3], strict=True)
            )
            rows.append(_Row(line, "".join("\0".join(pieces[::3]).split()), tuple(numbers)))
    return rows


def _aligned(first: list[_Row], second: list[_Row]) -> Iterator[tuple[_Row | None, _Row | None]]:
    """Pair rows of like wording. A table is matched as one block.

    difflib will not do: it takes quadratic time, or else drops the lines that a report repeats most.
    """
    a, b = ([list(block) for _, block in groupby(rows, lambda row: row.wording)] for rows in (first, second))
    i = j = 0
    while i < len(a) or j < len(b):
        next_i, next_j = _next_alike(a, b, i, j)
        unlike = zip_longest(a[i:next_i], b[j:next_j])
        for a_block, b_block in (*unlike, *zip(a[next_i : next_i + 1], b[next_j : next_j + 1], strict=True)):
            yield from zip_longest(a_block or (), b_block or ())
        i, j = next_i + 1, next_j + 1


def _next_alike(a: list[list[_Row]], b: list[list[_Row]], i: int, j: int) -> tuple[int, int]:
    """The nearest two blocks of one wording, from i and j on; failing that, the two ends."""
    seen_in_a: dict[str, int] = {}
    seen_in_b: dict[str, int] = {}
    while i < len(a) or j < len(b):
        if i < len(a):
            if (wording := a[i][0].wording) in seen_in_b:
                return i, seen_in_b[wording]
            seen_in_a.setdefault(wording, i)
        if j < len(b):
            if (wording := b[j][0].wording) in seen_in_a:
                return seen_in_a[wording], j
            seen_in_b.setdefault(wording, j)
        i, j = i + 1, j + 1
    return len(a), len(b)


def _last_place(number: str) -> float:
    """One unit in the last digit shown."""
    digits, _, exponent = number.partition("e")
    return float(f"1e{int(exponent or 0) - len(digits.partition('.')[2])}")
