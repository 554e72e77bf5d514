"""A job's goals, and the limits and errors that go with them."""

import math
from collections.abc import Sequence
from dataclasses import replace

from dialects.errors import InputError
from dialects.shell.formats import one_line
from dialects.shell.tables import Table
from phasewright.plan.goals.job import USUAL_ERRORS, Demands, Goal, Kind, field_mv_m

MAX_GOALS = 5000
GOAL_KEYS: dict[Kind, tuple[str, ...]] = {
    "cover": ("min_dbi",),
    "protect": ("max_dbi", "max_mv_m"),
    "match": ("gain_dbi", "weight"),
}
_GAIN_DBI = (-100.0, 60.0)


def read_demands(
    job: Table, power_w: float, free_space: bool, receiving: bool, ceilings: Sequence[Goal] = ()
) -> Demands:
    """`ceilings` come from neighbours, and follow the job's own protections."""
    tables = {kind: job.tables(kind) for kind in GOAL_KEYS}
    count, stated = sum(map(len, tables.values())) + len(ceilings), "currents" in job
    if not count and not stated and "neighbour" not in job:
        raise InputError(
            "expected a [[cover]], [[protect]] or [[match]] table, or currents; found none", job.place()
        )
    if count > MAX_GOALS:
        raise InputError(
            f"{count} goals are more than the limit of {MAX_GOALS}; join directions into sectors", job.place()
        )
    if not count and not stated:
        raise InputError("no neighbour sets a ceiling, so the job needs a [[cover]]", job.place())
    if receiving:
        _check_receiving(job, stated)
    goals = {
        kind: [
            _goal(table, kind, number, power_w, free_space) for number, table in enumerate(tables[kind], 1)
        ]
        for kind in tables
    }
    first = len(goals["protect"]) + 1
    goals["protect"] += [
        replace(goal, number=number, by_rule=True) for number, goal in enumerate(ceilings, first)
    ]
    # With no errors at all, the best directivity belongs to a drive that nobody could build.
    percent, degrees = USUAL_ERRORS if receiving and not stated else (0.0, 0.0)
    resistance = "min_resistance_ohms"
    return Demands(
        tuple(goal for kind in goals for goal in goals[kind]),
        min_resistance_ohms=job.number(resistance, within=(0, 10_000)) if resistance in job else None,
        ratio_error_percent=job.number("ratio_error_percent", percent, within=(0, 50)),
        phase_error_deg=job.number("phase_error_deg", degrees, within=(0, 30)),
        receiving=receiving,
    )


def _check_receiving(job: Table, stated: bool) -> None:
    if not stated and not job.tables("cover"):
        raise InputError(
            'objective = "rdf" needs a [[cover]] to listen in, or currents', job.place("objective")
        )
    for table in job.tables("protect"):
        if "max_mv_m" in table:
            raise InputError("a receiving array makes no field; give max_dbi", table.place("max_mv_m"))


def _goal(table: Table, kind: Kind, number: int, power_w: float, free_space: bool) -> Goal:
    table.allow("name", "azimuth_deg", "elevation_deg", *GOAL_KEYS[kind])
    azimuth = table.sector("azimuth_deg")
    elevation = (0.0, 0.0)
    if "elevation_deg" in table:
        elevation = table.rising("elevation_deg", within=(-90 if free_space else 0, 90))
    level = max_mv_m = None
    if "max_mv_m" in table:
        if "max_dbi" in table:
            raise InputError("expected either max_dbi or max_mv_m, found both", table.place("max_mv_m"))
        max_mv_m = table.number("max_mv_m", within=(field_mv_m(_GAIN_DBI[0], power_w), 1e9))
        level = 20 * math.log10(max_mv_m / field_mv_m(0.0, power_w))
    elif kind == "protect" and "max_dbi" not in table:
        raise InputError(f"expected max_dbi or max_mv_m in protect {number}, found neither", table.place())
    elif kind != "cover" or "min_dbi" in table:
        level = table.number(GOAL_KEYS[kind][0], within=_GAIN_DBI)
    weight = table.number("weight", 1.0, within=(0, 1e6))
    label = one_line(table.string("name", ""))
    return Goal(kind, number, azimuth, elevation, level, weight, max_mv_m, label, table.place())
