"""The ground wave over a smooth earth, as the graphs of 47 CFR 73.184 give it, and over mixed paths."""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ai_zeros, airy, wofz

from dialects.arrays import ComplexArray, FloatArray
from phasewright.fcc.station import Zones

_EARTH_KM = 8493.3  # four thirds of the true radius, for refraction
_LIGHT_KM_S = 299_792.458
_SEA_MS_M = 1000.0  # from here up the permittivity is sea water's
_MODES = 30
_TURN = cmath.exp(-2j * math.pi / 3)
# Each of the FCC's graphs serves the channels nearest to its frequency, up to the first figure.
_GRAPHS_KHZ = (
    *((565, 550), (595, 580), (625, 610), (655, 640), (685, 670), (715, 700), (765, 740), (815, 790)),
    *((865, 840), (915, 890), (965, 940), (1035, 1000), (1105, 1070), (1175, 1140), (1245, 1210)),
    *((1335, 1290), (1425, 1380), (1515, 1470), (1605, 1560), (math.inf, 1655)),
)
# Steps of 1 % keep interpolation within 0.003 dB. An equivalent distance may pass the graphs' end.
_LOG_KM = np.concatenate([np.log([1e-9, 1e-5, 1e-4]), np.arange(math.log(1e-3), math.log(20_000), 0.01)])


@dataclass(frozen=True)
class GroundWave:
    """The field along one radial, as a share of the unattenuated field at 1 km."""

    log_km: FloatArray  # rising
    log_share: FloatArray  # falling

    def share(self, km: ArrayLike) -> FloatArray:
        return np.exp(np.interp(np.log(np.maximum(km, 1e-300)), self.log_km, self.log_share))

    def km(self, share: ArrayLike) -> FloatArray:
        """Where the field has fallen to this share."""
        return np.exp(np.interp(-np.log(share), -self.log_share, self.log_km))

    def then(self, boundary_km: float, beyond: "GroundWave") -> "GroundWave":
        """Go on over other ground, from the distance at which its curve has the field reached (73.183(d))."""
        reached = float(self.share(boundary_km))
        if math.log(max(reached, 1e-300)) <= max(self.log_share[-1], beyond.log_share[-1]):
            return self  # Nothing measurable is left.
        near, far = self.log_km < math.log(boundary_km), beyond.log_share < math.log(reached)
        onward = np.exp(beyond.log_km[far]) - beyond.km(reached) + boundary_km
        return GroundWave(
            np.concatenate([self.log_km[near], np.log([boundary_km]), np.log(onward)]),
            np.concatenate([self.log_share[near], np.log([reached]), beyond.log_share[far]]),
        )


def graph_khz(mhz: float) -> float:
    """The frequency at which the FCC draws the graph for this channel."""
    return next(float(graph) for top, graph in _GRAPHS_KHZ if mhz * 1000 < top)


@lru_cache(maxsize=1024)
def ground_wave(khz: float, zones: Zones) -> GroundWave:
    wave = _over_one_soil(khz, zones[0][1])
    for (boundary_km, _), (_, ms_m) in pairwise(zones):
        wave = wave.then(boundary_km, _over_one_soil(khz, ms_m))
    return wave


@lru_cache(maxsize=1024)
def _over_one_soil(khz: float, ms_m: float) -> GroundWave:
    """Near the station, flat earth with two terms for curvature; farther out, the series of modes."""
    permittivity = complex(80 if ms_m >= _SEA_MS_M else 15, -17975.1 * ms_m / khz)
    impedance = cmath.sqrt(permittivity - 1) / permittivity  # of the surface, over that of free space
    k = math.tau * khz * 1000 / _LIGHT_KM_S
    scale = (k * _EARTH_KM / 2) ** (1 / 3)
    q = -1j * scale * impedance
    km = np.exp(_LOG_KM)
    x = scale * km / _EARTH_KM
    near = x < 0.4
    roots = _mode_roots(q)
    modes = np.sqrt(np.pi * x[~near]) * (np.exp(-1j * np.outer(x[~near], roots)) @ (1 / (roots - q**2)))
    attenuation = np.concatenate([_nearly_flat((1j - 1) / 2 * np.sqrt(k * km[near]) * impedance, q), modes])
    return GroundWave(_LOG_KM, np.log(np.abs(attenuation)) - _LOG_KM)


def _nearly_flat(u: ComplexArray, q: complex) -> ComplexArray:
    """`u` is the root of Norton's numerical distance."""
    p, s = u**2, -math.sqrt(math.pi) * u
    flat = 1 - 1j * s * wofz(u)
    first = 1 - 1j * s - (1 + 2 * p) * flat
    second = 1 - 1j * s * (1 - p) - 2 * p + 5 * p**2 / 6 + (p**2 / 2 - 1) * flat
    return flat + first / (4 * q**3) + second / (4 * q**6)


def _mode_roots(q: complex) -> ComplexArray:
    """The roots t of v'(t) = q v(t), with v(t) = Ai(t turned by -120 degrees), followed out from q = 0."""
    roots = np.abs(ai_zeros(_MODES)[1]) * cmath.exp(-1j * math.pi / 3)
    steps = 40
    step = q / steps
    for index in range(steps):  # Runge and Kutta's method, on dt/dq = 1 / (t - q^2)
        start, middle, end = ((step * (index + part)) ** 2 for part in (0, 0.5, 1))
        first = step / (roots - start)
        second = step / (roots + first / 2 - middle)
        third = step / (roots + second / 2 - middle)
        roots = roots + (first + 2 * (second + third) + step / (roots + third - end)) / 6
    for _ in range(4):  # Newton's, with v'' = t v
        value, slope, _, _ = airy(roots * _TURN)
        slope = slope * _TURN
        roots = roots - (slope - q * value) / (roots * value - q * slope)
    return roots
