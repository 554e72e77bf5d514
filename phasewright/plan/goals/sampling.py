"""Directions in the goals' sectors: a coarse grid to design on, and a fine one to verify on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from dialects.errors import InputError
from phasewright.array.antenna import Antenna, decibels
from phasewright.plan.goals.basis import Basis
from phasewright.plan.goals.job import Goal, Range

MAX_FINE_VALUES = 6_000_000  # directions times feeds
_MAX_FINE_DIRECTIONS = 500_000
_COARSE_DIRECTIONS = 1000  # a coarse grid is thinned to about this many
_PEAKS_PER_GOAL = 64
_FEW_GOALS = 50
_ZOOMS = 5
_AROUND = np.array([(across, up) for across in (0, -1, 1) for up in (0, -1, 1)])

Shape = tuple[int, int]  # azimuths, elevations


@dataclass(frozen=True)
class Samples:
    directions: FloatArray  # [sample, (azimuth, elevation)] in degrees
    owners: IntArray  # [sample]: the index of its goal

    def __getitem__(self, kept: BoolArray | IntArray) -> "Samples":
        return Samples(self.directions[kept], self.owners[kept])

    def __add__(self, other: "Samples") -> "Samples":
        return Samples(np.vstack([self.directions, other.directions]), np.append(self.owners, other.owners))

    def fields(self, source: Antenna | Basis) -> ComplexArray:
        return source.fields(self.directions[:, 0], self.directions[:, 1])


def coarse_samples(goals: Sequence[Goal], radius_rad: float, most: int = _COARSE_DIRECTIONS) -> Samples:
    """About six directions to a lobe, unless that makes more than `most`."""
    step = _coarse_step_deg(radius_rad)
    shapes = _shapes(goals, step, least=3)
    fewest = _count(_shapes(goals, 360.0, least=3))
    while _count(shapes) > fewest + most:
        step *= 1.2
        shapes = _shapes(goals, step, least=3)
    return _grid(goals, shapes)


def thinned(goals: Sequence[Goal], radius_rad: float) -> tuple[Goal, ...]:
    """Of many narrow protections, such as a neighbour's, only the lowest in each cell of a coarse grid."""
    cell_deg = _coarse_step_deg(radius_rad) / 2
    narrow = {
        goal: tuple(sum(ends) / 2 for ends in (goal.azimuth_deg, goal.elevation_deg))
        for goal in goals
        if goal.kind == "protect" and np.ptp([goal.azimuth_deg, goal.elevation_deg], axis=1).max() < cell_deg
    }
    if len(narrow) < _FEW_GOALS:
        return tuple(goals)
    lowest = {
        tuple(angle // cell_deg for angle in narrow[goal]): goal
        for goal in sorted(narrow, key=lambda goal: -(goal.level_dbi or 0.0))
    }
    points = (
        replace(goal, azimuth_deg=(narrow[goal][0],) * 2, elevation_deg=(narrow[goal][1],) * 2)
        for goal in lowest.values()
    )
    return (*(goal for goal in goals if goal not in narrow), *points)


def fine_shapes(goals: Sequence[Goal], radius_rad: float, feeds: int) -> list[Shape]:
    """The grids that verify the goals. Refuses grids that are too large."""
    shapes = _shapes(goals, min(1.0, math.degrees(0.25 / radius_rad)), least=9)
    most = min(_MAX_FINE_DIRECTIONS, MAX_FINE_VALUES // feeds)
    if _count(shapes) > most:
        raise InputError(
            f"verifying these goals takes {_count(shapes):,} directions, and the limit for this array "
            f"is {most:,}; use fewer or smaller sectors, or check the array's size and frequency"
        )
    return shapes


class Survey:
    """Finds the worst directions of any currents at one watt: on a fine grid, and then between its points."""

    def __init__(self, basis: Basis, goals: Sequence[Goal]) -> None:
        shapes = fine_shapes(goals, basis.antenna.radius_rad, len(basis.antenna.loss_ohms))
        self.basis = basis
        self.samples = _grid(goals, shapes)
        self.fields = self.samples.fields(basis)
        self._corners = np.array([(goal.azimuth_deg, goal.elevation_deg) for goal in goals])
        self._steps = np.ptp(self._corners, axis=2) / np.maximum(np.array(shapes) - 1, 1)
        self._neighbours = _neighbours(self.samples.owners, np.array(shapes))
        self._kinds = np.array([goal.kind for goal in goals])
        self._levels = np.array([goal.level_dbi or 0.0 for goal in goals])

    def badness(
        self, owners: IntArray, fields: ComplexArray, currents: ComplexArray, error: float
    ) -> FloatArray:
        """In dB: a protection's gain, minus a cover's gain, and a match's distance from its wanted gain."""
        kinds = self._kinds[owners]
        gains = decibels(self.basis.amplitudes(fields, currents))
        highest = decibels(self.basis.highest(fields, currents, error))
        return np.select(
            [kinds == "cover", kinds == "protect"], [-gains, highest], abs(gains - self._levels[owners])
        )

    def peaks(self, currents: ComplexArray, error: float) -> tuple[Samples, FloatArray]:
        """Each goal's worst local peaks, and their badness. Every goal has at least one."""
        badness = self.badness(self.samples.owners, self.fields, currents, error)
        found = np.flatnonzero(badness >= badness[self._neighbours].max(axis=0))
        found = found[ranks(self.samples.owners[found], badness[found]) < _PEAKS_PER_GOAL]
        peaks, badness = self.samples[found], badness[found]
        loose = self._steps[peaks.owners].any(axis=1)
        if loose.any():
            peaks.directions[loose], badness[loose] = self._zoom(peaks[loose], currents, error)
        return peaks, badness

    def _zoom(self, peaks: Samples, currents: ComplexArray, error: float) -> tuple[FloatArray, FloatArray]:
        directions, corners = peaks.directions, self._corners[peaks.owners, None]
        owners = np.repeat(peaks.owners, len(_AROUND))
        for zoom in range(1, _ZOOMS + 1):
            around = directions[:, None] + _AROUND * self._steps[peaks.owners, None] / 2**zoom
            around = np.clip(around, corners[..., 0], corners[..., 1])
            fields = Samples(around.reshape(-1, 2), owners).fields(self.basis)
            badness = self.badness(owners, fields, currents, error).reshape(around.shape[:2])
            directions = around[np.arange(len(around)), badness.argmax(axis=1)]
        return directions, badness.max(axis=1)


def ranks(owners: IntArray, badness: FloatArray) -> IntArray:
    """Each sample's place among those of its goal, 0 for the worst."""
    order = np.lexsort((-badness, owners))
    places = np.empty_like(order)
    places[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return places


def _coarse_step_deg(radius_rad: float) -> float:
    return min(4.0, math.degrees(0.5 / radius_rad))


def _shapes(goals: Sequence[Goal], step_deg: float, least: int) -> list[Shape]:
    def points(ends: Range) -> int:
        return 1 if ends[0] == ends[1] else max(least, math.ceil((ends[1] - ends[0]) / step_deg) + 1)

    return [(points(goal.azimuth_deg), points(goal.elevation_deg)) for goal in goals]


def _count(shapes: list[Shape]) -> int:
    return sum(azimuths * elevations for azimuths, elevations in shapes)


def _cells(owners: IntArray, shapes: IntArray) -> IntArray:
    """Each sample's (column, row) in its goal's grid."""
    within = np.arange(len(owners)) - np.searchsorted(owners, owners)
    return np.column_stack(np.divmod(within, shapes[owners, 1]))


def _grid(goals: Sequence[Goal], shapes: list[Shape]) -> Samples:
    sizes = np.array(shapes)
    owners = np.repeat(np.arange(len(goals)), sizes.prod(axis=1))
    shares = _cells(owners, sizes) / np.maximum(sizes[owners] - 1, 1)
    corners = np.array([(goal.azimuth_deg, goal.elevation_deg) for goal in goals], float)[owners]
    return Samples(corners[..., 0] + shares * (corners[..., 1] - corners[..., 0]), owners)


def _neighbours(owners: IntArray, shapes: IntArray) -> IntArray:
    """[neighbour, sample]; at a sector's edge a sample stands in for the neighbours that it lacks."""
    cells, sizes = _cells(owners, shapes), shapes[owners]
    moves = (np.clip(cells + offset, 0, sizes - 1) - cells for offset in _AROUND[1:])
    return np.arange(len(owners)) + np.array([move[:, 0] * sizes[:, 1] + move[:, 1] for move in moves])
