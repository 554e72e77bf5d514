"""Contours and ground-wave fields on chosen radials, as lines of a report and as JSON data."""

from collections.abc import Iterable, Sequence

from dialects.arrays import FloatArray
from phasewright.fcc.propagation.contours import Contour


def contour_lines(contours: Sequence[Contour], khz: float) -> list[str]:
    return _table(
        f"Distance in km to each ground-wave contour, by the FCC's curves for {khz:g} kHz",
        contours[0].azimuth_deg,
        [(f"{each.mv_m:g} mV/m", [f"{km:.2f}" for km in each.distance_km]) for each in contours],
    )


def field_lines(azimuth_deg: FloatArray, km: Sequence[float], fields: FloatArray, khz: float) -> list[str]:
    return _table(
        f"Ground wave in mV/m at each distance, by the FCC's curves for {khz:g} kHz",
        azimuth_deg,
        [(f"{each:g} km", [f"{mv_m:.5g}" for mv_m in row]) for each, row in zip(km, fields, strict=True)],
    )


def contour_data(contours: Sequence[Contour]) -> list[dict[str, object]]:
    return [{"mv_m": each.mv_m, "distance_km": each.distance_km} for each in contours]


def _table(title: str, azimuth_deg: Iterable[float], columns: list[tuple[str, list[str]]]) -> list[str]:
    return [
        title,
        "Azimuth" + "".join(f"{name:>13}" for name, _ in columns),
        *(
            f"{azimuth:7.1f}" + "".join(f"{cells[row]:>13}" for _, cells in columns)
            for row, azimuth in enumerate(azimuth_deg)
        ),
    ]
