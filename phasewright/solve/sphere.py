"""A grid over the sky that is fine enough for an antenna's lobes, with the weights that integrate over it."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.solution import Solution
from mininec.model import Ground

_FEWEST_STEPS = 9  # to a right angle
_FEWEST_OVER_SOIL, _FEWEST_OVER_EDGES = 24, 96  # rows; a cliff or a screen's rim puts steps in the pattern
_MOST_ROWS, _MOST_DIRECTIONS = 4_000, 400_000
_MOST_TERMS = 1e9  # directions times pulses: a few seconds
_IDLE = 1e-3  # of the largest pulse's moment


class Sphere(NamedTuple):
    """Rows of theta from the zenith down, and columns of phi. Over ground, only the upper half."""

    theta_deg: FloatArray  # [row]
    phi_deg: FloatArray  # [column]
    row_weights: FloatArray  # [row]: the share of the whole sphere that each row stands for
    resolved: bool  # False if the antenna is too large for the most directions that we take

    @property
    def directions(self) -> tuple[FloatArray, FloatArray]:
        """Theta and phi in degrees, each [direction], row by row."""
        return np.repeat(self.theta_deg, len(self.phi_deg)), np.tile(self.phi_deg, len(self.theta_deg))

    @property
    def weights(self) -> FloatArray:
        """[direction]. `weights @ values` is the integral over the sky, divided by 4 pi."""
        return np.repeat(self.row_weights / len(self.phi_deg), len(self.phi_deg))


def sphere_for(points: FloatArray, mhz: float, ground: Ground | None, pulses: int = 1) -> Sphere:
    """For currents within these [point, xyz] metres. Its steps are half the narrowest possible lobe.

    The rule is Clenshaw and Curtis's in cos(theta). Over soil its rows crowd towards the horizon, where the
    reflection changes fastest.
    """
    width, depth, height = np.ptp(points, axis=0).tolist()
    media = ground.media if ground else ()
    if ground:
        height = 2 * (max(points[:, 2].max(), 0) + max((abs(medium.height) for medium in media), default=0))
    down, around = (math.pi * math.hypot(width, depth, z) / wavelength(mhz) for z in (height, 0))
    down, around = max(1.1 * down + 2, _FEWEST_STEPS), max(around + 1, _FEWEST_STEPS)
    if ground is None:
        down *= 2
    elif media:
        edged = len(media) > 1 or ground.radials
        down = max(math.sqrt(2) * down, _FEWEST_OVER_EDGES if edged else _FEWEST_OVER_SOIL)
    most = min(_MOST_DIRECTIONS, _MOST_TERMS / pulses)
    thinning = max(math.sqrt(4 * around * down / most), down / _MOST_ROWS, 1)
    columns = 4 * math.ceil(max(around / thinning, _FEWEST_STEPS))
    steps = down / thinning
    if ground is None:
        cosines, weights = _clenshaw_curtis(2 * math.ceil(steps / 2))
    elif media:
        cosines, weights = _clenshaw_curtis(2 * math.ceil(steps / 2))
        cosines, weights = (1 + cosines) / 2, weights / 2
    else:
        cosines, weights = (
            each[: math.ceil(steps) + 1].copy() for each in _clenshaw_curtis(2 * math.ceil(steps))
        )
        weights[-1] /= 2
    theta = np.degrees(np.arccos(cosines)).round(9)
    return Sphere(theta, np.linspace(0, 360, columns, endpoint=False), weights / 2, thinning == 1)


def sphere_of(solutions: Sequence[Solution]) -> Sphere:
    """For one mesh at these frequencies, with its own drive."""
    mesh = solutions[0].mesh
    highest = max(solution.mhz for solution in solutions)
    return sphere_for(radiating_points(solutions), highest, mesh.model.ground, len(mesh.positions))


def radiating_points(solutions: Sequence[Solution]) -> FloatArray:
    """[point, xyz]. Decks hang their networks on far-off wires that carry next to no current."""
    mesh = solutions[0].mesh
    amperes = np.abs([solution.currents @ solution.voltages for solution in solutions])
    moments = amperes * np.abs(mesh.half_vectors).sum(axis=(1, 2))
    return mesh.positions[(moments >= _IDLE * moments.max(axis=1, keepdims=True)).any(axis=0)]


@lru_cache(maxsize=16)
def _clenshaw_curtis(steps: int) -> tuple[FloatArray, FloatArray]:
    """Points from 1 down to -1, and their weights, for an even number of steps."""
    angles = np.linspace(0, math.pi, steps + 1)
    weights = np.ones(steps + 1)
    for order in range(2, steps + 1, 2):
        weights -= (1 if order == steps else 2) / (order**2 - 1) * np.cos(order * angles)
    weights[1:-1] *= 2
    return np.cos(angles), weights / steps
