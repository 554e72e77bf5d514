"""Layouts of a job's towers as points of a unit cube, and what each is worth. This is a worker's task."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from phasewright.plan.antenna import Antenna, solve_antenna
from phasewright.plan.ascent import Problem, climb
from phasewright.plan.drive import merits, random_drives
from phasewright.plan.job import Demands, Job, Site
from phasewright.plan.posing import NEPER_DB, Aim, Ports, pose
from phasewright.plan.sampling import Samples, coarse_samples
from phasewright.plan.towers import Tower, metres_per_degree, tower_model

UNUSABLE = -1e18  # a score below that of every layout that can be solved
_DIRECTIONS = 250
_LEAST_GAP_RADII = 2.0  # between axes, in sums of radii
_TOLERANCE = 0.01 / NEPER_DB
_STEPS = 30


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
        samples = coarse_samples(job.demands.goals, radius_rad, _DIRECTIONS)
        return cls(job.sites, job.min_spacing_m, job.frequency_mhz, job.loss_ohms, job.demands, samples)

    @property
    def ranges(self) -> FloatArray:
        """[tower, 3, (low, high)]"""
        return np.array([site.ranges for site in self.sites])

    def towers(self, points: FloatArray) -> list[tuple[Tower, ...]]:
        return [tuple(map(Site.tower, self.sites, values)) for values in self._values(points).tolist()]

    def crowding(self, points: FloatArray) -> FloatArray:
        """[point, tower]: the metres by which each tower is too close to others."""
        first, second, _ = self._values(points).transpose(2, 0, 1)
        polar = np.array([site.polar for site in self.sites])
        places = np.where(polar, first * np.exp(1j * np.radians(90 - second)), first + 1j * second)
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
    antennas = {
        index: antenna
        for index, towers in enumerate(space.towers(points))
        if not crowding[index] and (antenna := _solved(space, towers))
    }
    if not antennas:
        return scores, currents
    solved, count = list(antennas), len(antennas)
    impedances = [antenna.impedance for antenna in antennas.values()]
    fields = [space.samples.fields(antenna) for antenna in antennas.values()]
    # Each layout is there twice: to climb from its hint, and from a start of its own.
    ports = Ports.of(2 * impedances, 2 * fields)
    problem = pose(Aim(space.demands), ports, space.samples.owners).problem
    starts = np.vstack(
        [ports.drives(hints[2 * solved])[:count], _beams(problem, np.random.default_rng(seed))[count:]]
    )
    peaks = climb(problem, starts, 10.0, _TOLERANCE, _STEPS)
    ranking = merits(peaks)
    better = np.arange(count) + count * ranking.reshape(2, count).argmax(axis=0)
    scores[solved], currents[solved] = ranking[better], ports.amperes(peaks.drives)[better]
    return scores, currents


def _solved(space: Space, towers: tuple[Tower, ...]) -> Antenna | None:
    try:
        return solve_antenna(tower_model(towers, space.mhz), space.mhz, space.loss_ohms)
    except InputError:
        return None


def _beams(problem: Problem, random: np.random.Generator) -> ComplexArray:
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
