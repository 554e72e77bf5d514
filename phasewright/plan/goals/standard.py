"""The basis of a filing: the theoretical and standard patterns of 47 CFR 73.150, as Hermitian forms.

Its "currents" are the towers' own fields on the horizon, k F exp(jψ) of the rule, in peak volts at 1 m.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import FIELD_OHMS, wavenumber
from phasewright.array.antenna import Antenna
from phasewright.fcc.pattern import STANDARD_MARGIN
from phasewright.fcc.station import LicensedTower, Station
from phasewright.fcc.vertical import TALL_DEG, amperes_per_mv_m, vertical_factor
from phasewright.plan.goals.basis import VOLTS_AT_ONE_WATT, Basis

_RSS_SHARE = 0.025  # Q is at least this much of the towers' fields, added in squares
_Q_MV_M = 10.0  # and at least this, times the root of the kilowatts
LEAST_Q_WATTS = 1000.0  # less power counts as this much
_VALUES_AT_ONCE = 1_000_000
_gauss = cache(leggauss)


@dataclass(frozen=True)
class SineTowers:
    """Towers with the sinusoidal currents that the rules assume."""

    towers: tuple[LicensedTower, ...]
    power_w: float

    def fields(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> ComplexArray:
        """[direction, 1, tower]"""
        azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
        outward = np.cos(elevation)[:, None] * np.column_stack([np.sin(azimuth), np.cos(azimuth)])
        return (self._factors(elevation) * np.exp(1j * outward @ self._places.T))[:, None]

    def halos(self, fields: ComplexArray) -> FloatArray:
        """Q's two terms, squared."""
        terms = np.zeros((2, len(self.towers) + 1))
        terms[0, :-1], terms[1, -1] = _RSS_SHARE**2, 2 * self._least_q**2 / self.power_w
        return self._shape(np.abs(fields[:, 0]))[:, None, None] ** 2 * terms

    def least_q_mv_m(self, elevation_deg: FloatArray) -> FloatArray:
        factors = self._factors(np.radians(elevation_deg).ravel())
        return self._least_q * self._shape(np.abs(factors)).reshape(elevation_deg.shape)

    @property
    def _least_q(self) -> float:
        return _Q_MV_M * math.sqrt(max(self.power_w, LEAST_Q_WATTS) / 1000)

    def _shape(self, factors: FloatArray) -> FloatArray:
        """g of the rule, from the towers' vertical factors, [direction, tower]."""
        heights = [tower.electrical_height_deg for tower in self.towers]
        shortest = factors[:, np.argmin(heights)]
        return np.hypot(shortest, 0.25) / math.hypot(1, 0.25) if min(heights) > TALL_DEG else shortest

    @cached_property
    def power(self) -> ComplexArray:
        """What the towers radiate, and one ohm takes at each current loop."""
        points, weights = _gauss(self._extent // 2 + 24)
        elevation = (points + 1) * np.pi / 4
        factors = self._factors(elevation)
        shares = weights * np.pi / 8 * np.cos(elevation)  # of the whole sphere
        radiated = np.einsum("e,ei,ej,eij->ij", shares, factors, factors, self._rings(elevation))
        loops = np.array([_loop_amperes(each.height_deg, each.top_loading_deg) for each in self.towers])
        return (radiated / VOLTS_AT_ONE_WATT**2 + np.diag(loops**2 / 2)).astype(complex)

    @cached_property
    def horizon(self) -> FloatArray:
        """The form that gives the mean square of the field on the horizon."""
        return self._rings(np.zeros(1))[0]

    @cached_property
    def _places(self) -> FloatArray:
        """Radians, [tower, (east, north)]."""
        return np.radians([tower.east_north_deg for tower in self.towers])

    @cached_property
    def _apart(self) -> FloatArray:
        return np.linalg.norm(self._places[:, None] - self._places, axis=2)

    @property
    def _extent(self) -> int:
        return math.ceil(self._apart.max() + 2 * math.radians(max(each.height_deg for each in self.towers)))

    def _factors(self, elevation: FloatArray) -> FloatArray:
        """[elevation, tower]"""
        distinct, places = np.unique(elevation, return_inverse=True)
        key = tuple(distinct.tolist())
        return np.column_stack([_factor(each.height_deg, each.top_loading_deg, key) for each in self.towers])[
            places
        ]

    def _rings(self, elevation: FloatArray) -> FloatArray:
        """[elevation, tower, tower]: J0 of the spacings, as a mean over azimuth that needs no SciPy."""
        count = self._extent // 3 + 8
        ahead = np.cos(elevation)[:, None] * np.cos((np.arange(count) + 0.5) * np.pi / 2 / count)
        parts = np.array_split(ahead, math.ceil(ahead.size * self._apart.size / _VALUES_AT_ONCE))
        return np.concatenate([np.cos(part[..., None, None] * self._apart).mean(axis=1) for part in parts])


class Standard(Basis):
    """Covers count the theoretical pattern, and protections the standard one."""

    margin = STANDARD_MARGIN
    shrink_db = 0.05  # A filed RMS may be this far below the one-ohm ceiling, to keep a protection.

    def __init__(self, antenna: Antenna, station: Station) -> None:
        super().__init__(antenna)
        self.rule = SineTowers(station.towers, station.power_w)

    def for_power(self, power_w: float) -> "Standard":
        return Standard(self.antenna, Station(self.rule.towers, power_w))

    @cached_property
    def power(self) -> ComplexArray:
        return self.rule.power

    @cached_property
    def amperes(self) -> ComplexArray:
        moments = self.antenna.moments(np.eye(len(self.rule.towers), dtype=complex))
        return np.linalg.inv(moments * horizon_volts(self.antenna.mhz)).astype(complex)

    def fields(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> ComplexArray:
        return self.rule.fields(azimuth_deg, elevation_deg)

    def halos(self, fields: ComplexArray) -> FloatArray:
        return self.rule.halos(fields)


# A site search asks these of the same towers again and again.
@lru_cache(maxsize=256)
def _factor(height_deg: float, loading_deg: float, elevation: tuple[float, ...]) -> FloatArray:
    return vertical_factor(LicensedTower(1.0, 0.0, 0.0, 0.0, height_deg, loading_deg), np.array(elevation))


@lru_cache(maxsize=256)
def _loop_amperes(height_deg: float, loading_deg: float) -> float:
    return amperes_per_mv_m(LicensedTower(1.0, 0.0, 0.0, 0.0, height_deg, loading_deg))


def horizon_volts(mhz: float) -> float:
    """The field at 1 m of a tower and its image, for each ampere-metre of the tower's moment."""
    return 2 * FIELD_OHMS * wavenumber(mhz)
