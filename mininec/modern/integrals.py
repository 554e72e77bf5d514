"""The mean of the kernel exp(-jkR) / R over short straight filaments (TD-938's psi, divided by length).

MININEC takes the field of one filament at one point of another. Here each pair gets the mean of its two
directions, so that the matrix is symmetric and the solution reciprocal. What does not depend on the frequency
is worked out once, in `Couplings`.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dialects.arrays import FloatArray, IntArray
from mininec.modern.constants import MIRROR
from mininec.modern.proximity import dot

Real = type[np.float32] | type[np.float64]
RealArray = NDArray[np.floating[Any]]

# Two filaments are near within this many lengths or radii. Even meshes must not fall on the boundary.
_NEAR_LENGTHS = 3.37
_NEAR_RADII = 12.3

# Three Gauss points on each half of a filament, since R has a kink where a filament observes itself.
GAUSS_POINTS = (np.array([[-0.25], [0.25]]) + np.sqrt(0.6) / 4 * np.array([-1, 0, 1])).ravel()
GAUSS_WEIGHTS = np.array([5, 8, 5, 5, 8, 5]) / 36


@dataclass(frozen=True, eq=False)
class Filaments:
    """Straight pieces of uniform current or charge. Arrays are [filament, ...]."""

    centres: FloatArray
    vectors: FloatArray
    radii: FloatArray
    observers: FloatArray  # where each takes the field of the others: its centre, or one end
    carry_current: bool
    over_ground: bool

    @cached_property
    def table(self) -> FloatArray:
        """[(itself, image), filament, column], as the slices below name the columns."""
        offsets = self.centres - self.observers
        length2 = dot(self.vectors, self.vectors)
        # Half of the filament's variance, and the square of its distance from the anchor, make the spread.
        spread2 = (length2 / 24 + dot(offsets, offsets) / 4) / 2
        spreads = self.vectors * np.sqrt(spread2 / length2)[:, None]
        reach2 = np.maximum(_NEAR_LENGTHS**2 * length2, (_NEAR_RADII * self.radii) ** 2)
        vectors = np.hstack(
            (self.observers + offsets / 2, spreads, self.vectors, self.centres, self.observers)
        )
        table = np.column_stack((vectors, self.radii, spread2, reach2))
        return np.stack((table, table * (MIRROR * 5 + (1, 1, 1)))) if self.over_ground else table[None]


_ANCHOR, _SPREAD, _VECTOR, _CENTRE, _OBSERVER = (slice(start, start + 3) for start in range(0, 15, 3))
_RADIUS, _SPREAD2, _REACH2 = 15, 16, 17


@dataclass(frozen=True, eq=False)
class Couplings:
    """Between some filaments (rows) and the first so many (columns), with their images.

    A far pair has exp(-jkR) (constant + jk linear - k^2 quadratic), which is exact to second order in the
    filaments' lengths. A near pair has 1 / R integrated in closed form and the smooth rest by Gauss's rule.
    Couplings of currents include the scalar product of the two filaments.
    """

    distance: RealArray  # [image, row, column], like the next three
    constant: RealArray
    linear: RealArray
    quadratic: RealArray
    near: IntArray  # [pair]: flat indices into those
    near_static: RealArray  # [pair]
    near_distances: RealArray  # [point, pair]
    near_weights: RealArray  # [point, pair]

    def at(self, k: float) -> RealArray:
        """[(real, imaginary), row, column], images included."""
        phase = self.distance * -k
        cos, sin = np.cos(phase), np.sin(phase, out=phase)
        real = self.quadratic * -(k * k)
        real += self.constant
        imaginary = self.linear * k
        kernel = np.empty((2, *phase.shape), dtype=phase.dtype)
        np.multiply(real, cos, out=kernel[0])
        np.multiply(real, sin, out=kernel[1])
        kernel[0] -= np.multiply(imaginary, sin, out=sin)
        kernel[1] += np.multiply(imaginary, cos, out=cos)

        phase = self.near_distances * -k
        flat = kernel.reshape(2, -1)
        flat[0, self.near] = self.near_static + np.einsum("ij,ij->j", np.cos(phase) - 1, self.near_weights)
        flat[1, self.near] = np.einsum("ij,ij->j", np.sin(phase), self.near_weights)
        return kernel[:, 0] - kernel[:, 1] if kernel.shape[1] == 2 else kernel[:, 0]


def couplings(filaments: Filaments, rows: IntArray, columns: int, real: Real) -> Couplings:
    row, column = filaments.table[0, rows], filaments.table[:, :columns]
    distance2, along2 = _separations(row, column, real)
    reach2 = np.maximum(row[:, _REACH2, None].astype(real), column[0, :, _REACH2].astype(real))
    near = np.flatnonzero(distance2 < reach2)
    distance2.reshape(-1)[near] = reach2.max()  # Any safe value will do: near pairs are overwritten.

    distance = np.sqrt(distance2, out=distance2)
    inverse = 1 / distance
    along2 *= inverse
    along2 *= inverse
    linear = along2 * 3
    linear -= row[:, _SPREAD2, None].astype(real) + column[0, :, _SPREAD2].astype(real)
    linear *= inverse
    constant = linear * inverse
    constant += 1
    if filaments.carry_current:
        inverse *= row[:, _VECTOR].astype(real) @ column[..., _VECTOR].astype(real).transpose(0, 2, 1)
    for term in (constant, linear, along2):
        term *= inverse

    images, near_rows, near_columns = np.unravel_index(near, distance.shape)
    static, distances, weights = _near_terms(
        row[near_rows], column[images, near_columns], filaments.carry_current
    )
    return Couplings(
        distance,
        constant,
        linear,
        along2,
        near,
        static.astype(real),
        distances.astype(real),
        weights.astype(real),
    )


def _separations(row: FloatArray, column: FloatArray, real: Real) -> tuple[RealArray, RealArray]:
    """For r between two anchors: r^2 plus the mean squared radius, and the sum of both (r . spread)^2."""
    origin = row[0, _ANCHOR]  # The products below lose digits far from their origin.
    here, there = row[:, _ANCHOR] - origin, column[..., _ANCHOR] - origin
    ours, theirs = row[:, _SPREAD], column[..., _SPREAD]
    here2, there2 = (
        dot(here, here) + row[:, _RADIUS] ** 2 / 2,
        dot(there, there) + column[..., _RADIUS] ** 2 / 2,
    )
    distance2 = _bilinear((-2 * here, here2, 1.0), (there, 1.0, there2), np.float64).astype(real, copy=False)
    along = _bilinear((ours, -dot(ours, here)), (there, 1.0), real)
    other = _bilinear((here, 1.0), (theirs, -dot(theirs, there)), real)
    along *= along
    along += np.square(other, out=other)
    return distance2, along


def _bilinear(row_terms: tuple[Any, ...], column_terms: tuple[Any, ...], real: Real) -> RealArray:
    """[image, row, column]: a scalar product plus products of scalars, all as one matrix product."""
    (row_vectors, *row_scalars), (column_vectors, *column_scalars) = row_terms, column_terms
    size = 3 + len(row_scalars)
    left = np.empty((len(row_vectors), size), dtype=real)
    right = np.empty((len(column_vectors), size, column_vectors.shape[1]), dtype=real)
    left[:, :3], right[:, :3] = row_vectors, column_vectors.transpose(0, 2, 1)
    for index, (row_scalar, column_scalar) in enumerate(zip(row_scalars, column_scalars, strict=True), 3):
        left[:, index], right[:, index] = row_scalar, column_scalar
    return left @ right


def _near_terms(
    one: FloatArray, other: FloatArray, currents: bool
) -> tuple[FloatArray, FloatArray, FloatArray]:
    pairs = len(one)
    sources = np.concatenate((one, other))
    offsets = np.concatenate((other[:, _OBSERVER], one[:, _OBSERVER])) - sources[:, _CENTRE]
    vectors, radii = sources[:, _VECTOR], sources[:, _RADIUS]
    lengths = np.sqrt(dot(vectors, vectors))
    along = dot(offsets, vectors) / lengths
    offsets -= vectors * (along / lengths)[:, None]
    across2 = dot(offsets, offsets)
    static = mean_inverse_distance(along, across2, lengths, radii)
    distances = np.sqrt((along - GAUSS_POINTS[:, None] * lengths) ** 2 + (across2 + radii**2))
    distances = distances.reshape(2 * len(GAUSS_POINTS), pairs)
    scale = dot(one[:, _VECTOR], other[:, _VECTOR]) / 2 if currents else 0.5
    weights = np.repeat(GAUSS_WEIGHTS, 2)[:, None] * scale / distances
    return (static[:pairs] + static[pairs:]) * scale, distances, weights


def mean_inverse_distance(
    along: FloatArray, across2: FloatArray, lengths: FloatArray, radii: FloatArray
) -> FloatArray:
    """The mean of 1 / R over a wire, from a point `along` its axis from its centre and sqrt(`across2`) off it.

    On the axis this is the exact kernel, from tube to tube. Outside the wire it is the reduced kernel, with the
    radius added in quadrature, and in between it passes smoothly from one to the other.
    """
    limits = along + np.array([[0.5], [-0.5]]) * lengths
    integrals = np.arcsinh(limits / np.sqrt(across2 + radii**2))
    inside = np.maximum(1 - across2 / radii**2, 0)
    integrals += inside * np.sign(limits) * np.interp(np.abs(integrals), *_tube_excess(), right=0.0)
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
