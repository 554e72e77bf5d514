"""The values of any chosen parts that bring the thesis's currents nearest to the wanted ones.

A branch's admittances are linear in the reciprocal of its transfer reactance, whichever one of its three
parts moves. So one part in each branch is a pivot, and for given values of the others linear least squares
gives the pivots: an exact network is computed, not met by chance. Between large capacitors a part matters
only in a very narrow resonance, so the descents that follow move the pivots by their transfer reactance
too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from anal_desg.circuit import BRANCHES, INDUCTORS, Values, line_constants
from dialects.arrays import ComplexArray, FloatArray
from dialects.vax.arithmetic import DOUBLE
from hillclimb.triangle import IMPEDANCE

_OHMS = 50.0
# Positive values stay in this range of the usual size: 50 ohms, or 1/50 siemens.
_RANGE = (2e-8, 2e7)
_SAMPLES, _DESCENTS, _STEPS = 4096, 96, 150
# Irrational steps spread the samples evenly, and repeat on every machine.
_STRIDES = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23])
_SAME_HEIGHT = 1e-6

Parts = dict[str, FloatArray]  # each [network]


def nearest_values(
    varied: Sequence[str], fixed: Values, wanted: ComplexArray, exact: float
) -> dict[str, float]:
    """An exact network of positive values; else any exact one; else the nearest of positive values.

    `wanted` are relative to element 1, and a sum of squared misses below `exact` counts as none.
    """
    names = tuple(sorted(varied))
    with np.errstate(all="ignore"):
        height, values = _best(_Family(names, fixed, wanted, positive=True), exact)
        if height > exact:
            signed_height, signed = _best(_Family(names, fixed, wanted, positive=False), exact)
            if signed_height <= exact:
                return signed
    return values


@dataclass(frozen=True)
class _Family:
    """Networks as points [network, variable], in which a step of 1 is a large change."""

    varied: tuple[str, ...]
    fixed: Values
    wanted: ComplexArray
    positive: bool

    @cached_property
    def pivots(self) -> dict[tuple[int, int], str]:
        """The inductor, where it is free."""
        return {branch: name for name in self.varied for branch in BRANCHES if name in _names(branch)}

    def parts(self, points: FloatArray) -> Parts:
        columns = dict(zip(self.varied, points.T, strict=True))
        parts = {name: np.full(len(points), float(value.real)) for name, value in self.fixed.items()}
        for name, column in columns.items():
            parts[name] = self._allowed(name, _usual(name) * (np.exp if self.positive else np.sinh)(column))
        for branch, name in self.pivots.items():
            parts[name] = self._allowed(name, _pivot_for(parts, branch, name, _OHMS * np.sinh(columns[name])))
        return parts

    def misses(self, points: FloatArray) -> FloatArray:
        """The real and imaginary errors of currents 2 and 3, [network, 4]."""
        (a, b, c), (d, e, f) = _balance(self.parts(points)).transpose(1, 2, 0)
        errors = np.stack([c * d - a * f, a * e - b * d], axis=1) / (b * f - c * e)[:, None] - self.wanted[1:]
        return np.nan_to_num(np.hstack([errors.real, errors.imag]), nan=1e9).clip(-1e9, 1e9)

    def with_best_pivots(self, points: FloatArray) -> FloatArray:
        """Those at which the wanted currents leave the least current unaccounted for at elements 2 and 3."""
        parts = self.parts(points)

        def left_over(inverses: FloatArray) -> FloatArray:
            moved = {
                name: _pivot_for(parts, branch, name, np.full(len(points), _OHMS / inverse))
                for (branch, name), inverse in zip(self.pivots.items(), inverses, strict=True)
            }
            amperes = _balance(parts | moved) @ self.wanted
            return np.nan_to_num(np.hstack([amperes.real, amperes.imag]), posinf=0, neginf=0)

        ones = np.ones(len(self.pivots))
        base = left_over(ones)
        slopes = np.stack([left_over(ones + step) - base for step in np.eye(len(ones))], axis=2)
        inverses = 1 - (np.linalg.pinv(slopes) @ base[..., None])[..., 0]
        best = points.copy()
        best[:, [self.varied.index(name) for name in self.pivots.values()]] = np.arcsinh(1 / inverses)
        return best.clip(-30, 30)

    def _allowed(self, name: str, values: FloatArray) -> FloatArray:
        return values.clip(*np.multiply(_RANGE, _usual(name))) if self.positive else values


def _best(family: _Family, exact: float) -> tuple[float, dict[str, float]]:
    """Of networks that are equally near, that with the most ordinary values."""
    turns = np.outer(np.arange(_SAMPLES) + 0.5, _STRIDES[: len(family.varied)]) % 1
    spread = 1.5 * np.log(turns / (1 - turns))
    starts = []
    for points in (family.with_best_pivots(spread), spread):
        order = np.argsort(np.sum(family.misses(points) ** 2, axis=1), kind="stable")
        # The best crowd into one valley, so half of the starts come from further down the list.
        starts.append(points[[*order[: _DESCENTS // 2], *order[_DESCENTS // 2 :: 16][: _DESCENTS // 2]]])
    ends, heights = _descend(family, np.vstack(starts), exact)
    parts = family.parts(ends)
    oddness = sum(
        np.log(np.abs(parts[name]) / _usual(name)) ** 2 + 1e4 * (parts[name] < 0) for name in family.varied
    )
    equal = heights <= max(heights.min() * (1 + _SAME_HEIGHT), exact * 1e-3)
    best = np.where(equal, np.nan_to_num(oddness, nan=1e9, posinf=1e9), np.inf).argmin()
    return float(heights[best]), {name: float(parts[name][best]) for name in family.varied}


def _descend(family: _Family, points: FloatArray, exact: float) -> tuple[FloatArray, FloatArray]:
    """Levenberg and Marquardt's method, from all the starts at once."""
    count, size = points.shape
    nudges = 1e-5 * np.vstack([np.eye(size), -np.eye(size)])
    misses, damping = family.misses(points), np.full(count, 1e-2)
    for _ in range(_STEPS):
        heights = np.sum(misses**2, axis=1)
        if ((damping > 1e6) | (heights < exact * 1e-12)).all():
            break
        ahead, behind = np.split(
            family.misses((points[:, None] + nudges).reshape(-1, size)).reshape(count, -1, 4), 2, 1
        )
        left, sizes, right = np.linalg.svd((ahead - behind) / 2e-5, full_matrices=False)
        steps = (
            left @ (sizes / (sizes**2 + damping[:, None]) * (right @ misses[..., None])[..., 0])[..., None]
        )
        trials = (points - steps[..., 0].clip(-2, 2)).clip(-30, 30)
        tried = family.misses(trials)
        better = np.sum(tried**2, axis=1) < heights
        points, misses = np.where(better[:, None], trials, points), np.where(better[:, None], tried, misses)
        damping = np.where(better, damping / 5, damping * 4).clip(1e-20, 1e7)
    return points, np.sum(misses**2, axis=1)


def _names(branch: tuple[int, int]) -> tuple[str, str, str]:
    p, q = branch
    return f"XC{p}{q}", f"XL{p}{q}", f"XC{q}{p}"


def _usual(name: str) -> float:
    return _OHMS if name in INDUCTORS else 1 / _OHMS


def _chain(parts: Parts, branch: tuple[int, int]) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A, B / j and D of the chain matrix of line, PI and line. B / j is the transfer reactance."""
    k1, k2, k3 = line_constants(DOUBLE)
    first, series, second = (parts[name] for name in _names(branch))
    near, far = k1 - k2 * first, k1 - k2 * second
    near_amperes, far_amperes = k3 + k1 * first, k3 + k1 * second
    return (
        near * (k1 - series * far_amperes) - k2 * far_amperes,
        k2 * (near + far) + series * near * far,
        far * (k1 - series * near_amperes) - k2 * near_amperes,
    )


def _pivot_for(parts: Parts, branch: tuple[int, int], name: str, transfer: FloatArray) -> FloatArray:
    """The transfer reactance is linear in each part."""
    at_zero, at_one = (
        _chain(parts | {name: np.full(len(transfer), value)}, branch)[1] for value in (0.0, 1.0)
    )
    return (transfer - at_zero) / (at_one - at_zero)


def _balance(parts: Parts) -> ComplexArray:
    """Amperes that leave elements 2 and 3, for each ampere in the three elements: [network, 2, 3]."""
    susceptance = np.zeros((len(parts["XL12"]), 3, 3))
    for p, q in BRANCHES:
        a, transfer, d = _chain(parts, (p, q))
        susceptance[:, p - 1, p - 1] -= d / transfer
        susceptance[:, q - 1, q - 1] -= a / transfer
        susceptance[:, p - 1, q - 1] = susceptance[:, q - 1, p - 1] = 1 / transfer
    return np.eye(3)[1:] + 1j * (susceptance[:, 1:].reshape(-1, 3) @ IMPEDANCE).reshape(-1, 2, 3)
