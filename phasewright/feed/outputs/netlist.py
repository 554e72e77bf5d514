"""The network as elements between named nodes, for the simulators' files."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from phasewright.feed.circuit import COMMON, GROUND, INPUT, OPEN, Branch, Cable, Element, Network, Part

EARTH, SOURCE = "0", "in"


@dataclass(frozen=True)
class Connection:
    element: Element
    first: str
    second: str


class Netlist:
    """The nodes are `in`, `t1` to `tN` for the feeds, and `0` for the ground."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.feeds = [f"t{number}" for number in range(1, len(network.branches) + 1)]
        self._names = {INPUT: SOURCE, GROUND: EARTH}
        # Where nothing is in series, the common point is a feed or the input.
        for feed, branch in zip(self.feeds, network.branches, strict=True):
            if branch.start == COMMON and not _in_series(branch):
                self._names.setdefault(COMMON, feed)
        if not _in_series(Branch(network.match)):
            self._names.setdefault(COMMON, SOURCE)

    def node(self, name: str) -> str:
        return self._names.get(name, f"node_{name.lower()}" if name.isupper() else name)

    def connections(self, wire_ohms: float) -> Iterator[Connection]:
        """Every ladder's elements. A plain wire becomes a coil of this reactance."""
        for _, feed, way in self._network.from_input():
            end = self.feeds[feed - 1] if feed else self.node(way.end)
            node = f"open_{end}" if way.start == OPEN else self.node(way.start)
            series = _in_series(way)
            for element in way.ladder:
                if element in series:
                    after = end if element is series[-1] else f"n{element.name[1:].lower()}"
                    yield Connection(element, node, after)
                    node = after
                else:
                    yield Connection(element, node, EARTH)
            if node != end and way.start != OPEN:
                yield Connection(Part("termination", False, wire_ohms, f"Lwire_{end}"), node, end)


def pad_ohms(line: Cable) -> tuple[float, float]:
    """The series and shunt arms of a TEE pad. With it a lossless line is just the lossy one."""
    return line.ohms * math.tanh(line.nepers / 2), line.ohms / math.sinh(line.nepers)


def _in_series(way: Branch) -> list[Element]:
    return [element for element in way.ladder if isinstance(element, Cable) or not element.shunt]
