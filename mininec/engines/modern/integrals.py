"""The mean of the kernel exp(-jkR) / R over short straight filaments (TD-938's psi, divided by length).

MININEC takes the field of one filament at one point of another. Here each pair gets the mean of its two
directions, so that the matrix is symmetric and the solution reciprocal. What does not depend on the frequency
is worked out once, in `Couplings`.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dialects.arrays import FloatArray, IntArray
from mininec.engines.modern.filaments import Filaments

Real = type[np.floating[Any]]
RealArray = NDArray[np.floating[Any]]

# Three Gauss points on each half of a filament, since R has a kink where a filament observes itself.
GAUSS_POINTS = (np.array([[-0.25], [0.25]]) + np.sqrt(0.6) / 4 * np.array([-1, 0, 1])).ravel()
GAUSS_WEIGHTS = np.array([5, 8, 5, 5, 8, 5]) / 36
_STUBBY_RADII = 2.5  # MININEC's rule for the exact kernel holds for longer segments


class Couplings(NamedTuple):
    """Between some filaments (rows) and the first so many (columns), with their images.

    A far pair has exp(-jkR) (constant + jk linear - k^2 quadratic), which is exact to second order in the
    filaments' lengths. A near pair has 1 / R integrated in closed form and the smooth rest by Gauss's rule.
    Couplings of currents include the scalar product of the two filaments, except over true soil.
    """

    distance: RealArray  # [image, row, column], like the next three
    constant: RealArray
    linear: RealArray
    quadratic: RealArray
    near: IntArray  # [2, pair]: flat indices into those, of a pair and of its transpose if that is there too
    near_static: RealArray  # [pair]
    near_distances: RealArray  # [point, pair]
    near_weights: RealArray  # [point, pair]

    def at(self, k: float) -> RealArray:
        """[(real, imaginary), row, column], images included."""
        kernel = self.by_image(k)
        return kernel[:, 0] - kernel[:, 1] if kernel.shape[1] == 2 else kernel[:, 0]

    def by_image(self, k: float) -> RealArray:
        """[(real, imaginary), image, row, column]"""
        phase = self.distance * -k
        cos, sin = np.cos(phase), np.sin(phase, out=phase)
        kernel = np.empty((2, *phase.shape), dtype=phase.dtype)
        real = np.multiply(self.quadratic, -k * k, out=kernel[0])
        real += self.constant
        np.multiply(real, sin, out=kernel[1])
        real *= cos
        imaginary = self.linear * k
        kernel[0] -= np.multiply(imaginary, sin, out=sin)
        kernel[1] += np.multiply(imaginary, cos, out=cos)

        phase = self.near_distances * -k
        flat = kernel.reshape(2, -1)
        flat[0][self.near] = self.near_static + np.einsum("ij,ij->j", np.cos(phase) - 1, self.near_weights)
        flat[1][self.near] = np.einsum("ij,ij->j", np.sin(phase), self.near_weights)
        return kernel


def couplings(filaments: Filaments, rows: IntArray, columns: int, real: Real) -> Couplings:
    """`rows` are rising indices below `columns`."""
    distance2, quadratic = _separations(filaments, rows, columns, real)
    reach2, spread2 = filaments.reach2[:columns].astype(real), filaments.spread2[:columns].astype(real)
    reach2 = np.maximum(reach2[rows, None], reach2)
    near, near_rows, near_columns = _near_pairs(distance2 < reach2, rows)
    # So that near pairs overflow nothing before they are replaced.
    np.maximum(distance2, reach2, out=distance2)

    distance = np.sqrt(distance2)
    inverse = 1 / distance
    quadratic /= distance2
    linear = np.multiply(quadratic, 3, out=distance2)
    linear -= spread2[rows, None] + spread2
    linear *= inverse
    constant = linear * inverse
    constant += 1
    if filaments.with_scalar_product:
        vectors = filaments.vectors[..., :columns].astype(real)
        inverse *= vectors[0].T[rows] @ vectors
    for term in (constant, linear, quadratic):
        term *= inverse
    near_terms = _near_terms(filaments, near_rows, near_columns, real)
    return Couplings(distance, constant, linear, quadratic, near, *near_terms)


def _separations(
    filaments: Filaments, rows: IntArray, columns: int, real: Real
) -> tuple[RealArray, RealArray]:
    """For r between two anchors: r^2 plus the mean squared radius, and the sum of both (r . spread)^2."""
    if filaments.compact:
        left, right = filaments.factors[0][:, rows], filaments.factors[1][..., :columns]
        distance2 = left[0] @ right[0]
        one, other = left[1:, None].astype(real, copy=False) @ right[1:].astype(real, copy=False)
    else:
        anchors, spreads, radii2 = filaments.anchors, filaments.spreads, filaments.radii**2 / 2
        offsets = anchors[0][:, rows, None] - anchors[:, :, None, :columns]
        distance2 = (offsets**2).sum(axis=1) + radii2[rows, None] + radii2[:columns]
        one = (offsets * spreads[0][:, rows, None]).sum(axis=1).astype(real)
        other = (offsets * spreads[:, :, None, :columns]).sum(axis=1).astype(real)
    along2 = np.square(one)
    along2 += np.square(other, out=other)
    return distance2.astype(real, copy=False), along2


def _near_pairs(
    is_near: NDArray[np.bool_], rows: IntArray
) -> tuple[IntArray, IntArray, tuple[IntArray, IntArray]]:
    """Each near pair once: where it goes, its row's filament, and its column's image and filament."""
    flat = np.flatnonzero(is_near)
    images, places, columns = np.unravel_index(flat, is_near.shape)
    own = rows[places]
    place_of = np.full(is_near.shape[2], -1)
    place_of[rows] = np.arange(len(rows))
    twin_places = place_of[columns]
    twins = np.where(twin_places < 0, flat, flat + (twin_places - places) * len(place_of) + own - columns)
    once = np.flatnonzero(twins >= flat)
    return np.array([flat[once], twins[once]]), own[once], (images[once], columns[once])


def _near_terms(
    filaments: Filaments, rows: IntArray, columns: tuple[IntArray, IntArray], real: Real
) -> tuple[RealArray, RealArray, RealArray]:
    images, others = columns
    pairs = np.array([rows, others])
    places = np.array([rows, others + images * len(filaments.radii)])
    centres, vectors, observers = filaments.table.take(places, axis=2)  # each [xyz, (row, column), pair]
    lengths, radii = filaments.lengths[pairs], filaments.radii[pairs]
    offsets = observers[:, ::-1] - centres
    along = np.einsum("xij,xij->ij", offsets, vectors) / lengths
    offsets -= vectors * (along / lengths)
    across2 = np.einsum("xij,xij->ij", offsets, offsets)
    products = np.einsum("xj,xj->j", vectors[:, 0], vectors[:, 1])
    scale = products / 2 if filaments.with_scalar_product else np.array(0.5)
    exact = _exact_share(np.abs(along) - lengths / 2, across2, filaments.segment_lengths[pairs], radii)
    static = _mean_inverse_distance(along, across2 + radii**2, lengths, exact).sum(axis=0) * scale

    shifts = along.astype(real) - GAUSS_POINTS.astype(real)[:, None, None] * lengths.astype(real)
    distances = np.sqrt(shifts**2 + (across2 + radii**2).astype(real))
    weights = GAUSS_WEIGHTS.astype(real)[:, None, None] * scale.astype(real) / distances
    shape = (2 * len(GAUSS_POINTS), len(rows))
    return static.astype(real), distances.reshape(shape), weights.reshape(shape)


def _exact_share(
    beyond: FloatArray, across2: FloatArray, segments: FloatArray, radii: FloatArray
) -> FloatArray:
    """0 for the reduced kernel to 1 for the exact, at a point `beyond` a filament's end and off its axis.

    As in MININEC, only a point in the filament gets the exact kernel. That rule fails for very short
    segments, so these use it all along their axis. Each change from one kernel to the other is gradual.
    """
    on_axis = np.clip(2 - 2 * np.minimum(2 * beyond, segments) / (_STUBBY_RADII * radii), 0, 1)
    return on_axis * np.maximum(1 - across2 / radii**2, 0)


def _mean_inverse_distance(
    along: FloatArray, aside2: FloatArray, lengths: FloatArray, exact: FloatArray
) -> FloatArray:
    """The mean of 1 / R over a filament, from a point `along` its axis from its centre.

    The reduced kernel adds the radius in quadrature, as `aside2` has it. The exact one is from tube to tube.
    """
    limits = along + np.multiply.outer((0.5, -0.5), lengths)
    integrals = np.arcsinh(limits / np.sqrt(aside2))
    integrals += exact * np.sign(limits) * np.interp(np.abs(integrals), *_tube_excess(), right=0.0)
    return (integrals[0] - integrals[1]) / lengths


@cache
def _tube_excess() -> tuple[FloatArray, FloatArray]:
    """A table of the reduced kernel's integral from 0, and how much the exact kernel's exceeds it."""
    reduced = 9 * np.linspace(0, 1, 600) ** 3
    # The mean round the tube has a logarithmic singularity at 0, so the points crowd at the ends.
    turns = 2 * np.pi * (np.arange(64) + 0.5) / 64
    chords = 2 * np.sin((turns - np.sin(turns)) / 4)
    exact = np.arcsinh(np.sinh(reduced)[:, None] / chords) @ ((1 - np.cos(turns)) / len(turns))
    return reduced, exact - reduced
