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


def array_figure(
    excitation: Excitation, pattern: AzimuthPattern, beam_deg: float | None, null_deg: float | None
) -> "Figure":
    """HILPAT's plot. Where no direction is wanted, it marks the one that the pattern has."""
    beam = ("maximum", pattern.maximum_deg) if beam_deg is None else ("wanted beam", beam_deg)
    null = ("minimum", pattern.minimum_deg) if null_deg is None else ("wanted null", null_deg)
    title = "HILPAT\nfield relative to one element with unit current"
    return _figure(title, {"field": excitation.field(_AZIMUTH_DEG)}, dict([beam, null]))


def triangle_figure(
    program: str, currents: Mapping[str, Sequence[complex]], beam_deg: float, null_deg: float
) -> "Figure":
    """The patterns of one or two named sets of currents in the thesis's array."""
    curves = {name: field_gain(values, _AZIMUTH_DEG) for name, values in currents.items()}
    title = f"{program}\nfield relative to one element at the same power"
    return _figure(title, curves, {"wanted beam": beam_deg, "wanted null": null_deg})


def _figure(title: str, curves: Mapping[str, FloatArray], marks: Mapping[str, float]) -> "Figure":
    from dialects.shell.look import Curve
    from dialects.shell.polar import Polar, polar_figure

    drawn = [Curve(name, _AZIMUTH_DEG, field) for name, field in curves.items()]
    return polar_figure(Polar("xy", drawn, marks=marks, caption="azimuth, from +x towards +y"), title=title)
