"""Newton's method on a network's values, until it gives the wanted currents in spite of its losses."""

import math
from dataclasses import replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.feed.analysis import (
    LEAST_CURRENT,
    Equations,
    Operation,
    current_ratios,
    flat,
    ratio_slopes,
    unflat,
)
from phasewright.feed.array import DrivenArray
from phasewright.feed.builds import Builds
from phasewright.feed.circuit import INPUT, Network, named

ITERATIONS = 25
SETTLED = 1e-10
LONGEST_STEP = 0.5  # of a part's value, or in radians
LEVEL_SHARE = 0.05  # so that a small part can pass through zero
MATCH_EASE = 30.0  # The match is there to be adjusted, so it moves this much more readily.


def trimmed(network: Network, array: DrivenArray, *, stages: int = 1, flat_lines: bool = False) -> Network:
    """The nearest network with the wanted currents and input, or the one that comes closest to them.

    The losses come in over so many `stages`. With `flat_lines` the lines to the feeds stay matched too.
    """
    array = array.as_driven_by(network)
    builds, equations = Builds.of(network), Equations(network, [array.carrier])
    for stage in range(1, stages + 1):
        values = _settled(replace(builds, loss=builds.loss * stage / stages), equations, array, flat_lines)
        builds = builds.at(values)
    return named(builds.network())


def _settled(builds: Builds, equations: Equations, array: DrivenArray, flat_lines: bool) -> FloatArray:
    ease = np.where(np.arange(equations.ways) == equations.feeds, MATCH_EASE, 1)
    for _ in range(ITERATIONS):
        operation = Operation(builds, equations)
        misses, slopes = _misses(operation, array, flat_lines)
        if not SETTLED < np.abs(misses).max(initial=0) < math.inf:
            break
        units = operation.units(LEVEL_SHARE)
        slopes = slopes * flat(units * ease)
        matrix, sides = np.vstack([slopes.real, slopes.imag]), np.append(misses.real, misses.imag)
        step = ease * unflat(np.linalg.lstsq(matrix, -sides, rcond=1e-11)[0][None], equations.ways)
        size = float(np.abs(step).max())
        if size < SETTLED:
            break
        builds = builds.at(builds.values + units * step * min(1, LONGEST_STEP / size))
    return builds.values


def _misses(operation: Operation, array: DrivenArray, flat_lines: bool) -> tuple[ComplexArray, ComplexArray]:
    """What is to be zero, and its slopes by each value."""
    network = operation.builds.networks[0]
    ratios, slopes = (each[0, 0][network.driven] for each in ratio_slopes(operation, array))
    wanted = current_ratios(array.amperes, array)[network.driven]
    sizes = np.maximum(np.abs(wanted), LEAST_CURRENT)
    rows = [((ratios - wanted) / sizes, slopes / sizes[:, None])]
    if network.input_ohms is not None:
        rows.append((operation.reflection[0], operation.slopes[0, :, operation.equations.node[INPUT]]))
    if flat_lines and network.cables():
        rows.append(_line_reflections(operation))
    return np.concatenate([misses for misses, _ in rows]), np.vstack([slopes for _, slopes in rows])


def _line_reflections(operation: Operation) -> tuple[ComplexArray, ComplexArray]:
    """The weaker wave on each line over the stronger."""
    builds = operation.builds
    places, _, ways = np.nonzero(builds.lines)
    volts, amperes = operation.ports[places, :, 0, 0, ways].T
    ohms = builds.ohms[places, 0, ways] * np.sign((volts * amperes.conj()).real)
    stronger = volts + ohms * amperes
    weights = np.zeros((len(ways), len(builds.values), 2, 1, operation.equations.ways), dtype=complex)
    weights[np.arange(len(ways)), places, :, 0, ways] = np.column_stack([1 / stronger, -ohms / stronger])
    return (volts - ohms * amperes) / stronger, operation.port_slopes(weights, 0)[0]
