"""Read a station from its TOML file."""

import math

from dialects.errors import InputError
from dialects.shell.tables import Table, read_table
from dialects.shell.text import Text
from phasewright.fcc.proof import keys as proof
from phasewright.fcc.proof.keys import HEIGHT_DEG, optional_number, read_degrees
from phasewright.fcc.propagation.keys import SETTING_KEYS, read_setting
from phasewright.fcc.station import Augmentation, LicensedTower, LowerSection, Station
from phasewright.fcc.vertical import has_horizon_field

MAX_TOWERS = 100
MAX_AUGMENTATIONS = 360
MAX_SPACING_DEG = 36_000
FREQUENCY_MHZ = (0.01, 1000.0)

FIELD_MV_M = (1e-3, 1e6)
_ANGLE = (-720.0, 720.0)
_LOADING = (0.0, 180.0)
_TABLES = ("tower", "augmentation", "neighbour")
_STATION_KEYS = (
    *("title", "power_w", "rms_mv_m", "k_mv_m", "q_mv_m", "frequency_mhz", "loss_ohms", "hours"),
    *proof.MONITOR_KEYS,
    *SETTING_KEYS,
)


def read_station(text: Text, for_drives: bool = False) -> Station:
    """`for_drives` also demands what a moment-method model needs."""
    return station_from(read_table(text), for_drives)


def station_from(top: Table, for_drives: bool = False) -> Station:
    """The station of a file; its neighbours, if it lists any, have their own reader."""
    top.allow(*_STATION_KEYS, *_TABLES)
    _refuse_late_keys(top)
    if "rms_mv_m" in top and "k_mv_m" in top:
        raise InputError("expected rms_mv_m or k_mv_m, found both; each sets the size", top.place("k_mv_m"))
    stated = for_drives or "frequency_mhz" in top
    mhz = top.number("frequency_mhz", within=FREQUENCY_MHZ) if stated else None
    towers: list[LicensedTower] = []
    for table in _counted(top, "tower", 1, MAX_TOWERS):
        towers.append(_tower(table, towers, mhz, for_drives))
    if not any(tower.field_ratio for tower in towers):
        raise InputError("expected a field_ratio above 0, found 0 for every tower", top.place("tower"))
    return Station(
        tuple(towers),
        power_w=top.number("power_w", within=(1e-3, 1e8)),
        rms_mv_m=optional_number(top, "rms_mv_m", FIELD_MV_M),
        k_mv_m=optional_number(top, "k_mv_m", FIELD_MV_M),
        q_mv_m=optional_number(top, "q_mv_m", (0, FIELD_MV_M[1])),
        augmentations=tuple(map(_augmentation, _counted(top, "augmentation", 0, MAX_AUGMENTATIONS))),
        title=top.string("title", ""),
        frequency_mhz=mhz,
        loss_ohms=top.number("loss_ohms", 0.0, within=(0, 1000)),
        monitor=proof.read_monitor(top, len(towers)),
        setting=read_setting(top),
    )


def _counted(top: Table, key: str, least: int, most: int) -> list[Table]:
    tables = top.tables(key)
    if not least <= len(tables) <= most:
        place = tables[most].place() if tables else top.place()
        raise InputError(f"expected {least} to {most} [[{key}]] tables, found {len(tables)}", place)
    return tables


def _refuse_late_keys(top: Table) -> None:
    """In TOML a line added at the end of the file belongs to the last table."""
    for table in (*top.tables("tower"), *top.tables("augmentation")):
        for key in _STATION_KEYS:
            if key in table:
                raise InputError(
                    f"{key} holds for the whole station; move it above the first table", table.place(key)
                )


def _tower(table: Table, earlier: list[LicensedTower], mhz: float | None, for_drives: bool) -> LicensedTower:
    table.allow(
        *("field_ratio", "phase_deg", "spacing_deg", "spacing_m", "bearing_deg", "from_tower"),
        *("height_deg", "height_m", "top_loading_deg", "radius_m"),
        *("section_height_deg", "section_height_m", "section_loading_deg"),
        *proof.TOWER_KEYS,
    )
    height = read_degrees(table, "height", HEIGHT_DEG, mhz)
    spacing, bearing = _position(table, earlier, mhz)
    details = proof.read_details(table)
    needs_radius = "radius_m" in table or (for_drives and not details.face_widths_m)
    tower = LicensedTower(
        table.number("field_ratio", within=(0, 1e4)),
        table.number("phase_deg", within=_ANGLE),
        spacing,
        bearing,
        height,
        table.number("top_loading_deg", 0.0, within=_LOADING),
        _section(table, height, mhz),
        table.number("radius_m", within=(1e-5, 100)) if needs_radius else None,
        proof.read_model_height(table, mhz),
        details,
    )
    if not has_horizon_field(tower):
        key = "height_m" if "height_m" in table else "height_deg"
        raise table.refusal(key, "a height that, with its loading, gives a field on the horizon")
    if for_drives and tower.lower_section:
        raise InputError(
            "expected a tower in one piece for --drives, found a sectionalised one, "
            "whose degrees of loading do not say what to model",
            table.place(),
        )
    return tower


def _position(table: Table, earlier: list[LicensedTower], mhz: float | None) -> tuple[float, float]:
    """Spacing and bearing from the reference point; FCC records may give them from another tower."""
    spacing = read_degrees(table, "spacing", (0, MAX_SPACING_DEG), mhz)
    bearing = table.number("bearing_deg", within=_ANGLE) if spacing or "bearing_deg" in table else 0.0
    if "from_tower" not in table:
        return spacing, bearing
    if not earlier:
        raise table.refusal("from_tower", "left out of the first tower")
    east, north = earlier[table.whole_number("from_tower", within=(1, len(earlier))) - 1].east_north_deg
    east += spacing * math.sin(math.radians(bearing))
    north += spacing * math.cos(math.radians(bearing))
    if math.hypot(east, north) > MAX_SPACING_DEG:
        key = "spacing_m" if "spacing_m" in table else "spacing_deg"
        raise table.refusal(key, f"within {MAX_SPACING_DEG} degrees of the reference point")
    return math.hypot(east, north), math.degrees(math.atan2(east, north)) % 360


def _section(table: Table, height: float, mhz: float | None) -> LowerSection | None:
    key = "section_height_m" if "section_height_m" in table else "section_height_deg"
    if key not in table and "section_loading_deg" not in table:
        return None
    lower = read_degrees(table, "section_height", HEIGHT_DEG, mhz)
    if lower > height - 0.1:
        raise table.refusal(key, f"below the tower's height of {height:g} degrees")
    return LowerSection(lower, table.number("section_loading_deg", within=_LOADING))


def _augmentation(table: Table) -> Augmentation:
    table.allow("azimuth_deg", "span_deg", "field_mv_m")
    return Augmentation(
        table.number("azimuth_deg", within=(0, 360)),
        table.number("span_deg", within=(0.1, 360)),
        table.number("field_mv_m", within=FIELD_MV_M),
    )
