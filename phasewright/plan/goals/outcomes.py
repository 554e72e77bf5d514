"""What a drive gives each goal."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.array.antenna import decibels
from phasewright.plan.goals.basis import Basis
from phasewright.plan.goals.job import Demands, Goal, Job, field_mv_m
from phasewright.plan.goals.sampling import Samples, Survey, ranks


@dataclass(frozen=True)
class Outcome:
    """How one goal fares, at its worst direction: the least gain, the greatest, or the furthest off."""

    goal: Goal
    reached_dbi: float
    reached_mv_m: float | None  # RMS at 1 km; None for a receiving array
    azimuth_deg: float
    elevation_deg: float
    # Below a ceiling (with the errors, if any) or above a cover's floor; None if there is neither.
    margin_db: float | None
    with_errors_dbi: float | None = None  # a protection's greatest gain under errors in ratio and phase
    rms_error_db: float | None = None  # of a match

    @property
    def fails(self) -> bool:
        return self.margin_db is not None and self.margin_db < 0


def goal_outcomes(job: Job, survey: Survey | None, currents: ComplexArray) -> tuple[Outcome, ...]:
    """For the currents of the survey's basis, at one watt."""
    if survey is None:
        return ()
    error = job.demands.current_error
    worst, badness = _worst(survey, currents, 0.0)
    protected = [goal.kind == "protect" for goal in job.demands.goals]
    gains = np.where(
        protected, badness, decibels(survey.basis.amplitudes(worst.fields(survey.basis), currents))
    )
    with_errors = _worst(survey, currents, error)[1] if error else gains
    owners = survey.samples.owners
    rms = np.sqrt(
        np.bincount(owners, survey.badness(owners, survey.fields, currents, 0.0) ** 2) / np.bincount(owners)
    )
    outcomes = []
    for index, goal in enumerate(job.demands.goals):
        gain, highest = float(gains[index]), float(with_errors[index])
        azimuth, elevation = worst.directions[index].tolist()
        margin = None
        if goal.level_dbi is not None and goal.kind != "match":
            margin = goal.level_dbi - highest if goal.kind == "protect" else gain - goal.level_dbi
        outcomes.append(
            Outcome(
                goal,
                gain,
                None if job.demands.receiving else field_mv_m(gain, job.power_w),
                azimuth % 360,
                elevation,
                margin,
                with_errors_dbi=highest if error and goal.kind == "protect" else None,
                rms_error_db=float(rms[index]) if goal.kind == "match" else None,
            )
        )
    return tuple(outcomes)


def judged_on(job: Job, basis: Basis, goals: Sequence[Goal], currents: ComplexArray) -> tuple[Outcome, ...]:
    """Some goals on another basis than the job's, without its errors."""
    survey = Survey(basis, goals) if goals else None
    return goal_outcomes(replace(job, demands=Demands(tuple(goals))), survey, currents)


def tightest(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """One outcome for each table of the job: a neighbour's many ceilings under one rule count as one."""
    kept: dict[object, Outcome] = {}
    for each in outcomes:
        key = each.goal.origin
        if key not in kept or (each.margin_db or 0.0) < (kept[key].margin_db or 0.0):
            kept[key] = each
    return list(kept.values())


def least_cover_dbi(outcomes: Iterable[Outcome]) -> float | None:
    return min((each.reached_dbi for each in outcomes if each.goal.kind == "cover"), default=None)


def _worst(survey: Survey, currents: ComplexArray, error: float) -> tuple[Samples, FloatArray]:
    """One direction for each goal, in the goals' order."""
    peaks, badness = survey.peaks(currents, error)
    worst = ranks(peaks.owners, badness) == 0
    return peaks[worst], badness[worst]
