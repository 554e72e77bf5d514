"""Jobs that state their currents, or bring measured impedances."""

import numpy as np
import pytest

from dialects.errors import InputError
from phasewright.plan.outputs.summary import summarise
from phasewright.report.page import render
from support import EXAMPLES
from support.jobs import planned, table

PAIR = {"places": [(0, 0), (10.56, 0)], "height_m": 10.2, "frequency_mhz": 7.1, "currents": ["1", "1@-90"]}
SWEEPS = [str(EXAMPLES / "measured" / name) for name in ("forward.s2p", "reverse.s2p")]


def test_stated_currents_need_no_goals():
    design = planned(**PAIR)
    assert design.currents[1] / design.currents[0] == pytest.approx(-1j)
    assert sum(feed.power_w for feed in design.feeds) == pytest.approx(1000)
    assert design.cover_dbi is design.bound_dbi is None
    assert "The job states the currents" in render(design)
    assert repr(design.job) == "<Job job: 2 towers, 7.1 MHz, 1000 W; stated currents>"


def test_goals_are_only_judged():
    design = planned(table("cover", azimuth_deg=270), table("protect", azimuth_deg=90, max_dbi=0), **PAIR)
    forward = float(design.gain_dbi(90, 0))
    assert design.currents[1] / design.currents[0] == pytest.approx(-1j)
    assert design.cover_dbi < -10
    assert f"protect 1 fails: it is {forward:.2f} dB over its ceiling" in "".join(design.warnings)
    assert f"margin {-forward:.2f} dB" in summarise(design, "out")
    assert "1 goal fails" in render(design)


def test_measurements_give_the_impedances_and_the_model_the_pattern():
    modelled, measured = planned(**PAIR), planned(**PAIR, measured=SWEEPS)
    own, other, mutual = 42.1 + 9.3j, 43.1 - 1.8j, 19.4 - 15.6j
    ohms = [feed.impedance for feed in measured.feeds]
    assert ohms == pytest.approx([own - 1j * mutual, other + 1j * mutual], abs=0.15)
    assert measured.network.array.impedance == pytest.approx(
        np.array([[own, mutual], [mutual, other]]), abs=0.1
    )
    azimuths = np.arange(0, 360, 30)
    shift = 20 * np.log10(abs(measured.currents[0] / modelled.currents[0]))
    assert measured.gain_dbi(azimuths, 10) == pytest.approx(modelled.gain_dbi(azimuths, 10) + shift)


def test_measurements_that_take_less_than_the_model_radiates_are_warned_of():
    design = planned(**PAIR | {"height_m": 13}, measured=SWEEPS)
    assert any("too high; check the model" in warning for warning in design.warnings)


@pytest.mark.parametrize("given", [{"currents": [1, 1]}, {"measured": SWEEPS}])
def test_neither_goes_with_a_site_search(given):
    towers = {"places": [(0, 0), ([9, 12], 0)], "height_m": 10.2, "frequency_mhz": 7.1}
    with pytest.raises(InputError, match=r"line 4: .* is for towers that are fixed"):
        planned(table("cover", azimuth_deg=90), **towers, **given)
