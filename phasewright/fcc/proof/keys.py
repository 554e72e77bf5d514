"""The keys of a proof, which a station's file and a job share."""

from typing import Any, cast, get_args

from dialects.shell.tables import Table
from phasewright.array.towers import metres_per_degree
from phasewright.fcc.station import Monitor, Sampling, TowerDetails

MONITOR_KEYS = ("sampling", "reference_tower")
TOWER_KEYS = (
    *("model_height_deg", "model_height_m", "segments", "face_widths_m"),
    *("base_pf", "feed_uh", "measured_open_ohms", "measured_short_ohms"),
)
HEIGHT_DEG = (1.0, 720.0)
MAX_SEGMENTS = 200
_MOST_OHMS = 100_000
_FACES = (3, 12)
_FACE_M = (0.001, 100)


def read_monitor(top: Table, tower_count: int) -> Monitor:
    sampling = top.string("sampling").lower() if "sampling" in top else None
    if sampling not in (None, *get_args(Sampling)):
        raise top.refusal("sampling", '"current", "voltage" or "loop"')
    stated = "reference_tower" in top
    reference = top.whole_number("reference_tower", within=(1, tower_count)) if stated else None
    return Monitor(cast(Sampling | None, sampling), reference)


def read_details(tower: Table) -> TowerDetails:
    return TowerDetails(
        optional_number(tower, "base_pf", (0, 100_000)),
        optional_number(tower, "feed_uh", (0, 1000)),
        tower.whole_number("segments", within=(2, MAX_SEGMENTS)) if "segments" in tower else None,
        _face_widths(tower),
        _measured(tower, "measured_open_ohms"),
        _measured(tower, "measured_short_ohms"),
    )


def read_model_height(tower: Table, mhz: float | None) -> float | None:
    """Degrees."""
    stated = "model_height_deg" in tower or "model_height_m" in tower
    return read_degrees(tower, "model_height", HEIGHT_DEG, mhz) if stated else None


def read_degrees(table: Table, stem: str, within: tuple[float, float], mhz: float | None) -> float:
    """An electrical length, from the key that ends in _deg or from the one that ends in a unit of length."""
    degrees, metres = f"{stem}_deg", f"{stem}_m"
    if metres not in table:
        return table.number(degrees, within=within)
    if degrees in table:
        raise table.refusal(metres, f"left out, since {degrees} is given")
    if mhz is None:
        raise table.refusal(metres, f"given with the station's frequency_mhz, or else as {degrees}")
    degree_m = metres_per_degree(mhz)
    return table.number(metres, within=(within[0] * degree_m, within[1] * degree_m)) / degree_m


def read_ohms(table: Table, key: str, least_resistance: float) -> complex:
    pair = _numbers(table.get(key), -_MOST_OHMS, _MOST_OHMS)
    if len(pair) != 2 or pair[0] < least_resistance or not any(pair):
        raise table.refusal(key, f"[R, X] in ohms, with R from {least_resistance:g} to {_MOST_OHMS}")
    return complex(*pair)


def optional_number(table: Table, key: str, within: tuple[float, float]) -> float | None:
    return table.number(key, within=within) if key in table else None


def _measured(tower: Table, key: str) -> complex | None:
    return read_ohms(tower, key, least_resistance=0.01) if key in tower else None


def _face_widths(tower: Table) -> tuple[float, ...]:
    if "face_widths_m" not in tower:
        return ()
    widths = _numbers(tower.get("face_widths_m"), *_FACE_M)
    if not _FACES[0] <= len(widths) <= _FACES[1]:
        raise tower.refusal("face_widths_m", "a width for each face, such as [0.6, 0.6, 0.6]")
    return widths


def _numbers(value: Any, least: float, most: float) -> tuple[float, ...]:
    """The items of a list, or none unless all are numbers in the range."""
    fits = isinstance(value, list) and all(type(x) in (int, float) and least <= x <= most for x in value)
    return tuple(map(float, value)) if fits else ()
