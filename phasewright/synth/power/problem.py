"""The problem on quadrature nodes: minimise σ = ∫(F² − |f|²)² dξ + α‖u‖² with ∫|f|² dξ = 1."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dialects.arrays import BoolArray, ComplexArray, FloatArray
from phasewright.synth.quadrature import Rule, degree_for, gauss, legendre_coefficients, piecewise
from phasewright.synth.radiator import LinearArray
from phasewright.synth.target import Target

WEAKEST_MODE = 1e-12  # A mode that puts less amplitude than this into the sector is left out.
CERTIFIED_GAP = 1e-9


@dataclass(frozen=True)
class Modes:
    """Orthonormal currents whose patterns are real, and orthogonal over the sector (prolate functions)."""

    patterns: FloatArray  # [ξ, mode]
    currents: ComplexArray  # [x, mode]
    is_even: BoolArray


@dataclass(frozen=True)
class Found:
    drive: ComplexArray
    steps: int


@dataclass(frozen=True)
class PowerFit:
    """A `pattern` is f at the sector's nodes; a `drive` holds the modes' amplitudes, so ‖u‖ = |drive|."""

    c: float
    alpha: float
    sector: Rule
    aperture: Rule
    wanted: FloatArray  # the part of F² that |f|² can follow, at the sector's nodes
    rough: float  # ∫(the rest of F²)², which adds to every σ0
    scale: float  # F² is the target times this

    def at(self, c: float) -> "PowerFit":
        """The same problem at a smaller c. The nodes stay, so patterns carry over."""
        return replace(self, c=c)

    @cached_property
    def modes(self) -> Modes:
        x, root = self.aperture.nodes, np.sqrt(self.aperture.weights * self.c / (2 * np.pi))
        phase = self.c * np.outer(self.sector.nodes, x)
        patterns, currents = [], []
        for wave, factor in ((np.cos, 1), (np.sin, -1j)):
            radiation = wave(phase) * root
            _, strength, shapes = np.linalg.svd(
                np.sqrt(self.sector.weights)[:, None] * radiation, full_matrices=False
            )
            shapes = shapes[strength > WEAKEST_MODE].T
            patterns.append(radiation @ shapes)
            currents.append(factor * shapes * (root / self.aperture.weights)[:, None])
        is_even = np.repeat([True, False], [part.shape[1] for part in patterns])
        return Modes(np.hstack(patterns), np.hstack(currents), is_even)

    @cached_property
    def kernel(self) -> FloatArray:
        """The operator AA* as a matrix; for a line source, eq. 14 times the weights."""
        phase = self.c * np.outer(self.sector.nodes, self.aperture.nodes)
        waves = np.hstack([np.cos(phase), np.sin(phase)])
        gram = (waves * np.tile(self.aperture.weights, 2)) @ waves.T
        return self.c / (2 * np.pi) * gram * self.sector.weights

    @property
    def amplitude(self) -> ComplexArray:
        """F: the real pattern that would fit exactly."""
        return np.sqrt(np.maximum(self.wanted, 0)).astype(complex)

    def integral(self, values: ArrayLike) -> float:
        return float(np.dot(self.sector.weights, values))

    def pattern(self, drive: ComplexArray) -> ComplexArray:
        return self.modes.patterns @ drive.real + 1j * (self.modes.patterns @ drive.imag)

    def project(self, pattern: ComplexArray) -> ComplexArray:
        """The adjoint A*, as a drive."""
        weighted = self.sector.weights * pattern
        return weighted.real @ self.modes.patterns + 1j * (weighted.imag @ self.modes.patterns)

    def normalised(self, drive: ComplexArray) -> ComplexArray:
        return drive / np.sqrt(self.integral(abs(self.pattern(drive)) ** 2))

    def drive_for(self, pattern: ComplexArray, mu: float) -> ComplexArray:
        """The drive of a pattern that solves eq. 5 (eq. 6)."""
        return self.normalised(self.project(self.pull(pattern, mu) * pattern))

    def multiplier(self, drive: ComplexArray) -> float:
        """Lagrange's μ for a normalised drive: eq. 5 multiplied by the drive and solved for μ."""
        power = abs(self.pattern(drive)) ** 2
        return self.alpha * squared_norm(drive) - 2 * self.integral((self.wanted - power) * power)

    def pull(self, pattern: ComplexArray, mu: float) -> FloatArray:
        """W = 2(F² − |f|²) + μ, with which eq. 5 reads αf = AA*(Wf)."""
        return 2 * (self.wanted - abs(pattern) ** 2) + mu

    def gains(self, drive: ComplexArray) -> FloatArray:
        """A*WA − α over the modes. A solution is a null vector; a positive eigenvalue is a way to lower σ."""
        patterns = self.modes.patterns
        pull = self.pull(self.pattern(drive), self.multiplier(drive))
        return (patterns.T * (self.sector.weights * pull)) @ patterns - self.alpha * np.eye(len(drive))

    def gap(self, drive: ComplexArray) -> float:
        """Zero at a global optimum and only there, since the problem is convex in the matrix u·uᴴ."""
        return max(0.0, float(np.linalg.eigvalsh(self.gains(drive))[-1]))

    def misfit(self, drive: ComplexArray) -> float:
        """σ0."""
        return self.integral((self.wanted - abs(self.pattern(drive)) ** 2) ** 2) + self.rough

    def sigma(self, drive: ComplexArray) -> float:
        return self.misfit(drive) + self.alpha * squared_norm(drive)

    def bound(self, drive: ComplexArray) -> float:
        """The most by which σ can exceed the optimum: from the gap, or because ‖u‖² is at least 1."""
        sigma = self.sigma(drive)
        return max(0.0, min(self.gap(drive) * sigma / self.alpha, sigma - self.alpha - self.rough))


def squared_norm(drive: ComplexArray) -> float:
    return float(np.vdot(drive, drive).real)


def discretise(target: Target, alpha: float, c: float, array: LinearArray | None) -> PowerFit:
    """Choose nodes that serve up to this c.

    |f|² is a polynomial to rounding, so it sees only the first terms of the target's Legendre series. With
    those in place of the target, a table's corners cost neither nodes nor accuracy.
    """
    count = degree_for(2 * c) + 4
    fine = piecewise(target.breaks, 40, degree=2 * count)
    values = target(fine.nodes)
    scale = 1 / float(fine.weights @ values)
    series = legendre_coefficients(fine, scale * values, count)
    rest = scale * values - np.polynomial.legendre.legval(fine.nodes, series)
    sector = gauss(count)
    wanted = np.polynomial.legendre.legval(sector.nodes, series).astype(np.float64)
    aperture = array.rule if array else gauss(degree_for(c) + 4)
    return PowerFit(c, alpha, sector, aperture, wanted, float(fine.weights @ rest**2), scale)
