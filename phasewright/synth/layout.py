"""The pieces that both methods' reports are made of."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.shell.formats import to_csv
from phasewright.synth.beam import Excitation
from phasewright.synth.radiator import LinearArray

TABLE_STEPS = 40


def fixed(value: float | None, decimals: int) -> str:
    """A dash for a figure that does not exist, and no minus before zero."""
    return "-" if value is None else f"{value:z.{decimals}f}"


def column(values: Iterable[float | None], decimals: int) -> list[str]:
    return [fixed(value, decimals) for value in values]


def scaled_column(values: FloatArray, decimals: int) -> list[str]:
    """With more decimals where the user's unit of length makes all the values small."""
    largest = float(abs(values).max()) or 1.0
    return column(values, decimals + max(0, math.floor(-math.log10(largest))))


def table(title: str, columns: Sequence[tuple[str, Sequence[str]]]) -> str:
    """A titled table from (heading, cells) pairs."""
    cells = [[heading, *body] for heading, body in columns]
    padded = [[cell.rjust(max(map(len, part))) for cell in part] for part in cells]
    return "\n".join([title, *("  " + "  ".join(row) for row in zip(*padded, strict=True))])


def facts(title: str, rows: Mapping[str, str]) -> str:
    width = max(map(len, rows))
    return "\n".join([title, *(f"  {name:<{width}}  {value}" for name, value in rows.items())])


def table_rows(grid: FloatArray) -> slice:
    """The points of a plotting grid that a text table shows."""
    return slice(None, None, (len(grid) - 1) // TABLE_STEPS)


def phase_deg(values: ComplexArray) -> FloatArray:
    """Above -180 and up to 180, whichever way rounding tips a negative real."""
    degrees = np.degrees(np.angle(values))
    return np.where(degrees < -180 + 1e-6, 180.0, degrees)


def polar_columns(name: str, values: ComplexArray) -> list[tuple[str, list[str]]]:
    return [(name, scaled_column(np.abs(values), 6)), ("phase deg", column(phase_deg(values), 2))]


def array_facts(array: LinearArray | None) -> dict[str, str]:
    if array is None:
        return {}
    return {
        "elements": str(array.elements),
        "spacing": f"{array.spacing:g} wavelengths",
        "sector_deg": f"{array.sector_deg:g} on each side of broadside",
    }


def element_columns(array: LinearArray) -> list[tuple[str, list[str]]]:
    return [("element", column(range(1, array.elements + 1), 0)), ("wavelengths", column(array.positions, 4))]


def feed_json(feed: Excitation) -> dict[str, object]:
    return {
        "weights": feed.weights,
        "amplitude_ratio": feed.amplitude_ratio,
        "feed_efficiency": feed.efficiency,
    }


def weights_csv(array: LinearArray | None, x: FloatArray, currents: Mapping[str, ComplexArray]) -> str:
    """One row for each element of each design. For a line source, its current at each x."""
    where = ("element", "position_wavelengths") if array else ("sample", "x")
    rows: list[tuple[object, ...]] = []
    for name, current in currents.items():
        weights = Excitation.of(current).weights
        values = [
            array.positions if array else x,
            abs(weights),
            phase_deg(weights),
            weights.real,
            weights.imag,
        ]
        rows += [(name, number, *row) for number, row in enumerate(np.transpose(values).tolist(), 1)]
    return to_csv(("design", *where, "amplitude", "phase_deg", "real", "imag"), rows)
