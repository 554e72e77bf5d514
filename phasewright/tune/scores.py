"""Every demand on one scale, on which more is better and 1 weighs about as much as a decibel of gain.

The scale also straightens each figure. A null is a pit in decibels and an SWR a wall, but the field behind
and the reflection change almost linearly with the wires, which is what a descent assumes.
"""

import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.tune.job import OF_A_DIRECTION, Demand

_DB_PER_NEPER = 20 / math.log(10)
_PER_MISMATCH = 20.0  # of half the logarithm of an SWR
_WORST_MISMATCH = 12.0
_PER_SIZE = 10.0  # for a change as large as the value's usual size
_AROUND = np.exp(2j * np.pi * np.arange(24) / 24)
_FRONT_TO = ("front_to_back_db", "front_to_rear_db")
_DEEP_DB = 60.0  # No antenna is built so exactly that a deeper null would be worth seeking.
_NEARLY_NONE = {"efficiency": 1e-6, "resistance_ohms": 1e-3}


@dataclass(frozen=True)
class Scale:
    """For one demand. A limit's scores are 0 at its bound."""

    demand: Demand
    size: float  # of the measure's values, unless they are decibels or an SWR

    def scores(self, values: FloatArray) -> FloatArray:
        demand, name = self.demand, self.demand.measure.name
        sign, values = 1 if demand.high else -1, values.ravel()
        if demand.by_size:
            return np.append(values, -values) * _PER_SIZE / self.size
        beyond = sign * (values - (demand.bound or 0.0))
        if name in _NEARLY_NONE and demand.bound is None:  # A small loop's count as much as a dipole's.
            return np.arcsinh(beyond / _NEARLY_NONE[name]) * _DB_PER_NEPER / 2
        if name not in OF_A_DIRECTION:
            return beyond * _PER_SIZE / self.size
        if demand.high != (name in _FRONT_TO):
            return beyond
        if demand.bound is None:
            return -10 * np.log10(10 ** (-beyond / 10) + 10 ** (-_DEEP_DB / 10))
        # Far past its bound the field would outweigh all else, so there it counts in decibels again.
        return _DB_PER_NEPER * (math.asinh(1 / 3) - np.arcsinh(10 ** (-beyond / 20) / 3)) * math.hypot(3, 1)

    def swr_scores(self, ohms: ComplexArray, reference_ohms: float) -> FloatArray:
        """Unlike a reflection, these go on changing far from resonance, and where a feed returns power.

        The mismatch is a cone, which a descent would keep overshooting. Its shadows in all directions are
        never larger, so they change no result, but they show the descent the cone's other sides.
        """
        reflections = ((ohms - reference_ohms) / (ohms + reference_ohms)).ravel()
        sizes = np.abs(reflections)
        mismatches = np.arctanh(np.minimum(sizes, math.tanh(_WORST_MISMATCH))) + np.maximum(sizes - 1, 0)
        if not self.demand.high:
            shadows = np.outer(_AROUND, mismatches * np.exp(1j * np.angle(reflections))).real
            mismatches = np.append(mismatches, shadows)
        excess = mismatches - math.log(self.demand.bound or 1) / 2
        return excess * (_PER_MISMATCH if self.demand.high else -_PER_MISMATCH)

    @property
    def ideal(self) -> float:
        """The goal's score that nothing can beat."""
        demand = self.demand
        if demand.by_size or (demand.measure.name == "swr" and not demand.high):
            return 0.0
        seeks_null = demand.measure.name in OF_A_DIRECTION and demand.high == (
            demand.measure.name in _FRONT_TO
        )
        return _DEEP_DB - 0.1 if seeks_null else math.inf
