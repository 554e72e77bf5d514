"""The Sommerfeld integrals of a half-space, by one rule on the real axis.

For two points a horizontal distance rho apart, with heights in air that sum to h and depths that sum to d,

    S{f} = integral over s from 0 to infinity of  f exp(-u1 h - u2 d) J0(s rho) s ds,

where u1 and u2 are sqrt(s^2 - k^2) in air and in soil. With Dh = u1 + u2 and De = eps u1 + u2,

    U = S{2 / Dh}                    between horizontal currents
    T = (eps + 1) V - U              between vertical currents
    V = S{2 / De}                    between charges
    W = S{2 (eps - 1) / (Dh De)}     between a charge and a vertical current

All are continuous through the surface. Time goes as exp(j omega t).
"""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import WAVE_IMPEDANCE
from mininec.engines.modern.soil.bessel import bessel_j0
from mininec.engines.modern.soil.sampling import gauss_rule
from mininec.model import Model

OF_CURRENTS, OF_CHARGES = slice(0, 2), slice(2, 4)  # U and T; V and W

_PANEL_POINTS = 12
_PANEL_RADIANS = 18.0
_WINDOW_WIDTH, _WINDOW_CLOSED = 30.0, 46.0  # radians of J0 beyond the last branch point that matters
_NEGLIGIBLE_NEPERS = 18.0
_ENTRIES_AT_ONCE = 60_000


class HalfSpace(NamedTuple):
    """The soil at one frequency."""

    k: float  # in air, radians per metre
    permittivity: complex  # relative

    @classmethod
    def under(cls, model: Model, k: float) -> "HalfSpace":
        assert model.ground is not None
        soil = model.ground.media[0]
        return cls(k, complex(soil.permittivity, -soil.conductivity * WAVE_IMPEDANCE / k))

    @property
    def k_soil(self) -> complex:
        return self.k * cmath.sqrt(self.permittivity)

    @property
    def contrast(self) -> complex:
        """The u1 at which u2 vanishes, and the vertical wavenumber in soil of a wave along the surface."""
        return self.k * cmath.sqrt(self.permittivity - 1)

    @property
    def reach(self) -> float:
        """Metres within which the soil's own wave counts: it has then died, unless the soil is lossless."""
        return 12 / max(abs(self.k_soil.imag), abs(self.k_soil) / 400)


def kernel_ratios(soil: HalfSpace, rho: FloatArray, heights: FloatArray, depths: FloatArray) -> ComplexArray:
    """[(U, T, V, W), rho, h, d], each over exp(-jkR) / R with R^2 = rho^2 + (h + d)^2. The axes rise."""
    in_air, weights = _rule(soil, rho, heights, depths)
    shape = (len(rho), 4, len(heights), len(depths))
    total = np.zeros((len(rho), 2 * math.prod(shape[1:])))
    step = max(_ENTRIES_AT_ONCE // max(len(rho), math.prod(shape[1:])), 2 * _PANEL_POINTS)
    for start in range(0, len(in_air), step):
        u1 = in_air[start : start + step]
        u2 = _in_soil(soil, u1)
        spectra = _spectra(soil.permittivity, u1, u2) * weights[start : start + step, None]
        decays = _decay(u1, heights)[:, :, None] * _decay(u2, depths)[:, None]
        terms = (spectra[:, :, None, None] * decays[:, None]).reshape(len(u1), -1)
        total += _windowed_bessel(soil, rho, u1) @ terms.view(np.float64)
    distance = np.hypot(rho[:, None, None], heights[:, None] + depths)
    kernels = total.view(np.complex128).reshape(shape).swapaxes(0, 1)
    return kernels * (distance * np.exp(1j * soil.k * distance))


def _spectra(permittivity: complex, u1: ComplexArray, u2: ComplexArray) -> ComplexArray:
    magnetic, electric = 2 / (u1 + u2), 2 / (permittivity * u1 + u2)
    vertical = (permittivity + 1) * electric - magnetic
    return np.column_stack((magnetic, vertical, electric, (permittivity - 1) / 2 * magnetic * electric))


def _in_soil(soil: HalfSpace, u1: ComplexArray) -> ComplexArray:
    root = np.sqrt(u1**2 - soil.contrast**2)
    return root.real + 1j * np.abs(root.imag)  # Without loss, rounding picks the side of the cut.


def _decay(rates: ComplexArray, metres: FloatArray) -> ComplexArray:
    exponents = np.outer(-rates, metres)
    np.maximum(exponents.real, -200, out=exponents.real)  # Denormal numbers are slow.
    return np.exp(exponents)


def _windowed_bessel(soil: HalfSpace, rho: FloatArray, u1: ComplexArray) -> FloatArray:
    """[rho, node]. Past the branch points the integrand only oscillates, so it may be faded out."""
    radial = np.sqrt(np.maximum((u1**2).real + soil.k**2, 0))
    last = np.where(rho < soil.reach, soil.k_soil.real, soil.k)
    beyond = np.maximum(rho[:, None] * (radial - last[:, None]), 0)
    is_open = beyond < _WINDOW_CLOSED + 10
    squares = (beyond[is_open] / _WINDOW_WIDTH) ** 2
    values = np.zeros_like(beyond)
    values[is_open] = bessel_j0(np.outer(rho, radial)[is_open]) * np.exp(-squares * squares * squares)
    return values


def _rule(
    soil: HalfSpace, rho: FloatArray, heights: FloatArray, depths: FloatArray
) -> tuple[ComplexArray, FloatArray]:
    """Nodes u1, and weights for s ds = u1 du1, which has no branch point at s = k.

    The path runs from jk to 0 as jk sin(angle), and then along the real axis.
    """
    k = soil.k
    # The pole of the surface wave is this near u1 = 0.
    first = min(max(abs(soil.contrast) / k, 1e-3) / abs(soil.permittivity), 0.5)
    widest = _PANEL_RADIANS / (k * math.hypot(rho[-1], heights[-1] + depths[-1]))
    angles, angle_weights = _gauss(list(_angle_edges(first, widest)))
    reals, real_weights = _gauss(list(_real_edges(soil, k * first, rho, heights[0], depths)))
    sines = k * np.sin(angles)
    weights = np.concatenate((angle_weights * sines * k * np.cos(angles), real_weights * reals))
    return np.concatenate((1j * sines, reals)), weights


def _angle_edges(first: float, widest: float) -> Iterator[float]:
    edge = 0.0
    while edge < math.pi / 2:
        yield edge
        edge += min(max(first, 2 * edge), widest)
    yield math.pi / 2


def _real_edges(
    soil: HalfSpace, first: float, rho: FloatArray, lowest: float, depths: FloatArray
) -> Iterator[float]:
    k, last_branch, contrast, reach = soil.k, soil.k_soil.real, soil.contrast, soil.reach
    nearest, furthest, shallowest, deepest = (float(x) for x in (rho[0], rho[-1], depths[0], depths[-1]))

    def in_soil(u1: float) -> complex:
        root = cmath.sqrt(u1**2 - contrast**2)
        return complex(root.real, abs(root.imag))

    edge = 0.0
    while True:
        yield edge
        radial, u2 = math.hypot(edge, k), in_soil(edge)
        still_open = max(
            min(furthest, _WINDOW_CLOSED / max(radial - k, 1e-300)),
            min(furthest, reach, _WINDOW_CLOSED / max(radial - last_branch, 1e-300)),
        )
        faded = edge * lowest + (u2.real - abs(contrast.imag)) * shallowest
        if still_open < nearest or faded > _NEGLIGIBLE_NEPERS:
            return
        from_branch = max(0.8 * abs(edge - contrast), 2e-3 * abs(contrast), 1e-4 * k)
        width = min(max(first, 2 * edge), _PANEL_RADIANS / still_open, from_branch)
        lit = min(deepest, _NEGLIGIBLE_NEPERS / max(u2.real, 1e-300))
        while abs((in_soil(edge + width) - u2).imag) * lit > _PANEL_RADIANS / 2:
            width /= 2
        edge += width


def _gauss(edges: list[float]) -> tuple[FloatArray, FloatArray]:
    points, weights = gauss_rule(_PANEL_POINTS)
    widths = np.diff(edges)[:, None]
    return (np.array(edges[:-1])[:, None] + widths * points).ravel(), (widths * weights).ravel()
