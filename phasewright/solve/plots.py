"""Pictures of the geometry with its currents, of the pattern, and of the SWR."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter
from mpl_toolkits.mplot3d.art3d import Line3DCollection  # type: ignore[import-untyped]

from dialects.arrays import BoolArray, FloatArray
from dialects.errors import InputError
from dialects.shell.formats import one_line
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.proximity import norm
from phasewright.solve.analysis import CUT_ANGLES_DEG, FarField, FrequencyResult
from phasewright.solve.angles import elevation_and_bearing

_RANGE_DB = 40
_MOST_LABELS = 12
_HIGHEST_SWR = 100


def geometry_figure(result: FrequencyResult) -> Figure:
    assert result.node_currents is not None
    mesh = result.mesh
    figure = _figure(result, f"current at {result.mhz:g} MHz", (8, 6.5))
    axes: Any = figure.add_subplot(projection="3d", computed_zorder=False)
    pairs = np.column_stack((mesh.segment_nodes, mesh.segment_nodes + 1))
    amperes = np.abs(result.node_currents)[pairs].mean(axis=1)
    in_view = _in_view(mesh, amperes)
    if not in_view.all():
        figure.supxlabel("Far-off wires with next to no current are not drawn.", fontsize=9)
    pairs, amperes = pairs[in_view[mesh.segment_wires]], amperes[in_view[mesh.segment_wires]]
    wires = Line3DCollection(
        mesh.nodes[pairs], array=amperes, cmap="viridis", linewidths=2.5, capstyle="round"
    )
    wires.set_clim(0, amperes.max() or 1)
    axes.add_collection3d(wires)
    figure.colorbar(wires, ax=axes, shrink=0.6, pad=0.08, label="peak amperes")
    feeds = np.flatnonzero(in_view[[source.node.wire for source in mesh.model.sources]])
    points = mesh.feed_positions[feeds]
    axes.scatter(*points.T, color="crimson", depthshade=False, zorder=3, label="feed")
    if len(feeds) <= _MOST_LABELS:
        for feed, point in zip(feeds, points, strict=True):
            axes.text(*point, f"  {feed + 1}", color="crimson")
    low, high = _box(mesh.nodes[pairs.ravel()], on_ground=mesh.model.ground is not None)
    if mesh.model.ground is not None:
        x, y = np.meshgrid((low[0], high[0]), (low[1], high[1]))
        axes.plot_surface(x, y, 0 * x, color="tan", alpha=0.3, shade=False, zorder=0)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    axes.set(xlabel="x (east), m", ylabel="y (north), m", zlabel="z, m")
    axes.set_box_aspect(high - low, zoom=0.9)
    axes.locator_params(nbins=5)
    axes.legend(loc="upper left")
    return figure


def pattern_figure(result: FrequencyResult) -> Figure:
    if result.cuts is None or result.peak is None:
        raise InputError(f"the antenna takes no power at {result.mhz:g} MHz, so it has no pattern to plot")
    around, overhead = result.cuts
    figure = _figure(result, f"gain at {result.mhz:g} MHz, at most {result.peak.dbi:.2f} dBi", (10, 6.4))
    top = 5 * math.ceil(result.peak.dbi / 5)
    elevation, _ = elevation_and_bearing(*around.directions[0])
    _, bearing = elevation_and_bearing(result.peak.theta_deg, result.peak.phi_deg)

    compass: Any = figure.add_subplot(
        1, 2, 1, projection="polar", theta_offset=math.pi / 2, theta_direction=-1
    )
    _draw_cut(compass, 90 - CUT_ANGLES_DEG, around, top)
    compass.set_thetagrids(range(0, 360, 30))
    compass.set_title(f"by bearing, at {elevation:z.0f}° elevation")

    sky: Any = figure.add_subplot(1, 2, 2, projection="polar")
    _draw_cut(sky, CUT_ANGLES_DEG, overhead, top)
    angles = range(0, 181 if result.mesh.model.ground else 360, 30)
    sky.set_thetagrids(angles, [f"{elevation_and_bearing(90 - angle, 0)[0]:.0f}°" for angle in angles])
    sky.set_thetalim(0, math.pi if result.mesh.model.ground else math.tau)
    sky.set_title(f"by elevation, with bearing {round(bearing) % 360}° to the right")
    figure.legend(*compass.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def swr_figure(results: Sequence[FrequencyResult], reference_ohms: float) -> Figure:
    figure = _figure(results[0], f"SWR on {reference_ohms:g} ohms", (8, 5))
    axes = figure.add_subplot(xlabel="MHz", ylabel="SWR", yscale="log")
    results = sorted(results, key=lambda result: result.mhz)
    swr = np.array([[feed.swr(reference_ohms) or np.nan for feed in result.feeds] for result in results])
    for number, values in enumerate(swr.T, 1):
        label = f"feed {number}" + (" (none where it returns power)" if np.isnan(values).any() else "")
        axes.plot(
            [result.mhz for result in results], values, marker="." if len(results) < 60 else "", label=label
        )
    shown = swr[np.isfinite(swr)]
    highest = min(shown.max(initial=2), max(_HIGHEST_SWR, 2 * shown.min(initial=1e12)))
    axes.set_ylim(1, 1.1 * highest)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5) if highest <= _HIGHEST_SWR else (1,)))
    axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.4)
    if swr.shape[1] <= _MOST_LABELS:
        axes.legend()
    return figure


def _figure(result: FrequencyResult, subject: str, inches: tuple[float, float]) -> Figure:
    figure = Figure(figsize=inches, layout="constrained")
    # The default font has Latin, Greek and Cyrillic.
    title = "".join(c for c in one_line(result.mesh.model.title) if ord(c) < 0x500)[:70].strip()
    figure.suptitle(f"{title}\n{subject}" if title else subject, parse_math=False)
    return figure


def _in_view(mesh: Mesh, amperes: FloatArray) -> BoolArray:
    """[wire]. Decks hang their networks on far-off wires, beside which the antenna would be a dot."""
    moments = np.add.reduceat(amperes * mesh.segment_lengths, mesh.first_segments)
    ends = mesh.ends.points.reshape(-1, 2, 3)
    active = ends[moments >= 1e-3 * moments.max()].reshape(-1, 3)
    return norm(ends - active.mean(axis=0)).min(axis=1) <= 5 * norm(np.ptp(active, axis=0))


def _box(nodes: FloatArray, *, on_ground: bool) -> tuple[FloatArray, FloatArray]:
    """The corners of a box around the wires, with no side much shorter than the longest."""
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    if on_ground:
        low[2] = 0
    margins = np.maximum(0.4 * (high - low).max() - (high - low), 0.1 * (high - low)) / 2
    low, high = low - margins, high + margins
    if on_ground:
        low[2] = 0
    return low, high


def _draw_cut(axes: Any, angles_deg: FloatArray, cut: FarField, top_dbi: float) -> None:
    floor = top_dbi - _RANGE_DB
    styles = (("total", 2, "-", 2.2), ("vertical", 0, "--", 1.2), ("horizontal", 1, ":", 1.4))
    for label, column, dashes, width in styles:
        axes.plot(
            np.radians(angles_deg), cut.dbi[:, column].clip(floor), dashes, linewidth=width, label=label
        )
    axes.set_rlim(floor, top_dbi)
    rings = np.arange(floor + 10, top_dbi + 1, 10)
    axes.set_rgrids(rings, [f"{ring:g}" for ring in rings[:-1]] + [f"{top_dbi:g} dBi"], angle=15, fontsize=8)
