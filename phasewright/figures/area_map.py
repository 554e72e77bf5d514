"""A map round a site, north up and true in distance and bearing from it. Places are km east + j north."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from dialects.arrays import ComplexArray, FloatArray
from dialects.shell.look import GRID, INK, MUTED, drawable, legend_columns, look

_MARGIN = 0.62  # inches, for an axis's figures
_LETTER, _LINE = 0.062, 0.16  # inches
_BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}


@dataclass(frozen=True)
class Outline:
    places: ComplexArray
    colour: str
    label: str = ""  # for the legend
    dashed: bool = False


@dataclass(frozen=True)
class Frame:
    """The part of the plane that a figure shows."""

    corner: complex  # south-west
    size: complex
    inches: complex


def frame_around(places: ComplexArray, width_inches: float) -> Frame:
    """As tall as the places need, within reason; the scale is the same both ways."""
    low, high = (complex(end(places.real), end(places.imag)) for end in (np.min, np.max))
    span, wide = high - low, width_inches - 2 * _MARGIN
    tall = float(np.clip(wide * span.imag / max(span.real, 1e-9), min(wide, 3.0), min(wide, 5.0)))
    size = complex(wide, tall) * 1.14 * max(span.real / wide, span.imag / tall, 1e-4)
    return Frame((low + high - size) / 2, size, complex(wide, tall))


@look()
def map_figure(
    frame: Frame,
    outlines: Sequence[Outline],
    sites: Sequence[tuple[str, complex]],
    meridians: Sequence[tuple[str, ComplexArray]],
    parallels: Sequence[tuple[str, ComplexArray]],
) -> Figure:
    """Our site is at 0. Meridians are named along the top, and parallels on the right."""
    labels = [outline.label for outline in outlines if outline.label]
    width = frame.inches.real + 2 * _MARGIN
    columns = legend_columns(labels, width)
    foot = 0.5 + _LINE * -(-len(labels) // columns)
    height = foot + frame.inches.imag + 0.25
    figure = Figure(figsize=(width, height))
    box = _MARGIN / width, foot / height, frame.inches.real / width, frame.inches.imag / height
    axes = figure.add_axes(box, xlabel="east, km", ylabel="north, km")
    far = frame.corner + frame.size
    axes.set(xlim=(frame.corner.real, far.real), ylim=(frame.corner.imag, far.imag))
    axes.grid(False)
    axes.locator_params(nbins=round(frame.inches.real) + 2)
    _graticule(axes, frame, meridians, parallels)
    for outline in outlines:
        ring = np.append(outline.places, outline.places[0])
        style, weight = ((0, (4, 2.5)), 0.9) if outline.dashed else ("-", 1.3)
        axes.plot(ring.real, ring.imag, color=outline.colour, linestyle=style, lw=weight, label=outline.label)
    places = np.array([place for _, place in sites], complex)
    axes.plot(places.real, places.imag, "o", color=INK, markersize=3.5, zorder=4)
    axes.plot(0, 0, "+", color=INK, markersize=7, zorder=4)
    _name_sites(axes, frame, sites)
    if labels:
        figure.legend(loc="lower center", ncols=columns, borderpad=0, borderaxespad=0.1)
    return figure


def _graticule(
    axes: Axes,
    frame: Frame,
    meridians: Sequence[tuple[str, ComplexArray]],
    parallels: Sequence[tuple[str, ComplexArray]],
) -> None:
    lines = [np.column_stack([line.real, line.imag]) for _, line in (*meridians, *parallels)]
    axes.add_collection(LineCollection(lines, colors=GRID, linewidths=0.5, zorder=1), autolim=False)
    far = frame.corner + frame.size
    for name, line in meridians:
        if (east := _crossing(line.imag - far.imag, line.real, frame.corner.real, far.real)) is not None:
            axes.annotate(
                name, (east, far.imag), (0, 3), textcoords="offset points", ha="center", color=MUTED
            )
    for name, line in parallels:
        if (north := _crossing(line.real - far.real, line.imag, frame.corner.imag, far.imag)) is not None:
            axes.annotate(
                name, (far.real, north), (3, 0), textcoords="offset points", va="center", color=MUTED
            )


def _crossing(beyond: FloatArray, along: FloatArray, least: float, most: float) -> float | None:
    """Where a line first passes an edge of the frame."""
    steps = np.flatnonzero(beyond[:-1] * beyond[1:] < 0)
    found = along[steps] + np.diff(along)[steps] * beyond[steps] / (beyond[steps] - beyond[steps + 1])
    return next((float(each) for each in found if least < each < most), None)


def _name_sites(axes: Axes, frame: Frame, sites: Sequence[tuple[str, complex]]) -> None:
    """Above each site, or else below it; a name with no room is left out."""
    per_km = frame.inches.real / frame.size.real
    taken = [(-frame.corner * per_km, 0.1)]  # Our own site stays clear.
    for name, place in sites:
        text, at = drawable(name), (place - frame.corner) * per_km
        half = _LETTER * len(text) / 2
        across = min(max(at.real, half), frame.inches.real - half)
        for spot in (complex(across, at.imag + 0.1), complex(across, at.imag - 0.12)):
            if all(
                abs((spot - other).real) > half + wide or abs((spot - other).imag) > 0.12
                for other, wide in taken
            ):
                taken.append((spot, half))
                where = frame.corner + spot / per_km
                axes.text(where.real, where.imag, text, ha="center", va="center", color=INK, bbox=_BACKING)
                break
