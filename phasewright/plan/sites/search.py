"""The site search: differential evolution of layouts (Zhang and Sanderson's current-to-pbest, 2009).

One population roams first. It stays spread over many good layouts, such as those that differ by an
exchange of towers, and so perfects none. Then each of the best gets a small population of its own.

A generation is split into tasks of a fixed size, so the result does not depend on who runs them.
"""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import GoalError, Place
from phasewright.array.towers import Tower
from phasewright.plan.drive.optimiser import random_drives
from phasewright.plan.goals.job import Job
from phasewright.plan.sites.layouts import UNUSABLE, score_layouts
from phasewright.plan.sites.space import Space
from phasewright.workers.progress import Progress
from phasewright.workers.stopping import CUT_SHORT, failure_of

TASK_SIZE = 16
_FINALISTS = 3
_LEADERS = 0.15  # the share of the population that the others move towards
_SETTLED_DB = 0.003
_ROAMING = 0.4  # the share of the generations before the population splits
_NEAR = 0.08  # of each range: layouts this close belong to one small population
_CATCHING_UP = 10  # times its own spread: the most that a population is expected to gain
_REDRAWS = 50
_BROKEN = -1e11  # scores below this break a limit


@dataclass(frozen=True)
class Effort:
    population: int = 128
    generations: int | None = None  # at most; by default it grows with the number of ranges


@dataclass(frozen=True)
class Search:
    """How the site search went."""

    seed: int
    layouts: int  # tried
    interrupted: bool
    failure: str = ""  # what interrupted it, unless that was Ctrl-C


@dataclass(frozen=True)
class SiteLayout:
    towers: tuple[Tower, ...]
    currents: ComplexArray
    kept: bool  # whether they keep the limits, on the search's coarse grid


@dataclass
class _Population:
    points: FloatArray  # [member, tower, 3]
    scores: FloatArray
    currents: ComplexArray
    tried: int = 0

    @classmethod
    def unscored(cls, points: FloatArray, hints: ComplexArray) -> "_Population":
        return cls(points, np.full(len(points), -np.inf), hints)

    def may_beat(self, best: float) -> bool:
        own = self.scores.max()
        if own <= UNUSABLE:
            return True
        return bool(own - np.median(self.scores) > max(_SETTLED_DB, (best - own) / _CATCHING_UP))


def search_sites(
    job: Job, executor: Executor, seed: int, effort: Effort, progress: Progress | None = None
) -> tuple[list[SiteLayout], Search]:
    """The best few layouts, the best first. Ctrl-C or lost workers end the search early."""
    space, random = Space.of(job), np.random.default_rng(seed)
    free = np.count_nonzero(np.ptp(space.ranges, axis=2))
    generations = effort.generations or min(30 + 10 * int(free), 200)
    points = _scattered(space, effort.population, random)
    everyone = [_Population.unscored(points, random_drives(random, len(points), len(job.sites)))]
    active, interrupted, failure = everyone[:], False, ""
    try:
        for generation in range(1, generations + 1):
            _compete(space, active, executor, random)
            best = max(float(population.scores.max()) for population in everyone)
            if progress:
                progress(generation, generations, best if best > _BROKEN else None)
            if not (active := [population for population in active if population.may_beat(best)]):
                break
            if len(everyone) == 1 and generation >= _ROAMING * generations and best > UNUSABLE:
                active = _split(space, everyone[0], random)
                everyone += active
    except CUT_SHORT as cause:
        if everyone[0].scores.max() <= UNUSABLE:
            raise
        interrupted, failure = True, failure_of(cause)
    if not (layouts := _finalists(space, everyone)):
        raise GoalError(
            f"found no layout with the towers {job.min_spacing_m:.4g} m apart and clear of each other; "
            "widen their ranges or lower min_spacing_m",
            Place(job.file),
        )
    return layouts, Search(seed, sum(population.tried for population in everyone), interrupted, failure)


def _finalists(space: Space, populations: list[_Population]) -> list[SiteLayout]:
    points = np.concatenate([population.points for population in populations])
    scores = np.concatenate([population.scores for population in populations])
    currents = np.concatenate([population.currents for population in populations])
    best = np.argsort(-scores, kind="stable")[:_FINALISTS]
    best = best[scores[best] > UNUSABLE]
    return list(
        map(SiteLayout, space.towers(points[best]), currents[best], (scores[best] > _BROKEN).tolist())
    )


def _compete(
    space: Space, populations: list[_Population], executor: Executor, random: np.random.Generator
) -> None:
    """Score a trial for each member, which it replaces unless it is worse."""
    tasks = []
    try:
        for population in populations:
            fresh = np.isinf(population.scores).all()
            trials = population.points.copy() if fresh else _offspring(space, population, random)
            for first in range(0, len(trials), TASK_SIZE):
                part = slice(first, first + TASK_SIZE)
                arguments = trials[part], population.currents[part].copy(), int(random.integers(2**62))
                tasks.append(
                    (population, first, trials[part], executor.submit(score_layouts, space, *arguments))
                )
        for population, first, trials, task in tasks:
            scores, currents = task.result()
            won = np.flatnonzero(scores >= population.scores[first : first + TASK_SIZE])
            population.points[first + won] = trials[won]
            population.currents[first + won] = currents[won]
            population.scores[first + won] = scores[won]
            population.tried += int(np.count_nonzero(scores > UNUSABLE))
    finally:
        for *_, task in tasks:
            task.cancel()


def _split(space: Space, population: _Population, random: np.random.Generator) -> list[_Population]:
    """Small populations about the best layouts that differ from each other, as many as there were tasks."""
    free = np.ptp(space.ranges, axis=2) > 0
    left = np.argsort(-population.scores, kind="stable")
    left = left[population.scores[left] > UNUSABLE]
    parts: list[_Population] = []
    while left.size and len(parts) < len(population.points) // TASK_SIZE:
        centre = population.points[left[0]]
        points = np.clip(centre + random.uniform(-_NEAR, _NEAR, (TASK_SIZE, *centre.shape)), 0, 1)
        points[0] = centre
        hints = np.tile(population.currents[left[0]], (TASK_SIZE, 1))
        parts.append(
            _Population.unscored(_uncrowded(space, points, np.broadcast_to(centre, points.shape)), hints)
        )
        left = left[np.abs(population.points[left] - centre)[:, free].max(axis=1) > _NEAR]
    return parts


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
    return _uncrowded(
        space, np.where(random.random(points.shape) < 0.9, np.clip(moved, 0, 1), points), points
    )


def _uncrowded(space: Space, trials: FloatArray, parents: FloatArray) -> FloatArray:
    """A tower that would crowd another stays where it was, if its parent's layout has room for all."""
    roomy = space.crowding(parents).sum(axis=1) == 0
    for _ in space.sites:
        crowded = (space.crowding(trials) > 0) & roomy[:, None]
        if not crowded.any():
            break
        trials[crowded] = parents[crowded]
    return trials
