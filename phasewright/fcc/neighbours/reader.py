"""Read `hours` and the [[neighbour]] tables of a job or a station's file."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import cast, get_args

from dialects.errors import InputError, Place, concerning
from dialects.shell.formats import one_line
from dialects.shell.tables import Table, read_table
from dialects.shell.text import read_text
from phasewright.fcc.neighbours.surroundings import CHANNEL_KHZ, Hours, Neighbour, Surroundings
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.proof.keys import HEIGHT_DEG, read_degrees
from phasewright.fcc.propagation import keys
from phasewright.fcc.propagation.earth import between
from phasewright.fcc.reader import FIELD_MV_M, station_from
from phasewright.fcc.station import LicensedTower, Setting, Soil, Station
from phasewright.fcc.vertical import has_horizon_field

MAX_NEIGHBOURS = 500
MAX_DISTANCE_KM = 10_000.0
_DOUBTFUL_KM = 5000.0
_LIMIT_MV_M = (1e-4, 1000.0)
_KEYS = (
    *("name", "frequency_mhz", "station", "field_mv_m", "height_deg", "height_m", "night_limit_mv_m"),
    *keys.SETTING_KEYS,
)


def read_surroundings(top: Table, setting: Setting, mhz: float | None) -> Surroundings | None:
    """None if there is no neighbour. `setting` and `mhz` are our own."""
    tables = top.tables("neighbour")
    if not tables and "hours" not in top:
        return None
    if str(top.get("hours")).lower() not in get_args(Hours):
        raise top.refusal("hours", '"day" or "night", which says by what rules the neighbours are protected')
    if not tables:
        return None
    if len(tables) > MAX_NEIGHBOURS:
        raise InputError(
            f"{len(tables)} neighbours are more than the limit of {MAX_NEIGHBOURS}; leave out the farthest",
            tables[MAX_NEIGHBOURS].place(),
        )
    hours = cast(Hours, top.string("hours").lower())
    site = Surroundings(hours, _channel(top, mhz), keys.require_position(top, setting), setting, (), (), ())
    if hours == "day":
        keys.require_soil(top, setting)
    paths = [
        str(table.path("station", "a station's file")) if "station" in table else None for table in tables
    ]
    read = cache(partial(_station_file, hours=hours))
    neighbours = tuple(
        _neighbour(table, number, read(path) if path else None, site)
        for number, (table, path) in enumerate(zip(tables, paths, strict=True), 1)
    )
    warnings = tuple(
        f"{each.name} is {each.distance_km:.0f} km away; check that west longitudes are negative"
        for each in neighbours
        if each.distance_km > _DOUBTFUL_KM
    )
    return replace(site, neighbours=neighbours, files=tuple(filter(None, paths)), warnings=warnings)


def _station_file(path: str, hours: Hours) -> Station:
    top = read_table(read_text(path))
    station = station_from(top)
    if top.string("hours", hours).lower() != hours:
        raise top.refusal("hours", f'"{hours}" like ours, or left out if this pattern serves at all hours')
    with concerning(Place(path)):
        fcc_pattern(station, (), ())  # Refuses towers that cancel.
    return station


def _channel(table: Table, mhz: float | None) -> int:
    khz = 1000 * keys.require_band(table, mhz)
    if abs(math.remainder(khz, CHANNEL_KHZ)) > 1e-3:
        raise table.refusal("frequency_mhz", f"one of the FCC's channels, which are {CHANNEL_KHZ} kHz apart")
    return round(khz)


def _neighbour(table: Table, number: int, filed: Station | None, site: Surroundings) -> Neighbour:
    """What the table does not say comes from its station's file."""
    if "hours" in table:
        raise InputError(
            "hours holds for every neighbour; move it above the first table", table.place("hours")
        )
    table.allow(*_KEYS)
    stated = table.number("frequency_mhz", within=(0, 1e9)) if "frequency_mhz" in table else None
    khz = _channel(table, stated or (filed.frequency_mhz if filed else None))
    setting = _setting(table, filed.setting if filed else Setting(), site.setting)
    position = keys.require_position(table, setting)
    if setting.station_class is None:
        raise table.refusal("class", '"A", "B", "C" or "D"')
    azimuth, km = between(site.position, position)
    if km > MAX_DISTANCE_KM:
        raise InputError(
            f"expected a neighbour within {MAX_DISTANCE_KM:g} km, found one {km:.0f} km away; "
            "west longitudes and south latitudes are negative",
            table.place("longitude_deg"),
        )
    station = _radiator(table, filed, khz)
    if site.hours == "day":
        if station is None:
            raise table.refusal("field_mv_m", 'its all-round field at 1 km, or else station = "its.toml"')
        keys.require_soil(table, setting)
    name = one_line(table.string("name", filed.title if filed else "")) or f"neighbour {number}"
    return Neighbour(
        name,
        khz,
        position,
        setting.station_class,
        azimuth,
        km,
        station and replace(station, frequency_mhz=khz / 1000, setting=setting),
        _night_limits(table),
        table.place(),
    )


def _setting(table: Table, filed: Setting, ours: Setting) -> Setting:
    stated = keys.read_setting(table)
    # Our own soil can serve only if it is the same everywhere: its zones are counted from our site.
    uniform: Soil | None = (
        ours.soil if ours.soil and not ours.soil.sectors and len(ours.soil.zones) == 1 else None
    )
    return Setting(
        stated.position or filed.position,
        stated.soil or filed.soil or uniform,
        stated.station_class or filed.station_class,
        stated.exact_frequency if "ground_wave" in table else ours.exact_frequency,
    )


def _radiator(table: Table, filed: Station | None, khz: int) -> Station | None:
    heights = [key for key in ("height_deg", "height_m") if key in table]
    if filed and (extra := [key for key in ("field_mv_m", *heights) if key in table]):
        raise table.refusal(extra[0], "left out, since the station's file gives the radiation")
    if filed or not ("field_mv_m" in table or heights):
        return filed
    height = read_degrees(table, "height", HEIGHT_DEG, khz / 1000) if heights else 90.0
    tower = LicensedTower(1.0, 0.0, 0.0, 0.0, height)
    if not has_horizon_field(tower):
        raise table.refusal(heights[0], "a height that gives a field on the horizon")
    # A single tower's power plays no part once its field is known.
    return Station((tower,), power_w=1000.0, rms_mv_m=table.number("field_mv_m", within=FIELD_MV_M))


def _night_limits(table: Table) -> tuple[float, ...]:
    if "night_limit_mv_m" not in table:
        return ()
    value = table.get("night_limit_mv_m")
    limits = value if isinstance(value, list) else [value]
    least, most = _LIMIT_MV_M
    if not limits or not all(type(each) in (int, float) and least <= each <= most for each in limits):
        raise table.refusal(
            "night_limit_mv_m",
            f"its RSS limit, or a list of the limits that it suffers, from {least:g} to {most:g}",
        )
    return tuple(map(float, limits))
