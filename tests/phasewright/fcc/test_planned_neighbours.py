"""Plans under their neighbours' ceilings, checked on the ground by other geometry than made those."""

import numpy as np
import pytest

from dialects.errors import GoalError
from dialects.shell.text import from_string
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.propagation.ground_wave import graph_khz, ground_wave
from phasewright.fcc.reader import read_station
from phasewright.fcc.station_file import station_toml
from phasewright.plan.planner import plan
from phasewright.plan.sites.search import Effort
from phasewright.plan.sites.space import Space
from phasewright.report.page import render
from support.globe import arc_km, bearing_deg, reached
from support.jobs import QUICK, job_of, job_text, table

PAIRS = {0: [(0.025, 0.5), (0.5, 0.025)], 10: [(0.25, 0.5), (0.5, 0.25)], 20: [(5, 5)], 30: [(25, 25)]}
ZONES = ((15.0, 4.0), (60.0, 15.0), (500.0, 6.0))
SQUARE = ((0, 0), (75, 0), (0, 110), (75, 110))


def neighbour(site, name, azimuth, km, khz, **more):
    longitude, latitude = reached(site, azimuth, km).tolist()
    values = {"name": name, "latitude_deg": latitude, "longitude_deg": longitude, "frequency_khz": khz}
    return table("neighbour", **values, **{"class": "B", "field_mv_m": 300, "conductivity_ms_m": 8} | more)


def job(site, hours, *neighbours, places=SQUARE):
    soil = [list(zone) for zone in ZONES]
    place = {"longitude_deg": site[0], "latitude_deg": site[1], "conductivity_ms_m": soil}
    cover = table("cover", azimuth_deg=[70, 110])
    return job_of(job_text(cover, QUICK, *neighbours, places=places, power_w=5000, hours=hours, **place))


def worst_overlap_db(station, site, place, khz):
    """Our standard field, read from the filed station, over what is allowed all along their contours."""
    worst = -np.inf
    for ours, theirs in PAIRS[abs(khz - 1000)]:
        radius = ground_wave(graph_khz(khz / 1000), ((np.inf, 8.0),)).km(theirs / 300)
        edge = reached(place, np.arange(0, 360, 0.07), radius)
        radiation = fcc_pattern(station, bearing_deg(site, edge), [0]).standard_mv_m[0]
        field = radiation * ground_wave(1000.0, ZONES).share(arc_km(site, edge))
        worst = max(worst, 20 * np.log10(field.max() / ours))
    return worst


@pytest.mark.parametrize(
    ("site", "around"),
    [
        ((-100, 40), [(270, 320, 1000), (10, 200, 990), (185, 54, 1020)]),
        ((179.5, 68), [(355, 310, 1000), (200, 17, 970)]),
    ],
)
def test_a_day_plan_comes_close_to_a_forbidden_overlap_and_has_none(site, around):
    design = plan(job(site, "day", *(neighbour(site, "West", *each) for each in around)))
    station = read_station(from_string(station_toml(design.station)))
    overlaps = [
        worst_overlap_db(station, site, reached(site, azimuth, km), khz) for azimuth, km, khz in around
    ]
    assert -0.1 < max(overlaps) <= 0
    found = design.job.neighbours.study.by_neighbour(design.licence.findings)
    assert [-min(each.margin_db for each in own) for _, own in found] == pytest.approx(overlaps, abs=0.005)


def test_a_night_plan_keeps_the_ceiling_of_the_rules_path():
    site = -100, 40
    other = neighbour(site, "East", 45, 724.35, 1000, night_limit_mv_m=[1, 0.6, 0.59, 0.58])
    design = plan(job(site, "night", other))
    (goal,) = design.job.demands.of_kind("protect")
    assert (goal.max_mv_m, goal.elevation_deg) == (28.77, (9.6, 16.6))
    assert goal.label.startswith("East (73.182(k)")
    assert 28 < fcc_pattern(design.station, [45], np.linspace(9.6, 16.6, 200)).standard_mv_m.max() <= 28.77


def test_a_site_inside_a_neighbours_contour_cannot_be_planned():
    with pytest.raises(GoalError, match=r"line \d+: no pattern can protect West .*inside its contour"):
        job((-100, 40), "day", neighbour((-100, 40), "West", 270, 150, 1000))


def test_the_report_names_each_station_and_rule_as_text():
    site = -100, 40
    others = neighbour(site, "<b>K&A</b>", 270, 330, 1000), neighbour(site, "Far", 0, 50, 1100)
    page = render(plan(job(site, "day", *others)))
    section = page[page.index('<section id="contours"') :]
    assert "<b>K&A" not in page
    for words in (
        "&lt;b&gt;K&amp;A",
        "73.37(a), our 0.5 and its 0.025",
        "no rule applies 100 kHz",
        "Left out",
    ):
        assert words in section
    assert "Monitor ratio" in section


def test_a_site_search_works_on_a_few_of_the_many_ceilings_and_its_result_keeps_them_all():
    site, around = (-100, 40), (270, 320, 1000)
    moving = job(site, "day", neighbour(site, "West", *around), places=[(0, 0), ([50, 100], 0)])
    assert len(Space.of(moving).demands.goals) < len(moving.demands.goals) / 5
    design = plan(moving, effort=Effort(16, 3))
    assert -0.1 < worst_overlap_db(design.station, site, reached(site, *around[:2]), 1000) <= 0
