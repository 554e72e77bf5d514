"""A table of wanted currents: a header, then a row for each element. Columns are picked by name."""

import cmath
import csv
import math
import re

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import InputError, Place, quoted, unexpected
from dialects.shell.numbers import spelling
from dialects.shell.text import Line, Text
from dialects.vax.reading import in_range
from phasewright.feed.array import SLACK
from phasewright.network.inputs import TITLE_LINES, check_size, significant_lines

_ALIASES = {
    "re": "real",
    "im": "imag",
    "imaginary": "imag",
    "mag": "magnitude",
    "amplitude": "magnitude",
    "phase_degrees": "phase_deg",
}
_RECTANGULAR, _POLAR = ("real", "imag"), ("magnitude", "phase_deg")

Row = dict[str, str]


def read_weights(text: Text) -> ComplexArray:
    lines = significant_lines(text)
    for position, line in enumerate(lines[:TITLE_LINES]):
        delimiter = next((mark for mark in ";," if mark in line.text), " ")
        header = [_column_name(cell) for cell in _cells(line, delimiter)]
        if set(_RECTANGULAR) <= set(header) or set(_POLAR) <= set(header):
            _check_header(header, line)
            body = lines[position + 1 :]
            if not body:
                raise unexpected("a row for each element", "", text.end)
            check_size(len(body), Place(text.name))
            rows = [(_row(header, _cells(line, delimiter), line), line) for line in body]
            return np.array([_weight(row, line) for row, line in _in_order(rows)])
    first = lines[0] if lines else Line("", text.end)
    expected = "a header with the columns real and imag, or magnitude and phase_deg"
    raise unexpected(expected, first.text, first.place)


def _cells(line: Line, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise unexpected("a row of a table", line.text, line.place, str(error)) from None
    return [cell.strip() for cell in cells]


def _column_name(cell: str) -> str:
    name = "_".join(re.findall(r"[a-z0-9]+", cell.lower().replace("°", " deg")))
    return _ALIASES.get(name, name)


def _check_header(header: list[str], line: Line) -> None:
    for name in ("element", *_RECTANGULAR, *_POLAR):
        if header.count(name) > 1:
            raise InputError(f"there are two columns for {name}; delete one", line.place)


def _row(header: list[str], cells: list[str], line: Line) -> Row:
    """A delimiter at the end of a line makes no difference."""
    if len(cells) != len(header) and _filled(cells) != _filled(header):
        advice = "write a decimal point, not a comma" if _filled(cells) > _filled(header) else ""
        raise unexpected(f"{_filled(header)} cells, as in the header", line.text, line.place, advice)
    return dict(zip(header, cells, strict=False))


def _filled(cells: list[str]) -> int:
    return max((count for count, cell in enumerate(cells, 1) if cell), default=0)


def _in_order(rows: list[tuple[Row, Line]]) -> list[tuple[Row, Line]]:
    """By the `element` column if it holds numbers, which then count from 1 or from 0."""
    labels = [spelling(row.get("element", "")) for row, _ in rows]
    numbers = [float(label) for label in labels if label]
    if len(numbers) < len(rows):
        return rows
    order = np.argsort(numbers, kind="stable")
    for wanted, index in enumerate(order, 1 if min(numbers) else 0):
        row, line = rows[index]
        if numbers[index] == wanted - 1:
            advice = "keep the rows of one design, by asking for one branch or one n" * ("design" in row)
            message = f"element {quoted(row['element'])} has a second row; {advice or 'delete one'}"
            raise InputError(message, line.place)
        if numbers[index] != wanted:
            raise unexpected(f"a row for element {wanted}", line.text, line.place)
    return [rows[index] for index in order]


def _weight(row: Row, line: Line) -> complex:
    def values(names: tuple[str, str]) -> list[float]:
        return [in_range(row[name], f"a number for {name}", line.place) for name in names]

    forms = []
    if set(_RECTANGULAR) <= set(row):
        forms.append(complex(*values(_RECTANGULAR)))
    if set(_POLAR) <= set(row):
        size, phase = values(_POLAR)
        if size < 0:
            advice = "it is not in dB, and a minus is 180 degrees of phase"
            raise unexpected("a magnitude of 0 or more", row["magnitude"], line.place, advice)
        forms.append(cmath.rect(size, math.radians(phase)))
    if not cmath.isclose(forms[0], forms[-1], rel_tol=10 * SLACK, abs_tol=SLACK):
        raise InputError("the rectangular and polar columns disagree; delete one pair", line.place)
    return forms[0]
