"""Plans on the standard basis, judged by `fcc` from the station file that they write."""

import itertools
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from dialects.errors import GoalError
from dialects.shell.text import from_string, read_text
from phasewright.fcc.drives import proof_drives
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.reader import read_station
from phasewright.plan.goals.reader import read_job
from phasewright.plan.outputs.exports import export
from phasewright.plan.planner import plan
from phasewright.plan.sites.search import Effort
from support import EXAMPLES, INPUTS, call, complexes, results
from support.jobs import JOBS, QUICK, job_of, job_text, planned, sector_grid, table

EAST = table("cover", azimuth_deg=[70, 110])
WEST = table("protect", azimuth_deg=[235, 305], max_mv_m=35)
BEST_KNOWN = json.loads((JOBS / "best_known_cover_dbi.json").read_text())["standard"]


def filed(design):
    return read_station(from_string(export(design)[0]["station.toml"]), for_drives=True)


def worst_excess_db(station, job):
    def excess(goal):
        angles = np.linspace(*goal.azimuth_deg, 281), np.linspace(*goal.elevation_deg, 31)
        ceiling = np.sqrt(29.9792 * job.power_w) * 10 ** (goal.level_dbi / 20)
        return 20 * np.log10(fcc_pattern(station, *angles).standard_mv_m.max() / ceiling)

    return max(map(excess, job.demands.of_kind("protect")))


def check_filing(design):
    station = filed(design)
    assert fcc_pattern(station).warnings == ()
    assert worst_excess_db(station, design.job) <= 0
    assert float(f"{station.rms_mv_m:.4g}") == station.rms_mv_m
    for tower in station.towers:
        angles = tower.phase_deg, tower.spacing_deg, tower.bearing_deg, tower.height_deg
        assert (round(tower.field_ratio, 3), *(round(each, 1) for each in angles)) == (
            tower.field_ratio,
            *angles,
        )
    (cover,) = design.job.demands.of_kind("cover")
    least = fcc_pattern(station, np.linspace(*cover.azimuth_deg, 201), [0]).theoretical_mv_m.min()
    assert design.cover_dbi == pytest.approx(10 * np.log10(least**2 / 29.9792 / station.power_w), abs=0.001)
    assert design.cover_dbi <= design.bound_dbi


def in_line(spacing_deg, bearing_deg, heights_deg):
    return [
        table("tower", spacing_deg=n * spacing_deg, bearing_deg=bearing_deg, height_deg=height, radius_m=0.3)
        for n, height in enumerate(heights_deg)
    ]


@pytest.mark.parametrize("name", ["day_three_towers", "night_four_towers"])
def test_the_examples_reach_the_best_known_filing(name):
    design = plan(job_of((JOBS / f"{name}.toml").read_text() + QUICK))
    check_filing(design)
    assert design.cover_dbi == pytest.approx(BEST_KNOWN[name], abs=0.03)


@pytest.mark.parametrize(
    ("towers", "cover", "protect", "power_w", "best", "bound"),
    [
        (in_line(90, 0, [90] * 4), [340, 20], ([130, 230], [0, 20], 45), 10_000, 11.626, 11.648),
        (
            in_line(120, 80, [168, 186.7, 205.4]),
            [50, 110],
            ([245, 275], [5, 25], 200),
            50_000,
            11.458,
            11.462,
        ),
    ],
    ids=["near the floor", "tall towers"],
)
def test_hard_jobs_reach_the_best_known_filing(towers, cover, protect, power_w, best, bound):
    keys = dict(zip(("azimuth_deg", "elevation_deg", "max_mv_m"), protect, strict=True))
    goals = table("cover", azimuth_deg=cover), table("protect", **keys)
    design = planned(*towers, *goals, places=[], power_w=power_w, basis="standard")
    check_filing(design)
    assert design.cover_dbi > best - 0.005
    assert design.bound_dbi == pytest.approx(bound, abs=0.005)


def test_towers_that_are_all_over_half_a_wave_keep_their_ceiling_at_a_high_angle():
    high = table("protect", azimuth_deg=[250, 290], elevation_deg=[25, 50], max_mv_m=25)
    design = planned(*in_line(90, 90, [200] * 3), EAST, high, places=[], basis="standard")
    check_filing(design)
    assert worst_excess_db(filed(design), design.job) > -0.1


def test_tall_towers_whose_real_currents_break_a_filed_ceiling_are_warned_of():
    goals = (
        table("cover", azimuth_deg=[50, 110]),
        table("protect", azimuth_deg=[245, 275], elevation_deg=[5, 25], max_mv_m=200),
    )
    design = planned(*in_line(120, 80, [168, 186.7, 205.4]), *goals, places=[], power_w=5e4, basis="standard")
    over_db = design.gain_dbi(*sector_grid(design.outcomes[1].goal)).max() - design.outcomes[1].goal.level_dbi
    assert f"{over_db:.2f} dB over that ceiling: the towers' currents are not" in design.warnings[0]
    assert not any("method of moments" in each for each in planned(EAST, WEST, basis="standard").warnings)


def test_a_licence_comes_back_from_its_pattern_in_tenths_of_a_millivolt():
    job = read_job(read_text(INPUTS / "plan/wflf_night.toml"))
    goals = [
        replace(goal, level_dbi=goal.level_dbi + 20 * np.log10(round(goal.max_mv_m, 1) / goal.max_mv_m))
        if goal.kind == "protect"
        else goal
        for goal in job.demands.goals
    ]
    design = plan(replace(job, demands=replace(job.demands, goals=tuple(goals)), network=None))
    licence = read_station(read_text(INPUTS / "fcc/wflf_night.toml"))
    assert [(feed.field_ratio, feed.phase_deg) for feed in design.feeds] == [
        (tower.field_ratio, tower.phase_deg) for tower in licence.towers
    ]


def test_the_standard_pattern_survives_the_stated_errors():
    design = planned(EAST, WEST, basis="standard", ratio_error_percent=1, phase_error_deg=0.5)
    check_filing(design)
    station = filed(design)
    pattern = fcc_pattern(station)
    excesses = []
    for errors in itertools.product(itertools.product((0.99, 1.01), (-0.5, 0.5)), repeat=3):
        towers = [
            replace(tower, field_ratio=tower.field_ratio * factor, phase_deg=tower.phase_deg + turn)
            for tower, (factor, turn) in zip(station.towers, errors, strict=True)
        ]
        off = replace(
            station, towers=tuple(towers), rms_mv_m=None, k_mv_m=pattern.k_mv_m, q_mv_m=pattern.q_mv_m
        )
        excesses.append(fcc_pattern(off, np.linspace(235, 305, 71), [0]).standard_mv_m.max())
    assert 33.5 < max(excesses) <= 35


def test_a_site_search_keeps_a_least_resistance_with_top_loading():
    towers = [
        table("tower", east_m=east, north_m=0, height_deg=70, top_loading_deg=12, radius_m=0.3, base_pf=90)
        for east in (0, [30, 110], [-110, -30])
    ]
    job = job_of(job_text(*towers, EAST, WEST, QUICK, places=[], basis="standard", min_resistance_ohms=10))
    design = plan(job, effort=Effort(16, 6))
    check_filing(design)
    assert 10 <= min(each.operating_ohms.real for each in proof_drives(filed(design)).monitor.readings) < 10.5


@pytest.mark.parametrize(
    ("ceiling", "way_out"),
    [(10, r"no power could work: .* 10\.5 mV/m"), (21, "the most power that could work is 3999 W")],
)
def test_a_ceiling_under_the_floor_names_the_most_power(ceiling, way_out):
    deep = table("protect", azimuth_deg=270, max_mv_m=ceiling)
    with pytest.raises(GoalError, match=rf"(?s)protect 1 .*33\.2 mV/m.*{way_out}"):
        planned(EAST, deep, basis="standard", power_w=10_000)


def test_without_the_key_a_job_is_told_what_its_standard_pattern_does():
    design = planned(EAST, WEST)
    assert "station.toml" not in export(design)[0]
    told = "\n".join(design.warnings)
    assert f"{worst_excess_db(design.station, design.job):.2f} dB over its ceiling; basis" in told
    assert "with one ohm of loss per tower" in told


def test_too_little_field_for_the_class_is_warned_of():
    close = {"places": [(0, 0), (6, 0)], "height_m": 25, "basis": "standard", "currents": ["1", "-1"]}
    assert any("275 for class A" in each for each in planned(**close | {"class": "A"}).warnings)
    assert not any("73.182" in each for each in planned(EAST, basis="standard").warnings)


def test_more_power_than_the_class_may_have_is_warned_of():
    told = planned(EAST, basis="standard", power_w=2500, **{"class": "C"}).warnings
    assert any("class C at most 1000" in each for each in told)


def test_one_command_goes_from_a_site_and_its_neighbours_to_what_is_filed_and_built(tmp_path):
    done = call("phasewright", "plan", EXAMPLES / "new_station.toml", "--out", tmp_path, "--no-report")
    assert done.exit_code == 0
    data = json.loads((tmp_path / "plan.json").read_text())
    assert {"station.toml", "contours.geojson", "parts.csv"} <= set(data["files"])
    assert all(limit["holds"] for each in data["neighbours"]["neighbours"] for limit in each["limits"])
    proof = results("phasewright", "fcc", tmp_path / "station.toml", "--drives")
    assert proof["warnings"] == []
    for ours, theirs in zip(data["feeds"], proof["feeds"], strict=True):
        assert ours["monitor_ratio"] == pytest.approx(theirs["monitor_ratio"])
        assert ours["monitor_phase_deg"] == pytest.approx(theirs["monitor_phase_deg"], abs=1e-6)
        # The network is designed for the tuning units, not for the bare towers.
        assert complexes(ours["impedance"]) == pytest.approx(complexes(theirs["operating_ohms"]))
        assert abs(complexes(ours["impedance"]) - complexes(theirs["impedance"])) > 10


def test_a_power_that_the_ceilings_hardly_allow_is_told_of_a_lower_one_that_covers_better():
    def design(power_w):
        sides = (table("protect", azimuth_deg=at, max_mv_m=290) for at in ([44, 48], [296, 300]))
        return planned(EAST, *sides, places=[(0, 0), (62, 0)], basis="standard", power_w=power_w)

    cramped = design(870)
    lower_w, gain_db = map(float, re.search(r"power_w = (\d+), .* ([\d.]+) dB", cramped.warnings[0]).groups())
    fields = [each.outcomes[0].reached_mv_m for each in (cramped, design(lower_w))]
    assert 20 * np.log10(fields[1] / fields[0]) == pytest.approx(gain_db, abs=0.06)
