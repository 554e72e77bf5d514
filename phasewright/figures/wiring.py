"""A model as it is drawn: the wires in view, and where its feeds, loads and networks stand."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.proximity import norm
from mininec.model import Model, Network, Node, Transformer, TransmissionLine, TwoPort

Role = Literal["feed", "load", "line"]


@dataclass(frozen=True)
class Fitting:
    role: Role
    number: int
    words: str
    points: FloatArray  # [one point, or a line's two ends, xyz]


@dataclass(frozen=True)
class Wiring:
    shown: BoolArray  # [node of the mesh]
    nodes: FloatArray  # [node shown, xyz] metres
    wires: IntArray  # [node shown]
    names: list[str]  # [wire]
    fittings: list[Fitting]
    on_ground: bool
    note: str

    @property
    def box(self) -> tuple[FloatArray, FloatArray]:
        """Two corners round everything and its ground, with no side much shorter than the longest."""
        points = np.vstack([self.nodes, *(fitting.points for fitting in self.fittings)])
        low, high = points.min(axis=0), points.max(axis=0)
        if self.on_ground:
            low[2], high[2] = min(low[2], 0), max(high[2], 0)
        margins = np.maximum(0.5 * (high - low).max() - (high - low), 0.1 * (high - low)) / 2
        lift = np.array([0, 0, margins[2] * self.on_ground])  # Over a ground, the spare height goes above.
        return low - margins + lift, high + margins + lift


def wiring_of(mesh: Mesh, node_currents: ComplexArray) -> Wiring:
    model, in_view = mesh.model, _in_view(mesh, node_currents)
    wires = np.repeat(np.arange(len(model.wires)), np.diff(mesh.first_nodes))
    shown = in_view[wires]
    attached = [each.node for each in (*model.sources, *model.loads)]
    attached += [node for network in model.networks for node in network.nodes]
    places = {node: mesh.position(node) for node in attached if not node.is_virtual and in_view[node.wire]}
    on_wires = len(places)
    _place_terminals(places, model.networks, np.ptp(mesh.nodes[shown], axis=0))
    fittings = [
        Fitting(role, number, words, np.array([places[node] for node in nodes]))
        for role, number, words, nodes in _attachments(model)
        if all(node in places for node in nodes)
    ]
    note = "" if in_view.all() else "Far-off wires with next to no current are not drawn. "
    note += "Terminals that are not on the antenna are drawn beside it." * (len(places) > on_wires)
    names = [_name(model, wire) for wire in range(len(model.wires))]
    return Wiring(shown, mesh.nodes[shown], wires[shown], names, fittings, bool(model.ground), note.strip())


def _in_view(mesh: Mesh, node_currents: ComplexArray) -> BoolArray:
    """[wire]. Decks hang their networks on far-off wires, beside which the antenna would be a dot."""
    amperes = np.abs(node_currents[mesh.segment_nodes]) + np.abs(node_currents[mesh.segment_nodes + 1])
    moments = np.add.reduceat(amperes * mesh.segment_lengths, mesh.first_segments)
    ends = mesh.ends.points.reshape(-1, 2, 3)
    active = ends[moments >= 1e-3 * moments.max()].reshape(-1, 3)
    return norm(ends - active.mean(axis=0)).min(axis=1) <= 5 * norm(np.ptp(active, axis=0))


def _place_terminals(places: dict[Node, FloatArray], networks: tuple[Network, ...], size: FloatArray) -> None:
    """Each node that has no place yet goes beside those that its networks lead to."""
    aside = -0.12 * size.max() * np.eye(3)[size[:2].argmin()]
    while True:
        neighbours: dict[Node, list[FloatArray]] = {}
        for network in networks:
            for one, other in (network.nodes, network.nodes[::-1]):
                if one in places and other not in places:
                    neighbours.setdefault(other, []).append(places[one])
        if not neighbours:
            return
        places |= {node: np.mean(points, axis=0) + aside for node, points in neighbours.items()}


def _attachments(model: Model) -> Iterator[tuple[Role, int, str, tuple[Node, ...]]]:
    for number, network in enumerate(model.networks, 1):
        yield "line", number, _described(network), network.nodes
    for number, load in enumerate(model.loads, 1):
        yield "load", number, f"load on {_name(model, load.node.wire)}", (load.node,)
    for number, source in enumerate(model.sources, 1):
        yield "feed", number, f"feed {number}, on {_name(model, source.node.wire)}", (source.node,)


def _name(model: Model, wire: int) -> str:
    """Such as "wire 7 (yagi.nec, line 12)", without the file's folder."""
    return re.sub(r"\(.*[/\\]", "(", model.wire_name(wire))


def _described(network: Network) -> str:
    if isinstance(network, TransmissionLine):
        crossed = ", crossed" * network.crossed
        return f"line of {network.ohms:g} Ω, {network.length:.4g} m electrically{crossed}"
    if isinstance(network, Transformer):
        return f"transformer, 1 to {network.ratio:.4g} in volts"
    return "two-port" if isinstance(network, TwoPort) else "L network"
