"""Section files, impedance matrices and lists of wanted currents."""

import cmath
import csv
import math
import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import InputError, Place, unexpected
from dialects.numbers import spelling
from dialects.text import Line, Text
from dialects.vax.reading import in_range
from phasewright.network.phasors import FORMS, phasor, split_phasors

MAX_ELEMENTS = 500
# Measured and rounded figures may miss passivity, reciprocity or each other by this much.
SLACK = 1e-3

_TITLE_LINES = 20  # a table's header must be among the first so many
_RECTANGULAR = (("real", "re"), ("imag", "im"))
_POLAR = (("magnitude", "amplitude"), ("phase_deg",))


@dataclass(frozen=True)
class SectionRequest:
    kind: str  # PI or TEE
    input_ohms: complex
    load_ohms: complex
    lag_deg: float


@dataclass(frozen=True)
class Array:
    impedance: ComplexArray  # ohms, [element, element]
    mhz: float | None = None
    own_currents: ComplexArray | None = None  # those that a model's sources give
    warnings: tuple[str, ...] = ()


def section_request(kind: str, words: list[str], place: Place | None) -> SectionRequest:
    return SectionRequest(
        kind,
        phasor(words[0], "the input impedance in ohms", place),
        phasor(words[1], "the load impedance in ohms", place),
        in_range(words[2], "the phase lag in degrees", place),
    )


def read_section(text: Text) -> SectionRequest:
    """PI or TEE on one line; the input impedance, load impedance and lag on the next."""
    kind, values, rest = (*_significant(text), *[Line("", text.end)] * 3)[:3]
    if kind.text.upper() not in ("PI", "TEE"):
        raise unexpected("PI or TEE", kind.text, kind.place)
    words = split_phasors(values.text)
    if len(words) != 3:
        expected = "the input impedance, the load impedance and the phase lag"
        raise unexpected(expected, values.text, values.place, FORMS if words else "")
    if rest.text:
        raise unexpected("the end of the file", rest.text, rest.place, "a file holds one section")
    return section_request(kind.text.upper(), words, values.place)


def starts_with_a_number(text: Text) -> bool:
    """So does a matrix, and no model but an MMANA file with such a title, whose next line is a star."""
    lines = _significant(text)
    return not lines or (lines[0].text[0] in '0123456789+-.("' and "*" not in text.lines[:3])


def read_matrix(text: Text) -> Array:
    """N lines of N impedances."""
    lines = _significant(text)
    if not lines:
        raise unexpected("an impedance matrix", "", text.end)
    check_size(len(lines), lines[-1].place)
    rows = []
    for line in lines:
        words = split_phasors(line.text)
        if len(words) != len(lines):
            expected = f"as many impedances in each row as there are rows, {len(lines)}"
            raise InputError(f"expected {expected}, found {len(words)}; {FORMS}", line.place)
        rows.append([phasor(word, "an impedance in ohms", line.place) for word in words])
    impedance = np.array(rows)
    resistances = np.linalg.eigvalsh(impedance + impedance.conj().T)
    if resistances[0] < -SLACK * resistances[-1] or resistances[-1] <= 0:
        message = "the impedance matrix is not passive: some currents would take no power from the feed"
        raise InputError(f"{message}; check the resistances", lines[0].place)
    lopsided = np.abs(impedance - impedance.T).max() > SLACK * np.abs(impedance).max()
    warning = f"{text.name}: the matrix is not symmetric, as that of an antenna is; it is used as it stands"
    return Array(impedance, warnings=(warning,) if lopsided else ())


def check_size(count: int, place: Place) -> None:
    if count > MAX_ELEMENTS:
        raise InputError(f"more elements than the limit of {MAX_ELEMENTS}; feed them in groups", place)


def read_current_list(option: str) -> ComplexArray:
    return np.array([phasor(word, "a current in --currents", None) for word in split_phasors(option)])


def read_weights(text: Text) -> ComplexArray:
    """A table with a header and a row for each element. Columns are picked by name."""
    lines = _significant(text)
    for position, line in enumerate(lines[:_TITLE_LINES]):
        delimiter = next((mark for mark in ";," if mark in line.text), " ")
        header = ["_".join(re.findall(r"[a-z0-9]+", cell.lower())) for cell in _cells(line, delimiter)]
        if _columns(header, _RECTANGULAR) or _columns(header, _POLAR):
            rows = lines[position + 1 :]
            check_size(len(rows), Place(text.name))
            return _weights(header, [(row, _cells(row, delimiter)) for row in rows])
    first = lines[0] if lines else Line("", text.end)
    raise unexpected(
        "a header with the columns real and imag, or magnitude and phase_deg", first.text, first.place
    )


def _weights(header: list[str], rows: list[tuple[Line, list[str]]]) -> ComplexArray:
    currents, labels = [], []
    for line, cells in rows:
        if len(cells) != len(header):
            advice = "write a decimal point, not a comma" if len(cells) > len(header) else ""
            raise unexpected(f"{len(header)} cells, as in the header", line.text, line.place, advice)
        row = dict(zip(header, cells, strict=True))
        currents.append(_weight(row, line))
        labels.append(spelling(row.get("element", "")))
    order = np.argsort([float(label or 0) for label in labels], kind="stable") if all(labels) else slice(None)
    return np.array(currents, dtype=complex)[order]


def _weight(row: dict[str, str], line: Line) -> complex:
    def values(names: list[str]) -> list[float]:
        return [in_range(row[name], f"a number for {name}", line.place) for name in names]

    forms = []
    if names := _columns(list(row), _RECTANGULAR):
        forms.append(complex(*values(names)))
    if names := _columns(list(row), _POLAR):
        size, phase = values(names)
        forms.append(cmath.rect(size, math.radians(phase)))
    if not cmath.isclose(forms[0], forms[-1], rel_tol=10 * SLACK, abs_tol=SLACK):
        raise InputError("the rectangular and polar columns disagree; delete one pair", line.place)
    return forms[0]


def _columns(header: list[str], choices: tuple[tuple[str, ...], ...]) -> list[str]:
    found = [next((name for name in names if name in header), "") for names in choices]
    return found if all(found) else []


def _cells(line: Line, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line.text.rstrip(delimiter)], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise unexpected("a row of a table", line.text, line.place, str(error)) from None
    return [cell.strip() for cell in cells]


def _significant(text: Text) -> list[Line]:
    """The lines without # remarks or empty rows, but only enough of them to tell that there are too many."""
    lines = (Line(line.text.partition("#")[0].strip(), line.place) for line in text)
    return list(islice((line for line in lines if line.text.strip(",; ")), _TITLE_LINES + MAX_ELEMENTS + 1))
