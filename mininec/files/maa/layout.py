"""A .maa file's wires as the Model's, and the nodes that its positions name."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from dialects.errors import InputError, Place, unexpected
from mininec.engines.modern.remesh import with_fractions
from mininec.files.limits import MAX_SEGMENTS, check_junction, check_segments
from mininec.files.maa.rows import Row
from mininec.files.maa.segments import AT_END, BOTH_ENDS, Taper, Tubing, segment_lengths
from mininec.files.wires import between, check_above_ground, check_wire
from mininec.model import Ground, Node, Point, Wire

_POSITION = re.compile(r"w([0-9]{1,9})(?:([bce])([+-]?[0-9]{1,9})?)?|([0-9]{1,9})")


class WireSettings(NamedTuple):
    """What all the wires share."""

    wavelength: float
    taper: Taper
    tubing: Mapping[float, Tubing]  # by the negative radius that selects it
    metal: tuple[float | None, float]  # conductivity and permeability
    ground: Ground | None
    gal: bool  # whether MMANA-GAL saved the file


class MaaWires:
    """Wires in MININEC's order of pulses: a junction's pulse belongs to the later wire."""

    def __init__(self, site: WireSettings) -> None:
        self.site = site
        self.wires: list[Wire] = []
        self._pulses: list[Node] = []
        self._firsts = [0]  # where each row of the file starts in the pulses, and then their count
        self._ends: Counter[Point] = Counter()
        self._segments = 0
        self._spans: list[tuple[Point, Point]] = []  # the ends of each row
        self._automatic = False  # whether any wire's segments follow the wavelength
        self.moving: Row | None = None  # the first position that shifts with those segments
        self.warnings: list[str] = []

    def add(self, row: Row, shift: Point) -> None:
        x1, y1, z1, x2, y2, z2 = (row.real(at, "a coordinate") + shift[at % 3] for at in range(6))
        start, end = (x1, y1, self._level(z1)), (x2, y2, self._level(z2))
        if row.real(6, "the radius in metres"):  # A radius of 0 is an insulator.
            self._add_tubes(row, start, end)
        self._firsts.append(len(self._pulses))
        self._spans.append((start, end))

    def _add_tubes(self, row: Row, start: Point, end: Point) -> None:
        tubes = self._tubes(row, math.dist(start, end))
        check_wire(start, end, min(radius for _, radius, _ in tubes), row.place)
        if self.site.ground and not self.site.ground.media:
            check_above_ground(start, end, row.place)
        points = [between(start, end, share) for share in _shares([length for length, _, _ in tubes])]
        conductivity, permeability = self.site.metal
        for (length, radius, code), (first, last) in zip(tubes, pairwise(points), strict=True):
            lengths = segment_lengths(length, code, self._taper(row), row.place)
            self._automatic |= code <= 0
            self._segments += len(lengths)
            check_segments(self._segments, row.place)
            wire = Wire(first, last, radius, 1, None, conductivity, permeability)
            wire = replace(wire, name=f"wire {len(self._firsts)} ({row.place})")
            self._append(with_fractions(wire, _shares(lengths)), row.place)

    def node(self, row: Row, wires: range) -> Node:
        """The node that a source or load names, in the copy of the antenna that has these rows of wires."""
        match = _POSITION.fullmatch(row.fields[0].lower().replace(" ", ""))
        if not match:
            raise unexpected("a position such as w1c, w2b or w3e1", row.fields[0], row.place)
        if match[4]:
            index = self._firsts[wires.start] + int(match[4]) - 1
        elif not 1 <= int(match[1]) <= len(wires):
            raise unexpected(f"a position on wire 1 to {len(wires)}", row.fields[0], row.place)
        else:
            index = self._pulse(row, wires[int(match[1]) - 1], match[2] or "c", int(match[3] or 0))
        if not self._firsts[wires.start] <= index < self._firsts[wires.stop]:
            raise unexpected("a position that lies on the antenna", row.fields[0], row.place)
        fixed = match[1] and any(
            self._is_at(index, between(*self._spans[wires[int(match[1]) - 1]], share))
            for share in (0, 0.5, 1)
        )
        if self._automatic and not fixed:
            self.moving = self.moving or row
        return self._pulses[index]

    def _pulse(self, row: Row, wire: int, anchor: str, steps: int) -> int:
        first, stop = self._firsts[wire : wire + 2]
        name, (start, end) = row.fields[0], self._spans[wire]
        if first == stop:
            raise InputError(f"the wire has no node for {name}; give it 2 segments and a radius", row.place)
        if anchor == "b":
            return first + steps
        if anchor == "c":
            middle = (first + stop) // 2
            if not steps and not self._is_at(middle, centre := between(start, end, 0.5)):
                off = math.dist(self._point(middle), centre)
                self._warn(
                    row, f"as in MMANA, {name} is the middle pulse, {off:.3g} m from the wire's centre"
                )
            return middle + steps
        if steps:
            return stop - steps
        # MMANA 1.77 counts one past the wire's own pulses. Files from MMANA-GAL are tuned to its last.
        if not self.site.gal and stop < len(self._pulses) and self._is_at(stop, end):
            self._warn(row, f"{name} is the joint, as in MMANA 1.77; for MMANA-GAL's meaning write {name}1")
            return stop
        self._warn(row, f"{name} is the wire's last pulse, as in MMANA-GAL; MMANA 1.77 takes the one after")
        return stop - 1

    def _point(self, pulse: int) -> Point:
        node = self._pulses[pulse]
        wire = self.wires[node.wire]
        return between(wire.start, wire.end, wire.fractions[node.index])

    def _is_at(self, pulse: int, point: Point) -> bool:
        return math.dist(self._point(pulse), point) < 1e-6 * self.wires[self._pulses[pulse].wire].length

    def _warn(self, row: Row, message: str) -> None:
        self.warnings.append(f"{row.place}: {message}")

    def _append(self, wire: Wire, place: Place) -> None:
        start, end = ((round(x, 9), round(y, 9), round(z, 9)) for x, y, z in (wire.start, wire.end))
        first, last = (
            point in self._ends or bool(self.site.ground and point[2] == 0) for point in (start, end)
        )
        self._pulses += [Node(len(self.wires), at) for at in range(1 - first, wire.segments + last)]
        self._ends.update((start, end))
        check_junction(max(self._ends[start], self._ends[end]), place)
        self.wires.append(wire)

    def _level(self, z: float) -> float:
        return 0.0 if self.site.ground and abs(z) < 1e-9 else z

    def _tubes(self, row: Row, length: float) -> list[tuple[float, float, int]]:
        """The length, radius and segment code of each."""
        radius = row.real(6, "the radius in metres")
        code = row.whole(7, "the segments", (-(10**6), 10**15))
        if len(row.fields) > 8 or code < AT_END:
            code = BOTH_ENDS
        if radius > 0:
            return [(length, radius, code)]
        if radius not in self.site.tubing:
            raise InputError(
                f"expected the radius {radius:g} in the $$$ table of tubing, found none", row.place
            )
        tubing = self.site.tubing[radius]
        tubes = tubing.along(length)
        codes = tubing.codes(code, [length for length, _ in tubes], self.site.taper.longest)
        return [(*tube, code) for tube, code in zip(tubes, codes, strict=True)]

    def _taper(self, row: Row) -> Taper:
        """A wire may have its own DM1, as a code below -3, or its own DM1 and DM2."""
        taper, code = self.site.taper, row.real(7, "the segments")
        if len(row.fields) > 8:
            divisions = row.whole(
                8, "the wire's own DM2, below its DM1,", (1, min(int(abs(code)), MAX_SEGMENTS))
            )
            taper = taper._replace(longest=self.site.wavelength / divisions)
        elif code >= AT_END:
            return taper
        return taper._replace(shortest=self.site.wavelength / min(abs(code), 10**6))


def _shares(lengths: Sequence[float]) -> list[float]:
    reach = list(accumulate(lengths, initial=0.0))
    return [distance / reach[-1] for distance in reach]
