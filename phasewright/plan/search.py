"""The site search: differential evolution of layouts (Zhang and Sanderson's current-to-pbest, 2009).

A generation is split into tasks of a fixed size, so the result does not depend on who runs them.
"""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import GoalError, Place
from phasewright.plan.design import Search
from phasewright.plan.drive import random_drives
from phasewright.plan.job import Job
from phasewright.plan.layouts import UNUSABLE, Space, score_layouts
from phasewright.plan.towers import Tower

TASK_SIZE = 16
_FINALISTS = 3
_LEADERS = 0.15  # the share of the population that the others move towards
_SETTLED_DB = 0.003
_REDRAWS = 50
_BROKEN = -1e11  # scores below this break a limit

# Called with a generation's number, the most there will be, and the best score that keeps the limits.
Progress = Callable[[int, int, float | None], None]


@dataclass(frozen=True)
class Effort:
    population: int = 128
    generations: int | None = None  # at most; by default it grows with the number of ranges


@dataclass(frozen=True)
class Layout:
    towers: tuple[Tower, ...]
    currents: ComplexArray
    kept: bool  # whether they keep the limits, on the search's coarse grid


@dataclass
class _Population:
    points: FloatArray  # [member, tower, 3]
    scores: FloatArray
    currents: ComplexArray
    tried: int = 0


def search_sites(
    job: Job, executor: Executor, seed: int, effort: Effort, progress: Progress | None = None
) -> tuple[list[Layout], Search]:
    """The best few layouts, the best first. Ctrl-C ends the search early, once there is a layout."""
    space, random = Space.of(job), np.random.default_rng(seed)
    free = np.count_nonzero(np.ptp(space.ranges, axis=2))
    generations = effort.generations or min(25 + 10 * int(free), 200)
    trials = _scattered(space, effort.population, random)
    hints = random_drives(random, effort.population, len(job.sites))
    population = _Population(trials.copy(), np.full(effort.population, -np.inf), hints)
    interrupted = False
    try:
        for generation in range(1, generations + 1):
            _compete(space, population, trials, executor, random)
            best = float(population.scores.max())
            if progress:
                progress(generation, generations, best if best > _BROKEN else None)
            if best - np.median(population.scores) < _SETTLED_DB and best > UNUSABLE:
                break
            trials = _offspring(space, population, random)
    except KeyboardInterrupt:
        if population.scores.max() <= UNUSABLE:
            raise
        interrupted = True
    finalists = np.argsort(-population.scores, kind="stable")[:_FINALISTS]
    finalists = finalists[population.scores[finalists] > UNUSABLE]
    if not finalists.size:
        raise GoalError(
            f"found no layout with the towers {job.min_spacing_m:.4g} m apart and clear of each other; "
            "widen their ranges or lower min_spacing_m",
            Place(job.file),
        )
    kept = (population.scores[finalists] > _BROKEN).tolist()
    layouts = list(
        map(Layout, space.towers(population.points[finalists]), population.currents[finalists], kept)
    )
    return layouts, Search(seed, population.tried, interrupted)


def _compete(
    space: Space, population: _Population, trials: FloatArray, executor: Executor, random: np.random.Generator
) -> None:
    """Score the trials; each replaces its parent unless it is worse."""
    tasks: list[tuple[slice, Future[tuple[FloatArray, ComplexArray]]]] = []
    try:
        for first in range(0, len(trials), TASK_SIZE):
            part = slice(first, first + TASK_SIZE)
            arguments = trials[part], population.currents[part].copy(), int(random.integers(2**62))
            tasks.append((part, executor.submit(score_layouts, space, *arguments)))
        for part, task in tasks:
            scores, currents = task.result()
            won = np.flatnonzero(scores >= population.scores[part])
            population.points[part][won] = trials[part][won]
            population.currents[part][won] = currents[won]
            population.scores[part][won] = scores[won]
            population.tried += int(np.count_nonzero(scores > UNUSABLE))
    finally:
        for _, task in tasks:
            task.cancel()


def _scattered(space: Space, count: int, random: np.random.Generator) -> FloatArray:
    """Random layouts; towers that crowd others are drawn again."""
    points = random.random((count, len(space.sites), 3))
    for _ in range(_REDRAWS):
        crowded = space.crowding(points) > 0
        if not crowded.any():
            break
        crowded &= random.random(crowded.shape) < 0.5
        points[crowded] = random.random((np.count_nonzero(crowded), 3))
    return points


def _offspring(space: Space, population: _Population, random: np.random.Generator) -> FloatArray:
    points, count = population.points, len(population.points)
    ranked = np.argsort(-population.scores, kind="stable")
    leaders = points[ranked[random.integers(max(int(_LEADERS * count), 2), size=count)]]
    strides = random.uniform(0.3, 0.9, (count, 1, 1))
    moved = points + strides * (
        leaders - points + points[random.permutation(count)] - points[random.permutation(count)]
    )
    trials = np.where(random.random(points.shape) < 0.9, np.clip(moved, 0, 1), points)
    # A tower that would crowd another stays where it was, if its parent's layout has room for all.
    roomy = space.crowding(points).sum(axis=1) == 0
    for _ in space.sites:
        crowded = (space.crowding(trials) > 0) & roomy[:, None]
        if not crowded.any():
            break
        trials[crowded] = points[crowded]
    return trials
