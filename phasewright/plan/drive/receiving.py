"""What a drive is worth with random errors and without; for a receiving array, beside the best there is."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from dialects.arrays import ComplexArray
from phasewright.array.antenna import Antenna
from phasewright.plan.drive.constraints import Aim
from phasewright.plan.drive.optimiser import DriveFinder
from phasewright.plan.goals.basis import Receiving, power_form
from phasewright.plan.goals.job import USUAL_ERRORS, Demands, Goal, Job
from phasewright.plan.goals.outcomes import judged_on, least_cover_dbi
from phasewright.plan.goals.sampling import Survey

_TOUCHY_DB = 1.0


@dataclass(frozen=True)
class Directivity:
    """Receiving directivity factors in dB: the least over the covers or, with none, at the pattern's peak."""

    rdf_db: float  # with the job's errors
    without_errors_db: float
    with_errors_db: float  # with the job's errors or, if it has none, the usual ones
    ratio_error_percent: float
    phase_error_deg: float
    ceiling_db: float  # proven, for any drive with no errors at all
    with_usual_errors_db: float

    @property
    def errors(self) -> str:
        return _errors_text(self.ratio_error_percent, self.phase_error_deg)

    @property
    def warnings(self) -> list[str]:
        """Small errors that a job states may be a hope, so the usual ones are tried too."""
        lowered, errors = min(
            (self.with_errors_db, self.errors), (self.with_usual_errors_db, _errors_text(*USUAL_ERRORS))
        )
        if self.without_errors_db - lowered < _TOUCHY_DB:
            return []
        return [
            f"this drive is superdirective: {errors} take its RDF from {self.without_errors_db:.2f} to "
            f"{lowered:.2f} dB; ratio_error_percent and phase_error_deg should be errors that you can hold"
        ]


def directivity(job: Job, basis: Receiving, amperes: ComplexArray) -> Directivity:
    covers = job.demands.of_kind("cover") or (_peak(job, basis, amperes),)
    stated = job.demands.ratio_error_percent, job.demands.phase_error_deg
    errors = stated if any(stated) else USUAL_ERRORS

    @cache
    def rdf_db(percent: float, degrees: float) -> float:
        judge = basis.with_variance(Demands(covers, None, percent, degrees).variance)
        return least_cover_dbi(judged_on(job, judge, covers, judge.of_amperes(amperes))) or 0.0

    floorless = Demands(tuple(replace(goal, level_dbi=None) for goal in covers))
    ceiling = 10 * math.log10(DriveFinder(basis.with_variance(0.0), Aim(floorless), seed=0).bound())
    return Directivity(
        rdf_db(*stated), rdf_db(0.0, 0.0), rdf_db(*errors), *errors, ceiling, rdf_db(*USUAL_ERRORS)
    )


def supergain_warnings(job: Job, antenna: Antenna, amperes: ComplexArray) -> Iterator[str]:
    """The same care for an array that transmits: errors add to the power that it takes, not to its field."""
    covers, power = job.demands.of_kind("cover"), power_form(antenna.impedance)
    exact, rough = (
        Receiving(antenna, variance, power) for variance in (0.0, Demands((), None, *USUAL_ERRORS).variance)
    )
    currents = exact.of_amperes(amperes)
    if not covers or 10 * math.log10(np.vdot(currents, rough.power @ currents).real) < _TOUCHY_DB:
        return
    planned, lowered = (
        least_cover_dbi(judged_on(job, each, covers, each.of_amperes(amperes))) or 0.0
        for each in (exact, rough)
    )
    if planned - lowered >= _TOUCHY_DB:
        yield (
            f"this drive is superdirective: {_errors_text(*USUAL_ERRORS)} in the currents take its coverage "
            f"from {planned:.2f} to {lowered:.2f} dBi; give the real loss_ohms, or a min_resistance_ohms"
        )


def _errors_text(percent: float, degrees: float) -> str:
    return f"errors of {percent:g} % and {degrees:g} degrees RMS"


def _peak(job: Job, basis: Receiving, amperes: ComplexArray) -> Goal:
    sky = Goal("protect", 1, (0.0, 360.0), (0.0 if basis.antenna.model.ground else -90.0, 90.0), 0.0)
    peaks, gains = Survey(basis, [sky]).peaks(basis.of_amperes(amperes), 0.0)
    azimuth, elevation = peaks.directions[gains.argmax()].tolist()
    return Goal("cover", 1, (azimuth, azimuth), (elevation, elevation), None)
