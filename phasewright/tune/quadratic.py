"""The step of a descent: a small quadratic programme, by Mehrotra's interior-point method.

Importing scipy's optimisers takes as long as a quarter of a Yagi's whole search.
"""

import numpy as np

from dialects.arrays import FloatArray

_MOST_TURNS = 40
_GAP = 1e-9


def least_quadratic(
    curvature: FloatArray, cost: FloatArray, slopes: FloatArray, rows: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The x with the least cost x + x curvature x / 2 and rows + slopes x >= 0; and each row's multiplier."""
    x, room, prices = np.zeros(len(cost)), np.maximum(rows, 1.0), np.ones(len(rows))
    for _ in range(_MOST_TURNS):
        force, misfit = curvature @ x + cost - prices @ slopes, rows + slopes @ x - room
        gap = room @ prices / len(rows)
        if gap < _GAP and np.abs(misfit).max() < 100 * _GAP:
            break
        try:
            inverse = np.linalg.inv(curvature + (slopes.T * (prices / room)) @ slopes)
        except np.linalg.LinAlgError:
            break
        aim = np.zeros(len(rows))
        for _ in ("predictor", "corrector"):
            pull = (aim - prices * misfit) / room - prices
            along = inverse @ (pull @ slopes - force)
            widening = slopes @ along + misfit
            rise = (aim - prices * widening) / room - prices
            length = 1 / max(1.0, -(widening / room).min() / 0.995, -(rise / prices).min() / 0.995)
            reached = (room + length * widening) @ (prices + length * rise) / len(rows)
            aim = reached**3 / gap**2 - widening * rise
        x, room, prices = x + length * along, room + length * widening, prices + length * rise
    return x, prices
