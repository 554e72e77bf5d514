"""A solved model's wires with their currents, its pattern, and its SWR."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from dialects.arrays import BoolArray, FloatArray
from dialects.errors import InputError
from dialects.shell.look import Curve, drawable
from dialects.shell.polar import Polar, decibel_scale, polar_figure
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.proximity import norm
from phasewright.figures.charts import Chart, chart_figure
from phasewright.figures.wires import wires_figure
from phasewright.solve.analysis import CUT_ANGLES_DEG, FarField, FrequencyResult
from phasewright.solve.angles import elevation_and_bearing

FAR_OFF_NOTE = "Far-off wires with next to no current are not drawn."


def geometry_figure(result: FrequencyResult) -> Figure:
    assert result.node_currents is not None
    mesh = result.mesh
    pairs = np.column_stack((mesh.segment_nodes, mesh.segment_nodes + 1))
    amperes = np.abs(result.node_currents)[pairs].mean(axis=1)
    wires = in_view(mesh, amperes)
    nodes = [source.node for source in mesh.model.sources]
    return wires_figure(
        mesh.nodes[pairs[wires[mesh.segment_wires]]],
        amperes[wires[mesh.segment_wires]],
        {number: mesh.position(node) for number, node in enumerate(nodes, 1) if wires[node.wire]},
        on_ground=mesh.model.ground is not None,
        title=_title(result, f"current at {result.mhz:g} MHz"),
        note="" if wires.all() else FAR_OFF_NOTE,
    )


def pattern_figure(result: FrequencyResult) -> Figure:
    if result.cuts is None or result.peak is None:
        raise InputError(f"the antenna takes no power at {result.mhz:g} MHz, so it has no pattern to plot")
    around, overhead = result.cuts
    scale = decibel_scale(result.peak.dbi)
    elevation, _ = elevation_and_bearing(*around.directions[0])
    _, bearing = elevation_and_bearing(result.peak.theta_deg, result.peak.phi_deg)
    return polar_figure(
        Polar(
            "compass",
            _polarisations(90 - CUT_ANGLES_DEG, around),
            scale,
            caption=f"dBi by bearing, at {elevation:z.0f}° elevation",
        ),
        Polar(
            "sky" if result.mesh.model.ground else "upright",
            _polarisations(CUT_ANGLES_DEG, overhead),
            scale,
            caption=f"dBi by elevation, with bearing {round(bearing) % 360}° to the right",
        ),
        title=_title(result, f"gain at {result.mhz:g} MHz, at most {result.peak.dbi:.2f} dBi"),
    )


def swr_figure(results: Sequence[FrequencyResult], reference_ohms: float) -> Figure:
    results = sorted(results, key=lambda result: result.mhz)
    mhz = np.array([result.mhz for result in results])
    swr = np.array([[feed.swr(reference_ohms) or np.nan for feed in result.feeds] for result in results])
    curves = [
        Curve(f"feed {k}" + " (none where it returns power)" * bool(np.isnan(y).any()), mhz, y, len(mhz) < 30)
        for k, y in enumerate(swr.T, 1)
    ]
    title = _title(results[0], f"SWR on {reference_ohms:g} ohms")
    return chart_figure([Chart("MHz", "SWR", curves, "swr")], title=title, inches=(6, 3.6))


def in_view(mesh: Mesh, amperes: FloatArray) -> BoolArray:
    """[wire], from [segment]. Decks hang networks on far-off wires, which would make the antenna a dot."""
    moments = np.add.reduceat(amperes * mesh.segment_lengths, mesh.first_segments)
    ends = mesh.ends.points.reshape(-1, 2, 3)
    active = ends[moments >= 1e-3 * moments.max()].reshape(-1, 3)
    return norm(ends - active.mean(axis=0)).min(axis=1) <= 5 * norm(np.ptp(active, axis=0))


def _title(result: FrequencyResult, subject: str) -> str:
    return f"{drawable(result.mesh.model.title)}\n{subject}".strip()


def _polarisations(angles_deg: FloatArray, cut: FarField) -> list[Curve]:
    columns = {"total": 2, "vertical": 0, "horizontal": 1}
    return [Curve(name, angles_deg, cut.dbi[:, column]) for name, column in columns.items()]
