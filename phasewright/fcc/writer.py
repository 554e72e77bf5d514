"""A station's patterns as a report, as JSON data and as CSV."""

from collections.abc import Sequence
from dataclasses import asdict

from dialects.shell.formats import one_line, to_csv
from phasewright.fcc.pattern import Pattern
from phasewright.fcc.station import LicensedTower, Station


def station_report(station: Station, pattern: Pattern, sections: Sequence[Sequence[str]] = ()) -> str:
    """`sections` are the lines of other results, which stand before the long tables."""
    lines = [
        *([one_line(station.title), ""] if station.title else []),
        *_towers(station),
        "",
        *_sizes(station, pattern),
    ]
    for section in sections:
        lines += ["", *section]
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


def station_data(station: Station, pattern: Pattern) -> dict[str, object]:
    return {"title": station.title, "power_w": station.power_w, **asdict(pattern)}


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
