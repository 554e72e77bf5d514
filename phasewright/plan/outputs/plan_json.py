"""plan.json"""

from dataclasses import asdict
from typing import Any

from dialects.shell.formats import to_json
from phasewright.array.towers import Tower
from phasewright.feed.study_json import study_data
from phasewright.plan.design import Design
from phasewright.plan.goals.job import Site
from phasewright.plan.goals.outcomes import Outcome

_LEVEL_KEYS = {"cover": "min_dbi", "protect": "max_dbi", "match": "gain_dbi"}


def write_plan(design: Design) -> str:
    job = design.job
    return to_json(
        {
            "title": job.title,
            "frequency_mhz": job.frequency_mhz,
            "power_w": job.power_w,
            "loss_ohms": job.loss_ohms,
            "model": job.model_file,
            "towers": [
                _tower(tower, site, job.frequency_mhz)
                for tower, site in zip(design.towers, job.sites, strict=True)
            ],
            "feeds": [asdict(feed) for feed in design.feeds],
            "cover_dbi": design.cover_dbi,
            "bound_dbi": design.bound_dbi,
            "match_error": design.match_error,
            "efficiency": design.efficiency,
            "goals": [_goal(outcome) for outcome in design.outcomes],
            "impedance_matrix": design.antenna.impedance,
            "search": design.search and asdict(design.search),
            "fcc": design.fcc and asdict(design.fcc),
            "network": study_data(design.network),
            "warnings": design.warnings,
        }
    )


def _tower(tower: Tower, site: Site, mhz: float) -> dict[str, float]:
    """In metres, and in degrees too where the job used them."""
    data = {key: value for key, value in asdict(tower).items() if value is not None}
    if site.polar:
        data |= {"spacing_deg": round(tower.spacing_deg(mhz), 6), "bearing_deg": round(tower.bearing_deg, 6)}
    if site.height_in_degrees:
        data["height_deg"] = round(tower.height_deg(mhz), 6)
    return data


def _goal(outcome: Outcome) -> dict[str, Any]:
    goal = outcome.goal
    return {
        "kind": goal.kind,
        "name": goal.name,
        "azimuth_deg": goal.compass_deg,
        "elevation_deg": goal.elevation_deg,
        _LEVEL_KEYS[goal.kind]: goal.level_dbi,
        "reached_dbi": outcome.reached_dbi,
        "reached_mv_m": outcome.reached_mv_m,
        "at_deg": (outcome.azimuth_deg, outcome.elevation_deg),
        "margin_db": outcome.margin_db,
        "with_errors_dbi": outcome.with_errors_dbi,
        "rms_error_db": outcome.rms_error_db,
    }
