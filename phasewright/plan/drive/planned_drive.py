"""The drive that a plan uses, or the error that says why there is none."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import GoalError, Place
from phasewright.array.antenna import Antenna, decibels
from phasewright.plan.drive.conflicts import Conflict, find_conflict, holds, widest_margin
from phasewright.plan.drive.constraints import Aim, PortFields
from phasewright.plan.drive.optimiser import Drive, DriveFinder
from phasewright.plan.goals.job import Demands, Goal, Job, field_mv_m
from phasewright.plan.goals.sampling import Survey

COSTLY_DB = 10.0  # what the other goals may cost the coverage without remark
_SILENT_DBI = -100.0
_MOST_NAMED = 8


@dataclass(frozen=True)
class PlannedDrive:
    currents: ComplexArray  # peak amperes at one watt
    survey: Survey | None  # None without goals
    bound_dbi: float | None
    warnings: tuple[str, ...]


def choose_drive(job: Job, antenna: Antenna, seed: int, hint: ComplexArray | None = None) -> PlannedDrive:
    """Raises GoalError if the goals conflict."""
    if job.currents:
        currents = np.array(job.currents)
        survey = Survey(antenna, job.demands.goals) if job.demands.goals else None
        return PlannedDrive(currents / math.sqrt(antenna.power_w(currents)), survey, None, ())
    finder = DriveFinder(antenna, Aim(job.demands), seed)
    reach_dbi = _reach_dbi(job.demands, finder.survey)
    drive = _kept_drive(job, finder, hint, seed)
    if not (covers := job.demands.of_kind("cover")):
        return PlannedDrive(drive.currents, finder.survey, None, ())
    bound_dbi = 10 * math.log10(finder.bound())
    warnings = []
    # The job's own floors, if it has any, say how little coverage is enough.
    if reach_dbi - bound_dbi > COSTLY_DB and all(cover.level_dbi is None for cover in covers):
        free_dbi = DriveFinder(antenna, Aim(Demands(covers)), seed).best().value_db
        _refuse_contradictions(job, free_dbi)
        if free_dbi - bound_dbi > COSTLY_DB:
            warnings.append(f"the other goals cost the coverage dearly: alone it would be {free_dbi:.1f} dBi")
    return PlannedDrive(drive.currents, finder.survey, bound_dbi, tuple(warnings))


def _reach_dbi(demands: Demands, survey: Survey) -> float:
    """A quick ceiling on the coverage. Refuses to cover or match where nothing can radiate."""
    ports = PortFields.of([survey.antenna.impedance], [survey.fields])
    rows = ports.fields.reshape(-1, ports.fields.shape[3]) @ ports.currents[0]
    best_dbi = decibels(np.linalg.norm(rows.reshape(len(survey.fields), -1), axis=1))
    kinds = np.array([goal.kind for goal in demands.goals])[survey.samples.owners]
    for index in np.flatnonzero((best_dbi < _SILENT_DBI) & (kinds != "protect"))[:1]:
        goal = demands.goals[survey.samples.owners[index]]
        azimuth, elevation = survey.samples.directions[index]
        advice = "leave that direction out"
        if elevation == 0 and _has_real_ground(survey.antenna):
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
    antenna = finder.survey.antenna
    widest = widest_margin(antenna, job.demands, seed)
    if not holds(widest):
        raise _refusal(job, find_conflict(antenna, job.demands, widest, seed))
    drive = finder.best(widest.currents)
    return drive if drive.kept else widest


def _refuse_contradictions(job: Job, free_dbi: float) -> None:
    """A direction cannot be both covered and held far below the coverage that is possible."""
    floor_dbi = round(free_dbi - COSTLY_DB, 1)
    pairs = itertools.product(job.demands.of_kind("protect"), job.demands.of_kind("cover"))
    for protect, cover in pairs:
        if (yield_db := floor_dbi - (protect.level_dbi or 0.0)) > 0 and protect.overlaps(cover):
            lines = [
                f"the goals conflict: {protect.name} holds down directions that {cover.name} is to serve",
                f"{cover.name}: {cover.sector}; without the other goals the coverage is {free_dbi:.1f} dBi",
                f"{protect.name}: {protect.sector}, {_level(protect, job, 0.0)}",
                f"{_yielding(protect, job, yield_db)}, to come within {COSTLY_DB:g} dB of that",
                f"or part the two sectors, or give {cover.name} a min_dbi to accept less",
            ]
            raise GoalError("\n  ".join(lines), protect.place)


def _refusal(job: Job, conflict: Conflict) -> GoalError:
    least_ohms = job.demands.min_resistance_ohms
    lines = [f"{goal.name}: {goal.sector}, {_level(goal, job, 0.0)}" for goal in conflict.goals[:_MOST_NAMED]]
    if len(conflict.goals) > _MOST_NAMED:
        lines.append(f"and {len(conflict.goals) - _MOST_NAMED} more")
    if conflict.resistance_binds:
        lines.append(f"min_resistance_ohms: at least {least_ohms:g} ohms at every feed")
    ways = [_yielding(goal, job, yield_db) for goal, yield_db in conflict.alone_db.items()]
    if conflict.together_db is not None:
        together = f"they would each have to yield {conflict.together_db:.1f} dB"
        if len(conflict.goals) == 1:
            together = _yielding(conflict.goals[0], job, conflict.together_db)
        if conflict.cover_dbi is not None:
            covers = job.demands.of_kind("cover")
            covered = covers[0].name if len(covers) == 1 else "every cover"
            together += f"; {covered} would then get about {conflict.cover_dbi:.1f} dBi"
        ways.insert(0, together)
    if conflict.resistance_ohms is not None:
        ways.append(f"min_resistance_ohms would have to fall to {conflict.resistance_ohms:g}")
    elif not ways:
        ways.append("min_resistance_ohms would have to go: the goals need a feed that returns power")
    lines += [f"or {way}" if index else way for index, way in enumerate(ways)]
    where = " on the best layout found" if job.has_ranges else ""
    errors = ", with its errors in ratio and phase" if job.demands.current_error else ""
    head = f"the goals conflict{where}: found no drive that radiates the job's power and keeps these{errors}"
    return GoalError("\n  ".join([head, *lines]), Place(job.file))


def _yielding(goal: Goal, job: Job, yield_db: float) -> str:
    return f"{goal.name} would have to yield {yield_db:.1f} dB, to {_level(goal, job, yield_db)}"


def _level(goal: Goal, job: Job, yield_db: float) -> str:
    level = goal.level_dbi or 0.0
    if goal.kind == "cover":
        return f"at least {level - yield_db:.6g} dBi"
    if goal.max_mv_m is not None:
        return f"at most {field_mv_m(level + yield_db, job.power_w):.5g} mV/m"
    return f"at most {level + yield_db:.6g} dBi"
