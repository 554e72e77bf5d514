"""The keys of a place and its soil, which a station's file, a job and a neighbour share."""

import itertools
import math
from typing import Any

from dialects.errors import InputError
from dialects.shell.tables import Table
from phasewright.fcc.station import Position, Setting, Soil, SoilSector, Zones

SETTING_KEYS = ("latitude_deg", "longitude_deg", "conductivity_ms_m", "soil", "class", "ground_wave")
# The ends of the FCC's curves.
BAND_MHZ = (0.53, 1.705)
CONDUCTIVITY_MS_M = (0.1, 5000.0)
FARTHEST_KM = 5000.0
MAX_ZONES = 100
_LATITUDE_DEG = 89.99  # At a pole no direction is north.
_NEAREST_BOUNDARY_KM = 0.01


def read_setting(table: Table) -> Setting:
    return Setting(
        _position(table),
        _soil(table),
        _choice(table, "class", ("A", "B", "C", "D")),
        exact_frequency=_choice(table, "ground_wave", ("grouped", "exact")) == "exact",
    )


def require_band(table: Table, mhz: float | None) -> float:
    """Refuse a frequency for which the rules give no propagation."""
    if mhz is None or not BAND_MHZ[0] <= mhz <= BAND_MHZ[1]:
        band = f"from {BAND_MHZ[0]} to {BAND_MHZ[1]}"
        raise table.refusal("frequency_mhz", f"in the AM band, {band}, where the FCC's curves hold")
    return mhz


def require_position(table: Table, setting: Setting) -> Position:
    if setting.position is None:
        raise table.refusal("latitude_deg", "the site's latitude, with longitude_deg")
    return setting.position


def require_soil(table: Table, setting: Setting) -> Soil:
    if setting.soil is None:
        raise table.refusal("conductivity_ms_m", "the soil's conductivity, which the ground wave needs")
    return setting.soil


def _position(table: Table) -> Position | None:
    if "latitude_deg" not in table and "longitude_deg" not in table:
        return None
    return Position(
        table.number("latitude_deg", within=(-_LATITUDE_DEG, _LATITUDE_DEG)),
        table.number("longitude_deg", within=(-180, 180)),
    )


def _choice(table: Table, key: str, words: tuple[str, ...]) -> str | None:
    if key not in table:
        return None
    for word in words:
        if str(table.get(key)).lower() == word.lower():
            return word
    raise table.refusal(key, " or ".join(f'"{word}"' for word in words))


def _soil(top: Table) -> Soil | None:
    tables = top.tables("soil")
    if not tables and "conductivity_ms_m" not in top:
        return None
    sectors: list[SoilSector] = []
    for table in tables:  # Each takes a degree or more of its own, so the 361st is refused.
        table.allow("azimuth_deg", "conductivity_ms_m")
        first, last = table.interval("azimuth_deg", within=(0, 360))
        sector = SoilSector((first, last), _zones(table))
        if sector.width_deg < 1:
            raise table.refusal("azimuth_deg", "a clockwise sector of 1 degree or more, such as [350, 20]")
        for number, other in enumerate(sectors, 1):
            if other.holds(first) or sector.holds(other.azimuth_deg[0]):
                raise table.refusal("azimuth_deg", f"a sector that does not overlap that of soil {number}")
        sectors.append(sector)
    if "conductivity_ms_m" in top:
        return Soil(_zones(top), tuple(sectors))
    if not math.isclose(sum(sector.width_deg for sector in sectors), 360):
        raise InputError(
            "expected [[soil]] sectors all round, found a gap; give conductivity_ms_m above for the rest",
            tables[0].place(),
        )
    return Soil(sectors[0].zones, tuple(sectors))


def _zones(table: Table) -> Zones:
    value = table.get("conductivity_ms_m")
    pairs = value if isinstance(value, list) else [[math.inf, value]]
    if not (
        1 <= len(pairs) <= MAX_ZONES
        and all(map(_is_zone, pairs))
        and all(inner[0] < outer[0] for inner, outer in itertools.pairwise(pairs))
    ):
        least, most = CONDUCTIVITY_MS_M
        raise table.refusal(
            "conductivity_ms_m",
            f"mS/m from {least:g} to {most:g} (the sea): one value, or up to {MAX_ZONES} pairs "
            "[[to_km, value], ...] with rising distances",
        )
    return tuple((float(km), float(ms_m)) for km, ms_m in pairs)


def _is_zone(pair: Any) -> bool:
    return (
        isinstance(pair, list)
        and len(pair) == 2
        and all(type(each) in (int, float) for each in pair)
        and (_NEAREST_BOUNDARY_KM <= pair[0] <= 1e300 or pair[0] == math.inf)
        and CONDUCTIVITY_MS_M[0] <= pair[1] <= CONDUCTIVITY_MS_M[1]
    )
