"""Far and near fields, against closed forms and one another."""

from dataclasses import replace

import numpy as np
import pytest

from dialects.errors import InputError
from mininec.engines.modern.constants import WAVE_IMPEDANCE
from mininec.model import Ground, Medium, Wire
from support.engine_models import PERFECT, SOIL, dbi, dipole, fed, solved, tangle

K = 2 * np.pi
ZENITHS = np.array([0.0, 20, 50, 70, 85])
SEA = Medium(81, 5.0)


def towers(ground):
    wires = [Wire((x, y, 0), (x, y, height), 0.001, 8) for x, y, height in [(0, 0, 0.25), (0.3, 0.1, 0.2)]]
    return fed(wires, (0, 1), (1, 1), ground=ground)


def test_a_half_wave_dipole_has_the_textbook_pattern():
    angles = np.radians([30, 60, 90])
    expected = 2.15 + 20 * np.log10(np.cos(np.pi / 2 * np.cos(angles)) / np.sin(angles))
    assert dbi(dipole(0.5, 40, 1e-9), 90, 90 - np.degrees(angles)) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("ground", [None, PERFECT])
def test_the_near_field_becomes_the_far_field(ground):
    solution, distance = solved(tangle(1, ground, segments=16)), 1e4
    sin, cos, east, north = np.sin(1.0), np.cos(1.0), np.cos(2.0), np.sin(2.0)
    outward, theta, phi = np.array(
        [[sin * east, sin * north, cos], [cos * east, cos * north, -sin], [-north, east, 0]]
    )
    far = solution.far_field(np.degrees(1.0), np.degrees(2.0))[0] * np.exp(-1j * K * distance) / distance
    (electric,), (magnetic,) = solution.near_field([outward * distance])
    error = 3e-3 * abs(far).max()
    assert np.array([theta @ electric, phi @ electric]) == pytest.approx(far, abs=error)
    assert np.array([phi @ magnetic, -theta @ magnetic]) * WAVE_IMPEDANCE == pytest.approx(far, abs=error)


def test_close_to_a_wire_h_obeys_ampere():
    solution = solved(dipole(radius=1e-5))
    _, magnetic = solution.near_field([(2e-4, 0, 0)], solution.voltages)
    assert magnetic[0] == pytest.approx([0, 0, -solution.admittance[0, 0] / (2 * np.pi * 2e-4)], rel=1e-3)


def test_the_power_through_a_small_sphere_is_the_input_power():
    solution = solved(dipole(segments=40))
    cosines, weights = np.polynomial.legendre.leggauss(40)
    outward = np.column_stack((np.sqrt(1 - cosines**2), cosines, 0 * cosines))
    electric, magnetic = solution.near_field(0.3 * outward, solution.voltages)
    flux = (np.cross(electric, magnetic.conj()).real * outward).sum(axis=1) / 2
    assert 2 * np.pi * 0.3**2 * weights @ flux == pytest.approx(
        solution.input_power(solution.voltages), rel=2e-3
    )


def test_fields_on_a_wire_are_finite_and_below_ground_zero():
    solution = solved(towers(PERFECT))
    assert np.isfinite(solution.near_field(solution.mesh.nodes)).all()
    assert not np.any(solution.near_field([(1, 1, -0.1)]))
    assert not solution.far_field([91, 180, -100], 0).any()


@pytest.mark.parametrize("ground", [None, PERFECT])
def test_a_grid_of_directions_equals_each_alone(ground):
    solution = solved(towers(ground))
    zenith, azimuth = (angles.ravel() for angles in np.meshgrid([-30, 40, 90, 120], np.arange(0, 360, 40)))
    alone = [solution.far_field(*direction)[0] for direction in zip(zenith, azimuth, strict=True)]
    assert solution.far_field(zenith, azimuth) == pytest.approx(np.array(alone))
    drive = np.array([2, 1j])
    assert solution.far_field(zenith, azimuth, drive) == pytest.approx(alone @ drive)
    assert solution.far_field([], []).shape == (0, 2, 2)


@pytest.mark.parametrize("vertical", [False, True])
@pytest.mark.parametrize("step", [0.0, -0.3])
def test_one_medium_reflects_by_fresnel(vertical, step):
    y, z = (0, 1e-3) if vertical else (1e-3, 0)
    wire = Wire((0, -y, 0.7 - z), (0, y, 0.7 + z), 1e-6, 2)
    solution = solved(fed([wire], (0, 1), ground=Ground((Medium(13, 0.05, height=step),))))
    cos, permittivity = np.cos(np.radians(ZENITHS)), 13 - 0.05j * WAVE_IMPEDANCE / K
    root, weight = np.sqrt(permittivity - 1 + cos**2), permittivity if vertical else 1
    reflected = (weight * cos - root) / (weight * cos + root) * np.exp(-2j * K * (0.7 - step) * cos)
    direct = WAVE_IMPEDANCE / 2 * solution.wire_moments()[0, 0] * (np.sqrt(1 - cos**2) if vertical else 1)
    assert abs(solution.far_field(ZENITHS, 0)[:, 1 - vertical, 0]) == pytest.approx(
        abs(direct * (1 + reflected))
    )


@pytest.mark.parametrize("circular", [False, True])
def test_a_ray_is_reflected_by_the_medium_that_it_strikes(circular):
    def gains(*media):
        return dbi(dipole(height=1.0, ground=Ground(media, circular)), [30, 80, 80], [0, 0, 180])

    soil, sea = gains(*SOIL.media), gains(SEA)
    shore = gains(replace(SOIL.media[0], extent=2.0), SEA)
    assert shore == pytest.approx([soil[0], sea[1], sea[2] if circular else soil[2]])


def test_more_radials_bring_soil_closer_to_perfect_ground():
    def gain(radials):
        return dbi(towers(Ground(SOIL.media, True, radials, 1e-4)), 70, 0)[0]

    assert gain(0) < gain(8) < gain(120) < gain(100_000)
    assert gain(100_000) == pytest.approx(dbi(towers(PERFECT), 70, 0)[0], abs=0.01)


def test_a_null_and_a_drive_without_power():
    solution = solved(dipole())
    assert solution.gain_dbi(90, 0, solution.voltages)[0, 0] == -999
    with pytest.raises(InputError, match="deliver 0 W"):
        solution.gain_dbi(90, 0, np.zeros(1))
