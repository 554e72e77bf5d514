"""The broadcaster's layout: match, power divider, and for each tower a phasing section, line and tuning unit.

Until the band's search, every line runs matched. The divider is one series reactance for each branch,
which sets the power that the branch draws from the common point; the match takes up their reactive power.

Free are the common point's voltage and phase, each divider's sign, and how a branch's lag is shared
between its phasing section and its tuning unit. Once the first two are fixed the branches do not
interact, so the search covers the whole grid.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dialects.arrays import FloatArray, IntArray
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Branch, Cable, Ladder, Network, Part, Port, total_degrees
from phasewright.feed.sections import (
    PHASES,
    STEPS,
    TIE,
    cheapest,
    cheapish,
    matching,
    matching_estimate,
    penalty,
    section,
    section_cost,
    wave,
)
from phasewright.feed.settings import Settings

# The common point's voltage squared, over that of the line with the most power.
STEP_UPS = np.array([1, 1.05, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3, 4, 6, 10])
CLEARANCE = 0.05  # wavelengths from the default transmitter to the nearest tower


@dataclass(frozen=True)
class FeedRun:
    """What is fixed on the way to one feed."""

    load: Port
    cables: tuple[Cable, ...]
    ohms: float  # of the line
    total_watts: float  # of all runs

    @property
    def watts(self) -> float:
        return float(self.load.power.real)

    @property
    def line_lag(self) -> float:
        """Radians. Power that comes back from the feed makes it a lead."""
        return math.copysign(math.radians(total_degrees(self.cables)), self.watts)

    def wave(self, phase: FloatArray | float) -> Port:
        return wave(self.watts, self.ohms, phase)

    def divider_slope(self, common_volts: FloatArray | float) -> FloatArray:
        """The tangent of the divider's lag, without sign; also its reactance over the line's impedance."""
        excess = common_volts**2 / (2 * abs(self.watts) * self.ohms) - 1
        return np.sqrt(np.where(excess > 1e-12, excess, 0))

    @cached_property
    def section_costs(self) -> FloatArray:
        """Of the two sections, [phase after the divider, phase at the line's start]."""
        tuning = section_cost(self.wave(PHASES - self.line_lag), self.load, self.total_watts)
        phasing = section_cost(self.wave(PHASES), self.wave(0), self.total_watts)
        return phasing[np.subtract.outer(np.arange(STEPS), np.arange(STEPS))] + tuning


@dataclass(frozen=True)
class BranchChoice:
    """The free choices of one branch."""

    slope: float  # tangent of the divider's lag
    phase: float  # radians: the voltage at the tower's end of the line


Choices = tuple[float, float, list[BranchChoice]]  # the common point's voltage and phase, and the branches'


def design_broadcast(array: DrivenArray, idle: dict[int, Branch], settings: Settings) -> Iterator[Network]:
    """The network that costs least and then, without end, others drawn at random."""
    east, north = transmitter_place(array, settings)
    distances = np.linalg.norm(array.places - [east, north, 0], axis=1).tolist()
    driven = [feed for feed in range(len(distances)) if feed not in idle]
    watts = float(array.power[driven].real.sum())
    runs = [
        FeedRun(array.port(feed), settings.spanning(array.mhz, distances[feed]), settings.line_ohms, watts)
        for feed in driven
    ]
    for match, ladders in _connections(runs, settings):
        branches = idle | {feed: Branch(ladder) for feed, ladder in zip(driven, ladders, strict=True)}
        in_order = tuple(branches[k] for k in sorted(branches))
        yield Network(settings.layout, array.mhz, match, in_order, (east, north), flat_lines=True)


def transmitter_place(array: DrivenArray, settings: Settings) -> tuple[float, float]:
    """East and north: the job's, or the middle of the array, moved south until clear of the towers."""
    if settings.transmitter_m or array.positions is None:
        return settings.transmitter_m or (0.0, 0.0)
    towers = array.places[:, :2]
    step = CLEARANCE * array.wavelength_m
    # A tower is in the way of two steps at most.
    places = towers.mean(axis=0) - np.outer(range(2 * len(towers) + 1), [0, step])
    clear = np.linalg.norm(places[:, None] - towers, axis=-1).min(axis=1) > 0.99 * step
    east, north = places[np.argmax(clear)].tolist()
    return east, north


def _connections(runs: list[FeedRun], settings: Settings) -> Iterator[tuple[Ladder, list[Ladder]]]:
    """The match and each run's ladder."""
    ohms = settings.matched_ohms
    if len(runs) == 1:  # Nothing to divide, and no phase to keep.
        (run,) = runs
        yield matching("match", run.wave(0), ohms), [(*run.cables, *matching("tuning", run.load, run.ohms))]
        return
    for volts, phase, choices in [_naive_choices(runs)] if settings.naive else _choices(runs, settings):
        pairs = list(zip(runs, choices, strict=True))
        power = sum(run.watts * (1 + 1j * choice.slope) for run, choice in pairs)
        common = Port(np.asarray(volts, dtype=complex), np.conj(2 * power / volts))
        yield matching("match", common, ohms), [_ladder(run, choice, phase) for run, choice in pairs]


def _ladder(run: FeedRun, choice: BranchChoice, common_phase: float) -> Ladder:
    ohms = choice.slope * math.copysign(run.ohms, run.watts)
    divider = (Part("divider", False, ohms),) if ohms else ()
    before, after = common_phase - math.atan(choice.slope), choice.phase + run.line_lag
    in_phase = abs(math.remainder(before - after, math.tau)) < 1e-9
    phasing = () if in_phase else section("phasing", run.wave(before), run.wave(after), run.total_watts)
    tuning = section("tuning", run.wave(choice.phase), run.load, run.total_watts)
    return (*divider, *phasing, *run.cables, *tuning)


def _least_volts(runs: list[FeedRun]) -> float:
    return max(float(abs(run.wave(0).volts)) for run in runs)


def _naive_choices(runs: list[FeedRun]) -> Choices:
    """The common point in phase with the largest current, lagging dividers and 90-degree tuning units.

    A tuning unit leads where that keeps its phasing section within 90 degrees.
    """
    volts = _least_volts(runs)
    phase = float(np.angle(max((complex(run.load.amperes) for run in runs), key=abs)))
    choices = []
    for run in runs:
        slope = float(run.divider_slope(volts))
        lagging = float(np.angle(run.load.amperes)) + math.pi / 2
        rest = phase - math.atan(slope) - run.line_lag - lagging
        choices.append(BranchChoice(slope, lagging if math.cos(rest) >= 0 else lagging - math.pi))
    return volts, phase, choices


def _choices(runs: list[FeedRun], settings: Settings) -> Iterator[Choices]:
    volts = _least_volts(runs) * np.sqrt(STEP_UPS)[:, None]
    costs, slopes, phases = zip(*(_branch_table(run, volts) for run in runs), strict=True)
    vars_ = np.tensordot([run.watts for run in runs], slopes, 1)
    total = sum(costs) + matching_estimate(volts, vars_, runs[0].total_watts, settings.matched_ohms)
    row, column = divmod(cheapest(total), STEPS)
    best = [
        BranchChoice(float(s[row, column]), float(p[row, column]))
        for s, p in zip(slopes, phases, strict=True)
    ]
    yield float(volts[row, 0]), float(PHASES[column]), best
    random = np.random.default_rng(settings.seed)
    while True:
        row, column = divmod(cheapish(total, random), STEPS)
        common = float(volts[row, 0])
        yield common, float(PHASES[column]), [_drawn_choice(run, common, column, random) for run in runs]


def _drawn_choice(run: FeedRun, volts: float, common_step: int, random: np.random.Generator) -> BranchChoice:
    size = float(run.divider_slope(volts))
    shift = int(_lag_steps(size))
    costs = run.section_costs[[(common_step - shift) % STEPS, (common_step + shift) % STEPS]]
    leads, step = divmod(cheapish(costs, random), STEPS)
    return BranchChoice(-size if leads else size, float(PHASES[step]) - run.line_lag)


def _branch_table(run: FeedRun, volts: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A branch's least cost, and its slope and phase there, each [common voltage, common phase]."""
    costs = run.section_costs.min(axis=1)
    phases = PHASES[np.argmax(run.section_costs <= costs[:, None] * (1 + TIE), axis=1)] - run.line_lag
    size = run.divider_slope(volts)
    divider = size * abs(run.watts) / run.total_watts + penalty(size * run.ohms)
    shift = _lag_steps(size)
    lagging, leading = (np.arange(STEPS) - shift) % STEPS, (np.arange(STEPS) + shift) % STEPS
    lags = costs[lagging] <= costs[leading] * (1 + TIE)  # They are often equal by symmetry.
    after_divider = np.where(lags, lagging, leading)
    return divider + costs[after_divider], np.where(lags, size, -size), phases[after_divider]


def _lag_steps(slope: FloatArray | float) -> IntArray:
    """A divider's lag on the grid; the phasing section takes up what is left."""
    # A lag of 45 degrees lies half way between two steps, and must not fall to either by rounding.
    return np.rint(np.arctan(slope) / PHASES[1] + 1e-9).astype(np.intp)
