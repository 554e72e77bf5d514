"""What a table must cover: how far apart, how high and how deep two sets of points lie."""

import math
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from mininec.engines.modern.integrals import RealArray
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.soil.sommerfeld import HalfSpace
from mininec.engines.modern.soil.tables import Axes, Range

_MOST_NODES = 1_500_000  # of one table


class Extent(NamedTuple):
    """Of some points on one side of the surface."""

    buried: bool
    corners: FloatArray  # [(least, most), xy]
    levels: Range  # distances from the surface
    radii: Range  # of the wires there

    @classmethod
    def of(cls, points: FloatArray, radii: FloatArray, buried: bool) -> "Extent":
        levels = level_of(points[:, 2], buried)
        corners = np.array([points[:, :2].min(axis=0), points[:, :2].max(axis=0)])
        return cls(
            buried,
            corners,
            (float(levels.min()), float(levels.max())),
            (float(radii.min()), float(radii.max())),
        )


def level_of(z: RealArray, buried: bool) -> RealArray:
    """A segment may overshoot the surface by a rounding error."""
    return np.maximum(-z if buried else z, 0.0)


def wire_extents(mesh: Mesh) -> list[Extent]:
    """Of the wires in air and of those in soil, if there are any."""
    extents = []
    for buried in (False, True):
        if len(starts := mesh.segment_nodes[chosen := mesh.buried == buried]):
            nodes = mesh.nodes[np.concatenate((starts, starts + 1))]
            extents.append(Extent.of(nodes, mesh.segment_radii[chosen], buried))
    return extents


def axes_between(
    soil: HalfSpace, one: Extent, other: Extent, step: float, furthest: float = math.inf
) -> Axes:
    """No axis goes beyond `furthest` metres, where the kernels' ratios are held."""
    apart = np.maximum(one.corners[1] - other.corners[0], other.corners[1] - one.corners[0])
    rho = (min(one.radii[0], other.radii[0]), math.hypot(*apart, max(one.radii[1], other.radii[1])))
    heights, depths = (
        [sum(extent.levels[end] for extent in (one, other) if extent.buried == buried) for end in (0, 1)]
        for buried in (False, True)
    )
    spans = (
        (min(float(least), furthest), min(float(most), furthest)) for least, most in (rho, heights, depths)
    )
    rho, height, depth = spans
    axes = Axes.spanning(soil, rho, height, depth, step)
    if math.prod(axis.count for axis in axes) > _MOST_NODES:
        raise InputError(
            f"the soil's wave, {2 * math.pi / abs(soil.k_soil):.3g} m long, cannot be followed over "
            f"{rho[1]:.3g} m across, {height[1]:.3g} m up and {depth[1]:.3g} m down at once; "
            "bring the wires or the field points closer together"
        )
    return axes
