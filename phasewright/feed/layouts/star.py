"""Downs's interconnection network as a star: the input is at one feed, the hub, and that feeds the others.

A branch is a line, a section and another line, and carries just the power that its feed takes. Free are the
hub and the reactive power that each branch draws from it. In the `interconnection` a branch spans the
distance between its feeds, and both are searched. The `star` has the thesis's lines and PI sections.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from anal_desg.branch import End, Line, stored_power
from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import GoalError
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Branch, Cable, Ladder, Network, Part, Port, total_degrees
from phasewright.feed.sections import (
    cheapest,
    cheapish,
    matching,
    matching_estimate,
    pi_between,
    section,
    section_cost,
    wave,
)
from phasewright.feed.settings import STAR, Settings

HUBS_TRIED = 8  # of the feeds with the most power
SWEEPS = 2
# Reactive powers, in units of the branch's own scale: dense near zero, and out to 60.
_SPREAD = np.tan(np.radians(np.arange(-89, 90, 2)))
_FINE_SPREAD = np.tan(np.pi * np.linspace(-0.499, 0.499, 501))


@dataclass(frozen=True)
class Span:
    """What is fixed between the hub and another feed."""

    hub: Port
    load: Port
    half: tuple[Cable, ...]  # the line on each side of the section
    ohms: float
    total_watts: float

    @cached_property
    def grid(self) -> FloatArray:
        """Vars to draw from the hub, on the scale of the branch's real power and on that of its line."""
        return np.outer(
            [abs(self.load.power.real), abs(self.hub.volts) ** 2 / (2 * self.ohms)], _SPREAD
        ).ravel()

    @cached_property
    def costs(self) -> FloatArray:
        """For each of `grid`."""
        ends = self.section_ends(self.grid)
        radians = np.radians(total_degrees(self.half))
        lines = sum(abs(end.volts) ** 2 / self.ohms + abs(end.amperes) ** 2 * self.ohms for end in ends)
        costs = section_cost(*ends, self.total_watts) + lines * radians / (2 * self.total_watts)
        return np.nan_to_num(costs, nan=np.inf, posinf=np.inf)

    def section_ends(self, vars_: FloatArray) -> tuple[Port, Port]:
        far = self.half[0].before(self.load) if self.half else self.load
        return self._near(self.drawn_watts(vars_) + 1j * vars_), far

    def drawn_watts(self, vars_: FloatArray) -> FloatArray:
        """From the hub: the feed's power and the lines' loss. NaN where the line cannot pass that much."""
        if not (self.half and self.half[0].db_per_m):
            return np.full_like(vars_, self.load.power.real)
        wanted, step = self.half[0].before(self.load).power.real, self.total_watts
        # The power that passes the first line is a parabola in the power that enters it.
        less, none, more = (self._near(k * step + 1j * vars_).power.real - wanted for k in (-1, 0, 1))
        slope, bend = (more - less) / 2, (more + less) / 2 - none
        return -2 * step * none / (slope + np.sqrt(slope**2 - 4 * bend * none))

    def _near(self, power: ComplexArray) -> Port:
        start = Port(self.hub.volts + 0 * power, np.conj(2 * power / self.hub.volts))
        return replace(self.half[0], degrees=-self.half[0].degrees).before(start) if self.half else start

    def ladder(self, vars_: float, *, pi_only: bool) -> Ladder:
        ends = self.section_ends(np.asarray(vars_))
        coupling = pi_between("coupling", *ends) if pi_only else section("coupling", *ends, self.total_watts)
        return (*self.half, *coupling, *self.half)

    def easiest_draw(self) -> float:
        """The vars with which a PI, and a reactance at the hub that cancels them, store least."""
        vars_ = abs(self.hub.volts) ** 2 / (2 * self.ohms) * _FINE_SPREAD
        near, far = self.section_ends(vars_)
        ends = End(near.volts, 2 * near.power), End(far.volts, -2 * far.power)
        energy = stored_power(*ends, Line(degrees=0)) + 2 * np.abs(vars_)
        return float(vars_[np.nanargmin(energy)]) if np.isfinite(energy).any() else 0.0


@dataclass(frozen=True)
class Hub:
    """The array as one of its feeds serves it."""

    array: DrivenArray
    idle: Mapping[int, Branch]
    settings: Settings
    feed: int

    @cached_property
    def watts(self) -> float:
        return float(self.array.power[[self.feed, *self._others]].real.sum())

    @cached_property
    def spans(self) -> dict[int, Span]:
        array, settings = self.array, self.settings
        distances = np.linalg.norm(array.places - array.places[self.feed], axis=1).tolist()

        def half(feed: int) -> tuple[Cable, ...]:
            if settings.layout != STAR:
                return settings.spanning(array.mhz, distances[feed] / 2)
            span = None if array.positions is None else distances[feed] / 2
            return settings.cable(array.mhz, settings.line_degrees or 0.0, span_m=span)

        port = array.port(self.feed)
        return {k: Span(port, array.port(k), half(k), settings.line_ohms, self.watts) for k in self._others}

    @property
    def own_vars(self) -> float:
        return float(self.array.power[self.feed].imag)

    @property
    def even_draws(self) -> list[float]:
        """The thesis's way: the branches cancel the hub's reactive power in equal shares."""
        return [-self.own_vars / len(self.spans) for _ in self.spans]

    def network(self, draws: list[float], *, tuned: bool = False) -> Network:
        """`tuned` puts a reactance across the hub, to cancel the reactive power that is left."""
        array, settings, is_star = self.array, self.settings, self.settings.layout == STAR
        volts, vars_ = array.volts[self.feed], self.own_vars + sum(draws)
        shunt = (Part("tuning", True, -(abs(volts) ** 2) / (2 * vars_)),) if tuned and vars_ else ()
        branches = {**self.idle, self.feed: Branch(shunt)}
        watts = float(array.power[self.feed].real)
        for (feed, span), drawn in zip(self.spans.items(), draws, strict=True):
            branches[feed] = Branch(span.ladder(drawn, pi_only=is_star))
            watts += float(span.drawn_watts(np.asarray(drawn)))
        load = Port(volts, np.conj(2 * (watts + 1j * vars_ * (not tuned)) / volts))
        match: Ladder = ()
        if settings.input_ohms and is_star:
            # A quarter-wave PI matches any two resistances with one coil and two equal capacitors.
            match = pi_between("match", wave(watts, settings.input_ohms, np.angle(1j * volts)), load)
        elif settings.input_ohms:
            match = matching("match", load, settings.input_ohms)
        east, north, _ = array.places[self.feed].tolist()
        in_order = tuple(branches[feed] for feed in sorted(branches))
        return Network(settings.layout, array.mhz, match, in_order, (east, north))

    def best_draws(self) -> tuple[float, list[float]]:
        """The least cost, and each branch's vars. The branches interact only through the match."""
        spans = list(self.spans.values())
        picks = [cheapest(span.costs) for span in spans]
        draws = [float(span.grid[pick]) for span, pick in zip(spans, picks, strict=True)]
        for k in list(range(len(spans))) * SWEEPS:
            picks[k] = cheapest(spans[k].costs + self._match_cost(sum(draws) - draws[k] + spans[k].grid))
            draws[k] = float(spans[k].grid[picks[k]])
        costs = sum(span.costs[pick] for span, pick in zip(spans, picks, strict=True))
        return float(self._match_cost(np.asarray(sum(draws))) + costs), draws

    def _match_cost(self, drawn: FloatArray) -> FloatArray:
        volts = float(abs(self.array.volts[self.feed]))
        return matching_estimate(volts, self.own_vars + drawn, self.watts, self.settings.matched_ohms)

    @property
    def _others(self) -> list[int]:
        return [k for k in range(len(self.array.currents)) if k != self.feed and k not in self.idle]


def design_interconnection(
    array: DrivenArray, idle: dict[int, Branch], settings: Settings
) -> Iterator[Network]:
    """The network that costs least and then, without end, others drawn at random."""
    driven = [feed for feed in range(len(array.currents)) if feed not in idle]
    if settings.naive:
        hub = Hub(array, idle, settings, driven[0])
        yield hub.network(hub.even_draws)
        return
    strongest = sorted(driven, key=lambda feed: -round(float(array.power[feed].real) / array.power_w, 9))
    feeds = strongest[:HUBS_TRIED] if settings.hub is None else [_with_voltage(array, settings.hub)]
    hubs = [Hub(array, idle, settings, feed) for feed in feeds]
    costs, draws = zip(*(hub.best_draws() for hub in hubs), strict=True)
    best = cheapest(np.array(costs))
    yield hubs[best].network(draws[best])
    random = np.random.default_rng(settings.seed)
    while len(driven) > 1:
        hub = hubs[cheapish(np.array(costs), random)]
        yield hub.network([float(span.grid[cheapish(span.costs, random)]) for span in hub.spans.values()])


def design_star(array: DrivenArray, idle: dict[int, Branch], settings: Settings) -> Iterator[Network]:
    """The thesis's plain star, and the one with a reactance across its hub."""
    hub = Hub(array, idle, settings, _with_voltage(array, settings.hub or 0))
    yield hub.network(hub.even_draws)
    if hub.spans:
        yield hub.network([span.easiest_draw() for span in hub.spans.values()], tuned=True)


def _with_voltage(array: DrivenArray, hub: int) -> int:
    if abs(array.volts[hub]) <= 1e-9 * np.abs(array.volts).max():
        raise GoalError(f"element {hub + 1} has no voltage across it; feed another element")
    return hub
