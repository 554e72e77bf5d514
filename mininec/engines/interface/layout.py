"""How MININEC joins wires and numbers its pulses. Sources and loads are placed by these numbers.

A connection is a wire's number: 0 at a free end, negative where like ends meet (1 to 1, or 2 to 2), and
minus the wire's own number on the ground. A junction's pulse belongs to the later wire, which is
connected to the lowest-numbered wire there.
"""

import math
from bisect import bisect_left, insort
from dataclasses import dataclass, replace
from functools import cached_property

from dialects.errors import Place
from mininec.model import Point

# Ends closer than this fraction of the shorter segment were meant to meet. NEC-2 has the same figure.
NEAR_MISS = 1e-3

# A unit vector that no ordinary row of wires is square to, so that few ends share a projection on it.
_SKEW = (0.48, 0.6, 0.64)


def nearest_whole(count: float) -> int:
    """Segments and pulse numbers may be typed with a fraction. A half rounds up."""
    return math.floor(count + 0.5)


@dataclass(frozen=True)
class TypedWire:
    start: Point
    end: Point
    radius: float
    segments: float  # the original accepts a fraction
    place: Place

    @property
    def whole_segments(self) -> int:
        return nearest_whole(self.segments)

    @property
    def segment_length(self) -> float:
        return math.dist(self.start, self.end) / self.segments


@dataclass(frozen=True)
class LaidWire:
    typed: TypedWire
    number: int
    connections: tuple[int, int]
    first_pulse: int

    @property
    def nodes(self) -> range:
        """The points between segments that carry a pulse of this wire; 0 is end one."""
        at_start, at_end = self.connections
        return range(0 if at_start else 1, self.typed.whole_segments + bool(at_end))

    @property
    def pulses(self) -> range:
        return range(self.first_pulse, self.first_pulse + len(self.nodes))

    def is_grounded(self, end: int) -> bool:
        return self.connections[end] == -self.number


@dataclass(frozen=True)
class Pulse:
    wire: int  # its number
    node: int
    connections: tuple[int, int]  # behind and ahead; the wire itself, except at its first and last pulse


@dataclass(frozen=True)
class Layout:
    wires: tuple[LaidWire, ...] = ()
    over_ground: bool = False  # when the wires were joined

    @cached_property
    def pulses(self) -> tuple[Pulse, ...]:
        return tuple(_pulse(wire, node) for wire in self.wires for node in wire.nodes)

    def pulses_through(self, wire: LaidWire, end: int) -> list[tuple[int, int]]:
        """The pulses whose sum is the current at a wire's end, each with its sign along the wire."""
        found = [(wire.pulses[-end], 1)] if wire.connections[end] else []
        for other in self.wires[wire.number :]:
            if other.connections[end] == -wire.number:
                found.append((other.pulses[-end], -1))
            if other.connections[1 - end] == wire.number:
                found.append((other.pulses[end - 1], 1))
        return found


def _pulse(wire: LaidWire, node: int) -> Pulse:
    behind = wire.connections[0] if node == wire.nodes[0] else wire.number
    ahead = wire.connections[1] if node == wire.nodes[-1] else wire.number
    return Pulse(wire.number, node, (behind, ahead))


@dataclass(frozen=True)
class _End:
    wire: LaidWire
    end: int


class Joiner:
    """Builds a layout wire by wire, as the dialogue must."""

    def __init__(self, over_ground: bool) -> None:
        self.over_ground = over_ground
        self.wires: list[LaidWire] = []
        self._first_at: dict[Point, _End] = {}
        self._projections: list[tuple[float, Point]] = []

    @property
    def pulse_count(self) -> int:
        return self.wires[-1].pulses.stop - 1 if self.wires else 0

    def layout(self) -> Layout:
        return Layout(tuple(self.wires), self.over_ground)

    def connect(self, wire: TypedWire) -> LaidWire:
        """The wire as it would be joined next. Only equal coordinates meet."""
        number = len(self.wires) + 1
        connections = [self._connection(wire.start, 0), self._connection(wire.end, 1)]
        heights = [wire.start[2], wire.end[2]]
        if self.over_ground and 0 in heights:
            connections[heights.index(0)] = -number
        return LaidWire(wire, number, (connections[0], connections[1]), self.pulse_count + 1)

    def add(self, wire: LaidWire) -> None:
        self.wires.append(wire)
        for end, point in enumerate((wire.typed.start, wire.typed.end)):
            if point not in self._first_at:
                self._first_at[point] = _End(wire, end)
                insort(self._projections, (_projection(point), point))

    def closed_up(self, wire: TypedWire) -> TypedWire:
        """The wire with each end moved onto the ground, or the earlier end, that it just misses."""
        return replace(wire, start=self._meant(wire.start, wire), end=self._meant(wire.end, wire))

    def _connection(self, point: Point, end: int) -> int:
        met = self._first_at.get(point)
        if met is None:
            return 0
        return -met.wire.number if met.end == end else met.wire.number

    def _meant(self, point: Point, wire: TypedWire) -> Point:
        reach = NEAR_MISS * wire.segment_length
        if self.over_ground and abs(point[2]) <= reach:
            return (point[0], point[1], 0.0)
        if point in self._first_at:
            return point
        centre = _projection(point)
        low, high = (bisect_left(self._projections, (centre + side * reach,)) for side in (-1, 1))
        for _, other in self._projections[low:high]:
            limit = min(reach, NEAR_MISS * self._first_at[other].wire.typed.segment_length)
            if math.dist(point, other) <= limit:
                return other
        return point


def _projection(point: Point) -> float:
    return sum(coordinate * weight for coordinate, weight in zip(point, _SKEW, strict=True))
