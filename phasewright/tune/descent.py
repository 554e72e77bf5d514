"""From one start to the summit above it, by sequential quadratic programming in a trust region (Fletcher).

It raises the goal's least score, less a high price on the largest breach of a limit. So it also ends sensibly
where the limits cannot be kept: where they are broken least.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from phasewright.tune.quadratic import least_quadratic
from phasewright.tune.trials import Scores, Trials

PRICE = 2.0  # of a broken limit, in the goal's scores, at first
MARGIN = 0.002  # by which the limits are kept, so that rounding cannot break them
_NUDGE = 1e-6  # of a range, for the slopes
_FIRST_REACH, _LEAST_REACH = 0.3, 1e-8  # of a step, in ranges
_FIRST_CURVATURE = 3.0
_MOST_SLOPES = 200
_STALLED = 3  # steps that gain less than the tolerance on average
_NEAR = 0.03  # of a range, for each variable: a descent this close to a known summit would end there
_RIDGE = 0.3  # in scores: how far below its summit a descent is taken to be bound for it
_AIMS = 3  # at one step
_GOOD, _POOR = 0.6, 0.2  # shares of what a step promised


class Summit(NamedTuple):
    point: FloatArray
    score: float  # of the goal
    breach: float  # of the limit that is broken most
    price: float = PRICE  # at which the descent ended here
    ridge: tuple[FloatArray, ...] = ()  # points from which descents came here
    known: bool = False  # whether the descent stopped short, on the ridge of an earlier summit

    def merit(self, price: float = PRICE) -> float:
        return (self.score / price - self.breach) * PRICE


def descend(
    trials: Trials,
    start: FloatArray,
    tolerance: float,
    *,
    price: float = PRICE,
    margins: FloatArray | float = MARGIN,
    known: Sequence[Summit] = (),
) -> Summit:
    """`tolerance` and `margins`, one for each limit, are in scores. It stops short on a `known` ridge.

    At an infinite price it seeks only to keep the limits.
    """
    descent, near = _Descent(trials, start, price, margins), _NEAR * math.sqrt(len(start))
    enough = -math.inf if price == math.inf else trials.scales[0].ideal - tolerance / 10
    tolerance *= PRICE / price or 1
    merits: list[float] = []
    points: list[FloatArray] = []
    for _ in range(_MOST_SLOPES):
        here = descent.here
        merits.append(here.merit(price))
        points.append(here.point)
        trials.reached = here.point
        if len(merits) > _STALLED and merits[-1] - merits[-1 - _STALLED] < _STALLED * tolerance:
            break
        if here.breach <= MARGIN / 2 and here.score > enough:
            break
        for summit in known:
            distances = np.abs(here.point - np.array([summit.point, *summit.ridge])).max(axis=1)
            if here.merit() <= summit.merit() and distances.min() < near:
                return summit._replace(known=True)
        if not descent.advance(tolerance / _STALLED):
            break
    ridge = (point for point, merit in zip(points, merits, strict=True) if merit > merits[-1] - _RIDGE)
    return descent.here._replace(price=price, ridge=tuple(ridge))


class _Descent:
    """Rows are the scores of the goal and then those of the limits, less their margins."""

    def __init__(self, trials: Trials, start: FloatArray, price: float, margins: FloatArray | float) -> None:
        self._trials, self._price = trials, price
        trials.hold(start)
        scores = trials.scores(start)
        self._goals, counts = len(scores.goal), [len(each) for each in scores.limits]
        self._margins = np.append(
            np.zeros(self._goals), np.repeat(np.broadcast_to(margins, len(counts)), counts)
        )
        self._point, self._rows = start, self._flat(scores)
        self._reach, self._curvature = _FIRST_REACH, _FIRST_CURVATURE * np.eye(len(start))
        self._multipliers = np.zeros(len(self._rows))
        self._measured: tuple[FloatArray, FloatArray] | None = None  # the last point, and its slopes

    @property
    def here(self) -> Summit:
        return self._summit(self._point, self._rows)

    def advance(self, tolerance: float) -> bool:
        """Take the slopes and one step. False at a summit."""
        slopes = self._slopes()
        self._learn_curvature(slopes)
        while True:
            step, promise, self._multipliers = self._step(self._point, self._rows, slopes)
            size, cut_short = float(np.abs(step).max()), np.abs(step).max() > 0.9 * self._reach
            if promise < tolerance / 100 or self._reach < _LEAST_REACH:
                return False
            if (share := self._try(slopes, step, promise)) > 0:
                break
            self._reach = size / 3
        if share > _GOOD:
            self._reach = max(self._reach, 2 * size)
        elif share < _POOR:
            self._reach = size / 2
        return bool(promise > tolerance or cut_short)

    def _try(self, slopes: FloatArray, step: FloatArray, promise: float) -> float:
        """Move if that gains, and give the share of the promise that was kept.

        A curved limit spoils a straight step, so a poor one is aimed again with what it found.
        """
        point, rows = self._point, self._rows
        best = before = self._merit(rows)
        for _ in range(_AIMS):
            if (found := self._rows_at(there := (point + step).clip(0, 1))) is None:
                break
            if (merit := self._merit(found)) > best:
                best, self._point, self._rows = merit, there, found
            if best - before > _GOOD * promise:
                break
            bent = found - slopes @ step
            step = self._step(point, bent, slopes)[0]
            if self._merit(bent + slopes @ step) < best + 0.1 * promise:
                break
        return (best - before) / promise

    def _step(
        self, point: FloatArray, rows: FloatArray, slopes: FloatArray
    ) -> tuple[FloatArray, float, FloatArray]:
        """The best step by the model, the merit that it promises, and the rows' multipliers.

        The other unknowns are t, which the goal's rows must reach, and s, by which the limits may be broken.
        """
        count, goals, weight = len(point), self._goals, PRICE / self._price
        slack = np.zeros((len(rows), 2))
        slack[:goals, 0], slack[goals:, 1] = -1, 1
        unit = np.eye(count + 2)
        matrix = np.vstack([np.hstack([slopes, slack]), unit[:count], -unit[:count], unit[-1]])
        room = np.concatenate([rows, np.minimum(point, self._reach), np.minimum(1 - point, self._reach), [0]])
        room[:goals] -= rows[:goals].min()
        curvature = np.pad(self._curvature, (0, 2))
        cost = np.append(np.zeros(count), (-max(weight, 1e-6), PRICE))
        unknowns, multipliers = least_quadratic(curvature, cost, matrix, room)
        step = unknowns[:count]
        promise = self._merit(rows + slopes @ step) - self._merit(rows) - step @ self._curvature @ step / 2
        return step, float(promise), multipliers[: len(rows)]

    def _learn_curvature(self, slopes: FloatArray) -> None:
        """BFGS with Powell's damping, for the Lagrangian."""
        if self._measured:
            moved, change = self._point - self._measured[0], self._multipliers @ (self._measured[1] - slopes)
            expected = self._curvature @ moved
            bend, found = moved @ expected, moved @ change
            if found < 0.2 * bend:
                change = expected + (change - expected) * 0.8 * bend / (bend - found)
            self._curvature += (
                np.outer(change, change) / (moved @ change) - np.outer(expected, expected) / bend
            )
        self._measured = self._point, slopes

    def _slopes(self) -> FloatArray:
        slopes = np.zeros((len(self._rows), len(self._point)))
        for index, unit in enumerate(np.eye(len(self._point))):
            for nudge in (_NUDGE, -_NUDGE):
                point = self._point + nudge * unit
                if 0 <= point[index] <= 1 and (rows := self._rows_at(point)) is not None:
                    slopes[:, index] = (rows - self._rows) / nudge
                    break
        return slopes

    def _rows_at(self, point: FloatArray) -> FloatArray | None:
        with suppress(InputError):
            if np.isfinite(rows := self._flat(self._trials.scores(point))).all():
                return rows
        return None

    def _flat(self, scores: Scores) -> FloatArray:
        rows = np.concatenate([scores.goal, *scores.limits])
        if len(rows) != len(self._margins):
            raise InputError("the number of feeds has changed")
        return rows - self._margins

    def _merit(self, rows: FloatArray) -> float:
        return self._summit(self._point, rows).merit(self._price)

    def _summit(self, point: FloatArray, rows: FloatArray) -> Summit:
        return Summit(point, float(rows[: self._goals].min()), -float(rows[self._goals :].min(initial=0)))
