"""The soil's kernels, averaged over the pairs of filaments in one strip of the matrix."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dialects.arrays import BoolArray, FloatArray, IntArray
from mininec.engines.modern.filaments import Filaments
from mininec.engines.modern.integrals import Couplings, RealArray
from mininec.engines.modern.matrix import Strip
from mininec.engines.modern.soil.extent import level_of
from mininec.engines.modern.soil.sampling import crowded, wave
from mininec.engines.modern.soil.sommerfeld import HalfSpace
from mininec.engines.modern.soil.tables import Sides, Table, Values

Tables = dict[Sides, Table]

_NEAR_POINTS = 10  # along each filament of a near pair
_NEAR_PAIRS_AT_ONCE = 2000


def mean_kernels(
    filaments: Filaments, strip: Strip, soil: HalfSpace, tables: Tables, in_soil: complex
) -> tuple[Values, Values]:
    """G, [row, column], times `in_soil` there; and the tables' kernels, [kernel, row, column]."""
    coupled, rows = strip.couplings, strip.rows
    in_air = _joined(coupled.by_image(soil.k))
    buried = filaments.centres[0, 2, : in_air.shape[2]] < 0
    ratios = _far_ratios(filaments, rows, buried, tables, in_air)
    own_wave = _far_in_soil(coupled, soil.k_soil) if buried[rows].any() else None

    flat = ratios.reshape(len(ratios), -1)
    for near in _near_pairs(filaments, strip, buried):
        if near.sides[0] != near.sides[1] or near.image:
            weights = near.weights * wave(near.distances, soil.k)
            total = (tables[near.sides].read(near.rho2, *near.levels) * weights).sum(axis=1)
            flat[:, near.places % flat.shape[1]] = (total / weights.sum(axis=0))[:, None]
        if own_wave is not None and all(near.sides):
            rest = (near.weights * (wave(near.distances, soil.k_soil) - 1)).sum(axis=0)
            own_wave.reshape(-1)[near.places] = near.static + rest

    own, carrier = in_air[0] - in_air[1], in_air[1]
    if buried.any():
        across = buried[rows, None] != buried
        if own_wave is not None:
            np.copyto(own, (own_wave[0] - own_wave[1]) * in_soil, where=buried)
        own[across] = 0
        np.copyto(carrier, in_air[0], where=across)
    ratios *= carrier
    return own, ratios


def _joined(parts: RealArray) -> Values:
    values = np.empty(parts.shape[1:], dtype=np.result_type(parts, np.complex64))
    values.real, values.imag = parts
    return values


def _far_in_soil(coupled: Couplings, k: complex) -> Values:
    """[image, row, column]"""
    kernel = coupled.quadratic * (-k * k)
    kernel += coupled.linear * (1j * k)
    kernel += coupled.constant
    kernel *= wave(coupled.distance, k)
    return kernel


def _far_ratios(
    filaments: Filaments, rows: IntArray, buried: BoolArray, tables: Tables, like: Values
) -> Values:
    """[kernel, row, column], between the filaments' anchors."""
    real = like.real.dtype
    x, y, z = filaments.anchors[0, :, : len(buried)]
    radii2 = (filaments.radii[: len(buried)] ** 2 / 2).astype(real)
    if filaments.compact:  # Otherwise the differences need more digits.
        x, y = x.astype(real), y.astype(real)
    ratios = None
    for sides in product((False, True), repeat=2):
        places, columns = np.flatnonzero(buried[rows] == sides[0]), np.flatnonzero(buried == sides[1])
        if not (len(places) and len(columns)):
            continue
        own = rows[places, None]
        rho2 = np.square(x[own] - x[columns]).astype(real, copy=False)
        rho2 += np.square(y[own] - y[columns])
        rho2 += radii2[own]
        rho2 += radii2[columns]
        levels = [
            level_of(z[each], side).astype(real) for each, side in zip((own, columns), sides, strict=True)
        ]
        block = tables[min(sides), max(sides)].read_grid(rho2, *(levels[::-1] if sides[0] else levels))
        if block.shape[1:] == like.shape[1:]:
            return block
        if ratios is None:
            ratios = np.empty((len(block), *like.shape[1:]), dtype=like.dtype)
        ratios[:, *_block(places, columns)] = block
    assert ratios is not None
    return ratios


def _block(rows: IntArray, columns: IntArray) -> tuple[Any, ...]:
    """An index for these rows and columns, by a slice where one will do, which is much faster."""
    if columns[-1] - columns[0] + 1 == len(columns):
        return rows, slice(columns[0], columns[-1] + 1)
    return np.ix_(rows, columns)


class _NearPairs(NamedTuple):
    """Each pair is sampled along one filament from the other's observer, and then the other way round."""

    sides: Sides
    image: bool
    places: IntArray  # [2, pair], as `Couplings.near`
    static: RealArray  # [pair]: the mean of 1 / R
    rho2: RealArray  # [sample, pair], like the rest
    levels: tuple[RealArray, RealArray]  # the one in air first
    distances: RealArray
    weights: RealArray  # for the mean of f / R


def _near_pairs(filaments: Filaments, strip: Strip, buried: BoolArray) -> Iterator[_NearPairs]:
    """Those for which the soil's kernels change too much along the filaments to be read at their anchors."""
    coupled = strip.couplings
    images, places, columns = np.unravel_index(coupled.near[0], coupled.distance.shape)
    rows = strip.rows[places]
    swapped = buried[rows] & ~buried[columns]
    pairs = np.where(swapped, (columns, rows), (rows, columns))
    kinds = 2 * (buried[rows].astype(int) + buried[columns]) + images
    for kind, sides in ((1, (False, False)), (2, (False, True)), (4, (True, True)), (5, (True, True))):
        found = np.flatnonzero(kinds == kind)
        for start in range(0, len(found), _NEAR_PAIRS_AT_ONCE):
            chosen = found[start : start + _NEAR_PAIRS_AT_ONCE]
            static, image = coupled.near_static[chosen], bool(kind % 2)
            rho2, one, other, distances, weights = (
                array.astype(static.dtype) for array in _samples(filaments, pairs[:, chosen], sides, image)
            )
            yield _NearPairs(
                sides, image, coupled.near[:, chosen], static, rho2, (one, other), distances, weights
            )


def _samples(filaments: Filaments, pairs: IntArray, sides: Sides, image: bool) -> tuple[FloatArray, ...]:
    """[sample, pair]: rho squared, the two levels, R, and the weight."""
    ways: list[tuple[FloatArray, ...]] = []
    for watching, watched in (pairs, pairs[::-1]):
        observers = filaments.observers[0][:, watching]
        centres, vectors = (
            filaments.centres[int(image)][:, watched],
            filaments.vectors[int(image)][:, watched],
        )
        offsets, radii2 = observers - centres, filaments.radii[watched] ** 2
        places, weights = crowded(offsets, vectors, radii2, _NEAR_POINTS)
        rho2 = (offsets[0] - places * vectors[0]) ** 2 + (offsets[1] - places * vectors[1]) ** 2 + radii2
        z = centres[2] + places * vectors[2]
        distances = np.sqrt(rho2 + (observers[2] - z) ** 2)
        heights = [np.broadcast_to(observers[2], z.shape), -z if image else z]
        one, other = map(level_of, heights[::-1] if ways else heights, sides)
        ways.append((rho2, one, other, distances, weights / (2 * distances)))
    return tuple(map(np.concatenate, zip(*ways, strict=True)))
