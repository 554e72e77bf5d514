"""A station's patterns as a report, as JSON data and as CSV."""

import cmath
import math
from dataclasses import asdict, replace

from dialects.shell.formats import one_line, to_csv
from phasewright.fcc.drives import Drives
from phasewright.fcc.pattern import Pattern
from phasewright.fcc.station import LicensedTower, Station


def station_report(station: Station, pattern: Pattern, drives: Drives | None) -> str:
    lines = [
        *([one_line(station.title), ""] if station.title else []),
        *_towers(station),
        "",
        *_sizes(station, pattern),
    ]
    if drives:
        lines += ["", *_drives(station, drives)]
    tables = _tables(station, pattern)
    for row, elevation in enumerate(pattern.elevation_deg):
        lines += [
            "",
            f"Elevation {elevation:g} degrees",
            "Azimuth" + "".join(f"{name:>13}" for name in tables),
        ]
        lines += [
            f"{azimuth:7.1f}" + "".join(f"{table[row][column]:13.2f}" for table in tables.values())
            for column, azimuth in enumerate(pattern.azimuth_deg)
        ]
    return "\n".join(lines) + "\n"


def station_data(station: Station, pattern: Pattern, drives: Drives | None) -> dict[str, object]:
    data = {"title": station.title, "power_w": station.power_w, **asdict(pattern)}
    if drives:
        data["warnings"] += drives.warnings
        data["feeds"] = [
            asdict(replace(feed, field_ratio=tower.field_ratio, phase_deg=tower.phase_deg))
            for feed, tower in zip(drives.feeds, station.towers, strict=True)
        ]
    return data


def station_csv(pattern: Pattern) -> str:
    tables = (pattern.theoretical_mv_m, pattern.standard_mv_m, pattern.augmented_mv_m)
    return to_csv(
        ["azimuth_deg", "elevation_deg", "theoretical_mv_m", "standard_mv_m", "augmented_mv_m"],
        (
            [azimuth, elevation, *(float(table[row, column]) for table in tables)]
            for row, elevation in enumerate(pattern.elevation_deg.tolist())
            for column, azimuth in enumerate(pattern.azimuth_deg.tolist())
        ),
    )


def _tables(station: Station, pattern: Pattern) -> dict[str, list[list[float]]]:
    tables = {"Theoretical": pattern.theoretical_mv_m.tolist(), "Standard": pattern.standard_mv_m.tolist()}
    if station.augmentations:
        tables["Augmented"] = pattern.augmented_mv_m.tolist()
    return tables


def _towers(station: Station) -> list[str]:
    return ["Tower   Ratio   Phase  Spacing  Bearing  Height  (degrees)"] + [
        f"{number:5d} {tower.field_ratio:7.3f} {tower.phase_deg:7.1f} {tower.spacing_deg:8.1f} "
        f"{tower.bearing_deg:8.1f} {tower.height_deg:7.1f}{_loading(tower)}"
        for number, tower in enumerate(station.towers, 1)
    ]


def _loading(tower: LicensedTower) -> str:
    text = f"  top-loaded {tower.top_loading_deg:g}" if tower.top_loading_deg else ""
    if lower := tower.lower_section:
        text += f"  sectionalised at {lower.height_deg:g}, loaded {lower.loading_deg:g}"
    return text


def _sizes(station: Station, pattern: Pattern) -> list[str]:
    sizes = {
        "Multiplying constant k": pattern.k_mv_m,
        "Theoretical RMS": pattern.rms_mv_m,
        "Theoretical RSS": pattern.rss_mv_m,
        "Q": pattern.q_mv_m,
        "Standard RMS": pattern.standard_rms_mv_m,
        **({"Augmented RMS": pattern.augmented_rms_mv_m} if station.augmentations else {}),
        "RMS with no loss": pattern.lossless_rms_mv_m,
        "RMS with one ohm of loss": pattern.one_ohm_rms_mv_m,
    }
    return [
        f"Fields are mV/m RMS at 1 km, for {station.power_w / 1000:g} kW. Azimuth is from true north.",
        *(f"  {name:<25}{value:10.2f}" for name, value in sizes.items()),
        *(f"Unverified, for the rules print no sample: {formula}." for formula in pattern.unverified),
    ]


def _drives(station: Station, drives: Drives) -> list[str]:
    lines = [
        f"Base drives by the method of moments, at {station.frequency_mhz:g} MHz",
        "Tower  RMS volts   Phase  RMS amperes   Phase     R ohms     X ohms      Watts",
    ]
    for number, feed in enumerate(drives.feeds, 1):
        ohms = (
            "open" if feed.impedance is None else f"{feed.impedance.real:10.2f} {feed.impedance.imag:10.2f}"
        )
        drive = f"{_rms(feed.voltage, 10)} {_rms(feed.current, 12)}"
        row = f"{number:5d} {drive} {ohms:>21} {feed.power_w:z10.1f}"
        lines.append(f"{row}  {feed.flag}" if feed.flag else row)
    return lines


def _rms(peak: complex, width: int) -> str:
    return f"{abs(peak) / math.sqrt(2):{width}.3f} {math.degrees(cmath.phase(peak)):z7.1f}"
