"""A station's filed pattern under its ceilings, and the map of its contours and neighbours."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dialects.arrays import ComplexArray, FloatArray
from dialects.shell.look import COLOURS, RED, Curve
from dialects.shell.polar import Polar, Shading, polar_figure
from phasewright.fcc.contour_map import ContourMap
from phasewright.fcc.neighbours.day import DayLimit
from phasewright.fcc.neighbours.study import Finding
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.propagation.earth import longitude_latitude, point, sight, travel, unit_vectors
from phasewright.fcc.station import Position, Station
from phasewright.figures.area_map import Frame, Outline, frame_around, map_figure
from phasewright.plan.goals.job import Job, field_mv_m

_SERVICE_MV_M = 0.5
_ENLARGED_SHARE = 0.2  # of the largest field; 73.150(b)(2) asks for the lowest tenth
_MOST_NAMES = 20  # More neighbours are numbered.


def pattern_plot(station: Station, job: Job, enlarged: bool = False) -> Figure:
    """On the horizon, in mV/m on a linear scale as stations file it; `enlarged` shows the minima."""
    pattern = fcc_pattern(station, np.linspace(0, 360, 721), [0])
    fields = {"standard": pattern.standard_mv_m[0], "theoretical": pattern.theoretical_mv_m[0]}
    shadings = [
        Shading(*goal.azimuth_deg, ceiling, RED, to_rim=True)
        for goal in job.demands.of_kind("protect")
        if not goal.elevation_deg[0]
        and (ceiling := field_mv_m(goal.level_dbi or 0.0, job.power_w)) < fields["standard"].max()
    ]
    curves = [Curve(name, pattern.azimuth_deg, field) for name, field in fields.items()]
    scale = (0.0, _ENLARGED_SHARE * fields["standard"].max()) if enlarged else None
    return polar_figure(Polar("compass", curves, scale, shadings))


def service_map(chart: ContourMap) -> Figure:
    outlines = [outline for level, outline in _ours(chart).items() if level >= _SERVICE_MV_M]
    return _map(chart.site, outlines, [], width_inches=3.7)


def neighbour_map(
    chart: ContourMap, findings: Sequence[Finding], most_contours: int, width_inches: float
) -> Figure:
    """A neighbour's contour is dashed, in the colour of ours that must not touch it."""
    ours = _ours(chart)
    tightest = sorted(findings, key=lambda each: each.margin_db)[:most_contours]
    limits = [each.limit for each in tightest if isinstance(each.limit, DayLimit)]
    shown = {limit.ours_mv_m for limit in limits} or {level for level in ours if level >= _SERVICE_MV_M}
    outlines = [outline for level, outline in ours.items() if level in shown]
    for limit in limits:
        corners = limit.theirs.by_degree().points(limit.neighbour.position)
        outlines.append(Outline(_flat(chart.site, corners), ours[limit.ours_mv_m].colour, dashed=True))
    named = len(chart.neighbours) <= _MOST_NAMES
    sites = [
        (each.name[:24] if named else str(number), _flat(chart.site, point(each.position)).item())
        for number, (each, _) in enumerate(chart.neighbours, 1)
    ]
    return _map(chart.site, outlines, sites, width_inches)


def _ours(chart: ContourMap) -> dict[float, Outline]:
    """From the outermost in, so that the levels that matter most have the first colours."""
    return {
        each.mv_m: Outline(
            _flat(chart.site, each.points(chart.site)), COLOURS[index % len(COLOURS)], f"{each.mv_m:g} mV/m"
        )
        for index, each in enumerate(reversed(chart.contours))
    }


def _map(
    site: Position, outlines: list[Outline], sites: list[tuple[str, complex]], width_inches: float
) -> Figure:
    everything = np.concatenate([[0], [place for _, place in sites], *(each.places for each in outlines)])
    frame = frame_around(everything, width_inches)
    return map_figure(frame, outlines, sites, *_graticule(site, frame))


def _graticule(site: Position, frame: Frame) -> tuple[list[tuple[str, ComplexArray]], ...]:
    """The meridians and the parallels, each with its name."""
    shares = np.linspace(-0.05, 1.05, 45)
    grid = (frame.corner + np.add.outer(frame.size.real * shares, 1j * frame.size.imag * shares)).ravel()
    longitudes, latitudes = longitude_latitude(travel(site, 90 - np.angle(grid, deg=True), abs(grid))).T
    longitudes = site.longitude_deg + (longitudes - site.longitude_deg + 180) % 360 - 180
    across, up = (np.linspace(each.min(), each.max(), 60) for each in (longitudes, latitudes))
    meridians = [
        (_named((each + 180) % 360 - 180, "EW"), _flat(site, unit_vectors(each, up)))
        for each in _round_values(across, frame.inches.real)
    ]
    parallels = [
        (_named(each, "NS"), _flat(site, unit_vectors(across, each)))
        for each in _round_values(up, frame.inches.imag)
    ]
    return meridians, parallels


def _round_values(span: FloatArray, inches: float) -> list[float]:
    values = MaxNLocator(round(inches) + 2, steps=(1, 2, 5, 10)).tick_values(span[0], span[-1])
    return [float(each) for each in values if span[0] <= each <= span[-1]]


def _named(degrees: float, letters: str) -> str:
    return f"{abs(round(degrees, 6)):g}°" + (letters[degrees < 0] if round(degrees, 6) % 180 else "")


def _flat(site: Position, points: FloatArray) -> ComplexArray:
    azimuth, km = sight(site, points)
    return np.asarray(km * np.exp(1j * np.radians(90 - azimuth)), complex)
