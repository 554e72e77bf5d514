"""Faults that users of MININEC and NEC programs have reported. Figures are from nec2c 1.3, or from the
original MININEC and pymininec 1.2 where those are named.
"""

from dataclasses import replace

import numpy as np
import pytest

from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.remesh import refined, tapered
from mininec.engines.modern.solution import solve
from mininec.model import Ground, ImpedanceLoad, Insulation, Medium, Node, Source, TransmissionLine, Wire
from support.engine_models import PERFECT, SOIL, chain, dbi, dipole, fed, ohms, solved, square


def two_towers(is_current):
    wires = [Wire((x, 0, 0), (x, 0, 72), 0.25, 10) for x in (0, 74.95)]
    sources = (Source(Node(0, 0), 1, is_current), Source(Node(1, 0), -1j, is_current))
    return replace(fed(wires, mhz=1.0, ground=PERFECT), sources=sources)


def folded_dipole(spacing, fed_segments, other_segments):
    wires = chain([(0, -5, 0), (0, 5, 0), (0, 5, spacing), (0, -5, spacing)], 1, closed=True)
    wires[0], wires[2] = replace(wires[0], segments=fed_segments), replace(wires[2], segments=other_segments)
    return fed(wires, (0, fed_segments // 2), mhz=14.1)


def inverted_l(gap):
    wires = [Wire((0, 0, 0), (0, 0, 5), 0.001, 10), Wire(np.add((0, 0, 5), gap), (5.7, 0, 5), 0.001, 10)]
    return fed([replace(wire, start=tuple(wire.start)) for wire in wires], (0, 0), mhz=7.1, ground=PERFECT)


def test_voltages_in_quadrature_do_not_give_currents_in_quadrature():
    solution = solved(two_towers(is_current=False))
    first, second = solution.admittance @ solution.voltages
    assert abs(second / first) == pytest.approx(0.46, abs=0.01)
    assert np.degrees(np.angle(second / first)) == pytest.approx(-153, abs=1)
    assert -np.diff(dbi(two_towers(False), 90, [0, 180])) == pytest.approx(3.4, abs=0.1)


def test_current_sources_give_the_cardioid():
    solution = solved(two_towers(is_current=True))
    assert solution.admittance @ solution.voltages == pytest.approx([1, -1j])
    assert solution.voltages / [1, -1j] == pytest.approx([18.8 - 17.3j, 51.6 + 19.5j], rel=0.01)
    assert -np.diff(dbi(two_towers(True), 90, [0, 180])) == pytest.approx(27.5, abs=0.2)


def test_an_element_that_returns_power_keeps_its_negative_resistance():
    corners = {(0, 0): 1, (75, 0): -1j, (0, 75): -1j, (75, 75): -1}
    wires = [Wire((x, y, 0), (x, y, 72), 0.25, 10) for x, y in corners]
    sources = tuple(Source(Node(n, 0), amperes, True) for n, amperes in enumerate(corners.values()))
    solution = solved(replace(fed(wires, mhz=1.0, ground=PERFECT), sources=sources))
    resistances = (solution.voltages / list(corners.values())).real
    assert resistances[0] < 0 < resistances[1:].min()
    assert solution.input_power(solution.voltages) == pytest.approx(resistances.sum() / 2)


@pytest.mark.parametrize(
    ("height", "ground", "warned"),
    [(2, SOIL, True), (8.4, SOIL, True), (8.5, SOIL, False), (2, PERFECT, False)],
)
def test_a_low_horizontal_wire_over_real_ground_is_named(height, ground, warned):
    warnings = warnings_for(dipole(20.5, mhz=7.1, height=height, ground=ground))
    assert [text.startswith("wire 1 runs horizontally") for text in warnings] == [True] * warned


def test_a_low_wire_is_judged_at_the_lowest_frequency_and_a_tower_is_not_one():
    swept = replace(dipole(20.5, height=9, ground=SOIL), frequencies_mhz=(7.1, 3.5))
    assert "at 3.5 MHz" in warnings_for(swept)[0]
    assert not warnings_for(replace(two_towers(False), ground=SOIL))


def test_refining_removes_the_frequency_offset():
    def resonance(model):
        low, high = (solve(model, mhz).impedance[0, 0].imag for mhz in (148, 150))
        return 148 + 2 * low / (low - high)

    coarse = dipole(0.96, 10, 0.002)
    assert resonance(coarse) == pytest.approx(149.64, abs=0.05)  # pymininec
    assert resonance(refined(coarse, 8)) == pytest.approx(148.71, abs=0.05)  # pymininec
    assert resonance(tapered(refined(coarse), free_ends=True)) == pytest.approx(148.02, rel=0.005)


@pytest.mark.parametrize("segments", [10, 20, 60])
def test_a_folded_dipole_is_right_however_long_its_segments(segments):
    model = folded_dipole(0.05, segments, segments)
    assert ohms(model) == pytest.approx(278 - 65j, rel=0.03)
    assert not warnings_for(model)


@pytest.mark.parametrize("spacing", [0.01, 0.03, 0.1])
def test_close_parallel_wires_are_a_transmission_line(spacing):
    def reactance(length):
        wires = chain([(0, 0, 0), (0, length, 0), (0, length, spacing), (0, 0, spacing)], 2, closed=True)
        wires[::2] = (replace(wire, segments=round(length * 5)) for wire in wires[::2])
        return ohms(tapered(fed(wires, (3, 1), mhz=1.0), 6)).imag

    # The difference leaves out the two ends.
    expected = 119.92 * np.arccosh(spacing / 0.002) * np.diff(np.tan(np.array([3, 6]) * 2 * np.pi / 299.79))
    assert reactance(6) - reactance(3) == pytest.approx(expected[0], rel=0.01)


def test_close_wires_with_staggered_segments_are_named():
    (warning,) = warnings_for(folded_dipole(0.01, 20, 13))
    assert warning.startswith("wire 1 and wire 3 run close together")


def test_tapering_makes_corners_converge():
    loop = square(5.45, 4, mhz=14.1)
    assert ohms(loop).imag == pytest.approx(-186, abs=1)  # the original
    assert ohms(tapered(loop)).imag == pytest.approx(-78, abs=3)
    assert ohms(tapered(refined(loop))).imag == pytest.approx(-78, abs=1.5)


@pytest.mark.parametrize("direction", np.eye(3))
def test_ends_join_across_a_tiny_gap_and_a_near_miss_is_named(direction):
    joined = inverted_l(1e-4 * direction)
    assert ohms(joined) == pytest.approx(19.3 + 0.6j, abs=0.15)  # pymininec
    assert not warnings_for(joined)
    for gap in (0.002, 0.03):
        (warning,) = warnings_for(tapered(inverted_l(gap * direction), free_ends=True))
        assert warning.startswith(f"the ends of wire 1 and wire 2 are {gap} m apart")


@pytest.mark.parametrize("bearing", [0, 45, 135, 200, 315])
@pytest.mark.parametrize("from_the_top", [False, True])
def test_a_grounded_sloper_is_the_same_on_every_bearing(bearing, from_the_top):
    top = (7.2 * np.cos(np.radians(bearing)), 7.2 * np.sin(np.radians(bearing)), 7.2)
    wire = Wire(top, (0, 0, 0), 0.001, 10) if from_the_top else Wire((0, 0, 0), top, 0.001, 10)
    model = fed([wire], (0, 10 * from_the_top), mhz=7.1, ground=PERFECT)
    assert ohms(model) == pytest.approx(18.489 - 37.164j, rel=0.003)  # the original


def test_a_dipole_just_above_perfect_ground_falls_to_about_one_ohm():
    assert ohms(dipole(height=0.02, ground=PERFECT)).real == pytest.approx(1, abs=0.2)


def variations():
    soil, sea = Medium(13, 0.005, extent=1.0), Medium(81, 5)
    ground = Ground((soil, sea), True, 4, 0.001)
    wire = Wire((0, -5, 4), (3, 5, 7), 0.001, 10, None, 1e6, 1, Insulation(3, 0.002))
    line = TransmissionLine((Node(0, 2), Node(0, 7)), 300, 3.0)
    base = fed([wire], (0, 5), mhz=14, ground=ground, networks=(line,))
    wires = {
        "radius": 0.0015,
        "conductivity": 1e5,
        "permeability": 50,
        "cuts": tuple(np.linspace(0.05, 0.9, 9)),
    }
    changes = [{"wires": (replace(wire, **{name: value}),)} for name, value in wires.items()]
    changes += [
        {"wires": (replace(wire, insulation=i),)} for i in (None, Insulation(4, 0.002), Insulation(3, 0.003))
    ]
    grounds = {"circular": False, "radials": 32, "radial_radius": 0.01, "media": ()}
    changes += [{"ground": replace(ground, **{name: value})} for name, value in grounds.items()]
    media = {"permittivity": 2, "conductivity": 0.5, "extent": 3.0, "height": -1.0}
    changes += [{"ground": replace(ground, media=(replace(soil, **{n: v}), sea))} for n, v in media.items()]
    lines = {"ohms": 200, "length": 4.0, "crossed": True, "shunts": (0, 0.001)}
    changes += [{"networks": (replace(line, **{name: value}),)} for name, value in lines.items()]
    changes += [{"ground": None}, {"loads": (ImpedanceLoad(Node(0, 3), 20),)}, {"frequencies_mhz": (14.2,)}]
    return [(base, change) for change in changes]


@pytest.mark.parametrize(("base", "change"), variations())
def test_every_option_changes_the_result(base, change):
    before, after = (dbi(model, [5, 20, 60], 170) for model in (base, replace(base, **change)))
    assert abs(after - before).max() > 0.01 or abs(ohms(replace(base, **change)) / ohms(base) - 1) > 0.001


@pytest.mark.parametrize("tip", [(0, 5.02, 0), (0.02, 5, 0)])
def test_a_stub_of_very_short_segments_is_solved_and_its_real_trouble_named(tip):
    bare = dipole(10, radius=0.002, mhz=14)
    model = replace(bare, wires=(*bare.wires, Wire((0, 5, 0), tip, 0.002, 11)))
    (warning,) = warnings_for(model)
    assert warning.startswith("wire 2 has segments of 0.00182 m, shorter than its radius")
    assert ohms(model) == pytest.approx(ohms(bare), abs=8)
