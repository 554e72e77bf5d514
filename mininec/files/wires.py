"""Geometry that the readers and the writer share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from dialects.errors import InputError, Place
from mininec.files.limits import METRES_RANGE, check_range
from mininec.model import Model, Node, Point, Wire


def between(start: Point, end: Point, fraction: float) -> Point:
    if fraction == 1:
        return end
    x, y, z = (a + fraction * (b - a) for a, b in zip(start, end, strict=True))
    return x, y, z


def with_fractions(wire: Wire, fractions: Sequence[float]) -> Wire:
    """The wire with nodes at these fractions, which run from 0 to 1."""
    count = len(fractions) - 1
    even = all(abs(fraction - index / count) < 1e-12 for index, fraction in enumerate(fractions))
    return replace(wire, segments=count, cuts=None if even else tuple(fractions[1:-1]))


def used_nodes(model: Model) -> list[set[int]]:
    """For each wire, the nodes that carry a source, load or line."""
    used: list[set[int]] = [set() for _ in model.wires]
    ends = [node for network in model.networks for node in network.nodes]
    for node in [source.node for source in model.sources] + [load.node for load in model.loads] + ends:
        used[node.wire].add(node.index)
    return used


def with_wires(model: Model, wires: Sequence[Wire], moved: Callable[[Node], Node]) -> Model:
    """The model on other wires. `moved` tells where each of its nodes has gone."""
    return replace(
        model,
        wires=tuple(wires),
        sources=tuple(replace(source, node=moved(source.node)) for source in model.sources),
        loads=tuple(replace(load, node=moved(load.node)) for load in model.loads),
        networks=tuple(
            replace(network, nodes=(moved(network.nodes[0]), moved(network.nodes[1])))
            for network in model.networks
        ),
    )


def check_wire(start: Point, end: Point, radius: float, place: Place) -> None:
    for coordinate in (*start, *end):
        check_range(coordinate, (-METRES_RANGE[1], METRES_RANGE[1]), "a coordinate in metres", place)
    if math.dist(start, end) < METRES_RANGE[0]:
        raise InputError("expected a wire with two different ends, found one of zero length", place)
    check_range(radius, METRES_RANGE, "a wire radius in metres", place)


def check_above_ground(start: Point, end: Point, place: Place) -> None:
    if min(start[2], end[2]) < 0:
        raise InputError(
            f"expected a wire above the ground, found one down to z = {min(start[2], end[2]):g} m; "
            "buried wires cannot be modelled, so raise or remove it",
            place,
        )
    if max(start[2], end[2]) == 0:
        raise InputError("expected a wire above the ground, found one lying in it; raise or remove it", place)
