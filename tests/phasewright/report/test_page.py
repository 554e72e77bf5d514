import re
from functools import cache

import pytest

from dialects.shell.text import from_string
from phasewright.figures.cuts import azimuth_cuts, elevation_cuts
from phasewright.plan.goals.reader import read_job
from phasewright.plan.planner import plan
from phasewright.report.page import render
from support.browser import inspect, needs_chromium
from support.jobs import example

PHONE, PAPER = 360, 730  # pixels
TITLE = "<script>document.title = 'run'</script> & " + "Long" * 40
GOALS = """
[[cover]]
azimuth_deg = [80, 100]

[[protect]]
azimuth_deg = [255, 285]
elevation_deg = [0, 20]
max_dbi = -3

[[protect]]
azimuth_deg = [350, 10]
elevation_deg = [60, 70]
max_mv_m = 600
"""

INSPECTOR = """
const fetched = performance.getEntriesByType("resource").map(entry => entry.name);
return {...textFaults(), fetched, title: document.title};
"""


@cache
def design(count, layout="broadcast"):
    towers = "".join(
        f"[[tower]]\neast_m = {75 * (k % 4)}\nnorth_m = {110 * (k // 4)}\nheight_m = 72\nradius_m = 0.25\n"
        for k in range(count)
    )
    head = f'title = "{TITLE}"\nfrequency_mhz = 1\npower_w = 5000\nloss_ohms = 1\n'
    return plan(read_job(from_string(f'{head}{towers}{GOALS}[network]\nlayout = "{layout}"\n')))


@needs_chromium
@pytest.mark.parametrize(
    ("count", "layout", "width"),
    [(2, "broadcast", PHONE), (12, "broadcast", PAPER), (12, "interconnection", PAPER)],
)
def test_in_a_browser_nothing_overlaps_is_cut_off_is_fetched_or_runs(tmp_path, count, layout, width):
    seen = inspect(render(design(count, layout)), INSPECTOR, tmp_path, width)
    assert seen["texts"] > 500
    assert (seen["faults"], seen["fetched"], seen["title"]) == ([], [], TITLE)


def test_the_sections_come_in_order_and_the_page_is_self_contained():
    page = render(design(2))
    sections = "verdict site patterns feeds fcc schematic parts bandwidth tolerance warnings job"
    assert re.findall(r'<section id="(\w+)"', page) == sections.split()
    assert re.findall(r'<a href="#(\w+)"', page.partition("</nav>")[0]) == sections.split()[1:]
    assert "<script" not in page
    assert not re.search(r'src=|href="(?!#)|url\((?!#)', page)
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert all(part.name in page for part in design(2).network.ratings.parts)
    assert page == render(design(2))


@pytest.mark.parametrize(
    ("name", "shown", "left_out"),
    [
        ("four_square", "<th>Up, m", 'id="fcc"'),
        ("cardioid_40m", "dBi</b> to the front", 'id="fcc"'),
        ("td866", "squared errors", "Margin lost"),
    ],
)
def test_a_page_leaves_out_what_its_job_lacks(name, shown, left_out):
    page = render(example(name))
    assert shown in page
    assert left_out not in page


@pytest.mark.parametrize("cuts", [azimuth_cuts, elevation_cuts])
def test_every_goal_is_drawn_and_the_pattern_keeps_to_it(cuts):
    drawn = set()
    for cut in cuts(design(2)):
        for arc in cut.arcs:
            start, end = arc.angle_deg
            gains = cut.gain_dbi[(cut.angle_deg - start) % 360 <= end - start]
            goal = arc.outcome.goal
            drawn.add(goal.name)
            if goal.kind == "protect":
                assert gains.max() <= goal.level_dbi + 1e-3
            else:
                assert gains.min() >= design(2).cover_dbi - 1e-3
    assert drawn == {"cover 1", "protect 1", "protect 2"}
