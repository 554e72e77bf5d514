"""The one look of every figure: its colours and type, and curves that stay distinct where they coincide."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from dialects.arrays import FloatArray
from dialects.shell.formats import one_line

INK, MUTED, GRID, SHADE = "#16324f", "#4b5560", "#c9ced4", "#e6ebf0"
GREEN, RED, VIOLET, EARTH = "#1b8a5a", "#c2410c", "#6d4bc3", "#d2b48c"
COLOURS = (INK, "#e08a00", "#c2298a", "#1e9bd7", GREEN, VIOLET, RED)
# Curves are opaque and of one width, so a dash hides what lies under it and the colours do not mix.
_DASHES = ("-", (0, (5, 3)), (0, (2.5, 3.5)), (0, (8, 3, 1.5, 3)))
_MARKERS = "oxs+^v"
_MOST_LETTERS = 70
_SAME = 0.003  # of an axis: curves that are nowhere further apart are drawn as one

_SETTINGS = {
    "font.size": 8,
    "figure.titlesize": 9,
    "axes.titlesize": 8,
    "axes.edgecolor": GRID,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "savefig.dpi": 200,
    "svg.hashsalt": "phasewright",  # Without one, the ids in an SVG file are random.
    "text.parse_math": False,  # A user's title may hold dollars.
    "xtick.color": GRID,
    "xtick.labelcolor": "black",
    "ytick.color": GRID,
    "ytick.labelcolor": "black",
}


@dataclass(frozen=True)
class Curve:
    """In a polar plot, x is the angle in degrees. A NaN breaks the line."""

    label: str  # empty to stay out of the legend
    x: FloatArray
    y: FloatArray
    dots: bool = False
    joined: bool = True


@contextmanager
def look() -> Iterator[None]:
    """Draw and save inside this, whatever the user's matplotlibrc says. It also serves as a decorator."""
    with style.context(["default", _SETTINGS]):
        yield


def drawable(text: str) -> str:
    """A user's text, as far as the font goes: it has Latin, Greek and Cyrillic."""
    known = "".join(letter for letter in one_line(text) if ord(letter) < 0x500).strip()
    return known if len(known) <= _MOST_LETTERS else known[: _MOST_LETTERS - 1].rstrip() + "…"


def distinct(curves: Sequence[Curve], span: float) -> dict[int, Curve]:
    """By their places in `curves`. Those that coincide on an axis of this span become one, named for all."""
    groups: dict[int, list[str]] = {}
    for index, curve in enumerate(curves):
        twin = next((first for first in groups if _coincide(curves[first], curve, _SAME * span)), index)
        groups.setdefault(twin, []).append(curve.label)
    return {first: replace(curves[first], label=_joint(labels)) for first, labels in groups.items()}


def draw_curve(axes: Axes, curve: Curve, turn: int) -> Line2D:
    """`turn` picks the colour and the dashes."""
    return axes.plot(
        curve.x,
        curve.y,
        label=curve.label,
        color=COLOURS[turn % len(COLOURS)],
        linestyle=_DASHES[turn % len(_DASHES)] if curve.joined else "",
        marker=_MARKERS[turn % len(_MARKERS)] if curve.dots else "",
    )[0]


def legend_columns(labels: Sequence[str], inches: float) -> int:
    """As many as fit the width."""
    widths = [0.55 + 0.066 * len(label) for label in labels]
    return max(1, len(labels) if sum(widths) <= inches else int(inches / max(widths)))


def _coincide(one: Curve, other: Curve, within: float) -> bool:
    return np.array_equal(one.x, other.x, equal_nan=True) and np.allclose(
        one.y, other.y, rtol=0, atol=within, equal_nan=True
    )


def _joint(labels: list[str]) -> str:
    named = [label for label in labels if label]
    return " = ".join(named) if len(named) <= 3 else f"{named[0]} and {len(named) - 1} like it"
