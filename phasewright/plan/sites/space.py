"""Layouts of a job's towers as points of a unit cube."""

from dataclasses import dataclass, replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.array.towers import Tower, metres_per_degree
from phasewright.plan.goals.job import Demands, Job, Site
from phasewright.plan.goals.sampling import Samples, coarse_samples, fine_shapes, thinned

_DIRECTIONS = 250
_LEAST_GAP_RADII = 2.0  # between axes, in sums of radii


@dataclass(frozen=True)
class Space:
    """A point is [tower, 3]: how far along each of a site's ranges the tower is, from 0 to 1."""

    sites: tuple[Site, ...]
    min_spacing_m: float
    mhz: float
    loss_ohms: float
    demands: Demands
    samples: Samples
    filed_power_w: float | None  # the nominal power, on the standard basis

    @classmethod
    def of(cls, job: Job) -> "Space":
        ends = [site.tower(end) for site in job.sites for end in zip(*site.ranges, strict=True)]
        size = np.ptp([(tower.east_m, tower.north_m, 0.0) for tower in ends], axis=0)
        for site in job.sites:
            size[:2] = np.maximum(size[:2], 2 * site.position[0][1] * (site.polar and site.moves))
            size[2] = max(size[2], 2 * site.height_m[1])
        radius_rad = np.radians(np.linalg.norm(size) / 2 / metres_per_degree(job.frequency_mhz))
        fine_shapes(job.demands.goals, radius_rad, len(job.sites))  # Refuse now, not after the search.
        demands = replace(job.demands, goals=thinned(job.demands.goals, radius_rad))
        samples = coarse_samples(demands.goals, radius_rad, _DIRECTIONS)
        filed = job.power_w if job.basis == "standard" else None
        return cls(job.sites, job.min_spacing_m, job.frequency_mhz, job.loss_ohms, demands, samples, filed)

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
