"""Polar plots of a design's patterns."""

import math
from typing import cast

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from dialects.arrays import FloatArray
from phasewright.fcc.pattern import Pattern
from phasewright.report.cuts import Arc, Cut
from phasewright.report.drawing import GOAL_COLOURS, GRID, INK, TEXT_POINTS

WIDTH_INCHES = 3.7
MARGIN = 0.09  # of the width, for the angles
NARROWEST_ARC_DEG = 6.0  # A single direction must still be seen, even on the horizon.
LEAST_RANGE_DB = 40
MOST_RANGE_DB = 80
COMPASS = {0: "N", 90: "E", 180: "S", 270: "W"}


def gain_scale(cuts: list[Cut]) -> tuple[int, int]:
    """The dBi at the centre and at the rim, for all of a design's plots."""
    rim = 5 * math.floor(max(cut.gain_dbi.max() for cut in cuts) / 5 + 1.1)
    lowest = min((_level(arc) for cut in cuts for arc in cut.arcs), default=rim)
    span = 10 * math.ceil((rim - lowest + 8) / 10)
    return rim - min(max(span, LEAST_RANGE_DB), MOST_RANGE_DB), rim


def azimuth_plot(cut: Cut, scale: tuple[int, int]) -> Figure:
    figure, axes = _compass_axes()
    _draw_cut(axes, cut, scale)
    _label_rings(axes, _quietest_bearing(cut))
    return figure


def elevation_plot(cut: Cut, scale: tuple[int, int]) -> Figure:
    """The cut's own bearing is to the right."""
    half = cut.angle_deg[0] == 0
    figure, axes = _polar_axes(0.6 if half else 1.0)
    angles = range(0, 181 if half else 360, 30)
    axes.set_thetagrids(
        angles, [f"{round(math.degrees(math.asin(math.sin(math.radians(a)))))}°" for a in angles]
    )
    _draw_cut(axes, cut, scale)
    if half:
        axes.set_thetalim(0, math.pi)
    else:
        _label_rings(axes, 255)
    return figure


def fcc_plot(pattern: Pattern) -> Figure:
    """The first elevation, in mV/m on a linear scale as stations file it."""
    figure, axes = _compass_axes()
    angles = np.radians(pattern.azimuth_deg)
    axes.plot(angles, pattern.standard_mv_m[0], color=INK, linewidth=1.5)
    axes.plot(angles, pattern.theoretical_mv_m[0], color=INK, linewidth=0.8, linestyle="--")
    rings = MaxNLocator(4).tick_values(0, pattern.standard_mv_m[0].max())
    axes.set_ylim(0, rings[-1])
    axes.set_yticks(rings[1:-1])
    spokes = np.arange(15, 360, 30)
    _label_rings(axes, spokes[np.interp(spokes, pattern.azimuth_deg, pattern.standard_mv_m[0]).argmin()])
    return figure


def _polar_axes(aspect: float) -> tuple[Figure, PolarAxes]:
    """A circle is cut to its upper half in a low figure."""
    figure = Figure(figsize=(WIDTH_INCHES, WIDTH_INCHES * aspect))
    height = (1 - 2 * MARGIN) / aspect
    box = (MARGIN, (1 - height) / 2, 1 - 2 * MARGIN, height)
    axes = cast(PolarAxes, figure.add_axes(box, projection="polar"))
    axes.tick_params(labelsize=TEXT_POINTS, pad=1)
    axes.grid(color=GRID, linewidth=0.5)
    axes.spines[:].set_color(GRID)
    return figure, axes


def _compass_axes() -> tuple[Figure, PolarAxes]:
    figure, axes = _polar_axes(1.0)
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    bearings = range(0, 360, 30)
    axes.set_thetagrids(bearings, [COMPASS.get(bearing, f"{bearing}°") for bearing in bearings])
    return figure, axes


def _draw_cut(axes: PolarAxes, cut: Cut, scale: tuple[int, int]) -> None:
    centre, rim = scale
    for kind, colour in GOAL_COLOURS.items():
        if lines := [_arc_line(arc, scale) for arc in cut.arcs if arc.outcome.goal.kind == kind]:
            # The shading is what the pattern must fill, or must keep out of.
            edge = rim if kind == "protect" else centre
            areas = [np.vstack([line, line[::-1] * (1, 0) + (0, edge)]) for line in lines]
            axes.add_collection(PolyCollection(areas, color=colour, alpha=0.2, linewidth=0), autolim=False)
            axes.add_collection(LineCollection(lines, color=colour, linewidth=2), autolim=False)
    axes.plot(np.radians(cut.angle_deg), np.maximum(cut.gain_dbi, centre), color=INK, linewidth=1.2)
    axes.set_ylim(centre, rim)
    step = 10 if rim - centre <= 50 else 20
    axes.set_yticks([ring for ring in range(centre + step // 2, rim - 2) if ring % step == 0])


def _arc_line(arc: Arc, scale: tuple[int, int]) -> FloatArray:
    """[point, (radians, dBi)]"""
    start, end = arc.angle_deg
    widening = max(NARROWEST_ARC_DEG - (end - start), 0) / 2
    angles = np.radians(np.linspace(start - widening, end + widening, int(end - start) // 2 + 3))
    return np.column_stack([angles, np.full_like(angles, np.clip(_level(arc), *scale))])


def _label_rings(axes: PolarAxes, angle_deg: float) -> None:
    axes.set_rlabel_position(angle_deg)
    for label in axes.get_yticklabels():
        label.set(horizontalalignment="center", verticalalignment="center", color="#555")


def _quietest_bearing(cut: Cut) -> float:
    """A place for the rings' labels, between two spokes and if possible outside every sector."""

    def clutter(bearing: int) -> tuple[int, float]:
        crossed = sum(
            (bearing - a.angle_deg[0] + 8) % 360 <= a.angle_deg[1] - a.angle_deg[0] + 16 for a in cut.arcs
        )
        return crossed, -float(np.interp(bearing, cut.angle_deg, cut.gain_dbi))

    return min((15, 45, 135, 165, 195, 225, 315, 345), key=clutter)


def _level(arc: Arc) -> float:
    goal = arc.outcome.goal
    return arc.outcome.reached_dbi if goal.kind == "cover" or goal.level_dbi is None else goal.level_dbi
