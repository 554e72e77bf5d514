"""The thesis's array: three quarter-wave monopoles on an equilateral triangle with quarter-wave sides."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from dialects.arrays import FloatArray
from dialects.vax.arithmetic import Precision, sqrt
from hillclimb.pattern import Position, steering_vectors

POSITIONS = ((0.0, 0.0), (0.125, math.sqrt(3) / 8), (0.25, 0.0))  # wavelengths
SELF_OHMS = 36.5 + 21j
MUTUAL_OHMS = 20.4 - 14.18j
IMPEDANCE = np.where(np.eye(3, dtype=bool), SELF_OHMS, MUTUAL_OHMS)


def positions(precision: Precision) -> list[Position]:
    return [(precision.real(x), precision.real(y)) for x, y in POSITIONS]


def voltages(currents: Sequence[complex]) -> list[complex]:
    """The base voltages in the precision of the currents, added along each row as CMMUL does."""
    first, second, third = currents
    return [first * row[0] + second * row[1] + third * row[2] for row in IMPEDANCE.tolist()]


def equivalent_current(currents: Sequence[complex]) -> float:
    """The current with which one element alone would take the same power, in POWERIN's order."""
    first, second, third = (
        (own.conjugate() * (own * SELF_OHMS + (currents[k - 1] + currents[k - 2]) * MUTUAL_OHMS)).real
        for k, own in enumerate(currents)
    )
    return sqrt((first + second + third) / SELF_OHMS.real)


def field_gain(currents: Sequence[complex], azimuth_deg: FloatArray) -> FloatArray:
    """The field relative to that of one element which takes the same power, in double precision."""
    exact = [complex(current) for current in currents]
    return np.abs(steering_vectors(POSITIONS, azimuth_deg) @ exact) / equivalent_current(exact)


def relative_currents(currents: Sequence[complex]) -> dict[str, float]:
    """mag1, phase1_deg and so on: relative to the first current, with phases from -180 to 180."""
    named: dict[str, float] = {}
    for k, current in enumerate(currents, 1):
        ratio = complex(current) / complex(currents[0]) if k > 1 else 1
        named |= {f"mag{k}": abs(ratio), f"phase{k}_deg": math.degrees(cmath.phase(ratio))}
    return named
