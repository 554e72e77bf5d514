"""A feed network: ladders of coils, capacitors and lines that run between nodes, from one input to the feeds.

A match leads from the input to the common point. Each feed ends one ladder, which starts at the common point
or at another node that several ladders share. Such a node is fed by a trunk or by the hybrid.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dialects.arrays import ComplexArray, FloatArray

INPUT_OHMS = 50.0
NEPERS_PER_DB = math.log(10) / 20
# Nodes. The others are named by letters.
INPUT, COMMON, GROUND, OPEN = "input", "common", "ground", "open"
LEADING, LAGGING, DUMP = "leading", "lagging", "dump"

Stage = Literal[
    "match", "divider", "phasing", "line", "tuning", "loading", "coupling", "termination", "hybrid"
]


@dataclass(frozen=True)
class Port:
    """Peak voltage, and current towards the feed. The fields broadcast, to stand for many choices."""

    volts: ComplexArray
    amperes: ComplexArray

    @property
    def power(self) -> ComplexArray:
        return self.volts * np.conj(self.amperes) / 2


@dataclass(frozen=True)
class Part:
    """A coil or a capacitor."""

    stage: Stage
    shunt: bool  # to ground, or else in series
    ohms: float  # reactance at the carrier; positive is a coil
    name: str = ""

    @property
    def letter(self) -> str:
        return "L" if self.ohms > 0 else "C"

    @property
    def tuned(self) -> bool:
        """Whether trimming and the band's search may change it."""
        return self.stage not in ("termination", "loading")

    def impedance(self, coil_q: float) -> complex:
        """At the carrier."""
        return complex(max(self.ohms, 0) / coil_q, self.ohms)

    def value(self, mhz: float) -> float:
        """Henries or farads, given the carrier."""
        omega = 2 * math.pi * mhz * 1e6
        return self.ohms / omega if self.ohms > 0 else -1 / (omega * self.ohms)


@dataclass(frozen=True)
class Cable:
    """A transmission line. Its impedance is real, and its loss is the same across the band."""

    ohms: float
    degrees: float  # electrical length at the carrier
    wavelength_m: float  # in the cable
    db_per_m: float = 0.0
    span_m: float | None = 0.0  # the distance that it must cover; None if that is not known
    tuned: bool = False  # whether the design chooses its length
    stage: Stage = "line"
    name: str = ""

    @property
    def letter(self) -> str:
        return "T"

    @property
    def metres(self) -> float:
        return self.degrees / 360 * self.wavelength_m

    @property
    def nepers(self) -> float:
        return NEPERS_PER_DB * self.db_per_m * self.metres

    @property
    def reaches(self) -> bool | None:
        return None if self.span_m is None else self.metres >= self.span_m * (1 - 1e-9)

    def before(self, load: Port) -> Port:
        """The port at the line's input, at the carrier."""
        turn = self.nepers + 1j * math.radians(self.degrees)
        cosh, sinh = np.cosh(turn), np.sinh(turn)
        return Port(
            cosh * load.volts + sinh * self.ohms * load.amperes,
            cosh * load.amperes + sinh * load.volts / self.ohms,
        )


Element = Part | Cable
Ladder = tuple[Element, ...]  # in order from the input's side


@dataclass(frozen=True)
class Branch:
    """A ladder between two nodes. That of a feed which takes no power starts at the ground, or open."""

    ladder: Ladder
    start: str = COMMON
    end: str = ""  # a trunk's; the others end at their feeds

    @property
    def parts(self) -> list[Part]:
        return [element for element in self.ladder if isinstance(element, Part)]

    @property
    def cables(self) -> list[Cable]:
        return [element for element in self.ladder if isinstance(element, Cable)]


@dataclass(frozen=True)
class Hybrid:
    """The lumped quadrature hybrid at the common point: a bifilar coil, two capacitors and a dump load."""

    ohms: float = INPUT_OHMS

    NODES = (COMMON, LAGGING, LEADING, DUMP)
    COUPLING = 0.9999  # of the two windings

    @property
    def windings(self) -> tuple[Branch, ...]:
        return self._pair("L", self.ohms, (COMMON, LAGGING), (LEADING, DUMP))

    @property
    def capacitors(self) -> tuple[Branch, ...]:
        return self._pair("C", -2 * self.ohms, (COMMON, LEADING), (LAGGING, DUMP))

    def winding_admittance(self, detuning: FloatArray, coil_q: float) -> ComplexArray:
        """The windings' currents for a volt across each, [frequency, winding, winding]."""
        inductive = 1j * detuning[:, None, None] * np.array([[1, self.COUPLING], [self.COUPLING, 1]])
        return np.linalg.inv(self.ohms * (inductive + np.eye(2) / coil_q)).astype(complex)

    def admittance(self, detuning: FloatArray, coil_q: float) -> ComplexArray:
        """Siemens between NODES, [frequency, node, node]. `detuning` is the frequency over the carrier."""
        coils, capacitors = map(self.incidence, (self.windings, self.capacitors))
        return (
            coils.T @ self.winding_admittance(detuning, coil_q) @ coils
            + 0.5j / self.ohms * detuning[:, None, None] * (capacitors.T @ capacitors)
            + np.diag([node == DUMP for node in self.NODES]) / self.ohms
        )

    def incidence(self, branches: Iterable[Branch]) -> FloatArray:
        """The voltage across each branch from those of NODES, [branch, node]."""
        return np.array([[(n == way.start) - (n == way.end) for n in self.NODES] for way in branches], float)

    @staticmethod
    def _pair(letter: str, ohms: float, *ends: tuple[str, str]) -> tuple[Branch, ...]:
        parts = (Part("hybrid", False, ohms, f"{letter}hybrid{number}") for number in (1, 2))
        return tuple(Branch((part,), *nodes) for part, nodes in zip(parts, ends, strict=True))


@dataclass(frozen=True)
class Network:
    layout: str
    mhz: float
    match: Ladder
    branches: tuple[Branch, ...]  # [feed]
    input_m: tuple[float, float]  # east and north
    trunks: tuple[Branch, ...] = ()
    hybrid: Hybrid | None = None
    coil_q: float = math.inf  # at the carrier; a coil's resistance is the same across the band
    input_ohms: float | None = INPUT_OHMS  # None if the input is left as it comes
    flat_lines: bool = False  # whether its lines are meant to run matched
    approximate: bool = False  # whether the layout only comes near the wanted currents
    notes: tuple[str, ...] = ()  # what the designer has to tell the builder

    @property
    def ways(self) -> tuple[Branch, ...]:
        """Every ladder with its nodes: the feeds', then the match, then the trunks."""
        return (*self.branches, Branch(self.match, INPUT, COMMON), *self.trunks)

    @property
    def nodes(self) -> tuple[str, ...]:
        """The input, the common point, and the other nodes that ladders share."""
        ends = (*(self.hybrid.NODES if self.hybrid else ()), *(trunk.end for trunk in self.trunks))
        return tuple(dict.fromkeys((INPUT, COMMON, *ends)))

    @property
    def driven(self) -> list[int]:
        """The feeds that the input drives, from 0."""
        return [feed for feed, branch in enumerate(self.branches) if branch.start not in (GROUND, OPEN)]

    def from_input(self) -> Iterator[tuple[int, int, Branch]]:
        """Each way's index, its feed's number or else 0, and the way, in the order that a builder reads."""
        feeds, ways = len(self.branches), self.ways
        for index in (*range(feeds, len(ways)), *range(feeds)):
            yield index, index + 1 if index < feeds else 0, ways[index]

    def parts(self) -> list[Part]:
        """All but the hybrid's."""
        return [part for _, _, way in self.from_input() for part in way.parts]

    def cables(self) -> list[Cable]:
        return [line for _, _, way in self.from_input() for line in way.cables]

    def rebuilt(self, ladder_for: Callable[[int, Branch], Iterable[Element]]) -> "Network":
        """The same wiring with other ladders, from each way's index and the way."""
        feeds = len(self.branches)
        ways = [replace(way, ladder=tuple(ladder_for(k, way))) for k, way in enumerate(self.ways)]
        return replace(
            self, branches=tuple(ways[:feeds]), match=ways[feeds].ladder, trunks=tuple(ways[feeds + 1 :])
        )


def named(network: Network) -> Network:
    """Name each element: L23 is a coil and the third on the way to feed 2, and LB1 the first to node B."""

    def ladder_for(index: int, way: Branch) -> Iterator[Element]:
        way_name = {"": str(index + 1), COMMON: ""}.get(way.end, way.end)
        return (replace(item, name=f"{item.letter}{way_name}{k}") for k, item in enumerate(way.ladder, 1))

    return network.rebuilt(ladder_for)


def node_title(node: str) -> str:
    """A node in words."""
    if node in (LEADING, LAGGING):
        return f"{node} output"
    return {COMMON: "common point", DUMP: "dump load"}.get(node, f"node {node}" if node.isupper() else node)


def total_degrees(cables: Iterable[Cable]) -> float:
    return sum(line.degrees for line in cables)
