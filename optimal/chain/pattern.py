"""MININEC's far fields in V/m: the rows of a report's table, and saved pattern files."""

import cmath
import math
from dataclasses import dataclass

from dialects.errors import InputError, Place, unexpected
from dialects.shell.numbers import number, whole_number
from dialects.shell.text import Line, Text

_ROW = "zenith, azimuth, and the magnitude and phase of E(THETA) and E(PHI)"
_LARGEST = 1e38


@dataclass(frozen=True)
class FarField:
    zenith_deg: float
    azimuth_deg: float
    vertical: complex  # E(THETA)
    horizontal: complex  # E(PHI)


@dataclass(frozen=True)
class PrintedPattern:
    """One table, scaled as MININEC printed it."""

    rows: tuple[FarField, ...]
    power_w: float
    distance_m: float  # 0 leaves out the 1/r
    file: str  # where it was saved, or ""
    precise: bool = False  # a saved file has seven digits, the report four


def read_saved_pattern(text: Text) -> PrintedPattern:
    lines = [line for line in text if line.text.strip()]
    heading = "a pattern that MININEC saved in V/m, which starts with points, power, V"
    if len(lines) < 2:
        raise InputError(f"expected {heading}, found the end of the file", text.end)
    first = lines[0].text.split(",")
    if len(first) != 3 or first[2].strip().upper() != "V":
        raise unexpected(heading, lines[0].text, lines[0].place)
    count = whole_number(first[0], "the number of points", lines[0].place)
    rows = tuple(read_row(line, line.text.split(",")) for line in lines[2:])
    if len(rows) != count:
        raise InputError(f"expected {count} points, found {len(rows)}", text.end)
    power = figure(first[1], "the power in watts", lines[0].place)
    return PrintedPattern(
        rows, power, figure(lines[1].text, "the distance in metres", lines[1].place), text.name, precise=True
    )


def read_row(line: Line, words: list[str]) -> FarField:
    if len(words) != 6:
        raise unexpected(_ROW, line.text, line.place)
    zenith, azimuth, *polar = (figure(word, _ROW, line.place) for word in words)
    vertical, horizontal = (cmath.rect(size, math.radians(phase)) for size, phase in (polar[:2], polar[2:]))
    return FarField(zenith, azimuth, vertical, horizontal)


def figure(word: str, expected: str, place: Place) -> float:
    """A number that MININEC could have printed."""
    value = number(word, expected, place)
    if abs(value) > _LARGEST:
        raise unexpected(expected, word, place, "the number is too large")
    return value if abs(value) >= 1 / _LARGEST else 0.0
