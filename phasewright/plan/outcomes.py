"""What a drive gives each goal."""

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.plan.design import Outcome
from phasewright.plan.job import Job, field_mv_m
from phasewright.plan.sampling import Samples, Survey, ranks


def goal_outcomes(job: Job, survey: Survey, currents: ComplexArray) -> tuple[Outcome, ...]:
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
