"""Measurements as a job, a file of their own or the command line names them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError, Place
from dialects.shell.tables import Table, read_table
from dialects.shell.text import read_text
from phasewright.measured.readings import Measurements, Reading
from phasewright.measured.touchstone import MAX_PORTS, is_touchstone, read_touchstone
from phasewright.phasors import FORMS, phasor

MAX_FILES = 300
_TYPED_REFERENCE_OHMS = 50.0
_KEYS = ("frequency_mhz", "self_ohms", "coupled", "sweep", "symmetric", "line_m", "velocity_factor")


def read_measured_key(job: Table, mhz: float) -> Measurements:
    """A job's `measured`: a file, a forward and a reversed sweep, or a table."""
    value = job.get("measured")
    if isinstance(value, dict):
        return _from_table(job.table("measured"), mhz)
    names = value if isinstance(value, list) else [value]
    if not 1 <= len(names) <= 2:
        raise job.refusal("measured", "one file, or a forward and a reversed sweep")
    paths = [replace(job, values={"measured": name}).path("measured", "measurements") for name in names]
    return read_measured_files(paths, mhz)


def read_measured_files(
    paths: Sequence[str | Path], mhz: float | None, symmetric: bool = False
) -> Measurements:
    """A Touchstone file, with the reversed sweep as the second if there is one; or a TOML file."""
    first, *others = map(str, paths)
    if not others and not is_touchstone(first):
        table = read_table(read_text(first))
        found = _from_table(table.table("measured") if "measured" in table else table, mhz)
        return replace(found, symmetric=found.symmetric or symmetric, files=(first, *found.files))
    readings = [read_touchstone(first), *(_connected(read_touchstone(path), (1, 0)) for path in others)]
    feeds = max(len(reading.feeds) for reading in readings)
    return Measurements(feeds, tuple(readings), Place(first), symmetric, (first, *others))


def _from_table(table: Table, mhz: float | None) -> Measurements:
    table.allow(*_KEYS)
    if "frequency_mhz" in table:
        mhz = table.number("frequency_mhz", within=(1e-6, 1e6))
    sweeps, coupled = table.tables("sweep"), table.tables("coupled")
    if sum("file" in each for each in (*sweeps, *coupled)) > MAX_FILES:
        raise InputError(f"names more than the limit of {MAX_FILES} files", table.place())
    own = table.get("self_ohms") if "self_ohms" in table else []
    if not isinstance(own, list) or len(own) > MAX_PORTS:
        raise table.refusal("self_ohms", f'a list such as ["42+j9", "43-j2"], of up to {MAX_PORTS} feeds')
    readings = [_typed(table, "self_ohms", value, feed, mhz) for feed, value in enumerate(own)]
    readings += [*map(_sweep, sweeps), *(_coupled(each, mhz) for each in coupled)]
    if not readings:
        raise table.refusal("self_ohms", "each feed's impedance with the others open, or else a sweep")
    feeds = 1 + max(max(*reading.feeds, reading.shorted or 0) for reading in readings)
    if "line_m" in table:
        lines = _electrical_lengths(table, feeds)
        readings = [reading.without_lines(lines) for reading in readings]
    if not isinstance(symmetric := table.values.get("symmetric", False), bool):
        raise table.refusal("symmetric", "true or false")
    files = tuple(reading.place.file for reading in readings if reading.place.line is None)
    return Measurements(feeds, tuple(readings), table.place(), symmetric, files)


def _typed(table: Table, key: str, value: object, feed: int, mhz: float | None) -> Reading:
    if isinstance(value, list) and len(value) == 2:
        value = f"({value[0]},{value[1]})"
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise table.refusal(key, f"ohms in quotes; {FORMS}")
    ohms = phasor(str(value), "an impedance in ohms", table.place(key))
    if ohms.real <= 0:
        raise InputError(
            f"the reading {value} is not passive: its resistance must be above 0", table.place(key)
        )
    if mhz is None:
        raise table.refusal("frequency_mhz", "the frequency of the readings")
    reflection = (ohms - _TYPED_REFERENCE_OHMS) / (ohms + _TYPED_REFERENCE_OHMS)
    return Reading(
        (feed,), np.array([mhz]), np.array([[[reflection]]]), _TYPED_REFERENCE_OHMS, table.place(key)
    )


def _sweep(table: Table) -> Reading:
    table.allow("file", "feeds")
    reading = read_touchstone(table.path("file", "a Touchstone file"))
    return _connected(reading, _feeds(table)) if "feeds" in table else reading


def _coupled(table: Table, mhz: float | None) -> Reading:
    table.allow("feeds", "ohms", "file", "spacing_m")
    feeds = _feeds(table)
    if len(feeds) != 2:
        raise table.refusal("feeds", "[the feed that was read, the feed that was shorted]")
    if "file" in table and "ohms" in table:
        raise InputError("expected either ohms or file, found both", table.place("file"))
    if "file" in table:
        reading = _connected(read_touchstone(table.path("file", "a Touchstone file")), feeds[:1])
    else:
        reading = _typed(table, "ohms", table.get("ohms"), feeds[0], mhz)
    spacing = table.number("spacing_m", within=(1e-6, 1e7)) if "spacing_m" in table else None
    return replace(reading, shorted=feeds[1], spacing_m=spacing)


def _feeds(table: Table) -> tuple[int, ...]:
    value = table.get("feeds")
    numbers = value if isinstance(value, list) else [value]
    if not numbers or any(type(each) is not int or not 1 <= each <= MAX_PORTS for each in numbers):
        raise table.refusal("feeds", f"a list such as [1, 2], of feeds from 1 to {MAX_PORTS}")
    if len(set(numbers)) < len(numbers):
        raise table.refusal("feeds", "a list of different feeds")
    return tuple(each - 1 for each in numbers)


def _connected(reading: Reading, feeds: tuple[int, ...]) -> Reading:
    if len(feeds) == 1 and reading.is_one_path and not reading.scattering[:, 1].any():
        reading = replace(reading, feeds=(0,), scattering=reading.scattering[:, :1, :1])
    if len(feeds) != len(reading.feeds):
        raise InputError(f"expected a sweep of {len(feeds)} ports, found {len(reading.feeds)}", reading.place)
    return replace(reading, feeds=feeds)


def _electrical_lengths(table: Table, feeds: int) -> FloatArray:
    value = table.get("line_m")
    lengths = value if isinstance(value, list) else [value] * feeds
    if len(lengths) != feeds or any(
        type(each) not in (int, float) or not 0 <= each < 1e6 for each in lengths
    ):
        raise table.refusal("line_m", f"the length of every line, or a list of {feeds} lengths")
    return np.array(lengths) / table.number("velocity_factor", within=(0.1, 1))
