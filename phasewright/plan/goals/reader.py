"""The job file."""

import itertools
import math
from pathlib import Path

from dialects.errors import InputError, Place
from dialects.shell.formats import one_line
from dialects.shell.tables import Table, read_table
from dialects.shell.text import STANDARD_INPUT, Text
from mininec.model import Model
from phasewright.array.towers import metres_per_degree
from phasewright.feed.settings import read_settings
from phasewright.network.phasors import phasor
from phasewright.plan.goals.job import Demands, Goal, Job, Kind, Range, Site, field_mv_m

MAX_FEEDS = 40
MAX_GOALS = 5000
MAX_CHARACTERS = 600_000
FREQUENCY_MHZ = (0.001, 100_000.0)
MAX_DISTANCE_DEG = 36_000.0
HEIGHT_DEG = (1.0, 720.0)
LEAST_SLENDERNESS = 10  # a tower's height over its radius
DEFAULT_SPACING_DEG = 10.0
_GAIN_DBI = (-100.0, 60.0)
_ANGLE_DEG = (-360.0, 720.0)
_GOAL_KEYS: dict[Kind, tuple[str, ...]] = {
    "cover": ("min_dbi",),
    "protect": ("max_dbi", "max_mv_m"),
    "match": ("gain_dbi", "weight"),
}
_TABLES = ("tower", "network", *_GOAL_KEYS)
_JOB_KEYS = (
    *("title", "frequency_mhz", "power_w", "loss_ohms", "model", "currents"),
    *("min_spacing_m", "min_resistance_ohms", "ratio_error_percent", "phase_error_deg"),
)


def read_job(text: Text) -> Job:
    """Read a job, and the model that it names, which is looked for beside it."""
    if sum(map(len, text.lines)) > MAX_CHARACTERS:
        raise InputError(
            f"is longer than the limit of {MAX_CHARACTERS:,} characters; join directions into sectors",
            Place(text.name),
        )
    table = read_table(text)
    table.allow(*_JOB_KEYS, *_TABLES)
    _refuse_late_keys(table)
    model, model_file, warnings = _model(table)
    mhz = model.frequencies_mhz[0] if model else table.number("frequency_mhz", within=FREQUENCY_MHZ)
    power_w = table.number("power_w", within=(1e-6, 1e8))
    sites = () if model else _sites(table, mhz)
    spacing = table.number("min_spacing_m", DEFAULT_SPACING_DEG * metres_per_degree(mhz), within=(0, 1e7))
    return Job(
        title=table.string("title", Path(text.name).stem),
        frequency_mhz=mhz,
        power_w=power_w,
        loss_ohms=table.number("loss_ohms", 0.0, within=(0, 10_000)),
        sites=sites,
        min_spacing_m=spacing,
        model=model,
        demands=_demands(table, power_w, free_space=model is not None and model.ground is None),
        network=read_settings(table.table("network"), mhz),
        file=text.name,
        text="\n".join(text.lines).rstrip() + "\n",
        model_file=model_file,
        warnings=tuple(warnings),
        currents=_currents(table, sites, len(model.sources if model else sites)),
    )


def _currents(job: Table, sites: tuple[Site, ...], feeds: int) -> tuple[complex, ...] | None:
    if "currents" not in job:
        return None
    items, place = job.values["currents"], job.place("currents")
    if not isinstance(items, list) or len(items) != feeds:
        raise job.refusal(
            "currents", f'a list with one for each of the {feeds} feeds, such as ["1", "1@-90"]'
        )
    currents = tuple(
        phasor(
            f"({item[0]},{item[1]})" if _is_pair(item) else str(item), f"the current of feed {number}", place
        )
        for number, item in enumerate(items, 1)
    )
    if not (largest := max(map(abs, currents))):
        raise InputError("expected a current in some feed, found 0 in all", place)
    if any(low < high for site in sites for low, high in site.ranges):
        raise InputError("stated currents need towers that are fixed; give one value for each range", place)
    return tuple(current / largest for current in currents)


def _is_pair(item: object) -> bool:
    """[re, im], as plan.json has it."""
    return isinstance(item, list) and len(item) == 2


def _refuse_late_keys(job: Table) -> None:
    """In TOML a line added at the end of the file belongs to the last table."""
    for table in itertools.chain.from_iterable(map(job.tables, _TABLES)):
        for key in table.values:
            if key in _JOB_KEYS:
                raise InputError(
                    f"{key} holds for the whole job; move it above the first table", table.place(key)
                )


def _model(table: Table) -> tuple[Model | None, str | None, list[str]]:
    if "model" not in table:
        return None, None, []
    from mininec.files.read import read_file

    if "tower" in table:
        raise InputError("expected either a model or [[tower]] tables, found both", table.place("model"))
    name = table.string("model")
    path = (Path() if table.file == STANDARD_INPUT else Path(table.file).parent) / name
    try:
        found = path.is_file()
    except OSError:
        found = False
    if not found:
        raise table.refusal("model", "the name of a model file, counted from the job's folder")
    asked = (table.number("frequency_mhz", within=FREQUENCY_MHZ),) if "frequency_mhz" in table else ()
    contents = read_file(path.absolute() if str(path) == "-" else path, asked)
    model = contents.model
    if len(model.frequencies_mhz) != 1:
        raise table.refusal("frequency_mhz", "the one frequency to plan the model at")
    if not 1 <= len(model.sources) <= MAX_FEEDS:
        raise InputError(
            f"expected a model with 1 to {MAX_FEEDS} sources, found {len(model.sources)}; "
            "each source is a feed to plan",
            table.place("model"),
        )
    return model, str(path), list(contents.warnings)


def _sites(job: Table, mhz: float) -> tuple[Site, ...]:
    tables = job.tables("tower")
    if not tables:
        raise InputError('expected [[tower]] tables or model = "array.nec", found neither', job.place())
    if len(tables) > MAX_FEEDS:
        raise InputError(
            f"{len(tables)} towers are more than the limit of {MAX_FEEDS}; plan a part of the array",
            tables[MAX_FEEDS].place(),
        )
    sites = tuple(_site(table, metres_per_degree(mhz)) for table in tables)
    fixed = {index: site.lowest for index, site in enumerate(sites) if not site.moves}
    for (earlier, first), (later, second) in itertools.combinations(fixed.items(), 2):
        apart = math.hypot(first.east_m - second.east_m, first.north_m - second.north_m)
        if apart <= first.radius_m + second.radius_m:
            raise InputError(
                f"towers {earlier + 1} and {later + 1} touch: they stand {apart:g} m apart",
                tables[later].place(),
            )
    return sites


def _site(table: Table, degree_m: float) -> Site:
    table.allow("east_m", "north_m", "spacing_deg", "bearing_deg", "height_m", "height_deg", "radius_m")
    for keys in (
        *itertools.product(("east_m", "north_m"), ("spacing_deg", "bearing_deg")),
        ("height_m", "height_deg"),
    ):
        _refuse_both(table, *keys)
    polar = "spacing_deg" in table or "bearing_deg" in table
    if polar:
        spacing = _rising(table, "spacing_deg", (0, MAX_DISTANCE_DEG), degree_m)
        at_origin = spacing[1] == 0 and "bearing_deg" not in table
        position = spacing, (0.0, 0.0) if at_origin else _clockwise(table, "bearing_deg")
    else:
        reach = (-MAX_DISTANCE_DEG, MAX_DISTANCE_DEG)
        position = _metres(table, "east_m", reach, degree_m), _metres(table, "north_m", reach, degree_m)
    if "height_deg" in table:
        height = _rising(table, "height_deg", HEIGHT_DEG, degree_m)
    else:
        height = _metres(table, "height_m", HEIGHT_DEG, degree_m)
    radius = table.number("radius_m", within=(1e-6 * degree_m, height[0] / LEAST_SLENDERNESS))
    return Site(polar, position, height, radius, height_in_degrees="height_deg" in table)


def _metres(table: Table, key: str, within_deg: Range, degree_m: float) -> Range:
    """A length whose limits are electrical, so that a frequency in kHz shows here."""
    low, high = _rising(table, key, (-1e12, 1e12))
    least, most = (degrees * degree_m for degrees in within_deg)
    if low < least or high > most:
        degrees = f"{within_deg[0]:g} to {within_deg[1]:g} degrees"
        raise table.refusal(key, f"from {least:.5g} to {most:.5g}, which is {degrees} at this frequency_mhz")
    return low, high


def _demands(job: Table, power_w: float, free_space: bool) -> Demands:
    tables = {kind: job.tables(kind) for kind in _GOAL_KEYS}
    count = sum(map(len, tables.values()))
    if not count and "currents" not in job:
        raise InputError(
            "expected a [[cover]], [[protect]] or [[match]] table, or currents; found none", job.place()
        )
    if count > MAX_GOALS:
        raise InputError(
            f"{count} goals are more than the limit of {MAX_GOALS}; join directions into sectors", job.place()
        )
    goals = tuple(
        _goal(table, kind, number, power_w, free_space)
        for kind in tables
        for number, table in enumerate(tables[kind], 1)
    )
    resistance = "min_resistance_ohms"
    return Demands(
        goals,
        min_resistance_ohms=job.number(resistance, within=(0, 10_000)) if resistance in job else None,
        ratio_error_percent=job.number("ratio_error_percent", 0.0, within=(0, 50)),
        phase_error_deg=job.number("phase_error_deg", 0.0, within=(0, 30)),
    )


def _goal(table: Table, kind: Kind, number: int, power_w: float, free_space: bool) -> Goal:
    table.allow("name", "azimuth_deg", "elevation_deg", *_GOAL_KEYS[kind])
    azimuth = _clockwise(table, "azimuth_deg")
    elevation = (0.0, 0.0)
    if "elevation_deg" in table:
        elevation = _rising(table, "elevation_deg", (-90 if free_space else 0, 90))
    level = max_mv_m = None
    if "max_mv_m" in table:
        _refuse_both(table, "max_dbi", "max_mv_m")
        max_mv_m = table.number("max_mv_m", within=(field_mv_m(_GAIN_DBI[0], power_w), 1e9))
        level = 20 * math.log10(max_mv_m / field_mv_m(0.0, power_w))
    elif kind == "protect" and "max_dbi" not in table:
        raise InputError(f"expected max_dbi or max_mv_m in protect {number}, found neither", table.place())
    elif kind != "cover" or "min_dbi" in table:
        level = table.number(_GOAL_KEYS[kind][0], within=_GAIN_DBI)
    weight = table.number("weight", 1.0, within=(0, 1e6))
    label = one_line(table.string("name", ""))
    return Goal(kind, number, azimuth, elevation, level, weight, max_mv_m, label, table.place())


def _refuse_both(table: Table, first: str, second: str) -> None:
    if first in table and second in table:
        raise InputError(f"expected either {first} or {second}, found both", table.place(second))


def _rising(table: Table, key: str, within: Range, scale: float = 1.0) -> Range:
    low, high = table.interval(key, within=within)
    if low > high:
        raise table.refusal(key, "[low, high], with the lower number first")
    return low * scale, high * scale


def _clockwise(table: Table, key: str) -> Range:
    """From a start in [0, 360) to an end up to 360 beyond it."""
    first, last = table.interval(key, within=_ANGLE_DEG)
    if not -360 < last - first <= 360:
        raise table.refusal(key, "a clockwise sector of at most 360 degrees, such as [0, 360]")
    start = round(first % 360, 9) % 360
    width = round((last - first) % 360, 9)
    if width == 0 and last > first + 180:
        width = 360.0
    return start, round(start + width, 9)
