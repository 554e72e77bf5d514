"""The results as plain values for `--json`. A solution's entry has the keys of `phasewright solve`."""

from collections.abc import Sequence
from typing import Any

from mininec.engines.interface.results import Drive, NearFieldResult, PatternResult, WireCurrents

Entry = dict[str, Any]

_GAIN_KEYS = ("vertical_dbi", "horizontal_dbi", "total_dbi")
_FIELD_KEYS = ("theta_v_m", "theta_phase_deg", "phi_v_m", "phi_phase_deg")


def solution_entry(mhz: float, drive: Drive) -> Entry:
    feeds = [
        {
            "pulse": int(feed.pulse) if feed.pulse == int(feed.pulse) else feed.pulse,
            "voltage": feed.voltage,
            "current": feed.current,
            "impedance": feed.impedance,
            "power_w": feed.watts,
        }
        for feed in drive.feeds
    ]
    return {
        "mhz": mhz,
        "feeds": feeds,
        "power_w": drive.watts,
        "wires": [],
        "patterns": [],
        "near_fields": [],
    }


def wire_entries(wires: Sequence[WireCurrents]) -> list[Entry]:
    return [{"pulses": wire.labels, "currents": wire.phasors[:, :2]} for wire in wires]


def pattern_entry(pattern: PatternResult) -> Entry:
    entry = {
        "power_w": pattern.watts,
        "zenith_deg": pattern.angles[:, 0],
        "azimuth_deg": pattern.angles[:, 1],
    }
    if not pattern.request.in_volts:
        return entry | dict(zip(_GAIN_KEYS, pattern.values.T, strict=True))
    return (
        entry | {"distance": pattern.request.distance} | dict(zip(_FIELD_KEYS, pattern.values.T, strict=True))
    )


def near_field_entry(field: NearFieldResult) -> Entry:
    return {
        "field": "H" if field.request.magnetic else "E",
        "power_w": field.watts,
        "points": field.points,
        "values": field.phasors[..., :2],
        "peaks": field.peaks,
    }
