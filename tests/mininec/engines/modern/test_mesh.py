"""Pulse order, and changing a mesh."""

from dataclasses import replace

import numpy as np
import pytest

from dialects.errors import InputError
from mininec.engines.modern.mesh import build_mesh
from mininec.engines.modern.remesh import recut, refined, tapered
from mininec.engines.modern.validation import attachments
from mininec.model import ImpedanceLoad, Node, TransmissionLine, Wire
from support.engine_models import PERFECT, chain, dipole, fed, ohms, square, tangle


def test_a_junction_pulse_belongs_to_the_later_wire():
    wires = [
        Wire((0, 0, 0), (0, 0, 2), 0.01, 2),
        Wire((2, 0, 2), (0, 0, 2), 0.01, 2),
        Wire((0, 0, 2), (0, 1, 2), 0.01, 1),
    ]
    mesh = build_mesh(fed(wires, (0, 0), ground=PERFECT))
    assert mesh.pulse_wires.tolist() == [0, 0, 1, 1, 2]
    assert mesh.positions.tolist() == [[0, 0, 0], [0, 0, 1], [1, 0, 2], [0, 0, 2], [0, 0, 2]]
    assert mesh.node_currents(np.array([1, 2, 4, 8, 32])).tolist() == [1, 2, 24, 0, 4, 8, 32, 0]


@pytest.mark.parametrize("height", [-1e-6, 1e-6])
def test_an_end_within_rounding_of_the_ground_is_grounded(height):
    on, off = (fed([Wire((0, 0, z), (0, 0, 0.25), 0.001, 10)], (0, 0), ground=PERFECT) for z in (0, height))
    assert ohms(off) == ohms(on)


@pytest.mark.parametrize(
    "change",
    [
        refined,
        lambda model: refined(model, 3),
        lambda model: tapered(model, free_ends=True),
        lambda model: recut(model, dict.fromkeys(range(6), ())),
        lambda model: recut(model, dict.fromkeys(range(6), (0.1, 0.34, 0.4, 0.9))),
    ],
)
def test_sources_loads_and_lines_stay_in_place(change):
    def places(model):
        mesh = build_mesh(model)
        return np.array([mesh.position(node) for _, node in attachments(model)])

    loads = tuple(ImpedanceLoad(Node(1, index), 5) for index in (0, 2, 3, 6))
    model = replace(
        tangle(0, PERFECT), loads=loads, networks=(TransmissionLine((Node(2, 1), Node(4, 5)), 50, 1),)
    )
    assert change(model).wires != model.wires
    assert places(change(model)) == pytest.approx(places(model), abs=1e-12)


def test_refining_an_even_wire_keeps_it_even():
    assert refined(dipole(segments=10), 3) == dipole(segments=30)


def test_refining_keeps_ends_joined_that_only_nearly_meet():
    wires = [Wire((0, 0, -0.24), (0, 0, 0), 1e-4, 2), Wire((0, 1e-4, 0), (0, 0, 0.24), 1e-4, 2)]
    assert ohms(refined(fed(wires, (1, 0)), 10)) == pytest.approx(ohms(dipole(0.48, 40, 1e-4)), rel=1e-3)


def test_refining_past_the_limit_is_refused():
    with pytest.raises(InputError, match="the limit is"):
        refined(dipole(), 10**9)


def test_junctions_count_towards_the_limit_on_refining():
    zigzag = fed(chain([(index, index % 2, 0) for index in range(101)], 1), (1, 0))
    assert len(build_mesh(refined(zigzag, 160)).pulse_nodes) == 15_999
    with pytest.raises(InputError, match="16,099 unknowns"):
        refined(zigzag, 161)


def test_only_corners_are_tapered_and_never_below_two_radii():
    straight = fed(chain([(0, 0, 0), (0, 0, 0.1), (0, 0.01, 0.2)], 4), (0, 0), ground=PERFECT)
    assert tapered(straight) == straight
    lengths = build_mesh(tapered(square(1.0, 4, radius=0.01), levels=9)).segment_lengths
    assert lengths[:5] == pytest.approx([1 / 32, 1 / 32, 1 / 16, 1 / 8, 1 / 4])


def test_a_wide_gap_is_shared_by_the_pulses_in_it():
    wires = [Wire((0, 0, 0), (0, 0, 4), 0.01, 4, cuts=(0.25, 0.375, 0.75), gap_width=2)]
    mesh = build_mesh(fed(wires, (0, 1), ground=PERFECT))
    assert dict(mesh.gap_at(Node(0, 1), "source")) == pytest.approx({0: 0.25, 1: 0.375, 2: 0.375})
    assert mesh.gap_at(Node(0, 0), "source") == ((0, 1),)


def test_a_load_in_a_wide_gap_is_in_series_with_its_source():
    model = dipole(segments=40)
    wide = replace(model, wires=(replace(model.wires[0], gap_width=0.05),))
    loaded = replace(wide, loads=(ImpedanceLoad(Node(0, 20), 30 - 500j),))
    assert ohms(loaded) - ohms(wide) == pytest.approx(30 - 500j)
