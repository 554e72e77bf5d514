"""The main lobe at each frequency: the best lobes of a grid over the sky, climbed to their tops."""

import math
from typing import NamedTuple

import numpy as np

from dialects.arrays import BoolArray, FloatArray, IntArray
from phasewright.solve.beam import Fronts, back_and_rear_db, beam_edges, fronts_at, is_overhead
from phasewright.solve.radiation import Radiation, decibels
from phasewright.solve.sphere import Sphere

_MOST_LOBES = 24
_MISSED_DB = 4.0  # The grid can miss a lobe's top by nearly this much, and each zoom by a ninth of the last.
_ZOOMS, _MOST_MOVES = 3, 12
_NOISE = 1e-5  # Gains that differ by a smaller share are equal, so that rounding does not choose.
_EQUAL_LOBES = 5e-4
_FLATTEST = 4e-7  # the least curvature, a step of the last zoom, that single precision cannot feign
# The centre comes first, so that it wins ties.
_AROUND = np.array(
    sorted(((a, b) for a in range(-2, 3) for b in range(-2, 3)), key=lambda at: math.hypot(*at))
)


class Peak(NamedTuple):
    dbi: float
    theta_deg: float  # from the zenith
    phi_deg: float  # from +x towards +y
    front_to_back_db: float
    front_to_rear_db: float
    azimuth_beamwidth_deg: float | None  # between the points 3 dB down; None if there are none
    elevation_beamwidth_deg: float | None


def find_peaks(radiation: Radiation, sphere: Sphere, grid: FloatArray) -> list[Peak]:
    """From the [frequency, row, column] gains on the sphere. Of equal lobes, the nearest to the horizon."""
    row_steps = np.abs(np.gradient(sphere.theta_deg))
    down, around = row_steps.max(), sphere.phi_deg[1]
    # Directions are rounded to no more than suits the lobes, so that neighbouring frequencies share them.
    decimals = max(1, math.ceil(math.log10(25 / min(down, around))))
    which, rows, columns = _lobes(sphere, grid)
    starts = np.column_stack((sphere.theta_deg[rows], sphere.phi_deg[columns]))
    steps = np.column_stack((row_steps[rows], np.full(len(rows), around)))
    fronts, flat = _tops(radiation, *_climbed(radiation, which, starts, steps), decimals)

    def edges_of(fronts: Fronts) -> FloatArray:
        """[frequency, (elevation, azimuth), side]"""
        return np.stack(
            (
                beam_edges(radiation, fronts, "elevation", down),
                beam_edges(radiation, fronts, "azimuth", around),
            ),
            1,
        )

    edges = edges_of(fronts)
    # A cardioid's top is too flat to place by its height, but it lies midway between the beam's edges.
    turns = np.nan_to_num(edges.mean(axis=2)) * flat * ~is_overhead(fronts.theta_deg)[:, None]
    # A small loop's top is a ring, all but level, of which the horizon tells most.
    ring = flat[:, 0] & np.isnan(edges[:, 0, 0])
    turns[ring, 0] = 90 - fronts.theta_deg[ring]
    turns[:, 0] *= radiation.mesh.model.ground is None
    if turns.round(decimals).any():
        theta, phi = (np.column_stack((fronts.theta_deg, fronts.phi_deg)) + turns).round(decimals).T
        middle = fronts_at(radiation, fronts.which, theta.clip(0, 180), phi % 360)
        as_high = middle.gain >= fronts.gain * (1 - np.where(ring, _EQUAL_LOBES, _NOISE))
        moved = turns.round(decimals).any(axis=1) & as_high
        fronts = _chosen(moved, middle, fronts)
        if moved.any():
            edges[moved] = edges_of(fronts.rows(np.flatnonzero(moved)))
    table = (
        decibels(fronts.gain),
        fronts.theta_deg,
        fronts.phi_deg,
        *back_and_rear_db(radiation, fronts, around),
    )
    widths = [
        [None if math.isnan(width) else width for width in row] for row in np.ptp(edges, axis=2).tolist()
    ]
    return [
        Peak._make((*row, azimuth, elevation))
        for row, (elevation, azimuth) in zip(np.transpose(table).tolist(), widths, strict=True)
    ]


def _lobes(sphere: Sphere, grid: FloatArray) -> tuple[IntArray, IntArray, IntArray]:
    """The frequency, row and column of the points that are higher than their neighbours."""
    _, height, width = grid.shape
    # A slight slope, so that a level ridge has one summit: on the horizon, or at phi = 0.
    from_horizon = np.abs(np.arange(height) - np.abs(sphere.theta_deg - 90).argmin() + 0.25)
    scores = grid * (1 - _NOISE * (from_horizon[:, None] + np.arange(width)))
    which, rows, columns = np.nonzero(
        scores >= scores.max(axis=(1, 2), keepdims=True) * 10 ** (-_MISSED_DB / 10)
    )
    for down, across in ((0, 1), (0, -1), (1, 0), (-1, 0)):
        others = scores[which, (rows + down).clip(0, height - 1), (columns + across) % width]
        higher = scores[which, rows, columns] >= others
        which, rows, columns = which[higher], rows[higher], columns[higher]
    order = np.lexsort((-scores[which, rows, columns], which))
    kept = order[np.arange(len(which)) - which.searchsorted(which) < _MOST_LOBES]
    which, rows, columns = which[kept], rows[kept], columns[kept]
    # At a pole every column is the same direction. The next row tells which way to look.
    poles = sphere.theta_deg[rows] % 180 == 0
    beside = scores[which[poles], np.where(rows[poles] == 0, 1, height - 2)]
    columns[poles] = beside.argmax(axis=1)
    return which, rows, columns


def _climbed(
    radiation: Radiation, which: IntArray, centres: FloatArray, steps: FloatArray
) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
    """Each lobe that may be its frequency's highest: the centre, steps and gains of the last zoom on it."""
    gains = np.empty((len(which), len(_AROUND)))
    for zoom in range(1, _ZOOMS + 1):
        steps, moving = steps / 3, np.arange(len(which))
        for move in range(_MOST_MOVES):
            tried = _in_sky(radiation, centres[moving, None] + _AROUND * steps[moving, None])
            gains[moving] = found = radiation.gains(which[moving], tried[..., 0], tried[..., 1])
            best = (found >= found.max(axis=1, keepdims=True) * (1 - _NOISE)).argmax(axis=1)
            at_rim = (np.abs(_AROUND[best]).max(axis=1) == 2) & (move < _MOST_MOVES - 1)
            shifted = at_rim | (zoom < _ZOOMS)
            centres[moving[shifted]] = tried[shifted, best[shifted]]
            if not len(moving := moving[at_rim]):
                break
        tops = gains.max(axis=1)
        kept = tops >= _highest(which, tops) * 10 ** (-2 * _MISSED_DB / 9**zoom / 10)
        which, centres, steps, gains = which[kept], centres[kept], steps[kept], gains[kept]
    return which, centres, steps, gains


def _tops(
    radiation: Radiation,
    which: IntArray,
    centres: FloatArray,
    steps: FloatArray,
    gains: FloatArray,
    decimals: int,
) -> tuple[Fronts, BoolArray]:
    """Each frequency's highest top, and whether it is too flat to place in [frequency, (theta, phi)]."""
    a, b = _AROUND.T
    terms = np.linalg.pinv(np.column_stack((a, b, a * a / 2, a * b, b * b / 2, a**0)))
    fit = gains / np.maximum(gains[:, :1], 1e-300) @ terms.T
    curvatures, axes = np.linalg.eigh(fit[:, [[2, 3], [3, 4]]])
    curved = curvatures < -_FLATTEST
    along = -np.einsum("lij,li->lj", axes, fit[:, :2]) * curved / np.minimum(curvatures, -_FLATTEST)
    # The climb of a broad lobe stops where it no longer gains, which may be several steps from its top.
    vertices = np.einsum("lij,lj->li", axes, along.clip(-8, 8))
    # The quadratic's vertex, unless the best point tried is higher, as it is at the edge of a cliff's shadow.
    best = (gains >= gains.max(axis=1, keepdims=True) * (1 - _NOISE)).argmax(axis=1)
    places = _in_sky(
        radiation, centres[:, None] + np.stack((vertices, _AROUND[best]), axis=1) * steps[:, None]
    )
    places = np.stack((places[:, 0].round(decimals), places[:, 1].round(decimals + 2)), axis=1)
    places[places[..., 0] % 180 == 0, 1] = 0
    vertex = fronts_at(radiation, which, places[:, 0, 0], places[:, 0, 1] % 360)
    tried = Fronts(which, places[:, 1, 0], places[:, 1, 1] % 360, gains[np.arange(len(which)), best])
    fronts = _chosen(vertex.gain >= tried.gain * (1 - _EQUAL_LOBES), vertex, tried)
    lower = fronts.gain < _highest(which, fronts.gain) * (1 - _EQUAL_LOBES)
    order = np.lexsort(
        (fronts.phi_deg, fronts.theta_deg > 90, np.abs(fronts.theta_deg - 90).round(), lower, which)
    )
    firsts = order[which.searchsorted(np.arange(radiation.count))]
    return fronts.rows(firsts), fit[firsts][:, [2, 4]] > -2 * _NOISE


def _in_sky(radiation: Radiation, directions: FloatArray) -> FloatArray:
    """[..., (theta, phi)], carried over the poles, and mirrored in the horizon if there is ground."""
    theta, phi = directions[..., 0], directions[..., 1]
    phi = phi + 180 * ((theta < 0) | (theta > 180))
    lowest = 90 if radiation.mesh.model.ground else 180
    return np.stack((lowest - np.abs(lowest - np.abs(theta)), phi % 360), axis=-1)


def _highest(which: IntArray, gains: FloatArray) -> FloatArray:
    """[lobe]: the highest gain at its frequency. The lobes are in order of frequency."""
    return np.maximum.reduceat(gains, np.flatnonzero(np.diff(which, prepend=-1)))[which]


def _chosen(first: BoolArray, one: Fronts, other: Fronts) -> Fronts:
    return Fronts._make(np.where(first, a, b) for a, b in zip(one, other, strict=True))
