"""Many layouts of the same towers, solved together for the site search.

A tower's own block of the impedance matrix does not change as it moves, so the engine fills it once. The
blocks between upright towers need only the kernel at a distance (TD-938, section 2). The engine itself
solves the layout that wins.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import FIELD_OHMS, wavenumber
from mininec.engines.modern.matrix import MatrixFiller
from mininec.engines.modern.mesh import build_mesh
from phasewright.array.towers import Tower, segment_count, tower_model
from phasewright.plan.goals.job import Range, Site

_ENTRIES_AT_ONCE = 2_000_000


def solve_layouts(
    sites: Sequence[Site], mhz: float, places: ComplexArray, heights: FloatArray, directions: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """Impedances [layout, feed, feed] without loss, and each layout's fields as in `Antenna.fields`.

    `places` are east + j north and, like `heights`, [layout, tower] in metres.
    """
    counts, impedance, moments, levels = _solved(sites, mhz, places, heights)
    k = wavenumber(mhz)
    azimuth, elevation = np.radians(directions.T)
    outward = np.cos(elevation) * (np.sin(azimuth) - 1j * np.cos(azimuth))
    phasors = np.exp(1j * k * (outward[:, None] * places[:, None]).real)
    with_images = 2 * np.cos(k * np.sin(elevation)[:, None] * levels[:, None])
    fields = (with_images * np.repeat(phasors, counts, axis=2)) @ moments
    return impedance, (1j * k * FIELD_OHMS * np.cos(elevation)[:, None] * fields)[:, :, None]


def layout_moments(
    sites: Sequence[Site], mhz: float, places: ComplexArray, heights: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """The same impedances, and the towers' ampere-metres for each ampere, [layout, tower, feed]."""
    counts, impedance, moments, _ = _solved(sites, mhz, places, heights)
    return impedance, np.add.reduceat(moments, np.cumsum([0, *counts[:-1]]), axis=1)


def _solved(
    sites: Sequence[Site], mhz: float, places: ComplexArray, heights: FloatArray
) -> tuple[list[int], ComplexArray, ComplexArray, FloatArray]:
    """Each tower's pulses; the impedances; the pulses' moments, [layout, pulse, feed]; and their heights."""
    counts = [segment_count(site.height_m[1], mhz) for site in sites]
    firsts = np.cumsum([0, *counts])
    bases = np.eye(firsts[-1])[None, :, firsts[:-1]]
    parts = np.array_split(
        range(len(places)), math.ceil(len(places) / max(_ENTRIES_AT_ONCE // firsts[-1] ** 2, 1))
    )
    currents = np.concatenate(
        [np.linalg.solve(_matrices(sites, mhz, counts, places[part], heights[part]), bases) for part in parts]
    )
    impedance = np.linalg.inv(currents[:, firsts[:-1]]).astype(complex)
    lengths = np.repeat(heights / counts, counts, axis=1)
    levels = lengths * np.concatenate([np.arange(count) for count in counts])
    lengths[:, firsts[:-1]] /= 2
    return counts, impedance, lengths[..., None] * (currents @ impedance), levels


def _matrices(
    sites: Sequence[Site], mhz: float, counts: list[int], places: ComplexArray, heights: FloatArray
) -> ComplexArray:
    ends = np.cumsum(counts)
    spans = [slice(end - count, end) for end, count in zip(ends, counts, strict=True)]
    matrices = np.empty((len(places), ends[-1], ends[-1]), complex)
    for site, span, height in zip(sites, spans, heights.T, strict=True):
        matrices[:, span, span] = _own_blocks(site, mhz, height)
    steps = heights / counts
    for one, other in itertools.combinations(range(len(sites)), 2):
        radii2 = (sites[one].radius_m ** 2 + sites[other].radius_m ** 2) / 2
        apart2 = np.abs(places[:, one] - places[:, other]) ** 2 + radii2
        block = _mutual_blocks(wavenumber(mhz), apart2, steps[:, [one, other]], counts[one], counts[other])
        matrices[:, spans[one], spans[other]] = block
        matrices[:, spans[other], spans[one]] = block.transpose(0, 2, 1)
    return matrices


def _mutual_blocks(k: float, apart2: FloatArray, steps: FloatArray, rows: int, columns: int) -> ComplexArray:
    """Ohms between the pulses of two towers, whose segments have the lengths `steps`, [layout, 2]."""
    one, other = steps.T[:, :, None, None]
    # Two points this far each side give the kernel's mean over a segment, to second order.
    blur = np.sqrt((one**2 + other**2) / 24)

    def kernels(shift: float, image: int) -> ComplexArray:
        total = np.zeros((len(steps), rows, columns), complex)
        for sign, side in itertools.product((1, -1), repeat=2):
            rise = one * (np.arange(rows)[:, None] + shift) - sign * other * (np.arange(columns) + shift)
            distance = np.sqrt(apart2[:, None, None] + (rise + side * blur) ** 2)
            total += np.exp(-1j * k * distance) / (distance * (2 if sign > 0 else 2 * image))
        return total

    currents = kernels(0.0, image=1) * one * other
    currents[:, 0] /= 2  # The base pulse has its other half in the image.
    currents[:, :, 0] /= 2
    charges = np.diff(np.diff(kernels(0.5, image=-1), axis=1, prepend=0), axis=2, prepend=0)
    return 1j * FIELD_OHMS * (k * currents - charges / k)


def _own_blocks(site: Site, mhz: float, heights: FloatArray) -> ComplexArray:
    series = _own_series(site.height_m, site.radius_m, mhz)
    low, high = np.log(site.height_m)
    along = (2 * np.log(heights) - low - high) / ((high - low) or 1.0)
    return np.tensordot(chebyshev.chebvander(along, len(series) - 1), series, 1)


@lru_cache(maxsize=64)
def _own_series(heights: Range, radius: float, mhz: float) -> ComplexArray:
    """A tower's own block, as a Chebyshev series in the logarithm of its height."""
    low, high = np.log(heights)
    count = segment_count(heights[1], mhz)
    nodes = chebyshev.chebpts1(1 if low == high else 6 + math.ceil(count * (high - low) / 2))
    blocks = []
    for height in np.exp((low + high + nodes * (high - low)) / 2).tolist():
        model = tower_model([Tower(0.0, 0.0, height, radius)], mhz)
        model = replace(model, wires=(replace(model.wires[0], segments=count),))
        blocks.append(MatrixFiller(build_mesh(model)).fill(wavenumber(mhz), np.float64))
    return np.tensordot(np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1)), blocks, 1)
