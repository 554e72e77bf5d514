"""Figures taken along cuts through a direction: beamwidths, front to back and front to rear.

Each function takes one direction to a row, as `Radiation.gains` does, and the step of its scan.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from dialects.arrays import BoolArray, FloatArray, IntArray
from phasewright.solve.radiation import Radiation, decibels

OVERHEAD_DEG = 5.0  # Nearer than this to the zenith or the nadir, a turn in bearing hardly moves.
DEEPEST_DB = 99.9  # A larger ratio is a null.
_PARTS = 8  # into which a step is cut, where something was found in it
_SCANNED_AT_ONCE = 9

Cut = Callable[[FloatArray, FloatArray, FloatArray], tuple[FloatArray, FloatArray]]


class Fronts(NamedTuple):
    """Directions, each [row], with the index of each one's frequency and the gain there."""

    which: IntArray
    theta_deg: FloatArray
    phi_deg: FloatArray
    gain: FloatArray

    def rows(self, chosen: IntArray) -> "Fronts":
        return Fronts(self.which[chosen], self.theta_deg[chosen], self.phi_deg[chosen], self.gain[chosen])


def fronts_at(radiation: Radiation, which: IntArray, theta_deg: FloatArray, phi_deg: FloatArray) -> Fronts:
    return Fronts(
        which, theta_deg, phi_deg, radiation.gains(which, theta_deg[:, None], phi_deg[:, None])[:, 0]
    )


def back_and_rear_db(radiation: Radiation, fronts: Fronts, step_deg: float) -> tuple[FloatArray, FloatArray]:
    """Front to back, and front to the strongest direction within 90 degrees either side of the back.

    Over ground these are at the front's elevation. In free space the back is the opposite direction.
    """
    if radiation.mesh.model.ground:
        back, rear = _behind(radiation, fronts, _cone, step_deg)
    else:
        back, rear = _behind(radiation, fronts, _across, step_deg)
        if len(rows := np.flatnonzero(is_overhead(fronts.theta_deg))):  # Neither plane is the level one.
            rear[rows] = np.maximum(rear[rows], _behind(radiation, fronts.rows(rows), _upright, step_deg)[1])
    ratios = (decibels(fronts.gain) - decibels(np.array([back, rear]))).clip(-DEEPEST_DB, DEEPEST_DB)
    return ratios[0], ratios[1]


def _behind(radiation: Radiation, fronts: Fronts, cut: Cut, step_deg: float) -> tuple[FloatArray, FloatArray]:
    """The gain at the back, and the highest in the cut's rear half."""
    count = math.ceil(90 / step_deg)
    turns = np.linspace(90, 270, 2 * count + 1)
    gains = _along(radiation, fronts, cut, turns)
    # A lobe's top may lie between the steps, so the best three are looked at closely.
    padded = np.pad(gains, ((0, 0), (1, 1)))
    tops = np.where((gains >= padded[:, :-2]) & (gains >= padded[:, 2:]), gains, 0)
    best = np.argsort(-tops, axis=1, kind="stable")[:, :3]
    close = turns[best, None] + np.linspace(-1, 1, 2 * _PARTS + 1)[1:-1] * (90 / count)
    rear = _along(radiation, fronts, cut, close.reshape(len(best), -1).clip(90, 270)).max(axis=1)
    return gains[:, count], np.maximum(rear, gains[:, count])


def sector_db(radiation: Radiation, fronts: Fronts, width_deg: float, elevation_deg: float) -> FloatArray:
    """MMANA's front to back: against an arc about the back, and the back's elevations up to the given one."""
    turns = 180 + np.linspace(-0.5, 0.5, 2 * math.ceil(width_deg / 2) + 1) * width_deg
    rising = np.linspace(90, 90 - elevation_deg, math.ceil(elevation_deg) + 1)
    upright = radiation.gains(fronts.which, rising, fronts.phi_deg[:, None] + 180)
    worst = np.maximum(_along(radiation, fronts, _cone, turns).max(axis=1), upright.max(axis=1))
    return np.minimum(decibels(fronts.gain) - decibels(worst), DEEPEST_DB)


def beam_edges(
    radiation: Radiation, fronts: Fronts, plane: Literal["azimuth", "elevation"], step_deg: float
) -> FloatArray:
    """[row, 2]: the turns, one negative, at which the gain first falls by 3 dB. NaN if it never does.

    In azimuth the cut keeps its elevation, but overhead it is the upright plane across the other cut.
    """
    cut = _around if plane == "azimuth" else _upright
    both = fronts.rows(np.arange(len(fronts.which)).repeat(2))
    steps = np.tile([-step_deg, step_deg], len(fronts.which))
    level = both.gain * 10**-0.3
    inside, left = np.full(len(steps), np.nan), np.arange(len(steps))  # the last turn above the level
    first, count = 1, _SCANNED_AT_ONCE
    while len(left) and (first - 1) * step_deg < 360:
        turns = steps[left, None] * np.arange(first, first + count)
        below = _along(radiation, both.rows(left), cut, turns) < level[left, None]
        found = below.any(axis=1)
        inside[left[found]] = steps[left[found]] * (first - 1 + below[found].argmax(axis=1))
        left, first, count = left[~found], first + count, 3 * count
    edges: FloatArray = inside.copy()
    if len(rows := np.flatnonzero(np.isfinite(inside))):
        fine = steps[rows] / _PARTS
        gains = _along(
            radiation, both.rows(rows), cut, inside[rows, None] + fine[:, None] * range(_PARTS + 1)
        )
        above = gains >= level[rows, None]
        above[:, 0], above[:, -1] = True, False
        last = above.argmin(axis=1) - 1
        high, low = (gains[np.arange(len(rows)), last + side] for side in (0, 1))
        share = ((high - level[rows]) / np.maximum(high - low, 1e-300)).clip(0, 1)
        edges[rows] += fine * (last + share)
    edges = np.reshape(edges, (-1, 2))
    if plane == "elevation" and radiation.mesh.model.ground:
        edges = edges.clip(-90 - fronts.theta_deg[:, None], 90 - fronts.theta_deg[:, None])
    edges[np.isnan(edges).any(axis=1)] = np.nan
    return edges


def is_overhead(theta_deg: FloatArray) -> BoolArray:
    return np.abs(theta_deg - 90) >= 90 - OVERHEAD_DEG


def _along(radiation: Radiation, fronts: Fronts, cut: Cut, turns: FloatArray) -> FloatArray:
    return radiation.gains(fronts.which, *cut(fronts.theta_deg[:, None], fronts.phi_deg[:, None], turns))


def _cone(theta: FloatArray, phi: FloatArray, turns: FloatArray) -> tuple[FloatArray, FloatArray]:
    return theta + 0 * turns, (phi + turns) % 360


def _upright(theta: FloatArray, phi: FloatArray, turns: FloatArray) -> tuple[FloatArray, FloatArray]:
    return theta + turns, phi + 0 * turns


def _across(theta: FloatArray, phi: FloatArray, turns: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The great circle that is level where it passes through the direction."""
    tilt, cos, sin = np.radians(theta), np.cos(np.radians(turns)), np.sin(np.radians(turns))
    forward, up = cos * np.sin(tilt), cos * np.cos(tilt)
    return np.degrees(np.arctan2(np.hypot(forward, sin), up)), (
        phi + np.degrees(np.arctan2(sin, forward))
    ) % 360


def _around(theta: FloatArray, phi: FloatArray, turns: FloatArray) -> tuple[FloatArray, FloatArray]:
    (one, other), (third, fourth) = _across(theta, phi, turns), _cone(theta, phi, turns)
    overhead = is_overhead(theta)
    return np.where(overhead, one, third), np.where(overhead, other, fourth)
