"""Wires in perspective, coloured by their current."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection  # type: ignore[import-untyped]

from dialects.arrays import FloatArray
from dialects.shell.look import EARTH, MUTED, RED, look

AXIS_LABELS = ("x (east), m", "y (north), m", "z, m")
_MOST_LABELS = 12


def box_round(points: FloatArray, *, on_ground: bool) -> tuple[FloatArray, FloatArray]:
    """The corners of a box round [point, xyz] and its ground, with no side much shorter than the longest."""
    low, high = points.min(axis=0), points.max(axis=0)
    if on_ground:
        low[2], high[2] = min(low[2], 0), max(high[2], 0)
    margins = np.maximum(0.5 * (high - low).max() - (high - low), 0.1 * (high - low)) / 2
    # Over a ground, the spare height goes above.
    lift = np.array([0, 0, margins[2] * on_ground])
    return low - margins + lift, high + margins + lift


@look()
def wires_figure(
    segments: FloatArray,
    amperes: FloatArray,
    feeds: dict[int, FloatArray],
    *,
    on_ground: bool,
    title: str,
    note: str = "",
) -> Figure:
    """`segments` is [segment, end, xyz] in metres, and `feeds` has each feed's number and place."""
    figure = Figure(figsize=(6, 5))
    figure.suptitle(title)
    figure.supxlabel(note, color=MUTED, fontsize=8)
    axes: Any = figure.add_axes((0, 0.06, 0.84, 0.86), projection="3d", computed_zorder=False)
    wires = Line3DCollection(segments, array=amperes, cmap="viridis", linewidths=2, capstyle="round")
    wires.set_clim(0, amperes.max() or 1)
    axes.add_collection3d(wires)
    figure.colorbar(wires, figure.add_axes((0.86, 0.25, 0.02, 0.5)), label="peak amperes")
    axes.scatter(
        *np.reshape(list(feeds.values()), (-1, 3)).T, color=RED, depthshade=False, label="feed", zorder=3
    )
    for number, point in feeds.items() if len(feeds) <= _MOST_LABELS else ():
        axes.text(*point, f"  {number}", color=RED)
    low, high = box_round(segments.reshape(-1, 3), on_ground=on_ground)
    if on_ground:
        x, y = np.meshgrid((low[0], high[0]), (low[1], high[1]))
        axes.plot_surface(x, y, 0 * x, color=EARTH, alpha=0.3, shade=False, zorder=0)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    axes.set_box_aspect(high - low, zoom=0.88)
    for axis, label, start, end in zip(
        (axes.xaxis, axes.yaxis, axes.zaxis), AXIS_LABELS, low, high, strict=True
    ):
        # A short side has room for few numbers, and those at a corner would meet the next side's.
        ticks = np.asarray(MaxNLocator(round(6 * (end - start) / (high - low).max())).tick_values(start, end))
        axis.set_ticks(
            ticks[abs((ticks - start) / (end - start) - 0.5) < (0.501 if label == "z, m" else 0.44)]
        )
        axis.set_label_text(label)
        axis.labelpad = 8
    axes.legend(loc="upper left")
    return figure
