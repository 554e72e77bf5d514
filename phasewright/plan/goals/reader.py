"""The job file."""

import itertools
from pathlib import Path

from dialects.errors import InputError, Place, unknown
from dialects.shell.tables import Table, read_table
from dialects.shell.text import Text
from dialects.shell.units import spellings
from mininec.model import Model
from phasewright.array.towers import metres_per_degree
from phasewright.fcc.proof.keys import MONITOR_KEYS, read_monitor
from phasewright.fcc.propagation.keys import SETTING_KEYS, read_setting, require_band, require_position
from phasewright.fcc.reader import FREQUENCY_MHZ as STATION_MHZ
from phasewright.feed.reader import read_settings
from phasewright.measured.readings import Measurements
from phasewright.phasors import phasor
from phasewright.plan.goals.goal_reader import GOAL_KEYS, read_demands
from phasewright.plan.goals.job import MAX_FEEDS, Job, Site
from phasewright.plan.goals.neighbours import NEIGHBOUR_KEYS, read_neighbours
from phasewright.plan.goals.tower_reader import read_sites

MAX_CHARACTERS = 600_000
FREQUENCY_MHZ = (0.001, 100_000.0)
DEFAULT_SPACING_DEG = 10.0
_TABLES = ("tower", "network", *GOAL_KEYS)
_STATION_KEYS = (*MONITOR_KEYS, *SETTING_KEYS, *NEIGHBOUR_KEYS)
_JOB_KEYS = (
    *(
        "title",
        "frequency_mhz",
        "power_w",
        "loss_ohms",
        "model",
        "currents",
        "measured",
        "basis",
        "objective",
    ),
    *("min_spacing_m", "min_resistance_ohms", "ratio_error_percent", "phase_error_deg"),
    *_STATION_KEYS,
)


def read_job(text: Text) -> Job:
    """Read a job, and the files that it names, which are looked for beside it."""
    if sum(map(len, text.lines)) > MAX_CHARACTERS:
        raise InputError(
            f"is longer than the limit of {MAX_CHARACTERS:,} characters; join directions into sectors",
            Place(text.name),
        )
    table = read_table(text)
    table.allow(*_JOB_KEYS, *_TABLES)
    _refuse_late_keys(table)
    receiving = _word(table, "objective", "gain", ("gain", "rdf")) == "rdf"
    standard = _is_standard(table, receiving)
    model, model_file, warnings = _model(table)
    if model:
        mhz = model.frequencies_mhz[0]
    else:
        mhz = table.number("frequency_mhz", within=STATION_MHZ if standard else FREQUENCY_MHZ)
    transmits = not receiving or "network" in table
    power_w = 1.0
    if transmits or "power_w" in table:
        power_w = table.number("power_w", within=(1e-3 if standard else 1e-6, 1e8))
    sites = () if model else read_sites(table, mhz, standard)
    spacing = table.number("min_spacing_m", DEFAULT_SPACING_DEG * metres_per_degree(mhz), within=(0, 1e7))
    setting = read_setting(table)
    if setting.soil:
        require_band(table, mhz)
        require_position(table, setting)
    neighbours = read_neighbours(table, setting, mhz, power_w, len(sites))
    warnings += neighbours.warnings if neighbours else ()
    network = read_settings(table.table("network"), mhz) if transmits else None
    measured = _measured(table, mhz, sites)
    if measured and "loss_ohms" in table:
        warnings.append(
            f"{table.place('loss_ohms')}: the measured impedances hold all loss, so loss_ohms is not added"
        )
    free_space = model is not None and model.ground is None
    return Job(
        title=table.string("title", Path(text.name).stem),
        frequency_mhz=mhz,
        power_w=power_w,
        loss_ohms=table.number("loss_ohms", 0.0, within=(0, 1000 if standard else 10_000)),
        sites=sites,
        min_spacing_m=spacing,
        model=model,
        demands=read_demands(table, power_w, free_space, receiving, neighbours.goals if neighbours else ()),
        network=network.within(mhz, measured.covered_mhz) if network and measured else network,
        file=text.name,
        text="\n".join(text.lines).rstrip() + "\n",
        model_file=model_file,
        warnings=tuple(warnings),
        currents=_currents(table, sites, len(model.sources if model else sites)),
        basis="standard" if standard else "computed",
        monitor=read_monitor(table, len(sites)),
        setting=setting,
        measured=measured,
        neighbours=neighbours,
    )


def _word(job: Table, key: str, default: str, words: tuple[str, ...]) -> str:
    word = job.string(key, default).strip().lower()
    if word not in words:
        raise unknown(key, word, words, job.place(key))
    return word


def _is_standard(job: Table, receiving: bool) -> bool:
    """The rules judge interference on the standard pattern, so neighbours make it the default."""
    usual = "standard" if "neighbour" in job else "computed"
    standard = _word(job, "basis", usual, ("computed", "standard")) == "standard"
    for key in ("basis",) * standard + _STATION_KEYS:
        if key in job and ("model" in job or receiving):
            other = "a model" if "model" in job else 'objective = "rdf"'
            raise InputError(
                f"{key} is for a broadcast station's [[tower]] tables, and does not go with {other}",
                job.place(key),
            )
    return standard


def _measured(job: Table, mhz: float, sites: tuple[Site, ...]) -> Measurements | None:
    if "measured" not in job:
        return None
    from phasewright.measured.reader import read_measured_key

    _refuse_ranges(job, "measured", sites)
    return read_measured_key(job, mhz)


def _refuse_ranges(job: Table, key: str, sites: tuple[Site, ...]) -> None:
    if any(site.has_ranges for site in sites):
        raise InputError(f"{key} is for towers that are fixed; give one value for each range", job.place(key))


def _currents(job: Table, sites: tuple[Site, ...], feeds: int) -> tuple[complex, ...] | None:
    if "currents" not in job:
        return None
    items, place = job.get("currents"), job.place("currents")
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
    _refuse_ranges(job, "currents", sites)
    return tuple(current / largest for current in currents)


def _is_pair(item: object) -> bool:
    """[re, im], as plan.json has it."""
    return isinstance(item, list) and len(item) == 2


def _refuse_late_keys(job: Table) -> None:
    """In TOML a line added at the end of the file belongs to the last table."""
    late = {written for key in _JOB_KEYS for written in spellings(key)}
    for table in itertools.chain.from_iterable(map(job.tables, _TABLES)):
        for key in table.values:
            if key in late:
                raise InputError(
                    f"{key} holds for the whole job; move it above the first table", table.place(key)
                )


def _model(table: Table) -> tuple[Model | None, str | None, list[str]]:
    if "model" not in table:
        return None, None, []
    from mininec.files.read import read_file

    if "tower" in table:
        raise InputError("expected either a model or [[tower]] tables, found both", table.place("model"))
    path = table.path("model", "a model file")
    asked = (table.number("frequency_mhz", within=FREQUENCY_MHZ),) if "frequency_mhz" in table else ()
    contents = read_file(path, asked)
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
