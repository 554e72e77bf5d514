from dataclasses import replace

import numpy as np
import pytest

from dialects.errors import GoalError, InputError
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Cable
from phasewright.feed.design import design_network
from phasewright.feed.outputs.spice import write_spice
from phasewright.feed.ratings import rate
from phasewright.feed.sections import section, wave
from phasewright.feed.settings import Settings
from phasewright.network.sections import pi_section, tee_section
from support.feed_arrays import AWKWARD, MHZ, TUNED_LAYOUTS, WAVELENGTH, random_array
from support.feed_bench import assert_delivers, cards_of, run_nodal

layouts = pytest.mark.parametrize("layout", TUNED_LAYOUTS)


def assert_works(array, settings, naive=False):
    network = design_network(array, replace(settings, naive=naive))
    netlist = write_spice(network)
    assert_delivers(run_nodal(netlist, array.impedance, array.mhz), array.currents)
    assert all(0 < float(card[-1].removeprefix("TD=")) < np.inf for card in cards_of(netlist))
    return network


@layouts
def test_200_random_arrays_get_their_currents_from_practical_parts_with_less_energy(layout):
    settings, gains, ohms, negative = Settings(layout=layout), [], [], 0
    for seed in range(200):
        array = random_array(seed)
        network = assert_works(array, settings)
        naive = design_network(array, replace(settings, naive=True, coil_q=np.inf))
        gains.append(rate(naive, array).stored_j / rate(network, array).stored_j)
        ohms += [abs(part.ohms) for part in network.parts()]
        negative += (array.power.real < 0).any()
    assert negative > 50
    assert np.median(gains) > 1.25
    assert np.mean(np.array(gains) >= 1) > 0.95
    assert np.mean((np.array(ohms) > 5) & (np.array(ohms) < 2000)) > 0.98


@layouts
@pytest.mark.parametrize("naive", [False, True])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_arrays_get_their_currents(name, naive, layout):
    # A terminated feed's coil must be lossless for that, since nothing makes up for its loss.
    assert_works(AWKWARD[name], Settings(layout=layout, coil_q=1e6 if "power" in name else 300), naive)


@layouts
@pytest.mark.parametrize("ohms", [5, 75, 450])
def test_the_input_is_50_ohms_whatever_the_lines_are(layout, ohms):
    for array in AWKWARD["one tower"], AWKWARD["negative"]:
        assert_works(array, Settings(layout=layout, line_ohms=ohms, velocity_factor=0.66))


@layouts
def test_forty_feeds(layout):
    assert_works(random_array(0, 40), Settings(layout=layout))


def test_a_broadcast_branch_has_its_stages_and_a_matched_line_of_the_real_length():
    array = replace(
        AWKWARD["negative"], positions=np.array([[0, 0, 0], [30, 0, 0], [0, 40, 0], [30, 40, 12]])
    )
    settings = Settings(transmitter_east_m=30, transmitter_north_m=-40, line_ohms=75, velocity_factor=0.8)
    network = assert_works(array, settings)
    lines = rate(network, array).lines
    metres = [50, 40, np.hypot(30, 80), np.hypot(80, 12)]
    assert [line.length_m for line in lines] == pytest.approx(metres)
    assert [line.length_deg for line in lines] == pytest.approx(360 * np.array(metres) / (0.8 * WAVELENGTH))
    assert [line.swr for line in lines] == pytest.approx([1] * 4)
    assert [line.power_w for line in lines] == pytest.approx(array.power.real, rel=0.05)
    assert lines[1].power_w < 0
    stages = [[element.stage for element in branch.ladder] for branch in network.branches]
    assert all(row[-7:] == ["phasing"] * 3 + ["line"] + ["tuning"] * 3 for row in stages)
    assert sum(row[0] == "divider" for row in stages) >= 3


def test_the_transmitter_keeps_clear_of_a_tower_in_the_middle():
    assert design_network(AWKWARD["twins in phase"], Settings()).input_m == pytest.approx((75, 0))
    assert design_network(AWKWARD["symmetrical"], Settings()).input_m == pytest.approx((0, -WAVELENGTH / 20))


def test_a_tower_at_the_transmitter_gets_no_line():
    network = assert_works(AWKWARD["symmetrical"], Settings(transmitter_east_m=0, transmitter_north_m=0))
    lines = [sum(isinstance(element, Cable) for element in branch.ladder) for branch in network.branches]
    assert lines == [1, 0, 1]


@layouts
def test_a_feed_without_power_is_terminated(layout):
    def branches(name):
        return design_network(AWKWARD[name], Settings(layout=layout)).branches

    parasitic = branches("no power")
    assert [branch.start for branch in parasitic] == ["ground", "common", "common", "ground"]
    assert [part.ohms for k in (0, 3) for part in parasitic[k].ladder] == pytest.approx([-30, 45])
    assert branches("nearer zero")[1].start == "ground"
    assert branches("no current")[0].start == "open"
    assert branches("no voltage")[2].ladder == ()


@pytest.mark.parametrize(("lag_deg", "classic"), [(60, tee_section), (-60, tee_section), (12, pi_section)])
def test_a_section_has_the_textbook_values(lag_deg, classic):
    parts = section("phasing", wave(1, 50, np.radians(lag_deg)), wave(1, 50, 0), 1)
    assert [part.ohms for part in parts] == pytest.approx(classic(50, 50, lag_deg).reactances)


@layouts
def test_the_network_does_not_depend_on_the_power_or_the_size_of_the_currents(layout):
    array, settings = AWKWARD["negative"], Settings(layout=layout)
    other = replace(array, currents=array.currents * 1e-6, power_w=0.01)
    ohms = [[part.ohms for part in design_network(each, settings).parts()] for each in (array, other)]
    assert ohms[0] == pytest.approx(ohms[1])


@pytest.mark.parametrize("impedance", [[[30j]], [[-5 + 0j]]])
def test_an_array_that_takes_no_power_is_refused(impedance):
    with pytest.raises(InputError, match="takes no power"):
        design_network(DrivenArray(MHZ, np.array(impedance), np.ones(1), np.zeros((1, 3)), 1), Settings())


@layouts
def test_an_array_too_sharp_for_the_arithmetic_is_refused(layout):
    impedance = np.array([[1e-14, 0], [0, 1e-14]]) + 1e3j * np.array([[1, 0.3], [0.3, 1]])
    with pytest.raises(GoalError, match="loss_ohms"):
        design_network(
            DrivenArray(MHZ, impedance, np.array([1, -1]), np.eye(2, 3), 1), Settings(layout=layout)
        )
