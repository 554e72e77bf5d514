"""An antenna as every reader describes it and the modern engine takes it. Units are SI unless named."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

Point = tuple[float, float, float]

NO_WIRE = -(2**31)  # a virtual node's; far out of range, so that it cannot index a wire by mistake


@dataclass(frozen=True)
class Insulation:
    """A dielectric sleeve round a wire."""

    permittivity: float  # relative
    radius: float  # outside the sleeve


@dataclass(frozen=True)
class Wire:
    """A straight wire. It joins others whose ends meet its own, and the ground if an end is at z = 0."""

    start: Point
    end: Point
    radius: float
    segments: int
    # For uneven segments: the `segments - 1` inner nodes, as rising fractions of the length.
    cuts: tuple[float, ...] | None = None
    conductivity: float | None = None  # S/m; None is lossless
    permeability: float = 1.0  # relative, for the skin effect
    insulation: Insulation | None = None
    # A source, load or line inside the wire acts evenly along this many metres; with 0, on its pulse alone.
    gap_width: float = 0.0
    # What messages call it, such as "wire 7 (yagi.nec, line 12)". By default, its number.
    name: str = field(default="", compare=False)

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def fractions(self) -> tuple[float, ...]:
        """Where each node is, from 0 at the start to 1 at the end."""
        return (0.0, *(self.cuts or (node / self.segments for node in range(1, self.segments))), 1.0)


@dataclass(frozen=True)
class Node:
    """A point between segments: 0 is the wire's start and `segments` its end.

    A source, load or line there is in series with this wire, and current counts from its start to its end.
    A wire's end will do only where it is grounded or joined.
    """

    wire: int  # index into Model.wires
    index: int

    @classmethod
    def virtual(cls, number: int) -> "Node":
        """A pair of terminals on no wire, where sources and networks meet: EZNEC's virtual segment."""
        return cls(NO_WIRE, number)

    @property
    def is_virtual(self) -> bool:
        return self.wire == NO_WIRE


@dataclass(frozen=True)
class Source:
    """A feed, in series with its wire."""

    node: Node
    value: complex  # peak volts, or peak amperes for a current source
    is_current: bool = False
    # Half of it acts along a whole `gap_width` on each side of the node, also across a joint of two wires.
    split: bool = False


@dataclass(frozen=True)
class ImpedanceLoad:
    """The same at every frequency."""

    node: Node
    ohms: complex


@dataclass(frozen=True)
class RlcLoad:
    """R, L and C in series or in parallel. A part that is zero is left out."""

    node: Node
    ohms: float = 0.0
    henries: float = 0.0
    farads: float = 0.0
    parallel: bool = False
    ohms_mhz: float = 0.0  # unless 0, `ohms` holds here and goes as the root of the frequency


@dataclass(frozen=True)
class TrapLoad:
    """A coil of the given Q (0 is lossless), with a capacitor across it unless `farads` is 0."""

    node: Node
    henries: float
    farads: float = 0.0
    q: float = 0.0
    ohms: float = 0.0  # in series with the coil, besides what its Q gives
    ohms_mhz: float = 0.0  # unless 0, `ohms` holds here and goes as the root of the frequency


@dataclass(frozen=True)
class LaplaceLoad:
    """A ratio of polynomials in s = j 2 pi f, with f in Hz; lowest power first."""

    node: Node
    numerator: tuple[float, ...]
    denominator: tuple[float, ...]


Load = ImpedanceLoad | RlcLoad | TrapLoad | LaplaceLoad


@dataclass(frozen=True)
class TransmissionLine:
    """A line across the gaps at two nodes. As in NEC, a source there is in parallel with it."""

    nodes: tuple[Node, Node]
    ohms: float
    length: float  # electrical length, in free-space metres
    crossed: bool = False
    shunts: tuple[complex, complex] = (0j, 0j)  # siemens across each end
    loss_db: float = 0.0  # of the whole line when matched, all of it in the conductors
    loss_mhz: float = 0.0  # unless 0, `loss_db` holds here and goes as the root of the frequency


@dataclass(frozen=True)
class TwoPort:
    """A reciprocal network across the gaps at two nodes, by its short-circuit admittances."""

    nodes: tuple[Node, Node]
    y11: complex
    y12: complex
    y22: complex


@dataclass(frozen=True)
class Transformer:
    """An ideal transformer across the gaps at two nodes."""

    nodes: tuple[Node, Node]
    ratio: float  # the second node's volts over the first's; negative where the connection is reversed
    ohms: float = 0.0  # in series with the first winding


@dataclass(frozen=True)
class LNetwork:
    """`series` leads from its own node to that of `shunt`, which lies across the gap there."""

    series: Load
    shunt: Load

    @property
    def nodes(self) -> tuple[Node, Node]:
        return self.series.node, self.shunt.node


Network = TransmissionLine | TwoPort | Transformer | LNetwork


@dataclass(frozen=True)
class Medium:
    """Soil or water."""

    permittivity: float  # relative
    conductivity: float  # S/m
    extent: float = float("inf")  # the x, or the radius, at which the next medium starts
    height: float = 0.0


@dataclass(frozen=True)
class Ground:
    """The plane z = 0. Unless `sommerfeld`, it is perfect for the currents; media shape the far field."""

    media: tuple[Medium, ...] = ()
    circular: bool = False  # whether media meet on circles about the origin, or on lines across x
    radials: int = 0  # a screen over the first medium
    radial_radius: float = 0.0  # of the screen's wires
    # The first medium fills z < 0 for the currents and near fields too, and wires may lie in it.
    sommerfeld: bool = False
    screen_radius: float = 0.0  # the radials' length about the origin; with 0 they cover the first medium


@dataclass(frozen=True)
class Model:
    """Sources, loads and networks name their wires by index."""

    wires: tuple[Wire, ...]
    sources: tuple[Source, ...]
    frequencies_mhz: tuple[float, ...]
    ground: Ground | None = None  # None is free space
    loads: tuple[Load, ...] = ()
    networks: tuple[Network, ...] = ()
    title: str = ""

    def wire_name(self, index: int) -> str:
        return "a virtual segment" if index == NO_WIRE else self.wires[index].name or f"wire {index + 1}"

    def on_wire(self, node: Node) -> Node:
        """The node or, for a virtual one, the first on a wire that its networks lead to, if there is one."""
        reached = [node]
        for here in reached:
            if not here.is_virtual:
                return here
            ends = (end for network in self.networks if here in network.nodes for end in network.nodes)
            reached += dict.fromkeys(end for end in ends if end not in reached)
        return node

    def with_nodes(self, moved: Callable[[Node], Node]) -> "Model":
        """The model with everything that is attached to a wire moved. Virtual nodes stay."""

        def to(node: Node) -> Node:
            return node if node.is_virtual else moved(node)

        def moved_load(load: Load) -> Load:
            return replace(load, node=to(load.node))

        def moved_network(network: Network) -> Network:
            if isinstance(network, LNetwork):
                return LNetwork(moved_load(network.series), moved_load(network.shunt))
            return replace(network, nodes=(to(network.nodes[0]), to(network.nodes[1])))

        return replace(
            self,
            sources=tuple(replace(source, node=to(source.node)) for source in self.sources),
            loads=tuple(map(moved_load, self.loads)),
            networks=tuple(map(moved_network, self.networks)),
        )
