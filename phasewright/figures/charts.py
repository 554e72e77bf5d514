"""Curves on square axes: one chart, or several in rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dialects.arrays import FloatArray
from dialects.shell.look import MUTED, RED, SHADE, Curve, distinct, draw_curve, legend_columns, look

_MOST_LABELS = 24
_SWR_TICKS = np.array([1, 1.02, 1.05, 1.1, 1.2, 1.5, 2, 3, 5, 10, math.inf])


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    scale: Literal["linear", "log", "swr"] = "linear"
    y_range: tuple[float | None, float | None] = (None, None)
    area: Curve | None = None  # shaded down to the axis, behind the curves
    span: tuple[float, float] | None = None  # of x, shaded
    marks: Mapping[str, float] = field(default_factory=dict)  # named values of x
    limit: float | None = None  # a value of y that must not be crossed


@dataclass(frozen=True)
class SwrAxis:
    """Even in the reflection coefficient, as on a meter, so that any SWR fits under the last tick."""

    ticks: FloatArray
    logarithmic: bool = False  # where there is no match at all, and the meter would stand at its stop

    def place(self, swr: FloatArray) -> FloatArray:
        return np.log10(swr) if self.logarithmic else 1 - 2 / (swr + 1)

    @property
    def labels(self) -> list[str]:
        return [f"{tick:g}".replace("inf", "∞") for tick in self.ticks]


def swr_axis(swr: FloatArray) -> SwrAxis:
    finite = swr[np.isfinite(swr)]
    least, most = (finite.min(), finite.max()) if finite.size else (1, 2)
    if least > 5:
        low, high = math.floor(math.log10(least)), math.floor(math.log10(most)) + 1
        ticks = np.outer(10.0 ** np.arange(low, high + 1), (1, 2, 5) if high - low <= 3 else 1).ravel()
        return SwrAxis(
            ticks[ticks.searchsorted(least, "right") - 1 : ticks.searchsorted(most, "right") + 1], True
        )
    ticks = _SWR_TICKS[: max(_SWR_TICKS.searchsorted(most), 2) + 1]
    places = SwrAxis(ticks).place(ticks)
    return SwrAxis(ticks[(ticks == 1) | (places > places[-1] / 12)])


@look()
def chart_figure(*rows: Sequence[Chart], title: str = "", inches: tuple[float, float] = (3.7, 2.6)) -> Figure:
    """The charts of a row share its width. `inches` is one chart's size in the fullest row."""
    width = inches[0] * max(map(len, rows))
    figure = Figure(figsize=(width, inches[1] * len(rows) + 0.3 * bool(title)), layout="constrained")
    if title:
        figure.suptitle(title)
    columns = math.lcm(*map(len, rows))
    grid = figure.add_gridspec(len(rows), columns)
    for down, row in enumerate(rows):
        each = columns // len(row)
        for across, chart in enumerate(row):
            _draw(
                figure.add_subplot(grid[down, across * each : (across + 1) * each]), chart, width / len(row)
            )
    return figure


def _draw(axes: Axes, chart: Chart, inches: float) -> None:
    curves, limit = chart.curves, np.array([] if chart.limit is None else [chart.limit])
    values = np.concatenate([limit, *(curve.y for curve in curves)])
    span = float(np.ptp(values[np.isfinite(values)])) if np.isfinite(values).any() else 0.0
    if chart.scale == "swr":
        axis = swr_axis(values)
        curves, limit = [replace(curve, y=axis.place(curve.y)) for curve in curves], axis.place(limit)
        places = axis.place(axis.ticks)
        axes.set_yticks(places, axis.labels)
        axes.set_ylim(places[0], places[-1])
        span = places[-1] - places[0]
    elif chart.scale == "log" and (values > 0).any():
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("{x:g}" if span < 4 * np.nanmin(values) else "")
        span = float(np.nanmin(values))
    if chart.area:
        axes.fill_between(chart.area.x, chart.area.y, color=SHADE, label=chart.area.label, zorder=0)
    if chart.span:
        axes.axvspan(*chart.span, color=SHADE, zorder=0)
    for level in limit:
        axes.axhline(level, color=RED, linewidth=0.8)
    for index, (name, x) in enumerate(chart.marks.items()):
        axes.axvline(x, color=MUTED, linewidth=0.6)
        axes.text(x, 0.03 + 0.08 * index, f" {name}", color=MUTED, transform=axes.get_xaxis_transform())
    for turn, curve in distinct(curves, span).items():
        # No SWR lies outside its axis, but half of a dot may.
        draw_curve(axes, curve, turn).set(clip_on=chart.scale != "swr", in_layout=False)
    axes.margins(x=0.02 * any(curve.dots for curve in curves))
    axes.locator_params(axis="x", nbins=int(1.5 * inches))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, ylim=chart.y_range)
    labels = axes.get_legend_handles_labels()[1]
    if 0 < len(labels) <= _MOST_LABELS:
        columns = legend_columns(labels, inches - 0.5)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, ncols=columns)
