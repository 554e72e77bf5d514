"""What must hold for any antenna over and in soil: limits, reciprocity, power, and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import hankel2

from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.constants import WAVE_IMPEDANCE, wavenumber
from mininec.engines.modern.mesh import build_mesh
from mininec.engines.modern.solution import solve, sweep
from mininec.model import Insulation, Wire
from support.decks import impedances, opened
from support.engine_models import (
    PERFECT,
    dbi,
    dipole,
    fed,
    half_space,
    ohms,
    radiated_share,
    solved,
    staked,
    tangle,
)


def raised(model, metres):
    def up(point):
        return (*point[:2], point[2] + metres)

    return replace(model, wires=tuple(replace(w, start=up(w.start), end=up(w.end)) for w in model.wires))


def test_soil_like_air_gives_free_space_even_for_wires_through_it():
    model = build_mesh(replace(raised(tangle(1), -0.25), ground=half_space(1, 1e-9))).model
    free = replace(model, ground=None)
    assert solved(model).impedance == pytest.approx(solved(free).impedance, rel=1e-3)
    assert dbi(model, [10, 50, 80], 30) == pytest.approx(dbi(free, [10, 50, 80], 30), abs=0.02)


def test_soil_like_metal_gives_perfect_ground():
    model = raised(tangle(2), 0.02)
    soil, metal = (replace(model, ground=ground) for ground in (half_space(1, 1e9), PERFECT))
    assert solved(soil).impedance == pytest.approx(solved(metal).impedance, rel=1e-4)
    assert dbi(soil, [10, 50, 80], 30) == pytest.approx(dbi(metal, [10, 50, 80], 30), abs=0.01)


def test_a_rod_in_better_and_better_soil_tends_to_a_grounded_base():
    mast, rod = Wire((0, 0, 0), (0, 0, 72), 0.002, 20), Wire((0, 0, -1), (0, 0, 0), 0.002, 2)
    grounded = ohms(fed([mast], (0, 1), mhz=1, ground=PERFECT))
    extra = [
        ohms(fed([mast, rod], (0, 1), mhz=1, ground=half_space(15, s))) - grounded for s in (0.1, 10, 1e3)
    ]
    assert extra[0].real > extra[1].real > extra[2].real > 0
    assert abs(extra[2]) < 0.3


def test_the_field_of_one_antenna_gives_the_voltage_on_another_either_way_round():
    """The matrix is symmetric by design, so reciprocity is tested by way of the fields."""
    wires = [Wire((0, 0, 1), (0.2, 0.1, 1.2), 0.001, 2), Wire((5, 3, -1), (5.05, 3.02, -0.97), 0.001, 2)]
    solution = solved(fed(wires, (0, 1), (1, 1), mhz=7, ground=half_space()))
    mutual = []
    for sender, receiver in ((0, 1), (1, 0)):
        alone = solved(fed([wires[sender]], (0, 1), mhz=7, ground=half_space()))
        field = alone.near_field(solution.mesh.positions[receiver], alone.impedance[0])[0][0]
        mutual.append(-field @ solution.mesh.pulse_vectors[receiver])
    assert mutual[0] == pytest.approx(mutual[1], rel=5e-4)
    assert solution.impedance[0, 1] == pytest.approx(mutual[0], rel=5e-3)  # The matrix has coarser tables.


def gauss(low, high, count):
    points, weights = np.polynomial.legendre.leggauss(count)
    return low + (high - low) * (points + 1) / 2, weights * (high - low) / 2


def share_through_can(solution, radius, lid):
    """Of the input power, by Poynting's vector, through an upright can from the surface to z = `lid`."""
    angles = np.arange(16) * np.pi / 8
    rim = np.column_stack((np.cos(angles), np.sin(angles), 0 * angles))
    (heights, up), (radii, out) = gauss(0, lid, 24), gauss(0, radius, 24)
    points = [radius * rim + (0, 0, z) for z in heights] + [r * rim + (0, 0, lid) for r in radii]
    areas = [abs(w) * radius * rim for w in up]
    areas += [0 * rim + (0, 0, np.sign(lid) * r * w) for r, w in zip(radii, out, strict=True)]
    electric, magnetic = solution.near_field(np.vstack(points), solution.voltages)
    watts = (np.cross(electric, magnetic.conj()).real * np.vstack(areas)).sum() / 2 * np.pi / 8
    return watts / solution.input_power(solution.voltages)


@pytest.mark.parametrize("permittivity", [4, 15])
def test_sky_and_lossless_soil_take_all_the_power(permittivity):
    solution = solved(staked(half_space(permittivity, 0)))
    shares = [share_through_can(solution, 12, lid) for lid in (15, -8)]
    assert min(shares) > 0.1
    assert sum(shares) == pytest.approx(1, abs=3e-3)


def test_what_the_sky_does_not_take_heats_the_soil():
    model = dipole(20, 20, mhz=7, height=3, ground=half_space())
    solution, angles = solved(model), np.arange(12) * np.pi / 6 + 0.1
    spans = ((0, 15), (15, 60), (60, 1000), (1000, 100_000))
    radii, widths = np.hstack([gauss(*span, 20) for span in spans])
    points = [(r * np.cos(angle), r * np.sin(angle), 0) for r in radii for angle in angles]
    electric, magnetic = solution.near_field(points, solution.voltages)
    downward = -np.cross(electric, magnetic.conj())[:, 2].real.reshape(len(radii), -1).mean(axis=1) / 2
    soil = 2 * np.pi * (radii * widths) @ downward / solution.input_power(solution.voltages)
    assert soil > 0.4
    assert soil + radiated_share(model) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("mhz", "medium", "arm"), [(0.1, (81, 4), 50), (1.85, (13, 0.03), 6), (7, (80, 0.01), 2)]
)
def test_an_insulated_wire_deep_in_soil_is_a_coaxial_line(mhz, medium, arm):
    """The sleeve, in series with the soil's outgoing cylindrical wave (Wait's theory of the buried cable)."""
    inner, sleeve, k = 0.001, Insulation(2.3, 0.003), wavenumber(mhz)
    eps, thickness = medium[0] - 1j * medium[1] * WAVE_IMPEDANCE / k, np.log(sleeve.radius / inner)
    index2 = 0
    for _ in range(30):
        x = k * np.sqrt(eps - index2) * sleeve.radius
        outside = hankel2(0, x) / (x * hankel2(1, x))
        inductance, elastance = thickness + outside, thickness / sleeve.permittivity + outside / eps
        index2 = inductance / elastance
    line_ohms = WAVE_IMPEDANCE / (2 * np.pi) * np.sqrt(inductance * elastance)
    wire = Wire((-arm, 0, -60), (arm, 0, -60), inner, 60, insulation=sleeve)
    ours = ohms(fed([wire], (0, 30), mhz=mhz, ground=half_space(*medium)))
    assert ours == pytest.approx(-2j * line_ohms / np.tan(k * np.sqrt(index2) * arm), rel=0.03)


ROD = "GW 1 15 0 0 0 0 0 10 .002;GW 2 12 0 0 -1.5 0 0 0 .002;GE -1;EX 0 1 1 0 1 0"
SLOPING = "GW 1 15 0 0 0 0 0 10 .002;GW 2 2 0 0 -.1 0 0 0 .002;GW 3 20 0 0 -.1 6 0 -1.5 .002;"
SLOPING += "GW 4 20 0 0 -.1 -4 4 -.6 .002;GE -1;EX 0 1 1 0 1 0"
THROUGH = "GW 1 21 -2 0 -1.3 7 0 8 .002;GE -1;EX 0 1 8 0 1 0"
SHALLOW = (
    "GW 1 189 0 0 0 11.983554 0 .628031 .002;GW 2 135 -3.994518 0 -.209344 0 0 0 .002;GE -1;EX 0 1 50 0 1 0"
)
STAKES = "GW 1 5 0 0 0 0 0 2 .002;GW 2 80 0 0 2 200 0 2 .002;GW 3 5 200 0 2 200 0 0 .002;"
STAKES += "GW 4 6 0 0 -1.5 0 0 0 .002;GW 5 6 200 0 0 200 0 -1.5 .002;GE -1;LD 4 3 3 3 450 0;EX 0 1 3 0 1 0"
LOADED = "GW 1 21 -5 0 -.3 5 0 -.3 .001;GE -1;LD 0 1 5 5 50 2e-6 0;LD 5 0 0 0 1e6;EX 0 1 11 0 1 0"
ON_GRASS = "GW 1 61 -30 0 .01 30 0 .01 .001;GE -1;EX 0 1 31 0 1 0"
SENSOR = "GW 1 21 -.06 0 -.05 .06 0 -.05 .0002;GE -1;EX 0 1 11 0 1 0"


@pytest.mark.parametrize(
    ("cards", "mhz", "soil", "expected", "max_dbi"),
    [
        pytest.param(ROD, 7, "81 5", 35.68 - 25.07j, 4.16, id="rod in the sea"),
        pytest.param(ROD, 7, "3 .0001", 77.78 - 552.88j, -6.06, id="rod in dry sand"),
        pytest.param(ROD, 7, "80 .001", 50.89 - 5.61j, -0.05, id="rod in a lake"),
        pytest.param(ROD, 0.137, "13 .005", 136.68 - 16423.6j, -38.48, id="rod at 137 kHz"),
        pytest.param(SLOPING, 7, "13 .005", 94.79 - 3.08j, -4.28, id="sloping radials"),
        pytest.param(THROUGH, 7, "13 .005", 127.80 + 24.18j, -4.42, id="one wire through the surface"),
        pytest.param(SHALLOW, 7, "13 .005", 232.31 + 197.09j, -11.68, id="crossing at 3 degrees"),
        pytest.param(STAKES, 1.85, "13 .005", 580.05 - 12.75j, -10.32, id="Beverage on stakes"),
        pytest.param(LOADED, 3.5, "5 .001", 305.12 - 155.23j, -23.89, id="loads in soil"),
        pytest.param(ON_GRASS, 1.85, "13 .005", 129.20 + 247.59j, -13.40, id="1 cm up"),
        pytest.param(SENSOR, 433, "9 .02", 44.04 + 21.34j, -10.75, id="buried at 433 MHz"),
    ],
)
def test_unusual_models_agree_with_momwire(cards, mhz, soil, expected, max_dbi):
    """momwire 0.84.3, with B-splines, on the same decks; gains are the best of a grid of 5 by 10 degrees."""
    model = opened(f"CE;{cards};GN 2 0 0 0 {soil};FR 0 1 0 0 {mhz} 0;EN".replace(";", "\n")).model
    assert impedances(model) == pytest.approx([expected], rel=0.025)
    assert dbi(model, np.arange(0, 90, 5)[:, None], np.arange(0, 360, 10)).max() == pytest.approx(
        max_dbi, abs=0.1
    )
    assert warnings_for(model) == []


def test_a_long_wire_in_soil_has_the_same_impedance_however_coarsely_it_is_drawn():
    def with_segments(count):
        wires = [Wire((0, 0, 0), (0, 0, 10), 0.002, 20), Wire((0, 0, 0), (0, 0, -20), 0.002, count)]
        return ohms(fed(wires, (0, 1), mhz=7, ground=half_space(20, 0.03)))

    assert with_segments(1) == pytest.approx(with_segments(300), rel=0.015)


def test_single_precision_is_as_good_over_soil():
    wires = [Wire((27 * n, 0, 2 + n), (27 * n + 18, 2, 10 + n), 0.001, 21) for n in range(6)]
    model = fed(wires, (0, 10), (3, 10), mhz=7.1, ground=half_space())
    single, double = solved(model), solved(model, double=True)
    assert single.arithmetic is np.float32
    assert single.admittance == pytest.approx(double.admittance, rel=1e-3)


def test_a_sweep_through_soil_is_interpolated_as_well_as_any():
    model = replace(staked(half_space()), frequencies_mhz=tuple(np.linspace(5, 9, 41)))
    for solution in list(sweep(model))[1::9]:
        assert solution.impedance == pytest.approx(solve(model, solution.mhz).impedance, rel=1e-3)
