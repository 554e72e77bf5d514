"""The local optimiser: Newton's method on an augmented Lagrangian, for many drives at once.

A drive is a unit vector, scaled so that its squared length is its power. Every quantity is a level: the
logarithm, in nepers, of the length of some rows times the drive. See Nocedal and Wright, chapter 17.
"""

from dataclasses import dataclass, replace

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray

_STEP_LENGTHS = np.array([1.0, 0.5, 0.2, 0.06, 0.015, 0.003])
_LONGEST_STEP = 0.7
_STIFFENING = 6.0
_STIFFEST = 1e7
_STEPS_PER_STAGE = 12


@dataclass(frozen=True)
class LevelProblem:
    """Maximise t - Σ weight (level - target)² with sign · level + offset + lifts · t ≤ 0 on each limit.

    The rows are, in order: the limits; the targets; a reference for each of the last `references` limits,
    whose level is taken from theirs; and, if there is a `spread` or a `halo`, the feed currents. The batch
    axis has one entry for each drive, or one for all.
    """

    rows: ComplexArray  # [batch, row, polarisation, variable]
    floors: FloatArray  # [row]: added in quadrature, to round off a null
    signs: FloatArray  # [limit]
    offsets: FloatArray
    lifts: BoolArray
    targets: FloatArray  # [target]
    weights: FloatArray
    references: int
    spread: FloatArray | None  # [batch, feed, row]: what the size of each current adds to a row's length
    # [batch, feed and 1, row]: what the square of each current, and then a constant, adds to its square
    halo: FloatArray | None = None


@dataclass(frozen=True)
class Peaks:
    """Where each start ended."""

    drives: ComplexArray  # [start, variable]
    values: FloatArray  # of the objective
    excess: FloatArray  # nepers by which the worst limit is broken, or 0
    multipliers: FloatArray  # [start, limit]


@dataclass(frozen=True)
class _Batch:
    """The starts still climbing. A complex vector is its real parts and then its imaginary parts."""

    rows: FloatArray  # [batch, variable, part and row]
    spread: FloatArray | None
    halo: FloatArray | None
    points: FloatArray  # [start, variable]
    heights: FloatArray  # t
    multipliers: FloatArray
    stiffness: FloatArray
    reach: FloatArray  # the share of a Newton step that the longest trial takes

    def only(self, kept: BoolArray) -> "_Batch":
        shared = len(self.rows) < len(kept)
        return _Batch(
            self.rows if shared else self.rows[kept],
            self.spread if shared or self.spread is None else self.spread[kept],
            self.halo if shared or self.halo is None else self.halo[kept],
            self.points[kept],
            self.heights[kept],
            self.multipliers[kept],
            self.stiffness[kept],
            self.reach[kept],
        )


def climb(
    problem: LevelProblem, starts: ComplexArray, stiffness: float, tolerance: float, steps: int
) -> Peaks:
    """Climb from each start until the limits hold within `tolerance` nepers.

    A low `stiffness` lets a start cross the limits on its way; a high one keeps it where it is.
    """
    count = len(starts)
    points = np.concatenate([starts.real, starts.imag], axis=1)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    multipliers = np.zeros((count, len(problem.signs)))
    whole = _Batch(
        _real_rows(problem.rows),
        problem.spread,
        problem.halo,
        points,
        np.zeros(count),
        multipliers,
        np.full(count, stiffness),
        np.ones(count),
    )
    batch = replace(whole, heights=_heights(problem, _limits(problem, _levels_here(problem, whole))))
    climbing, stage_steps = np.arange(count), np.zeros(count, int)
    for _ in range(steps):
        batch, limits, gain = _step(problem, batch)
        stage_steps += 1
        settled = (gain < np.maximum(1e-2 / batch.stiffness**2, tolerance / 100)) | (
            stage_steps >= _STEPS_PER_STAGE
        )
        stiff = batch.stiffness[:, None]
        pulls = np.maximum(batch.multipliers + stiff * limits, 0)
        error = np.abs((pulls - batch.multipliers) / stiff).max(axis=1, initial=0)
        done = settled & (gain < tolerance / 100) & ((error < tolerance) | (batch.stiffness >= _STIFFEST))
        points[climbing], multipliers[climbing] = batch.points, pulls
        stiffer = np.minimum(batch.stiffness * _STIFFENING, _STIFFEST)
        batch = replace(
            batch,
            multipliers=np.where(settled[:, None], pulls, batch.multipliers),
            stiffness=np.where(settled & (error >= tolerance), stiffer, batch.stiffness),
        )
        stage_steps[settled] = 0
        if done.all():
            break
        if done.any():
            batch, climbing, stage_steps = batch.only(~done), climbing[~done], stage_steps[~done]
    return _peaks(problem, whole)


def _peaks(problem: LevelProblem, batch: _Batch) -> Peaks:
    levels = _levels_here(problem, batch)
    limits = _limits(problem, levels)
    real, imaginary = np.split(batch.points, 2, axis=1)
    return Peaks(
        drives=real + 1j * imaginary,
        values=_heights(problem, limits) - _misses(problem, levels) ** 2 @ problem.weights,
        excess=limits[:, ~problem.lifts].max(axis=1, initial=0),
        multipliers=batch.multipliers,
    )


def _real_rows(rows: ComplexArray) -> FloatArray:
    across = rows.transpose(0, 3, 2, 1).reshape(len(rows), rows.shape[3], -1)
    return np.block([[across.real, across.imag], [-across.imag, across.real]])


def _lengths(
    problem: LevelProblem, batch: _Batch, points: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """For [start, trial, variable]: each row's parts, its length, that with the spread, and with the halo."""
    parts = (points @ batch.rows).reshape(*points.shape[:2], -1, len(problem.floors))
    own = np.sqrt(np.einsum("stpr,stpr->str", parts, parts) + problem.floors**2)
    wide = own if batch.spread is None else own + own[..., -batch.spread.shape[1] :] @ batch.spread
    if batch.halo is None:
        return parts, own, wide, wide
    weights, constant = batch.halo[:, :-1], batch.halo[:, -1:]
    return parts, own, wide, np.sqrt(wide**2 + own[..., -weights.shape[1] :] ** 2 @ weights + constant)


def _levels_here(problem: LevelProblem, batch: _Batch) -> FloatArray:
    return np.log(_lengths(problem, batch, batch.points[:, None])[-1][:, 0])


def _signed(problem: LevelProblem, levels: FloatArray) -> FloatArray:
    """The part of each limit that is linear in the levels, which are on the last axis."""
    count = len(problem.signs)
    signed = levels[..., :count] * problem.signs
    if problem.references:
        signed[..., -problem.references :] -= levels[..., count + len(problem.targets) :][
            ..., : problem.references
        ]
    return signed


def _limits(problem: LevelProblem, levels: FloatArray) -> FloatArray:
    return _signed(problem, levels) + problem.offsets


def _misses(problem: LevelProblem, levels: FloatArray) -> FloatArray:
    return levels[..., len(problem.signs) :][..., : len(problem.targets)] - problem.targets


def _heights(problem: LevelProblem, limits: FloatArray) -> FloatArray:
    """The greatest t that the limits allow; 0 if none depends on it."""
    return -limits[:, problem.lifts].max(axis=1) if problem.lifts.any() else np.zeros(len(limits))


def _step(problem: LevelProblem, batch: _Batch) -> tuple[_Batch, FloatArray, FloatArray]:
    """One Newton step of the best of several lengths: the new batch, its limits, and the merit in play."""
    gradient, hessian = _derivatives(problem, batch)
    curvatures, axes = np.linalg.eigh(hessian)
    slopes = (gradient[:, None] @ axes)[:, 0]
    # Away from a minimum the curvature may be negative or nil; go downhill, and not too far.
    along = -slopes / np.maximum(np.abs(curvatures), np.abs(slopes) / _LONGEST_STEP + 1e-9)
    along *= batch.reach[:, None]
    steps = np.append(_STEP_LENGTHS, 0)[:, None] * (axes @ along[..., None]).transpose(0, 2, 1)
    points = batch.points[:, None] + steps[..., :-1]
    points /= np.linalg.norm(points, axis=2, keepdims=True)
    heights = batch.heights[:, None] + steps[..., -1]
    levels = np.log(_lengths(problem, batch, points)[-1])
    limits = _limits(problem, levels) + heights[..., None] * problem.lifts
    over = np.maximum(limits + (batch.multipliers / batch.stiffness[:, None])[:, None], 0)
    merits = batch.stiffness[:, None] / 2 * np.einsum("stl,stl->st", over, over) - heights
    merits += _misses(problem, levels) ** 2 @ problem.weights
    best = np.arange(len(merits)), merits.argmin(axis=1)
    # The step knows nothing of a limit just ahead, so even the shortest trial may overshoot. That is no
    # peak: what the step promised is still in play, and shorter trials follow.
    blocked = merits[best] >= merits[:, -1]
    reach = np.where(blocked, batch.reach * _STEP_LENGTHS[-1], 1.0)
    promised = -np.sum(slopes * along, axis=1) / 2
    return (
        replace(batch, points=points[best], heights=heights[best], reach=reach),
        limits[best],
        np.where(blocked | (batch.reach < 1), promised, merits[:, -1] - merits[best]),
    )


def _derivatives(problem: LevelProblem, batch: _Batch) -> tuple[FloatArray, FloatArray]:
    """The merit's gradient and Hessian along the unit sphere, with t as the last variable."""
    parts, own, wide, total = (array[:, 0] for array in _lengths(problem, batch, batch.points[:, None]))
    count, size = batch.points.shape
    levels = np.log(total)
    limits = _limits(problem, levels) + batch.heights[:, None] * problem.lifts
    pulls = np.maximum(batch.multipliers + batch.stiffness[:, None] * limits, 0)
    by_level = _level_slopes(problem, pulls, levels)

    rows = batch.rows.reshape(len(batch.rows), size, *parts.shape[1:])
    own_slopes = np.einsum("...vpr,...pr->...vr", rows, parts / own[:, None])
    slopes, by_length = own_slopes, by_level * wide / total**2
    if batch.spread is not None:
        feeds = batch.spread.shape[1]
        slopes = own_slopes + own_slopes[..., -feeds:] @ batch.spread
        by_length[:, -feeds:] += (batch.spread @ by_length[..., None])[..., 0]
    by_square = by_length / own
    curvature = -_gram(own_slopes, by_square)
    bends = -by_level
    if batch.halo is not None:
        weights, feeds = batch.halo[:, :-1], batch.halo.shape[1] - 1
        curvature += _gram(slopes, by_level / total**2)
        by_square[:, -feeds:] += (weights @ (by_level / total**2)[..., None])[..., 0]
        slopes = (slopes * wide[:, None] + (own_slopes * own[:, None])[..., -feeds:] @ weights) / total[
            :, None
        ]
        bends -= by_level
    slopes = slopes / total[:, None]
    by_point = (slopes @ by_level[..., None])[..., 0]

    bends[:, len(problem.signs) :][:, : len(problem.targets)] += 2 * problem.weights
    normals = np.empty((count, size + 1, len(problem.signs)))
    normals[:, :size], normals[:, size] = _signed(problem, slopes), problem.lifts
    hessian = _gram(normals, batch.stiffness[:, None] * (pulls > 0))
    hessian[:, :size, :size] += (
        _gram(batch.rows, np.tile(by_square, parts.shape[1]))
        + curvature
        + _gram(slopes, bends)
        - np.sum(by_point * batch.points, axis=1)[:, None, None] * np.eye(size)
    )
    by_height = pulls @ problem.lifts - problem.lifts.any()
    return _along_sphere(batch.points, np.column_stack([by_point, by_height]), hessian)


def _level_slopes(problem: LevelProblem, pulls: FloatArray, levels: FloatArray) -> FloatArray:
    """The merit's derivative by each level."""
    count = len(problem.signs)
    slopes = np.zeros_like(levels)
    leading = [
        pulls * problem.signs,
        2 * problem.weights * _misses(problem, levels),
        -pulls[:, count - problem.references :],
    ]
    slopes[:, : count + len(problem.targets) + problem.references] = np.concatenate(leading, axis=1)
    return slopes


def _gram(vectors: FloatArray, weights: FloatArray) -> FloatArray:
    return (vectors * weights[:, None]) @ vectors.transpose(0, 2, 1)


def _along_sphere(
    points: FloatArray, gradient: FloatArray, hessian: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Take out the two directions that change nothing: a drive's size and its overall phase."""
    half = points.shape[1] // 2
    idle = np.zeros((*gradient.shape, 2))
    idle[:, :-1, 0] = points
    idle[:, :half, 1], idle[:, half:-1, 1] = -points[:, half:], points[:, :half]
    across = idle @ idle.transpose(0, 2, 1)
    along = np.eye(gradient.shape[1]) - across
    return (along @ gradient[..., None])[..., 0], along @ hessian @ along + across
