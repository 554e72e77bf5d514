"""Every polar pattern. It is not in `phasewright.figures` because `hillclimb` draws one too."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from dialects.arrays import BoolArray, FloatArray
from dialects.shell.look import GREEN, MUTED, RED, Curve, distinct, draw_curve, legend_columns, look

# Bearings; from +x towards +y; over the zenith from the right-hand horizon; the same, and on round below.
Dial = Literal["compass", "xy", "sky", "upright"]

_SIDE, _MARGIN, _LINE = 3.7, 0.36, 0.17  # inches: a plot, the room for its angles, a line of text
_NARROWEST_DEG = 6.0  # of a shading that stands alone
_LEAST_RANGE_DB, _MOST_RANGE_DB = 40, 80


@dataclass(frozen=True)
class Shading:
    """A level between two angles, shaded towards the centre or the rim."""

    start_deg: float
    end_deg: float
    level: float
    colour: str
    to_rim: bool = False


@dataclass(frozen=True)
class Polar:
    dial: Dial
    curves: Sequence[Curve]
    scale: tuple[float, float] | None = None  # at the centre and the rim; by default from 0 to a round number
    shadings: Sequence[Shading] = ()
    marks: Mapping[str, float] = field(default_factory=dict)  # one or two named directions
    caption: str = ""

    @property
    def limits(self) -> tuple[float, float]:
        highest = max(curve.y.max() for curve in self.curves)
        return self.scale or (0, np.asarray(MaxNLocator(5).tick_values(0, 1.02 * highest or 1))[-1])

    @property
    def visible(self) -> dict[int, Curve]:
        """By their places in `curves`: the first, and those that leave the centre and differ from it."""
        centre, rim = self.limits
        merged = distinct([replace(curve, y=curve.y.clip(centre)) for curve in self.curves], rim - centre)
        return {
            turn: replace(curve, y=self.curves[turn].y)
            for turn, curve in merged.items()
            if turn == 0 or curve.y.max() > centre
        }


def decibel_scale(highest: float, lowest: float = math.inf) -> tuple[int, int]:
    """A centre and a rim that show both levels."""
    rim = 5 * math.floor(highest / 5 + 1.02)
    return rim - 10 * math.ceil(min(max(rim - lowest + 8, _LEAST_RANGE_DB), _MOST_RANGE_DB) / 10), rim


def dial_labels(dial: Dial) -> dict[int, str]:
    angles = range(0, 181 if dial == "sky" else 360, 30)
    if dial in ("sky", "upright"):
        return {a: f"{90 - abs((a + 90) % 360 - 180)}°".replace("-", "−") for a in angles}
    return {a: "NESW"[a // 90] if dial == "compass" and a % 90 == 0 else f"{a}°" for a in angles}


@look()
def polar_figure(*plots: Polar, title: str = "") -> Figure:
    """Plots side by side, each with its caption and legend under it."""
    figure = Figure()
    drawn = [_draw(figure, plot) for plot in plots]
    legends = [axes.get_legend_handles_labels()[1] for axes in drawn]
    columns = [legend_columns(labels, _SIDE) for labels in legends]
    rows = max(math.ceil(len(labels) / count) for labels, count in zip(legends, columns, strict=True))
    caption = _LINE * any(plot.caption for plot in plots)
    foot = caption + (_LINE * rows + 0.1 if rows else 0)
    body = _SIDE * (0.6 if all(plot.dial == "sky" for plot in plots) else 1)
    width, height = _SIDE * len(plots), foot + body + _LINE * (len(title.splitlines()) + 0.5 if title else 0)
    figure.set_size_inches(width, height)
    figure.suptitle(title, y=1 - 0.08 / height)
    across = _SIDE - 2 * _MARGIN  # A half circle stands in the middle of the whole one's square.
    for index, (plot, axes) in enumerate(zip(plots, drawn, strict=True)):
        left, bottom, middle = _SIDE * index + _MARGIN, foot + (body - across) / 2, (index + 0.5) / len(plots)
        axes.set_position((left / width, bottom / height, across / width, across / height))
        figure.text(middle, foot / height, plot.caption, ha="center", va="top", color=MUTED)
        if legends[index]:
            place = (middle, (foot - caption + 0.05) / height)
            entries = axes.get_legend_handles_labels()
            figure.legend(*entries, loc="upper center", bbox_to_anchor=place, ncols=columns[index])
    return figure


def _draw(figure: Figure, plot: Polar) -> PolarAxes:
    axes = cast(PolarAxes, figure.add_axes((0, 0, 1, 1), projection="polar"))
    axes.tick_params(pad=2.5)
    if plot.dial == "compass":
        axes.set(theta_offset=math.pi / 2, theta_direction=-1)
    labels = dial_labels(plot.dial)
    axes.set_thetagrids(list(labels), list(labels.values()))
    if plot.dial == "sky":
        axes.set_thetalim(0, math.pi)

    centre, rim = plot.limits
    shadings = [shading for shading in plot.shadings if shading.level < rim or not shading.to_rim]
    for colour in dict.fromkeys(shading.colour for shading in shadings):
        _shade(axes, [shading for shading in shadings if shading.colour == colour], centre, rim)
    for turn, curve in plot.visible.items():
        line = draw_curve(axes, replace(curve, x=np.radians(curve.x), y=curve.y.clip(centre)), turn)
        # The first is the result. Where another runs along it, that one is hidden, not mixed with it.
        line.set(zorder=2.1 if turn == 0 else 2, linewidth=1.4 if turn == 0 else 1.1)
    for (name, degrees), colour in zip(plot.marks.items(), (GREEN, RED), strict=False):
        axes.axvline(math.radians(degrees % 360), color=colour, linewidth=1, label=f"{name}, {degrees:g}°")

    axes.set_ylim(centre, rim)
    rings = np.asarray(MaxNLocator(5, steps=(1, 2, 5, 10)).tick_values(centre, rim))
    axes.set_yticks(rings[abs((rings - centre) / (rim - centre) - 0.53) < 0.44])
    if plot.dial != "sky":
        angle, crossed = _quietest_angle(plot, np.asarray(axes.get_yticks()))
        axes.set_rlabel_position(angle)
        for label, is_crossed in zip(axes.get_yticklabels(), crossed, strict=True):
            label.set(horizontalalignment="center", verticalalignment="center", color=MUTED)
            label.set_visible(not is_crossed or (~crossed).sum() < 2)  # Two are enough to read the scale.
    return axes


def _shade(axes: PolarAxes, shadings: Sequence[Shading], centre: float, rim: float) -> None:
    """All of one colour, as one shape, so that overlaps are no darker."""
    joints = {shading.start_deg % 360 for shading in shadings} & {
        shading.end_deg % 360 for shading in shadings if shading.end_deg > shading.start_deg
    }
    lines, areas, reached = [], [], math.nan
    for shading in sorted(shadings, key=lambda shading: shading.start_deg):
        start, end = shading.start_deg, shading.end_deg
        # A single direction must still be seen, even on the horizon. A step of a staircase needs no help.
        is_step = end > start and bool({start % 360, end % 360} & joints)
        widening = 0 if is_step else max(min(_NARROWEST_DEG, 90 / len(shadings)) - (end - start), 0) / 2
        angles = np.radians(np.linspace(start - widening, end + widening, int(end - start) // 2 + 2))
        line = np.column_stack([angles, np.full_like(angles, min(max(shading.level, centre), rim))])
        lines += [line] if is_step and start == reached else [np.full((1, 2), np.nan), line]
        reached = end
        areas.append(Path(np.vstack([line, line[::-1] * (1, 0) + (0, rim if shading.to_rim else centre)])))
    colour = shadings[0].colour
    axes.add_artist(PathPatch(Path.make_compound_path(*areas), color=colour, alpha=0.2, linewidth=0))
    axes.plot(*np.vstack(lines).T, color=colour, linewidth=1.6, solid_capstyle="butt")


def _quietest_angle(plot: Polar, rings: FloatArray) -> tuple[int, BoolArray]:
    """A place for the rings' labels, clear of spokes, sectors and marks; and which a curve still crosses."""
    centre, rim = plot.limits
    taken = [(s.start_deg, s.end_deg) for s in plot.shadings] + [(a, a) for a in plot.marks.values()]
    points = np.hstack([(c.y.clip(centre) - centre) * np.exp(1j * np.radians(c.x)) for c in plot.curves])

    def crossed(angle: int) -> BoolArray:
        labels = (rings - centre) * np.exp(1j * math.radians(angle))
        return np.asarray(np.abs(labels[:, None] - points).min(axis=1) < 0.085 * (rim - centre))

    def clutter(angle: int) -> int:
        return int(crossed(angle).sum()) + 2 * any((angle - a + 8) % 360 <= b - a + 16 for a, b in taken)

    best = min((15, 345, 165, 195, 45, 135, 225, 315, 75, 105, 255, 285), key=clutter)
    return best, crossed(best)
