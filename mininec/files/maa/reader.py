"""A whole .maa file as a Model, with the meanings that MMANA's own source gives its fields."""

import cmath
import math
from typing import NamedTuple

from dialects.errors import InputError, unexpected
from dialects.shell.text import Text
from mininec.engines.modern.constants import wavelength
from mininec.files.contents import DEFAULT_MHZ, Contents
from mininec.files.limits import (
    METRES_RANGE,
    check_lines,
    check_loads,
    check_mhz,
    check_ports,
    check_range,
    check_segments,
)
from mininec.files.maa.layout import MaaWires, WireSettings
from mininec.files.maa.rows import Row, Rows
from mininec.files.maa.segments import Taper, Tubing
from mininec.model import (
    Ground,
    ImpedanceLoad,
    LaplaceLoad,
    Load,
    Medium,
    Model,
    Node,
    Point,
    RlcLoad,
    Source,
    TrapLoad,
)

AVERAGE_SOIL = Medium(permittivity=13.0, conductivity=0.005)
_LOSSLESS = (None, 1.0)
_COPPER, _ALUMINIUM, _IRON = (1 / 1.8e-8, 1.0), (1 / 2.8e-8, 1.0), (1 / 9.4e-8, 150.0)
_METALS = (_LOSSLESS, _COPPER, _COPPER, _ALUMINIUM, _ALUMINIUM, _IRON, _IRON)  # each as wire, then as pipe
_COUNT = (0, 10**15)


class _Block(NamedTuple):
    head: Row
    rows: list[Row]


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
    frequencies = frequencies_mhz or (_mhz(frequency, warnings),)
    ground = _ground(environment, warnings)
    metres = wavelength(max(frequencies))
    layout = MaaWires(
        WireSettings(
            metres, _taper(segmentation, metres), _tubing(rows), _metal(environment, warnings), bool(ground)
        )
    )
    shifts = _stack(wires, environment.real(1, "the added height") if ground else 0.0)
    for shift in shifts:
        for row in wires.rows:
            layout.add(row, shift)
    copies = [range(at * len(wires.rows), (at + 1) * len(wires.rows)) for at in range(len(shifts))]
    model = Model(
        tuple(layout.wires),
        _sources(sources, layout, copies),
        frequencies,
        ground,
        _loads(loads, layout, copies, frequencies[0], warnings),
        title=rows.title,
    )
    reference_ohms = _reference_ohms(environment, warnings)
    return Contents(model, tuple(dict.fromkeys(warnings)), reference_ohms=reference_ohms)


def _block(rows: Rows, kind: str, layout: str, head_fields: int, row_fields: int) -> _Block:
    head = rows.take(f"the number of {kind}s", head_fields)
    count = head.whole(0, f"the number of {kind}s", _COUNT)
    return _Block(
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


def _stack(wires: _Block, height: float) -> list[Point]:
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


def _sources(block: _Block, layout: MaaWires, copies: list[range]) -> tuple[Source, ...]:
    check_ports(len(block.rows) * len(copies), block.head.place)
    sources: dict[Node, Source] = {}
    for wires in copies:
        for row in block.rows:
            node = layout.node(row, wires)
            if node in sources:
                raise InputError(f"expected one source at {row.fields[0]}, found a second", row.place)
            phase = math.radians(row.real(1, "the phase in degrees"))
            sources[node] = Source(node, cmath.rect(row.real(2, "the volts") / len(copies), phase))
    if not any(source.value for source in sources.values()):
        raise InputError("expected a source that drives the antenna, found none", block.head.place)
    return tuple(sources.values())


def _loads(
    block: _Block, layout: MaaWires, copies: list[range], mhz: float, warnings: list[str]
) -> tuple[Load, ...]:
    if block.rows and not block.head.real(1, "1 or 0 to switch the loads on or off"):
        warnings.append(f"{block.head.place}: the file switches its loads off, so they are left out")
        return ()
    check_loads(len(block.rows) * len(copies), block.head.place)
    return tuple(_load(row, layout.node(row, wires), mhz, warnings) for wires in copies for row in block.rows)


def _load(row: Row, node: Node, mhz: float, warnings: list[str]) -> Load:
    kind = row.whole(1, "the kind of load", (0, 2))
    if kind == 1:
        row.at_most(5, "a load's position, 1, R and X")
        return ImpedanceLoad(node, complex(row.real(2, "R in ohms"), row.real(3, "X in ohms")))
    if kind == 2:
        above, below = (
            tuple(row.real(at + side, "a coefficient") for at in range(2, max(len(row.fields), 3), 2))
            for side in (0, 1)
        )
        return LaplaceLoad(node, above, below)
    row.at_most(5, "a load's position, 0, L, C and Q")
    henries, farads = row.real(2, "L in microhenries") * 1e-6, row.real(3, "C in picofarads") * 1e-12
    q = row.real(4, "Q", default=0.0)
    if henries:
        return TrapLoad(node, henries, farads, q)
    if not farads:
        warnings.append(f"{row.place}: the load has neither L nor C, so it has no effect")
    admittance = q * math.tau * mhz * 1e6 * farads
    return RlcLoad(node, ohms=1 / admittance if admittance else 0.0, farads=farads)
