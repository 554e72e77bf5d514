"""The options of `network array` as the settings of a design."""

import math
import re
from collections.abc import Mapping
from typing import Any

from dialects.errors import InputError, unexpected
from dialects.shell.numbers import number
from phasewright.array.antenna import Antenna
from phasewright.feed.circuit import INPUT_OHMS
from phasewright.feed.reader import KEYS, settings_from
from phasewright.feed.settings import STAR, Settings
from phasewright.network.antenna import ArrayFile

_NEED_A_FREQUENCY = ("band_mhz", "line_loss_db_100m", "compare", "spice", "schematic")


def array_settings(options: Mapping[str, Any], given: ArrayFile) -> Settings:
    is_switched = (options["directions"] or 1) > 1
    layout = options["layout"] or ("forcing" if is_switched else STAR)
    _check(options, given, layout)
    if layout == STAR and is_switched:
        raise InputError("a star cannot be switched; choose --layout two-lines, forcing or hybrid")
    keys = {key: options[key] for key in KEYS if key != "line_ohms"}
    settings = settings_from(
        keys | {"layout": None if layout == STAR else layout, "band_mhz": _band(options["band_mhz"])},
        given.carrier,
        layout=layout,
        line_ohms=options["line_ohms"] or Settings.line_ohms,
        coil_q=options["coil_q"] or math.inf,
        input_ohms=options["match"] or (None if layout == STAR else INPUT_OHMS),
        hub=options["feed_at"] and options["feed_at"] - 1,
        line_degrees=options["line_degrees"],
    )
    return settings.within(given.carrier, given.covered_mhz) if given.covered_mhz else settings


def _check(options: Mapping[str, Any], given: ArrayFile, layout: str) -> None:
    for key, layouts in ("feed_at", (STAR, "interconnection")), ("line_degrees", (STAR,)):
        if options[key] is not None and layout not in layouts:
            raise InputError(f"{_flag(key)} goes with --layout {' or '.join(layouts)}, not {layout}")
    needing = [_flag(key) for key in _NEED_A_FREQUENCY if options[key]] + [f"--layout {layout}"] * (
        layout != STAR
    )
    if needing and given.mhz is None:
        raise InputError(f"{needing[-1]} needs the matrix's frequency; give --mhz")
    if options["nec"] and not given.model:
        raise InputError("--nec needs a model as FILE, and no --measured: a deck has its own impedances")
    is_modelled = isinstance(given.source, Antenna)
    if options["transmitter_east_m"] is not None and not is_modelled:
        raise InputError("the transmitter's place needs a model as FILE, for the places of the elements")
    count = len(given.source.impedance if isinstance(given.source, Antenna) else given.source(given.carrier))
    if (options["feed_at"] or 1) > count:
        raise InputError(f"expected --feed-at from 1 to {count}, found {options['feed_at']}")


def _band(text: str | None) -> list[float] | None:
    if text is None:
        return None
    expected, ends = "--band-mhz as LOW:HIGH, such as 7.0:7.3", re.split(r"\s*[:,]\s*|\s+", text.strip("[] "))
    if len(ends) != 2:
        raise unexpected(expected, text, None)
    return [number(end, expected, None) for end in ends]


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"
