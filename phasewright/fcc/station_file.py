"""Write a station as the TOML file that reads back as the same station."""

import math
from collections.abc import Mapping
from dataclasses import asdict

from dialects.shell.formats import one_line
from phasewright.fcc.station import LicensedTower, Station, Zones


def station_toml(station: Station) -> str:
    """A title comes back as one line of printable text, and every number exactly."""
    setting, soil = station.setting, station.setting.soil
    top = {
        "title": one_line(station.title) or None,
        "frequency_mhz": station.frequency_mhz,
        "power_w": station.power_w,
        "rms_mv_m": station.rms_mv_m,
        "k_mv_m": None if station.rms_mv_m else station.k_mv_m,
        "q_mv_m": station.q_mv_m,
        "loss_ohms": station.loss_ohms or None,
        **asdict(station.monitor),
        "class": setting.station_class,
        **(asdict(setting.position) if setting.position else {}),
        "conductivity_ms_m": soil and _conductivity(soil.zones),
        "ground_wave": "exact" if setting.exact_frequency else None,
    }
    sectors = [
        {"azimuth_deg": each.azimuth_deg, "conductivity_ms_m": _conductivity(each.zones)}
        for each in (soil.sectors if soil else ())
    ]
    tables = {
        "tower": list(map(_tower, station.towers)),
        "augmentation": list(map(asdict, station.augmentations)),
        "soil": sectors,
    }
    return _lines(top) + "".join(f"\n[[{name}]]\n{_lines(each)}" for name in tables for each in tables[name])


def _tower(tower: LicensedTower) -> dict[str, object]:
    lower = tower.lower_section
    return {
        "field_ratio": tower.field_ratio,
        "phase_deg": tower.phase_deg,
        "spacing_deg": tower.spacing_deg,
        "bearing_deg": tower.bearing_deg,
        "height_deg": tower.height_deg,
        "top_loading_deg": tower.top_loading_deg or None,
        "section_height_deg": lower and lower.height_deg,
        "section_loading_deg": lower and lower.loading_deg,
        "radius_m": tower.radius_m,
        "model_height_deg": tower.model_height_deg,
        **asdict(tower.details),
    }


def _conductivity(zones: Zones) -> float | Zones:
    return zones[0][1] if zones[0][0] == math.inf else zones


def _lines(values: Mapping[str, object]) -> str:
    texts = {key: _value(value) for key, value in values.items() if value is not None}
    return "".join(f"{key} = {text}\n" for key, text in texts.items() if text != "[]")


def _value(value: object) -> str:
    if isinstance(value, str):
        # The reader takes a Unicode minus for a hyphen, and a lone backslash for part of a Windows path.
        return '"' + "".join(f"\\u{ord(char):04X}" if char in '"\\\u2212' else char for char in value) + '"'
    if isinstance(value, complex):
        value = value.real, value.imag
    if isinstance(value, tuple):
        return f"[{', '.join(map(_value, value))}]"
    return str(value).removesuffix(".0")
