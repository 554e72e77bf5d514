"""A proven ceiling on the coverage, from the semidefinite relaxation.

For unit drives x, let x*Ax be the gain in a covered direction and x*Qx ≤ 0 a limit. For any weights u ≥ 0
that sum to 1 and any v ≥ 0, no drive within the limits has a least gain above the largest eigenvalue of
ΣuA - ΣvQ. An interior-point method (Helmberg, Rendl, Vanderbei and Wolkowicz, 1996, with Mehrotra's
corrector) finds the best weights. The proof is the eigenvalue, so it holds however well that converges.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray

_MOST_STEPS = 60
_GAP = 1e-5
_TO_THE_EDGE = 0.95
# The limits may be broken at this price, so that there is always an interior to start from.
_PRICE = 1e3
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Relaxation:
    bound: float  # on the least gain, as a ratio; not positive if no drive keeps the limits
    covariance: ComplexArray  # stands for xx*; if it has rank one, x is the best drive


@dataclass(frozen=True)
class _Point:
    """Maximise t - price · s with `limits @ primal` ≤ 0, and X of trace 1 with no negative eigenvalue."""

    primal: FloatArray  # X packed, t, s
    weights: FloatArray  # u and v
    dual: ComplexArray


def packed_forms(rows: ComplexArray) -> FloatArray:
    """The matrices of the forms |rows · x|², for rows [form, polarisation, variable], packed."""
    return _packed(rows.conj().transpose(0, 2, 1) @ rows)


def relax(gains: FloatArray, limits: FloatArray) -> Relaxation:
    """Bound the least of the forms `gains` where the forms `limits` are not positive. Both are packed."""
    identity = np.eye(round(gains.shape[1] ** 0.5))
    scale = float((gains @ identity.ravel()).min())
    table = np.block(
        [
            [-gains / scale, np.tile([1.0, 0.0], (len(gains), 1))],
            [limits, np.tile([0.0, -1.0], (len(limits), 1))],
            [np.zeros(identity.size + 1), -1.0],
        ]
    )
    start = identity.ravel() / len(identity)
    primal = np.append(start, [-1.0, 2 * (limits @ start).max(initial=0) + 1])
    centre = _PRICE * primal[-1] / len(table)
    point = _Point(primal, centre / -(table @ primal), centre * len(identity) * identity.astype(complex))
    bound = np.inf
    with suppress(np.linalg.LinAlgError):  # Rounding ends the progress; the bound so far stands.
        for _ in range(_MOST_STEPS):
            point = _advance(table, point)
            weights = point.weights / point.weights[: len(gains)].sum()
            rounding = _ROUNDING * weights @ np.abs(table[:, :-2] @ start)
            bound = min(bound, np.linalg.eigvalsh(_unpacked(-weights @ table[:, :-2]))[-1] + rounding)
            if bound <= 0 or bound - (point.primal[-2] - _PRICE * point.primal[-1]) < _GAP * bound:
                break
    return Relaxation(float(bound) * scale, _unpacked(point.primal[:-2]))


def _advance(table: FloatArray, point: _Point) -> _Point:
    matrix = _unpacked(point.primal[:-2])
    inverse = np.linalg.inv(matrix).astype(complex)
    slack = -(table @ point.primal)
    system = _newton_system(table, point.weights / slack, inverse, point.dual)

    def direction(wanted_weights: FloatArray, wanted_dual: ComplexArray) -> _Point:
        right = np.append(_packed(wanted_dual), [1.0, -_PRICE]) - wanted_weights @ table
        primal = np.linalg.solve(system, np.append(right, 0.0))[:-1]
        return _Point(
            primal,
            wanted_weights - point.weights + point.weights / slack * (table @ primal),
            wanted_dual - point.dual - _hermitian(inverse @ _unpacked(primal[:-2]) @ point.dual),
        )

    trial = direction(np.zeros_like(slack), np.zeros_like(matrix))
    gap = _gap(table, point)
    shrink = max(_gap(table, _moved(table, point, trial)) / gap, 0.1) ** 2
    centre = shrink * gap / (len(slack) + len(matrix))
    step = direction(
        (centre + (table @ trial.primal) * trial.weights) / slack,
        _hermitian(centre * inverse - inverse @ _unpacked(trial.primal[:-2]) @ trial.dual),
    )
    return _moved(table, point, step)


def _newton_system(
    table: FloatArray, ratios: FloatArray, inverse: ComplexArray, dual: ComplexArray
) -> FloatArray:
    """The equations for a step in the primal, bordered by the one that keeps the trace."""
    size = len(dual)
    product = (np.kron(inverse, dual.T) + np.kron(dual, inverse.T)) / 2
    transposed = np.arange(size**2).reshape(size, size).T.ravel()
    scaled = table * np.sqrt(ratios)[:, None]
    system = np.zeros((size**2 + 3, size**2 + 3))
    system[:-1, :-1] = scaled.T @ scaled
    system[:-3, :-3] += product.real + product.imag[:, transposed]
    system[-1, :-3] = system[:-3, -1] = np.eye(size).ravel()
    return system


def _moved(table: FloatArray, point: _Point, step: _Point) -> _Point:
    """The point after as much of the step as keeps it inside."""
    primal = _length(
        (table @ step.primal) / (table @ point.primal),
        _unpacked(point.primal[:-2]),
        _unpacked(step.primal[:-2]),
    )
    dual = _length(step.weights / point.weights, point.dual, step.dual)
    return _Point(
        point.primal + primal * step.primal,
        point.weights + dual * step.weights,
        point.dual + dual * step.dual,
    )


def _length(relative_steps: FloatArray, matrix: ComplexArray, step: ComplexArray) -> float:
    root = np.linalg.inv(np.linalg.cholesky(matrix))
    steepest = min(relative_steps.min(), np.linalg.eigvalsh(root @ step @ root.conj().T)[0])
    return _TO_THE_EDGE / max(-steepest, _TO_THE_EDGE)


def _gap(table: FloatArray, point: _Point) -> float:
    return float(point.primal[:-2] @ _packed(point.dual) - point.weights @ (table @ point.primal))


def _packed(matrices: ComplexArray) -> FloatArray:
    """Hermitian matrices as real vectors with the same inner products."""
    return (matrices.real + matrices.imag).reshape(*matrices.shape[:-2], matrices.shape[-1] ** 2)


def _unpacked(vector: FloatArray) -> ComplexArray:
    square = vector.reshape(round(len(vector) ** 0.5), -1)
    return (square + square.T) / 2 + 0.5j * (square - square.T)


def _hermitian(matrix: ComplexArray) -> ComplexArray:
    return (matrix + matrix.conj().T) / 2
