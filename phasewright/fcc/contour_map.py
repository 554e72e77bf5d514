"""What a station's map shows: its contours, and its neighbours with those that it must clear."""

from collections.abc import Sequence
from dataclasses import dataclass

from dialects.errors import InputError
from phasewright.fcc.neighbours.day import DayLimit
from phasewright.fcc.neighbours.study import NeighbourStudy
from phasewright.fcc.neighbours.surroundings import Neighbour
from phasewright.fcc.propagation.contours import LEVELS_MV_M, Contour, station_contours
from phasewright.fcc.propagation.geojson import contour_feature, geojson, site_feature
from phasewright.fcc.station import Position, Station


@dataclass(frozen=True)
class ContourMap:
    title: str
    site: Position
    contours: tuple[Contour, ...]
    neighbours: tuple[tuple[Neighbour, tuple[DayLimit, ...]], ...]


def contour_map(
    station: Station, study: NeighbourStudy | None = None, levels_mv_m: Sequence[float] | None = None
) -> ContourMap:
    """By default the usual levels, and any that the neighbours make matter. With no soil, sites alone."""
    if station.setting.position is None:
        raise InputError("a map needs the station's latitude_deg and longitude_deg")
    limits = study.day if study else ()
    named = {limit.ours_mv_m for limit in limits}
    if study and study.own_limit_mv_m > min(LEVELS_MV_M):
        named.add(float(f"{study.own_limit_mv_m:.3g}"))
    levels = levels_mv_m or sorted({*LEVELS_MV_M, *named}, reverse=True)
    neighbours = tuple(
        (each, tuple(limit for limit in limits if limit.neighbour is each))
        for each in (study.site.neighbours if study else ())
    )
    contours = station_contours(station, levels) if station.setting.soil else ()
    return ContourMap(station.title, station.setting.position, contours, neighbours)


def contours_geojson(chart: ContourMap) -> str:
    """A polygon for each of our levels, and nothing else."""
    return geojson(contour_feature(chart.site, each, {"name": chart.title}) for each in chart.contours)


def neighbours_geojson(chart: ContourMap) -> str:
    """A point for each neighbour, followed by its contours."""
    features = []
    for each, limits in chart.neighbours:
        properties = {"name": each.name, "frequency_mhz": each.khz / 1000, "class": each.station_class}
        features.append(site_feature(each.position, properties))
        features += [contour_feature(each.position, limit.theirs.by_degree(), properties) for limit in limits]
    return geojson(features)
