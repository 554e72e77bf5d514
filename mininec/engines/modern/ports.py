"""The gaps that hold sources, lines and two-ports, and the circuit that joins them."""

import cmath
from typing import NamedTuple

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.linear import inverse_of
from mininec.engines.modern.mesh import Gap, Mesh
from mininec.model import Network, Node, TransmissionLine

Terminal = tuple[int, int]  # a port, and 1 or -1 for the way round that something is connected to it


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
            on_voltages, circuit[own, own] = _equations(network, k)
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
    known: dict[Gap, Terminal] = {}

    def terminal(node: Node, what: str) -> Terminal:
        gap = mesh.gap_at(node, what)
        if gap not in known:
            known[gap] = len(gaps), 1
            known[tuple((pulse, -share) for pulse, share in gap)] = len(gaps), -1
            gaps.append(gap)
        return known[gap]

    for index, source in enumerate(model.sources):
        if (port := terminal(source.node, f"source {index + 1}")[0]) != index:
            raise InputError(
                f"sources {port + 1} and {index + 1} are at the same point of "
                f"{model.wire_name(source.node.wire)}; remove one of them"
            )
    networks = []
    for number, network in enumerate(model.networks, 1):
        one, other = (terminal(node, f"line or two-port {number}") for node in network.nodes)
        networks.append((network, one, other))
    excitations = np.zeros((len(mesh.pulse_nodes), len(gaps)))
    for port, gap in enumerate(gaps):
        for pulse, share in gap:
            excitations[pulse, port] = share
    return Ports(excitations, len(model.sources), tuple(networks))


def _equations(network: Network, k: float) -> tuple[ComplexArray, ComplexArray]:
    """A and B in A v + B i = 0, for the voltages across a network's two ends and the currents into them."""
    if not isinstance(network, TransmissionLine):
        admittance = np.array([[network.y11, network.y12], [network.y12, network.y22]], dtype=complex)
        return admittance, -np.eye(2, dtype=complex)
    # The wave that leaves each end is the wave that entered the other, delayed.
    delay = cmath.rect(-1 if network.crossed else 1, -k * network.length)
    on_voltages = np.array([[1, -delay], [-delay, 1]]) / network.ohms
    on_currents = -np.array([[1, delay], [delay, 1]])
    return on_voltages - on_currents * np.array(network.shunts), on_currents
