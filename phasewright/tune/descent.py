"""From one start to the summit above it, by sequential quadratic programming.

It raises t, which every score of the goal must reach, less a high price on s, by which the limits may be
broken. So it also ends sensibly where they cannot be kept: where they are broken least.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from phasewright.tune.trials import Scores, Trials

PRICE = 10.0  # of a broken limit, in the goal's units, at first
MARGIN = 0.002  # by which the limits are kept, so that rounding cannot break them
_STEP = 1e-6  # of a range, for the slopes
_UNIT = 10.0  # of t and s, in scores. With it the first steps cross about a tenth of the ranges.
_MOST_STEPS = 100
_NEAR = 0.03  # of a range, for each variable: a descent this close to a known summit would end there
_IMPOSSIBLE = -1e3  # the score of values that make no antenna


class Summit(NamedTuple):
    point: FloatArray
    score: float  # of the goal
    breach: float  # of the limit that is broken most

    def merit(self, price: float = PRICE) -> float:
        return self.score / price - self.breach


class _ArrivedError(Exception):
    """The descent needs no more steps."""


def descend(
    trials: Trials,
    start: FloatArray,
    tolerance: float,
    *,
    price: float = PRICE,
    margins: FloatArray | float = MARGIN,
    known: Sequence[Summit] = (),
) -> Summit:
    """`tolerance` and `margins`, one for each limit, are in scores. It stops short at a `known` summit.

    At an infinite price it seeks only to keep the limits.
    """
    from scipy.optimize import minimize

    trials.hold(start)
    slope = _Slope(trials, start, price, margins)
    weight, near = PRICE / price, _NEAR * math.sqrt(len(start))
    cost = np.append(np.zeros(len(start)), (-weight, PRICE))

    def gradients(unknowns: FloatArray) -> FloatArray:
        """These are most of the cost, so it first sees whether they are needed."""
        best = slope.best
        if best.breach <= MARGIN / 2 and (best.score > trials.scales[0].ideal - tolerance or not weight):
            raise _ArrivedError
        for summit in known:
            if np.abs(best.point - summit.point).max() < near and best.merit() <= summit.merit():
                slope.best = summit
                raise _ArrivedError
        return slope.gradients(unknowns)

    with suppress(_ArrivedError):
        minimize(
            lambda unknowns: float(cost @ unknowns),
            np.append(start, np.array([slope.best.score, slope.best.breach]) / _UNIT),
            jac=lambda _: cost,
            bounds=[(0, 1)] * len(start) + [(None, None), (0, None)],
            constraints={"type": "ineq", "fun": slope.room, "jac": gradients},
            method="SLSQP",
            options={"maxiter": _MOST_STEPS, "ftol": tolerance * (weight or 1) / _UNIT},
        )
    return slope.best


class _Slope:
    """The constraints on (point, t, s), and the best point that they were asked about."""

    def __init__(self, trials: Trials, start: FloatArray, price: float, margins: FloatArray | float) -> None:
        self._trials, self._price = trials, price
        scores = trials.scores(start)
        self._goals = len(scores.goal)
        counts = [len(each) for each in scores.limits]
        margins = np.repeat(np.broadcast_to(margins, len(counts)), counts)
        self._margins = np.append(np.zeros(self._goals), margins)
        self._last = start.copy(), self._flat(scores)
        self.best = self._summit(*self._last)
        self._slack = np.zeros((len(self._margins), 2))
        self._slack[: self._goals, 0], self._slack[self._goals :, 1] = -1, 1

    def room(self, unknowns: FloatArray) -> FloatArray:
        rows = self._visit(unknowns[:-2])
        return (
            np.full(len(self._margins), _IMPOSSIBLE) if rows is None else rows
        ) / _UNIT + self._slack @ unknowns[-2:]

    def gradients(self, unknowns: FloatArray) -> FloatArray:
        point = unknowns[:-2].clip(0, 1)
        slopes = np.zeros((len(self._margins), len(point)))
        if (here := self._visit(point)) is not None:
            for index, unit in enumerate(np.eye(len(point))):
                for step in (_STEP, -_STEP):
                    if (
                        0 <= point[index] + step <= 1
                        and (there := self._rows(point + step * unit)) is not None
                    ):
                        slopes[:, index] = (there - here) / step
                        break
        return np.hstack([slopes / _UNIT, self._slack])

    def _visit(self, point: FloatArray) -> FloatArray | None:
        point = point.clip(0, 1)
        if np.array_equal(point, self._last[0]):
            return self._last[1]
        if (rows := self._rows(point)) is not None:
            self._last = point, rows
            if (summit := self._summit(point, rows)).merit(self._price) > self.best.merit(self._price):
                self.best = summit
        return rows

    def _rows(self, point: FloatArray) -> FloatArray | None:
        with suppress(InputError):
            if np.isfinite(rows := self._flat(self._trials.scores(point))).all():
                return rows
        return None

    def _flat(self, scores: Scores) -> FloatArray:
        rows = np.concatenate([scores.goal, *scores.limits])
        if len(rows) != len(self._margins):
            raise InputError("the number of feeds has changed")
        return rows - self._margins

    def _summit(self, point: FloatArray, rows: FloatArray) -> Summit:
        return Summit(point, float(rows[: self._goals].min()), -float(rows[self._goals :].min(initial=0)))
