"""Laws that every solution must obey, and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.spatial.transform import Rotation
from scipy.special import ellipkm1

from mininec.engines.modern.constants import WAVE_IMPEDANCE
from mininec.engines.modern.filaments import charge_filaments
from mininec.engines.modern.integrals import couplings
from mininec.engines.modern.mesh import build_mesh
from mininec.engines.modern.remesh import refined, tapered
from mininec.engines.modern.solution import solve, sweep
from mininec.model import ImpedanceLoad, Node, Source, Wire
from support.engine_models import (
    ONE_METRE_MHZ,
    PERFECT,
    chain,
    dbi,
    dipole,
    fed,
    ohms,
    radiated_share,
    solved,
    square,
    tangle,
)

TANGLES = [tangle(seed, ground) for seed in range(3) for ground in (None, PERFECT)]
DIRECTIONS = ([10, 45, 80, 89], [0, 100, 200, 300])


def moved(model, move):
    wires = (
        replace(w, start=tuple(move(np.array(w.start))), end=tuple(move(np.array(w.end))))
        for w in model.wires
    )
    return replace(model, wires=tuple(wires))


@pytest.mark.parametrize("model", TANGLES)
def test_reciprocity(model):
    solution = solved(model)
    at_nodes, mesh = solution.mesh.node_currents(solution.currents), solution.mesh
    first, second = (at_nodes[mesh.wire_nodes(s.node.wire)][s.node.index] for s in model.sources)
    assert first[1] == pytest.approx(second[0], rel=1e-9)
    assert np.array([first, second]) == pytest.approx(solution.admittance, rel=1e-9)


@pytest.mark.parametrize("model", TANGLES)
def test_all_the_input_power_is_radiated(model):
    coarse, fine = (abs(radiated_share(refined(model, factor)) - 1) for factor in (1, 4))
    assert coarse < 0.02
    assert fine < 0.002


def test_power_not_radiated_is_lost_in_the_load():
    model = dipole(segments=40, loads=(ImpedanceLoad(Node(0, 9), 80 + 30j),))
    solution = solved(model)
    lost = abs(solution.currents[8, 0]) ** 2 * 80 / 2 / solution.input_power(solution.voltages)
    assert lost > 0.2
    assert radiated_share(model) + lost == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("model", TANGLES)
def test_rotating_and_shifting_change_nothing(model):
    turn = Rotation.from_rotvec([0, 0, 2.3] if model.ground else [0.4, -1.1, 2.0]).as_matrix()
    turned = solved(moved(model, lambda point: turn @ point + (700, -300, 0)))
    assert turned.admittance == pytest.approx(solved(model).admittance, rel=1e-8)


def test_the_pattern_turns_with_the_antenna():
    model, turn = TANGLES[1], Rotation.from_euler("z", 70, degrees=True).as_matrix()
    zenith, azimuth = DIRECTIONS
    turned = solved(moved(model, lambda point: turn @ point)).far_field(zenith, np.add(azimuth, 70))
    assert turned == pytest.approx(solved(model).far_field(zenith, azimuth), rel=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_reversing_and_reordering_wires_change_nothing(seed):
    model = replace(tapered(TANGLES[seed], 2), loads=(ImpedanceLoad(Node(1, 0), 40 - 70j),))
    model = replace(model, sources=(*model.sources, Source(Node(0, model.wires[0].segments), 1j)))
    random = np.random.default_rng(seed)
    order, flips = random.permutation(6).tolist(), random.random(6) < 0.5

    def wire(index):
        old = model.wires[index]
        cuts = tuple(1 - cut for cut in old.fractions[-2:0:-1])
        return replace(old, start=old.end, end=old.start, cuts=cuts) if flips[index] else old

    def node(old):
        return Node(
            order.index(old.wire),
            model.wires[old.wire].segments - old.index if flips[old.wire] else old.index,
        )

    shuffled = replace(
        model,
        wires=tuple(map(wire, order)),
        sources=tuple(
            Source(node(s.node), -s.value if flips[s.node.wire] else s.value) for s in model.sources
        ),
        loads=tuple(replace(load, node=node(load.node)) for load in model.loads),
    )
    before, after = solved(model), solved(shuffled)
    assert after.impedance.diagonal() == pytest.approx(before.impedance.diagonal(), rel=1e-8)
    assert after.far_field(*DIRECTIONS, after.voltages) == pytest.approx(
        before.far_field(*DIRECTIONS, before.voltages)
    )


def test_scaling_size_and_wavelength_together_changes_nothing():
    model = TANGLES[1]
    large = moved(model, lambda point: point * 300)
    large = replace(large, wires=tuple(replace(wire, radius=wire.radius * 300) for wire in large.wires))
    assert solve(large, ONE_METRE_MHZ / 300).admittance == pytest.approx(solved(model).admittance, rel=1e-9)


@pytest.mark.parametrize("radius", [0.0001, 0.003, 0.006, 0.015])
@pytest.mark.parametrize("pieces", [2, 20, 40])
def test_splitting_a_wire_changes_nothing(radius, pieces):
    wires = chain([(0, y, 0) for y in np.linspace(-0.24, 0.24, pieces + 1)], 40 // pieces, radius)
    assert ohms(fed(wires, (pieces // 2, 0))) == pytest.approx(ohms(dipole(0.48, 40, radius)), rel=1e-3)


def test_perfect_ground_is_an_image():
    top, bend = (0.1, 0.2, 0.2), (0.05, 0, 0.1)
    grounded = fed(chain([(0, 0, 0), bend, top], 6), (0, 0), ground=PERFECT)
    mirrored = fed(chain([(0.1, 0.2, -0.2), (0.05, 0, -0.1), (0, 0, 0), bend, top], 6), (2, 0))
    assert 2 * ohms(grounded) == pytest.approx(ohms(mirrored), rel=1e-9)
    assert dbi(grounded, *DIRECTIONS) == pytest.approx(dbi(mirrored, *DIRECTIONS) + 10 * np.log10(2))


def test_currents_at_a_junction_sum_to_zero():
    solution = solved(TANGLES[0])
    at_nodes = solution.mesh.node_currents(solution.currents)
    along = [at_nodes[solution.mesh.wire_nodes(wire)] for wire in range(6)]
    assert along[0][-1] + along[2][-1] == pytest.approx(along[1][0] + along[4][0])
    assert not along[4][-1].any()


@pytest.mark.parametrize("side", [1e-3, 1e-4, 1e-5])
def test_a_tiny_loop_has_the_textbook_resistance_inductance_and_gain(side):
    radius = side / 1000
    model = tapered(square(side, 30, radius))
    reactance = WAVE_IMPEDANCE * 4 * side * (np.log(side / radius) - 0.774)
    assert ohms(model).real == pytest.approx(WAVE_IMPEDANCE * 8 * np.pi**3 / 3 * side**4, rel=1e-3, abs=0)
    assert ohms(model).imag == pytest.approx(reactance, rel=5e-3)
    assert dbi(model, 90, 30) == pytest.approx(10 * np.log10(1.5), abs=0.005)


@pytest.mark.parametrize("length", [1e-2, 1e-5])
def test_a_tiny_dipole_radiates_as_its_moment(length):
    solution = solved(dipole(length, 120, length / 1e4))
    effective = abs(solution.wire_moments()[0, 0] / solution.admittance[0, 0])
    assert effective == pytest.approx(length / 2, rel=0.04)
    resistance = WAVE_IMPEDANCE * 2 * np.pi / 3 * effective**2
    assert solution.impedance[0, 0].real == pytest.approx(resistance, rel=1e-3, abs=0)


@pytest.mark.parametrize("distance", [200.0, 1e6])
def test_distant_dipoles_couple_as_friis_says(distance):
    wires = [Wire((x, 0, -0.24), (x, 0, 0.24), 0.001, 60) for x in (0, distance)]
    impedance = solved(fed(wires, (0, 30), (1, 30))).impedance
    received = abs(impedance[0, 1]) ** 2 / (4 * impedance[0, 0].real ** 2)
    gain = 10 ** (dbi(dipole(segments=60), 90, 0)[0] / 10)
    assert received == pytest.approx((gain / (4 * np.pi * distance)) ** 2, rel=1e-3, abs=0)


@pytest.mark.parametrize("radius", [0.001, 0.8, 1.5, 3.0])
def test_near_terms_have_the_exact_kernel(radius):
    def tube_to_tube(z):
        span2 = z**2 + 4 * radius**2
        return 2 / np.pi * ellipkm1(z**2 / span2) / np.sqrt(span2)

    filaments = charge_filaments(build_mesh(dipole(4.0, 4, radius)))
    static = couplings(filaments, np.arange(4), 4, np.float64).at(0.0)[0, 0]
    expected = [
        2 * quad(tube_to_tube, 0, 0.5)[0],
        *(quad(tube_to_tube, n - 0.5, n + 0.5)[0] for n in (1, 2, 3)),
    ]
    assert static == pytest.approx(expected, rel=2e-4)


def test_a_thick_dipole_has_a_smooth_current_on_segments_shorter_than_its_radius():
    coarse, fine = (solved(dipole(radius=0.01, segments=count)) for count in (40, 160))
    assert fine.admittance.real == pytest.approx(coarse.admittance.real, rel=0.04)
    assert (np.diff(fine.currents[:80, 0].real) > 0).all()


def test_a_sweep_equals_separate_solutions():
    model = replace(refined(TANGLES[1], 4), frequencies_mhz=(250.0, 1.0, 300.0, 350.0))
    solutions = list(sweep(model))
    assert tuple(solution.mhz for solution in solutions) == model.frequencies_mhz
    for solution in solutions:
        assert solution.currents == pytest.approx(solve(model, solution.mhz).currents, rel=1e-9)
