"""The pieces that both methods' plots are made of."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dialects.arrays import ComplexArray
from phasewright.synth.beam import decibels, visible_sines
from phasewright.synth.radiator import LinearArray


def panels(title: str, rows: list[list[str]]) -> tuple[Figure, dict[str, Axes]]:
    """A figure with named panels; a name twice in a row spans it."""
    figure = Figure(figsize=(11, 3.4 * len(rows) + 0.4), layout="constrained")
    figure.suptitle(title)
    grid = figure.add_gridspec(len(rows), 2)
    axes: dict[str, Axes] = {}
    for index, (left, right) in enumerate(rows):
        spans = {left: grid[index, :]} if left == right else {left: grid[index, 0], right: grid[index, 1]}
        axes |= {name: figure.add_subplot(span) for name, span in spans.items()}
    for panel in axes.values():
        panel.grid(alpha=0.3)
    return figure, axes


def draw_array_factors(panel: Axes, array: LinearArray, weights: Mapping[str, ComplexArray]) -> None:
    """Every visible angle, in dB below each pattern's own peak."""
    sine = visible_sines(array)
    for label, values in weights.items():
        field = array.factor(values, sine)
        panel.plot(
            np.degrees(np.arcsin(sine)), decibels((field / field.max()) ** 2), label=label, linewidth=1
        )
    panel.axvspan(-array.sector_deg, array.sector_deg, color="0.93", zorder=0)
    panel.set(xlabel="degrees from broadside", ylabel="array factor, dB", xlim=(-90, 90), ylim=(-70, 3))
    panel.legend(loc="upper right", fontsize="small")
