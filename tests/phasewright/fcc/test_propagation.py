import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewright.fcc.propagation.contours import Contour
from phasewright.fcc.propagation.earth import between, point
from phasewright.fcc.propagation.geojson import contour_feature
from phasewright.fcc.propagation.ground_wave import graph_khz, ground_wave
from phasewright.fcc.propagation.sky_wave import rss, sky_waves, unnoticed_limit
from phasewright.fcc.station import Position
from support import EXAMPLES, INPUTS, ROOT, call, refusal, results
from support.globe import arc_km, holds, reached

FCC_TABLE = ROOT.parent / "shared" / "cases" / "broadcast" / "groundwave_fcc.tsv"
SITE = "latitude_deg = 40\nlongitude_deg = -100\nconductivity_ms_m = 8\n"
PAIR = (EXAMPLES / "fcc_station.toml").read_text()


def decibels_off(khz, ms_m, km, mv_m_per_100):
    return 20 * math.log10(100 * ground_wave(khz, ((math.inf, ms_m),)).share(km) / mv_m_per_100)


@pytest.mark.parametrize(
    "row",
    [
        (550, 0.1, 100, 0.01249),
        (550, 15, 10, 9.39261),
        (740, 1, 20, 0.56802),
        (740, 30, 200, 0.16807),
        (1000, 4, 10, 4.64327),
        (1380, 0.1, 50, 0.02063),
        (1380, 15, 80, 0.14143),
        (1700, 2, 50, 0.02838),
    ],
)
def test_a_few_values_of_the_fccs_table(row):
    assert abs(decibels_off(*row)) < 0.05


@pytest.mark.skipif(not FCC_TABLE.exists(), reason="the FCC's table is not here")
def test_an_extract_of_the_fccs_table():
    rows = np.loadtxt(FCC_TABLE, skiprows=1, usecols=(0, 1, 3, 4))
    assert max(abs(decibels_off(*row)) for row in rows.tolist()) < 0.05


def test_channels_take_the_frequency_of_their_graph():
    channels = [540, 560, 570, 710, 720, 760, 960, 970, 1030, 1240, 1250, 1600, 1610, 1700]
    graphs = [550, 550, 580, 700, 740, 740, 940, 1000, 1000, 1210, 1290, 1560, 1655, 1655]
    assert [graph_khz(khz / 1000) for khz in channels] == graphs


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.floats(0.01, 300), st.sampled_from([0.1, 1, 8, 30, 5000])), min_size=2, max_size=5)
)
def test_a_mixed_path_is_the_rules_walk_from_curve_to_curve(stretches):
    ends = np.cumsum([length for length, _ in stretches]).tolist()
    mixed = ground_wave(1000, tuple(zip(ends, (ms_m for _, ms_m in stretches), strict=True)))
    share = None
    for (length, ms_m), end in zip(stretches, ends, strict=True):
        curve = ground_wave(1000, ((math.inf, ms_m),))
        share = curve.share(length + (0 if share is None else curve.km(share)))
        assert mixed.share(end) == pytest.approx(share, rel=2e-3, abs=0)


def test_the_rules_two_misprints_give_the_values_that_its_own_figures_imply():
    # The FCC's table puts the field of 73.183(e) at 216.7 km, where the rule reads 224.4.
    mixed = results("phasewright", "fcc", INPUTS / "fcc" / "mixed_path.toml", "--levels", "0.025")
    assert mixed["contours"][0]["distance_km"][0] == pytest.approx(216.7 + 5.08 - 38.02, abs=0.2)
    (limit,) = results("phasewright", "fcc", INPUTS / "fcc" / "sky_wave.toml")["neighbours"][0]["limits"]
    assert limit["field_50_mv_m"] == pytest.approx(0.1616 / 10 ** (8.42 / 20), rel=2e-3)


@pytest.mark.parametrize(("latitude", "excess_db"), [(20, 6), (-45, 6), (65, 10), (-80, 10)])
def test_the_ten_percent_sky_wave_is_6_to_10_db_above_the_median(latitude, excess_db):
    (path,) = sky_waves(Position(latitude, -70), point(Position(latitude + 3, -70))[None])
    assert 20 * math.log10(path.field_10_mv_m / path.field_50_mv_m) == pytest.approx(excess_db)


def test_a_newcomer_must_be_under_the_share_and_under_the_smallest_term():
    assert rss([0.58, 1, 0.6, 0.59], 0.25) == pytest.approx(1.43, abs=0.005)
    assert unnoticed_limit([1, 0.6, 0.59, 0.58], 0.25) == pytest.approx(0.3575, abs=5e-5)
    assert unnoticed_limit([1, 0.25], 0.25) == 0.25


def test_soil_may_differ_by_azimuth():
    sea = "[[soil]]\nazimuth_deg = [350, 20]\nconductivity_ms_m = 5000"
    options = "phasewright", "fcc", "-", "--levels", "0.5", "--azimuth", "349,350,0,19,20"
    mixed, land, water = (
        np.array(results(*options, stdin=content)["contours"][0]["distance_km"])
        for content in (SITE + PAIR + sea, SITE + PAIR, SITE.replace("= 8", "= 5000") + PAIR)
    )
    assert mixed.tolist() == np.where([False, True, True, True, False], water, land).tolist()


def test_the_map_has_a_polygon_for_each_level_at_the_tabulated_distances(tmp_path):
    data = results("phasewright", "fcc", "-", "--contours", tmp_path / "a.json", stdin=SITE + PAIR)
    features = json.loads((tmp_path / "a.json").read_text())["features"]
    assert [each["properties"]["mv_m"] for each in features] == [1000, 25, 5, 2, 0.5, 0.025]
    for feature, contour in zip(features, data["contours"], strict=True):
        (ring,) = feature["geometry"]["coordinates"]
        assert len(ring) == 361
        distances = arc_km((-100, 40), np.array(ring[:-1][::-1]).T)[::5]
        assert distances == pytest.approx(contour["distance_km"], abs=1e-4)


def test_a_map_on_standard_output_takes_the_reports_place():
    done = call("phasewright", "fcc", "-", "--contours", "-", "--levels", "2", stdin=SITE + PAIR)
    assert len(json.loads(done.stdout)["features"]) == 1


@settings(max_examples=40)
@given(
    st.sampled_from([180, -180, 179.5, -178, 0]) | st.floats(-180, 180),
    st.sampled_from([89.99, -89, 86, 0]) | st.floats(-89, 89),
    st.integers(0, 7),
    st.floats(0, 360),
)
def test_a_polygon_keeps_to_rfc_7946_at_the_date_line_and_the_poles(longitude, latitude, lobes, turn):
    def radius_km(azimuth):
        return 600 + 500 * np.cos(np.radians(lobes * azimuth + turn))

    azimuths = np.arange(360.0)
    contour = Contour(1, azimuths, radius_km(azimuths))
    geometry = contour_feature(Position(latitude, longitude), contour, {})["geometry"]
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    rings = [np.array(ring) for (ring,) in polygons]
    for ring in rings:
        x, y = (ring - ring[0]).T
        assert ring[0].tolist() == ring[-1].tolist()
        assert (np.abs(ring) <= (180, 90)).all()
        assert x[:-1] @ y[1:] > x[1:] @ y[:-1]
        assert ((np.abs(np.diff(x)) <= 180) | (np.abs(ring[1:, 1]) == 90)).all()
    tried = azimuths[3::11]
    for share, expected in ((0.05, 1), (0.5, 1), (0.98, 1), (1.02, 0), (3, 0)):
        places = reached((longitude, latitude), tried, share * radius_km(tried))
        clear = np.abs(places[0]) < 179.999
        assert (sum(holds(ring, places) for ring in rings)[clear] == expected).all()


def test_a_path_crosses_the_date_line():
    assert between(Position(0, 179), Position(0, -179)) == pytest.approx((90, 2 * 111.18))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("latitude_deg = 40", "latitude_deg = 100", "line 1: expected latitude_deg"),
        ("longitude_deg = -100", "longitude_deg = 260", "line 2: expected longitude_deg"),
        ("longitude_deg = -100", "", "expected the key longitude_deg"),
        ("latitude_deg = 40\nlongitude_deg = -100", "", "expected the key latitude_deg"),
        ("ms_m = 8", "ms_m = 0.008", "line 3: expected conductivity_ms_m to be mS/m from 0.1 to 5000"),
        ("ms_m = 8", "ms_m = [[50, 8], [20, 4]]", "line 3: expected conductivity_ms_m"),
        ("ms_m = 8", "ms_m = [20, 8]", "line 3: expected conductivity_ms_m"),
        ("conductivity_ms_m = 8", "", "expected the key conductivity_ms_m"),
        ("mhz = 1.0", "mhz = 7", "line 5: expected frequency_mhz to be in the AM band"),
        ("conductivity_ms_m = 8", "soil = [{azimuth_deg = [0, 90], conductivity_ms_m = 8}]", "found a gap"),
        (
            "ms_m = 8",
            "ms_m = 8\nsoil = [{azimuth_deg = [350, 90], conductivity_ms_m = 8},"
            "{azimuth_deg = [80, 100], conductivity_ms_m = 4}]",
            "does not overlap that of soil 1",
        ),
    ],
)
def test_what_is_outside_the_rules_range_is_refused(old, new, message):
    assert message in refusal(
        "phasewright", "fcc", "-", "--contours", "-", stdin=(SITE + PAIR).replace(old, new)
    )
