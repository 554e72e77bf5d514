from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st

from dialects.shell.text import from_string
from mininec.engines.modern.mesh import build_mesh
from mininec.engines.modern.remesh import tapered
from mininec.engines.modern.solution import sweep
from mininec.files.nec.deck import read_deck
from mininec.files.nec_writer import export_warnings, write_nec, write_runs
from mininec.files.touchstone import scattering, write_touchstone
from mininec.model import (
    Ground,
    ImpedanceLoad,
    Insulation,
    LaplaceLoad,
    LNetwork,
    Medium,
    Model,
    Node,
    RlcLoad,
    Source,
    Transformer,
    TransmissionLine,
    TrapLoad,
    TwoPort,
    Wire,
)
from support.decks import (
    deck,
    impedances,
    near_nec,
    nec2c,
    nec2c_impedances,
    nec2c_max_dbi,
    needs_nec2c,
    opened,
)

WIRE = Wire((0, -5.1, 9), (0, 5.1, 9), 0.001, 30)
CENTRE, OTHER = Node(0, 15), Node(1, 15)
DIPOLE = Model((WIRE,), (Source(CENTRE, 1),), (14.0,), title="Dipôle\nGW " + "long " * 60)
PAIR = replace(DIPOLE, wires=(WIRE, replace(WIRE, start=(4, -5, 9), end=(4, 5, 9))))
TOWER = Model((Wire((0, 0, 0), (0, 0, 72), 0.25, 20),), (Source(Node(0, 0), 1),), (1.0,), Ground())
HALF_SPACE = Ground((Medium(13, 0.005),), sommerfeld=True)
MODELS = {
    "tower": TOWER,
    "tower on soil": replace(TOWER, ground=Ground((Medium(13, 0.005),))),
    "even sweep": replace(DIPOLE, frequencies_mhz=(13.0, 14.0, 15.0)),
    "uneven sweep": replace(DIPOLE, frequencies_mhz=(13.0, 13.5, 15.0), loads=(ImpedanceLoad(CENTRE, 30),)),
    "off centre": replace(DIPOLE, sources=(Source(Node(0, 11), 1),), loads=(RlcLoad(Node(0, 18), 9, 1e-6),)),
    "trap and Laplace": replace(
        DIPOLE,
        frequencies_mhz=(13.0, 15.0),
        loads=(TrapLoad(CENTRE, 1e-6, 2e-11, 20), LaplaceLoad(CENTRE, (5, 1e-6), (1, 0))),
    ),
    "coated iron": replace(
        DIPOLE, wires=(replace(WIRE, conductivity=1e7, permeability=50, insulation=Insulation(3, 0.002)),)
    ),
    "line": replace(PAIR, networks=(TransmissionLine((CENTRE, OTHER), 75, 3, True, (0.001j, 0.002)),)),
    "two-port": replace(PAIR, networks=(TwoPort((CENTRE, OTHER), -0.02j, 0.03j, -0.03j),)),
    "lossy line": replace(
        PAIR,
        frequencies_mhz=(13.0, 15.0),
        networks=(TransmissionLine((CENTRE, OTHER), 75, 9, loss_db=2, loss_mhz=7),),
    ),
    "transformer and L network": replace(
        DIPOLE,
        frequencies_mhz=(13.0, 15.0),
        sources=(Source(Node.virtual(1), 1),),
        loads=(RlcLoad(CENTRE, 20, ohms_mhz=1.0),),
        networks=(
            Transformer((Node.virtual(1), Node.virtual(2)), 0.7),
            LNetwork(RlcLoad(Node.virtual(2), henries=1e-6), RlcLoad(CENTRE, farads=5e-11)),
        ),
    ),
    "low over soil": replace(
        DIPOLE, wires=(replace(WIRE, start=(0, -5.1, 1), end=(0, 5.1, 1)),), ground=HALF_SPACE
    ),
    "shorted feed": replace(PAIR, sources=(Source(CENTRE, 1), Source(OTHER, 0))),
}


@needs_nec2c
@pytest.mark.parametrize("name", MODELS)
def test_nec2c_solves_the_deck_to_the_same_result(name, tmp_path):
    model = tapered(MODELS[name], 3, free_ends=True)
    printout = nec2c(write_nec(model), tmp_path)
    solutions = list(sweep(model))
    for run, solution in enumerate(solutions):
        ours = solution.voltages / (solution.admittance @ solution.voltages)
        assert near_nec(ours, nec2c_impedances(printout, run))
    theta, phi = np.mgrid[0:181:5, 0:360:5]
    dbi = solutions[0].gain_dbi(theta, phi, solutions[0].voltages)[:, 2].max()
    assert dbi == pytest.approx(nec2c_max_dbi(printout), abs=0.3)


def test_a_ground_is_written_with_ge_1():
    assert "\nGE 1\nGN 1\n" in write_nec(TOWER)
    assert "\nGE 0\n" in write_nec(DIPOLE)


def test_a_ground_that_nec_cannot_state_is_named():
    model = replace(TOWER, ground=Ground((Medium(13, 0.005, 70), Medium(5, 0.001)), True, 120, 0.001))
    assert "no radials" in export_warnings(model)[0]
    assert "CM the deck has the outermost soil" in write_nec(model)


def test_buried_wires_and_their_soil_come_back():
    rod = Wire((0, 0, -2), (0, 0, 10), 0.01, 12)
    model = Model((rod,), (Source(Node(0, 3), 1),), (7.0,), HALF_SPACE)
    back = opened(write_nec(model)).model
    assert (back.ground, back.wires[0].end) == (HALF_SPACE, (0, 0, 0))
    assert near_nec(impedances(back), impedances(tapered(model, free_ends=True)))
    assert "NEC-2 cannot solve it" in export_warnings(model)[0]


def test_lossy_traps_come_back_at_each_frequency():
    traps = "LD 6 1 8 8 200 4e-6 31.5e-12;LD 6 1 34 34 200 4e-6 31.5e-12;EX 0 1 21 0 1 0"
    model = opened(deck("GW 1 41 0 -8.4 0 0 8.4 0 .001", traps), 7.1, 14.15).model
    exported = write_nec(model)
    assert near_nec(impedances(opened(exported).later_runs[0].model), [81.7 + 22.6j])
    assert near_nec(impedances(opened(exported, 14.15).model), [81.7 + 22.6j])


def test_several_models_share_a_deck():
    contents = opened(write_runs([(DIPOLE, None), (TOWER, None)]))
    assert [run.model.frequencies_mhz for run in (contents, *contents.later_runs)] == [(14,), (1,)]


def test_no_card_passes_column_80_and_joints_stay_closed():
    points = [tuple(point) for point in np.random.default_rng(1).uniform(-900, -1e-3, (120, 3)).tolist()]
    wires = tuple(Wire(start, end, 1 / 3000, 130) for start, end in pairwise(points))
    nodes = Node(117, 65), Node(118, 65)
    network = TwoPort(nodes, *[(-1 - 1j) / 7e5] * 3)
    exported = write_nec(Model(wires, (Source(nodes[0], 1),), (1 / 3,), networks=(network,), title="x" * 99))
    assert max(map(len, exported.splitlines())) <= 80
    back = read_deck(from_string(exported)).model
    assert all(one.end == other.start for one, other in pairwise(back.wires))
    np.testing.assert_allclose([wire.start for wire in back.wires], points[:-1], rtol=1e-5)
    assert back.wires[0].radius == pytest.approx(1 / 3000, rel=1e-5)
    assert back.networks[0].y12 == pytest.approx(network.y12, rel=1e-3)


@given(st.lists(st.integers(1, 999), min_size=1, max_size=12, unique=True), st.data())
def test_what_is_written_reads_back_with_everything_in_its_place(thousandths, data):
    wire = replace(WIRE, segments=len(thousandths) + 1, cuts=tuple(sorted(t / 1000 for t in thousandths)))
    nodes = data.draw(st.lists(st.integers(1, len(thousandths)), min_size=1, max_size=4, unique=True))
    sources = tuple(Source(Node(0, node), complex(node, -1), is_current=node % 2 == 0) for node in nodes)
    ground = data.draw(st.sampled_from([None, Ground(), Ground((Medium(13, 0.005),))]))
    model = Model((wire,), sources, (7.0, 7.1, 7.2), ground)
    contents = read_deck(from_string(write_nec(model)))
    back = contents.model
    assert (back.frequencies_mhz, back.ground, contents.warnings) == (model.frequencies_mhz, ground, ())
    assert [(s.value, s.is_current) for s in back.sources] == [(s.value, s.is_current) for s in sources]
    np.testing.assert_allclose(build_mesh(back).feed_positions, build_mesh(model).feed_positions, atol=1e-6)
    assert sum(wire.length for wire in back.wires) == pytest.approx(wire.length)


@pytest.mark.parametrize("ports", [1, 2, 3, 4, 5, 9])
def test_scikit_rf_reads_the_admittances_back(ports, tmp_path):
    admittance = np.random.default_rng(ports).normal(size=(3, ports, ports, 2)) @ [0.01, 0.01j]
    path = tmp_path / f"a.s{ports}p"
    comments = ["Port impedance 5\n# GHz", "Gamma ½"]
    path.write_text(write_touchstone([7.2, 7.0, 7.1], scattering(admittance, 75), 75, comments))
    network = skrf.Network(str(path))
    assert network.f == pytest.approx([7.0e6, 7.1e6, 7.2e6])
    np.testing.assert_allclose(network.y, admittance[[1, 2, 0]], rtol=1e-8)


def test_a_load_at_a_wires_end_keeps_its_short_segment():
    mast = Wire((0, 0, 0), (0, 0, 10), 0.001, 6, cuts=(0.01, 0.03, 0.07, 0.15, 0.5))
    model = Model((mast,), (Source(Node(0, 0), 1),), (3.6,), Ground())
    first = next(line.split() for line in write_nec(model).splitlines() if line.startswith("GW"))
    assert float(first[8]) / int(first[2]) == pytest.approx(0.1, rel=0.42)
