"""Changing how wires are cut into segments, while every source, load and line stays where it is."""

import math
from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from mininec.model import Model, Node
from mininec.modern.junctions import find_ends
from mininec.modern.validation import attachments, check_model, check_unknowns

_CORNER_COSINE = math.cos(math.radians(25))  # Gentler bends converge as fast as a straight wire.
_SHORTEST_IN_RADII = 2.0


def refined(model: Model, factor: int = 2) -> Model:
    """Each segment cut into `factor` equal ones: solve both models to see whether a result has converged."""
    check_model(model)
    check_unknowns(max(sum(wire.segments * factor - 1 for wire in model.wires), 1))
    cuts = {
        index: [a + (b - a) * part / factor for a, b in pairwise(wire.fractions) for part in range(factor)][
            1:
        ]
        for index, wire in enumerate(model.wires)
    }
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
    attached: dict[int, set[int]] = {}
    for _, node in attachments(model):
        attached.setdefault(node.wire, set()).add(node.index)
    # Shorter end segments would narrow the tolerance within which ends join, so close the gaps first.
    points = find_ends(model).points.tolist()
    wires = []
    moves: dict[Node, Node] = {}
    for index, wire in enumerate(model.wires):
        wire = replace(wire, start=tuple(points[2 * index]), end=tuple(points[2 * index + 1]))
        if index in cuts:
            old = wire.fractions
            new = _including([0.0, *cuts[index], 1.0], {old[node] for node in attached.get(index, ())})
            moves |= {Node(index, n): Node(index, bisect(new, old[n]) - 1) for n in attached.get(index, ())}
            even = all(abs(cut - node / (len(new) - 1)) < 1e-12 for node, cut in enumerate(new))
            wire = replace(wire, segments=len(new) - 1, cuts=None if even else tuple(new[1:-1]))
        wires.append(wire)

    def moved(node: Node) -> Node:
        return moves.get(node, node)

    return replace(
        model,
        wires=tuple(wires),
        sources=tuple(replace(source, node=moved(source.node)) for source in model.sources),
        loads=tuple(replace(load, node=moved(load.node)) for load in model.loads),
        networks=tuple(replace(n, nodes=(moved(n.nodes[0]), moved(n.nodes[1]))) for n in model.networks),
    )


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
