"""A feed network: a match from the input to a common point, and from there one ladder for each feed."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

INPUT_OHMS = 50.0

Stage = Literal["match", "divider", "phasing", "line", "tuning", "coupling", "termination"]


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

    def value(self, mhz: float) -> float:
        """Henries or farads, given the carrier."""
        omega = 2 * math.pi * mhz * 1e6
        return self.ohms / omega if self.ohms > 0 else -1 / (omega * self.ohms)


@dataclass(frozen=True)
class Cable:
    """A lossless transmission line."""

    ohms: float
    metres: float
    degrees: float  # electrical length at the carrier
    name: str = ""

    @property
    def stage(self) -> Stage:
        return "line"

    @property
    def letter(self) -> str:
        return "T"


Element = Part | Cable
Ladder = tuple[Element, ...]  # in order from the input's side


@dataclass(frozen=True)
class Branch:
    """The way to one feed. A feed that takes no power is grounded through its ladder, or left open."""

    ladder: Ladder
    start: Literal["common", "ground", "open"] = "common"


@dataclass(frozen=True)
class Network:
    layout: str
    mhz: float
    match: Ladder
    branches: tuple[Branch, ...]  # [feed]
    input_m: tuple[float, float]  # east and north

    @property
    def ladders(self) -> tuple[Ladder, ...]:
        """The match, then each feed's: a ladder's index is the number of its feed."""
        return (self.match, *(branch.ladder for branch in self.branches))

    def parts(self) -> Iterator[tuple[int, Part]]:
        """Each coil and capacitor with the number of its feed, which is 0 in the match."""
        for feed, ladder in enumerate(self.ladders):
            yield from ((feed, element) for element in ladder if isinstance(element, Part))


def named(network: Network) -> Network:
    """Give each element its name: L23 is a coil, and the third element on the way to feed 2."""
    match, *ladders = (
        tuple(replace(item, name=f"{item.letter}{10 * feed + place}") for place, item in enumerate(ladder, 1))
        for feed, ladder in enumerate(network.ladders)
    )
    branches = (replace(old, ladder=new) for old, new in zip(network.branches, ladders, strict=True))
    return replace(network, match=match, branches=tuple(branches))


def cable(metres: float, ohms: float, wavelength_m: float) -> tuple[Cable, ...]:
    """A line, given the wavelength in it, or nothing where there is no way to go."""
    degrees = 360 * metres / wavelength_m
    return (Cable(ohms, metres, degrees),) if degrees > 1e-6 else ()


def total_degrees(cables: Iterable[Cable]) -> float:
    return sum(line.degrees for line in cables)
