"""Where fields are wanted: the directions of a pattern, and the points of a near field."""

import math
from collections.abc import Sequence

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from mininec.files.contents import Contents, NearGrid, PatternGrid, Steps
from mininec.files.limits import check_points
from mininec.model import Point

DEFAULT_STEP_DEG = 5.0


def pattern_directions(contents: Contents, step_deg: float | None) -> FloatArray:
    """[direction, (theta, phi)] degrees: the deck's own unless a step is given, or else the whole sky."""
    grids = contents.patterns
    if step_deg is not None or not grids:
        step = step_deg or DEFAULT_STEP_DEG
        lowest = 90 if contents.model.ground else 180
        down, around = math.floor(lowest / step + 1e-9) + 1, math.ceil(360 / step - 1e-9)
        grids = (PatternGrid(Steps(0, step, down), Steps(0, step, around)),)
    count = sum(grid.zenith_deg.number * grid.azimuth_deg.number for grid in grids)
    check_points(count * len(contents.model.frequencies_mhz), "pattern", None)
    return np.concatenate([_all_of(grid) for grid in grids])


def near_points(contents: Contents, asked: Sequence[Point]) -> FloatArray:
    """[point, xyz] metres: those asked for, or else those of the deck's NE and NH cards."""
    grids = contents.near_fields
    if not asked and not grids and contents.ground_waves:
        return ground_wave_points(contents)
    if not asked and not grids:
        raise InputError("expected points for --near-fields, found none; add --at X Y Z, or an NE card")
    count = len(asked) or sum(math.prod(axis.number for axis in grid.axes) for grid in grids)
    check_points(count * len(contents.model.frequencies_mhz), "near-field", None)
    return np.array(asked) if asked else np.concatenate([_cartesian(grid) for grid in grids])


def ground_wave_points(contents: Contents) -> FloatArray:
    """[point, xyz] metres, from the deck's RP 1 cards."""
    grids = contents.ground_waves
    if not grids:
        raise InputError(
            "expected an RP 1 card for --ground-wave, found none; or use --near-fields with --at"
        )
    count = sum(grid.heights.number * grid.azimuth_deg.number for grid in grids)
    check_points(count * len(contents.model.frequencies_mhz), "ground-wave", None)
    parts = []
    for grid in grids:
        heights, phi = _all_of((grid.heights, grid.azimuth_deg)).T
        across = grid.distance * np.exp(1j * np.radians(phi))
        parts.append(np.column_stack((across.real, across.imag, heights)))
    return np.concatenate(parts)


def _all_of(axes: Sequence[Steps]) -> FloatArray:
    """Every combination. As in NEC, the first axis changes fastest."""
    grids = np.meshgrid(*(axis.values() for axis in axes), indexing="ij")
    return np.column_stack([grid.ravel(order="F") for grid in grids]).astype(float)


def _cartesian(grid: NearGrid) -> FloatArray:
    points = _all_of(grid.axes)
    if not grid.spherical:
        return points
    phi, theta = np.radians(points[:, 1:]).T
    return points[:, :1] * np.column_stack(
        (np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta))
    )
