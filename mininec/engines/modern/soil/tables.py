"""The Sommerfeld kernels between two sets of points, tabulated over just the ranges that they span.

What is stored is each kernel over exp(-jkR) / R, with the k of air even in soil, because the wave along the
surface outlives the soil's own. These ratios are bounded, and smooth in the logarithms of the distances.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dialects.arrays import FloatArray, IntArray
from mininec.engines.modern.integrals import RealArray
from mininec.engines.modern.soil.sommerfeld import HalfSpace

Values = NDArray[np.complexfloating[Any, Any]]
Range = tuple[float, float]
Sides = tuple[bool, bool]  # whether each of two points is buried; if only one is, it is the second

_FINE_STEP = 0.04  # of an axis that is read linearly
_MOST_FINE_NODES = 800
_SLOPE_NODES = 7


@dataclass(frozen=True)
class Axis:
    """Nodes spaced evenly in ln(w) + rate w / (1 + w / reach), where w is a length plus `offset`.

    The second term follows the soil's wave until it dies. A `radial` axis takes the squares of its lengths,
    and adds the offset in quadrature, which keeps the kernels even in rho.
    """

    span: Range  # metres
    offset: float
    rate: float
    reach: float
    step: float  # the most, on that scale
    radial: bool = False
    fewest: int = 4  # nodes, unless the span is a point

    @cached_property
    def count(self) -> int:
        first, last = self._bounds
        return 1 if last - first < 1e-7 else max(math.ceil((last - first) / self.step) + 1, self.fewest)

    @cached_property
    def nodes(self) -> FloatArray:
        """Metres."""
        wanted = np.linspace(self._bounds[0], self._bounds[1], self.count)
        trials = np.geomspace(self._shifted_span[0], self._shifted_span[1], 4 * self.count)
        shifted = np.interp(wanted, self._scale(trials), trials)
        for _ in range(3):
            slope = 1 / shifted + self.rate / (1 + shifted / self.reach) ** 2
            shifted -= (self._scale(shifted) - wanted) / slope
        lengths = np.sqrt(np.abs(shifted**2 - self.offset**2)) if self.radial else shifted - self.offset
        return np.clip(lengths, *self.span)

    def places(self, values: RealArray, count: int) -> RealArray:
        """Where the values fall among so many nodes, from 0 to just under the last."""
        first, last = self._bounds
        places = self._scale(np.sqrt(values + self.offset**2) if self.radial else values + self.offset)
        places -= first
        places *= (count - 1) / (last - first)
        return np.clip(places, 0, (count - 1) * (1 - 2e-7), out=places)

    def stencil(self, values: RealArray) -> tuple[IntArray, RealArray]:
        """Each value's first node, and the [node, ...] weights of the cubic from there."""
        if self.count == 1:
            return np.zeros(values.shape, dtype=np.intp), np.ones((1, *values.shape), dtype=values.dtype)
        return _cubic(self.places(values, self.count), self.count)

    def matrix(self, values: RealArray) -> RealArray:
        """[value, node] weights."""
        return _dense(*self.stencil(values), self.count)

    def refinement(self) -> RealArray:
        """[fine node, node] weights."""
        if self.count == 1:
            return np.ones((1, 1))
        parts = max(min(round(self.step / _FINE_STEP), _MOST_FINE_NODES // self.count), 3)
        return _dense(*_cubic(np.arange((self.count - 1) * parts + 1) / parts, self.count), self.count)

    def derivative(self) -> FloatArray:
        """[node, node] weights for the slope by the length, or by its square if radial."""
        shifted = self._shifted(self.nodes)
        first, last = self._bounds
        scale = (
            (1 / shifted + self.rate / (1 + shifted / self.reach) ** 2) * (self.count - 1) / (last - first)
        )
        slopes = _dense(*_slopes(self.count), self.count)
        return slopes * (scale / (2 * shifted) if self.radial else scale)[:, None]

    def _shifted(self, lengths: FloatArray) -> FloatArray:
        return np.hypot(lengths, self.offset) if self.radial else lengths + self.offset

    @cached_property
    def _shifted_span(self) -> FloatArray:
        return self._shifted(np.array(self.span))

    @cached_property
    def _bounds(self) -> list[float]:
        return [float(bound) for bound in self._scale(self._shifted_span)]

    def _scale(self, shifted: RealArray) -> RealArray:
        scaled = np.log(shifted)
        if self.rate:
            scaled += shifted * (self.rate * self.reach) / (shifted + self.reach)
        return scaled


def _cubic(places: RealArray, count: int) -> tuple[IntArray, RealArray]:
    firsts = np.clip(np.floor(places) - 1, 0, count - 4)
    a = places - firsts
    b, c, d = a - 1, a - 2, a - 3
    return firsts.astype(np.intp), np.array([b * c * d / -6, a * c * d / 2, a * b * d / -2, a * b * c / 6])


def _slopes(count: int) -> tuple[IntArray, RealArray]:
    """As `_cubic`, for the slope at each node. Its order is higher: in soil, Ez is a small difference."""
    width = min(count, _SLOPE_NODES)
    firsts = np.clip(np.arange(count) - width // 2, 0, count - width)
    powers = np.vander(np.arange(width, dtype=float), increasing=True)
    weights = (powers[:, :-1] * np.arange(1, width)) @ np.linalg.inv(powers)[1:]
    return firsts, weights[np.arange(count) - firsts].T


def _dense(firsts: IntArray, weights: RealArray, count: int) -> RealArray:
    matrix = np.zeros((len(firsts), count), dtype=weights.dtype)
    matrix[np.arange(len(firsts)), firsts + np.arange(len(weights))[:, None]] = weights
    return matrix


class Axes(NamedTuple):
    """Of rho, of the summed heights in air and of the summed depths in soil."""

    rho: Axis
    height: Axis
    depth: Axis

    @classmethod
    def spanning(cls, soil: HalfSpace, rho: Range, heights: Range, depths: Range, step: float) -> "Axes":
        offset = max(heights[0] + depths[0], rho[0])
        rate, reach = abs(soil.contrast) / 2, soil.reach / 3
        felt = heights[0] * soil.contrast.real < 6  # The soil's wave clings to the surface.
        return cls(
            Axis(rho, offset, rate * felt, reach, step, radial=True),
            Axis(heights, offset - heights[0], 0.0, reach, step),
            Axis(depths, offset - depths[0], rate, reach, step),
        )

    def for_slopes(self) -> "Axes":
        return Axes(*(replace(axis, fewest=_SLOPE_NODES) for axis in self))

    @property
    def nodes(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        return self.rho.nodes, self.height.nodes, self.depth.nodes


def along(weights: RealArray, values: Values, axis: int) -> Values:
    """A real [new, old] matrix applied to one axis of a complex array."""
    values = np.ascontiguousarray(values)
    parts = values.view(values.real.dtype).reshape(math.prod(values.shape[:axis]), values.shape[axis], -1)
    shape = (*values.shape[:axis], len(weights), *values.shape[axis + 1 :])
    return (weights.astype(parts.dtype) @ parts).view(values.dtype).reshape(shape)


class OneSidedTable:
    """For two points on one side of the surface, where only the sum of their levels matters."""

    def __init__(self, axes: Axes, values: Values, buried: bool) -> None:
        self._rho, self._level = axes.rho, axes.depth if buried else axes.height
        coarse = values.reshape(len(values), self._rho.count, self._level.count)
        fine = along(self._rho.refinement(), along(self._level.refinement(), coarse, 2), 1)
        self._counts = fine.shape[1:]
        self._values = fine.reshape(len(fine), -1)

    def read(self, rho2: RealArray, one: RealArray, other: RealArray) -> Values:
        """[kernel, ...]. The levels, or distances from the surface, broadcast to the shape of `rho2`."""
        (rows, columns), cells, stages = self._counts, np.zeros_like(rho2), []
        if rows > 1:
            stages.append((columns, self._fraction(self._rho.places(rho2, rows), columns, cells)))
        if columns > 1:
            stages.append((1, self._fraction(self._level.places(one + other, columns), 1, cells)))
        indices = cells.astype(np.intp)
        return np.array([_blended(kernel, indices, stages) for kernel in self._values])

    def _fraction(self, places: RealArray, stride: int, cells: RealArray) -> Values:
        whole = np.floor(places)
        places -= whole
        whole *= stride
        cells += whole
        return places.astype(self._values.dtype)

    read_grid = read


def _blended(kernel: Values, indices: IntArray, stages: list[tuple[int, Values]]) -> Values:
    """Linear interpolation along each stage's axis, which is given by its stride and the fractions."""
    if not stages:
        return kernel.take(indices, mode="clip")
    (stride, fraction), *rest = stages
    low, high = _blended(kernel, indices, rest), _blended(kernel[stride:], indices, rest)
    high -= low
    high *= fraction
    high += low
    return high


class CrossingTable:
    """For a point in air and a point in soil."""

    def __init__(self, axes: Axes, values: Values) -> None:
        self._axes, self._values = axes, np.ascontiguousarray(values)

    def read(self, rho2: RealArray, heights: RealArray, depths: RealArray) -> Values:
        """[kernel, ...]. The heights and depths broadcast to the shape of `rho2`."""
        (rho, across), (height, up), (depth, down) = map(Axis.stencil, self._axes, (rho2, heights, depths))
        _, _, levels, layers = self._values.shape
        cells = (rho * levels + height) * layers + depth
        total = np.zeros((len(self._values), *rho2.shape), dtype=self._values.dtype)
        for level, layer in product(range(len(up)), range(len(down))):
            part = _along_rho(self._values, cells + (level * layers + layer), across)
            part *= up[level] * down[layer]
            total += part
        return total

    def read_grid(self, rho2: RealArray, heights: RealArray, depths: RealArray) -> Values:
        """The same for a column of one and a row of the other. Radials and maps have few distinct levels."""
        (levels, level_of), (layers, layer_of) = (
            np.unique(x, return_inverse=True) for x in (heights, depths)
        )
        if len(levels) * len(layers) * self._axes.rho.count > 3 * rho2.size:
            return self.read(rho2, heights, depths)
        values = self._values
        steps = [(self._axes.height.matrix(levels), 2), (self._axes.depth.matrix(layers), 3)]
        for weights, axis in sorted(steps, key=lambda step: len(step[0]) / step[0].shape[1]):
            used = np.flatnonzero(weights.any(axis=0))
            values = along(weights[:, used], values.take(used, axis=axis), axis)
        rho, across = self._axes.rho.stencil(rho2)
        cells = (rho * len(levels) + level_of.reshape(heights.shape)) * len(layers)
        return _along_rho(values, cells + layer_of.reshape(depths.shape), across)


class CubicSoilTable:
    """For two points in soil: slower than a `OneSidedTable`, but smooth."""

    def __init__(self, axes: Axes, values: Values) -> None:
        self._table = CrossingTable(axes, values)

    def read(self, rho2: RealArray, one: RealArray, other: RealArray) -> Values:
        return self._table.read(rho2, np.zeros_like(one), one + other)

    read_grid = read


Table = OneSidedTable | CrossingTable | CubicSoilTable


def table_of(axes: Axes, values: Values, sides: Sides) -> Table:
    """`values` are [kernel, rho, h, d] at the axes' nodes."""
    return OneSidedTable(axes, values, sides[0]) if sides[0] == sides[1] else CrossingTable(axes, values)


def _along_rho(values: Values, cells: IntArray, weights: RealArray) -> Values:
    flat, stride = values.reshape(len(values), -1), values[0, 0].size
    total = np.zeros((len(values), *cells.shape), dtype=values.dtype)
    for node, weight in enumerate(weights):
        part = flat.take(cells + node * stride, axis=1, mode="clip")
        part *= weight
        total += part
    return total
