"""A measure's values, from the solutions at a job's frequencies. The figures are those of `solve`."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.solution import Solution
from mininec.files.nec.expressions import evaluate
from phasewright.array.feeds import Feed
from phasewright.solve import merit
from phasewright.tune.job import OF_A_DIRECTION, OF_A_FEED, Demand, Measure

Directions = tuple[FloatArray, FloatArray]  # bearings and elevations in degrees

_OPEN_OHMS = 1e12  # stands for a feed that takes no current
_TOWARDS = {
    "gain_dbi": merit.gain_dbi,
    "front_to_back_db": merit.front_to_back_db,
    "front_to_rear_db": merit.front_to_rear_db,
    "rdf_db": merit.rdf_db,
}


def directions_of(measure: Measure, step_deg: float, most: int) -> Directions:
    """A grid over the measure's sector, with its edges. It is coarser if it would have more than `most`."""
    spans = measure.azimuth_deg, measure.elevation_deg
    while math.prod(counts := [math.ceil((last - first) / step_deg) + 1 for first, last in spans]) > most:
        step_deg *= 1.2
    bearings, elevations = np.meshgrid(*(np.linspace(*s, n) for s, n in zip(spans, counts, strict=True)))
    return bearings.ravel(), elevations.ravel()


def values_of(
    measure: Measure,
    solutions: Sequence[Solution],
    symbols: Mapping[str, float],
    directions: Directions,
    reference_ohms: float,
) -> FloatArray:
    """[frequency, direction or feed]. An SWR is infinite where a feed returns power."""
    if measure.name in OF_A_DIRECTION:
        return np.array([_TOWARDS[measure.name](solution, *directions) for solution in solutions])
    if measure.name == "swr":
        feeds = [_feeds(measure, solution) for solution in solutions]
        return np.array([[feed.swr(reference_ohms) or math.inf for feed in row] for row in feeds])
    if measure.name in OF_A_FEED:
        ohms = impedances(measure, solutions)
        return ohms.real if measure.name == "resistance_ohms" else ohms.imag
    if measure.name == "efficiency":
        return np.array([[merit.efficiency(solution)] for solution in solutions])
    return np.array([[evaluate(measure.name, symbols, measure.place)]])


def impedances(measure: Measure, solutions: Sequence[Solution]) -> ComplexArray:
    """[frequency, feed] ohms."""
    feeds = [_feeds(measure, solution) for solution in solutions]
    ohms = [[_OPEN_OHMS if feed.impedance is None else feed.impedance for feed in row] for row in feeds]
    return np.array(ohms, dtype=complex)


def worst(demand: Demand, values: FloatArray) -> float:
    if demand.by_size:
        return float(np.abs(values).max())
    return float(values.min() if demand.high else values.max())


def _feeds(measure: Measure, solution: Solution) -> list[Feed]:
    feeds = merit.feeds_of(solution)
    return feeds if measure.feed is None else [feeds[measure.feed - 1]]
