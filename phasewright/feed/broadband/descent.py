"""Damped Gauss-Newton steps for many builds at once, along the surface where the carrier is exact."""

from dataclasses import dataclass, fields

import numpy as np

from dialects.arrays import BoolArray, FloatArray
from phasewright.feed.analysis import Operation, unflat
from phasewright.feed.broadband.merit import BandGoal
from phasewright.feed.builds import Builds

LONGEST_MOVE = 0.5  # units
OFF_SURFACE_PRICE = 3.0  # nepers for a squared unit of distance from it
RESTORING_STEPS = 3


@dataclass(frozen=True)
class Foothold:
    """Where each build stands."""

    values: FloatArray  # [build, place, way]
    merit: FloatArray
    slope: FloatArray
    curvature: FloatArray
    normals: FloatArray

    def or_else(self, taken: BoolArray, other: "Foothold") -> "Foothold":
        for name in (each.name for each in fields(self)):
            getattr(self, name)[~taken] = getattr(other, name)[~taken]
        return self


def descend(
    goal: BandGoal, builds: Builds, steps: int, sharpness: float, stride: int = 1
) -> tuple[Builds, FloatArray]:
    """The builds after so many steps, and their merits."""
    units = Operation(builds, goal.equations).units()
    ways = goal.equations.ways

    def foothold(values: FloatArray) -> Foothold:
        terms, move, normals = goal.measure(builds.at(values), units, sharpness, stride)
        merit = np.nan_to_num(terms.value + OFF_SURFACE_PRICE * (move**2).sum(axis=1), nan=np.inf)
        moved = values + units * unflat(_clipped(move), ways)
        return Foothold(
            moved.swapaxes(0, 1), merit, terms.slope, terms.roots.swapaxes(1, 2) @ terms.roots, normals
        )

    here = foothold(builds.values)
    for _ in range(RESTORING_STEPS - 1):
        here = foothold(here.values.swapaxes(0, 1))
    damping = np.ones(len(here.merit))
    for _ in range(steps):
        step = _clipped(_step(here, damping))
        there = foothold(here.values.swapaxes(0, 1) + units * unflat(step, ways))
        better = there.merit < here.merit
        damping = np.clip(damping * np.where(better, 0.5, 4), 1e-3, 1e6)
        here = there.or_else(better, here)
    return builds.at(here.values.swapaxes(0, 1)), here.merit


def _step(here: Foothold, damping: FloatArray) -> FloatArray:
    builds, constraints, size = here.normals.shape
    equations = np.zeros((builds, size + constraints, size + constraints))
    equations[:, :size, :size] = here.curvature + damping[:, None, None] * np.eye(size)
    equations[:, size:, :size], equations[:, :size, size:] = here.normals, here.normals.swapaxes(1, 2)
    equations[:, size:, size:] = -1e-10 * np.eye(constraints)
    sides = np.pad(-here.slope, ((0, 0), (0, constraints)))
    return np.linalg.solve(equations, sides[..., None])[:, :size, 0].astype(float)


def _clipped(moves: FloatArray) -> FloatArray:
    longest = np.abs(moves).max(axis=1, keepdims=True)
    return np.nan_to_num(moves * LONGEST_MOVE / np.maximum(longest, LONGEST_MOVE))
