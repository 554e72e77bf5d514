"""Pairs of wires that come suspiciously close: by index, the lower first."""

import numpy as np

from dialects.arrays import BoolArray, FloatArray, IntArray
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.proximity import close_pairs, dot, norm

NEAR_MISS = 0.1  # of the shorter segment, between two ends
_NEAR_CONTACT = 0.01  # of the shorter segment, between wires that cross
_CLOSE_RUN = 0.1  # of the longer segment, between parallel wires
_PARALLEL_COSINE = 0.999
_MOST_PAIRS = 10_000  # The search stops here: a model with so many faults needs no more named.

Pair = tuple[int, int]


def near_misses(mesh: Mesh) -> dict[Pair, float]:
    """Wires with ends that nearly meet, and the gap in metres."""
    ends = mesh.ends
    outward = ends.points - ends.points[np.arange(len(ends.points)) ^ 1]
    outward /= norm(outward)[:, None]
    # By the most finely cut wire at a junction, so that a short link between two junctions is no miss.
    limits = NEAR_MISS * np.repeat(mesh.longest_segments, 2)
    np.minimum.at(limits, ends.leaders, limits.copy())
    places = np.flatnonzero(ends.leaders == np.arange(len(limits)))
    misses: dict[Pair, float] = {}
    for first, second in close_pairs(ends.points[places], limits[places] / 2):
        first, second = places[first], places[second]
        gaps = norm(ends.points[first] - ends.points[second])
        abreast = dot(outward[first], outward[second]) > _PARALLEL_COSINE  # like the wires of an open line
        missed = (gaps < np.minimum(limits[first], limits[second])) & ~abreast
        missed &= ~(ends.grounded[first] & ends.grounded[second])
        misses.update(zip(_pairs(first // 2, second // 2, missed), gaps[missed].tolist(), strict=True))
        if len(misses) > _MOST_PAIRS:
            break
    return misses


def contacts(mesh: Mesh) -> set[Pair]:
    """Wires that touch, overlap or very nearly cross, other than tip to tip."""
    starts, spans = mesh.ends.points[::2], mesh.ends.points[1::2] - mesh.ends.points[::2]
    lengths, radii = norm(spans), mesh.wire_radii
    margins = _NEAR_CONTACT * mesh.longest_segments
    found: set[Pair] = set()
    for one, other in close_pairs(starts + spans / 2, lengths / 2 + radii + margins):
        offsets, metal = starts[one] - starts[other], (radii[one] + radii[other]) * (1 - 1e-9)
        s, t = _closest_fractions(offsets, spans[one], spans[other])
        gaps = norm(offsets + s[:, None] * spans[one] - t[:, None] * spans[other])
        near = np.maximum(metal, np.minimum(margins[one], margins[other]))
        from_tips = np.maximum(np.minimum(s, 1 - s) * lengths[one], np.minimum(t, 1 - t) * lengths[other])
        crossing = (gaps < near) & (from_tips > near)

        parallel, low, high, across = _side_by_side(-offsets, spans[one], spans[other])
        overlapping = (across < metal) & (np.minimum(high, lengths[one]) - np.maximum(low, 0) > near)
        found.update(_pairs(one, other, np.where(parallel, overlapping, crossing)))
        if len(found) > _MOST_PAIRS:
            break
    return found


def staggered_runs(mesh: Mesh) -> set[Pair]:
    """Close parallel wires whose nodes are not opposite one another."""
    starts, vectors, lengths = mesh.nodes[mesh.segment_nodes], mesh.segment_vectors, mesh.segment_lengths
    found: set[Pair] = set()
    for one, other in close_pairs(mesh.segment_centres, lengths / 2):
        parallel, low, high, across = _side_by_side(starts[other] - starts[one], vectors[one], vectors[other])
        longer = np.maximum(lengths[one], lengths[other])
        slack = np.maximum(across, longer / 20)
        facing = np.minimum(high, lengths[one]) - np.maximum(low, 0) > slack
        staggered = np.maximum(np.abs(low), np.abs(high - lengths[one])) > slack
        chosen = parallel & (across < _CLOSE_RUN * longer) & facing & staggered
        found.update(_pairs(mesh.segment_wires[one], mesh.segment_wires[other], chosen))
        if len(found) > _MOST_PAIRS:
            break
    return found


def _pairs(first: IntArray, second: IntArray, chosen: BoolArray) -> list[Pair]:
    return list(zip(first[chosen].tolist(), second[chosen].tolist(), strict=True))


def _side_by_side(
    offsets: FloatArray, one: FloatArray, other: FloatArray
) -> tuple[BoolArray, FloatArray, FloatArray, FloatArray]:
    """For `other` starting at `offsets` from the start of `one`: whether they are parallel, where the ends of
    `other` fall along `one`, and how far its middle is to the side.
    """
    axes = one / norm(one)[:, None]
    start, run = dot(offsets, axes), dot(other, axes)
    across = norm(offsets + other / 2 - axes * (start + run / 2)[:, None])
    parallel = np.abs(run) > _PARALLEL_COSINE * norm(other)
    return parallel, start + np.minimum(run, 0), start + np.maximum(run, 0), across


def _closest_fractions(
    offsets: FloatArray, one: FloatArray, other: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The s and t, from 0 to 1, that make |offset + s one - t other| least."""
    one2, other2, both = dot(one, one), dot(other, other), dot(one, other)
    on_one, on_other = dot(one, offsets), dot(other, offsets)
    skew = np.maximum(one2 * other2 - both**2, 1e-12 * one2 * other2)
    s = np.clip((both * on_other - on_one * other2) / skew, 0, 1)
    t = np.clip((both * s + on_other) / other2, 0, 1)
    return np.clip((both * t - on_one) / one2, 0, 1), t
