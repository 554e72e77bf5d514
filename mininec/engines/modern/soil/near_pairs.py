"""Pairs of filaments so near that the soil's kernels must be averaged along them, not read at one place."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from dialects.arrays import BoolArray, IntArray
from mininec.engines.modern.filaments import Filaments
from mininec.engines.modern.integrals import RealArray
from mininec.engines.modern.matrix import Strip
from mininec.engines.modern.soil.extent import level_of
from mininec.engines.modern.soil.sampling import crowded
from mininec.engines.modern.soil.tables import Sides

_CLOSE_LENGTHS = 1.37  # Even meshes must not fall on the boundary.
_POINTS = {True: 10, False: 2}  # along each filament of a close pair, and of any other near pair
_SAMPLES_AT_ONCE = 24_000
# Which filaments are buried, and whether the second is an image. Air has nothing to add to its direct term.
_KINDS = (((False, False), True), ((False, True), False), ((True, True), False), ((True, True), True))


class Samples(NamedTuple):
    """[sample, pair]: along one filament as the other's observer sees it, and then the other way round."""

    rho2: RealArray
    one_level: RealArray  # the one in air, if there is one
    other_level: RealArray
    distances: RealArray
    weights: RealArray  # for the mean of f / R


class NearPairs(NamedTuple):
    sides: Sides
    image: bool
    chosen: IntArray  # among the near pairs of the strip's couplings
    samples: Samples


def near_pairs(filaments: Filaments, strip: Strip, buried: BoolArray) -> Iterator[NearPairs]:
    images, places, columns = np.unravel_index(strip.couplings.near[0], strip.couplings.distance.shape)
    rows = strip.rows[places]
    # A pair that comes up in two strips must round alike in both, so its order is fixed.
    swapped = np.where(buried[rows] == buried[columns], rows > columns, buried[rows])
    pairs = np.where(swapped, (columns, rows), (rows, columns))
    apart = filaments.anchors[0].T[rows] - filaments.anchors[images, :, columns]
    is_close = (apart**2).sum(axis=1) < (_CLOSE_LENGTHS * filaments.lengths[pairs].max(axis=0)) ** 2
    buried_count = buried[pairs].sum(axis=0)
    for (sides, image), (close, count) in product(_KINDS, _POINTS.items()):
        found = np.flatnonzero((buried_count == sum(sides)) & (images == image) & (is_close == close))
        step = _SAMPLES_AT_ONCE // (2 * count)
        for start in range(0, len(found), step):
            chosen = found[start : start + step]
            yield NearPairs(sides, image, chosen, _samples(filaments, pairs[:, chosen], sides, image, count))


def _samples(filaments: Filaments, pairs: IntArray, sides: Sides, image: bool, count: int) -> Samples:
    watching, watched = pairs.ravel(), pairs[::-1].ravel()
    observers = filaments.observers[0].take(watching, axis=1)
    centres, vectors = (
        each[int(image)].take(watched, axis=1) for each in (filaments.centres, filaments.vectors)
    )
    offsets, vectors, radii2, observer_z, centre_z = (
        each.astype(np.float32)
        for each in (observers - centres, vectors, filaments.radii[watched] ** 2, observers[2], centres[2])
    )
    places, weights = crowded(offsets, vectors, radii2, count)
    x, y, z = offsets[:, None] - places * vectors[:, None]
    rho2 = x * x + y * y + radii2
    distances = np.sqrt(rho2 + z * z)
    source_z = (centre_z + places * vectors[2]) * (-1 if image else 1)
    is_first = np.arange(len(watching)) < pairs.shape[1]
    one, other = np.where(is_first, observer_z, source_z), np.where(is_first, source_z, observer_z)
    arrays = (rho2, level_of(one, sides[0]), level_of(other, sides[1]), distances, weights / (2 * distances))
    return Samples(*(array.reshape(2 * count, -1) for array in arrays))
