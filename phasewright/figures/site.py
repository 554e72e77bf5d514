"""A site from above, north up. Places are complex here: metres east + j north."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from dialects.arrays import ComplexArray, FloatArray
from dialects.shell.look import COLOURS, INK, MUTED, look

# Where a label may stand, in shares of the plot's width from its point: the nearest places first.
_OFFSETS = np.outer(0.055 * np.arange(1, 6), np.exp(2j * np.pi * (np.arange(8) + 1) / 8)).ravel()
_CLEARANCE = 0.05


@look()
def site_figure(
    wires: ComplexArray, feeds: ComplexArray, transmitter: complex | None, least_width_m: float
) -> Figure:
    """`wires` is [wire, end]. Dotted lines join the transmitter to the feeds."""
    figure = Figure(figsize=(3.7, 3.7))
    axes = figure.add_axes((0.19, 0.14, 0.76, 0.76), xlabel="east, m", ylabel="north, m", title="↑ N")
    axes.add_collection(LineCollection(list(np.dstack((wires.real, wires.imag))), colors=INK, linewidths=0.8))
    axes.plot(feeds.real, feeds.imag, "o", color=INK, markersize=5, zorder=3)
    points, names = feeds, [str(number) for number in range(1, len(feeds) + 1)]
    strokes = wires
    if transmitter is not None:
        lines = np.array([np.full_like(feeds, transmitter), feeds])
        strokes = np.vstack((wires, lines.T))
        axes.plot(lines.real, lines.imag, ":", color=MUTED, linewidth=0.8)
        axes.plot(transmitter.real, transmitter.imag, "s", color=COLOURS[1], markersize=5, zorder=3)
        points, names = np.append(points, transmitter), [*names, "Tx"]

    everything = np.append(points, wires)
    middle = complex(*((part.min() + part.max()) / 2 for part in (everything.real, everything.imag)))
    width = 1.4 * max(np.ptp(everything.real), np.ptp(everything.imag), least_width_m)
    places = _label_places((points - middle) / width, (strokes - middle) / width)
    for name, point, place in zip(names, points, places, strict=True):
        if place is not None:
            at = middle + place * width
            axes.text(at.real, at.imag, name, ha="center", va="center", fontsize=9, color=INK)
            if abs(at - point) > 0.06 * width:
                tip = at + 0.03 * width * (point - at) / abs(point - at)
                axes.plot([point.real, tip.real], [point.imag, tip.imag], color=INK, linewidth=0.3)

    axes.set_xlim(middle.real - width / 2, middle.real + width / 2)
    axes.set_ylim(middle.imag - width / 2, middle.imag + width / 2)
    axes.locator_params(nbins=5)
    axes.ticklabel_format(style="plain")
    return figure


def _label_places(points: ComplexArray, strokes: ComplexArray) -> list[complex | None]:
    """For each point in the unit square about 0, the nearest free place, or None in too great a crowd.

    Of the places beside the point, one that no [stroke, end] runs through comes first.
    """
    along = np.linspace(strokes[:, 0], strokes[:, 1], 40)
    inked = np.unique(along.round(2))
    labels: list[complex | None] = []
    for point in points:
        places = point + _OFFSETS
        taken = np.array([label for label in labels if label is not None], dtype=complex)
        free = (
            (_apart(places[:, None] - taken) >= 1.2 * _CLEARANCE).all(axis=1)
            & (_apart(places[:, None] - points) >= 0.7 * _CLEARANCE).all(axis=1)
            & (_apart(places) <= 0.5 - _CLEARANCE / 2)
        )
        clear = free[:8] & (_apart(places[:8, None] - inked) >= 0.55 * _CLEARANCE).all(axis=1)
        labels.append(complex(places[(clear if clear.any() else free).argmax()]) if free.any() else None)
    return labels


def _apart(offsets: ComplexArray) -> FloatArray:
    """Labels are boxes, so the larger of the two distances counts."""
    return np.maximum(np.abs(offsets.real), np.abs(offsets.imag))
