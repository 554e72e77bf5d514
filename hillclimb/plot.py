"""Polar plots of the field, in place of the thesis's plotter."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from dialects.arrays import FloatArray
from hillclimb.pattern import AzimuthPattern, Excitation
from hillclimb.triangle import field_gain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AZIMUTH_DEG = np.linspace(0, 360, 721)
_CURVES = (("#0b5394", "-"), ("#e69138", "--"))
_MARK_COLOURS = ("#2e7d32", "#c62828")


def array_figure(
    excitation: Excitation, pattern: AzimuthPattern, beam_deg: float | None, null_deg: float | None
) -> "Figure":
    """HILPAT's plot. Where no direction is wanted, it marks the one that the pattern has."""
    beam = ("maximum", pattern.maximum_deg) if beam_deg is None else ("wanted beam", beam_deg)
    null = ("minimum", pattern.minimum_deg) if null_deg is None else ("wanted null", null_deg)
    title = "HILPAT: field relative to one element with unit current"
    return _figure(title, {"field": excitation.field(_AZIMUTH_DEG)}, dict([beam, null]))


def triangle_figure(
    program: str, currents: Mapping[str, Sequence[complex]], beam_deg: float, null_deg: float
) -> "Figure":
    """The patterns of one or two named sets of currents in the thesis's array."""
    curves = {name: field_gain(values, _AZIMUTH_DEG) for name, values in currents.items()}
    title = f"{program}: field relative to one element at the same power"
    return _figure(title, curves, {"wanted beam": beam_deg, "wanted null": null_deg})


def _figure(title: str, curves: Mapping[str, FloatArray], marks: Mapping[str, float]) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(6, 7))
    axes = figure.add_axes((0.1, 0.19, 0.8, 0.69), projection="polar")
    for (name, field), (colour, dashes) in zip(curves.items(), _CURVES, strict=False):
        axes.plot(np.radians(_AZIMUTH_DEG), field, label=name, color=colour, linestyle=dashes, linewidth=2)
    for (name, azimuth), colour in zip(marks.items(), _MARK_COLOURS, strict=True):
        angle = float(np.radians(azimuth % 360))
        axes.axvline(angle, color=colour, linestyle="-.", label=f"{name}, {azimuth:g}°")
    axes.set_ylim(0, 1.08 * max(field.max() for field in curves.values()) or 1)
    axes.set_xticks(np.radians(range(0, 360, 30)))
    axes.yaxis.set_major_locator(MaxNLocator(5, prune="lower"))
    axes.grid(alpha=0.5)
    axes.set_title(title, fontsize=11, pad=14)
    axes.set_xlabel("azimuth, from +x towards +y")
    figure.legend(loc="lower center", ncols=2, frameon=False)
    return figure
