"""The night sky wave of 47 CFR 73.190, and the root-sum-square of limits of 73.182(k)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from dialects.arrays import FloatArray
from phasewright.fcc.propagation.earth import KM_PER_DEGREE, point, sight
from phasewright.fcc.station import Position

COVERAGE_EXCLUSION = 0.5
INTERFERENCE_EXCLUSION = 0.25
_GEOMAGNETIC_POLE = Position(78.5, -69.0)


@dataclass(frozen=True)
class SkyWave:
    """One path. The fields are those of 100 mV/m at 1 km, exceeded for 50 % and for 10 % of the time."""

    azimuth_deg: float
    distance_km: float
    elevation_deg: tuple[float, float]  # the departure angles within which radiation counts
    geomagnetic_latitude_deg: float  # of the midpoint
    field_50_mv_m: float
    field_10_mv_m: float


def sky_waves(transmitter: Position, receivers: FloatArray) -> list[SkyWave]:
    """`receivers` are unit vectors, [receiver, xyz]."""
    azimuths, distances = sight(transmitter, receivers)
    _, from_pole = sight(_GEOMAGNETIC_POLE, receivers + point(transmitter))
    return list(
        map(_sky_wave, azimuths.tolist(), distances.tolist(), (90 - from_pole / KM_PER_DEGREE).tolist())
    )


def _sky_wave(azimuth: float, km: float, geomagnetic: float) -> SkyWave:
    latitude = min(abs(geomagnetic), 60.0)
    slant = math.hypot(200, km)
    absorption = (math.tau + 4.95 * math.tan(math.radians(latitude)) ** 2) * math.sqrt(slant / 1000)
    median_dbu = 97.5 - 20 * math.log10(slant) - absorption
    fields = (10 ** (dbu / 20) / 1000 for dbu in (median_dbu, median_dbu + max(0.2 * latitude - 2, 6)))
    return SkyWave(azimuth, km, (_departure(km, 0.00565), _departure(km, 0.00938)), geomagnetic, *fields)


def counted_limits(limits: Iterable[float], exclusion: float) -> list[float]:
    """From the largest down, until one is under this share of the root-sum-square of those before it."""
    counted: list[float] = []
    for limit in sorted(limits, reverse=True):
        if limit <= 0 or limit < exclusion * math.hypot(*counted):
            break
        counted.append(limit)
    return counted


def rss(limits: Iterable[float], exclusion: float) -> float:
    return math.hypot(*counted_limits(limits, exclusion))


def unnoticed_limit(limits: Iterable[float], exclusion: float) -> float:
    """The largest new limit that leaves the root-sum-square as it is (73.182(k)(4))."""
    counted = counted_limits(limits, exclusion)
    return min([exclusion * math.hypot(*counted), *counted])


def rss_with(newcomer: float, limits: Iterable[float], exclusion: float) -> float:
    """As a proposal is judged: a newcomer that counts pushes no earlier limit out (73.182(k)(6))."""
    counted = counted_limits(limits, exclusion)
    return math.hypot(*counted, newcomer if newcomer > unnoticed_limit(counted, exclusion) else 0.0)


def _departure(km: float, height_factor: float) -> float:
    """Degrees, to the tenth that 73.190(d) prescribes."""
    half_arc = math.radians(km / 444.54)
    return round(max(0.0, math.degrees(math.atan2(height_factor, math.tan(half_arc)) - half_arc)), 1)
