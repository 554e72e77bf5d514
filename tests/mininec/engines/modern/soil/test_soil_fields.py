"""E and H over and in soil, against nec2c, closed forms and Maxwell's equations."""

import re

import numpy as np
import pytest
from scipy.special import wofz

from dialects.errors import InputError
from mininec.engines.modern.constants import WAVE_IMPEDANCE, wavenumber
from mininec.model import Wire
from support.decks import deck, nec2c, needs_nec2c, opened
from support.engine_models import SOIL, dipole, fed, half_space, solved, staked

K = wavenumber(7)
EPS = 13 - 0.005j * WAVE_IMPEDANCE / K


def off(ours, theirs):
    """The worst error of a vector, as a share of its length."""
    return (np.linalg.norm(ours - theirs, axis=-1) / np.linalg.norm(theirs, axis=-1)).max()


def test_the_field_at_knee_height_is_nec2cs():
    model = opened(deck("GW 1 21 -5 0 8 5 0 8 .001", "GN 2 0 0 0 13 .005;EX 0 1 11 0 1 0", 14.3)).model
    solution = solved(model)
    assert abs(solution.near_field((0, 0, 0.5), solution.voltages)[0][0, 0]) == pytest.approx(
        0.0445, rel=0.01
    )


@needs_nec2c
def test_h_is_the_curl_of_nec2cs_e(tmp_path):
    """nec2c's own NH card takes the ground by reflection coefficients."""
    centre, step = np.array([3.0, 4, 2]), 0.15
    points = centre + np.vstack((np.eye(3), -np.eye(3))) * step
    requests = ";".join(f"NE 0 1 1 1 {x:g} {y:g} {z:g} 0 0 0" for x, y, z in points)
    content = deck("GW 1 61 -9 0 2 9 0 11 .001", f"GN 2 0 0 0 13 .005;EX 0 1 31 0 1 0;{requests}", 7, 1)
    printout = nec2c(content, tmp_path)
    tables = printout.split("NEAR ELECTRIC FIELDS")[1:]
    rows = np.array([re.search(r"\n *-?\d+\.\d+ .*", table)[0].split()[3:] for table in tables], dtype=float)
    electric = rows[:, ::2] * np.exp(1j * np.radians(rows[:, 1::2]))
    solution = solved(opened(content).model)
    magnetic = solution.near_field(centre, solution.voltages)[1][0]
    assert off(magnetic, from_curl(electric, step)) < 0.02


def from_curl(electric, step):
    """H, from E a step either way along each axis."""
    slopes = (electric[:3] - electric[3:]) / (2 * step)
    return (slopes - slopes.T)[[1, 2, 0], [2, 0, 1]] / (-1j * K * WAVE_IMPEDANCE)


@pytest.mark.parametrize("point", [(3, 1, 2), (3, 1, -0.5), (30, 5, 1)], ids=str)
def test_the_fields_of_buried_wires_obey_faradays_law(point):
    solution, step = solved(staked(half_space())), 0.01
    points = np.array(point) + np.vstack((np.zeros(3), np.eye(3), -np.eye(3))) * step
    electric, magnetic = solution.near_field(points, solution.voltages)
    assert off(magnetic[0], from_curl(electric[1:], step)) < 2e-3


def test_the_fields_meet_the_boundary_conditions_at_the_surface():
    solution, places = solved(staked(half_space())), [(0.5, 0.2), (3, 1), (40, 9), (500, 3)]
    above, below = (solution.near_field([(*xy, z) for xy in places], solution.voltages) for z in (0, -1e-7))
    assert off(below[0] * (1, 1, EPS), above[0]) < 3e-3
    assert off(below[1], above[1]) < 1e-3


def test_deep_in_soil_a_short_wire_has_the_fields_of_hertzs_dipole():
    centre, moment = np.array([0, 0, -40.0]), np.array([0.02, 0.01, 0.02])
    wire = Wire(tuple(centre - moment), tuple(centre + moment), 0.0005, 2)
    solution = solved(fed([wire], (0, 1), mhz=7, ground=half_space()))
    offsets = np.array([(1, 0, 0), (-2, 1, 2), (0, 4, -3)], dtype=float)
    electric, magnetic = solution.near_field(centre + offsets, solution.impedance[0])
    k, r = K * np.sqrt(EPS), np.linalg.norm(offsets, axis=1, keepdims=True)
    outward, wave, near = offsets / r, np.exp(-1j * k * r) / (4 * np.pi * r), 1 / (1j * k * r)
    radial = outward * (outward @ moment)[:, None]
    shape = moment - radial + (moment - 3 * radial) * (near + near**2)
    assert off(electric, -1j * K * WAVE_IMPEDANCE * wave * shape) < 3e-3
    assert off(magnetic, 1j * k * wave * (1 + near) * np.cross(moment, outward)) < 3e-3


def test_far_away_the_field_of_buried_wires_is_their_pattern():
    solution, distance = solved(staked(half_space())), 20_000
    zenith, azimuth = np.radians([20, 60]), np.radians([40, 200])
    outward = np.column_stack(
        (np.sin(zenith) * np.cos(azimuth), np.sin(zenith) * np.sin(azimuth), np.cos(zenith))
    )
    electric, _ = solution.near_field(distance * outward, solution.voltages)
    pattern = solution.far_field(np.degrees(zenith), np.degrees(azimuth), solution.voltages)
    assert np.linalg.norm(electric, axis=1) * distance == pytest.approx(
        np.linalg.norm(pattern, axis=1), rel=0.01
    )


def test_a_tower_on_mininecs_ground_has_nortons_ground_wave():
    tower = fed([Wire((0, 0, 0), (0, 0, 20), 0.05, 10)], (0, 0), mhz=1, ground=SOIL)
    solution, k, distances = solved(tower), wavenumber(1), np.array([3e3, 1e4, 3e4])
    points = np.outer(distances, (1, 0, 0))
    over_soil, over_metal = (
        fields(points)[0][:, 2, 0] for fields in (solution.ground_wave, solution.near_field)
    )
    eps = 13 - 0.005j * WAVE_IMPEDANCE / k
    root = np.sqrt(-0.5j * k * distances * (eps - 1)) / eps
    norton = 1 - 1j * np.sqrt(np.pi) * root * wofz(-root)
    assert np.abs(over_soil / over_metal) == pytest.approx(np.abs(norton), rel=0.03)


@pytest.mark.parametrize("soil", [(13, 0.005), (80, 0.0002)], ids=["average", "lake"])
def test_a_point_alone_has_the_field_that_it_has_in_a_map(soil):
    solution = solved(
        fed([Wire((0, 0, -2), (1, 0, -1.5), 0.001, 4)], (0, 2), mhz=7, ground=half_space(*soil))
    )
    points = np.array([(2, 1, -3), (40, 9, 3), (200, 30, -1), (300, -90, -2), (500, 0, 0)], dtype=float)
    mapped = solution.near_field(points, solution.voltages)[0]
    assert off(mapped, np.vstack([solution.near_field(each, solution.voltages)[0] for each in points])) < 5e-3


def test_a_map_too_large_for_the_soils_wave_is_refused():
    solution = solved(staked(half_space(4, 0)))
    with pytest.raises(InputError, match="cannot be followed over"):
        solution.near_field([(1, 1, -1), (5000, 0, -5000)])
    with pytest.raises(InputError, match="give the soil its conductivity"):
        solution.near_field((9000, 0, 1))


def test_a_point_beyond_any_flat_earth_is_refused():
    with pytest.raises(InputError, match="within 50,000 wavelengths"):
        solved(dipole(height=1, ground=half_space())).near_field((1e5, 0, 1))
