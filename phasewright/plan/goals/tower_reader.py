"""A job's [[tower]] tables."""

import itertools
import math

from dialects.errors import InputError
from dialects.shell.tables import Table
from phasewright.array.towers import metres_per_degree
from phasewright.fcc.proof.keys import TOWER_KEYS, read_details, read_model_height
from phasewright.fcc.vertical import has_horizon_field
from phasewright.plan.goals.job import MAX_FEEDS, Range, Site

MAX_DISTANCE_DEG = 36_000.0
HEIGHT_DEG = (1.0, 720.0)
LEAST_SLENDERNESS = 10  # a tower's height over its radius
_PLACE_KEYS = ("east_m", "north_m", "spacing_deg", "spacing_m", "bearing_deg")


def read_sites(job: Table, mhz: float, standard: bool) -> tuple[Site, ...]:
    tables = job.tables("tower")
    if not tables:
        raise InputError('expected [[tower]] tables or model = "array.nec", found neither', job.place())
    if len(tables) > MAX_FEEDS:
        raise InputError(
            f"{len(tables)} towers are more than the limit of {MAX_FEEDS}; plan a part of the array",
            tables[MAX_FEEDS].place(),
        )
    sites = tuple(_site(table, mhz) for table in tables)
    for table, site in zip(tables, sites, strict=True):
        _check_for_filing(table, site, mhz, standard)
        if site.details.is_measured and any(each.has_ranges for each in sites):
            raise InputError(
                "a measured impedance holds for the towers as they stand; give one value for each range",
                table.place(),
            )
    fixed = {index: site.lowest for index, site in enumerate(sites) if not site.moves}
    for (earlier, first), (later, second) in itertools.combinations(fixed.items(), 2):
        apart = math.hypot(first.east_m - second.east_m, first.north_m - second.north_m)
        if apart <= first.radius_m + second.radius_m:
            raise InputError(
                f"towers {earlier + 1} and {later + 1} touch: they stand {apart:g} m apart",
                tables[later].place(),
            )
    return sites


def _site(table: Table, mhz: float) -> Site:
    table.allow(*_PLACE_KEYS, "height_m", "height_deg", "top_loading_deg", "radius_m", *TOWER_KEYS)
    for first, second in (
        *itertools.product(_PLACE_KEYS[:2], _PLACE_KEYS[2:]),
        ("spacing_deg", "spacing_m"),
        ("height_m", "height_deg"),
    ):
        if first in table and second in table:
            raise InputError(f"expected either {first} or {second}, found both", table.place(second))
    degree_m = metres_per_degree(mhz)
    polar = any(key in table for key in _PLACE_KEYS[2:])
    if polar:
        if "spacing_m" in table:
            spacing = _metres(table, "spacing_m", (0, MAX_DISTANCE_DEG), degree_m)
        else:
            spacing = _degrees(table, "spacing_deg", (0, MAX_DISTANCE_DEG), degree_m)
        at_origin = spacing[1] == 0 and "bearing_deg" not in table
        position = spacing, (0.0, 0.0) if at_origin else table.sector("bearing_deg")
    else:
        reach = (-MAX_DISTANCE_DEG, MAX_DISTANCE_DEG)
        position = _metres(table, "east_m", reach, degree_m), _metres(table, "north_m", reach, degree_m)
    if "height_deg" in table:
        height = _degrees(table, "height_deg", HEIGHT_DEG, degree_m)
    else:
        height = _metres(table, "height_m", HEIGHT_DEG, degree_m)
    details, model_height = read_details(table), read_model_height(table, mhz)
    thickest = height[0] / LEAST_SLENDERNESS
    if "radius_m" in table or not details.face_radius_m:
        radius = table.number("radius_m", within=(1e-6 * degree_m, thickest))
    elif (radius := details.face_radius_m) > thickest:
        raise table.refusal("face_widths_m", f"at most {math.tau * thickest:.4g} m in all, for this height")
    if model_height and height[0] < height[1]:
        raise InputError("a model height needs a tower of one height, not a range", table.place())
    loading = table.number("top_loading_deg", 0.0, within=(0, 180))
    return Site(polar, position, height, radius, "height_deg" in table, loading, model_height, details)


def _check_for_filing(table: Table, site: Site, mhz: float, standard: bool) -> None:
    if site.top_loading_deg and not standard:
        raise InputError(
            'top_loading_deg is a term of the FCC\'s formulas, and needs basis = "standard"; '
            "for the computed pattern, draw the loading in a model",
            table.place("top_loading_deg"),
        )
    if standard and not has_horizon_field(site.licensed(site.lowest, mhz, as_filed=True)):
        key = "height_deg" if site.height_in_degrees else "height_m"
        raise table.refusal(key, "a height that, with its loading, gives a field on the horizon")


def _degrees(table: Table, key: str, within_deg: Range, degree_m: float) -> Range:
    """In metres."""
    low, high = table.rising(key, within=within_deg)
    return low * degree_m, high * degree_m


def _metres(table: Table, key: str, within_deg: Range, degree_m: float) -> Range:
    """A length whose limits are electrical, so that a frequency in kHz shows here."""
    low, high = table.rising(key, within=(-1e12, 1e12))
    least, most = (degrees * degree_m for degrees in within_deg)
    if low < least or high > most:
        degrees = f"{within_deg[0]:g} to {within_deg[1]:g} degrees"
        raise table.refusal(key, f"from {least:.5g} to {most:.5g}, which is {degrees} at this frequency_mhz")
    return low, high
