"""The drives that plan chooses, against known optima and closed forms."""

import itertools
import json

import numpy as np
import pytest

from dialects.errors import GoalError
from phasewright.plan.planner import plan
from support.jobs import JOBS, check_goals, example, job_of, planned, sector_grid, table

BEST_KNOWN = json.loads((JOBS / "best_known_cover_dbi.json").read_text())
EAST = table("cover", azimuth_deg=[70, 110])
WEST = table("protect", azimuth_deg=[235, 305], max_dbi=-15)
CLOSE = ((-45, 0), (0, 0), (45, 0))


def gains_of(design, currents, goal):
    """[drive, direction] ratios, straight from the antenna's matrices."""
    fields = design.antenna.fields(*sector_grid(goal, 41, 5))
    power = np.einsum("df,fg,dg->d", currents.conj(), design.antenna.impedance, currents).real / 2
    return (np.abs(fields @ currents.T) ** 2).sum(axis=1).T / (59.958 * power[:, None])


@pytest.mark.parametrize("name", ["day_three_towers", "night_four_towers"])
def test_reaches_the_best_known_coverage(name):
    assert example(f"jobs/{name}").cover_dbi == pytest.approx(BEST_KNOWN[name], abs=0.1)


@pytest.mark.parametrize(
    "name", ["jobs/day_three_towers", "jobs/night_four_towers", "daytime", "nighttime", "four_square"]
)
def test_examples_keep_their_goals_close_to_the_bound(name):
    design = example(name)
    check_goals(design)
    assert design.bound_dbi - design.cover_dbi < 0.1
    assert sum(feed.power_w for feed in design.feeds) == pytest.approx(design.job.power_w)


def test_td866_sample_beats_the_published_error():
    design = example("td866")
    gains = design.gain_dbi(np.array([90, 340, 315, 270]), 0)
    assert design.match_error == pytest.approx(((gains - [10, -11, -40, -35]) ** 2).sum())
    assert design.match_error == pytest.approx(1.88, abs=0.1)  # The report stops at 3.57.
    assert design.cover_dbi is design.bound_dbi is None


def test_one_quarter_wave_tower_has_the_textbook_gain_and_field():
    design = planned(table("cover", azimuth_deg=[0, 360]), places=[(0, 0)], loss_ohms=0)
    assert design.cover_dbi == pytest.approx(5.15, abs=0.05)
    assert design.outcomes[0].reached_mv_m == pytest.approx(313.7, rel=0.005)
    assert design.fcc.rms_mv_m == pytest.approx(design.outcomes[0].reached_mv_m, rel=1e-6)


def test_loss_counts_in_the_gain_and_the_impedance():
    bare, lossy = (planned(EAST, places=[(0, 0)], loss_ohms=ohms) for ohms in (0, 10))
    ohms = bare.feeds[0].impedance
    assert lossy.feeds[0].impedance == pytest.approx(ohms + 10)
    assert lossy.efficiency == pytest.approx(ohms.real / (ohms.real + 10))
    assert lossy.cover_dbi - bare.cover_dbi == pytest.approx(10 * np.log10(lossy.efficiency))


def test_one_direction_gets_the_closed_form_maximum():
    design = planned(table("cover", azimuth_deg=50, elevation_deg=10), places=[(0, 0), (60, 20), (10, 90)])
    field = design.antenna.fields(np.array([50.0]), np.array([10.0]))[0, 0]
    best = (field @ np.linalg.solve(design.antenna.impedance.real, field.conj())).real / 29.979
    assert design.cover_dbi == pytest.approx(10 * np.log10(best), abs=0.002)


def test_azimuth_is_a_compass_bearing_and_a_sector_may_cross_north():
    goals = table("cover", azimuth_deg=[340, 20]), table("protect", azimuth_deg=180, max_dbi=-40)
    design = planned(*goals, places=[(0, 0), (0, 75)])
    check_goals(design)
    # A cardioid: the northern tower has the same field, 90 degrees later.
    assert design.feeds[1].field_ratio == pytest.approx(1, abs=0.02)
    assert design.feeds[1].phase_deg == pytest.approx(-90, abs=1)


def test_fcc_pattern_from_ratios_and_phases_is_the_planned_one():
    design = example("jobs/night_four_towers")
    planned_mv_m = np.sqrt(29.979 * 5000) * 10 ** (design.gain_dbi(design.fcc.azimuth_deg, 0) / 20)
    assert design.fcc.theoretical_mv_m[0] == pytest.approx(planned_mv_m, rel=1e-4)


def test_no_random_drive_beats_the_bound():
    design = planned(EAST, table("protect", azimuth_deg=[250, 290], max_dbi=0), places=[(0, 0), (70, 10)])
    currents = np.random.default_rng(0).normal(size=(20_000, 2, 2)) @ [1, 1j]
    cover, protect = (gains_of(design, currents, goal) for goal in design.job.demands.goals)
    best = 10 * np.log10(cover.min(axis=1)[protect.max(axis=1) <= 1].max())
    assert design.bound_dbi - 0.1 < best <= design.bound_dbi


def test_a_ceiling_in_millivolts_is_rms_at_one_kilometre():
    design = planned(EAST, table("protect", azimuth_deg=[235, 305], max_mv_m=31.37))
    # 1 kW at 5.16 dBi gives 313.7 mV/m.
    assert design.outcomes[1].reached_dbi == pytest.approx(5.16 - 20, abs=0.02)
    assert 31.3 < design.outcomes[1].reached_mv_m <= 31.37


@pytest.mark.parametrize(("count", "height_m", "loss_ohms"), [(5, 15, 2), (6, 187, 0), (12, 72, 1)])
def test_protections_hold_between_samples_on_scattered_arrays(count, height_m, loss_ohms):
    jitter = np.random.default_rng(count).uniform(-25, 25, (count, 2))
    places = (jitter + [(85 * (n // 3), 85 * (n % 3)) for n in range(count)]).tolist()
    design = planned(
        table("cover", azimuth_deg=[350, 30]),
        table("protect", azimuth_deg=[150, 200], elevation_deg=[0, 25], max_dbi=-10),
        places=places,
        height_m=height_m,
        loss_ohms=loss_ohms,
    )
    check_goals(design)
    assert design.bound_dbi - design.cover_dbi < 0.1


def test_close_towers_without_loss_get_no_gain_from_rounding():
    design = planned(table("cover", azimuth_deg=90), places=[(8 * n, 0) for n in range(6)], loss_ohms=0)
    assert any("set loss_ohms" in warning for warning in design.warnings)
    elevation = np.arange(1, 90, 2.0)[:, None]
    gains = 10 ** (design.gain_dbi(np.arange(0, 360, 4.0), elevation) / 10)
    radiated = (gains * np.cos(np.radians(elevation))).mean() * np.pi / 4
    assert radiated == pytest.approx(design.efficiency, abs=0.03)


def test_protections_alone_are_kept_with_small_currents():
    alone = planned(WEST)
    check_goals(alone)
    assert np.abs(alone.currents).max() <= np.abs(planned(EAST, WEST).currents).max()


def test_a_match_gives_way_to_a_protection_and_its_weight_trades_against_the_cover():
    def error(weight):
        design = planned(EAST, WEST, table("match", azimuth_deg=[350, 10], gain_dbi=0, weight=weight))
        check_goals(design)
        return design.outcomes[2].rms_error_db, design.cover_dbi

    (light_error, light_cover), (heavy_error, heavy_cover) = error(0.001), error(10)
    assert heavy_error < light_error
    assert heavy_cover < light_cover


def test_a_cover_floor_holds_against_a_match():
    design = planned(table("cover", azimuth_deg=90, min_dbi=6), table("match", azimuth_deg=90, gain_dbi=0))
    assert 6 <= design.cover_dbi < 6.02


def test_least_resistance_removes_a_flagged_feed():
    free, held = (planned(EAST, places=CLOSE, **extra) for extra in ({}, {"min_resistance_ohms": 6}))
    assert any(feed.flag for feed in free.feeds)
    assert any("resistance at feed" in warning for warning in free.warnings)
    assert 6 <= min(feed.impedance.real for feed in held.feeds) < 6.1
    assert held.cover_dbi <= held.bound_dbi < free.cover_dbi


def test_protections_survive_the_stated_errors():
    def worst_dbi(design):
        corners = [(1 + a * 0.03) * np.exp(1j * b * np.radians(2)) for a in (-1, 1) for b in (-1, 1)]
        currents = design.currents * np.array(list(itertools.product(corners, repeat=3)))
        return 10 * np.log10(gains_of(design, currents, design.job.demands.goals[1]).max())

    goals = EAST, table("protect", azimuth_deg=[235, 305], max_dbi=-8)
    robust = planned(*goals, ratio_error_percent=3, phase_error_deg=2)
    assert -9.5 < worst_dbi(robust) <= -8 < worst_dbi(planned(*goals))
    assert robust.outcomes[1].with_errors_dbi == pytest.approx(-8, abs=0.02)


@pytest.mark.parametrize(("height_m", "warned"), [(72, False), (140, True)])
def test_base_currents_that_say_little_of_the_pattern_are_warned_of(height_m, warned):
    design = planned(EAST, WEST, height_m=height_m)
    assert any("adjust the array to the monitor values" in warning for warning in design.warnings) == warned


def model_job(tmp_path, deck, *goals):
    (tmp_path / "a.nec").write_text(deck)
    return job_of(f"power_w = 100\nmodel = {str(tmp_path / 'a.nec')!r}\n{''.join(goals)}")


def test_both_polarisations_count(tmp_path):
    turnstile = (
        "GW 1 11 -5 0 0 5 0 0 .001\nGW 2 11 0 -5 .3 0 5 .3 .001\nGE 0\n"
        "EX 0 1 6 0 1 0\nEX 0 2 6 0 1 0\nFR 0 1 0 0 14.5 0\nEN\n"
    )
    goals = (
        table("cover", azimuth_deg=[0, 360]),
        table("protect", azimuth_deg=0, elevation_deg=-90, max_dbi=3),
    )
    design = plan(model_job(tmp_path, turnstile, *goals))
    check_goals(design)
    # In quadrature each dipole has half the power, and along the axis both add up to a dipole's gain.
    assert abs(np.angle(design.currents[1], deg=True)) == pytest.approx(90, abs=3)
    assert design.outcomes[1].reached_dbi == pytest.approx(2.14, abs=0.1)


def test_the_horizon_over_real_ground_cannot_be_covered(tmp_path):
    deck = (JOBS.parent / "four_square.nec").read_text()
    with pytest.raises(GoalError, match=r"line 3: cover 1 cannot be met.*raise elevation_deg"):
        plan(model_job(tmp_path, deck, table("cover", azimuth_deg=45)))
