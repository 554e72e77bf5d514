"""The network as a SPICE subcircuit of coils, capacitors, lines, and resistors for their losses.

SPICE finds a DC operating point before an AC analysis, and that is singular if a node has no path to
ground or if coils form a loop. So the netlist gains chokes and blocking capacitors, too large to matter.
"""

from collections.abc import Iterator
from dataclasses import replace

from phasewright.feed.circuit import DUMP, Cable, Network, Part
from phasewright.feed.outputs.netlist import EARTH, SOURCE, Connection, Netlist, pad_ohms

# The parts that are only there for the simulator.
CHOKE_OHMS = 1e13
SHORT_OHMS = 1e-9
BLOCKING = 1e-6  # the share of a coil's reactance that its blocking capacitor cancels
LONGEST_TITLE = 200


class Islands:
    """Which nodes are joined at DC."""

    def __init__(self) -> None:
        self._parents: dict[str, str] = {}

    def join(self, first: str, second: str) -> bool:
        """Join two nodes, and tell whether they were apart."""
        first, second = self._root(first), self._root(second)
        if first != second:
            self._parents[second] = first
        return first != second

    def _root(self, node: str) -> str:
        while node in self._parents:
            node = self._parents[node]
        return node


def write_spice(network: Network, title: str = "") -> str:
    """`.subckt feed in t1 ... tN`, with node 0 as ground."""
    netlist, hybrid = Netlist(network), network.hybrid
    connections = list(netlist.connections(SHORT_OHMS))
    for way in (*hybrid.windings, *hybrid.capacitors) if hybrid else ():
        connections.append(Connection(way.ladder[0], netlist.node(way.start), netlist.node(way.end)))
    connections, aids = _with_dc_aids(connections, netlist.feeds, network.coil_q)
    source = f"a {network.input_ohms:g}-ohm source" if network.input_ohms else "the source"
    lines = [
        f"* Feed network: {_harmless(title)}".rstrip(": "),
        f"* {network.layout} layout, for {network.mhz:.12g} MHz and {source} at in; node 0 is ground",
        f".subckt feed in {' '.join(netlist.feeds)}",
        *(card for each in connections for card in _cards(each, network)),
    ]
    if hybrid:
        windings = " ".join(way.ladder[0].name for way in hybrid.windings)
        lines += [f"Khybrid {windings} {hybrid.COUPLING}", f"Rdump {DUMP} {EARTH} {hybrid.ohms:.15g}"]
    if aids:
        lines.append("* Not to be built: these only give the simulator a DC operating point.")
        lines += (card for each in aids for card in _cards(each, network))
    return "\n".join([*lines, ".ends feed"]) + "\n"


def _with_dc_aids(
    connections: list[Connection], feeds: list[str], coil_q: float
) -> tuple[list[Connection], list[Connection]]:
    """The connections, with each loop of lossless coils opened, and the aids."""
    islands = Islands()
    islands.join(EARTH, SOURCE)  # as a voltage source does
    for each in connections:
        if isinstance(each.element, Cable):
            islands.join(each.first, each.second)
    kept, aids = [], []
    for each in connections:
        part = each.element
        closes_loop = isinstance(part, Part) and part.ohms > 0 and not islands.join(each.first, each.second)
        if isinstance(part, Part) and closes_loop and not _resistance(part, coil_q):
            node = f"b{part.name[1:]}"
            kept.append(Connection(replace(part, ohms=part.ohms * (1 + BLOCKING)), each.first, node))
            aids.append(_aid(f"Cblock_{part.name}", -part.ohms * BLOCKING, node, each.second))
        else:
            kept.append(each)
    nodes = [*feeds, *(each.second for each in connections)]
    aids += [_aid(f"Lchoke_{node}", CHOKE_OHMS, node, EARTH) for node in nodes if islands.join(EARTH, node)]
    return kept, aids


def _aid(name: str, ohms: float, first: str, second: str) -> Connection:
    return Connection(Part("termination", False, ohms, name), first, second)


def _resistance(part: Part, coil_q: float) -> float:
    is_aid = "_" in part.name
    return 0.0 if is_aid else part.impedance(coil_q).real


def _cards(connection: Connection, network: Network) -> Iterator[str]:
    element, name, first, last = (
        connection.element,
        connection.element.name,
        connection.first,
        connection.second,
    )
    inner = f"r{name.lower()}"
    if isinstance(element, Part):
        ohms = _resistance(element, network.coil_q)
        yield f"{name} {first} {inner if ohms else last} {element.value(network.mhz):.14e}"
        if ohms:
            yield f"R{name} {inner} {last} {ohms:.14e}"
        return
    delay = element.degrees / (360e6 * network.mhz)
    end = inner if element.nepers else last
    yield f"{name} {first} {EARTH} {end} {EARTH} Z0={element.ohms:.15g} TD={delay:.14e}"
    if element.nepers:
        series, shunt = pad_ohms(element)
        yield f"R{name}_a {inner} {inner}_m {series:.14e}"
        yield f"R{name}_b {inner}_m {EARTH} {shunt:.14e}"
        yield f"R{name}_c {inner}_m {last} {series:.14e}"


def _harmless(text: str) -> str:
    """One line of plain ASCII, without what a simulator could expand or take for a continuation."""
    plain = (c if c.isascii() and (c.isalnum() or c in ".,:-+/()") else " " for c in text[:LONGEST_TITLE])
    return " ".join("".join(plain).split())
