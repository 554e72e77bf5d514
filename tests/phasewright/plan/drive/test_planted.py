"""Goals made from a random drive's own pattern, which the plan must equal or beat on every basis."""

from dataclasses import replace

import numpy as np
import pytest

from phasewright.plan.planner import plan
from support.jobs import job_of, job_text, table

BASES = [{}, {"basis": "standard"}, {"objective": "rdf", "ratio_error_percent": 2, "phase_error_deg": 1}]


@pytest.mark.parametrize("seed", range(12))
def test_the_plan_is_no_worse_than_a_planted_drive(seed):
    random = np.random.default_rng(seed)
    count = 2 + seed % 5
    places = (
        random.uniform(-25, 25, (count, 2)) + [(80 * (n // 2), 85 * (n % 2)) for n in range(count)]
    ).tolist()
    currents = random.normal(size=(count, 2)).tolist()

    def design(*goals, **more):
        return plan(replace(job_of(job_text(*goals, places=places, **BASES[seed % 3], **more)), network=None))

    azimuths = np.arange(0, 360, 15)
    ranked = azimuths[np.argsort(design(currents=currents).gain_dbi(azimuths, 0))].tolist()

    def goals(ceilings):
        yield table("cover", azimuth_deg=[ranked[-1] - 12, ranked[-1] + 12])
        for azimuth, ceiling in zip(ranked, ceilings, strict=False):
            yield table("protect", azimuth_deg=[azimuth, azimuth + 8], elevation_deg=[0, 10], max_dbi=ceiling)

    planted = design(*goals([0] * (count + 1)), currents=currents)
    found = design(*goals([each.reached_dbi + 0.02 for each in planted.outcomes[1:]]))
    assert not any(each.fails for each in found.outcomes)
    assert planted.cover_dbi - 0.01 < found.cover_dbi <= found.bound_dbi
