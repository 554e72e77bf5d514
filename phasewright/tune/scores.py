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
_PER_REFLECTION = 20.0
_PER_SIZE = 10.0  # for a change as large as the value's usual size
_FRONT_TO = ("front_to_back_db", "front_to_rear_db")
_DEEP_DB = 60.0  # No antenna is built so exactly that a deeper null would be worth seeking.


@dataclass(frozen=True)
class Scale:
    """For one demand. A limit's scores are 0 at its bound."""

    demand: Demand
    size: float  # of the measure's values, unless they are decibels or an SWR

    def scores(self, values: FloatArray) -> FloatArray:
        demand, name = self.demand, self.demand.measure.name
        sign, values = 1 if demand.high else -1, values.ravel()
        if name == "swr":
            return self._of_reflections(1 - 2 / (values + 1))
        if demand.by_size:
            return np.append(values, -values) * _PER_SIZE / self.size
        beyond = sign * (values - (demand.bound or 0.0))
        if name not in OF_A_DIRECTION:
            return beyond * _PER_SIZE / self.size
        if demand.high != (name in _FRONT_TO):
            return beyond
        if demand.bound is None:
            return -10 * np.log10(10 ** (-beyond / 10) + 10 ** (-_DEEP_DB / 10))
        # Far past its bound the field would outweigh all else, so there it counts in decibels again.
        return _DB_PER_NEPER * (math.asinh(1 / 3) - np.arcsinh(10 ** (-beyond / 20) / 3)) * math.hypot(3, 1)

    def swr_scores(self, ohms: ComplexArray, reference_ohms: float) -> FloatArray:
        """Unlike an SWR, these go on changing where a feed returns power.

        The reflection's size is a cone, whose tip a descent would keep overshooting. Its parts are never
        larger, so they change no result, but they show the descent where the tip is.
        """
        reflections = ((ohms - reference_ohms) / (ohms + reference_ohms)).ravel()
        sizes = [np.abs(reflections)]
        if self.demand.bound is None and not self.demand.high:
            sizes += [reflections.real, -reflections.real, reflections.imag, -reflections.imag]
        return self._of_reflections(np.concatenate(sizes))

    def _of_reflections(self, sizes: FloatArray) -> FloatArray:
        bound = self.demand.bound or 1.0
        return (sizes - (bound - 1) / (bound + 1)) * (
            _PER_REFLECTION if self.demand.high else -_PER_REFLECTION
        )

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
