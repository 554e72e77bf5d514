"""The symmetry of a pattern, and a fixed choice among the currents that differ only by phase or mirror."""

from typing import Literal

import numpy as np

from dialects.arrays import ComplexArray
from phasewright.synth.power.problem import PowerFit
from phasewright.synth.quadrature import Rule
from phasewright.synth.radiator import radiate

Symmetry = Literal["real", "even", "odd", "none"]
TOLERANCE = 1e-5


def symmetry_of(sector: Rule, pattern: ComplexArray) -> Symmetry:
    """Whether a normalised pattern is real, or its phase even or odd in ξ, apart from a constant phase."""
    images: dict[Symmetry, ComplexArray] = {
        "real": pattern.conj(),
        "even": pattern[::-1],
        "odd": pattern[::-1].conj(),
    }
    for name, image in images.items():
        if abs(np.vdot(image, sector.weights * pattern)) > 1 - TOLERANCE**2:
            return name
    return "none"


def centroid(aperture: Rule, current: ComplexArray) -> float:
    """The mean of x, weighted by |u|²."""
    return float(np.average(aperture.nodes, weights=aperture.weights * abs(current) ** 2))


def conventional(problem: PowerFit, current: ComplexArray) -> ComplexArray:
    """The equivalent current that leans towards +x, with a pattern real and positive at broadside.

    If the pattern is weak there, its peak takes that place. If the current is balanced, its phase leads
    towards the ends.
    """
    aperture = problem.aperture
    pattern = radiate(aperture, current, problem.c, np.append(0, problem.sector.nodes))
    strength = np.round(abs(pattern) / abs(pattern).max(), 6)
    reference = pattern[0 if strength[0] > 0.1 else np.argmax(strength)]
    current = current * abs(reference) / reference
    lean = centroid(aperture, current)
    if abs(lean) < TOLERANCE:
        lean = float(aperture.weights @ (aperture.nodes**2 * current.imag))
    return current if lean >= 0 else current[::-1].conj()
