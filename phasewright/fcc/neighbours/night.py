"""By night: the most that may be sent to each neighbour's site before its RSS limit rises (73.182(k))."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dialects.arrays import FloatArray
from phasewright.fcc.neighbours.surroundings import Neighbour, Surroundings
from phasewright.fcc.pattern import radiation_mv_m
from phasewright.fcc.propagation.earth import point
from phasewright.fcc.propagation.sky_wave import INTERFERENCE_EXCLUSION, SkyWave, sky_waves, unnoticed_limit
from phasewright.fcc.station import Station

_RATIOS = {0: 20.0, 10: 2.0}  # of the wanted signal to the interfering one, by kilohertz apart
# A limit that 73.182(q) always permits: 20 times 0.025 mV/m on the channel, or twice 0.25 beside it.
_PERMITTED_LIMIT_MV_M = 0.5
_PROTECTED_CLASSES = ("A", "B")
_ELEVATIONS = 41


@dataclass(frozen=True)
class NightLimit:
    neighbour: Neighbour
    path: SkyWave
    ratio: float
    existing_mv_m: tuple[float, ...]  # the limits that it suffers without us
    allowed_mv_m: float  # the largest limit that we may add
    rule: str

    @property
    def ceiling_mv_m(self) -> float:
        return self.allowed_mv_m / self.limit_mv_m(1.0)

    def limit_mv_m(self, radiation_mv_m: float) -> float:
        return self.ratio * self.path.field_10_mv_m * radiation_mv_m / 100


def night_limits(site: Surroundings) -> tuple[tuple[NightLimit, ...], tuple[float, ...]]:
    """The neighbours' limits on us, and the limit that each neighbour's sky wave sets at our own site."""
    protected = [
        each
        for each in site.neighbours
        if site.separation_khz(each) in _RATIOS
        and (each.station_class in _PROTECTED_CLASSES or each.night_limits_mv_m)
    ]
    points = np.array([point(site.position), *(point(each.position) for each in protected)])
    channels = np.array([site.khz, *(each.khz for each in protected)])
    # [from, at]: ours first, and then at those whose own limits are not stated.
    suffered = np.zeros((len(site.neighbours), len(points)))
    for row, source in zip(suffered, site.neighbours, strict=True):
        wanted = np.array([True, *(each is not source and not each.night_limits_mv_m for each in protected)])
        wanted &= np.isin(np.abs(channels - source.khz), list(_RATIOS))
        if source.station and wanted.any():
            paths = sky_waves(source.position, points[wanted])
            fields = sky_radiation_mv_m(source.station, paths) * [path.field_10_mv_m / 100 for path in paths]
            row[wanted] = fields * [_RATIOS[abs(khz - source.khz)] for khz in channels[wanted].tolist()]
    limits = (
        _limit(each, path, _RATIOS[site.separation_khz(each)], column[column > 0].tolist())
        for each, path, column in zip(
            protected, sky_waves(site.position, points[1:]), suffered.T[1:], strict=True
        )
    )
    return tuple(limits), tuple(suffered[:, 0].tolist())


def sky_radiation_mv_m(station: Station, paths: Sequence[SkyWave]) -> FloatArray:
    """The most that the station radiates between each path's departure angles."""
    low, high = np.reshape([path.elevation_deg for path in paths], (-1, 2)).T
    azimuths = np.array([path.azimuth_deg for path in paths])
    return radiation_mv_m(station, azimuths, np.linspace(low, high, _ELEVATIONS)).max(axis=0)


def _limit(neighbour: Neighbour, path: SkyWave, ratio: float, from_others: Sequence[float]) -> NightLimit:
    existing = neighbour.night_limits_mv_m or tuple(from_others)
    allowed = unnoticed_limit(existing, INTERFERENCE_EXCLUSION)
    source = "as stated" if neighbour.night_limits_mv_m else "from the other neighbours"
    rule = f"73.182(k), no rise in its RSS limit {source}"
    # Others' interference within a class A station's wide service area gives no leave to add to it.
    if not neighbour.night_limits_mv_m and (
        allowed < _PERMITTED_LIMIT_MV_M or neighbour.station_class == "A"
    ):
        allowed = _PERMITTED_LIMIT_MV_M
        rule = f"73.182(q), {allowed / ratio:g} mV/m at its site"
    return NightLimit(neighbour, path, ratio, existing, allowed, rule)
