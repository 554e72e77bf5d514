"""A planned drive and its protections, put to the feed network's study."""

import math
from collections.abc import Sequence

import numpy as np

from dialects.arrays import ComplexArray
from phasewright.array.antenna import Antenna
from phasewright.feed.array import DrivenArray, Protection, Response
from phasewright.feed.study import Study, study_feed
from phasewright.plan.goals.job import Job, field_mv_m
from phasewright.plan.goals.outcomes import Outcome
from phasewright.plan.goals.sampling import Samples, coarse_samples

_TOLERANCE_DIRECTIONS = 600


def study_network(job: Job, antenna: Antenna, currents: ComplexArray, outcomes: Sequence[Outcome]) -> Study:
    protected = [each for each in outcomes if each.goal.kind == "protect"]
    goals = [each.goal for each in protected]
    samples = Samples(
        np.array([(each.azimuth_deg, each.elevation_deg) for each in protected]).reshape(-1, 2),
        np.arange(len(goals)),
    )
    if sectors := [index for index, goal in enumerate(goals) if not goal.is_point]:
        grid = coarse_samples([goals[index] for index in sectors], antenna.radius_rad, _TOLERANCE_DIRECTIONS)
        samples += Samples(grid.directions, np.array(sectors)[grid.owners])
    samples = samples[np.argsort(samples.owners, kind="stable")]
    firsts = np.searchsorted(samples.owners, range(1, len(goals)))
    responses = [
        Response(each.mhz, each.impedance, tuple(np.split(samples.fields(each), firsts)) if goals else ())
        for each in map(antenna.at, job.network.frequencies_mhz(antenna.mhz))
    ]
    protections = [
        Protection(goal.name, math.sqrt(2) * field_mv_m(goal.level_dbi or 0.0, job.power_w)) for goal in goals
    ]
    array = DrivenArray(antenna.mhz, antenna.impedance, currents, antenna.feed_positions, job.power_w)
    return study_feed(array, responses, protections, job.network)
