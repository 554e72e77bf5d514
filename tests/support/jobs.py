"""Jobs and checks that the planner's tests share."""

from functools import cache

import numpy as np

from dialects.shell.text import from_string
from phasewright.plan.goals.reader import read_job
from phasewright.plan.planner import plan
from support import EXAMPLES

JOBS = EXAMPLES / "jobs"
IN_LINE = ((-75, 0), (0, 0), (75, 0))
QUICK = '[network]\naim = "energy"\nbuilds = 20\nband_steps = 1\n'


def table(name, /, **values):
    return f"[[{name}]]\n" + "".join(f"{key} = {value!r}\n" for key, value in values.items())


def job_text(*goals, places=IN_LINE, height_m=72, **settings):
    settings = {"frequency_mhz": 1, "power_w": 1000, "loss_ohms": 1} | settings
    towers = (table("tower", east_m=e, north_m=n, height_m=height_m, radius_m=0.25) for e, n in places)
    return "".join([*(f"{key} = {value!r}\n" for key, value in settings.items()), *towers, *goals])


def job_of(text):
    return read_job(from_string(text, "job.toml"))


def planned(*goals, **settings):
    return plan(job_of(job_text(*goals, QUICK, **settings)))


def computed(name):
    """An example's text, with its goals held on the computed pattern."""
    return (EXAMPLES / f"{name}.toml").read_text().replace('basis = "standard"\n', "")


@cache
def example(name):
    """On the computed basis."""
    return plan(read_job(from_string(computed(name), str(EXAMPLES / f"{name}.toml"))))


def sector_grid(goal, azimuths=211, elevations=23):
    """Directions that owe nothing to the planner's own grids."""
    flat = goal.elevation_deg[0] == goal.elevation_deg[1]
    grid = np.meshgrid(
        np.linspace(*goal.azimuth_deg, azimuths), np.linspace(*goal.elevation_deg, 1 if flat else elevations)
    )
    return grid[0].ravel(), grid[1].ravel()


def check_goals(design):
    """Every protection holds everywhere, and the coverage is what is claimed and within its bound."""
    covered = []
    for goal in design.job.demands.goals:
        gains = design.gain_dbi(*sector_grid(goal))
        if goal.kind == "protect":
            assert gains.max() <= goal.level_dbi
        elif goal.kind == "cover":
            covered.append(gains.min())
    if covered:
        assert design.cover_dbi - 0.001 <= min(covered) <= design.cover_dbi + 0.02
        assert design.cover_dbi <= design.bound_dbi
