"""The global optimum: descend from starts without symmetry until the certificate holds."""

from collections.abc import Iterator

import numpy as np

from dialects.arrays import ComplexArray
from phasewright.synth.power.descent import descend
from phasewright.synth.power.problem import CERTIFIED_GAP, Found, PowerFit

# With more modes than this a new start takes seconds, and is not worth a gain in σ below the second figure.
MANY_MODES = 64
NEGLIGIBLE = 1e-6


def find_best(problem: PowerFit) -> Found:
    tried = []
    for start in _starts(problem):
        found = descend(problem, problem.project(start))
        if problem.gap(found.drive) <= CERTIFIED_GAP:
            return found
        tried.append(found)
        if len(found.drive) > MANY_MODES and problem.bound(found.drive) < NEGLIGIBLE:
            break
    return min(tried, key=lambda found: problem.sigma(found.drive))


def follow_best(problem: PowerFit, neighbour: ComplexArray) -> Found:
    """The optimum, from the optimal pattern at a nearby c."""
    found = descend(problem, problem.project(neighbour + 1e-3 * _noise(problem)))
    return found if problem.bound(found.drive) < NEGLIGIBLE else find_best(problem)


def _starts(problem: PowerFit) -> Iterator[ComplexArray]:
    """The current gathered in the middle, towards one end, spread out, and at random."""
    xi, noise = problem.sector.nodes, _noise(problem)
    for phase in (0 * xi, 0.5 * xi, 0.2 * xi**2):
        yield problem.amplitude * np.exp(1j * problem.c * phase) + 1e-3 * noise
    yield noise


def _noise(problem: PowerFit) -> ComplexArray:
    """Descent keeps any symmetry of its start, so each start gets some of this."""
    real, imaginary = np.random.default_rng(0).normal(size=(2, len(problem.wanted)))
    return real + 1j * imaginary
