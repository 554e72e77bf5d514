"""The closed form: the Fourier transform of the target, times a window made from the kernel G_n."""

import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.synth.amplitude.job import AmplitudeJob
from phasewright.synth.quadrature import degree_for, gauss, interpolation, piecewise

KERNEL_BANDWIDTH = 30  # in k / reach: the kernel is a bell that dies out within its reach


@dataclass(frozen=True)
class Errors:
    """The first three are what the paper's tables print, which is not what their headings say."""

    est: float  # (1/k0) ∫ (h − G_n∗h) dk, signed
    msd: float  # (1/k0) ∫ (h − |f|) dk, signed
    current_norm: float  # sqrt ∫ |j|² dx
    l2_error: float  # sqrt ∫ (h − |f|)² dk


class ClosedForm:
    """The part of the work that every n shares. Inside, x runs over [-1, 1] and ξ = k / k0."""

    def __init__(self, job: AmplitudeJob) -> None:
        self.job = job
        self.c = job.k0 * job.half_length
        # |f| has corners at its zeros, so the sector gets more nodes than f alone would need.
        self.sector = piecewise(job.target.breaks, 6 * self.c + 400)
        self.wanted = job.target(self.sector.nodes)
        widest = job.cut * job.half_length
        self.aperture = job.array.rule if job.array else piecewise(np.empty(0), 2 * (self.c + widest))
        # f is smooth, so a few nodes hold it, however many the target's corners need.
        self.coarse = gauss(degree_for(self.c) + 4)
        self.refine = interpolation(self.coarse, self.sector.nodes)
        self.waves = np.exp(1j * self.c * np.outer(self.coarse.nodes, self.aperture.nodes))
        self.transform = self.transform_at(self.aperture.nodes)

    def kernel(self, n: int, k: FloatArray) -> FloatArray:
        """G_n (eq. 7), for |k| < k1."""
        job, m = self.job, 2 * n + self.job.p
        logarithm = m * np.log(np.sinc(k * job.half_length / (np.pi * m))) + n * np.log1p(
            -((k / job.k1) ** 2)
        )
        return math.sqrt(n / math.pi) / job.k1 * np.exp(logarithm)

    def window(self, n: int, x: FloatArray) -> FloatArray:
        """∫ G_n(k) exp(−ikx) dk over [-cut, cut]."""
        cut, length = min(self.job.cut, self._reach(n)), self.job.half_length
        rule = piecewise(np.zeros(1), cut * length + 2 * KERNEL_BANDWIDTH)
        k, weights = cut * rule.nodes[rule.nodes > 0], 2 * cut * rule.weights[rule.nodes > 0]
        return np.cos(length * np.outer(x, k)) @ (weights * self.kernel(n, k))

    def current(self, n: int) -> ComplexArray:
        """j at the aperture's nodes (eq. 6)."""
        return self.window(n, self.aperture.nodes) * self.transform

    def transform_at(self, x: FloatArray) -> ComplexArray:
        """(1/2π) ∫ h(k) exp(−ikx) dk, which is real for an even target."""
        shares = self.job.k0 / (2 * np.pi) * (self.sector.weights * self.wanted) @ self.refine
        transform = shares @ np.exp(-1j * self.c * np.outer(self.coarse.nodes, x))
        return transform.real.astype(np.complex128) if self.job.target.is_even else transform

    def l2_error(self, n: int) -> float:
        return math.sqrt(self.job.k0 * self.sector.weights @ self._shortfall(n) ** 2)

    def errors(self, n: int) -> Errors:
        norm2 = self.job.half_length * self.aperture.weights @ abs(self.current(n)) ** 2
        msd = float(self.sector.weights @ self._shortfall(n))
        return Errors(self._estimate(n), msd, math.sqrt(norm2), self.l2_error(n))

    def _shortfall(self, n: int) -> FloatArray:
        pattern = self.job.half_length * (self.waves @ (self.aperture.weights * self.current(n)))
        return self.wanted - np.hypot(self.refine @ pattern.real, self.refine @ pattern.imag)

    def _reach(self, n: int) -> float:
        """The k beyond which the kernel is below e⁻⁴⁰ of its peak."""
        job = self.job
        return math.sqrt(40 / (n / job.k1**2 + job.half_length**2 / (6 * (2 * n + job.p))))

    def _estimate(self, n: int) -> float:
        """Each point of h loses the share of the kernel, centred there, that does not fall in the sector."""
        k0, reach = self.job.k0, self._reach(n)
        edge = np.maximum(1 - reach / k0 * np.linspace(0, 1, 12), -1)
        sector = piecewise(np.concatenate([self.job.target.breaks, edge, -edge]), 1000)
        inner = gauss(KERNEL_BANDWIDTH)
        kept = np.zeros(len(sector.nodes))
        for room in (k0 * (1 - sector.nodes), k0 * (1 + sector.nodes)):
            half = np.minimum(room, reach) / 2
            kept += half * (self.kernel(n, np.outer(half, 1 + inner.nodes)) @ inner.weights)
        return float(sector.weights @ (self.job.target(sector.nodes) * (1 - kept)))
