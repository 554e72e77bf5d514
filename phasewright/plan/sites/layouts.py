"""Layouts of a job's towers as points of a unit cube, and what each is worth. This is a worker's task."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.array.antenna import safe_losses
from phasewright.array.towers import Tower, metres_per_degree
from phasewright.plan.drive.ascent import LevelProblem, climb
from phasewright.plan.drive.constraints import NEPER_DB, Aim, PortFields, pose
from phasewright.plan.drive.optimiser import merits, random_drives
from phasewright.plan.goals.job import Demands, Job, Site
from phasewright.plan.goals.sampling import Samples, coarse_samples, fine_shapes
from phasewright.plan.sites.screening import solve_layouts

UNUSABLE = -1e18  # a score below that of every layout that can be solved
_DIRECTIONS = 250
_LEAST_GAP_RADII = 2.0  # between axes, in sums of radii
_TOLERANCE = 0.01 / NEPER_DB
_EARLY_STEPS = 3
_STEPS = 20


@dataclass(frozen=True)
class Space:
    """A point is [tower, 3]: how far along each of a site's ranges the tower is, from 0 to 1."""

    sites: tuple[Site, ...]
    min_spacing_m: float
    mhz: float
    loss_ohms: float
    demands: Demands
    samples: Samples

    @classmethod
    def of(cls, job: Job) -> "Space":
        ends = [site.tower(end) for site in job.sites for end in zip(*site.ranges, strict=True)]
        size = np.ptp([(tower.east_m, tower.north_m, 0.0) for tower in ends], axis=0)
        for site in job.sites:
            size[:2] = np.maximum(size[:2], 2 * site.position[0][1] * (site.polar and site.moves))
            size[2] = max(size[2], 2 * site.height_m[1])
        radius_rad = np.radians(np.linalg.norm(size) / 2 / metres_per_degree(job.frequency_mhz))
        fine_shapes(job.demands.goals, radius_rad, len(job.sites))  # Refuse now, not after the search.
        samples = coarse_samples(job.demands.goals, radius_rad, _DIRECTIONS)
        return cls(job.sites, job.min_spacing_m, job.frequency_mhz, job.loss_ohms, job.demands, samples)

    @property
    def ranges(self) -> FloatArray:
        """[tower, 3, (low, high)]"""
        return np.array([site.ranges for site in self.sites])

    def towers(self, points: FloatArray) -> list[tuple[Tower, ...]]:
        return [tuple(map(Site.tower, self.sites, values)) for values in self._values(points).tolist()]

    def places_and_heights(self, points: FloatArray) -> tuple[ComplexArray, FloatArray]:
        """Each [point, tower], in metres. A place is east + j north."""
        first, second, heights = self._values(points).transpose(2, 0, 1)
        polar = np.array([site.polar for site in self.sites])
        return np.where(polar, first * np.exp(1j * np.radians(90 - second)), first + 1j * second), heights

    def crowding(self, points: FloatArray) -> FloatArray:
        """[point, tower]: the metres by which each tower is too close to others."""
        places, _ = self.places_and_heights(points)
        radii = np.array([site.radius_m for site in self.sites])
        moves = np.array([site.moves for site in self.sites])
        least = np.maximum(self.min_spacing_m, _LEAST_GAP_RADII * (radii + radii[:, None]))
        least *= (moves | moves[:, None]) & ~np.eye(len(moves), dtype=bool)
        return np.maximum(least - np.abs(places[:, None] - places[..., None]), 0).sum(axis=2)

    def _values(self, points: FloatArray) -> FloatArray:
        """Rounded to about five figures of each range, so that what is printed is what was solved."""
        low, high = self.ranges.transpose(2, 0, 1)
        width = high - low
        scale = 10 ** (4 - np.floor(np.log10(np.maximum(width, 1e-9))))
        return np.clip(np.round((low + points * width) * scale) / scale, low, high)


def score_layouts(
    space: Space, points: FloatArray, hints: ComplexArray, seed: int
) -> tuple[FloatArray, ComplexArray]:
    """Each layout's merit in dB and its currents. `hints` are currents to start from."""
    crowding = space.crowding(points).sum(axis=1)
    scores, currents = UNUSABLE * (1 + crowding), hints.copy()
    roomy = np.flatnonzero(crowding == 0)
    if not roomy.size:
        return scores, currents
    impedances, fields = solve_layouts(
        space.sites, space.mhz, *space.places_and_heights(points[roomy]), space.samples.directions
    )
    losses, passive = safe_losses(impedances, space.loss_ohms)
    impedances += losses[..., None] * np.eye(len(space.sites))
    if passive.any():
        solved = roomy[passive]
        scores[solved], currents[solved] = _driven(
            space, impedances[passive], fields[passive], hints[solved], seed
        )
    return scores, currents


def _driven(
    space: Space, impedances: ComplexArray, fields: ComplexArray, hints: ComplexArray, seed: int
) -> tuple[FloatArray, ComplexArray]:
    """Each layout climbs a little from its hint and from a start of its own, and the better goes on."""
    count, aim, owners = len(hints), Aim(space.demands), space.samples.owners
    ports = PortFields.of(impedances, fields)
    problem = pose(aim, ports, owners).problem
    starts = np.vstack([ports.drives(hints), _beams(problem, np.random.default_rng(seed))])
    twice = pose(aim, PortFields.of([*impedances, *impedances], [*fields, *fields]), owners).problem
    early = climb(twice, starts, 10.0, _TOLERANCE, _EARLY_STEPS)
    better = np.arange(count) + count * (early.values - early.excess).reshape(2, count).argmax(axis=0)
    peaks = climb(problem, early.drives[better], 10.0, _TOLERANCE, _STEPS)
    return merits(peaks), ports.amperes(peaks.drives)


def _beams(problem: LevelProblem, random: np.random.Generator) -> ComplexArray:
    """Drives with much gain in the covers for little in the protections, by power iteration."""
    count, _, _, size = problem.rows.shape
    limits = problem.rows[:, : len(problem.signs)]
    capped = (problem.signs > 0) & ~problem.lifts
    capped[len(capped) - problem.references :] = False
    ceilings = (limits[:, capped] * np.exp(problem.offsets[capped])[:, None, None]).reshape(count, -1, size)
    cost = np.eye(size) + ceilings.conj().transpose(0, 2, 1) @ ceilings / max(capped.sum(), 1)
    covers = limits[:, problem.signs < 0].reshape(count, -1, size)
    gain = covers.conj().transpose(0, 2, 1) @ covers + 1e-3 * np.eye(size)
    turn = np.linalg.solve(cost, gain)
    return (turn @ turn @ random_drives(random, count, size)[..., None])[..., 0]
