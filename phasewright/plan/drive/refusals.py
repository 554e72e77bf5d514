"""The errors that name the goals in conflict, and each way out."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from dialects.errors import GoalError, Place
from phasewright.fcc.pattern import STANDARD_MARGIN
from phasewright.plan.drive.conflicts import Conflict
from phasewright.plan.goals.job import Goal, Job, field_mv_m
from phasewright.plan.goals.standard import LEAST_Q_WATTS, SineTowers

COSTLY_DB = 10.0  # what the other goals may cost the coverage without remark
_MOST_NAMED = 8


def refuse_below_floor(job: Job, choices: Sequence[SineTowers]) -> None:
    """Q keeps a standard pattern above a floor, whatever the drive. The towers may be any of `choices`."""
    if not (protections := job.demands.of_kind("protect")):
        return
    lowest, highest = np.transpose([goal.elevation_deg for goal in protections])
    elevations = np.linspace(lowest, highest, 19)
    least_q = np.min([towers.least_q_mv_m(elevations).max(axis=0) for towers in choices], axis=0)
    ceilings = np.array([field_mv_m(goal.level_dbi or 0.0, job.power_w) for goal in protections])
    shares = STANDARD_MARGIN * least_q / ceilings
    if shares.max() < 1:
        return
    goal, floor = protections[shares.argmax()], STANDARD_MARGIN * float(least_q[shares.argmax()])
    lines = [
        f"the goals conflict: {goal.title} is under the standard pattern's floor, which no drive can lower",
        f"{goal.title}: {goal.sector}, {_level(goal, job, 0.0)}",
        f"at {job.power_w:g} W, Q alone makes {floor:.1f} mV/m there (47 CFR 73.150); "
        "the ceiling would have to be above that",
    ]
    under = {each.origin for each, share in zip(protections, shares, strict=True) if share >= 1}
    if len(under) > 1:
        lines.insert(2, f"and {len(under) - 1} more, by less")
    if goal.max_mv_m is not None:
        scale = max(job.power_w, LEAST_Q_WATTS) / LEAST_Q_WATTS
        if (most_w := LEAST_Q_WATTS * scale / shares.max() ** 2) > LEAST_Q_WATTS:
            lines.append(
                "or power_w would have to fall: the most power that could work is "
                f"{math.ceil(most_w) - 1} W, and that only with a perfect null there"
            )
        else:
            lines.append(
                "no power could work: the floor falls with the power only as far as "
                f"{floor / math.sqrt(scale):.1f} mV/m, at {LEAST_Q_WATTS:g} W and below"
            )
    raise GoalError("\n  ".join(lines), goal.place)


def refuse_contradictions(job: Job, free_dbi: float) -> None:
    """A direction cannot be both covered and held far below the coverage that is possible."""
    floor_dbi = round(free_dbi - COSTLY_DB, 1)
    pairs = itertools.product(job.demands.of_kind("protect"), job.demands.of_kind("cover"))
    for protect, cover in pairs:
        if (yield_db := floor_dbi - (protect.level_dbi or 0.0)) > 0 and protect.overlaps(cover):
            lines = [
                f"the goals conflict: {protect.title} holds down directions that {cover.name} is to serve",
                f"{cover.name}: {cover.sector}; without the other goals the coverage is {free_dbi:.1f} dBi",
                f"{protect.title}: {protect.sector}, {_level(protect, job, 0.0)}",
                f"{_yielding(protect, job, yield_db)}, to come within {COSTLY_DB:g} dB of that",
                f"or part the two sectors, or give {cover.name} a min_dbi to accept less",
            ]
            raise GoalError("\n  ".join(lines), protect.place)


def refusal(job: Job, conflict: Conflict, power_w: float | None) -> GoalError:
    """`power_w` is a lower power at which the goals hold, if there is one."""
    least_ohms = job.demands.min_resistance_ohms
    # Of a neighbour's many ceilings, the lowest speaks for all.
    lowest = {goal.origin: goal for goal in sorted(conflict.goals, key=lambda goal: -(goal.level_dbi or 0.0))}
    named = [goal for goal in conflict.goals if lowest[goal.origin] is goal][:_MOST_NAMED]
    lines = [f"{goal.title}: {goal.sector}, {_level(goal, job, 0.0)}" for goal in named]
    if len(lowest) > len(named):
        lines.append(f"and {len(lowest) - len(named)} more")
    if conflict.resistance_binds:
        lines.append(f"min_resistance_ohms: at least {least_ohms:g} ohms at every feed")
    ways = [_yielding(goal, job, yield_db) for goal, yield_db in conflict.alone_db.items()]
    if conflict.together_db is not None:
        together = f"they would each have to yield {conflict.together_db:.1f} dB"
        if len(lowest) == 1:
            together = _yielding(named[0], job, conflict.together_db)
        if conflict.cover_dbi is not None:
            covers = job.demands.of_kind("cover")
            covered = covers[0].name if len(covers) == 1 else "every cover"
            together += f"; {covered} would then get about {conflict.cover_dbi:.1f} dBi"
        ways.insert(0, together)
    if conflict.resistance_ohms is not None:
        ways.append(f"min_resistance_ohms would have to fall to {conflict.resistance_ohms:g}")
    elif not ways:
        ways.append("min_resistance_ohms would have to go: the goals need a feed that returns power")
    if power_w is not None:
        ways.append(f"power_w would have to fall to {power_w:g}")
    lines += [f"or {way}" if index else way for index, way in enumerate(ways)]
    where = " on the best layout found" if job.has_ranges else ""
    errors = ", with its errors in ratio and phase" if job.demands.variance else ""
    does = "keeps these" if job.demands.receiving else "radiates the job's power and keeps these"
    pattern = " on its standard pattern" if job.basis == "standard" else ""
    head = f"the goals conflict{where}: found no drive that {does}{pattern}{errors}"
    return GoalError("\n  ".join([head, *lines]), Place(job.file))


def _yielding(goal: Goal, job: Job, yield_db: float) -> str:
    return f"{goal.title} would have to yield {yield_db:.1f} dB, to {_level(goal, job, yield_db)}"


def _level(goal: Goal, job: Job, yield_db: float) -> str:
    level = goal.level_dbi or 0.0
    if goal.kind == "cover":
        return f"at least {level - yield_db:.6g} dBi"
    if goal.max_mv_m is not None:
        return f"at most {field_mv_m(level + yield_db, job.power_w):.5g} mV/m"
    return f"at most {level + yield_db:.6g} dBi"
