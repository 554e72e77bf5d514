"""A feed network across the band."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from dialects.shell.look import RED, Curve
from dialects.shell.polar import Polar, Shading, decibel_scale, polar_figure
from phasewright.feed.band import BandPoint
from phasewright.feed.study import Study
from phasewright.figures.charts import Chart, chart_figure
from phasewright.figures.cuts import Cut, azimuth_cuts
from phasewright.plan.design import Design

LABELS = {
    "swr": "SWR at the input",
    "margin_db": "least margin of a protection, dB",
    "current_error_percent": "largest error of a current, %",
    "front_to_rear_db": "front to rear, dB",
}


def band_chart(studies: Sequence[Study], figure: str) -> Figure:
    """One of LABELS against the frequency, with a curve for each layout."""
    curves = [_curve(each.settings.layout * (len(studies) > 1), each.band, figure) for each in studies]
    scale, limit = figure == "swr", 0.0 if figure == "margin_db" else None
    return chart_figure([Chart("MHz", LABELS[figure], curves, "swr" if scale else "linear", limit=limit)])


def edge_cut(design: Design) -> Cut:
    """The cut round the compass through the protection that fares worst in the band, or else the first."""
    cuts = azimuth_cuts(design)
    fields = design.network.worst_margin.protections if design.network else ()
    worst = min(fields, key=lambda field: field.margin_db).name if fields else None
    crossing = (cut for cut in cuts if any(arc.outcome.goal.name == worst for arc in cut.arcs))
    return next(crossing, cuts[0])


def edge_patterns(design: Design, study: Study) -> Figure:
    """That cut at the band's edges and at the carrier, with the currents that the network gives there."""
    cut = edge_cut(design)
    elevations = np.full_like(cut.angle_deg, cut.at_deg)
    curves = [
        Curve(
            f"{point.mhz:g} MHz",
            cut.angle_deg,
            design.antenna.at(point.mhz).gain_dbi(cut.angle_deg, elevations, point.current_ratios),
        )
        for point in sorted(study.edges, key=lambda point: point is not study.carrier)  # The first is on top.
    ]
    protected = [arc for arc in cut.arcs if arc.outcome.goal.kind == "protect"]
    levels = [arc.outcome.goal.level_dbi or 0.0 for arc in protected]
    shadings = [
        Shading(*arc.angle_deg, level, RED, to_rim=True) for arc, level in zip(protected, levels, strict=True)
    ]
    scale = decibel_scale(max(curve.y.max() for curve in curves), min(levels, default=np.inf))
    return polar_figure(Polar("compass", curves, scale, shadings))


def _curve(label: str, band: Sequence[BandPoint], figure: str) -> Curve:
    mhz, values = (
        np.array([getattr(point, name) for point in band], dtype=float) for name in ("mhz", figure)
    )
    return Curve(label, mhz, values, dots=len(band) < 12)
