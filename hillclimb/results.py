"""What MAINHC, MAX_RAD and HILPAT write with --json."""

from hillclimb.climber import Climb, Point
from hillclimb.pattern import AZIMUTHS_DEG, AzimuthPattern
from hillclimb.steering import Goal, Steering
from hillclimb.sweep import Sweep
from hillclimb.triangle import relative_currents


def mainhc_results(function: str, climb: Climb) -> dict[str, object]:
    return {
        "function": function,
        **_numbered("best_x", climb.best),
        "best_hh": climb.height,
        "trace": [
            {"iteration": t.iteration, **_numbered("x", t.point), "hh": t.height} for t in climb.trials
        ],
    }


def max_rad_results(goal: Goal, steering: Steering) -> dict[str, object]:
    return {
        "beam_deg": goal.beam_deg,
        "null_deg": goal.null_deg,
        "initial_hill_height": steering.initial_height,
        "hill_height": steering.climb.height,
        **_numbered("amp", steering.amplitudes),
        "phases_deg": steering.climb.best,
        "currents": steering.currents,
        **relative_currents(steering.currents),
    }


def sweep_results(sweep: Sweep) -> dict[str, object]:
    return {"patterns": [{**max_rad_results(*each), "warnings": each[1].warnings} for each in sweep.patterns]}


def hilpat_results(pattern: AzimuthPattern) -> dict[str, object]:
    return {
        "Emax": max(pattern.field),
        "direction_of_maximum_deg": pattern.maximum_deg,
        "direction_of_minimum_deg": pattern.minimum_deg,
        "azimuth_deg": list(AZIMUTHS_DEG),
        "field": pattern.field,
    }


def _numbered(name: str, values: Point) -> dict[str, float]:
    return {f"{name}{k}": value for k, value in enumerate(values, 1)}
