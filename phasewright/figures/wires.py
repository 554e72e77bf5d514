"""Wires in perspective, coloured by their current."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection  # type: ignore[import-untyped]

from dialects.arrays import FloatArray
from dialects.shell.look import COLOURS, EARTH, MUTED, RED, look
from phasewright.figures.wiring import Wiring

AXIS_LABELS = ("x (east), m", "y (north), m", "z, m")
ROLE_COLOURS = {"line": COLOURS[1], "load": COLOURS[2], "feed": RED}
RAMP = ListedColormap(colormaps["viridis"](np.linspace(0, 0.9, 256)))  # Its last yellow is lost on white.
_STYLES = {"line": "--", "load": "s", "feed": "o"}
_MOST_LABELS = 12


@look()
def wires_figure(wiring: Wiring, amperes: FloatArray, title: str) -> Figure:
    """`amperes` is [node shown]."""
    figure = Figure(figsize=(6, 5))
    figure.suptitle(title)
    figure.supxlabel(wiring.note, color=MUTED, fontsize=7)
    axes: Any = figure.add_axes((0, 0.11, 0.82, 0.83), projection="3d", computed_zorder=False)
    pairs = np.flatnonzero(np.diff(wiring.wires) == 0)[:, None] + (0, 1)
    wires = Line3DCollection(wiring.nodes[pairs], array=amperes[pairs].mean(axis=1), capstyle="round")
    wires.set(cmap=RAMP, clim=(0, amperes.max() or 1), linewidth=2)
    axes.add_collection3d(wires)
    figure.colorbar(wires, figure.add_axes((0.88, 0.25, 0.02, 0.5), title="peak\namperes\n"))
    for role, style in _STYLES.items():
        if fittings := [fitting for fitting in wiring.fittings if fitting.role == role]:
            points = np.vstack([point for each in fittings for point in (each.points, np.full(3, np.nan))])
            axes.plot(*points.T, style, color=ROLE_COLOURS[role], label=role, zorder=3)
        if role == "feed" and len(fittings) <= _MOST_LABELS:
            for feed in fittings:
                axes.text(*feed.points[0], f"  {feed.number}", color=RED)
    low, high = wiring.box
    if wiring.on_ground:
        x, y = np.meshgrid((low[0], high[0]), (low[1], high[1]))
        axes.plot_surface(x, y, 0 * x, color=EARTH, alpha=0.3, shade=False, zorder=0)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    axes.set_box_aspect(high - low, zoom=0.88)
    for axis, label, ticks in zip(
        (axes.xaxis, axes.yaxis, axes.zaxis), AXIS_LABELS, box_ticks(low, high), strict=True
    ):
        axis.set_ticks(ticks)
        axis.set_label_text(label)
        axis.labelpad = 10
    # matplotlib measures this in the floor's sides, which are short under a tall model.
    axes.zaxis.labelpad = 10 + 24 * (1 - (high - low)[:2].max() / (high - low).max())
    if wiring.fittings:
        axes.legend(loc="upper left")
    return figure


def box_ticks(low: FloatArray, high: FloatArray) -> list[FloatArray]:
    """A short side has room for few numbers, and those at a corner would meet the next side's."""
    sides = []
    for start, end, reach in zip(low, high, (0.42, 0.42, 0.501), strict=True):
        locator = MaxNLocator(round(6 * (end - start) / (high - low).max()), steps=(1, 2, 2.5, 5, 10))
        ticks = np.asarray(locator.tick_values(start, end))
        ticks = ticks[abs((ticks - start) / (end - start) - 0.5) < reach]
        is_crowded = reach < 0.5 and max((len(f"{tick:.10g}") for tick in ticks), default=0) > 6
        sides.append(ticks[int(len(ticks) > 1) :: 2] if is_crowded else ticks)
    return sides
