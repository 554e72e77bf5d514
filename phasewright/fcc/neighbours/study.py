"""The neighbours' limits together: as ceilings to plan under, and as a check of a finished station."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dialects.arrays import FloatArray, IntArray
from phasewright.fcc.neighbours.day import PER_DEGREE, RADIALS_DEG, DayLimit, day_limits
from phasewright.fcc.neighbours.night import NightLimit, night_limits, sky_radiation_mv_m
from phasewright.fcc.neighbours.surroundings import CHANNEL_KHZ, Neighbour, Surroundings
from phasewright.fcc.pattern import radiation_mv_m
from phasewright.fcc.propagation.sky_wave import COVERAGE_EXCLUSION, rss
from phasewright.fcc.station import Station

LEFT_OUT = {
    "day": (
        "critical hours; overlaps that exist already or lie over the sea; the 250 W rule for class C; "
        "the allotments of 1605 to 1705 kHz; coverage of the community; treaties and foreign stations' rules"
    ),
    "night": (
        "class A sky-wave contours; points other than a neighbour's site; ground-wave overlap; interference "
        "that we cause already; stations that are not listed; the allotments of 1605 to 1705 kHz; "
        "coverage of the community; treaties and foreign stations' rules"
    ),
}
_GROUND_WAVE_KM = 100.0
# A sector ends where the ceiling has varied by this ratio. Coarser steps cost coverage.
_SECTOR_SPREAD = 10 ** (0.05 / 20)


@dataclass(frozen=True)
class Ceiling:
    neighbour: Neighbour
    rule: str
    azimuth_deg: tuple[float, float]  # rising, within 0 to 360
    elevation_deg: tuple[float, float]
    mv_m: float


@dataclass(frozen=True)
class Finding:
    """How a station keeps one limit, in the direction where it comes nearest to it."""

    limit: DayLimit | NightLimit
    azimuth_deg: float
    ceiling_mv_m: float
    radiation_mv_m: float

    @property
    def margin_db(self) -> float:
        if not self.ceiling_mv_m:
            return -math.inf
        return 20 * math.log10(self.ceiling_mv_m / max(self.radiation_mv_m, 1e-30))

    @property
    def holds(self) -> bool:
        return self.margin_db > -0.001  # The curves are no finer than this.


@dataclass(frozen=True)
class NeighbourStudy:
    site: Surroundings
    day: tuple[DayLimit, ...] = ()
    night: tuple[NightLimit, ...] = ()
    received_mv_m: tuple[float, ...] = ()  # by night: each neighbour's limit at our site

    @property
    def left_out(self) -> str:
        return f"This prepares a study and does not replace one. Left out: {LEFT_OUT[self.site.hours]}."

    @property
    def own_limit_mv_m(self) -> float:
        """The contour within which we are free of the neighbours' sky waves."""
        return rss(self.received_mv_m, COVERAGE_EXCLUSION)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.site.warnings, *(self._night_warnings() if self.site.hours == "night" else ()))

    def ceilings(self, highest_mv_m: float) -> tuple[Ceiling, ...]:
        """A pattern under these keeps every limit, between radials too, if it stays under `highest_mv_m`."""
        by_night = (
            Ceiling(
                limit.neighbour,
                limit.rule,
                (limit.path.azimuth_deg, limit.path.azimuth_deg),
                limit.path.elevation_deg,
                _rounded_down(limit.ceiling_mv_m),
            )
            for limit in self.night
            if limit.ceiling_mv_m < highest_mv_m
        )
        return (*self._by_day(highest_mv_m), *by_night)

    def findings(self, station: Station) -> tuple[Finding, ...]:
        radiation = radiation_mv_m(station, RADIALS_DEG, np.zeros(1))
        skyward = sky_radiation_mv_m(station, [limit.path for limit in self.night]).tolist()
        return (
            *(_day_finding(limit, radiation) for limit in self.day),
            *(
                Finding(limit, limit.path.azimuth_deg, limit.ceiling_mv_m, field)
                for limit, field in zip(self.night, skyward, strict=True)
            ),
        )

    def by_neighbour(self, findings: Sequence[Finding]) -> list[tuple[Neighbour, list[Finding]]]:
        """In the order in which they were listed."""
        return [
            (each, [finding for finding in findings if finding.limit.neighbour is each])
            for each in self.site.neighbours
        ]

    def why_unprotected(self, neighbour: Neighbour) -> str:
        separation = self.site.separation_khz(neighbour)
        if self.site.hours == "day" or separation > CHANNEL_KHZ:
            return f"no {'sky-wave ' * (self.site.hours == 'night')}rule applies {separation} kHz apart"
        return f"class {neighbour.station_class} is not protected from sky wave"

    def _night_warnings(self) -> Iterator[str]:
        for limit in self.night:
            if limit.neighbour.station_class == "A":
                yield (
                    f"{limit.neighbour.name} is of class A, whose night service reaches far beyond its site; "
                    "only the site is protected here, which is not enough for the rules"
                )
        for each in self.site.neighbours:
            if each.distance_km < _GROUND_WAVE_KM and self.site.separation_khz(each) <= 3 * CHANNEL_KHZ:
                yield (
                    f"{each.name} is only {each.distance_km:.0f} km away, where the ground wave matters by "
                    'night too; that is not studied, so check the night patterns with hours = "day" as well'
                )

    def _by_day(self, highest_mv_m: float) -> Iterator[Ceiling]:
        """The lowest limit in each direction, as a staircase of sectors that lies under it."""
        if not self.day:
            return
        steps = np.array([limit.step_ceiling_mv_m for limit in self.day])
        lowest = steps.min(axis=0)
        owners = np.where(lowest < highest_mv_m, steps.argmin(axis=0), -1)
        for start, end in sorted(_sectors(owners, lowest), key=lambda sector: owners[sector[0]]):
            limit, azimuths = self.day[owners[start]], (start / PER_DEGREE, end / PER_DEGREE)
            level = _rounded_down(float(lowest[start:end].min()))
            yield Ceiling(limit.neighbour, limit.rule, azimuths, (0.0, 0.0), level)


def study_neighbours(site: Surroundings) -> NeighbourStudy:
    if site.hours == "day":
        return NeighbourStudy(site, day=day_limits(site))
    return NeighbourStudy(site, (), *night_limits(site))


def _sectors(owners: IntArray, ceilings: FloatArray) -> Iterator[tuple[int, int]]:
    """Runs of steps that have one owner and nearly one ceiling; an owner of -1 is none."""
    start, least, most = 0, math.inf, 0.0
    names = [*owners.tolist(), -2]
    for index, ceiling in enumerate([*ceilings.tolist(), math.inf]):
        least, most = min(least, ceiling), max(most, ceiling)
        if names[index] != names[start] or most > least * _SECTOR_SPREAD:
            if names[start] >= 0:
                yield start, index
            start, least, most = index, ceiling, ceiling


def _day_finding(limit: DayLimit, radiation: FloatArray) -> Finding:
    if limit.encloses_site:
        index = round(limit.neighbour.azimuth_deg * PER_DEGREE) % len(radiation)
        return Finding(limit, float(RADIALS_DEG[index]), 0.0, float(radiation[index]))
    # A small, far contour may lie between two radials.
    ceilings = limit.ceiling_mv_m if np.isfinite(limit.ceiling_mv_m).any() else limit.step_ceiling_mv_m
    index = int(np.argmax(np.maximum(radiation, 1e-30) / ceilings))
    return Finding(limit, float(RADIALS_DEG[index]), float(ceilings[index]), float(radiation[index]))


def _rounded_down(mv_m: float) -> float:
    """To the four figures of a filing."""
    if not mv_m:
        return 0.0
    digits = 3 - math.floor(math.log10(mv_m))
    return round(math.floor(mv_m * 10**digits) / 10**digits, digits)
