"""Keys whose last word is a unit. A reader asks for `height_m`, and a file may give `height_ft`."""

_FAMILIES = (
    {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048, "in": 0.0254},
    {"mhz": 1e6, "khz": 1e3},
    {"w": 1.0, "kw": 1e3},
)
_PER_METRE = ("_mv_m", "_ms_m", "_v_m", "_s_m", "_db_m")
# Units that are not converted. A hint must not swap one for another and keep the number.
_OTHERS = "feet foot inch inches yd mi miles wl hz ghz mw dbm dbw dbk deg rad dbi dbd uh nh pf nf"
UNITS = frozenset([*_OTHERS.split(), *(unit for family in _FAMILIES for unit in family)])


def spellings(key: str) -> dict[str, float]:
    """Each key that can stand for this one, itself first, with the factor that converts its value."""
    stem, _, unit = key.rpartition("_")
    family = next((each for each in _FAMILIES if unit in each), None)
    if not stem or family is None or key.endswith(_PER_METRE):
        return {key: 1.0}
    stems = {stem: 1.0}
    if stem.endswith("radius"):
        stems[stem.removesuffix("radius") + "diameter"] = 0.5
    return {key: 1.0} | {
        f"{word}_{other}": share * size / family[unit]
        for word, share in stems.items()
        for other, size in family.items()
    }
