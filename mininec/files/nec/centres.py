"""Even segments for NEC, chosen so that each node with a source, load or line is a segment's centre."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from mininec.model import Wire

_SHORTEST_RADII = 4  # NEC's thin-wire kernel wants segments at least this long


class EvenRun(NamedTuple):
    """Equal segments between two fractions of a wire."""

    start: float
    end: float
    segments: int


def centred_runs(
    wire: Wire, used: Sequence[float], longest: float, span: tuple[float, float]
) -> list[EvenRun]:
    """For a span of the wire. `used` are rising fractions; an end of the span takes its end segment."""
    segment = wire.gap_width / wire.length or max(b - a for a, b in pairwise(wire.fractions))
    own = max(round(1 / segment), 1)
    wanted = max(
        own, min(math.ceil(wire.length / longest), int(wire.length / wire.radius / _SHORTEST_RADII), 8 * own)
    )
    start, end = span
    share = end - start
    inside = [round((place - start) / share, 12) for place in used if start - 1e-12 <= place <= end + 1e-12]
    return [
        EvenRun(start + run.start * share, start + run.end * share if run.end < 1 else end, run.segments)
        for run in _runs(inside, max(round(wanted * share), 1))
    ]


def tapered_ends(runs: list[EvenRun], wire: Wire, shortest: tuple[float, float]) -> list[EvenRun]:
    """Halve each end segment towards the wire's end until it is about as short as asked, in metres."""
    first, last = (max(metres, _SHORTEST_RADII * wire.radius) / wire.length for metres in shortest)
    return _mirrored(_tapered(_mirrored(_tapered(runs, first)), last))


def _tapered(runs: list[EvenRun], shortest: float) -> list[EvenRun]:
    _, end, segments = runs[0]
    size = end / segments
    halvings = round(math.log2(size / min(shortest, size)))
    if not halvings:
        return runs
    stops = [size / 2**step for step in range(halvings - 1, -1, -1)]
    rest = [EvenRun(size, end, segments - 1)] * (segments > 1)
    return [EvenRun(0, stops[0], 2), *(EvenRun(*pair, 1) for pair in pairwise(stops)), *rest, *runs[1:]]


def _mirrored(runs: list[EvenRun]) -> list[EvenRun]:
    return [EvenRun(1 - run.end, 1 - run.start, run.segments) for run in reversed(runs)]


def _runs(used: Sequence[float], wanted: int) -> list[EvenRun]:
    """One, if any count near the wanted one fits."""
    counts = range(max(math.ceil(wanted / 2), 1), 2 * wanted + 3)
    for count in sorted(counts, key=lambda count: abs(math.log(count / wanted))):
        if _fits(count, used):
            return [EvenRun(0, 1, count)]
    stops = sorted({0.0, *used, 1.0})
    runs, reached = [], 0.0
    for before, node, after in zip(stops, stops[1:], stops[2:], strict=False):
        half = min(1 / wanted, (node - before) / 1.5, (after - node) / 1.5) / 2
        runs += [_even_run(reached, node - half, wanted), EvenRun(node - half, node + half, 1)]
        reached = node + half
    return [*runs, _even_run(reached, 1.0, wanted)]


def segment_at(runs: Sequence[EvenRun], fraction: float) -> int:
    """The segment, counted from 1 along the wire, that holds a point."""
    before = 0
    for run in runs:
        if fraction < run.end:
            return before + 1 + int((fraction - run.start) / (run.end - run.start) * run.segments)
        before += run.segments
    return before


def _even_run(start: float, end: float, per_wire: int) -> EvenRun:
    return EvenRun(start, end, max(round((end - start) * per_wire), 1))


def _fits(count: int, used: Sequence[float]) -> bool:
    centred = all(abs(fraction * count % 1 - 0.5) < 1e-6 for fraction in used if 0 < fraction < 1)
    return centred and len({segment_at([EvenRun(0, 1, count)], fraction) for fraction in used}) == len(used)
