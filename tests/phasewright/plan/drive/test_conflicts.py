"""A conflict names its goals, and each way out that it offers is enough, but only just."""

import re

import pytest

from dialects.errors import GoalError
from support.jobs import check_goals, planned, table

PAIR = ((0, 0), (75, 0))
EAST = table("cover", azimuth_deg=90)


def refusal(*goals, **settings):
    with pytest.raises(GoalError) as caught:
        planned(*goals, **settings)
    return str(caught.value)


def figure(pattern, message):
    return float(re.search(pattern.replace("#", r"(-?[\d.]+)"), message)[1])


def test_one_tower_yields_to_its_own_gain():
    message = refusal(table("protect", azimuth_deg=[10, 20], max_dbi=0), places=[(0, 0)], loss_ohms=0)
    assert figure("protect 1 would have to yield # dB", message) == pytest.approx(5.2, abs=0.1)


def test_only_the_goals_at_fault_are_named():
    def goals(yielded):
        return (
            EAST,
            table("protect", azimuth_deg=0, elevation_deg=80, max_dbi=10),
            table("protect", azimuth_deg=270, max_dbi=-25 + yielded),
            table("protect", azimuth_deg=180, max_dbi=-25 + yielded),
        )

    message = refusal(*goals(0), places=PAIR)
    assert "protect 1" not in message
    assert "protect 2: azimuth 270" in message
    assert "or protect 3 would have to yield" in message
    yield_db = figure("each have to yield # dB", message)
    check_goals(planned(*goals(yield_db), places=PAIR))
    assert "conflict" in refusal(*goals(yield_db - 0.2), places=PAIR)


def test_a_floor_above_the_bound_yields_to_it():
    bound = planned(EAST, places=PAIR).bound_dbi
    message = refusal(table("cover", azimuth_deg=90, min_dbi=15), places=PAIR)
    assert figure("to at least # dBi", message) == pytest.approx(bound - 0.05, abs=0.07)


def test_a_least_resistance_yields_to_the_towers_own():
    ohms = planned(EAST, places=[(0, 0)]).feeds[0].impedance.real
    message = refusal(EAST, places=[(0, 0)], min_resistance_ohms=60)
    assert ohms - 0.3 < figure("min_resistance_ohms would have to fall to #", message) <= ohms


def test_goals_that_conflict_whatever_the_resistance_are_named_first():
    message = refusal(table("protect", azimuth_deg=10, max_dbi=0), places=[(0, 0)], min_resistance_ohms=60)
    assert "protect 1 would have to yield" in message


def test_covering_what_is_protected_is_a_conflict_unless_a_floor_accepts_it():
    protect = table("protect", azimuth_deg=[60, 100], max_dbi=-6)
    assert "protect 1 holds down directions that cover 1 is to serve" in refusal(EAST, protect)
    accepted = planned(table("cover", azimuth_deg=90, min_dbi=-20), protect)
    assert -20 <= accepted.cover_dbi <= -6


def test_a_cover_in_the_mirror_of_a_protection_is_planned_with_a_warning():
    design = planned(table("cover", azimuth_deg=30), table("protect", azimuth_deg=150, max_dbi=-15))
    assert design.cover_dbi == pytest.approx(-15, abs=0.02)
    assert any("cost the coverage" in warning for warning in design.warnings)


@pytest.mark.parametrize(
    ("basis", "power_w", "ceiling"), [("computed", 5000, 40), ("standard", 5000, 60), ("standard", 900, 14)]
)
def test_ceilings_in_millivolts_name_the_power_that_keeps_them(basis, power_w, ceiling):
    def attempt(watts, how=planned):
        wide = table("protect", azimuth_deg=[225, 315], max_mv_m=ceiling)
        return how(EAST, wide, places=PAIR, basis=basis, power_w=watts)

    watts = figure("or power_w would have to fall to #", attempt(power_w, refusal))
    assert not any(each.fails for each in attempt(watts).outcomes)
    assert "conflict" in attempt(1.11 * watts, refusal)
