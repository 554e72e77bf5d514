"""The paper's method: Newton steps on Re f, Im f and μ together (eq. 7 to 11).

It finds the stationary point nearest its start, saddles included, which is what following a branch needs.
"""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.synth.power.problem import PowerFit

TOLERANCE = 1e-12  # on the residual; relative to α where that exceeds 1
MAX_STEPS = 20


@dataclass(frozen=True)
class Stationary:
    pattern: ComplexArray
    mu: float
    steps: int


def residual(problem: PowerFit, pattern: ComplexArray, mu: float) -> FloatArray:
    """Re Φ, Im Φ (eq. 7) and Ψ (eq. 8)."""
    phi = problem.alpha * pattern - problem.kernel @ (problem.pull(pattern, mu) * pattern)
    return np.concatenate([phi.real, phi.imag, [problem.integral(abs(pattern) ** 2) - 1]])


def newton(problem: PowerFit, start: ComplexArray) -> Stationary | None:
    """The solution near a pattern, or None if the steps do not settle."""
    pattern = start / np.sqrt(problem.integral(abs(start) ** 2))
    mu = _first_multiplier(problem, pattern)
    for steps in range(MAX_STEPS):
        error = residual(problem, pattern, mu)
        if abs(error).max() < TOLERANCE * max(1, problem.alpha):
            return Stationary(pattern, mu, steps)
        try:
            step = np.linalg.solve(_jacobian(problem, pattern, mu), -np.append(error, 0))
        except np.linalg.LinAlgError:
            return None
        # Halving a step until the residual falls would stall in the narrow valleys near a branch point.
        real, imaginary = np.split(step[:-2], 2)
        if not problem.integral(real**2 + imaginary**2) < 1:
            return None
        pattern, mu = pattern + real + 1j * imaginary, mu + step[-2]
    return None


def _first_multiplier(problem: PowerFit, pattern: ComplexArray) -> float:
    """The μ that makes Φ least."""
    smoothed = problem.kernel @ pattern
    rest = problem.alpha * pattern - problem.kernel @ (problem.pull(pattern, 0) * pattern)
    return float(np.vdot(smoothed, rest).real / np.vdot(smoothed, smoothed).real)


def _jacobian(problem: PowerFit, pattern: ComplexArray, mu: float) -> FloatArray:
    """Eq. 11 with its misprints mended, and one more row and column.

    Those hold the phase of the whole still. Without them the matrix is singular at every solution.
    """
    kernel, weights = problem.kernel, problem.sector.weights
    a, b = pattern.real, pattern.imag
    linear = problem.alpha * np.eye(len(a)) - kernel * problem.pull(pattern, mu)
    mixed = 4 * kernel * (a * b)
    return np.block(
        [
            [linear + 4 * kernel * a**2, mixed, np.column_stack([-kernel @ a, -b])],
            [mixed, linear + 4 * kernel * b**2, np.column_stack([-kernel @ b, a])],
            [weights * np.array([2 * a, -b]), weights * np.array([2 * b, a]), np.zeros((2, 2))],
        ]
    )
