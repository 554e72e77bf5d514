"""The broadcaster's layout: match, power divider, and for each tower a phasing section, line and tuning unit.

Every line runs matched. The divider is one series reactance for each branch, which sets the power that
the branch draws from the common point; the match takes up their reactive power.

Free are the common point's voltage and phase, each divider's sign, and how a branch's lag is shared
between its phasing section and its tuning unit. Once the first two are fixed the branches do not
interact, so the search covers the whole grid.
"""

import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import FloatArray, IntArray
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Branch, Cable, Ladder, Network, Part, cable, total_degrees
from phasewright.feed.sections import (
    PHASES,
    STEPS,
    Port,
    cheapest,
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


@dataclass(frozen=True)
class BranchChoice:
    """The free choices of one branch."""

    slope: float  # tangent of the divider's lag
    phase: float  # radians: the voltage at the tower's end of the line


def design_broadcast(
    array: DrivenArray, idle: dict[int, Branch], settings: Settings, *, naive: bool
) -> Network:
    """The network that drives every feed but the idle ones."""
    east, north = transmitter_place(array, settings)
    distances = np.linalg.norm(array.positions - [east, north, 0], axis=1).tolist()
    wavelength = array.wavelength_m * settings.velocity_factor
    ohms = settings.line_ohms
    runs = {
        feed: FeedRun(Port(array.volts[feed], array.amperes[feed]), cable(metres, ohms, wavelength), ohms)
        for feed, metres in enumerate(distances)
        if feed not in idle
    }
    match, ladders = _connect(list(runs.values()), naive)
    branches = idle | {feed: Branch(ladder) for feed, ladder in zip(runs, ladders, strict=True)}
    return Network("broadcast", array.mhz, match, tuple(branches[k] for k in sorted(branches)), (east, north))


def transmitter_place(array: DrivenArray, settings: Settings) -> tuple[float, float]:
    """East and north: the job's, or the middle of the array, moved south until clear of the towers."""
    if settings.transmitter_east_m is not None and settings.transmitter_north_m is not None:
        return settings.transmitter_east_m, settings.transmitter_north_m
    towers = array.positions[:, :2]
    step = CLEARANCE * array.wavelength_m
    # A tower is in the way of two steps at most.
    places = towers.mean(axis=0) - np.outer(range(2 * len(towers) + 1), [0, step])
    clear = np.linalg.norm(places[:, None] - towers, axis=-1).min(axis=1) > 0.99 * step
    east, north = places[np.argmax(clear)].tolist()
    return east, north


def _connect(runs: list[FeedRun], naive: bool) -> tuple[Ladder, list[Ladder]]:
    """The match and each run's ladder."""
    if len(runs) == 1:  # Nothing to divide, and no phase to keep.
        (run,) = runs
        return matching("match", run.wave(0)), [(*run.cables, *matching("tuning", run.load, run.ohms))]
    volts, phase, choices = _naive_choices(runs) if naive else _best_choices(runs)
    watts = sum(run.watts for run in runs)
    pairs = list(zip(runs, choices, strict=True))
    power = sum(run.watts * (1 + 1j * choice.slope) for run, choice in pairs)
    common = Port(np.asarray(volts, dtype=complex), np.conj(2 * power / volts))
    return matching("match", common), [_ladder(run, choice, phase, watts) for run, choice in pairs]


def _ladder(run: FeedRun, choice: BranchChoice, common_phase: float, total_watts: float) -> Ladder:
    ohms = choice.slope * math.copysign(run.ohms, run.watts)
    divider = (Part("divider", False, ohms),) if ohms else ()
    before, after = common_phase - math.atan(choice.slope), choice.phase + run.line_lag
    in_phase = abs(math.remainder(before - after, math.tau)) < 1e-9
    phasing = () if in_phase else section("phasing", run.wave(before), run.wave(after), total_watts)
    tuning = section("tuning", run.wave(choice.phase), run.load, total_watts)
    return (*divider, *phasing, *run.cables, *tuning)


def _least_volts(runs: list[FeedRun]) -> float:
    return max(float(abs(run.wave(0).volts)) for run in runs)


def _naive_choices(runs: list[FeedRun]) -> tuple[float, float, list[BranchChoice]]:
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


def _best_choices(runs: list[FeedRun]) -> tuple[float, float, list[BranchChoice]]:
    """The common point's voltage and phase, and the branches' choices, that cost least."""
    watts = sum(run.watts for run in runs)
    volts = _least_volts(runs) * np.sqrt(STEP_UPS)[:, None]
    costs, slopes, phases = zip(*(_branch_table(run, volts, watts) for run in runs), strict=True)
    vars_ = np.tensordot([run.watts for run in runs], slopes, 1)
    row, column = divmod(cheapest(sum(costs) + matching_estimate(volts, vars_, watts)), STEPS)
    choices = [
        BranchChoice(float(s[row, column]), float(p[row, column]))
        for s, p in zip(slopes, phases, strict=True)
    ]
    return float(volts[row, 0]), float(PHASES[column]), choices


def _branch_table(
    run: FeedRun, volts: FloatArray, total_watts: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A branch's least cost, and its slope and phase there, each [common voltage, common phase]."""
    costs, phases = _lag_table(run, total_watts)
    size = run.divider_slope(volts)
    divider = size * abs(run.watts) / total_watts + penalty(size * run.ohms)
    # The divider's lag is rounded to the grid here; the phasing section takes up what is left.
    shift = np.rint(np.arctan(size) / PHASES[1]).astype(np.intp)
    lagging, leading = (np.arange(STEPS) - shift) % STEPS, (np.arange(STEPS) + shift) % STEPS
    lags = costs[lagging] <= costs[leading]
    after_divider = np.where(lags, lagging, leading)
    return divider + costs[after_divider], np.where(lags, size, -size), phases[after_divider]


def _lag_table(run: FeedRun, total_watts: float) -> tuple[FloatArray, FloatArray]:
    """For each phase after the divider: the least cost of the two sections, and the line's phase for it."""
    phases = PHASES - run.line_lag
    tuning = section_cost(run.wave(phases), run.load, total_watts)
    phasing = section_cost(run.wave(PHASES), run.wave(0), total_watts)
    lag: IntArray = np.subtract.outer(np.arange(STEPS), np.arange(STEPS))
    costs = phasing[lag] + tuning
    return costs.min(axis=1), phases[costs.argmin(axis=1)]
