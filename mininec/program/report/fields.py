"""Patterns and near fields."""

import math

import numpy as np

from dialects.basic.printing import ZONE, Tab, line, using
from mininec.engines.interface.results import NearFieldResult, PatternResult
from mininec.program.report.columns import listed, tabbed
from mininec.program.report.headings import heading


def pattern_data(pattern: PatternResult) -> list[str]:
    lines = [" ", heading("    PATTERN DATA    ")]
    if not pattern.request.in_volts:
        return [
            *lines,
            tabbed(["ZENITH", "AZIMUTH", "VERTICAL", "HORIZONTAL", "TOTAL"]),
            tabbed([" ANGLE", " ANGLE", *["PATTERN (DB)"] * 3]),
            *map(tabbed, _rows(pattern)),
        ]
    if pattern.request.distance:
        lines.append(line(Tab(15), "RADIAL DISTANCE = ", pattern.request.distance, " METERS"))
    units = " MAG(V/M)    PHASE(DEG)"
    return [
        *lines,
        line(Tab(15), "POWER LEVEL = ", pattern.scaled_watts, " WATTS"),
        line("ZENITH   AZIMUTH", ZONE, "     E(THETA)     ", ZONE, "     E(PHI)"),
        line(" ANGLE    ANGLE", ZONE, units, ZONE, units),
        *(_volts_row(*row) for row in _rows(pattern)),
    ]


def saved_pattern(pattern: PatternResult) -> list[str]:
    request = pattern.request
    count = request.zenith.count * request.azimuth.count
    head = [listed([count, pattern.watts, "V" if request.in_volts else "D"])]
    if request.in_volts:
        head.append(listed([request.distance]))
    return [*head, *map(listed, _rows(pattern))]


def near_field_data(field: NearFieldResult) -> list[str]:
    kind, unit = ("MAGNETIC", " AMPS/M ") if field.request.magnetic else ("ELECTRIC", " V/M ")
    lines = []
    for (x, y, z), phasors, peak in zip(field.points, field.phasors.tolist(), field.peaks, strict=True):
        lines += [
            " ",
            heading(f"NEAR {kind} FIELDS"),
            line(Tab(10), "FIELD POINT: X = ", x, " Y = ", y, " Z = ", z),
            tabbed(["  VECTOR", "REAL", "IMAGINARY", "MAGNITUDE", "PHASE"]),
            tabbed([" COMPONENT", unit, unit, unit, " DEG"]),
            *(tabbed([f"   {axis}", *row]) for axis, row in zip("XYZ", phasors, strict=True)),
            line("   MAXIMUM OR PEAK FIELD = ", peak, unit),
        ]
    return lines


def saved_near_field(field: NearFieldResult) -> list[str]:
    count = math.prod(axis.count for axis in field.request.axes)
    lines = [listed([count, field.watts, "H" if field.request.magnetic else "E"])]
    for point, phasors, peak in zip(field.points, field.phasors.tolist(), field.peaks, strict=True):
        lines += [*map(listed, phasors), listed([peak, field.watts]), listed(point)]
    return lines


def _rows(pattern: PatternResult) -> list[list[float]]:
    return np.hstack([pattern.angles, pattern.values]).tolist()


def _volts_row(zenith: float, azimuth: float, *field: float) -> str:
    angles = "".join(using("###.##", angle) + "    " for angle in (zenith, azimuth))
    components = (
        f"       {using('##.###^^^^', magnitude)}   {using('###.##', degrees)}"
        for magnitude, degrees in (field[:2], field[2:])
    )
    return angles + "   ".join(components)
