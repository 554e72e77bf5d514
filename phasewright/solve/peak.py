"""The direction of greatest gain: a grid to suit the antenna's size, then a zoom on its best lobes."""

import math
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray, IntArray
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.solution import Solution

_COARSEST_DEG, _FINEST_DEG = 10.0, 1.0
_LOBES = 3  # tried along each of the two angles
_WITHIN_DB = 3.0  # The grid can miss a lobe's top by nearly this much.
_ZOOMS = 4
# The centre comes first, so that it wins ties.
_AROUND = np.array([(a, b) for a in (0, -1, 1, -2, 2) for b in (0, -1, 1, -2, 2)]) / 3


class Peak(NamedTuple):
    dbi: float
    theta_deg: float  # from the zenith
    phi_deg: float  # from +x towards +y
    front_to_back_db: float  # at the same elevation


def find_peak(solution: Solution) -> Peak:
    lowest = 90 if solution.mesh.model.ground else 180
    steps = _grid_steps(solution)
    theta, phi = np.meshgrid(
        np.linspace(0, lowest, round(lowest / steps[0]) + 1), np.arange(0, 359.9, steps[1]), indexing="ij"
    )
    gains = _total_dbi(solution, theta, phi)
    lobes = [(row, gains[row].argmax()) for row in _summits(gains.max(axis=1))]
    lobes += [(gains[:, column].argmax(), column) for column in _summits(gains.max(axis=0))]
    best = np.array([(theta[lobe], phi[lobe]) for lobe in dict.fromkeys(lobes)])
    for _ in range(_ZOOMS):
        tried = best[:, None] + _AROUND * steps
        tried[..., 0] = tried[..., 0].clip(0, lowest)
        gains = _total_dbi(solution, tried[..., 0], tried[..., 1])
        best, steps = tried[np.arange(len(tried)), gains.argmax(axis=1)], steps / 3
    top, around = best[gains.max(axis=1).argmax()].tolist()
    front, back = solution.gain_dbi(top, [around, around + 180], solution.voltages)[:, 2].tolist()
    return Peak(front, top, around % 360, front - back)


def _total_dbi(solution: Solution, theta: FloatArray, phi: FloatArray) -> FloatArray:
    # Rounded, so that noise does not choose among equal directions.
    return solution.gain_dbi(theta, phi, solution.voltages)[:, 2].reshape(theta.shape).round(4)


def _grid_steps(solution: Solution) -> FloatArray:
    """In theta and phi: half the width of the narrowest possible lobe, as a whole part of 90 degrees."""
    mesh = solution.mesh
    # Decks hang their networks on far-off wires that carry next to no current.
    moments = np.abs(solution.currents @ solution.voltages) * np.abs(mesh.half_vectors).sum(axis=(1, 2))
    points = mesh.positions[moments >= 1e-3 * moments.max()]
    width, depth, height = np.ptp(points, axis=0).tolist()
    if mesh.model.ground:
        height = 2 * points[:, 2].max()
    sizes = np.array([math.hypot(width, depth, height), math.hypot(width, depth)]) / wavelength(solution.mhz)
    return 90 / np.ceil((math.pi * sizes).clip(90 / _COARSEST_DEG, 90 / _FINEST_DEG))


def _summits(gains: FloatArray) -> IntArray:
    padded = np.pad(gains, 1, constant_values=-np.inf)
    tops = np.flatnonzero(
        (gains >= padded[:-2]) & (gains >= padded[2:]) & (gains >= gains.max() - _WITHIN_DB)
    )
    return tops[np.argsort(-gains[tops], kind="stable")[:_LOBES]]
