"""A planned drive and its goals, put to the feed network's study."""

import math
from collections.abc import Sequence

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.array.antenna import Antenna
from phasewright.feed.antenna import modelled_array
from phasewright.feed.array import Protection
from phasewright.feed.study import Study, study_feed
from phasewright.plan.goals.job import Job, field_mv_m
from phasewright.plan.goals.outcomes import Outcome
from phasewright.plan.goals.sampling import coarse_samples

_DIRECTIONS = 800  # over the sectors of one kind
_FINEST_RADIUS_RAD = 15.0  # Sectors are sampled as for an array at least this large: every 2 degrees.


def study_network(job: Job, antenna: Antenna, currents: ComplexArray, outcomes: Sequence[Outcome]) -> Study:
    assert job.network, "a receiving array has no network"
    covered, protected = (
        [each for each in outcomes if each.goal.kind == kind] for kind in ("cover", "protect")
    )
    protections = [
        Protection(
            goal.name, math.sqrt(2) * field_mv_m(goal.level_dbi or 0.0, job.power_w), goal.title, goal.origin
        )
        for goal in (each.goal for each in protected)
    ]
    front = np.concatenate(_directions(covered, antenna)) if covered else None
    sectors = list(zip(protections, _directions(protected, antenna), strict=True))
    return study_feed(
        modelled_array(antenna, currents, job.power_w, job.network, front, sectors), job.network
    )


def _directions(outcomes: Sequence[Outcome], antenna: Antenna) -> list[FloatArray]:
    """For each goal: its worst direction at the carrier, and a grid over its sector."""
    found = [np.array([[each.azimuth_deg, each.elevation_deg]]) for each in outcomes]
    if sectors := [index for index, each in enumerate(outcomes) if not each.goal.is_point]:
        radius = max(antenna.radius_rad, _FINEST_RADIUS_RAD)
        grid = coarse_samples([outcomes[index].goal for index in sectors], radius, _DIRECTIONS)
        for owner, index in enumerate(sectors):
            found[index] = np.vstack([found[index], grid.directions[grid.owners == owner]])
    return found
