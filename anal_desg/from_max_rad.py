"""The wanted currents, from what MAX_RAD wrote: its report, its table, or either as JSON."""

import cmath
import json
import math
import re
from dataclasses import dataclass
from typing import Any

from dialects.errors import InputError, Place, unexpected
from dialects.shell.text import Line, Text
from dialects.vax.arithmetic import Precision
from dialects.vax.reading import in_range
from hillclimb.sweep import COLUMNS

MAX_PATTERNS = 10_000
_TITLE_LINES = 20
_NEEDED = tuple(name for name in COLUMNS if name != "hill_height")
_EXPECTED = "MAX_RAD's report, table or JSON"
# A list-directed record may break before a complex number, or between its parts.
_CURRENT = re.compile(r"The curr #, *([0-9]+) +equals\s*\(([^(),]*),([^(),]*)\)", re.IGNORECASE)


@dataclass(frozen=True)
class WantedPattern:
    currents: tuple[complex, ...]
    directions: tuple[float, float] | None = None  # the beam and the null; the report does not name them

    def in_precision(self, precision: Precision) -> tuple[complex, ...]:
        return tuple(map(precision.complex, self.currents))


def read_max_rad(text: Text) -> tuple[list[WantedPattern], bool]:
    """The patterns, and whether they come from a sweep."""
    lines = [line for line in text if line.text.strip(", ")]
    if not lines:
        raise unexpected(_EXPECTED, "", Place(text.name, 1))
    if lines[0].text.lstrip().startswith("{"):
        return _from_json(text)
    for index, line in enumerate(lines[:_TITLE_LINES]):
        if "beam_deg" in (header := _cells(line.text.lower())):
            if missing := [name for name in _NEEDED if name not in header]:
                raise unexpected(f"a column {missing[0]}", line.text, line.place)
            _check_count(len(lines) - index - 1, line.place)
            return [_from_row(row, header) for row in lines[index + 1 :]], True
    return [_from_report(text)], False


def _check_count(count: int, place: Place) -> None:
    if not 1 <= count <= MAX_PATTERNS:
        raise InputError(f"expected 1 to {MAX_PATTERNS:,} patterns, found {count:,}", place)


def _cells(row: str) -> list[str]:
    delimiter = next((mark for mark in ";," if mark in row), None)
    return [cell.strip(' "') for cell in row.split(delimiter)]


def _from_row(line: Line, header: list[str]) -> WantedPattern:
    cells = _cells(line.text)
    if len(cells) != len(header):
        raise unexpected(f"{len(header)} cells", line.text, line.place)
    beam, null, *polar = (in_range(cells[header.index(name)], name, line.place) for name in _NEEDED)
    currents = map(cmath.rect, polar[::2], map(math.radians, polar[1::2]))
    return WantedPattern(tuple(currents), (beam, null))


def _from_report(text: Text) -> WantedPattern:
    content = "\n".join(text.lines)
    currents: list[complex] = []
    for match in _CURRENT.finditer(content):
        place = Place(text.name, content.count("\n", 0, match.start()) + 1)
        if len(currents) == 3 or match[1] != str(len(currents) + 1):
            raise unexpected("one report's three currents, in order", match[0], place)
        currents.append(
            complex(*(in_range(part, "a part of a current", place) for part in match.groups()[1:]))
        )
    if len(currents) < 3:
        raise InputError(
            f"expected {_EXPECTED}, but found no line 'The curr #, {len(currents) + 1} equals'", text.end
        )
    return WantedPattern(tuple(currents))


def _from_json(text: Text) -> tuple[list[WantedPattern], bool]:
    place = Place(text.name, 1)
    try:
        data = json.loads("\n".join(text.lines))
        entries = data.get("patterns", [data])
        _check_count(len(entries), place)
        return [_from_entry(entry, place) for entry in entries], "patterns" in data
    except json.JSONDecodeError as error:
        raise InputError(f"expected JSON: {error.msg.lower()}", Place(text.name, error.lineno)) from None
    except (LookupError, TypeError, ValueError, RecursionError):
        raise InputError(
            "expected MAX_RAD's JSON, with beam_deg, null_deg and three currents", place
        ) from None


def _from_entry(entry: Any, place: Place) -> WantedPattern:
    def checked(value: object) -> float:
        return in_range(repr(value), "a number", place)

    first, second, third = (
        complex(checked(real), checked(imaginary)) for real, imaginary in entry["currents"]
    )
    return WantedPattern((first, second, third), (checked(entry["beam_deg"]), checked(entry["null_deg"])))
