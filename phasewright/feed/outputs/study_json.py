"""A study as plain data, ready for JSON and for the report."""

from dataclasses import asdict
from typing import Any

from phasewright.feed.study import Study


def study_data(study: Study) -> dict[str, Any]:
    """The `network` object of plan.json. Its keys are listed in docs/feed.md."""
    settings, network = study.settings, study.network
    return {
        "layout": network.layout,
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
        "tolerance": {
            "percent": settings.tolerance_percent,
            "builds": settings.builds,
            "seed": settings.seed,
            **asdict(study.tolerance),
        },
    }
