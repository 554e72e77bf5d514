"""Expected values are closed forms, or nec2c 1.3's where it is named."""

import math

import numpy as np
import pytest

from mininec.engines.modern.solution import solve
from mininec.model import Ground, Medium
from phasewright.solve import merit
from phasewright.solve.sphere import sphere_for
from support.decks import DIPOLE, MAA, deck, opened, solved

FEED = "EX 0 1 9 0 1 0"
SHORT = "GW 1 17 0 -.1 0 0 .1 0 .0001"
UPRIGHT_BEAM = (
    "GW 1 11 -.51 0 0 .51 0 0 .003;GW 2 11 -.48 0 .4 .48 0 .4 .003;GW 3 11 -.455 0 .75 .455 0 .75 .003"
)


def figures(*cards, arguments=(), **more):
    return solved(deck(*cards, **more), *arguments)["frequencies"][0]


def cardioid(bearing):
    """Two short whips a quarter wave apart, in quadrature."""
    x, y = 75 * math.sin(math.radians(bearing)), 75 * math.cos(math.radians(bearing))
    wires = f"GW 1 5 0 0 0 0 0 3 .01;GW 2 5 {x} {y} 0 {x} {y} 3 .01"
    return deck(wires, "GN 1;EX 6 1 1 0 1 0;EX 6 2 1 0 0 -1", 0.999308, 1)


@pytest.mark.parametrize(
    ("ground", "share"), [(None, 1), (Ground(), 0.5), (Ground((Medium(13, 0.005),)), 0.5)]
)
def test_the_sphere_integrates_the_coupling_of_two_points(ground, share):
    sphere = sphere_for(np.array([[0, 0, 1.0], [7.3, 0, 1.0]]), 299.792458, ground)
    theta, phi = np.radians(sphere.directions)
    mean = sphere.weights @ np.cos(2 * np.pi * 7.3 * np.sin(theta) * np.cos(phi))
    assert mean == pytest.approx(share * np.sinc(2 * 7.3), abs=1e-6)


def test_a_short_dipole_has_its_textbook_figures():
    entry = figures(SHORT)
    assert entry["rdf_db"] == pytest.approx(10 * math.log10(1.5), abs=0.002)
    assert entry["average_gain_db"] == pytest.approx(0, abs=0.01)
    assert entry["azimuth_beamwidth_deg"] == pytest.approx(2 * math.degrees(math.acos(10**-0.15)), abs=0.05)
    assert (entry["elevation_beamwidth_deg"], entry["max_elevation_deg"], entry["efficiency"]) == (None, 0, 1)


@pytest.mark.parametrize("bearing", [45, 17.3, 203, 90])
def test_a_flat_topped_beam_has_the_bearing_of_its_symmetry(bearing):
    entry = solved(cardioid(bearing))["frequencies"][0]
    assert entry["max_bearing_deg"] == pytest.approx(bearing, abs=0.01)
    assert entry["azimuth_beamwidth_deg"] == pytest.approx(180, abs=0.3)
    assert entry["front_to_rear_db"] == pytest.approx(3.01, abs=0.02)
    assert entry["rdf_db"] == pytest.approx(10 * math.log10(6), abs=0.02)


def test_a_broad_lobe_that_has_split_is_followed_smoothly():
    """Past a quarter wave, the fields add where the spacing, foreshortened, makes up the lag."""
    for entry in solved(cardioid(90), "--sweep", 1.04, 1.1, 0.005)["frequencies"]:
        aside = math.degrees(math.acos(0.999308 / entry["mhz"]))
        assert abs(entry["max_bearing_deg"] - 90) == pytest.approx(aside, abs=0.2)


def test_an_upright_small_loop_peaks_on_the_horizon():
    corners = ["-.25 0 -.25", ".25 0 -.25", ".25 0 .25", "-.25 0 .25"]
    frame = ";".join(f"GW {k + 1} 3 {corners[k]} {corners[(k + 1) % 4]} .001" for k in range(4))
    entry = figures(frame, "EX 0 1 2 0 1 0", 1)
    assert (entry["max_elevation_deg"], entry["max_bearing_deg"]) == (0, 90)
    assert entry["azimuth_beamwidth_deg"] == pytest.approx(90, abs=0.3)


def test_a_four_square_points_along_its_diagonal():
    corners = enumerate([(1, 1), (1, -1), (-1, -1), (-1, 1)], 1)
    wires = ";".join(
        f"GW {k} 10 {10.27 * x} {10.27 * y} 0 {10.27 * x} {10.27 * y} 19.9 .02" for k, (x, y) in corners
    )
    drive = "GN 3 0 0 0 13 .005;EX 6 1 1 0 -1 0;EX 6 2 1 0 0 -1;EX 6 3 1 0 1 0;EX 6 4 1 0 0 -1"
    assert figures(wires, drive, 3.65, 1)["max_bearing_deg"] == 45


def test_the_low_lobe_from_a_hilltop_is_found():
    hill = "GN 0 0 0 0 12 .004;GD 0 0 0 0 12 .004 40 90;EX 0 1 8 0 1 0;RP 3 361 1 1000 0 0 .25 0"
    entry = figures("GW 1 15 0 0 4 0 0 9.1 .001", hill, 28.4)
    assert entry["max_dbi"] == pytest.approx(7.34, abs=0.3)  # nec2c
    assert entry["max_elevation_deg"] == pytest.approx(1.5, abs=0.15)


@pytest.mark.parametrize("height", [9, 30, 100])
def test_the_lowest_lobe_of_a_high_mast_is_found(height):
    entry = figures(f"GW 1 17 0 -.16 {height} 0 .16 {height} .002", f"GN 3 0 0 0 13 .005;{FEED}", 435, 1)
    lowest = math.degrees(math.asin(299.79 / 435 / 4 / height))
    assert entry["max_elevation_deg"] == pytest.approx(lowest, rel=0.03)
    assert entry["elevation_beamwidth_deg"] == pytest.approx(lowest, rel=0.03)
    assert entry["max_dbi"] == pytest.approx(2.13 + 6.02, abs=0.1)


def test_in_free_space_the_figures_do_not_depend_on_the_tilt():
    level, tilted, upright = (
        figures(f"{UPRIGHT_BEAM};GM 0 0 {turn} 0 0 0 0 0 0", "EX 0 2 6 0 1 0", 145) for turn in (90, 37, 0)
    )
    assert upright["front_to_back_db"] == pytest.approx(23.5, abs=0.4)  # nec2c
    for key in ("max_dbi", "front_to_back_db", "rdf_db"):
        assert [tilted[key], upright[key]] == pytest.approx([level[key]] * 2, abs=0.01)
    assert tilted["front_to_rear_db"] == pytest.approx(level["front_to_rear_db"], abs=0.01)
    assert tilted["max_elevation_deg"] == 53
    widths = [
        sorted(each[f"{plane}_beamwidth_deg"] for plane in ("azimuth", "elevation"))
        for each in (level, upright)
    ]
    assert widths[0] == pytest.approx(widths[1], abs=0.05)


def test_lossy_coils_have_necs_efficiency():
    entry = figures("GW 1 21 0 -6 0 0 6 0 .008", "LD 4 1 5 5 3 830;LD 4 1 17 17 3 830;EX 0 1 11 0 1 0", 7.1)
    assert entry["efficiency"] == pytest.approx(0.847, abs=0.005)  # nec2c


@pytest.mark.parametrize(
    "loss",
    ["LD 5 0 0 0 1e5", "LD 4 1 9 9 70 0", "LD 6 1 4 4 20 3e-6 4e-11", "NT 1 9 1 3 .01 0 -.004 0 .02 0"],
)
def test_what_is_not_lost_is_radiated(loss):
    report = solved(deck(control=f"{FEED};{loss}"))
    entry = report["frequencies"][0]
    assert entry["efficiency"] < 0.9
    assert 10 ** (entry["average_gain_db"] / 10) == pytest.approx(entry["efficiency"], rel=0.002)
    assert (entry["power_balance"], report["warnings"]) == (pytest.approx(1, abs=0.002), [])


@pytest.mark.parametrize("ground", [0, 1])
def test_power_that_does_not_balance_draws_a_warning(ground):
    """Wires of one or two segments, each half a wave long, over MININEC's ground too."""
    rough = MAA.replace("0.001,\t10", "0.001,\t2").replace("0,\t20.0", f"{2 * ground},\t20.0")
    report = solved(rough, "--frequency", 28)
    assert abs(report["frequencies"][0]["power_balance"] - 1) > 0.05
    assert any("misses the input" in warning for warning in report["warnings"])


def test_a_gain_that_soil_cannot_give_draws_a_warning():
    report = solved(deck("GW 1 17 0 -5 .5 0 5 .5 .001", f"GN 3 0 0 0 13 .005;{FEED}", ge=1))
    assert any("exceeds the input" in each and "--ground sommerfeld" in each for each in report["warnings"])
    stake = "GW 1 17 0 -5 .5 0 5 .5 .001;GW 2 3 9 0 0 9 0 1 .001"
    report = solved(deck(stake, f"GN 2 0 0 0 13 .005;{FEED}", ge=1))
    assert any("exceeds the input" in each and "add a rod" in each for each in report["warnings"])


def test_a_load_that_gives_power_draws_a_warning():
    (warning,) = solved(deck(control=f"{FEED};LD 4 1 9 9 -20 0"))["warnings"]
    assert "gives power" in warning


def test_feeds_that_return_power_share_one_warning():
    wires = ";".join(f"GW {k} 9 {k} -5 0 {k} 5 0 .001" for k in (1, 2, 3))
    report = solved(deck(wires, "EX 6 1 5 0 -.1 0;EX 6 2 5 0 1 0;EX 6 3 5 0 -.1 0"))
    (warning,) = report["warnings"]
    assert warning.startswith("2 feeds (1, 3) have a negative resistance")


def test_an_antenna_with_too_many_lobes_says_so():
    report = solved(deck(f"{DIPOLE};GW 2 17 9e3 -5 0 9e3 5 0 .001", f"{FEED};EX 0 2 9 0 1 0"))
    assert report["frequencies"][0]["power_balance"] is None
    assert ["too many wavelengths" in warning for warning in report["warnings"]] == [True]


def test_the_figures_in_a_wanted_direction():
    toward = solved(cardioid(90), "--toward", 150, 30)["frequencies"][0]["toward"]
    pair = [math.cos(math.pi / 4 * (1 - side * 0.5 * math.cos(math.radians(30)))) ** 2 for side in (1, -1)]
    assert toward["rdf_db"] == pytest.approx(10 * math.log10(6 * 0.75 * pair[0]), abs=0.02)
    assert toward["front_to_back_db"] == pytest.approx(10 * math.log10(pair[0] / pair[1]), abs=0.02)
    model = opened(cardioid(90)).model
    solution = solve(model, model.frequencies_mhz[0])
    for name in ("gain_dbi", "rdf_db", "front_to_back_db", "front_to_rear_db"):
        assert getattr(merit, name)(solution, 150, 30) == pytest.approx([toward[name]])


def test_an_mmana_file_also_gets_mmanas_front_to_back():
    upright = MAA.replace("0.0,\t-5.2,\t0.0,\t0.0,\t5.2,\t0.0", "0,\t0,\t-5.2,\t0,\t0,\t5.2")
    assert solved(upright)["frequencies"][0]["mmana_front_to_back_db"] == pytest.approx(0, abs=1e-3)
    assert "mmana_front_to_back_db" not in figures()
