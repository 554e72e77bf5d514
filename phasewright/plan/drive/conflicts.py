"""Which goals stand in each other's way, and how far they would have to yield."""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np

from phasewright.array.antenna import decibels
from phasewright.plan.drive.constraints import BACKOFF_DB, RESISTANCE, Aim
from phasewright.plan.drive.optimiser import Drive, DriveFinder
from phasewright.plan.goals.basis import Basis
from phasewright.plan.goals.job import Demands, Goal
from phasewright.plan.goals.sampling import Survey

_MOST_TRIED_ALONE = 6
_BISECTIONS = 9
_SAME_DB = 0.1
_POWERS_W = [figures * 10**exponent / 100 for exponent in range(9) for figures in range(10, 100)]
_FURTHEST_FALL = 20.0


@dataclass(frozen=True)
class Conflict:
    """Each way out is enough by itself. A yield is in dB."""

    goals: tuple[Goal, ...]
    together_db: float | None  # if all of `goals` yield alike
    alone_db: dict[Goal, float]  # if only one yields, where that can be enough
    resistance_binds: bool
    resistance_ohms: float | None  # a least resistance that lets all else hold, if there is one
    cover_dbi: float | None  # what is left of the coverage when they yield together


def widest_margin(basis: Basis, demands: Demands, seed: int) -> Drive:
    """The drive that keeps the ceilings and floors best; they all hold if `holds` says so."""
    return _margin(basis, demands, _limited(demands), seed)


def holds(drive: Drive) -> bool:
    return drive.kept and drive.value_db >= 0


def find_conflict(basis: Basis, demands: Demands, widest: Drive, seed: int) -> Conflict:
    """For demands whose widest margin does not hold."""
    limited = _limited(demands)
    resistance_binds = demands.min_resistance_ohms is not None and (
        RESISTANCE in widest.binding or not widest.kept
    )
    ohms = _possible_resistance(basis, demands, seed) if resistance_binds else None
    if resistance_binds and not widest.kept:
        free = replace(demands, min_resistance_ohms=None)
        if ohms is None and not holds(freest := widest_margin(basis, free, seed)):
            return find_conflict(basis, free, freest, seed)  # The goals conflict whatever the resistance.
        return Conflict((), None, {}, resistance_binds, ohms, None)

    named, together = _broken(basis, demands, widest), widest
    # The widest drive may break a goal in passing. Leave such goals out, if that costs the others nothing.
    binding = tuple(goal for index, goal in enumerate(limited) if index in widest.binding)
    if binding and binding != named:
        drive = _margin(basis, demands, binding, seed)
        if drive.kept and drive.value_db > widest.value_db - _SAME_DB:
            named, together = binding, drive
    alone = {}
    if 1 < len(named) <= _MOST_TRIED_ALONE:
        drives = {goal: _margin(basis, demands, (goal,), seed) for goal in named}
        alone = {goal: _yield_db(drive) for goal, drive in drives.items() if drive.kept}
    return Conflict(
        named, _yield_db(together), alone, resistance_binds, ohms, _cover_dbi(basis, demands, together)
    )


def possible_power_w(basis: Basis, demands: Demands, power_w: float, seed: int) -> float | None:
    """The most power, to two figures, at which the ceilings in mV/m hold with all else; None if none does."""
    fields = demands.in_mv_m
    if not fields or not (drive := _margin(basis, demands, fields, seed)).kept:
        return None

    def possible(watts: float) -> bool:
        eased = demands.eased(fields, 10 * math.log10(power_w / watts))
        return holds(widest_margin(basis.for_power(watts), eased, seed))

    # Fields follow the root of the power. Under 1 kW the standard pattern's Q does not, so less is needed.
    most_w = power_w * 10 ** ((drive.value_db - 2 * BACKOFF_DB) / 10)
    choices = [watts for watts in _POWERS_W if most_w / _FURTHEST_FALL < watts <= most_w]
    if choices and possible(choices[-1]):
        return choices[-1]
    count = bisect.bisect(choices[:-1], False, key=lambda watts: not possible(watts))
    return choices[count - 1] if count else None


def _limited(demands: Demands) -> tuple[Goal, ...]:
    return tuple(goal for goal in demands.goals if goal.kind != "match" and goal.level_dbi is not None)


def _broken(basis: Basis, demands: Demands, drive: Drive) -> tuple[Goal, ...]:
    goals = _limited(demands)
    peaks, badness = Survey(basis, goals).peaks(drive.currents, demands.current_error)
    allowed = np.array([(goal.level_dbi or 0.0) * (-1 if goal.kind == "cover" else 1) for goal in goals])
    broken = set(peaks.owners[badness > allowed[peaks.owners] - BACKOFF_DB].tolist())
    return tuple(goal for index, goal in enumerate(goals) if index in broken)


def _margin(basis: Basis, demands: Demands, yielding: tuple[Goal, ...], seed: int) -> Drive:
    if not yielding:  # Only the least resistance is in question, so any goal will do.
        lax = Goal("protect", 1, (0.0, 0.0), (0.0, 0.0), level_dbi=60.0)
        drive = DriveFinder(basis, Aim(replace(demands, goals=(lax,))), seed).best()
        return replace(drive, value_db=0.0)
    aim = Aim(replace(demands, goals=_limited(demands)), frozenset(yielding))
    return DriveFinder(basis, aim, seed).best()


def _yield_db(drive: Drive) -> float:
    """Rounded up, so that a job changed by this much can be planned."""
    return max(math.ceil((2 * BACKOFF_DB - drive.value_db) * 10), 1) / 10


def _possible_resistance(basis: Basis, demands: Demands, seed: int) -> float | None:
    def possible(ohms: float) -> bool:
        return holds(widest_margin(basis, replace(demands, min_resistance_ohms=ohms), seed))

    if not possible(0.0):
        return None
    low, high = 0.0, demands.min_resistance_ohms or 0.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if possible(middle) else (low, middle)
    return math.floor(low * 10) / 10


def _cover_dbi(basis: Basis, demands: Demands, drive: Drive) -> float | None:
    if not (covers := demands.of_kind("cover")):
        return None
    return float(decibels(basis.amplitudes(Survey(basis, covers).fields, drive.currents)).min())
