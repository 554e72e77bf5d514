"""Each kind of figure as the JSON that its script takes."""

import base64
import math

import numpy as np
from matplotlib.colors import to_hex

from dialects.arrays import ComplexArray, FloatArray
from dialects.shell import look
from dialects.shell.polar import Polar, dial_labels
from phasewright.figures.charts import Chart, swr_axis
from phasewright.figures.wires import AXIS_LABELS, RAMP, ROLE_COLOURS, box_ticks
from phasewright.figures.wiring import Wiring

Json = dict[str, object]


def look_data() -> Json:
    return {
        "colours": look.COLOURS,
        "roles": ROLE_COLOURS,
        "ramp": [to_hex(colour) for colour in RAMP(np.linspace(0, 1, 16))],
        "dials": {dial: dial_labels(dial) for dial in ("compass", "sky", "upright")},
        "axes": AXIS_LABELS,
        **{name.lower(): getattr(look, name) for name in ("INK", "MUTED", "GRID", "RED", "EARTH")},
    }


def chart_data(chart: Chart) -> Json:
    """The curves share the x of the page's sweep."""
    values = np.concatenate([curve.y for curve in chart.curves])
    axis = swr_axis(values) if chart.scale == "swr" else None
    return {
        "title": chart.y_label,
        "curves": [{"label": curve.label, "y": rounded(curve.y)} for curve in chart.curves],
        "swr": axis and {"ticks": rounded(axis.ticks), "labels": axis.labels, "log": axis.logarithmic},
    }


def polar_data(plot: Polar) -> Json:
    """The curves' angles are evenly spaced."""
    angles = plot.curves[0].x
    return {
        "dial": plot.dial,
        "scale": plot.limits,
        "caption": plot.caption,
        "first": angles[0],
        "step": angles[1] - angles[0],
        "curves": [
            {"label": curve.label, "turn": turn, "y": packed(curve.y.clip(-100))}
            for turn, curve in plot.visible.items()
        ],
    }


def wiring_data(wiring: Wiring) -> Json:
    low, high = wiring.box
    wires, counts = np.unique(wiring.wires, return_counts=True)
    return {
        "nodes": [rounded(axis) for axis in wiring.nodes.T],
        "wires": [(wiring.names[wire], int(count)) for wire, count in zip(wires, counts, strict=True)],
        "fittings": [
            {"role": each.role, "number": each.number, "words": each.words, "points": each.points.tolist()}
            for each in wiring.fittings
        ],
        "box": np.transpose([low, high]).tolist(),
        "ticks": [rounded(ticks) for ticks in box_ticks(low, high)],
        "ground": wiring.on_ground,
        "note": wiring.note,
    }


def currents_data(amperes: ComplexArray) -> Json:
    return {"amperes": packed(np.abs(amperes)), "degrees": packed(np.angle(amperes, deg=True))}


def lobes_data(dbi: FloatArray, step_deg: float, first_phi_deg: float) -> Json:
    """`dbi` is [theta from the zenith, phi]."""
    return {"dbi": packed(dbi.clip(-100).ravel()), "step": step_deg, "phi": first_phi_deg}


def rounded(values: FloatArray) -> list[float | None]:
    """To seven figures. JSON has no NaN or infinity."""
    return [float(f"{value:.7g}") if math.isfinite(value) else None for value in values.tolist()]


def packed(values: FloatArray) -> tuple[float, str]:
    """A unit, and each value as a 16-bit count of it, in base 64: a third of the size of its digits."""
    unit = float(np.abs(values).max()) / 32767 or 1.0
    return unit, base64.b64encode(np.rint(values / unit).astype("<i2").tobytes()).decode()
