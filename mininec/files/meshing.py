"""Segments that suit MININEC, for a model that was drawn for NEC.

MININEC's charge is constant on each segment, so it needs short ones where charge crowds: at tips, corners and
gaps. Those are paid for in part by slightly longer ones elsewhere. NEC spreads a source or load along a whole
segment, and a gap's capacitance depends on its width, so gaps keep the width of the deck's segments.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.junctions import Ends, find_ends
from mininec.engines.modern.proximity import close_pairs, norm
from mininec.engines.modern.remesh import recut, rough_ends, used_nodes
from mininec.engines.modern.validation import MAX_UNKNOWNS, check_model
from mininec.model import Model, Wire

_STRETCH = 1.15  # of the deck's own segments
_GROWTH = 3.0  # from one segment to the next
_WIDEST_GAP = 1 / 8  # wavelengths
_GAP_SEGMENTS, _MOST_DIVIDED_GAPS = 3, 40  # Each divided gap costs about three unknowns.
_MOST_BRANCHES = 40  # More make a grid, where the current has straight paths to take.
_SHORTEST_IN_GAP = 2.0  # radii
_SHORTEST_AT_TIP = 0.25  # radii
# A mesh may have this many segments, or this many times the deck's, before a coarser grade is taken.
_ALLOWED_SEGMENTS, _ALLOWED_FACTOR = 3000, 2


class _Grade(NamedTuple):
    per_wavelength: float  # the fewest segments
    tip: float  # how many times shorter a tip's segment is than the longest of its wire
    corner: float  # and a corner's, than the longest allowed anywhere
    bend: float  # the share of their inductance that two wires may lose at the bend between them


_FINE_GRADES = (
    _Grade(36, 12, 64, 0.006),
    _Grade(36, 12, 16, 0.02),
    _Grade(36, 12, 16, 1),
    _Grade(24, 12, 4, 1),
)
_COARSE_GRADES = (_Grade(16, 4, 1, 1), _Grade(10, 1, 1, 1))
_COARSE_WARNING = (
    "the deck is too large for short segments at its tips and corners, so resonances may come out too high "
    "and inductances too low; check with phasewright solve --converge"
)


def graded(model: Model) -> tuple[Model, list[str]]:
    """The finest grade within the allowance, and warnings. Each `gap_width` is the deck's segment length."""
    check_model(model)
    mesher = _Mesher(model)
    segments = sum(wire.segments for wire in model.wires)
    allowed = min(max(_ALLOWED_SEGMENTS, _ALLOWED_FACTOR * segments), MAX_UNKNOWNS)
    for grade in _FINE_GRADES + _COARSE_GRADES:
        if (cuts := mesher.cuts(grade, allowed)) is not None:
            widest = _WIDEST_GAP * mesher.wavelength
            wires = tuple(replace(wire, gap_width=min(wire.gap_width, widest)) for wire in model.wires)
            meshed = recut(replace(model, wires=wires), cuts)
            coarse = grade in _COARSE_GRADES or (grade.bend == 1 and mesher.lost_at_bends(meshed) > 0.03)
            return meshed, [_COARSE_WARNING] * coarse + _narrowed_gaps(model, mesher, widest)
    return model, [_COARSE_WARNING]


def _narrowed_gaps(model: Model, mesher: "_Mesher", widest: float) -> list[str]:
    wide = (index for index, wire in enumerate(model.wires) if wire.gap_width > widest and mesher.gaps[index])
    return [
        f"{model.wire_name(index)} has segments of {mesher.own[index] / mesher.wavelength:.2g} wavelength; a "
        "source, load or line acts along 1/8 at most, where NEC takes the whole segment"
        for index in islice(wide, 1)
    ]


class _Mesher:
    def __init__(self, model: Model) -> None:
        self.wires = model.wires
        self.wavelength = wavelength(max(model.frequencies_mhz))
        ends = find_ends(model)
        self.junctions, self.free = ends.leaders.tolist(), ends.free.tolist()
        self.corners = rough_ends(model, free_ends=False)
        self.bends = _bends(model, ends)
        # A thin wire must not make the segments of a thick one that it meets shorter than their radius.
        self.thickest = np.zeros(len(self.junctions))
        np.maximum.at(self.thickest, ends.leaders, np.repeat([wire.radius for wire in model.wires], 2))
        self.own = [wire.gap_width for wire in model.wires]
        gaps = _gap_places(model, ends)
        self.gaps = _shared_by_twins(gaps, ends.points, np.array(self.own))
        self.divided = self.gaps
        if sum(map(len, gaps)) > _MOST_DIVIDED_GAPS:
            # Then only feeds and line ends are divided; of many of those, only the ones that feel it.
            ports = _gap_places(replace(model, loads=()), ends)
            if sum(map(len, ports)) > _MOST_DIVIDED_GAPS:
                ports = [[] if self._is_resonant(index, ends) else each for index, each in enumerate(ports)]
            self.divided = _shared_by_twins(ports, ends.points, np.array(self.own))

    def cuts(self, grade: _Grade, allowed: float) -> dict[int, list[float]] | None:
        """Each wire's inner nodes, or None if they are more than allowed."""
        longest = [min(_STRETCH * own, self.wavelength / grade.per_wavelength) for own in self.own]
        counts = zip(self.wires, longest, self.gaps, strict=True)
        if sum(max(wire.length / size, len(gaps) + 1) for wire, size, gaps in counts) > allowed:
            return None
        at_junction: dict[int, float] = {}
        for end, junction in enumerate(self.junctions):
            at_junction[junction] = min(
                at_junction.get(junction, math.inf), self._end_size(end, longest[end // 2], grade)
            )
        cuts = {}
        for index, wire in enumerate(self.wires):
            # Segments shorter than the radius stay, for the engine to warn of.
            if self.own[index] >= wire.radius:
                first, last = (at_junction[self.junctions[2 * index + side]] for side in (0, 1))
                cuts[index] = _wire_cuts(
                    wire, self._beside_gaps(index, longest[index]), (first, last), longest[index]
                )
            allowed -= len(cuts[index]) + 1 if index in cuts else wire.segments
            if allowed < 0:
                return None
        return cuts

    def lost_at_bends(self, meshed: Model) -> float:
        """Roughly, as a share of the inductance of all the wire."""
        lost = 0.0
        for end, length in self.bends.items():
            wire = meshed.wires[end // 2]
            segment = 1 - wire.fractions[-2] if end % 2 else wire.fractions[1]
            lost += segment * wire.length**2 / length / 2
        return lost / sum(wire.length for wire in meshed.wires)

    def _is_resonant(self, index: int, ends: Ends) -> bool:
        """Whether this is a plain half-wave or quarter-wave, whose impedance is too low to feel its gap."""
        sides = slice(2 * index, 2 * index + 2)
        tips = int(ends.free[sides].sum())
        alone = tips > 0 and tips + int(ends.grounded[sides].sum()) == 2
        return alone and abs(self.wires[index].length / tips / self.wavelength - 0.25) < 0.07

    def _beside_gaps(self, index: int, longest: float) -> list[tuple[float, float]]:
        """The place of each gap on a wire, and the segment wanted beside it."""
        whole = min(self.own[index], longest)
        part = min(max(self.own[index] / _GAP_SEGMENTS, _SHORTEST_IN_GAP * self.wires[index].radius), whole)
        divided = {round(place, 9) for place in self.divided[index]}
        return [(place, part if round(place, 9) in divided else whole) for place in self.gaps[index]]

    def _end_size(self, end: int, longest: float, grade: _Grade) -> float:
        radius = float(self.thickest[self.junctions[end]])
        if self.free[end]:
            return min(longest, max(longest / grade.tip, _SHORTEST_AT_TIP * radius))
        size = grade.bend * self.bends.get(end, math.inf)
        if end in self.corners:
            size = min(size, self.wavelength / grade.per_wavelength / grade.corner)
        return min(longest, max(size, radius))


def _gap_places(model: Model, ends: Ends) -> list[list[float]]:
    """For each wire, the fractions of its length at which a source, load or line is centred."""
    places = [
        {round(wire.fractions[node], 12): wire.fractions[node] for node in used}
        for wire, used in zip(model.wires, used_nodes(model), strict=True)
    ]
    for index, place in _beside_split_sources(model, ends):
        places[index].setdefault(round(place, 12), place)
    return [sorted(place for place in each.values() if 0 < place < 1) for each in places]


def _beside_split_sources(model: Model, ends: Ends) -> Iterator[tuple[int, float]]:
    """The two gaps that a split source fills, each as a wire and a fraction of it."""
    for node in (source.node for source in model.sources if source.split and not source.node.is_virtual):
        sides = [(node.wire, model.wires[node.wire].fractions[node.index])]
        if sides[0][1] in (0, 1):
            joint = ends.leaders[2 * node.wire + (node.index > 0)]
            sides = [divmod(end, 2) for end in np.flatnonzero(ends.leaders == joint).tolist()]
        for index, place in sides:
            half = model.wires[index].gap_width / model.wires[index].length / 2
            yield from ((index, place - half), (index, place + half))


def _bends(model: Model, ends: Ends) -> dict[int, float]:
    """For each end at a bend, the length of segment there that would lose all the inductance of its wires.

    A pulse that turns through an angle loses about (1 - cos) / 2 of its own, which is what a coil is made of.
    """
    away = (ends.points[np.arange(len(ends.points)) ^ 1] - ends.points).tolist()
    junctions: dict[int, list[int]] = {}
    for end, leader in enumerate(ends.leaders.tolist()):
        junctions.setdefault(leader, []).append(end)
    branches = sum(len(members) > 2 for members in junctions.values())
    bends: dict[int, float] = {}
    for members in junctions.values():
        lengths = sorted(model.wires[end // 2].length for end in members)[-2:]
        if len(members) == 2:
            loss = (
                1
                + sum(a * b for a, b in zip(*(away[end] for end in members), strict=True))
                / math.prod(lengths)
            ) / 2
        elif ends.grounded[members[0]]:
            loss = 1 - (away[members[0]][2] / lengths[0]) ** 2  # between the wire and its image
        else:
            loss = 0.5 if len(members) > 2 and branches <= _MOST_BRANCHES else 0
        if loss > 1e-6:
            bends |= dict.fromkeys(members, sum(lengths) / len(lengths) / loss)
    return bends


def _shared_by_twins(gaps: list[list[float]], ends: FloatArray, own: FloatArray) -> list[list[float]]:
    """Like wires side by side, as in a folded dipole, need their nodes opposite one another."""
    shared = [list(places) for places in gaps]
    starts, spans = ends[::2], ends[1::2] - ends[::2]
    has_gaps = np.array([bool(places) for places in gaps])
    for first, second in close_pairs(starts + spans / 2, own / 4):
        for sign in (1, -1):
            alike = (
                norm(spans[first] - sign * spans[second]) + abs(own[first] - own[second]) < 1e-3 * own[first]
            )
            for givers, takers in ((first, second), (second, first)):
                for pair in np.flatnonzero(alike & has_gaps[givers]):
                    taker = shared[takers[pair]]
                    places = (place if sign > 0 else 1 - place for place in gaps[givers[pair]])
                    taker += sorted(
                        {round(place, 9) for place in places} - {round(place, 9) for place in taker}
                    )
    return [sorted(places) for places in shared]


def _wire_cuts(
    wire: Wire, gaps: Sequence[tuple[float, float]], sizes: tuple[float, float], longest: float
) -> list[float]:
    """`sizes` are the segments wanted at the start and at the end."""
    first, last = sizes
    length = wire.length
    stops = [(0.0, first)]
    for place, gap in gaps:
        grown = min(first + (_GROWTH - 1) * place * length, last + (_GROWTH - 1) * (1 - place) * length)
        stops.append((place, min(gap, grown)))
    cuts = []
    for (start, start_size), (end, end_size) in pairwise([*stops, (1.0, last)]):
        lengths = _fill((end - start) * length, (start_size, end_size), (start > 0, end < 1), longest)
        cuts += [start + reach / length for reach in accumulate(lengths[:-1])] + [end]
    return cuts[:-1]


def _fill(span: float, sizes: tuple[float, float], at_gap: tuple[bool, bool], longest: float) -> list[float]:
    """Segments that grow from both ends of a span until they meet, whichever way round the wire runs."""
    kept = [[size] if gap else [] for size, gap in zip(sizes, at_gap, strict=True)]
    rest = span - sum(kept[0] + kept[1])
    coming = [min(size * _GROWTH if gap else size, longest) for size, gap in zip(sizes, at_gap, strict=True)]
    if rest < min(coming) / 2:
        # No room beside the gap: the finer end decides.
        if any(at_gap) and min(sizes) < span / 1.5:
            return _fill(span, sizes, (False, False), span)
        return [span]
    grown: tuple[list[float], list[float]] = ([], [])
    total = 0.0
    while True:
        side = coming[1] < coming[0] * (1 - 1e-9)
        if total + coming[side] / 2 > rest * (1 + 1e-9):
            break
        grown[side].append(coming[side])
        total += coming[side]
        coming[side] = min(coming[side] * _GROWTH, longest)
    return [*kept[0], *(size * rest / total for size in grown[0] + grown[1][::-1]), *kept[1]]
