"""NEC joins segments wherever their ends meet, and a Model only wires: so wires are split there."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from mininec.engines.modern.checks import shortened
from mininec.engines.modern.junctions import JOIN_TOLERANCE
from mininec.engines.modern.remesh import used_nodes, with_fractions, with_wires
from mininec.files.limits import check_junction
from mininec.files.nec.circuit import Material, Segment
from mininec.files.nec.geometry import DeckWire
from mininec.files.wires import check_above_ground
from mininec.model import Ground, Model, Node, Point, Wire

Vertex = tuple[int, int]  # a wire, and a segment end on it counted from 0


def joined(
    wires: Sequence[DeckWire], materials: Mapping[Segment, Material], attached: Model
) -> tuple[Model, list[str]]:
    """`attached` on these wires, and warnings. Its nodes count half-segments along them."""
    in_halves = replace(
        attached, wires=tuple(Wire(wire.start, wire.end, wire.radius, 2 * wire.segments) for wire in wires)
    )
    pieces, nodes = _split_wires(wires, materials, used_nodes(in_halves), attached.ground)
    return _without_repeats(with_wires(in_halves, pieces, nodes.__getitem__))


def _split_wires(
    wires: Sequence[DeckWire],
    materials: Mapping[Segment, Material],
    used: Sequence[set[int]],
    ground: Ground | None,
) -> tuple[list[Wire], dict[Node, Node]]:
    """The Model's wires, and its node for each used one. Those count half-segments along the deck's wires."""
    joints = _joints(wires)
    pieces: list[Wire] = []
    nodes: dict[Node, Node] = {}
    for index, wire in enumerate(wires):
        coats = [materials.get((index, segment), Material()) for segment in range(wire.segments)]
        breaks = [at for at in range(1, wire.segments) if (index, at) in joints or coats[at - 1] != coats[at]]
        for first, last in pairwise([0, *breaks, wire.segments]):
            start, end = (joints.get((index, at)) or wire.at(at) for at in (first, last))
            if ground and not ground.media:  # What lies near soil is left to the engine.
                start, end = (_grounded(point, wire.segment_length) for point in (start, end))
                check_above_ground(start, end, wire.place)
            halves = [half for half in range(2 * first, 2 * last + 1) if half % 2 == 0 or half in used[index]]
            for at, half in enumerate(halves):
                if half in used[index]:
                    nodes.setdefault(Node(index, half), Node(len(pieces), at))
            fractions = [(half / 2 - first) / (last - first) for half in halves]
            pieces.append(with_fractions(_piece(wire, start, end, coats[first]), fractions))
    return pieces, nodes


def _without_repeats(model: Model) -> tuple[Model, list[str]]:
    """Grids made by copying often draw an edge twice. NEC bears it, but the equations are singular."""
    used = used_nodes(model)
    firsts: dict[frozenset[Point], int] = {}
    places: dict[int, int] = {}
    repeats = []
    for index, wire in enumerate(model.wires):
        first = firsts.setdefault(frozenset((wire.start, wire.end)), index)
        if first == index or used[first] or used[index]:
            places[index] = len(places)
        else:
            repeats.append(f"{wire.name} lies on {model.wires[first].name}, and is left out there")
    wires = [model.wires[index] for index in places]
    return with_wires(model, wires, lambda node: Node(places[node.wire], node.index)), shortened(repeats)


def _piece(wire: DeckWire, start: Point, end: Point, material: Material) -> Wire:
    sleeve = material.insulation
    return Wire(
        start,
        end,
        wire.radius,
        segments=1,
        conductivity=material.conductivity,
        permeability=material.permeability,
        insulation=sleeve if sleeve and sleeve.radius > wire.radius else None,
        gap_width=wire.segment_length,
        name=f"wire {wire.tag} ({wire.place})",
    )


def _grounded(point: Point, segment_length: float) -> Point:
    return (point[0], point[1], 0.0) if abs(point[2]) <= JOIN_TOLERANCE * segment_length else point


def _joints(wires: Sequence[DeckWire]) -> dict[Vertex, Point]:
    """The one point that each group of meeting segment ends is given: that of its first wire."""
    joints: dict[Vertex, Point] = {}
    for group in _groups(wires):
        if len(group) > 1:
            wire, at = min(group)
            check_junction(len(group), wires[max(group)[0]].place)
            joints |= dict.fromkeys(group, wires[wire].at(at))
    return joints


def _groups(wires: Sequence[DeckWire]) -> list[list[Vertex]]:
    """Sweep along a skew line, on which only near points are neighbours."""
    found: list[tuple[float, float, Point, list[Vertex]]] = []
    for along, reach, point, vertex in sorted(_vertices(wires)):
        group = None
        for other_along, other_reach, other_point, members in reversed(found):
            if along - other_along > reach:
                break
            if math.dist(point, other_point) <= min(reach, other_reach):
                group = members
                break
        if group is None:
            found.append((along, reach, point, [vertex]))
        else:
            group.append(vertex)
    return [members for *_, members in found]


def _vertices(wires: Sequence[DeckWire]) -> Iterator[tuple[float, float, Point, Vertex]]:
    for index, wire in enumerate(wires):
        reach = JOIN_TOLERANCE * wire.segment_length
        for at in range(wire.segments + 1):
            x, y, z = point = wire.at(at)
            yield 0.4123106 * x + 0.5567764 * y + 0.7211103 * z, reach, point, (index, at)
