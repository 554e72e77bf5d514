from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.text import from_bytes, read_text
from phasewright.plan.goals.goal_reader import MAX_GOALS
from phasewright.plan.goals.job import MAX_FEEDS
from phasewright.plan.goals.reader import read_job
from phasewright.plan.planner import plan
from support import EXAMPLES
from support.jobs import job_of, job_text, table

COVER = table("cover", azimuth_deg=90)
JOB = job_text(COVER, table("protect", azimuth_deg=[250, 290], max_dbi=-10), places=[(0, 0), (75, 5)])


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (10, (10, 10)),
        ([350, 10], (350, 370)),
        ([-10, 10], (350, 370)),
        ([120, 60], (120, 420)),
        ([0, 360], (0, 360)),
        ([-180, 180], (180, 540)),
        ([270, 360], (270, 360)),
        ([360, 20], (0, 20)),
        ([350, 370], (350, 370)),
    ],
)
def test_azimuths_run_clockwise(written, read):
    assert job_of(job_text(table("cover", azimuth_deg=written))).demands.goals[0].azimuth_deg == read


def test_a_broadcasters_degrees_become_metres():
    towers = (
        table("tower", spacing_deg=0, height_deg=90, radius_m=0.3),
        table("tower", spacing_deg=180, bearing_deg=120, height_deg=45, radius_m=0.3),
    )
    tower = job_of(job_text(*towers, COVER, places=[], frequency_mhz=2.99792458)).sites[1].lowest
    assert (tower.east_m, tower.north_m, tower.height_m) == pytest.approx((25 * 3**0.5, -25, 12.5))


def test_feet_inches_and_diameters_are_taken():
    tower = table("tower", east_ft=10, north_m=0, height_ft=33.5, diameter_in=1)
    tower = job_of(job_text(tower, COVER, places=[], frequency_mhz=7.1)).sites[0].lowest
    assert (tower.east_m, tower.height_m, tower.radius_m) == pytest.approx((3.048, 10.2108, 0.0127))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("power_w = 1000", "power = 1000", "line 2: unknown key 'power'; .*power_w, power_kw"),
        ("power_w = 1000", "power_w = 0", "line 2: expected power_w to be a number"),
        ("power_w = 1000", "power_w = 1,5", "line 2: .*decimal point"),
        ("loss_ohms = 1", "loss_ohms = nan", "line 3: expected loss_ohms"),
        ("loss_ohms = 1", "model = 'a.nec'", "line 3: expected either a model or"),
        ("frequency_mhz = 1\n", "", "expected the key frequency_mhz"),
        ("frequency_mhz = 1\n", "frequency_mhz = 1000\n", "line 7: .*frequency_mhz"),
        ("east_m = 75", "east_m = 500000", "line 10: .*36000 degrees at this frequency_mhz"),
        ("azimuth_deg = 90", "azimuth_deg = [360, 0]", r"line 15: .*such as \[0, 360\]"),
        ("max_dbi = -10", "max_dbi = -10\nloss_ohms = 2", "line 19: .*move it above the first table"),
        ("east_m = 75\nnorth_m = 5", "east_m = 0.3\nnorth_m = 0", "line 9: towers 1 and 2 touch"),
        ("east_m = 75", "east_m = [75, 10]", "line 10: .*lower number first"),
        ("east_m = 75", "spacing_deg = 90", "line 10: expected either north_m or spacing_deg"),
        ("height_m = 72", "height_m = 0", "line 7: expected height_m"),
        ("radius_m = 0.25", "radius_m = 25", "line 8: expected radius_m"),
        ("azimuth_deg = 90", "azimuth_deg = 'east'", "line 15: expected azimuth_deg"),
        ("azimuth_deg = 90", "azimuth_deg = [-300, 300]", "line 15: .*at most 360"),
        ("azimuth_deg = 90", "azimuth_deg = 90\nelevation_deg = -5", "line 16: expected elevation_deg"),
        ("max_dbi = -10", "", "line 16: expected max_dbi or max_mv_m"),
        ("max_dbi = -10", "max_dbi = -10\nmax_mv_m = 5", "line 19: expected either max_dbi or max_mv_m"),
        ("max_dbi = -10", "max_mv_m = 0", "line 18: expected max_mv_m"),
        ("loss_ohms = 1", "currents = ['1']", "line 3: .*one for each of the 2 feeds"),
        ("loss_ohms = 1", "currents = ['1', '1,5']", "line 3: expected the current of feed 2"),
        ("loss_ohms = 1", "currents = [0, 0]", "line 3: .*found 0 in all"),
        ("loss_ohms = 1", "basis = 'standrad'", "line 3: .*did you mean 'standard'"),
        ("loss_ohms = 1", "basis = 'standard'\nobjective = 'rdf'", "line 3: basis .*does not go with"),
        ("loss_ohms = 1", "conductivity_ms_m = 5", "expected the key latitude_deg"),
        ("radius_m = 0.25", "radius_m = 0.25\ntop_loading_deg = 9", 'line 9: .*needs basis = "standard"'),
        ("[[cover]]", "[[match]]", "line 14: expected the key gain_dbi"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    assert old in JOB
    with pytest.raises(InputError, match=f"job.toml.*{message}"):
        job_of(JOB.replace(old, new, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (job_text(), r"expected a \[\[cover\]\]"),
        (job_text(COVER, places=[]), r"expected \[\[tower\]\]"),
        (job_text(COVER, places=[], model="absent.nec"), "line 4: .*name a model file"),
        (job_text(COVER, places=[(50 * n, 0) for n in range(MAX_FEEDS + 1)]), "more than the limit"),
        (job_text(COVER * (MAX_GOALS + 1)), "5001 goals are more than the limit"),
        (job_text(COVER * 30_000), "longer than the limit"),
    ],
    ids=["no goal", "no antenna", "no model", "towers", "goals", "characters"],
)
def test_a_job_needs_goals_and_an_antenna_within_the_limits(text, message):
    with pytest.raises(InputError, match=message):
        job_of(text)


@pytest.mark.parametrize("east_m", [25_000, [100, 25_000]])
def test_a_grid_too_large_to_verify_is_refused_before_any_search(east_m):
    sky = table("protect", azimuth_deg=[0, 360], elevation_deg=[0, 90], max_dbi=20)
    with pytest.raises(InputError, match="use fewer or smaller sectors"):
        plan(job_of(job_text(sky, places=[(0, 0), (east_m, 0)])), progress=lambda *_: pytest.fail("searched"))


def test_a_model_is_found_beside_its_job(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert len(read_job(read_text(EXAMPLES / "four_square.toml")).model.sources) == 4


def test_a_file_from_windows_reads_the_same():
    saved = read_job(
        from_bytes(JOB.upper().replace("\n", " \r\n").replace("-", "−").encode("utf-16"), "job.toml")
    )
    assert (saved.sites, saved.demands) == (job_of(JOB).sites, job_of(JOB).demands)


@given(st.integers(0, len(JOB)), st.integers(0, 30), st.text("[]=,.-0e9\n\"'{}ax ", max_size=4))
def test_damage_ends_in_a_job_or_our_own_error(start, length, inserted):
    with suppress(InputError):
        job = job_of(JOB[:start] + inserted + JOB[start + length :])
        assert job.sites
        assert job.demands.goals
