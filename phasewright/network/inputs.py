"""Section files, impedance matrices and lists of wanted currents."""

import re
from itertools import islice

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import InputError, Place, concerning, unexpected
from dialects.shell.text import Line, Text
from dialects.vax.reading import in_range
from phasewright.feed.array import matrix_warnings
from phasewright.network.sections import SectionRequest
from phasewright.phasors import FORMS, phasor, split_phasors

MAX_ELEMENTS = 500

TITLE_LINES = 20  # a table's header must be among the first so many

_REMARK = re.compile(r"(?<![,;])#")  # After a delimiter it starts a spreadsheet's error, such as #N/A.
_KINDS = {"PI": "PI", "TEE": "TEE", "T": "TEE"}
# No model starts so, but for an MMANA file with such a title.
_MATRIX_START = re.compile(r'[0-9+\-.("\[]|[ij][0-9.]', re.IGNORECASE)
_COMPLEX_ROW = re.compile(r"[(\[]*+[+-]?[0-9.]++ *+[+-] *+(?:[ij][0-9.]|[0-9.]++[ij])", re.IGNORECASE)
_IMAGINARY = re.compile(r"[+-](?:[ij].+|[^+-]+(?:[ed][+-][0-9]+)?[ij])", re.IGNORECASE)


def section_request(kind: str, words: list[str], place: Place | None) -> SectionRequest:
    return SectionRequest(
        kind,
        phasor(words[0], "the input impedance in ohms", place),
        phasor(words[1], "the load impedance in ohms", place),
        in_range(words[2], "the phase lag in degrees", place),
    )


def read_section(text: Text) -> SectionRequest:
    """PI or TEE; then the input impedance, load impedance and lag, on the same line or the next."""
    first, *others = [*significant_lines(text), *[Line("", text.end)] * 3]
    name, tail = [*re.split("[ ,]", first.text, maxsplit=1), ""][:2]
    kind = _KINDS.get(name.strip("'\"").upper())
    if kind is None:
        raise unexpected("PI or TEE", first.text, first.place)
    values, rest = (Line(tail, first.place), others[0]) if tail.strip(", ") else others[:2]
    words = split_phasors(values.text)
    if len(words) != 3:
        expected = "the input impedance, the load impedance and the phase lag"
        raise unexpected(expected, values.text, values.place, FORMS if words else "")
    if rest.text:
        raise unexpected("the end of the file", rest.text, rest.place, "a file holds one section")
    return section_request(kind, words, values.place)


def looks_like_a_matrix(text: Text) -> bool:
    """Under a title it still does, so that the matrix reader can object. An MMANA file has a star line."""
    lines = significant_lines(text)
    if not lines:
        return True
    is_matrix = _MATRIX_START.match(lines[0].text) or _COMPLEX_ROW.match(lines[-1].text)
    return bool(is_matrix) and "*" not in text.lines[:3]


def read_matrix(text: Text) -> tuple[ComplexArray, list[str]]:
    """N lines of N impedances in ohms, and warnings."""
    lines = significant_lines(text)
    if not lines:
        raise unexpected("an impedance matrix", "", text.end)
    check_size(len(lines), lines[-1].place)
    impedance = np.array([_matrix_row(line, len(lines)) for line in lines])
    with concerning(lines[0].place):
        return impedance, [f"{text.name}: {warning}" for warning in matrix_warnings(impedance)]


def _matrix_row(line: Line, count: int) -> list[complex]:
    words = split_phasors(line.text.strip("[],; "))
    # MATLAB prints 36.5 +21.0i, which in a shorter row would be two numbers.
    if len(words) == 2 * count and all(map(_IMAGINARY.fullmatch, words[1::2])):
        words = [real + imag for real, imag in zip(words[::2], words[1::2], strict=True)]
    row = [phasor(word, "an impedance in ohms", line.place) for word in words[: count + 1]]
    if len(words) != count:
        expected = f"as many impedances in each row as there are rows, {count}"
        raise InputError(f"expected {expected}, found {len(words)}; {FORMS}", line.place)
    return row


def check_size(count: int, place: Place) -> None:
    if count > MAX_ELEMENTS:
        raise InputError(f"more elements than the limit of {MAX_ELEMENTS}; feed them in groups", place)


def read_current_list(option: str) -> ComplexArray:
    return np.array([phasor(word, "a current in --currents", None) for word in split_phasors(option)])


def significant_lines(text: Text) -> list[Line]:
    """The lines without # remarks or empty rows, but only enough of them to tell that there are too many."""
    lines = (Line(_REMARK.split(line.text, 1)[0].strip(), line.place) for line in text)
    return list(islice((line for line in lines if line.text.strip(",;[] ")), TITLE_LINES + MAX_ELEMENTS + 1))
