import numpy as np
import pytest

from phasewright.feed.analysis import Equations, Operation, unflat
from phasewright.feed.builds import Builds
from phasewright.feed.design import design_network
from phasewright.feed.layouts import LAYOUTS
from phasewright.feed.settings import Settings
from support.feed_arrays import FOUR_SQUARE, across_band


@pytest.mark.parametrize("layout", LAYOUTS)
def test_slopes_agree_with_differences(layout):
    settings = Settings(layout=layout, aim="energy", coil_q=60, line_loss_db_100m=0.2, line_ohms=75)
    array = across_band(FOUR_SQUARE, settings)
    network = design_network(array, settings)
    builds, equations = Builds.of(network), Equations(network, array.band)
    random = np.random.default_rng(0)
    change = 1e-6 * random.normal(size=(1, builds.values.size))
    change *= builds.values.swapaxes(0, 1).reshape(1, -1)
    less, here, more = (
        Operation(builds.at(builds.values + k * unflat(change, equations.ways)), equations)
        for k in (-1, 0, 1)
    )
    assert here.slopes @ change[0] == pytest.approx((more.unknowns - less.unknowns) / 2, rel=1e-5, abs=1e-15)
    weights = random.normal(size=(3, len(builds.values), 2, 1, equations.ways)) + 0j
    sums = [(weights * each.ports[:-1, :, :, 1]).sum(axis=(1, 2, 3, 4)) for each in (less, more)]
    assert here.port_slopes(weights, 1)[0] @ change[0] == pytest.approx((sums[1] - sums[0]) / 2, rel=1e-5)
