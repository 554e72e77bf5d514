import json
import math
import os
import signal
import subprocess
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from dialects.errors import GoalError
from phasewright.array.antenna import solve_antenna
from phasewright.array.towers import tower_model
from phasewright.plan.planner import plan
from phasewright.plan.sites.screening import solve_layouts
from phasewright.plan.sites.search import Effort
from phasewright.plan.sites.space import Space
from support import SCRIPTS, call, run
from support.jobs import JOBS, check_goals, example, job_of, job_text, table

SEARCH = JOBS / "site_search.toml"
BRIEF = Effort(population=32, generations=3)
BRIEFLY = ["--population", "32", "--generations", "3", "--no-report"]
EAST = table("cover", azimuth_deg=90)


def test_reaches_the_best_known_coverage():
    design = example("jobs/site_search")
    check_goals(design)
    best = json.loads((JOBS / "best_known_cover_dbi.json").read_text())["site_search"]
    assert design.cover_dbi > best - 0.1
    assert design.bound_dbi - design.cover_dbi < 0.1
    assert 40 <= design.towers[1].east_m <= 200
    assert (design.towers[0].east_m, design.towers[0].north_m) == (0, 0)


def test_screening_agrees_with_the_engine():
    towers = (
        table("tower", spacing_deg=[15, 200], bearing_deg=[300, 60], height_deg=[20, 95], radius_m=0.5),
        table("tower", east_m=[20, 90], north_m=-40, height_m=160, radius_m=0.1),
    )
    space = Space.of(
        job_of(job_text(*towers, table("cover", azimuth_deg=[0, 40], elevation_deg=[0, 60]), places=[(0, 0)]))
    )
    points = np.random.default_rng(1).random((3, 3, 3))
    screened = solve_layouts(space.sites, 1.0, *space.places_and_heights(points), space.samples.directions)
    for towers, impedance, fields in zip(space.towers(points), *screened, strict=True):
        antenna = solve_antenna(tower_model(towers, 1.0), 1.0, 0.0)
        assert impedance == pytest.approx(antenna.impedance, rel=1e-4)
        assert fields == pytest.approx(space.samples.fields(antenna), rel=1e-4)


def test_finds_the_five_eighths_wave_tower():
    design = plan(job_of(job_text(EAST, places=[(0, 0)], height_m=[40, 260])), effort=Effort(16, 8))
    assert design.towers[0].height_m / 299.8 == pytest.approx(0.62, abs=0.025)


def test_towers_keep_the_least_spacing():
    text = job_text(EAST, places=[(0, 0), ([-100, 100], [-20, 20])], min_spacing_m=80)
    tower = plan(job_of(text), effort=Effort(32, 8)).towers[1]
    # Two towers gain most end-fire and close together.
    assert 80 <= math.hypot(tower.east_m, tower.north_m) < 84


def test_ranges_too_tight_for_the_spacing_are_a_conflict():
    with pytest.raises(GoalError, match="lower min_spacing_m"):
        plan(job_of(job_text(EAST, places=[(0, 0), ([10, 30], 0)], min_spacing_m=80)), effort=BRIEF)


def test_goals_that_no_layout_meets_are_named():
    text = job_text(table("protect", azimuth_deg=[0, 360], max_dbi=-20), places=[(0, 0), ([50, 90], 0)])
    with pytest.raises(GoalError, match=r"(?s)on the best layout found.*protect 1 would have to yield"):
        plan(job_of(text), effort=BRIEF)


def towers_of(folder):
    return [(t["east_m"], t["north_m"]) for t in json.loads((folder / "plan.json").read_text())["towers"]]


def towers_in_threads(seed):
    with ThreadPoolExecutor(3) as threads:
        return [(t.east_m, t.north_m) for t in plan(job_of(SEARCH.read_text()), seed, threads, BRIEF).towers]


def test_a_seed_gives_the_same_layout_on_any_executor(tmp_path):
    result = run("phasewright", "plan", SEARCH, "--out", tmp_path, "--seed", 5, *BRIEFLY)
    assert b"site search: generation 1 of 3" in result.stderr
    assert towers_of(tmp_path) == towers_in_threads(5) != towers_in_threads(6)


def test_a_dask_cluster_runs_the_same_search(tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(1, 1, False, scheduler_kwargs={"dashboard": False}, **loopback) as cluster:
        arguments = [SEARCH, "--out", tmp_path, "--scheduler", cluster.scheduler_address, *BRIEFLY]
        result = call("phasewright", "plan", *arguments)
        assert cluster.scheduler.n_tasks == 6
    assert result.exit_code == 0, result.stderr
    assert towers_of(tmp_path) == towers_in_threads(0)


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_writes_the_best_design_so_far(tmp_path):
    search = subprocess.Popen(
        [SCRIPTS / "phasewright", "plan", SEARCH, "--out", tmp_path, "--no-report", "--workers", "2"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
    )
    assert b"generation 1 " in search.stderr.readline()
    os.killpg(search.pid, signal.SIGINT)  # as a terminal does: to the workers too
    summary, messages = search.communicate(timeout=300)
    assert search.returncode == 130
    assert b"interrupted" in summary
    assert b"Traceback" not in messages
    written = json.loads((tmp_path / "plan.json").read_text())
    assert written["search"]["interrupted"]
    assert written["cover_dbi"] > 8


def test_lost_workers_leave_one_line_and_the_best_design_so_far(tmp_path, monkeypatch):
    class Dying(ThreadPoolExecutor):
        lives = 3

        def submit(self, *task):
            self.lives -= 1
            if self.lives < 0:
                raise BrokenExecutor("a worker died")
            return super().submit(*task)

    monkeypatch.setattr("phasewright.workers.executors.executor_for", lambda *_: Dying(1))
    result = call("phasewright", "plan", SEARCH, "--out", tmp_path, *BRIEFLY)
    assert result.exit_code == 2
    assert "a worker died; the search ended early" in result.stderr.splitlines()[-1]
    written = json.loads((tmp_path / "plan.json").read_text())
    assert written["search"]["failure"] == "a worker died"
    assert min(goal["margin_db"] for goal in written["goals"][1:]) >= 0
