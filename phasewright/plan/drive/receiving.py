"""What a receiving array's drive is worth with errors and without, beside the best there is."""

import math
from dataclasses import dataclass, replace

from dialects.arrays import ComplexArray
from phasewright.plan.drive.constraints import Aim
from phasewright.plan.drive.optimiser import DriveFinder
from phasewright.plan.goals.basis import Receiving
from phasewright.plan.goals.job import USUAL_ERRORS, Demands, Goal, Job
from phasewright.plan.goals.outcomes import goal_outcomes, least_cover_dbi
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

    @property
    def errors(self) -> str:
        return f"errors of {self.ratio_error_percent:g} % and {self.phase_error_deg:g} degrees RMS"

    @property
    def warnings(self) -> list[str]:
        if self.without_errors_db - self.with_errors_db < _TOUCHY_DB:
            return []
        return [
            f"this drive is superdirective: {self.errors} take its RDF from {self.without_errors_db:.2f} to "
            f"{self.with_errors_db:.2f} dB; state the errors that you can hold as ratio_error_percent and "
            "phase_error_deg"
        ]


def directivity(job: Job, basis: Receiving, amperes: ComplexArray) -> Directivity:
    exact = Demands(job.demands.of_kind("cover") or (_peak(job, basis, amperes),), receiving=True)
    percent, degrees = job.demands.ratio_error_percent, job.demands.phase_error_deg
    if not job.demands.variance:
        percent, degrees = USUAL_ERRORS

    def rdf_db(demands: Demands) -> float:
        judge = basis.with_variance(demands.variance)
        outcomes = goal_outcomes(
            replace(job, demands=demands), Survey(judge, exact.goals), judge.of_amperes(amperes)
        )
        return least_cover_dbi(outcomes) or 0.0

    without, rough = (
        rdf_db(exact),
        rdf_db(replace(exact, ratio_error_percent=percent, phase_error_deg=degrees)),
    )
    floorless = Demands(tuple(replace(goal, level_dbi=None) for goal in exact.goals))
    ceiling = 10 * math.log10(DriveFinder(basis.with_variance(0.0), Aim(floorless), seed=0).bound())
    return Directivity(rough if job.demands.variance else without, without, rough, percent, degrees, ceiling)


def _peak(job: Job, basis: Receiving, amperes: ComplexArray) -> Goal:
    sky = Goal("protect", 1, (0.0, 360.0), (0.0 if basis.antenna.model.ground else -90.0, 90.0), 0.0)
    peaks, gains = Survey(basis, [sky]).peaks(basis.of_amperes(amperes), 0.0)
    azimuth, elevation = peaks.directions[gains.argmax()].tolist()
    return Goal("cover", 1, (azimuth, azimuth), (elevation, elevation), None)
