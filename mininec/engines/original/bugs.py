"""Where the original gives wrong physics in silence, and why it stops when it does."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dialects.arrays import SingleArray
from dialects.basic.arithmetic import DIVISION_BY_ZERO, OVERFLOW, BasicError, to_integer
from dialects.errors import InputError
from mininec.engines.interface.layout import NEAR_MISS, Layout
from mininec.engines.interface.results import PatternResult, below_horizon
from mininec.engines.interface.typed_model import PolynomialLoad, PulseSource, TypedModel
from mininec.engines.original.loads import powers_used
from mininec.engines.original.matrix import passes_for_vertical
from mininec.engines.original.pulses import Pulses
from mininec.engines.original.wave import Wave
from mininec.model import Ground, Point

_LOWEST_HORIZONTAL = 0.2  # wavelengths

NEAR_FIELD_FILL = (
    "the command N filled the matrix, which leaves out the exact kernel: these currents, and all results"
    " until the next fill, are wrong; give C or P before N, or use --modern"
)
LOST_HEIGHTS = (
    "a near magnetic field has overwritten the heights of the media, so this pattern is wrong;"
    " ask for the pattern first, or use --modern"
)
STALE_CURRENTS = (
    "the environment has changed, but MININEC keeps the matrix and currents of the old one;"
    " give the geometry again with G, or use --modern"
)
STALE_CONNECTIONS = (
    "the environment has changed, but MININEC keeps the wires' old connections to the ground;"
    " give the geometry again with G, or use --modern"
)
UNLISTED_WIRES = (
    'after the answer "0 wires" MININEC lists no currents; give the wires with G, or use --modern'
)
NO_ANTENNA = "there is no antenna; give the wires with G"


def matrix_bugs(problem: TypedModel, pulses: Pulses, wave: Wave, slots: SingleArray) -> Iterator[str]:
    layout = problem.layout
    if not layout.pulses:
        yield NO_ANTENNA
    if problem.mhz < 0:
        yield f"the frequency of {problem.mhz:g} MHz is negative, which means nothing; --modern refuses it"
    touches_ground = any(min(wire.typed.start[2], wire.typed.end[2]) <= 0 for wire in layout.wires)
    if layout.over_ground != (problem.ground is not None) and touches_ground:
        yield STALE_CONNECTIONS
    yield from _wire_bugs(layout, pulses, wave)
    yield from _shared_ground_points(layout)
    yield from _touching_ends(layout)
    if problem.ground is not None and problem.ground.media:
        yield from _low_wires(layout, wave)
    for load, slot in zip(problem.loads, slots, strict=False):
        if to_integer(load.pulse) == 0:
            yield f"{load.place}: a load on pulse 0 has no effect; --modern refuses it"
        if isinstance(load, PolynomialLoad) and slot[:, len(load.numerator) : powers_used(load)].any():
            yield (
                f"{load.place}: this load also uses a coefficient left over from an earlier one;"
                " give it one order more, with coefficients 0,0, or use --modern"
            )


def source_bugs(feeds: Sequence[PulseSource]) -> Iterator[str]:
    seen = set()
    for feed in feeds:
        pulse = to_integer(feed.pulse)
        if pulse == 0:
            yield f"{feed.place}: a source on pulse 0 drives nothing; --modern refuses it"
        elif pulse in seen:
            yield (
                f"{feed.place}: pulse {pulse} has two sources: only the last drives it, yet both are added"
                " to the power; give one, or use --modern"
            )
        seen.add(pulse)


def pattern_bugs(problem: TypedModel, pattern: PatternResult) -> Iterator[str]:
    if problem.ground is not None and below_horizon(pattern.angles[:, 0]).any():
        yield (
            f"{pattern.request.place}: directions below the horizon are computed as if there were a field"
            " in the ground; --modern gives none there"
        )


def _wire_bugs(layout: Layout, pulses: Pulses, wave: Wave) -> Iterator[str]:
    direction = pulses.ahead.direction
    mistaken = pulses.wire[pulses.grounded & passes_for_vertical(direction) & (direction[0] != 0)]
    for wire in layout.wires:
        name = f"{wire.typed.place}: wire {wire.number}"
        if wire.number in mistaken:
            yield (
                f"{name} slopes from the ground along x = -y, which MININEC takes for vertical, so the"
                " currents are wrong; turn the model a little, or use --modern"
            )
        if wire.typed.segments != wire.typed.whole_segments:
            yield (
                f"{name} has {wire.typed.segments:g} segments, so its pulses do not fit its length;"
                " give a whole number, or use --modern, which rounds it"
            )
        if np.float32(wire.typed.radius) == wave.thin_radius:
            yield (
                f"{name} has a radius of exactly 1E-4 wavelength, where MININEC's tests for a thin wire"
                " disagree; change it slightly, or use --modern"
            )


def _shared_ground_points(layout: Layout) -> Iterator[str]:
    first_at: dict[Point, int] = {}
    for wire in layout.wires:
        for end, point in enumerate((wire.typed.start, wire.typed.end)):
            if wire.is_grounded(end) and (other := first_at.setdefault(point, wire.number)) != wire.number:
                yield (
                    f"{wire.typed.place}: wires {other} and {wire.number} meet at z = 0, where each is"
                    " grounded and they are not joined: a source there feeds only one, with --modern too"
                )


def _touching_ends(layout: Layout) -> Iterator[str]:
    """Ends whose metal touches, across a gap wider than the near misses that the dialogue warns of."""
    earlier: list[tuple[Point, float]] = []
    for wire in layout.wires:
        typed = wire.typed
        for point, connection in zip((typed.start, typed.end), wire.connections, strict=True):
            gaps = [(math.dist(point, other), typed.radius + radius) for other, radius in earlier]
            if layout.over_ground:
                gaps.append((point[2], typed.radius))
            if not connection and any(NEAR_MISS * typed.segment_length < gap < reach for gap, reach in gaps):
                yield (
                    f"{typed.place}: an end of wire {wire.number} touches another end or the ground, but is"
                    " left open, with --modern too; make the coordinates equal"
                )
        earlier += [(typed.start, typed.radius), (typed.end, typed.radius)]


def _low_wires(layout: Layout, wave: Wave) -> Iterator[str]:
    for wire in layout.wires:
        start, end = wire.typed.start, wire.typed.end
        height = (start[2] + end[2]) / 2 / abs(float(wave.length))
        if math.dist(start[:2], end[:2]) > abs(start[2] - end[2]) and height < _LOWEST_HORIZONTAL:
            yield (
                f"{wire.typed.place}: wire {wire.number} runs only {height:.2g} wavelength above real ground;"
                " its currents are those over perfect ground, with --modern too, so the gain comes out high"
            )


def explained(error: BasicError, problem: TypedModel) -> InputError:
    """The compiler's bare complaint, with its cause where the problem shows one."""
    stop = f"MININEC stops with {error.message}"
    ends: dict[frozenset[Point], int] = {}
    for wire in problem.layout.wires:
        typed = wire.typed
        if problem.ground is not None and typed.start[2] == typed.end[2] == 0:
            return InputError(f"wire {wire.number} lies on the ground; raise it ({stop})", typed.place)
        if (other := ends.setdefault(frozenset((typed.start, typed.end)), wire.number)) != wire.number:
            return InputError(f"wire {wire.number} is a duplicate of wire {other} ({stop})", typed.place)
    if error.message == OVERFLOW:
        return InputError(f"{stop}: a result exceeds 1.7E38; check the voltages and sizes, or use --modern")
    for number, medium in enumerate(problem.ground.media if problem.ground else (), 1):
        if (medium.permittivity, medium.conductivity) == (1, 0):
            return InputError(
                f"medium {number} has the constants of air, and so no reflection coefficient at the horizon;"
                f" give it some conductivity, or leave out zenith 90 ({stop})"
            )
    return InputError(
        f"{stop}; check for wires that overlap or are too small for single precision, or use --modern"
    )


def check_ground(ground: Ground) -> None:
    """Refuse the media that stop the original's pattern."""
    for number, medium in enumerate(ground.media, 1):
        if medium.permittivity == medium.conductivity == 0:
            raise InputError(
                f"medium {number} has neither permittivity nor conductivity ({DIVISION_BY_ZERO})"
            )
    if ground.radials and not ground.radial_radius:
        raise InputError(f"the radial wires have no radius ({DIVISION_BY_ZERO})")
