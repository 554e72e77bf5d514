from dataclasses import replace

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
from mininec.files.nec_writer import export_warnings, write_nec
from mininec.files.touchstone import scattering, write_touchstone
from mininec.model import (
    Ground,
    ImpedanceLoad,
    Insulation,
    LaplaceLoad,
    Medium,
    Model,
    Node,
    RlcLoad,
    Source,
    TransmissionLine,
    TrapLoad,
    TwoPort,
    Wire,
)
from support.decks import near_nec, nec2c, nec2c_impedances, nec2c_max_dbi, needs_nec2c

WIRE = Wire((0, -5.1, 9), (0, 5.1, 9), 0.001, 30)
CENTRE, OTHER = Node(0, 15), Node(1, 15)
DIPOLE = Model((WIRE,), (Source(CENTRE, 1),), (14.0,), title="Dipôle\nGW " + "long " * 60)
PAIR = replace(DIPOLE, wires=(WIRE, replace(WIRE, start=(4, -5, 9), end=(4, 5, 9))))
TOWER = Model((Wire((0, 0, 0), (0, 0, 72), 0.25, 20),), (Source(Node(0, 0), 1),), (1.0,), Ground())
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
