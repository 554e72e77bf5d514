"""What a drive gives each goal."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.plan.goals.job import Goal, Job, field_mv_m
from phasewright.plan.goals.sampling import Samples, Survey, ranks


@dataclass(frozen=True)
class Outcome:
    """How one goal fares, at its worst direction: the least gain, the greatest, or the furthest off."""

    goal: Goal
    reached_dbi: float
    reached_mv_m: float  # RMS at 1 km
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
    if survey is None:
        return ()
    antenna, error = survey.antenna, job.demands.current_error
    worst, _ = _worst(survey, currents, 0.0)
    gains = antenna.gain_dbi(worst.directions[:, 0], worst.directions[:, 1], currents)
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
                field_mv_m(gain, job.power_w),
                azimuth % 360,
                elevation,
                margin,
                with_errors_dbi=highest if error and goal.kind == "protect" else None,
                rms_error_db=float(rms[index]) if goal.kind == "match" else None,
            )
        )
    return tuple(outcomes)


def _worst(survey: Survey, currents: ComplexArray, error: float) -> tuple[Samples, FloatArray]:
    """One direction for each goal, in the goals' order."""
    peaks, badness = survey.peaks(currents, error)
    worst = ranks(peaks.owners, badness) == 0
    return peaks[worst], badness[worst]
