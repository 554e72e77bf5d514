"""The drive that a plan uses, or the error that says why there is none."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import GoalError
from phasewright.array.antenna import Antenna, decibels
from phasewright.plan.drive.conflicts import find_conflict, holds, possible_power_w, widest_margin
from phasewright.plan.drive.constraints import BACKOFF_DB, Aim, PortFields
from phasewright.plan.drive.filing import Filed, best_filed, rounded
from phasewright.plan.drive.optimiser import Drive, DriveFinder
from phasewright.plan.drive.refusals import COSTLY_DB, refusal, refuse_contradictions
from phasewright.plan.goals.basis import VOLTS_AT_ONE_WATT, Basis
from phasewright.plan.goals.job import Demands, Job
from phasewright.plan.goals.outcomes import goal_outcomes, least_cover_dbi
from phasewright.plan.goals.sampling import Survey
from phasewright.plan.goals.standard import Standard

_SILENT_DBI = -100.0
_NOTABLE_DB = 0.2
_NEARLY_ALL = 0.99
_LOWER_SHARES = (0.9, 0.8, 0.65, 0.5)


@dataclass(frozen=True)
class PlannedDrive:
    currents: ComplexArray  # the basis's, at one watt
    survey: Survey | None  # None without goals
    bound_dbi: float | None = None
    warnings: tuple[str, ...] = ()
    filed: Filed | None = None  # on the standard basis


def choose_drive(job: Job, basis: Basis, seed: int, hint: ComplexArray | None = None) -> PlannedDrive:
    """Raises GoalError if the goals conflict."""
    if job.currents:
        return _stated_drive(job, basis, basis.of_amperes(np.array(job.currents)))
    finder = DriveFinder(basis, Aim(job.demands), seed)
    reach_dbi = _reach_dbi(job.demands, finder.survey)
    currents, filed = _kept_drive(job, finder, hint, seed).currents, None
    if isinstance(basis, Standard):
        filed = best_filed(basis, finder.survey, job.demands, currents)
        currents = filed.currents
    if not (covers := job.demands.of_kind("cover")):
        return PlannedDrive(currents, finder.survey, filed=filed)
    bound_dbi = 10 * math.log10(finder.bound())
    warnings: list[str] = []
    # The job's own floors, if it has any, say how little coverage is enough.
    if reach_dbi - bound_dbi > COSTLY_DB and all(cover.level_dbi is None for cover in covers):
        free_dbi = DriveFinder(basis, Aim(Demands(covers)), seed).best().value_db
        refuse_contradictions(job, free_dbi)
        if free_dbi - bound_dbi > COSTLY_DB:
            warnings.append(f"the other goals cost the coverage dearly: alone it would be {free_dbi:.1f} dBi")
    if finder.power_share() < _NEARLY_ALL:
        warnings += _lower_power_warnings(job, basis, _cover_dbi(job, finder, currents), seed)
    return PlannedDrive(currents, finder.survey, bound_dbi, tuple(warnings), filed)


def _lower_power_warnings(job: Job, basis: Basis, cover_dbi: float, seed: int) -> Iterator[str]:
    """A pattern that only just fits under its ceilings must put its power where it can."""
    best_w, best_db = job.power_w, 0.0
    for share in _LOWER_SHARES:
        watts = float(f"{share * job.power_w:.2g}")
        fall_db = 10 * math.log10(job.power_w / watts)
        aim = Aim(job.demands.eased(job.demands.in_mv_m, fall_db))
        finder = DriveFinder(basis.for_power(watts), aim, seed)
        lower = finder.best()
        gain_db = _cover_dbi(job, finder, lower.currents) - fall_db - cover_dbi
        if not lower.kept or gain_db < best_db:
            break
        best_w, best_db = watts, gain_db
    if best_db > _NOTABLE_DB:
        yield (
            f"the ceilings hardly leave room for this power: with power_w = {best_w:g}, "
            f"the covered field would be {best_db:.1f} dB stronger"
        )


def _cover_dbi(job: Job, finder: DriveFinder, currents: ComplexArray) -> float:
    return least_cover_dbi(goal_outcomes(job, finder.survey, currents)) or 0.0


def _stated_drive(job: Job, basis: Basis, currents: ComplexArray) -> PlannedDrive:
    survey = Survey(basis, job.demands.goals) if job.demands.goals else None
    filed = rounded(basis, currents) if isinstance(basis, Standard) else None
    return PlannedDrive(filed.currents if filed else currents, survey, filed=filed)


def _reach_dbi(demands: Demands, survey: Survey) -> float:
    """A quick ceiling on the coverage. Refuses to cover or match where nothing can radiate."""
    ports = PortFields.of(survey.basis, survey.fields)
    rows = ports.fields.reshape(-1, ports.fields.shape[3]) @ ports.currents[0] / VOLTS_AT_ONE_WATT
    best_dbi = decibels(np.linalg.norm(rows.reshape(len(survey.fields), -1), axis=1))
    kinds = np.array([goal.kind for goal in demands.goals])[survey.samples.owners]
    for index in np.flatnonzero((best_dbi < _SILENT_DBI) & (kinds != "protect"))[:1]:
        goal = demands.goals[survey.samples.owners[index]]
        azimuth, elevation = survey.samples.directions[index]
        advice = "leave that direction out"
        if elevation == 0 and _has_real_ground(survey.basis.antenna):
            advice = "over real ground the horizon is a null, so raise elevation_deg"
        raise GoalError(
            f"{goal.name} cannot be met: no drive radiates at azimuth {azimuth % 360:g}, "
            f"elevation {elevation:g}; {advice}",
            goal.place,
        )
    return float(best_dbi[kinds == "cover"].min(initial=np.inf))


def _has_real_ground(antenna: Antenna) -> bool:
    return bool(antenna.model.ground and antenna.model.ground.media)


def _kept_drive(job: Job, finder: DriveFinder, hint: ComplexArray | None, seed: int) -> Drive:
    drive = finder.best(hint)
    if drive.kept:
        return drive
    basis = finder.survey.basis
    widest = widest_margin(basis, job.demands, seed)
    if basis.shrink_db and widest.kept and -basis.shrink_db / 2 < widest.value_db < 2 * BACKOFF_DB:
        # Ceilings that only just bind, such as a licence's own pattern, are kept by the RMS that is filed.
        eased = job.demands.eased(job.demands.of_kind("protect"), 2 * BACKOFF_DB - widest.value_db)
        finder = DriveFinder(basis, Aim(eased), seed)
    elif not holds(widest):
        conflict = find_conflict(basis, job.demands, widest, seed)
        raise refusal(job, conflict, possible_power_w(basis, job.demands, job.power_w, seed))
    drive = finder.best(widest.currents)
    return drive if drive.kept else widest
