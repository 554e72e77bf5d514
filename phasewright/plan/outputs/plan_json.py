"""plan.json"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from dialects.shell.formats import to_json
from phasewright.array.towers import Tower
from phasewright.fcc.proof.writer import calibration_data, reading_data
from phasewright.feed.outputs.study_json import study_data
from phasewright.plan.design import Design
from phasewright.plan.goals.job import Site
from phasewright.plan.goals.outcomes import Outcome

_LEVEL_KEYS = {"cover": "min_dbi", "protect": "max_dbi", "match": "gain_dbi"}


def write_plan(design: Design, files: Sequence[str] = ()) -> str:
    job, monitor = design.job, design.monitor
    standard = {each.goal: each for each in design.licence.standard_outcomes} if design.licence else {}
    return to_json(
        {
            "title": job.title,
            "frequency_mhz": job.frequency_mhz,
            "power_w": job.power_w,
            "loss_ohms": job.loss_ohms,
            "model": job.model_file,
            "ground": design.ground,
            "basis": job.basis,
            "objective": "rdf" if job.demands.receiving else "gain",
            "towers": [
                _tower(tower, site, job.frequency_mhz)
                for tower, site in zip(design.towers, job.sites, strict=True)
            ],
            "feeds": _feeds(design),
            "cover_dbi": design.cover_dbi,
            "bound_dbi": design.bound_dbi,
            "model_cover_dbi": design.model_cover_dbi,
            "rdf_db": design.rdf_db,
            "receiving": design.directivity and asdict(design.directivity),
            "match_error": design.match_error,
            "efficiency": design.efficiency,
            "goals": [_goal(outcome, standard.get(outcome.goal)) for outcome in design.outcomes],
            "impedance_matrix": design.antenna.impedance,
            "search": design.search and asdict(design.search),
            "fcc": design.fcc and asdict(design.fcc),
            "common_point_w": design.common_point_w,
            "sampling": monitor and monitor.sampling,
            "reference_tower": monitor and monitor.reference_tower,
            "calibration": design.calibration and calibration_data(design.calibration),
            "neighbours": _neighbours(design),
            "network": design.network and study_data(design.network),
            "warnings": design.warnings,
            "files": files,
        }
    )


def _feeds(design: Design) -> list[dict[str, object]]:
    readings = map(reading_data, design.monitor.readings) if design.monitor else [{}] * len(design.feeds)
    return [asdict(feed) | reading for feed, reading in zip(design.feeds, readings, strict=True)]


def _neighbours(design: Design) -> dict[str, object] | None:
    if not (design.job.neighbours and design.licence):
        return None
    from phasewright.fcc.neighbours.writer import neighbour_data

    return neighbour_data(design.job.neighbours.study, design.licence.findings)


def _tower(tower: Tower, site: Site, mhz: float) -> dict[str, float]:
    """In metres, and in degrees too where the job used them."""
    data = {key: value for key, value in asdict(tower).items() if value is not None}
    if site.polar:
        data |= {"spacing_deg": round(tower.spacing_deg(mhz), 6), "bearing_deg": round(tower.bearing_deg, 6)}
    if site.height_in_degrees:
        data["height_deg"] = round(tower.height_deg(mhz), 6)
    if site.top_loading_deg:
        data["top_loading_deg"] = site.top_loading_deg
    return data


def _goal(outcome: Outcome, standard: Outcome | None) -> dict[str, Any]:
    goal = outcome.goal
    return {
        "kind": goal.kind,
        "name": goal.name,
        "azimuth_deg": goal.compass_deg,
        "elevation_deg": goal.elevation_deg,
        _LEVEL_KEYS[goal.kind]: goal.level_dbi,
        **({"max_mv_m": goal.max_mv_m} if goal.max_mv_m else {}),
        "reached_dbi": outcome.reached_dbi,
        "reached_mv_m": outcome.reached_mv_m,
        "at_deg": (outcome.azimuth_deg, outcome.elevation_deg),
        "margin_db": outcome.margin_db,
        "with_errors_dbi": outcome.with_errors_dbi,
        "rms_error_db": outcome.rms_error_db,
        "standard_mv_m": standard and standard.reached_mv_m,
    }
