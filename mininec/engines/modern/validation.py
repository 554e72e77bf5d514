"""Models that cannot be solved: too large, or physically impossible."""

import cmath
from collections.abc import Iterator
from itertools import pairwise

from dialects.errors import InputError
from mininec.engines.modern.junctions import Ends
from mininec.model import Ground, LNetwork, Model, Node, Transformer, TwoPort, Wire

MAX_UNKNOWNS = 16_000
MAX_PORTS = 2_000  # sources, and ends of lines and two-ports
# Within these, no step of the solution overflows or underflows.
SMALLEST_METRES, LARGEST_METRES = 1e-9, 1e9
LOWEST_MHZ, HIGHEST_MHZ = 1e-6, 1e7
LARGEST_VALUE = 1e30


def check_model(model: Model) -> None:
    if not model.wires:
        raise InputError("the model has no wires")
    inner_nodes = sum(wire.segments - 1 for wire in model.wires)
    if inner_nodes > MAX_UNKNOWNS:
        check_unknowns(inner_nodes)
    if len(model.wires) > MAX_UNKNOWNS:
        raise InputError(f"the model has {len(model.wires):,} wires; use at most {MAX_UNKNOWNS:,}")
    if (ports := len(model.sources) + 2 * len(model.networks)) > MAX_PORTS:
        raise InputError(f"the model has {ports:,} sources and ends of lines; use at most {MAX_PORTS:,}")
    for index, wire in enumerate(model.wires):
        if fault := _shape_fault(wire) or _material_fault(wire):
            raise InputError(f"{model.wire_name(index)} {fault}")
    for what, node in attachments(model):
        _check_node(model, what, node)
    if any(load.node.is_virtual for load in model.loads):
        raise InputError("a load must be on a wire; use an L network between virtual nodes")
    _check_sources(model)
    _check_networks(model)
    if model.ground is not None:
        _check_ground(model.ground)


def check_unknowns(count: int) -> None:
    if count > MAX_UNKNOWNS:
        raise InputError(
            f"the model has at least {count:,} unknowns and the limit is {MAX_UNKNOWNS:,}; use fewer segments"
        )
    if count == 0:
        raise InputError("no current can flow in the model; give a wire at least 2 segments")


def check_frequency(mhz: float) -> None:
    if not LOWEST_MHZ <= mhz <= HIGHEST_MHZ:
        raise InputError(f"expected a frequency from {LOWEST_MHZ:g} to {HIGHEST_MHZ:g} MHz, found {mhz:g}")


def check_ends(model: Model, ends: Ends) -> None:
    points = [tuple(point) for point in ends.points.tolist()]
    seen: dict[frozenset[tuple[float, ...]], int] = {}
    conducting = model.ground is not None and not ends.half_space
    for index, (start, end) in enumerate(zip(points[::2], points[1::2], strict=True)):
        fault = ""
        if start == end:
            fault = "is so short that both of its ends fall in one junction; remove it"
        elif conducting and min(start[2], end[2]) < 0:
            fault = (
                f"goes below the ground, to z = {min(start[2], end[2]):g} m; raise it to z = 0 or more, "
                "or bury it in Sommerfeld ground"
            )
        elif conducting and start[2] == end[2] == 0:
            fault = "lies in the ground plane, which shorts it; raise it or remove it"
        elif (twin := seen.setdefault(frozenset((start, end)), index)) != index:
            fault = f"duplicates {model.wire_name(twin)}; remove one of them"
        if fault:
            raise InputError(f"{model.wire_name(index)} {fault}")


def attachments(model: Model) -> Iterator[tuple[str, Node]]:
    """Each source, load and end of a network that is on a wire, with what messages call it."""
    return ((what, node) for what, node in _attached(model) if not node.is_virtual)


def _attached(model: Model) -> Iterator[tuple[str, Node]]:
    for number, source in enumerate(model.sources, 1):
        yield f"source {number}", source.node
    for number, load in enumerate(model.loads, 1):
        yield f"load {number}", load.node
    for number, network in enumerate(model.networks, 1):
        for node in network.nodes:
            yield f"line or two-port {number}", node


def _shape_fault(wire: Wire) -> str:
    if not all(abs(coordinate) <= LARGEST_METRES for coordinate in (*wire.start, *wire.end)):
        return f"needs coordinates within {LARGEST_METRES:g} m of the origin"
    if wire.length < SMALLEST_METRES:
        return "has zero length; move one of its ends, or remove it"
    if not SMALLEST_METRES <= wire.radius <= LARGEST_METRES:
        return f"needs a radius from {SMALLEST_METRES:g} to {LARGEST_METRES:g} m, not {wire.radius:g}"
    if wire.segments < 1:
        return f"needs at least 1 segment, not {wire.segments}"
    if wire.gap_width and not wire.gap_width >= 1e-9 * wire.length:
        return f"needs a gap width of 0 or at least a billionth of its length, not {wire.gap_width:g} m"
    if wire.cuts is not None and len(wire.cuts) != wire.segments - 1:
        return f"has {wire.segments} segments, so it needs {wire.segments - 1} cuts, not {len(wire.cuts)}"
    shortest = min(b - a for a, b in pairwise(wire.fractions)) if wire.cuts else 1 / wire.segments
    if not (shortest > 0 and all(0 < cut < 1 for cut in wire.cuts or ())):
        return "needs cuts that rise from above 0 to below 1"
    if shortest * wire.length < 1e-11 * max(map(abs, (*wire.start, *wire.end))):
        return "has segments too short for their distance from the origin; use fewer, or move the model"
    return ""


def _material_fault(wire: Wire) -> str:
    if wire.conductivity is not None and not wire.conductivity >= 1 / LARGEST_VALUE:
        return f"needs a conductivity above 0 S/m, not {wire.conductivity:g}"
    if not 1 / LARGEST_VALUE <= wire.permeability <= LARGEST_VALUE:
        return f"needs a permeability above 0, not {wire.permeability:g}"
    if (sleeve := wire.insulation) is None:
        return ""
    if not wire.radius <= sleeve.radius <= LARGEST_METRES:
        return f"has a radius of {wire.radius:g} m, so its insulation cannot have one of {sleeve.radius:g} m"
    if not sleeve.permittivity >= 1:
        return f"needs insulation with a permittivity of at least 1, not {sleeve.permittivity:g}"
    return ""


def _check_node(model: Model, what: str, node: Node) -> None:
    if not 0 <= node.wire < len(model.wires):
        raise InputError(f"{what} is on wire {node.wire + 1}, but the wires are 1 to {len(model.wires)}")
    if not 0 <= node.index <= (last := model.wires[node.wire].segments):
        raise InputError(
            f"{what} is at node {node.index} of {model.wire_name(node.wire)}, whose nodes are 0 to {last}"
        )


def _check_sources(model: Model) -> None:
    for number, source in enumerate(model.sources, 1):
        if not _moderate(source.value):
            raise InputError(f"source {number} needs a value of at most {LARGEST_VALUE:g}")


def _check_networks(model: Model) -> None:
    for number, network in enumerate(model.networks, 1):
        if isinstance(network, LNetwork):
            continue  # Its branches are checked at each frequency.
        if isinstance(network, Transformer):
            if not (1 / LARGEST_VALUE <= abs(network.ratio) <= LARGEST_VALUE and _moderate(network.ohms)):
                raise InputError(
                    f"transformer {number} needs a finite ratio other than 0, not {network.ratio:g}"
                )
        elif isinstance(network, TwoPort):
            if not _moderate(network.y11, network.y12, network.y22):
                raise InputError(f"two-port {number} needs admittances of at most {LARGEST_VALUE:g} S")
        elif not 1 / LARGEST_VALUE <= network.ohms <= LARGEST_VALUE:
            raise InputError(f"line {number} needs an impedance above 0 ohms, not {network.ohms:g}")
        elif not 0 <= network.length <= LARGEST_METRES:
            raise InputError(
                f"line {number} needs a length of 0 to {LARGEST_METRES:g} m, not {network.length:g}"
            )
        elif not _moderate(*network.shunts):
            raise InputError(f"line {number} needs shunts of at most {LARGEST_VALUE:g} S")
        elif not (0 <= network.loss_db <= LARGEST_VALUE and 0 <= network.loss_mhz <= HIGHEST_MHZ):
            raise InputError(f"line {number} needs a loss of 0 dB or more, not {network.loss_db:g}")


def _moderate(*values: complex) -> bool:
    return all(
        cmath.isfinite(value) and max(abs(value.real), abs(value.imag)) <= LARGEST_VALUE for value in values
    )


def _check_ground(ground: Ground) -> None:
    for number, medium in enumerate(ground.media, 1):
        constants = (medium.permittivity, medium.conductivity)
        if not (_moderate(*constants) and min(constants) >= 0 and max(constants) >= 1e-9):
            raise InputError(
                f"ground medium {number} cannot have a permittivity of {medium.permittivity:g} and a "
                f"conductivity of {medium.conductivity:g} S/m; average soil has 13 and 0.005"
            )
        if not abs(medium.height) <= LARGEST_METRES or cmath.isnan(medium.extent):
            raise InputError(f"ground medium {number} needs a finite height, and a number for its extent")
    if ground.sommerfeld and ground.media and ground.media[0].permittivity < 1:
        raise InputError(
            f"true soil needs a permittivity of at least 1, not {ground.media[0].permittivity:g}"
        )
    if not 0 <= ground.radials <= LARGEST_VALUE:
        raise InputError(f"the ground cannot have {ground.radials} radials")
    if ground.radials and not SMALLEST_METRES <= ground.radial_radius <= LARGEST_METRES:
        raise InputError(f"the ground's radials need a wire radius above 0 m, not {ground.radial_radius:g}")
