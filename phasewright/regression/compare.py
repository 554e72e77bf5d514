"""Compare two reports number by number. Spacing, dates, times and durations do not count."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, zip_longest

from dialects.shell.text import Line, Text

_MONTH, _DAY = r"(?:0[1-9]|1[0-2])", r"(?:[0 ]?[1-9]|[12]\d|3[01])"
_MONTH_NAME = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_YEAR = r"(?:19|20)\d\d"
_DATE = (
    rf"{_YEAR}-{_MONTH}-{_DAY}T?|{_DAY}-{_MONTH_NAME}-(?:{_YEAR}|\d\d)"
    rf"|{_DAY}([-/]){_DAY}\1{_YEAR}"
)
_TIME = r"\d+:[0-5]\d(?::[0-5]\d)?(?:\.\d+)?"
# 3:10 or 10/12/14 alone may be a ratio or a list. It is a time or a date only where its line says so.
_WHEN = re.compile(rf"(?<![\d.])(?:{_DATE})(?:\s*{_TIME})?(?![\d.])", re.ASCII)
_SAYS_WHEN = re.compile(
    r"<when>|^\W*\d\d?:\d\d:\d\d\W*$|\b(?:times?|date|clock|elapsed|duration|took|(?:fill|factor) matrix"
    r"|started|finished|made|created|generated|printed)\b",
    re.IGNORECASE,
)
_SAID_WHEN = re.compile(rf"(?<![\d.])(?:{_TIME}|\d\d?([-/])\d\d?\1\d\d)(?![\d.])", re.ASCII)
# BASIC puts % before a number too wide for its field, and "50 - j12" keeps the sign apart from its digits.
_NUMBER = re.compile(
    r"(?:%(?=[-\d]))?([+-]? ?j ?|[+-]?)((?:\d+\.?\d*|\.\d+)(?:[EeDd][+-]?\d{1,4})?)", re.ASCII
)


@dataclass(frozen=True)
class Tolerance:
    relative: float
    absolute: float
    rounding: bool  # also allow for each number having been rounded to the digits that it shows
    truncated: bool = False  # or for one number being the other with its last digits cut off

    def accepts(self, first: str, second: str) -> bool:
        a, b = float(first), float(second)
        if not math.isfinite(a - b):
            return first == second
        allowed = max(self.absolute, self.relative * max(abs(a), abs(b)))
        if self.rounding:
            allowed += (_last_place(first) + _last_place(second)) / 2
        if self.truncated and (_is_cut(first, second, allowed) or _is_cut(second, first, allowed)):
            return True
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

    @property
    def agrees(self) -> bool:
        """Two reports without a number have nothing to agree on."""
        return self.numbers_compared > 0 and not self.differences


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
            pieces = _NUMBER.split(_without_clock(line.text))
            signs = ("-" if "-" in sign else "" for sign in pieces[1::3])
            numbers = (
                sign + digits.lower().replace("d", "e")
                for sign, digits in zip(signs, pieces[2::3], strict=True)
            )
            rows.append(_Row(line, "".join("\0".join(pieces[::3]).split()), tuple(numbers)))
    return rows


def _without_clock(line: str) -> str:
    line = _WHEN.sub("<when>", line)
    return _SAID_WHEN.sub("<when>", line) if _SAYS_WHEN.search(line) else line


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


def _is_cut(short: str, full: str, allowed: float) -> bool:
    """Whether `short` is `full` cut off towards zero, give or take `allowed`."""
    kept, whole = float(short), float(full)
    # The largest number with the digits of `full` that is cut to `short`, less the latter.
    most = _last_place(short) - _last_place(full)
    return most > 0 and kept * whole >= 0 and 0 <= abs(whole) - abs(kept) <= most * (1 + 1e-9) + allowed


def _last_place(number: str) -> float:
    """One unit in the last digit shown."""
    digits, _, exponent = number.partition("e")
    return float(f"1e{int(exponent or 0) - len(digits.partition('.')[2])}")
