"""Where to sample a kernel along a filament."""

from functools import cache

import numpy as np

from dialects.arrays import FloatArray
from mininec.engines.modern.integrals import RealArray
from mininec.engines.modern.matrix import Matrix

_FADED = -45.0  # nepers; less would lead to denormal numbers, which are slow


@cache
def gauss_rule(count: int) -> tuple[FloatArray, FloatArray]:
    """Points from 0 to 1, and weights that sum to 1 (Golub and Welsch)."""
    orders = np.arange(1, count)
    roots, vectors = np.linalg.eigh(np.diag(orders / np.sqrt(4 * orders**2 - 1), -1))
    return (roots + 1) / 2, vectors[0] ** 2


def wave(distances: RealArray, k: complex) -> Matrix:
    """exp(-jkR), in the precision of the distances. numpy's complex exponential is several times slower."""
    phase = distances * -k.real
    values = np.empty(phase.shape, dtype=np.result_type(phase, np.complex64))
    if k.imag:
        left = np.exp(np.maximum(distances * k.imag, _FADED))
        values.real, values.imag = np.cos(phase) * left, np.sin(phase) * left
    else:
        values.real, values.imag = np.cos(phase), np.sin(phase)
    return values


def crowded(
    offsets: RealArray, vectors: RealArray, radii2: RealArray, count: int
) -> tuple[RealArray, RealArray]:
    """Points that crowd towards an observer, evenly in asinh(way along / way aside), which smooths 1 / R.

    `offsets` run from each filament's centre to its observer; they and `vectors` are [xyz, pair]. Returns
    [point, pair] places, from -1/2 to 1/2 of the filament, and the weights that give a mean along it.
    """
    lengths2 = np.einsum("xp,xp->p", vectors, vectors)
    along = np.einsum("xp,xp->p", offsets, vectors) / lengths2
    aside = np.sqrt((((offsets - along * vectors) ** 2).sum(axis=0) + radii2) / lengths2)
    first, last = np.arcsinh((-0.5 - along) / aside), np.arcsinh((0.5 - along) / aside)
    points, weights = (each.astype(along.dtype)[:, None] for each in gauss_rule(count))
    growth = np.exp(first + points * (last - first))
    shrinking = 1 / growth
    places = along + (growth - shrinking) * (aside / 2)
    return places, (growth + shrinking) * (weights * ((last - first) * aside / 2))
