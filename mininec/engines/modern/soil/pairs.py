"""The soil's kernels, averaged over the pairs of filaments in one strip of the matrix.

The soil's own terms are in single precision whatever the matrix's is: the tables are no better than that.
"""

from itertools import product
from typing import Any

import numpy as np

from dialects.arrays import BoolArray, IntArray
from mininec.engines.modern.filaments import Filaments
from mininec.engines.modern.integrals import Couplings, RealArray
from mininec.engines.modern.matrix import Strip
from mininec.engines.modern.soil.extent import level_of
from mininec.engines.modern.soil.near_pairs import near_pairs
from mininec.engines.modern.soil.sampling import wave
from mininec.engines.modern.soil.sommerfeld import HalfSpace
from mininec.engines.modern.soil.tables import Sides, Table, Values

Tables = dict[Sides, Table]


def mean_kernels(
    filaments: Filaments, strip: Strip, soil: HalfSpace, tables: Tables, in_soil: complex
) -> tuple[Values, Values]:
    """G, [row, column], times `in_soil` there; and the tables' kernels, [kernel, row, column]."""
    coupled, rows = strip.couplings, strip.rows
    buried = filaments.centres[0, 2, : coupled.distance.shape[2]] < 0
    ratios = _far_ratios(filaments, rows, buried, tables)
    own_wave = _far_in_soil(coupled, soil.k_soil) if buried[rows].any() else None

    flat = ratios.reshape(len(ratios), -1)
    for sides, image, chosen, (rho2, one, other, distances, weights) in near_pairs(filaments, strip, buried):
        places = coupled.near[:, chosen]
        if image or sides[0] != sides[1]:
            shares = weights * wave(distances, soil.k)
            total = (tables[sides].read(rho2, one, other) * shares).sum(axis=1)
            flat[:, places % flat.shape[1]] = (total / shares.sum(axis=0))[:, None]
        if own_wave is not None and all(sides):
            rest = (weights * (wave(distances, soil.k_soil) - 1)).sum(axis=0)
            own_wave.reshape(-1)[places] = coupled.near_static[chosen] + rest

    direct, carrier = _joined(coupled.by_image(soil.k))
    own = direct - carrier
    if buried.any():
        across = buried[rows, None] != buried
        if own_wave is not None:
            np.copyto(own, (own_wave[0] - own_wave[1]) * in_soil, where=buried)
        own[across] = 0
        np.copyto(carrier, direct, where=across)
    return own, ratios * carrier


def _joined(parts: RealArray) -> Values:
    values = np.empty(parts.shape[1:], dtype=np.result_type(parts, np.complex64))
    values.real, values.imag = parts
    return values


def _far_in_soil(coupled: Couplings, k: complex) -> Values:
    """[image, row, column]"""
    distance, constant, linear, quadratic = (term.astype(np.float32, copy=False) for term in coupled[:4])
    kernel = np.empty(distance.shape, dtype=np.complex64)
    kernel.real = constant - k.imag * linear - (k * k).real * quadratic
    kernel.imag = k.real * linear - (k * k).imag * quadratic
    kernel *= wave(distance, k)
    return kernel


def _far_ratios(filaments: Filaments, rows: IntArray, buried: BoolArray, tables: Tables) -> Values:
    """[kernel, row, column], between the filaments' anchors."""
    x, y, z = filaments.anchors[0, :, : len(buried)]
    radii2 = (filaments.radii[: len(buried)] ** 2 / 2).astype(np.float32)
    if filaments.compact:  # Otherwise the differences need more digits.
        x, y = x.astype(np.float32), y.astype(np.float32)
    blocks = []
    for sides in product((False, True), repeat=2):
        places, columns = np.flatnonzero(buried[rows] == sides[0]), np.flatnonzero(buried == sides[1])
        if len(places) and len(columns):
            own = rows[places, None]
            rho2 = np.square(x[own] - x[columns]).astype(np.float32, copy=False)
            rho2 += np.square(y[own] - y[columns])
            rho2 += radii2[own] + radii2[columns]
            levels = [
                level_of(z[each], side).astype(np.float32)
                for each, side in zip((own, columns), sides, strict=True)
            ]
            table = tables[min(sides), max(sides)]
            blocks.append(
                (_block(places, columns), table.read_grid(rho2, *(levels[::-1] if sides[0] else levels)))
            )
    if len(blocks) == 1:
        return blocks[0][1]
    ratios = np.empty((len(blocks[0][1]), len(rows), len(buried)), dtype=np.complex64)
    for index, block in blocks:
        ratios[:, *index] = block
    return ratios


def _block(rows: IntArray, columns: IntArray) -> tuple[Any, ...]:
    """An index for these rows and columns, by a slice where one will do, which is much faster."""
    if columns[-1] - columns[0] + 1 == len(columns):
        return rows, slice(columns[0], columns[-1] + 1)
    return np.ix_(rows, columns)
