"""A whole .maa file as a Model, with the meanings that MMANA's own source gives its fields."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from dialects.errors import InputError, unexpected
from dialects.shell.text import Text
from mininec.engines.modern.checks import shortened
from mininec.engines.modern.junctions import find_ends
from mininec.files.bands import in_bands
from mininec.files.contents import DEFAULT_MHZ, Contents
from mininec.files.limits import (
    METRES_RANGE,
    check_lines,
    check_mhz,
    check_range,
    check_segments,
)
from mininec.files.maa.circuit import read_loads, read_sources
from mininec.files.maa.layout import MaaWires, WireSettings
from mininec.files.maa.rows import Block, Row, Rows
from mininec.files.maa.segments import Taper, Tubing
from mininec.model import (
    Ground,
    Medium,
    Model,
    Point,
    RlcLoad,
)

AVERAGE_SOIL = Medium(permittivity=13.0, conductivity=0.005)
_LOSSLESS = (None, 1.0)
_COPPER, _ALUMINIUM, _IRON = (1 / 1.8e-8, 1.0), (1 / 2.8e-8, 1.0), (1 / 9.4e-8, 150.0)
_METALS = (_LOSSLESS, _COPPER, _COPPER, _ALUMINIUM, _ALUMINIUM, _IRON, _IRON)  # each as wire, then as pipe
_COUNT = (0, 10**15)


class _File(NamedTuple):
    """What stays the same at every frequency."""

    wires: Block
    sources: Block
    loads: Block
    segmentation: Row
    tubing: dict[float, Tubing]
    metal: tuple[float | None, float]
    ground: Ground | None
    shifts: list[Point]
    rows: Rows


def read_maa(text: Text, frequencies_mhz: tuple[float, ...] = ()) -> Contents:
    """`frequencies_mhz`, if any, replace the file's."""
    check_lines(text)
    rows = Rows(text)
    frequency = rows.take("the frequency in MHz", 1)
    wires = _block(rows, "wire", "two ends, radius, segments", 6, 9)
    sources = _block(rows, "source", "position, phase, volts", 2, 3)
    loads = _block(rows, "load", "position, kind, values", 2, 66)
    segmentation = rows.take("the segmentation: DM1, DM2, SC, EC", 4)
    environment = rows.take("the environment: ground, height, material, R, two angles, X", 7)

    warnings: list[str] = []
    own = _mhz(frequency, [] if frequencies_mhz else warnings)
    frequencies = frequencies_mhz or (own,)
    ground = _ground(environment, warnings)
    shifts = _stack(wires, environment.real(1, "the added height") if ground else 0.0)
    metal = _metal(environment, warnings)
    file = _File(wires, sources, loads, segmentation, _tubing(rows), metal, ground, shifts, rows)
    built = cache(partial(_model, file))
    model, moving, _ = built(own if frequency.real(0, "the frequency in MHz") else frequencies[0])
    if moving and frequencies != (own,):
        warnings.append(
            f"{moving.place}: {moving.fields[0]} counts pulses, whose spacing follows the wavelength; as in "
            "MMANA, it moves with the frequency. To fix it, put it at a joint of two wires"
        )
    contents = Contents(
        replace(model, frequencies_mhz=frequencies),
        reference_ohms=_reference_ohms(environment, warnings),
        warnings=tuple(warnings),
        own_mhz=(own,),
        rear_deg=_rear_deg(environment),
    )
    # A capacitor's Q gives it another resistance at each frequency.
    lossy = any(isinstance(load, RlcLoad) and load.ohms for load in model.loads)
    return in_bands(contents, lambda mhz: built(mhz)[::2], each_alone=bool(moving) or lossy)


def _model(file: _File, mhz: float) -> tuple[Model, Row | None, list[str]]:
    """The model as MMANA builds it for one frequency, a position that holds for no other, and warnings."""
    metres = DEFAULT_MHZ / mhz  # MMANA's wavelength, which decides how many segments fit
    taper = _taper(file.segmentation, metres)
    layout = MaaWires(WireSettings(metres, taper, file.tubing, file.metal, file.ground, file.rows.from_gal))
    for shift in file.shifts:
        for row in file.wires.rows:
            layout.add(row, shift)
    count = len(file.wires.rows)
    copies = [range(at * count, (at + 1) * count) for at in range(len(file.shifts))]
    sources = read_sources(file.sources, layout, copies)
    loads = read_loads(file.loads, layout, copies, mhz, layout.warnings)
    model = Model(tuple(layout.wires), sources, (mhz,), file.ground, loads, title=file.rows.title)
    return model, layout.moving, shortened(list(dict.fromkeys(layout.warnings))) + _inexact_joints(model)


def _inexact_joints(model: Model) -> list[str]:
    if not model.wires:
        return []
    points = [point for wire in model.wires for point in (wire.start, wire.end)]
    for end, leader in enumerate(find_ends(model).leaders.tolist()):
        if points[end] != points[leader]:
            return [
                f"{model.wire_name(end // 2)} is joined to {model.wire_name(leader // 2)}, though their ends "
                f"are {math.dist(points[end], points[leader]):.2g} m apart; MMANA 1.77 joins only equal ends"
            ]
    return []


def _block(rows: Rows, kind: str, layout: str, head_fields: int, row_fields: int) -> Block:
    head = rows.take(f"the number of {kind}s", head_fields)
    count = head.whole(0, f"the number of {kind}s", _COUNT)
    return Block(
        head, [rows.take(f"{kind} {at + 1} of {count} ({layout})", row_fields) for at in range(count)]
    )


def _mhz(row: Row, warnings: list[str]) -> float:
    if mhz := row.real(0, "the frequency in MHz"):
        return check_mhz(mhz, row.place)
    warnings.append(
        f"{row.place}: the frequency is 0, which MMANA takes as {DEFAULT_MHZ} MHz; give the one you want"
    )
    return DEFAULT_MHZ


def _ground(row: Row, warnings: list[str]) -> Ground | None:
    kind = row.whole(0, "the kind of ground", (0, 2))
    if kind == 2:
        warnings.append(
            f"{row.place}: the file asks for real ground but holds no soil constants; average soil is used "
            f"(permittivity {AVERAGE_SOIL.permittivity:g}, {AVERAGE_SOIL.conductivity:g} S/m)"
        )
    return (None, Ground(), Ground((AVERAGE_SOIL,)))[kind]


def _metal(row: Row, warnings: list[str]) -> tuple[float | None, float]:
    kind = row.whole(2, "the material", (0, 99), default=0)
    if 0 < kind < len(_METALS):
        warnings.append(
            f"{row.place}: the metal's skin loss is spread along the wires; MMANA puts each wire's at its "
            "middle, which can double it"
        )
    if kind < len(_METALS):
        return _METALS[kind]
    warnings.append(
        f"{row.place}: material {kind} is one that the file does not describe; the wires are lossless"
    )
    return _LOSSLESS


def _reference_ohms(row: Row, warnings: list[str]) -> float:
    if reactance := row.real(6, "the reference reactance", default=0.0):
        warnings.append(f"{row.place}: the reference reactance of {reactance:g} ohms is left out of the SWR")
    return check_range(
        row.real(3, "the reference in ohms", 50.0) or 50.0, (1e-3, 1e6), "a reference in ohms", row.place
    )


def _rear_deg(row: Row) -> tuple[float, float] | None:
    across, up = (row.real(at, "an angle of the rear sector", default=0.0) for at in (4, 5))
    return (min(max(across, 0), 360), min(max(up, 0), 180)) if across or up else None


def _taper(row: Row, metres: float) -> Taper:
    finest, coarsest = (row.whole(at, name, (1, 10**6)) for at, name in enumerate(("DM1", "DM2")))
    growth = row.real(2, "SC")
    repeats = max(row.whole(3, "EC", (0, 1000), default=1), 1)
    return Taper(metres / finest, metres / coarsest, max(growth, 1.001) if 1 < growth <= 3 else 2.0, repeats)


def _tubing(rows: Rows) -> dict[float, Tubing]:
    if not rows:
        return {}
    heading = rows.take("the $$$ table of tubing or the ### comment", 9)
    if not heading.fields[0].startswith("$$$"):
        raise unexpected(
            "the $$$ table of tubing or the ### comment", ",".join(heading.fields), heading.place
        )
    table = {}
    for row in _block(rows, "tubing set", "its radius, kind, then lengths and radii", 1, 66).rows:
        kind = row.whole(1, "the kind of tubing", (0, 3))
        tubes = [
            (_size(row, at, "a tube's length"), _size(row, at + 1, "a tube's radius"))
            for at in range(2, max(len(row.fields), 3), 2)
        ]
        table[row.real(0, "the radius that selects the tubing")] = Tubing(kind % 2 == 1, kind >= 2, tubes)
    if rows:
        extra = rows.take("the ### comment", 66)
        raise unexpected("the ### comment or the end of the file", ",".join(extra.fields), extra.place)
    return table


def _size(row: Row, index: int, what: str) -> float:
    return check_range(row.real(index, what), METRES_RANGE, f"{what} in metres", row.place)


def _stack(wires: Block, height: float) -> list[Point]:
    """Where each copy of the antenna goes: side by side along y, and one above another."""
    head = wires.head
    if not wires.rows:
        raise InputError("expected at least one wire, found none", head.place)
    across, up = (max(head.whole(at, "the size of the stack", _COUNT, default=1), 1) for at in (1, 2))
    check_segments(across * up * len(wires.rows), head.place)
    width, rise = (head.real(at, "the stack's spacing", None if across * up > 1 else 0.0) for at in (3, 4))
    lowest = ((1 - up) / 2, 0, 1 - up)[head.whole(5, "the stack's direction", (0, 2), default=0)]
    return [
        (0.0, (column - (across - 1) / 2) * width, height + (lowest + tier) * rise)
        for tier in range(up)
        for column in range(across)
    ]
