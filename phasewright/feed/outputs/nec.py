"""The antenna with its feed network in it, as a model for a NEC deck at the carrier."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from mininec.engines.modern.constants import wavelength
from mininec.model import Model, Node, Source, TransmissionLine, TwoPort
from phasewright.feed.circuit import Cable, Network
from phasewright.feed.outputs.netlist import EARTH, SOURCE, Connection, Netlist

WIRE_OHMS = 1e-3  # Less would drown the other admittances in the nine digits of a card.


class Terminals(dict[str, Node]):
    """The model's node for each of the netlist's: a feed, or else a new virtual one."""

    def __init__(self, model: Model, netlist: Netlist) -> None:
        super().__init__(zip(netlist.feeds, (source.node for source in model.sources), strict=True))
        used = (*self.values(), *(node for each in model.networks for node in each.nodes))
        self._last = max((node.index for node in used if node.is_virtual), default=0)

    def __missing__(self, name: str) -> Node:
        self._last += 1
        return self.setdefault(name, Node.virtual(self._last))

    def shunt(self, name: str, siemens: complex) -> TwoPort:
        other = self[SOURCE if name != SOURCE else "t1"]
        return TwoPort((self[name], other), siemens, 0j, 0j)


def fed_model(model: Model, network: Network, watts: float) -> Model:
    """The model's sources, one for each feed, give way to one at the network's input, with this power."""
    netlist = Netlist(network)
    nodes = Terminals(model, netlist)
    source = Source(nodes[SOURCE], complex(math.sqrt(2 * watts * (network.input_ohms or 50))))
    links = [link for each in netlist.connections(WIRE_OHMS) for link in _links(each, nodes, network)]
    if hybrid := network.hybrid:
        names = [netlist.node(node) for node in hybrid.NODES]
        siemens = hybrid.admittance(np.ones(1), network.coil_q)[0].tolist()
        links += (nodes.shunt(name, siemens[k][k]) for k, name in enumerate(names))
        pairs = combinations(enumerate(names), 2)
        links += (
            TwoPort((nodes[one], nodes[other]), 0j, siemens[j][k], 0j) for (j, one), (k, other) in pairs
        )
    return replace(
        model, sources=(source,), networks=(*model.networks, *links), frequencies_mhz=(network.mhz,)
    )


def _links(
    connection: Connection, nodes: Terminals, network: Network
) -> Iterator[TransmissionLine | TwoPort]:
    element, first, second = connection.element, connection.first, connection.second
    if not isinstance(element, Cable):
        siemens = 1 / element.impedance(network.coil_q)
        if EARTH in (first, second):
            yield nodes.shunt(second if first == EARTH else first, siemens)
        else:
            yield TwoPort((nodes[first], nodes[second]), siemens, -siemens, siemens)
        return
    if first == EARTH:
        first = f"short_{second}"
        yield nodes.shunt(first, 1 / WIRE_OHMS)
    if element.nepers:  # A TL card has no loss, so a matched pad stands before it.
        own, mutual = (1 / (element.ohms * curve(element.nepers)) for curve in (math.tanh, math.sinh))
        yield TwoPort((nodes[first], nodes[first := f"pad_{element.name}"]), own, -mutual, own)
    yield TransmissionLine(
        (nodes[first], nodes[second]), element.ohms, element.degrees / 360 * wavelength(network.mhz)
    )
