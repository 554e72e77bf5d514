"""Loads, wire loss, insulation, lines and two-ports."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ive

from mininec.engines.modern.constants import PERMEABILITY, WAVE_IMPEDANCE
from mininec.engines.modern.loads import wire_impedance
from mininec.model import (
    ImpedanceLoad,
    Insulation,
    LaplaceLoad,
    Node,
    RlcLoad,
    Source,
    TransmissionLine,
    TrapLoad,
    TwoPort,
    Wire,
)
from support.engine_models import (
    ONE_METRE_MHZ,
    PERFECT,
    chain,
    dipole,
    fed,
    nec2c_ohms,
    ohms,
    radiated_share,
    solved,
)

FEED, OTHER = Node(0, 10), Node(1, 10)
S = 2j * np.pi * ONE_METRE_MHZ * 1e6
COIL, CAPACITOR = S * 1e-7, 1 / (S * 2e-12)


def parallel(*impedances):
    return 1 / sum(1 / impedance for impedance in impedances)


def pair(*nodes, **rest):
    wires = [Wire((x, -half, 0), (x, half, 0), 0.001, 20) for x, half in [(0, 0.24), (0.2, 0.22)]]
    return fed(wires, *nodes, **rest)


def made_of(model, **material):
    return replace(model, wires=tuple(replace(wire, **material) for wire in model.wires))


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        (ImpedanceLoad(FEED, 5 - 7j), 5 - 7j),
        (RlcLoad(FEED, 3, 1e-7, 2e-12), 3 + COIL + CAPACITOR),
        (RlcLoad(FEED, henries=1e-7), COIL),
        (RlcLoad(FEED, 900, 1e-7, 2e-12, parallel=True), parallel(900, COIL, CAPACITOR)),
        (RlcLoad(FEED, farads=2e-12, parallel=True), CAPACITOR),
        (TrapLoad(FEED, 1e-7, q=50), COIL + abs(COIL) / 50),
        (TrapLoad(FEED, 1e-7, 2e-12, 50), parallel(COIL + abs(COIL) / 50, CAPACITOR)),
        (TrapLoad(FEED, 0, 2e-12), CAPACITOR),
        (TrapLoad(FEED, 0), 0),
        (LaplaceLoad(FEED, (0, 1e-7), (1, 0, 2e-19)), parallel(COIL, CAPACITOR)),
    ],
)
def test_a_load_at_the_feed_adds_its_impedance(load, expected):
    assert ohms(dipole(loads=(load,))) - ohms(dipole()) == pytest.approx(expected, abs=1e-6)


def test_a_load_at_a_grounded_base_counts_once():
    bare = fed([Wire((0, 0, 0.25), (0, 0, 0), 0.001, 10)], (0, 10), ground=PERFECT)
    loaded = replace(bare, loads=(ImpedanceLoad(FEED, 10), ImpedanceLoad(FEED, 5j)))
    assert ohms(loaded) - ohms(bare) == pytest.approx(10 + 5j)


def test_a_lossless_trap_at_resonance_is_an_open_circuit():
    trap = TrapLoad(OTHER, 1e-7, 1 / (abs(S) ** 2 * 1e-7))
    assert ohms(pair((0, 10), loads=(trap,))) == pytest.approx(solved(pair((0, 10), (1, 10))).impedance[0, 0])


@pytest.mark.parametrize("wire", range(3))
def test_an_open_circuit_in_any_branch_of_a_junction_stops_only_that_current(wire):
    wires = [Wire((0, 0, 0), tip, 0.001, 6) for tip in [(0, 0, 0.25), (0.2, 0, -0.1), (-0.2, 0, -0.1)]]
    loaded = solved(fed(wires, (0, 3), loads=(RlcLoad(Node(wire, 0), parallel=True),)))
    assert loaded.impedance[0, 0] == pytest.approx(
        solved(fed(wires, (0, 3), (wire, 0))).impedance[0, 0], rel=1e-5
    )


@pytest.mark.parametrize("mhz", [1e-5, 0.01, 1, 3.9, 4, 1000])
def test_wire_loss_follows_the_bessel_functions(mhz):
    wire = Wire((0, 0, 0), (0, 0, 1), 0.001, 2, conductivity=5.8e7)
    gamma = np.sqrt(2j * np.pi * mhz * 1e6 * PERMEABILITY * 5.8e7)
    expected = gamma / (2 * np.pi * 0.001 * 5.8e7) * ive(0, gamma * 0.001) / ive(1, gamma * 0.001)
    assert wire_impedance(wire, mhz) == pytest.approx(expected, rel=1e-6)


def test_a_lossy_half_wave_dipole_gains_half_its_resistance():
    bare = dipole(0.49, 40, 1e-5)
    lossy = made_of(bare, conductivity=5.8e7)
    added = (ohms(lossy) - ohms(bare)).real
    assert added == pytest.approx(wire_impedance(lossy.wires[0], ONE_METRE_MHZ).real * 0.49 / 2, rel=0.08)
    assert radiated_share(lossy) == pytest.approx(1 - added / ohms(lossy).real, abs=0.01)


def test_insulation_slows_a_line_as_its_capacitance_says():
    def open_line(length, **material):
        corners = [(length, 0, 0), (0, 0, 0), (0, 0.002, 0), (length, 0.002, 0)]
        wires = [replace(wire, segments=100 if wire.length > 0.01 else 2) for wire in chain(corners, 1, 5e-5)]
        return ohms(made_of(fed(wires, (1, 1)), **material)).imag

    bare, sleeved = np.log(0.002 / 5e-5), np.log(0.002 / 1.5e-4) + np.log(3) / 4
    slowing = np.sqrt(bare / sleeved)
    expected = -WAVE_IMPEDANCE / np.pi * bare / slowing / np.tan(2 * np.pi * 0.125 * slowing)
    assert open_line(0.125, insulation=Insulation(4, 1.5e-4)) == pytest.approx(expected, rel=0.04)
    assert open_line(0.125, insulation=Insulation(1, 1.5e-4)) == pytest.approx(open_line(0.125))


@pytest.mark.parametrize("length", [0.0, 0.1, 0.25, 0.5, 1.0])
def test_a_line_transforms_its_load(length):
    stub = Wire((500, 0, 0), (500, 0, 1e-4), 1e-7, 2)  # an open circuit, to feed the line from
    line = TransmissionLine((Node(1, 1), FEED), 300, length, shunts=(0, 0.004j))
    load, tangent = parallel(ohms(dipole()), 1 / 0.004j), np.tan(2 * np.pi * length)
    expected = 300 * (load + 300j * tangent) / (300 + 1j * load * tangent)
    assert ohms(fed([*dipole().wires, stub], (1, 1), networks=(line,))) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("crossed", [False, True])
def test_a_line_equals_its_two_port(crossed):
    own, mutual = 1 / (200j * np.tan(1.0)), (1 if crossed else -1) / (200j * np.sin(1.0))
    line = TransmissionLine((FEED, OTHER), 200, 1 / (2 * np.pi), crossed, (0.001, 0.002j))
    network = TwoPort((FEED, OTHER), own + 0.001, mutual, own + 0.002j)
    by_line, by_network = (solved(pair((0, 10), networks=(each,))) for each in (line, network))
    assert by_line.admittance == pytest.approx(by_network.admittance)
    assert by_line.currents == pytest.approx(by_network.currents)


def test_a_two_port_between_feeds_adds_its_admittances():
    bare, joined = (
        solved(pair((0, 10), (1, 10), networks=n)) for n in ((), (TwoPort((FEED, OTHER), 1, 2j, 3),))
    )
    assert joined.admittance - bare.admittance == pytest.approx(np.array([[1, 2j], [2j, 3]]))


def test_a_line_may_name_a_gap_by_either_of_its_wires():
    wires = [Wire((0, 0, 0), (0, y, 0), 0.001, 10) for y in (0.24, -0.24)] + [pair().wires[1]]
    straight = fed(wires, (0, 0), networks=(TransmissionLine((Node(0, 0), Node(2, 10)), 200, 0.2),))
    backwards = replace(straight, networks=(TransmissionLine((Node(1, 0), Node(2, 10)), 200, 0.2, True),))
    assert ohms(backwards) == pytest.approx(ohms(straight))


@pytest.mark.parametrize("sign", [1, -1])
def test_lines_and_loss_agree_with_nec2c(sign, tmp_path):
    cards = ["GW 1 41 0 -.24 0 0 .24 0 .001", "GW 2 41 .2 -.22 0 .2 .22 0 .001", "GE 0", "LD 5 0 0 0 1e5"]
    cards += [f"TL 1 21 2 21 {sign * 100} .3 0 0 0 0", "EX 0 1 21 0 1 0", "FR 0 1 0 0 299.79 0"]
    model = pair((0, 10), networks=(TransmissionLine((FEED, OTHER), 100, 0.3, crossed=sign < 0),))
    expected = nec2c_ohms(cards, tmp_path)
    assert ohms(made_of(model, conductivity=1e5)) == pytest.approx(expected, abs=0.05 * abs(expected) + 3)


def test_voltage_and_current_sources_mix():
    solution = solved(replace(pair(), sources=(Source(FEED, 2j), Source(OTHER, 0.5, is_current=True))))
    assert solution.voltages[0] == 2j
    assert (solution.currents @ solution.voltages)[19 + 9] == pytest.approx(0.5)
