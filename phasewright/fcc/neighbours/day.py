"""By day: the most that each radial may carry before a pair of contours of 73.37(a) overlap."""

import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import concerning
from phasewright.fcc.neighbours.surroundings import Neighbour, Surroundings
from phasewright.fcc.propagation.contours import (
    Contour,
    Radials,
    radials_from,
    station_contours,
    station_radials,
)
from phasewright.fcc.propagation.earth import RADIUS_KM, between, sight

PER_DEGREE = 10
RADIALS_DEG = np.arange(360 * PER_DEGREE) / PER_DEGREE
_THEIR_RADIALS = 1440
# Kilohertz apart: our contour and theirs, in mV/m.
_PAIRS = {
    0: ((0.025, 0.5), (0.5, 0.025)),
    10: ((0.25, 0.5), (0.5, 0.25)),
    20: ((5.0, 5.0),),
    30: ((25.0, 25.0),),
}
_CLASS_A_PAIR = (0.005, 0.1)


@dataclass(frozen=True)
class DayLimit:
    """One pair of contours. The arrays follow RADIALS_DEG, and are infinite where theirs is not met."""

    neighbour: Neighbour
    ours_mv_m: float
    theirs: Contour
    reach_km: FloatArray  # to their contour; 0 if our site lies inside it
    ceiling_mv_m: FloatArray
    step_ceiling_mv_m: FloatArray  # the least from each radial to the next

    @property
    def rule(self) -> str:
        section = "73.182(q)" if self.theirs.mv_m == _CLASS_A_PAIR[0] else "73.37(a)"
        return f"{section}, our {self.ours_mv_m:g} and its {self.theirs.mv_m:g} mV/m contours"

    @property
    def encloses_site(self) -> bool:
        return not self.reach_km.any()


def day_limits(site: Surroundings) -> tuple[DayLimit, ...]:
    ours = radials_from(site.khz / 1000, site.setting.soil, site.setting.exact_frequency)
    limits = []
    for neighbour in site.neighbours:
        if (pairs := _pairs(site, neighbour)) and (station := neighbour.station):
            azimuths = station_radials(station).azimuths(_THEIR_RADIALS)
            with concerning(neighbour.place):
                contours = station_contours(station, [theirs for _, theirs in pairs], azimuths)
            for (level, _), contour in zip(pairs, contours, strict=True):
                limits.append(_limit(site, ours, neighbour, level, contour))
    return tuple(limits)


def _pairs(site: Surroundings, neighbour: Neighbour) -> list[tuple[float, float]]:
    separation = site.separation_khz(neighbour)
    pairs = list(_PAIRS.get(separation, ()))
    if separation == 0 and neighbour.station_class == "A":
        pairs[0] = _CLASS_A_PAIR
    if separation == 0 and site.setting.station_class == "A":
        pairs[1] = _CLASS_A_PAIR[1], _CLASS_A_PAIR[0]
    return pairs


def _limit(
    site: Surroundings, ours: Radials, neighbour: Neighbour, level: float, theirs: Contour
) -> DayLimit:
    back, km = between(neighbour.position, site.position)
    if km <= np.interp(back, theirs.azimuth_deg, theirs.distance_km, period=360):
        nothing = np.zeros_like(RADIALS_DEG)
        return DayLimit(neighbour, level, theirs, nothing, nothing, nothing)
    on_radials, in_steps = _reach(*sight(site.position, theirs.points(neighbour.position)))

    def ceilings(offset_deg: float, reach_km: FloatArray) -> FloatArray:
        met, found = np.isfinite(reach_km), np.full_like(reach_km, math.inf)
        found[met] = level / np.maximum(ours.share(RADIALS_DEG[met] + offset_deg, reach_km[met]), 1e-100)
        return found

    # Our soil may change within a step, so both of its ends are tried.
    steps = np.minimum(ceilings(0, in_steps), ceilings(1 / PER_DEGREE - 1e-6, in_steps))
    return DayLimit(neighbour, level, theirs, on_radials, ceilings(0, on_radials), steps)


def _reach(azimuth_deg: FloatArray, km: FloatArray) -> tuple[FloatArray, FloatArray]:
    """How near a polygon with these corners comes: on each radial, and anywhere from it to the next."""
    count = len(RADIALS_DEG)
    turn = (np.roll(azimuth_deg, -1) - azimuth_deg + 180) % 360 - 180
    first = np.ceil(np.minimum(azimuth_deg, azimuth_deg + turn) * PER_DEGREE).astype(int)
    crossed = np.ceil(np.maximum(azimuth_deg, azimuth_deg + turn) * PER_DEGREE).astype(int) - first
    edges = np.repeat(np.arange(len(km)), crossed)
    radials = first[edges] + np.arange(len(edges)) - np.repeat(np.cumsum(crossed) - crossed, crossed)
    # Along a great circle, the cotangent of the arc from any site is a sinusoid in azimuth.
    cotangents = 1 / np.tan(km / RADIUS_KM)
    whole, part = np.radians(turn[edges]), np.radians(radials / PER_DEGREE - azimuth_deg[edges])
    share = np.clip(np.sin([whole - part, part]) / np.sin(whole), 0, None)
    met = cotangents[edges] * share[0] + np.roll(cotangents, -1)[edges] * share[1]
    on_radials = np.full(count, math.inf)
    np.minimum.at(on_radials, radials % count, RADIUS_KM * np.arctan2(1, met))
    in_steps = np.minimum(on_radials, np.roll(on_radials, -1))
    np.minimum.at(in_steps, (azimuth_deg * PER_DEGREE).astype(int) % count, km)
    return on_radials, in_steps
