"""A job's optional [network] table, or the same keys from elsewhere."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dialects.errors import InputError, unknown
from dialects.shell.tables import Table
from phasewright.feed.layouts import COAX_LAYOUTS, LAYOUTS
from phasewright.feed.settings import Settings

AIMS = ("band", "energy")
NUMBERS = {
    "transmitter_east_m": (-1e6, 1e6),
    "transmitter_north_m": (-1e6, 1e6),
    "line_ohms": (5.0, 1000.0),
    "velocity_factor": (0.1, 1.0),
    "line_loss_db_100m": (0.0, 50.0),
    "line_swr": (1.1, 20.0),
    "coil_q": (1.0, 1e6),
    "tolerance_percent": (0.0, 50.0),
}
WHOLE_NUMBERS = {"band_steps": (1, 50), "builds": (1, 10_000), "seed": (0, 10**15), "directions": (1, 36)}
KEYS = ("layout", "aim", "band_mhz", "exact", *NUMBERS, *WHOLE_NUMBERS)


def read_settings(table: Table, carrier_mhz: float) -> Settings:
    """Read the table, which may be empty."""
    table.allow(*KEYS)
    given: dict[str, Any] = {key: table.number(key, within=NUMBERS[key]) for key in NUMBERS if key in table}
    given |= {
        key: table.whole_number(key, within=WHOLE_NUMBERS[key]) for key in WHOLE_NUMBERS if key in table
    }
    place = "transmitter_east_m", "transmitter_north_m"
    if any(key in table for key in place):
        given |= {key: table.number(key, within=NUMBERS[key]) for key in place}
    if "exact" in table:
        if not isinstance(table.values["exact"], bool):
            raise table.refusal("exact", "true or false")
        given["exact"] = table.values["exact"]
    switched = given.get("directions", 1) > 1
    layout = _word(table, "layout", LAYOUTS, "forcing" if switched else Settings.layout)
    if switched and layout not in COAX_LAYOUTS:
        message = f"the {layout} layout cannot be switched; choose one of {', '.join(COAX_LAYOUTS)}"
        raise InputError(message, table.place("directions"))
    return Settings(
        layout, aim=_word(table, "aim", AIMS, Settings.aim), band_mhz=_band(table, carrier_mhz), **given
    )


def settings_from(keys: Mapping[str, Any], mhz: float, **others: Any) -> Settings:
    """The keys of a [network] table, checked as a job's are. `others` are further fields of the settings."""
    values = {key: np.asarray(value).tolist() for key, value in keys.items() if value is not None}
    try:
        return replace(read_settings(Table(values, (), "", {}), mhz), **others)
    except InputError as error:
        raise InputError(error.message) from None


def _word(table: Table, key: str, words: Sequence[str], default: str) -> str:
    word = table.string(key, default).strip().lower()
    if word not in words:
        raise unknown(key, word, words, table.place(key))
    return word


def _band(table: Table, carrier: float) -> tuple[float, float] | None:
    if "band_mhz" not in table:
        return None
    low, high = sorted(table.interval("band_mhz", within=(carrier / 2, carrier * 2)))
    if low == high or not low <= carrier <= high:
        raise table.refusal("band_mhz", f"a pair [low, high] that holds the carrier, {carrier:g} MHz")
    return low, high
