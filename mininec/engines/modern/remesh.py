"""Changing how wires are cut into segments, while every source, load and line stays where it is."""

import math
from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from mininec.engines.modern.junctions import find_ends
from mininec.engines.modern.validation import attachments, check_model, check_unknowns
from mininec.model import Model, Node, Wire

_CORNER_COSINE = math.cos(math.radians(25))  # Gentler bends converge as fast as a straight wire.
_SHORTEST_IN_RADII = 2.0


def refined(model: Model, factor: int = 2) -> Model:
    """Each segment cut into `factor` equal ones: solve both models to see whether a result has converged."""
    check_model(model)
    inner_nodes = sum(wire.segments * factor - 1 for wire in model.wires)
    check_unknowns(max(inner_nodes + int(find_ends(model).has_pulse.sum()), 1))
    cuts = {}
    for index, wire in enumerate(model.wires):
        nodes = [a + (b - a) * part / factor for a, b in pairwise(wire.fractions) for part in range(factor)]
        cuts[index] = nodes[1:]
    return recut(model, cuts)


def tapered(model: Model, levels: int = 4, *, free_ends: bool = False) -> Model:
    """The segment on each side of a corner halved towards it `levels` times, but not below twice its radius.

    A corner is a bend, a branch, or a sloping wire's foot on the ground. `free_ends` treats tips likewise.
    """
    check_model(model)
    rough = rough_ends(model, free_ends)
    cuts = {}
    for index, wire in enumerate(model.wires):
        nodes = wire.fractions
        added = set()
        for side, (end, step) in enumerate(((0.0, nodes[1]), (1.0, nodes[-2] - 1))):
            if 2 * index + side in rough:
                steps = (step / 2**level for level in range(1, levels + 1))
                added |= {end + s for s in steps if abs(s) * wire.length >= _SHORTEST_IN_RADII * wire.radius}
        if added:
            cuts[index] = sorted(added.union(nodes[1:-1]))
    return recut(model, cuts)


def recut(model: Model, cuts: Mapping[int, Sequence[float]]) -> Model:
    """New inner nodes, as rising fractions of the length, for the wires with these indices.

    Where something is attached, a node stays: it replaces a new one that would be close, or else is added.
    """
    check_model(model)
    used = used_nodes(model)
    # Shorter end segments would narrow the tolerance within which ends join, so close the gaps first.
    points = find_ends(model).points.tolist()
    wires = []
    moves: dict[Node, Node] = {}
    for index, wire in enumerate(model.wires):
        wire = replace(wire, start=tuple(points[2 * index]), end=tuple(points[2 * index + 1]))
        if index in cuts:
            old = wire.fractions
            new = _including([0.0, *cuts[index], 1.0], {old[node] for node in used[index]})
            moves |= {Node(index, node): Node(index, bisect(new, old[node]) - 1) for node in used[index]}
            wire = with_fractions(wire, new)
        wires.append(wire)
    return with_wires(model, wires, lambda node: moves.get(node, node))


def with_fractions(wire: Wire, fractions: Sequence[float]) -> Wire:
    """The wire with nodes at these fractions, which run from 0 to 1."""
    count = len(fractions) - 1
    even = all(abs(fraction - index / count) < 1e-12 for index, fraction in enumerate(fractions))
    return replace(wire, segments=count, cuts=None if even else tuple(fractions[1:-1]))


def used_nodes(model: Model) -> list[set[int]]:
    """For each wire, the nodes that carry a source, load or line."""
    used: list[set[int]] = [set() for _ in model.wires]
    for _, node in attachments(model):
        used[node.wire].add(node.index)
    return used


def with_wires(model: Model, wires: Sequence[Wire], moved: Callable[[Node], Node]) -> Model:
    """The model on other wires. `moved` tells where each of its nodes has gone."""
    return replace(model, wires=tuple(wires)).with_nodes(moved)


def _including(nodes: list[float], fixed: set[float]) -> list[float]:
    fixed = fixed | {0.0, 1.0}
    for place in sorted(fixed - set(nodes)):
        after = bisect(nodes, place)
        nearest = min(after - 1, after, key=lambda node: abs(nodes[node] - place))
        if (
            nodes[nearest] not in fixed
            and abs(nodes[nearest] - place) < (nodes[after] - nodes[after - 1]) / 3
        ):
            nodes[nearest] = place
        else:
            nodes.insert(after, place)
    return nodes


def rough_ends(model: Model, free_ends: bool) -> set[int]:
    """The ends at corners, and perhaps the free ones too. End 2w starts wire w, and 2w + 1 ends it."""
    ends = find_ends(model)
    points = ends.points.tolist()
    junctions: dict[int, list[int]] = {}
    for end, leader in enumerate(ends.leaders.tolist()):
        junctions.setdefault(leader, []).append(end)

    def away(end: int) -> list[float]:
        return [
            (b - a) / model.wires[end // 2].length for a, b in zip(points[end], points[end ^ 1], strict=True)
        ]

    def is_rough(members: list[int]) -> bool:
        if ends.grounded[members[0]]:
            return 2 * away(members[0])[2] ** 2 - 1 < _CORNER_COSINE  # the bend between a wire and its image
        if len(members) == 2:
            return -sum(a * b for a, b in zip(*map(away, members), strict=True)) < _CORNER_COSINE
        return len(members) > 2 or free_ends

    return {end for members in junctions.values() if is_rough(members) for end in members}
