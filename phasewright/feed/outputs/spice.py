"""The network as a SPICE subcircuit of coils, capacitors and lossless lines.

SPICE finds a DC operating point before an AC analysis, and that is singular if a node has no path to
ground or if coils form a loop. So the netlist gains chokes and blocking capacitors, too large to matter.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from phasewright.feed.circuit import Cable, Element, Ladder, Network, Part

GROUND = "0"
# The parts that are only there for the simulator.
CHOKE_OHMS = 1e13
SHORT_OHMS = 1e-9
BLOCKING = 1e-6  # the share of a coil's reactance that its blocking capacitor cancels
LONGEST_TITLE = 200


@dataclass(frozen=True)
class Card:
    element: Element
    first: str
    second: str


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
    feeds = [f"t{number}" for number in range(1, len(network.branches) + 1)]
    cards, aids = _with_dc_aids(list(_cards(network, feeds)), feeds)
    lines = [
        f"* Feed network: {_harmless(title)}".rstrip(": "),
        f"* {network.layout} layout, for {network.mhz:.12g} MHz and a 50-ohm source at in; node 0 is ground",
        f".subckt feed in {' '.join(feeds)}",
        *(_text(card, network.mhz) for card in cards),
        *(["* Not to be built: these only give the simulator a DC operating point."] if aids else []),
        *(_text(card, network.mhz) for card in aids),
        ".ends feed",
    ]
    return "\n".join(lines) + "\n"


def _cards(network: Network, feeds: list[str]) -> Iterator[Card]:
    branches = dict(zip(feeds, network.branches, strict=True))
    wired = (feed for feed, branch in branches.items() if branch.start == "common" and not branch.ladder)
    common = next(wired, "common" if network.match else "in")
    if common != "in":
        yield from _ladder_cards(network.match, "in", common)
    for feed, branch in branches.items():
        if feed != common and branch.start != "open":
            yield from _ladder_cards(branch.ladder, common if branch.start == "common" else GROUND, feed)


def _ladder_cards(ladder: Ladder, start: str, end: str) -> Iterator[Card]:
    series = [element for element in ladder if isinstance(element, Cable) or not element.shunt]
    node = start
    for element in ladder:
        if element in series:
            after = end if element is series[-1] else f"n{element.name[1:]}"
            yield Card(element, node, after)
            node = after
        else:
            yield Card(element, node, GROUND)
    if not series:  # SPICE has no plain wire.
        yield Card(_aid(f"Lwire_{end}", SHORT_OHMS), start, end)


def _with_dc_aids(cards: list[Card], feeds: list[str]) -> tuple[list[Card], list[Card]]:
    """The cards, with each loop of coils opened, and the aids."""
    islands = Islands()
    islands.join(GROUND, "in")  # as a voltage source does
    for card in cards:
        if isinstance(card.element, Cable):
            islands.join(card.first, card.second)
    kept, aids = [], []
    for card in cards:
        part = card.element
        if isinstance(part, Part) and part.ohms > 0 and not islands.join(card.first, card.second):
            node = f"b{part.name[1:]}"
            kept.append(Card(replace(part, ohms=part.ohms * (1 + BLOCKING)), card.first, node))
            aids.append(Card(_aid(f"Cblock_{part.name}", -part.ohms * BLOCKING), node, card.second))
        else:
            kept.append(card)
    nodes = [*feeds, *(card.second for card in cards)]
    aids += [Card(_aid(f"Lchoke_{n}", CHOKE_OHMS), n, GROUND) for n in nodes if islands.join(GROUND, n)]
    return kept, aids


def _aid(name: str, ohms: float) -> Part:
    return Part("termination", False, ohms, name)


def _text(card: Card, mhz: float) -> str:
    element = card.element
    if isinstance(element, Part):
        return f"{element.name} {card.first} {card.second} {element.value(mhz):.14e}"
    delay = element.degrees / (360e6 * mhz)
    return (
        f"{element.name} {card.first} {GROUND} {card.second} {GROUND} Z0={element.ohms:.15g} TD={delay:.14e}"
    )


def _harmless(text: str) -> str:
    """One line of plain ASCII, without what a simulator could expand or take for a continuation."""
    plain = (c if c.isascii() and (c.isalnum() or c in ".,:-+/()") else " " for c in text[:LONGEST_TITLE])
    return " ".join("".join(plain).split())
