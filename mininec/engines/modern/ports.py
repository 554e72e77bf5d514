"""The gaps that hold sources, lines and two-ports, and the circuit that joins them."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.constants import wavenumber
from mininec.engines.modern.linear import inverse_of
from mininec.engines.modern.loads import load_impedance, skin_scaled
from mininec.engines.modern.mesh import Gap, Mesh
from mininec.model import LNetwork, Network, Node, Source, Transformer, TransmissionLine, TwoPort

Terminal = tuple[int, int]  # a port, and 1 or -1 for the way round that something is connected to it

_DB_PER_NEPER = 20 / math.log(10)
_LEAST_SERIES_OHMS = 1e-3  # A card's digits must hold the admittance of this and of an antenna at once.


class Ports(NamedTuple):
    """The feeds come first, in the order of the model's sources."""

    excitations: FloatArray  # [pulse, port]: volts on each pulse for 1 V across a port
    feeds: int
    networks: tuple[tuple[Network, Terminal, Terminal], ...]

    def through(self, currents: ComplexArray) -> ComplexArray:
        """[pulse, ...] currents to [port, ...]."""
        pulses = np.flatnonzero(self.excitations.any(axis=1))
        return self.excitations[pulses].T @ currents[pulses]

    def connect(self, antenna: ComplexArray, k: float) -> tuple[ComplexArray, ComplexArray]:
        """Join the networks to an antenna with this [port, port] admittance.

        Returns the admittance at the feeds, and the [port, feed] voltages for 1 V on each feed.
        """
        ports, feeds = len(antenna), self.feeds
        # A half-wave line has no admittance matrix, so the currents into each network are unknowns too.
        size = ports + 2 * len(self.networks)
        circuit: ComplexArray = np.zeros((size, size), dtype=complex)
        circuit[:ports, :ports] = antenna
        for index, (network, *terminals) in enumerate(self.networks):
            own = slice(ports + 2 * index, ports + 2 * index + 2)
            on_voltages, circuit[own, own] = _equations(network, k / wavenumber(1.0))
            for end, (port, sign) in enumerate(terminals):
                circuit[own, port] += sign * on_voltages[:, end]
                circuit[port, own.start + end] += sign
        rest = -inverse_of(circuit[feeds:, feeds:]) @ circuit[feeds:, :feeds]
        unknowns: ComplexArray = np.vstack((np.eye(feeds, dtype=complex), rest))
        return circuit[:feeds] @ unknowns, unknowns[:ports]


def find_ports(mesh: Mesh) -> Ports:
    model = mesh.model
    if not model.sources:
        raise InputError("the model has no source; add one")
    gaps: list[Gap] = []
    known: dict[Gap | Node, Terminal] = {}

    def terminal(node: Node, what: str, source: Source | None = None) -> Terminal:
        if node.is_virtual:
            if node not in known:
                known[node] = len(gaps), 1
                gaps.append(())
            return known[node]
        gap = mesh.gap_at(node, what)
        if gap not in known:
            known[gap] = len(gaps), 1
            known[tuple((pulse, -share) for pulse, share in gap)] = len(gaps), -1
            gaps.append(_split_gap(mesh, node) if source and source.split else gap)
        return known[gap]

    for index, source in enumerate(model.sources):
        if (port := terminal(source.node, f"source {index + 1}", source)[0]) != index:
            raise InputError(
                f"sources {port + 1} and {index + 1} are at the same point of "
                f"{model.wire_name(source.node.wire)}; remove one of them"
            )
        if model.on_wire(source.node).is_virtual:
            raise InputError(f"source {index + 1} is on a virtual segment from which nothing leads to a wire")
    networks = []
    for number, network in enumerate(model.networks, 1):
        one, other = (terminal(node, f"line or two-port {number}") for node in network.nodes)
        networks.append((network, one, other))
    excitations = np.zeros((len(mesh.pulse_nodes), len(gaps)))
    for port, gap in enumerate(gaps):
        for pulse, share in gap:
            excitations[pulse, port] = share
    return Ports(excitations, len(model.sources), tuple(networks))


def _split_gap(mesh: Mesh, node: Node) -> Gap:
    """Half of the voltage along a gap's width on each side of the node."""
    sides = _sides(mesh, node)
    shares: dict[int, float] = {}
    for start, way, sign in sides:
        wire = mesh.model.wires[start.wire]
        ahead = (
            np.abs(np.array(wire.fractions[start.index :: way]) - wire.fractions[start.index]) * wire.length
        )
        width = min(wire.gap_width or ahead[1], ahead[-1])
        # Each node's pulse reaches half way to its neighbours.
        edges = np.minimum(np.concatenate(([0], (ahead[1:] + ahead[:-1]) / 2, ahead[-1:])), width)
        for step, part in enumerate((np.diff(edges) / width / len(sides)).tolist()):
            for pulse, along in mesh.gap(int(mesh.first_nodes[start.wire]) + start.index + way * step):
                shares[pulse] = shares.get(pulse, 0.0) + sign * along * part
    return tuple((pulse, share) for pulse, share in shares.items() if share)


def _sides(mesh: Mesh, node: Node) -> list[tuple[Node, int, int]]:
    """Where each side starts, which way it leads along its wire, and whether that runs with the node's."""
    wires = mesh.model.wires
    if 0 < node.index < wires[node.wire].segments:
        return [(node, -1, 1), (node, 1, 1)]
    own = 2 * node.wire + (node.index > 0)
    joined = np.flatnonzero(mesh.ends.leaders == mesh.ends.leaders[own]).tolist()
    return [
        (
            Node(end // 2, end % 2 * wires[end // 2].segments),
            1 - 2 * (end % 2),
            1 if end == own or (end - own) % 2 else -1,
        )
        for end in (joined if len(joined) == 2 and not mesh.ends.grounded[own] else [own])
    ]


def _equations(network: Network, mhz: float) -> tuple[ComplexArray, ComplexArray]:
    """A and B in A v + B i = 0, for the voltages across a network's two ends and the currents into them."""
    match network:
        case TwoPort():
            return _matrix(network.y11, network.y12, network.y12, network.y22), _matrix(-1, 0, 0, -1)
        case TransmissionLine():
            # The wave that leaves each end is the wave that entered the other, delayed.
            ohms, travel = line_constants(network, mhz)
            delay = cmath.exp(-travel) * (-1 if network.crossed else 1)
            on_currents = -_matrix(1, delay, delay, 1)
            return _matrix(1, -delay, -delay, 1) / ohms - on_currents * np.array(network.shunts), on_currents
        case Transformer():
            return _matrix(1, -1 / network.ratio, 0, 0), _matrix(-network.ohms, 0, 1, network.ratio)
        case LNetwork():
            series, shunt = _branches(network, mhz)
            scales = 1 / np.array([[max(abs(series), 1)], [max(abs(shunt), 1)]])
            return scales * _matrix(1, -1, 0, 1), scales * _matrix(-series, 0, -shunt, -shunt)


def line_constants(line: TransmissionLine, mhz: float) -> tuple[complex, complex]:
    """The characteristic ohms, and the whole line's nepers + j radians.

    Loss in the conductors makes the impedance a little capacitive: Z0 = R0 (1 - j alpha / beta).
    """
    nepers = skin_scaled(line.loss_db, line.loss_mhz, mhz) / _DB_PER_NEPER
    radians = wavenumber(mhz) * line.length
    return line.ohms * complex(1, -nepers / radians if radians else 0), complex(nepers, radians)


def as_two_port(network: Network, mhz: float) -> TwoPort:
    """The admittances at one frequency. A direct connection, which has none, is given a milliohm or two."""
    on_voltages, on_currents = _equations(network, mhz)
    padded = on_currents - _LEAST_SERIES_OHMS * on_voltages  # with that much in series with each end
    if abs(np.linalg.det(on_currents)) < abs(np.linalg.det(padded)) / 2:
        on_currents = padded
    (y11, y12), (_, y22) = np.linalg.solve(on_currents, -on_voltages).tolist()
    return TwoPort(network.nodes, y11, y12, y22)


def _branches(network: LNetwork, mhz: float) -> tuple[complex, complex]:
    series, shunt = load_impedance(network.series, mhz), load_impedance(network.shunt, mhz)
    if cmath.isnan(series + shunt):
        raise InputError(f"an L network has no definite impedance at {mhz:g} MHz; check its values")
    return series, shunt


def _matrix(a: complex, b: complex, c: complex, d: complex) -> ComplexArray:
    return np.array([[a, b], [c, d]], dtype=complex)
