"""The site from above, north up."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from dialects.arrays import ComplexArray, FloatArray
from phasewright.feed.broadcast import transmitter_place
from phasewright.plan.design import Design
from phasewright.report.drawing import GRID, INK, TEXT_POINTS

SIDE_INCHES = 3.7
# Where a label may stand, in shares of the plot's width from its point: the nearest places first.
_OFFSETS = np.outer(0.055 * np.arange(1, 6), np.exp(2j * np.pi * (np.arange(8) + 1) / 8)).ravel()
_CLEARANCE = 0.05


def site_plan(design: Design) -> Figure:
    """Places are complex here: east + j north."""
    figure = Figure(figsize=(SIDE_INCHES, SIDE_INCHES))
    axes = figure.add_axes((0.19, 0.14, 0.76, 0.76))
    wires = np.array([(wire.start[:2], wire.end[:2]) for wire in design.antenna.model.wires])
    axes.add_collection(LineCollection(list(wires), colors=INK, linewidths=0.8))
    points: ComplexArray = design.antenna.feed_positions[:, :2].dot((1, 1j))
    names = [str(number) for number in range(1, len(points) + 1)]
    axes.plot(points.real, points.imag, "o", color=INK, markersize=5, zorder=3)
    if design.network.ratings.lines:
        transmitter = complex(*transmitter_place(design.network.array, design.network.settings))
        for point in points:
            axes.plot(
                [transmitter.real, point.real],
                [transmitter.imag, point.imag],
                ":",
                color="#888",
                linewidth=0.8,
            )
        axes.plot(transmitter.real, transmitter.imag, "s", color="#b45309", markersize=5, zorder=3)
        points, names = np.append(points, transmitter), [*names, "Tx"]

    everything = np.append(points, wires @ (1, 1j))
    middle = complex(*((part.min() + part.max()) / 2 for part in (everything.real, everything.imag)))
    width = 1.4 * max(
        np.ptp(everything.real), np.ptp(everything.imag), design.network.array.wavelength_m / 20
    )
    for name, point, place in zip(names, points, _label_places((points - middle) / width), strict=True):
        if place is not None:
            at = middle + place * width
            axes.text(at.real, at.imag, name, ha="center", va="center", fontsize=TEXT_POINTS + 1, color=INK)
            if abs(at - point) > 0.06 * width:
                tip = at + 0.03 * width * (point - at) / abs(point - at)
                axes.plot([point.real, tip.real], [point.imag, tip.imag], color=INK, linewidth=0.3)

    axes.set_xlim(middle.real - width / 2, middle.real + width / 2)
    axes.set_ylim(middle.imag - width / 2, middle.imag + width / 2)
    axes.set_xlabel("east, m", fontsize=TEXT_POINTS)
    axes.set_ylabel("north, m", fontsize=TEXT_POINTS)
    axes.set_title("↑ N", fontsize=TEXT_POINTS + 1, color=INK)
    axes.locator_params(nbins=5)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.tick_params(labelsize=TEXT_POINTS, color=GRID)
    axes.grid(color=GRID, linewidth=0.5)
    axes.spines[:].set_color(GRID)
    return figure


def _label_places(points: ComplexArray) -> list[complex | None]:
    """For each point in the unit square about 0, the nearest free place, or None in too great a crowd."""
    labels: list[complex | None] = []
    for point in points:
        places = point + _OFFSETS
        taken = np.array([label for label in labels if label is not None], dtype=complex)
        free = (
            (_apart(places[:, None] - taken) >= 1.2 * _CLEARANCE).all(axis=1)
            & (_apart(places[:, None] - points) >= 0.7 * _CLEARANCE).all(axis=1)
            & (_apart(places) <= 0.5 - _CLEARANCE / 2)
        )
        labels.append(complex(places[free.argmax()]) if free.any() else None)
    return labels


def _apart(offsets: ComplexArray) -> FloatArray:
    """Labels are boxes, so the larger of the two distances counts."""
    return np.maximum(np.abs(offsets.real), np.abs(offsets.imag))
