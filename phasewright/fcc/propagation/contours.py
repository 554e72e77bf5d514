"""A station's ground wave on each radial, and the contours of equal field that it makes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dialects.arrays import BoolArray, FloatArray
from dialects.errors import InputError
from phasewright.fcc.pattern import radiation_mv_m
from phasewright.fcc.propagation.earth import travel
from phasewright.fcc.propagation.ground_wave import GroundWave, graph_khz, ground_wave
from phasewright.fcc.propagation.keys import BAND_MHZ, FARTHEST_KM
from phasewright.fcc.station import Position, Soil, Station

LEVELS_MV_M = (1000.0, 25.0, 5.0, 2.0, 0.5, 0.025)
_BESIDE_DEG = 1e-6  # from the edge of a sector of soil


@dataclass(frozen=True)
class Radials:
    """The ground wave from one site, whatever it radiates."""

    khz: float
    soil: Soil

    def share(self, azimuth_deg: FloatArray, km: FloatArray) -> FloatArray:
        """The field at a distance on each radial, over the radiation along it. `km` is [..., radial]."""
        shares = np.empty_like(km)
        for chosen, wave in self._waves(azimuth_deg):
            shares[..., chosen] = wave.share(km[..., chosen])
        return shares

    def km(self, azimuth_deg: FloatArray, share: FloatArray) -> FloatArray:
        """The inverse of `share`."""
        distances = np.empty_like(share)
        for chosen, wave in self._waves(azimuth_deg):
            distances[..., chosen] = wave.km(share[..., chosen])
        return distances

    def azimuths(self, count: int) -> FloatArray:
        """Evenly all round, with one more on each side of a sector's edge, where a contour jumps."""
        even = np.arange(count) * (360 / count)
        edges = np.array([edge for sector in self.soil.sectors for edge in sector.azimuth_deg])
        return np.unique(np.concatenate([even, edges, edges - _BESIDE_DEG]) % 360)

    def _waves(self, azimuth_deg: FloatArray) -> Iterator[tuple[BoolArray, GroundWave]]:
        rest = np.ones(len(azimuth_deg), bool)
        for sector in self.soil.sectors:
            chosen = rest & (
                np.round((azimuth_deg - sector.azimuth_deg[0]) % 360, 9) % 360 < sector.width_deg
            )
            if chosen.any():
                rest = rest & ~chosen
                yield chosen, ground_wave(self.khz, sector.zones)
        yield rest, ground_wave(self.khz, self.soil.zones)


@dataclass(frozen=True)
class Contour:
    mv_m: float
    azimuth_deg: FloatArray  # rising
    distance_km: FloatArray

    def points(self, site: Position) -> FloatArray:
        """Unit vectors, clockwise."""
        return travel(site, self.azimuth_deg, self.distance_km)

    def by_degree(self) -> "Contour":
        """With only the radials of whole degrees, and those on both sides of a jump."""
        before_jump = np.diff(self.azimuth_deg, append=360) < 2 * _BESIDE_DEG
        kept = (self.azimuth_deg % 1 == 0) | before_jump | np.roll(before_jump, 1)
        return Contour(self.mv_m, self.azimuth_deg[kept], self.distance_km[kept])


def radials_from(mhz: float | None, soil: Soil | None, exact_frequency: bool) -> Radials:
    if soil is None or mhz is None or not BAND_MHZ[0] <= mhz <= BAND_MHZ[1]:
        raise InputError("the ground wave needs conductivity_ms_m, and a frequency_mhz in the AM band")
    return Radials(mhz * 1000 if exact_frequency else graph_khz(mhz), soil)


def station_radials(station: Station) -> Radials:
    return radials_from(station.frequency_mhz, station.setting.soil, station.setting.exact_frequency)


def station_contours(
    station: Station, levels_mv_m: Sequence[float] = LEVELS_MV_M, azimuth_deg: FloatArray | None = None
) -> tuple[Contour, ...]:
    """From the augmented pattern, or a single tower's theoretical one. Each degree by default."""
    radials = station_radials(station)
    azimuths = radials.azimuths(360) if azimuth_deg is None else azimuth_deg
    radiation = np.maximum(radiation_mv_m(station, azimuths, np.zeros(1)), 1e-30)
    distances = radials.km(azimuths, np.divide.outer(levels_mv_m, radiation))
    for level, km in zip(levels_mv_m, distances, strict=True):
        if km.max() > FARTHEST_KM:
            raise InputError(
                f"the {level:g} mV/m contour lies beyond {FARTHEST_KM:g} km, where the FCC's curves end"
            )
    return tuple(Contour(level, azimuths, km) for level, km in zip(levels_mv_m, distances, strict=True))


def ground_wave_mv_m(station: Station, azimuth_deg: FloatArray, km: Sequence[float]) -> FloatArray:
    """The field, as [distance, azimuth]."""
    shares = station_radials(station).share(azimuth_deg, np.outer(km, np.ones(len(azimuth_deg))))
    return shares * radiation_mv_m(station, azimuth_deg, np.zeros(1))
