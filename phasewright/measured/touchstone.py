"""Touchstone files, through scikit-rf. It names no line and checks little, so the lines are checked first."""

import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dialects.errors import InputError, Place, unexpected
from dialects.shell.numbers import number, whole_number
from dialects.shell.text import Line, Text, read_text
from phasewright.measured.readings import Reading

MAX_PORTS = 64
_SUFFIX = re.compile(r"\.(?:s([0-9]{1,6})p|ts)", re.IGNORECASE)
_OPTIONS = (("ghz", "mhz", "khz", "hz"), ("s", "z"), ("ma", "db", "ri"))  # the first of each is the default
_OPTION_LINE = "an option line such as # HZ S RI R 50, for S or Z parameters"
_NOISE_COLUMNS = 5


def is_touchstone(path: str | Path) -> bool:
    return bool(_SUFFIX.fullmatch(Path(path).suffix))


def read_touchstone(path: str | Path) -> Reading:
    """A sweep whose ports are the feeds in their order."""
    from skrf.io.touchstone import Touchstone
    from skrf.network import renormalize_s

    text, place = read_text(path), Place(str(path))
    stream = io.StringIO("\n".join(_checked_lines(text)))
    stream.name = f"checked{Path(path).suffix}"
    try:
        with warnings.catch_warnings(action="ignore"):
            sweep = Touchstone(stream)
            hertz, scattering = sweep.get_sparameter_arrays()
            reference = np.asarray(sweep.z0)
            if (reference != abs(reference.flat[0])).any():
                scattering, reference = renormalize_s(scattering, reference, 50.0), np.array([50.0])
    except (ValueError, LookupError, TypeError, ArithmeticError) as error:
        raise InputError(f"expected a Touchstone file, but cannot read it: {error}", place) from None
    if not (np.abs(scattering) < 1e6).all():
        raise InputError("expected S parameters of about 1 or less; check the option line's format", place)
    ports = tuple(range(scattering.shape[1]))
    return Reading(ports, hertz / 1e6, scattering, float(reference.flat[0].real), place)


def _checked_lines(text: Text) -> Iterator[str]:
    """Without comments, and with every number in the spelling that `float` reads."""
    suffix = _SUFFIX.fullmatch(Path(text.name).suffix)
    if not suffix:
        raise InputError("expected a Touchstone file, whose name ends like .s2p", Place(text.name))
    stripped = (Line(line.text.partition("!")[0].strip(), line.place) for line in text)
    lines = [line for line in stripped if line.text]
    options = next((line for line in lines if not line.text.startswith("[")), Line("", text.end))
    keywords = {line.text.lower().partition("]")[0][1:]: line for line in lines if line.text.startswith("[")}
    ports = int(suffix[1] or 0)
    if stated := keywords.get("number of ports"):
        ports = whole_number(stated.text.partition("]")[2], "the number of ports", stated.place)
    if not 1 <= ports <= MAX_PORTS:
        raise InputError(f"expected 1 to {MAX_PORTS} ports, found {ports}", (stated or options).place)
    if mixed := keywords.get("mixed-mode order"):
        raise unexpected("single-ended ports", mixed.text, mixed.place)
    shape = keywords.get("matrix format")
    full = not shape or "full" in shape.text.lower()
    start = lines.index(keywords.get("network data", options)) + 1 if lines else 0
    yield from (_option_line(line) if line is options else line.text for line in lines[:start] or [options])
    yield from _data_lines(lines[start:], 2 * ports**2 if full else ports * (ports + 1), text.end)


def _option_line(line: Line) -> str:
    """The standard allows its words in any order; scikit-rf takes them in one."""
    words, _, ohms = f"{line.text[1:].lower()} ".partition(" r ")
    first, *rest = ohms.split() or ["50"]
    known = [word for choices in _OPTIONS for word in choices]
    given = [*words.split(), *rest]
    if not line.text.startswith("#") or any(word not in known for word in given):
        raise unexpected(_OPTION_LINE, line.text, line.place)
    reference = number(first, "the reference in ohms", line.place)
    if reference <= 0:
        raise unexpected("a reference above 0 ohms", first, line.place)
    chosen = (next((word for word in choices if word in given), choices[0]) for choices in _OPTIONS)
    return f"# {' '.join(chosen)} r {reference!r}"


def _data_lines(lines: list[Line], count: int, end: Place) -> Iterator[str]:
    """Each frequency starts a line, and has `count` numbers after it."""
    due, before = 0, None
    for line in lines:
        if line.text.startswith("["):
            break
        values = [number(word, "a number", line.place) for word in line.text.split()]
        if not due:
            if before is not None and values[0] <= before[0]:
                if len(values) == _NOISE_COLUMNS and count == 8:
                    break
                if values[0] == before[0] and len(values) > count:  # Two joined sweeps share a point.
                    continue
                raise unexpected(f"a frequency above {before[0]:.10g}", line.text, line.place)
            due, before = count + 1, values
        due -= len(values)
        if due < 0 or due % 2:
            raise unexpected(f"a frequency and {count} numbers", line.text, line.place)
        yield " ".join(map(repr, values))
    if due or before is None:
        raise InputError(f"expected a frequency and {count} numbers, found the end of the data", end)
