"""Which wire ends meet one another or the ground."""

from typing import NamedTuple

import numpy as np

from dialects.arrays import BoolArray, FloatArray, IntArray
from mininec.engines.modern.proximity import close_pairs, norm
from mininec.model import Model, Wire

JOIN_TOLERANCE = 1e-3  # of the shorter end segment, as in NEC


class Ends(NamedTuple):
    """End 2w is the start of wire w, and 2w + 1 its end."""

    points: FloatArray  # [end, xyz], moved so that ends that meet do so exactly
    grounded: BoolArray
    leaders: IntArray  # the first end at the same junction; itself if it is the first, free or grounded

    @property
    def free(self) -> BoolArray:
        alone = np.bincount(self.leaders, minlength=len(self.leaders))[self.leaders] == 1
        return alone & ~self.grounded

    @property
    def has_pulse(self) -> BoolArray:
        """A junction of n ends has n - 1 unknowns, and a grounded end has one."""
        return self.grounded | (self.leaders != np.arange(len(self.leaders)))


def find_ends(model: Model) -> Ends:
    points = np.array([(wire.start, wire.end) for wire in model.wires], dtype=float).reshape(-1, 3)
    fractions = np.array([_end_fractions(wire) for wire in model.wires])
    tolerance = JOIN_TOLERANCE * (fractions * norm(points[1::2] - points[::2])[:, None]).ravel()
    leaders = _leaders(points, tolerance)
    grounded = np.zeros(len(points), dtype=bool)
    if model.ground is not None:
        grounded[leaders[np.abs(points[:, 2]) <= tolerance]] = True
        grounded = grounded[leaders]
    shifts = np.zeros_like(points)
    np.add.at(shifts, leaders, points - points[leaders])
    points = points[leaders] + shifts[leaders] / np.bincount(leaders)[leaders, None]
    points[grounded, 2] = 0.0
    return Ends(points, grounded, np.where(grounded, np.arange(len(points)), leaders))


def _end_fractions(wire: Wire) -> tuple[float, float]:
    return (wire.cuts[0], 1 - wire.cuts[-1]) if wire.cuts else (1 / wire.segments, 1 / wire.segments)


def _leaders(points: FloatArray, tolerance: FloatArray) -> IntArray:
    leaders = np.arange(len(points))
    for first, second in close_pairs(points, tolerance / 2):
        meet = norm(points[first] - points[second]) <= np.minimum(tolerance[first], tolerance[second])
        first, second = first[meet], second[meet]
        while ((one := leaders[first]) != (other := leaders[second])).any():
            np.minimum.at(leaders, np.maximum(one, other), np.minimum(one, other))
            while (leaders[leaders] != leaders).any():
                leaders = leaders[leaders]
    return leaders
