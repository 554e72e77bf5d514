"""Finding points that lie close together without trying every pair."""

from collections.abc import Iterator

import numpy as np

from dialects.arrays import FloatArray, IntArray

# Points are sorted along a unit vector that no regular layout is square to.
_AXIS = np.sqrt([2 / 10, 3 / 10, 5 / 10])
_CANDIDATES_AT_ONCE = 200_000


def close_pairs(points: FloatArray, reach: FloatArray) -> Iterator[tuple[IntArray, IntArray]]:
    """Batches of index pairs, each pair once, whose distance is at most the sum of their reaches."""
    along = points @ _AXIS
    order = np.argsort(along - reach)
    stops = np.searchsorted((along - reach)[order], (along + reach)[order], side="right")
    counts = stops - np.arange(1, len(order) + 1)
    totals = np.cumsum(counts)
    start = done = 0
    while done < totals[-1]:
        stop = int(np.searchsorted(totals, done + _CANDIDATES_AT_ONCE)) + 1
        ranks, steps = runs(counts[start:stop])
        first, second = order[start + ranks], order[start + ranks + steps + 1]
        close = norm(points[first] - points[second]) <= reach[first] + reach[second]
        yield np.minimum(first, second)[close], np.maximum(first, second)[close]
        start, done = stop, done + len(ranks)


def runs(counts: IntArray) -> tuple[IntArray, IntArray]:
    """For runs of these lengths laid end to end: each item's run, and its place in that run."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


def dot(first: FloatArray, second: FloatArray) -> FloatArray:
    """Scalar products along the last axis."""
    return np.einsum("...x,...x->...", first, second)


def norm(vectors: FloatArray) -> FloatArray:
    return np.sqrt(dot(vectors, vectors))
