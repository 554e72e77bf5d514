import json
import math

import numpy as np
import pytest

from dialects.shell.tables import read_table
from dialects.shell.text import from_string
from phasewright.fcc.neighbours.reader import read_surroundings
from phasewright.fcc.neighbours.study import study_neighbours
from phasewright.fcc.reader import station_from
from support import EXAMPLES, INPUTS, call, refusal, results
from support.globe import reached

SITE = """frequency_mhz = 1.0
power_w = 1000
rms_mv_m = 200
latitude_deg = 0
longitude_deg = -100
conductivity_ms_m = 6
hours = "day"
tower = [{ field_ratio = 1, phase_deg = 0, spacing_deg = 0, height_deg = 90 }]
"""
NIGHT = (INPUTS / "fcc" / "sky_wave.toml").read_text()


def neighbour(azimuth=0.0, km=260.0, khz=1000, more='class = "B"\nfield_mv_m = 282', start=(-100, 0)):
    longitude, latitude = reached(start, azimuth, km)
    place = f"latitude_deg = {latitude}\nlongitude_deg = {longitude}"
    return f"[[neighbour]]\n{place}\nfrequency_khz = {khz}\n{more}\n"


def checked(content):
    return results("phasewright", "fcc", "-", "--azimuth", "0", "--elevation", "0", stdin=content)


def limits(content):
    return checked(content)["neighbours"][0]["limits"]


def test_day_ceilings_caused_and_received():
    # From a separate calculation with the same curves.
    caused, received = (
        dict(zip(each["radials"]["azimuth_deg"], each["radials"]["ceiling_mv_m"], strict=True))
        for each in limits(SITE + neighbour())
    )
    assert [caused[angle] for angle in (0, 5, 350, 13)] == pytest.approx(
        [265.1, 277.9, 329.5, 423.3], rel=2e-3
    )
    assert [received[angle] for angle in (0, 10, 340, 40)] == pytest.approx(
        [237.8, 249.3, 289.6, 616.5], rel=2e-3
    )
    assert 20 not in caused


@pytest.mark.parametrize(
    ("khz", "ours", "theirs", "pairs"),
    [
        (1000, "B", "D", [(0.025, 0.5), (0.5, 0.025)]),
        (1000, "B", "A", [(0.005, 0.1), (0.5, 0.025)]),
        (1000, "A", "B", [(0.025, 0.5), (0.1, 0.005)]),
        (990, "B", "A", [(0.25, 0.5), (0.5, 0.25)]),
        (1020, "B", "B", [(5, 5)]),
        (970, "B", "B", [(25, 25)]),
        (1040, "B", "B", []),
    ],
)
def test_the_table_of_73_37(khz, ours, theirs, pairs):
    other = neighbour(km=500, khz=khz, more=f'class = "{theirs}"\nfield_mv_m = 282')
    found = limits(f'class = "{ours}"\n{SITE}{other}')
    assert [(each["our_contour_mv_m"], each["its_contour_mv_m"]) for each in found] == pairs


def test_a_broken_limit_is_warned_of_and_what_is_left_out_is_said():
    done = call("phasewright", "fcc", "-", stdin=SITE.replace("= 200", "= 250") + neighbour())
    assert "neighbour 1 is not protected (73.37(a), our 0.5 and its 0.025 mV/m contours)" in done.stderr
    assert done.stderr.count("\n") == 1
    assert "does not replace one. Left out: critical hours" in done.stdout


def test_a_site_inside_a_contour_is_said_to_be():
    assert "our site lies inside its contour" in checked(SITE + neighbour(km=150))["warnings"][1]


def test_the_staircase_lies_under_every_limit_and_close_to_the_lowest():
    top = read_table(from_string(SITE + neighbour(355) + neighbour(30, 160, 1010) + neighbour(200, 30, 980)))
    study = study_neighbours(read_surroundings(top, station_from(top).setting, 1.0))
    exact = np.min([limit.ceiling_mv_m for limit in study.day], axis=0)
    stairs = np.full(3601, math.inf)
    for ceiling in study.ceilings(highest_mv_m=3000):
        first, last = (round(10 * end) for end in ceiling.azimuth_deg)
        stairs[first : last + 1] = np.minimum(stairs[first : last + 1], ceiling.mv_m)
    shares = stairs[:-1][exact < 2900] / exact[exact < 2900]
    assert shares.max() <= 1
    assert np.median(shares) > 10 ** (-0.05 / 20)


def test_a_station_file_gives_what_the_table_does_not(tmp_path):
    theirs = 'class = "B"\nconductivity_ms_m = 2\n' + (EXAMPLES / "fcc_station.toml").read_text()
    (tmp_path / "theirs.toml").write_text(theirs)
    (tmp_path / "ours.toml").write_text(SITE + neighbour(90, 400, more='station = "theirs.toml"'))
    done = results("phasewright", "fcc", tmp_path / "ours.toml", "--neighbours", tmp_path / "map.json")
    own = results("phasewright", "fcc", tmp_path / "theirs.toml", "--levels", "0.5", "--azimuth", "270")
    radials = done["neighbours"][0]["limits"][0]["radials"]
    reach = radials["distance_km"][radials["azimuth_deg"].index(90)]
    assert reach == pytest.approx(400 - own["contours"][0]["distance_km"][0], abs=0.01)
    features = json.loads((tmp_path / "map.json").read_text())["features"]
    assert [each["geometry"]["type"] for each in features] == ["Point", "Polygon", "Polygon"]
    assert features[0]["properties"]["name"] == "Two towers, a cardioid to the east"
    assert "is an input" in refusal(
        "phasewright", "fcc", tmp_path / "ours.toml", "-o", tmp_path / "theirs.toml"
    )


def test_a_station_file_for_other_hours_is_refused(tmp_path):
    (tmp_path / "theirs.toml").write_text(NIGHT)
    (tmp_path / "ours.toml").write_text(SITE + neighbour(more='class = "B"\nstation = "theirs.toml"'))
    assert 'theirs.toml, line 7: expected hours to be "day"' in refusal(
        "phasewright", "fcc", tmp_path / "ours.toml"
    )


@pytest.mark.parametrize(
    ("stated", "khz", "ceiling"), [("[1, 0.6, 0.59, 0.58]", 1, 28.77), ("1.43", 1.01, 287.7)]
)
def test_a_night_ceiling_leaves_the_rss_as_it_is(stated, khz, ceiling):
    content = (
        NIGHT.replace("frequency_mhz = 1.0", f"frequency_mhz = {khz}", 1) + f"night_limit_mv_m = {stated}"
    )
    assert limits(content)[0]["ceiling_mv_m"] == pytest.approx(ceiling, rel=5e-4)


def test_a_night_limit_that_is_not_stated_comes_from_the_other_neighbours():
    (alone,) = limits(NIGHT)
    assert alone["ceiling_mv_m"] / 260 * alone["field_10_mv_m"] == pytest.approx(0.025, rel=1e-4)
    # A twin of ours at our own site sets the rule's limit of 3.232 mV/m.
    twin = neighbour(km=0.0, more='class = "D"\nfield_mv_m = 265.42', start=(-100, 40))
    data = checked(NIGHT + twin)
    (limit,), unprotected = (each["limits"] for each in data["neighbours"])
    assert limit["allowed_limit_mv_m"] == pytest.approx(3.232 / 4, rel=1e-3)
    assert unprotected == []
    assert limits(NIGHT.replace('"B"', '"A"') + twin)[0]["allowed_limit_mv_m"] == 20 * 0.025


def test_our_own_night_limit_is_the_rule_example_backwards():
    data = checked(NIGHT + "field_mv_m = 265.42")
    assert data["rss_50_mv_m"] == pytest.approx(3.232, rel=1e-3)


def test_a_neighbour_within_reach_of_the_ground_wave_by_night_is_warned_of():
    night = SITE.replace('"day"', '"night"')
    assert "ground wave matters" in checked(night + neighbour(km=40, khz=1020))["warnings"][0]
    assert checked(night + neighbour(km=40, khz=1040) + neighbour(km=400, khz=1020))["warnings"] == []


def test_a_class_a_neighbour_by_night_is_warned_of():
    assert "only the site is protected" in checked(NIGHT.replace('"B"', '"A"'))["warnings"][0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('hours = "day"', "", 'expected the key hours, as "day" or "night"'),
        ("khz = 1000", "khz = 1005", "line 12: expected frequency_khz"),
        ("khz = 1000", "mhz = 1000", "line 12: expected frequency_mhz to be in the AM band"),
        ("mhz = 1.0", "mhz = 0.999", "line 1: expected frequency_mhz to be one of the FCC's channels"),
        ('class = "B"', "", "line 9: expected the key class in neighbour 1"),
        ('class = "B"', 'class = "E"', "line 13: expected class"),
        ("field_mv_m = 282", "", "line 9: expected the key field_mv_m"),
        ("field_mv_m = 282", 'station = "none.toml"', "line 14: expected station to name"),
        ("field_mv_m = 282", "field_mv_m = 282\nnight_limit_mv_m = [1, 0]", "line 15: expected night_limit"),
        ("longitude_deg = -100\n", "longitude_deg = 100\n", "west longitudes"),
        (
            "ms_m = 6",
            "ms_m = [[20, 6], [50, 2]]",
            "line 9: expected the key conductivity_ms_m in neighbour 1",
        ),
    ],
)
def test_a_fault_names_its_line(old, new, message):
    assert message in refusal("phasewright", "fcc", "-", stdin=(SITE + neighbour()).replace(old, new))
