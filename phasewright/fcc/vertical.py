"""One tower with the sinusoidal current that 47 CFR 73.160 assumes."""

import math
from functools import lru_cache

import numpy as np

from dialects.arrays import FloatArray
from phasewright.fcc.station import LicensedTower

MV_M_PER_AMPERE = 59.96  # at 1 km: the impedance of free space over 2 pi
TALL_DEG = 180.0
_NEGLIGIBLE = 1e-9


def vertical_factor(tower: LicensedTower, elevation: FloatArray) -> FloatArray:
    """f(theta) of 73.160, the field relative to that on the horizon. Elevation is in radians."""
    return _field(tower, elevation) / _horizon_field(tower)


def q_factor(towers: tuple[LicensedTower, ...], elevation: FloatArray) -> FloatArray:
    """g(theta) of 73.150, which shapes Q and the augmentations. The form for tall towers is unverified."""
    shortest = min(towers, key=lambda tower: tower.electrical_height_deg)
    factor = vertical_factor(shortest, elevation)
    if shortest.electrical_height_deg > TALL_DEG:
        return np.sqrt(factor**2 + 0.0625) / 1.030776
    return np.abs(factor)


def amperes_per_mv_m(tower: LicensedTower) -> float:
    """The current at the loop, or at the base of a tower under 90 degrees, for 1 mV/m on the horizon."""
    fed_length = _lengths(tower)[0][1]
    return math.sin(min(fed_length, math.pi / 2)) / (MV_M_PER_AMPERE * abs(_horizon_field(tower)))


def has_horizon_field(tower: LicensedTower) -> bool:
    """A field ratio means nothing for a tower, such as one of 360 degrees, whose horizon is a null."""
    return _NEGLIGIBLE < abs(_horizon_field(tower)) < 1 / _NEGLIGIBLE


def _lengths(tower: LicensedTower) -> list[tuple[float, float]]:
    """Per section, from the ground up: the height of its top, and the height where its current would end."""
    whole = (math.radians(tower.height_deg), math.radians(tower.electrical_height_deg))
    if (lower := tower.lower_section) is None:
        return [whole]
    return [(math.radians(lower.height_deg), math.radians(lower.height_deg + lower.loading_deg)), whole]


@lru_cache(maxsize=256)
def _horizon_field(tower: LicensedTower) -> float:
    return float(_field(tower, np.zeros(1))[0])


def _field(tower: LicensedTower, elevation: FloatArray) -> FloatArray:
    """cos(theta) times the integral of sin(end - z) cos(z sin theta), the current being continuous.

    The rule's three closed forms are this integral; written with sinc, it also holds at the zenith.
    """
    rise = np.sin(elevation)
    total = np.zeros_like(rise)
    bottom, current = 0.0, None
    for top, end in _lengths(tower):
        scale = 1.0 if current is None else current / math.sin(end - bottom)
        middle, length = (top + bottom) / 2, top - bottom
        for rate in (1 + rise, 1 - rise):
            total += scale * length / 2 * np.sin(end - rate * middle) * np.sinc(rate * length / (2 * np.pi))
        bottom, current = top, scale * math.sin(end - top)
    return total * np.cos(elevation)
