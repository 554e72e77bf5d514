"""What a tuning job asks for."""

import math
from dataclasses import dataclass

from dialects.errors import Place
from dialects.shell.text import Text
from mininec.files.nec.expressions import UNITS

Span = tuple[float, float]

OF_A_DIRECTION = ("gain_dbi", "front_to_back_db", "front_to_rear_db", "rdf_db")
OF_A_FEED = ("swr", "resistance_ohms", "reactance_ohms")
QUANTITIES = (*OF_A_DIRECTION, *OF_A_FEED, "efficiency")
_WIDE = 10.0  # A range whose ends differ by this factor, such as a capacitor's, is searched by ratios.


@dataclass(frozen=True)
class Variable:
    """A symbol of the deck, and its range."""

    name: str
    low: float
    high: float
    whole: bool = False  # The deck takes no fractions for it.
    unit: str = ""  # that the deck writes it in, such as "ft"

    def at(self, share: float) -> float:
        """The value from 0 at the low end to 1 at the high."""
        if self.whole:
            return min(self.low + math.floor(share * (self.high - self.low + 1)), self.high)
        if self._by_ratio:
            return self.low * math.pow(self.high / self.low, share)
        return self.low + share * (self.high - self.low)

    def share_of(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.whole:
            return (value - self.low + 0.5) / (self.high - self.low + 1)
        if self._by_ratio:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    @property
    def unit_size(self) -> float:
        return UNITS.get(self.unit.lower(), 1.0)

    @property
    def _by_ratio(self) -> bool:
        return 0 < _WIDE * self.low <= self.high


@dataclass(frozen=True)
class Measure:
    """One of QUANTITIES, or an expression of symbols. Its worst value over all that it spans counts."""

    name: str
    place: Place
    azimuth_deg: Span = (0.0, 0.0)  # clockwise from north
    elevation_deg: Span = (0.0, 0.0)
    feed: int | None = None  # counted from 1; None is every feed

    def __str__(self) -> str:
        if self.name not in OF_A_DIRECTION:
            return self.name if self.feed is None else f"{self.name} of feed {self.feed}"
        azimuth, elevation = (
            f"{first:g}" if first == last else f"{first:g} to {last - 360 * (last > 360):g}"
            for first, last in (self.azimuth_deg, self.elevation_deg)
        )
        return f"{self.name} at {azimuth} deg" + f", {elevation} up" * any(self.elevation_deg)


@dataclass(frozen=True)
class Demand:
    """A measure that should be high or low: as far as can be for the goal, and past `bound` for a limit."""

    measure: Measure
    high: bool
    bound: float | None = None

    def __str__(self) -> str:
        if self.bound is None:
            return f"{'most' if self.high else 'least'} {self.measure}"
        return f"{self.measure} {'at least' if self.high else 'at most'} {self.bound:g}"

    @property
    def by_size(self) -> bool:
        """The least reactance is the nearest to resonance."""
        return self.measure.name == "reactance_ohms" and self.bound is None and not self.high

    def allows(self, value: float) -> bool:
        return self.bound is None or (value >= self.bound if self.high else value <= self.bound)


@dataclass(frozen=True)
class TuningJob:
    file: str
    deck: Text
    deck_bytes: bytes  # as they are in its file
    frequencies_mhz: tuple[float, ...]
    reference_ohms: float
    variables: tuple[Variable, ...]
    goal: Demand
    limits: tuple[Demand, ...] = ()

    @property
    def demands(self) -> tuple[Demand, ...]:
        return (self.goal, *self.limits)
