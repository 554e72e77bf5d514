"""A study as plain data, ready for JSON and for the report."""

from dataclasses import asdict
from typing import Any

from phasewright.feed.study import Study


def study_data(study: Study) -> dict[str, Any]:
    """The `network` object of plan.json. Its keys are listed in docs/feed.md."""
    settings, network = study.settings, study.network
    return {
        "layout": network.layout,
        "aim": settings.aim,
        "exact": study.exact,
        "notes": network.notes,
        "line_loss_db_100m": settings.line_loss_db_100m,
        "input_east_m": network.input_m[0],
        "input_north_m": network.input_m[1],
        "velocity_factor": settings.velocity_factor,
        "coil_q": settings.coil_q,
        "loss_w": study.ratings.loss_w,
        "efficiency": study.efficiency,
        "loaded_q": study.loaded_q,
        "stored_j": study.ratings.stored_j,
        "naive_stored_j": study.naive_stored_j,
        "energy_gain": study.energy_gain,
        "reference_feed": study.array.reference + 1,
        "connections": [branch.start for branch in network.branches],
        **asdict(study.ratings),
        "band": [asdict(point) for point in study.band],
        "worst_margin_db": study.worst_margin.margin_db,
        "worst_swr": study.worst_swr.swr,
        "directions": [asdict(position) for position in study.switch_positions],
        "tolerance": {
            "percent": settings.tolerance_percent,
            "seed": settings.seed,
            **asdict(study.tolerance),
        },
    }


def rival_data(study: Study) -> dict[str, Any]:
    """One layout's row in a comparison. The lists run over the band's edges and the carrier."""
    figures = "mhz", "swr", "front_to_rear_db", "current_error_percent"
    return {
        "layout": study.settings.layout,
        "parts": len(study.ratings.parts),
        "lines": len(study.ratings.lines),
        "loss_db": study.loss_db,
        **{figure: [getattr(point, figure) for point in study.edges] for figure in figures},
    }
