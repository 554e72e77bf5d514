"""A tuning job from its TOML file, or from a deck and the ranges on a command line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from dialects.errors import InputError, Place, unexpected, unknown
from dialects.shell.tables import Table, read_table
from dialects.shell.text import Text, from_bytes, name_of, read_bytes
from mininec.engines.modern.validation import HIGHEST_MHZ, LOWEST_MHZ
from mininec.files.ez.signature import is_ez
from mininec.files.limits import LARGEST_VALUE, check_count
from mininec.files.nec.expressions import evaluate
from mininec.files.nec.symbols import Symbols
from mininec.files.read import read_contents
from mininec.model import Model
from phasewright.tune.job import OF_A_DIRECTION, OF_A_FEED, QUANTITIES, Demand, Measure, TuningJob
from phasewright.tune.ranges import read_variables

MAX_LIMITS = 100
MAX_FREQUENCIES = 200

_ANY = (-LARGEST_VALUE, LARGEST_VALUE)
_BOUNDS = {"swr": (1.0, 1e6), "efficiency": (0.0, 1.0)} | dict.fromkeys(OF_A_DIRECTION, (-200.0, 200.0))
_WHERE = ("azimuth_deg", "elevation_deg", "feed")


def read_tuning_job(text: Text) -> TuningJob:
    table = read_table(text)
    table.allow("model", "frequencies_mhz", "reference_ohms", "vary", "goal", "limit")
    frequencies_mhz = _frequencies(table)
    job, symbols, model = _of_deck(table.path("model", "a NEC deck"), frequencies_mhz)
    vary, goal, limits = table.table("vary"), table.table("goal"), table.tables("limit")
    if not vary.values:
        raise table.refusal("vary", "a [vary] table with a line such as length = [9, 11]")
    check_count(len(limits), MAX_LIMITS, "limits", "use fewer", table.place("limit"))
    ranges = [(name, ends, vary.place(name)) for name, ends in vary.values.items()]
    reader = _DemandReader(goal, symbols, model)
    return replace(
        job,
        file=text.name,
        reference_ohms=table.number("reference_ohms", job.reference_ohms, within=(1e-3, 1e6)),
        variables=read_variables(ranges, symbols, frequencies_mhz),
        goal=reader.goal(),
        limits=tuple(demand for limit in limits for demand in reader.limit(limit)),
    )


def trimming_job(path: str, ranges: Sequence[str], frequencies_mhz: tuple[float, ...] = ()) -> TuningJob:
    """The least SWR, with ranges such as `length=9:11`."""
    job, symbols, _ = _of_deck(path, frequencies_mhz)
    place = Place("--vary")
    for text in ranges:
        if text.count("=") != 1 or text.partition("=")[2].count(":") != 1:
            raise unexpected("NAME=LOW:HIGH", text, place)
    parts = [(name.strip(), ends.split(":"), place) for name, ends in (text.split("=") for text in ranges)]
    return replace(job, variables=read_variables(parts, symbols, frequencies_mhz))


def _of_deck(path: str | Path, frequencies_mhz: tuple[float, ...]) -> tuple[TuningJob, Symbols, Model]:
    data, name = read_bytes(path), name_of(path)
    if is_ez(data):
        raise InputError("has no symbols: write it as a deck with solve --nec, and add SY cards", Place(name))
    deck = from_bytes(data, name)
    contents = read_contents(deck, frequencies_mhz, Path(path).suffix.lower())
    frequencies = contents.model.frequencies_mhz
    check_count(len(frequencies), MAX_FREQUENCIES, "frequencies", "name a few to tune at", Place(name))
    goal = Demand(Measure("swr", Place(name)), high=False)
    job = TuningJob(name, deck, data, frequencies, contents.reference_ohms, (), goal)
    return job, Symbols(deck), contents.model


def _frequencies(table: Table) -> tuple[float, ...]:
    if "frequencies_mhz" not in table:
        return ()
    given = table.get("frequencies_mhz")
    values = given if isinstance(given, list) else [given]
    if not values or not all(
        type(mhz) in (int, float) and LOWEST_MHZ <= mhz <= HIGHEST_MHZ for mhz in values
    ):
        raise table.refusal("frequencies_mhz", f"a list of numbers from {LOWEST_MHZ:g} to {HIGHEST_MHZ:g}")
    return tuple(dict.fromkeys(map(float, values)))


class _DemandReader:
    """A limit looks in the goal's direction, unless it gives its own."""

    def __init__(self, goal: Table, symbols: Symbols, model: Model) -> None:
        self._goal, self._symbols, self._model = goal, symbols, model

    def goal(self) -> Demand:
        table = self._goal
        table.allow("most", "least", *_WHERE)
        key = _one_of(table, "most", "least", "[goal]")
        name = table.string(key).strip()
        is_word = name.isidentifier() and name.lower() not in self._symbols.values
        is_quantity = is_word or name.lower() in QUANTITIES
        return Demand(
            self._quantity(table, key) if is_quantity else self._expression(table, key), key == "most"
        )

    def limit(self, table: Table) -> Iterator[Demand]:
        table.allow("quantity", "expression", "min", "max", *_WHERE)
        key = _one_of(table, "quantity", "expression", "[[limit]]")
        measure = self._quantity(table, key) if key == "quantity" else self._expression(table, key)
        for where in _WHERE:
            if where in table and measure.name not in (OF_A_FEED if where == "feed" else OF_A_DIRECTION):
                raise InputError(f"{where} has no meaning for {measure.name}; remove it", table.place(where))
        within = _BOUNDS.get(measure.name, _ANY)
        bounds = {side: table.number(side, within=within) for side in ("min", "max") if side in table}
        if not bounds:
            raise InputError("expected min or max in a [[limit]], found neither", table.place())
        if len(bounds) == 2 and bounds["min"] >= bounds["max"]:
            raise table.refusal("max", "above min, so that the value has some room")
        return (Demand(measure, side == "min", bound) for side, bound in bounds.items())

    def _expression(self, table: Table, key: str) -> Measure:
        expression = table.string(key).strip()
        evaluate(expression, self._symbols.values, table.place(key))
        # Brackets tell a symbol from the quantity of the same name.
        return Measure(f"({expression})" if expression in QUANTITIES else expression, table.place(key))

    def _quantity(self, table: Table, key: str) -> Measure:
        name, place = table.string(key).strip().lower(), table.place(key)
        if name not in QUANTITIES:
            raise unknown("quantity", name, QUANTITIES, place)
        if name in OF_A_FEED and "feed" in table:
            return Measure(name, place, feed=table.whole_number("feed", within=(1, len(self._model.sources))))
        if name not in OF_A_DIRECTION:
            if table is self._goal and "feed" in table:
                raise InputError(f"feed has no meaning for {name}; remove it", table.place("feed"))
            return Measure(name, place)
        across, up = (table if where in table else self._goal for where in _WHERE[:2])
        if "azimuth_deg" not in across:
            raise table.refusal("azimuth_deg", f"the compass bearing of {name} (+x is 90)")
        ground, elevation = self._model.ground, (0.0, 0.0)
        if "elevation_deg" in up:
            elevation = up.rising("elevation_deg", within=(0 if ground else -90, 90))
        if ground and ground.media and elevation[0] == 0:
            raise up.refusal("elevation_deg", "above 0, since soil leaves no field on the horizon")
        return Measure(name, place, across.sector("azimuth_deg"), elevation)


def _one_of(table: Table, one: str, other: str, where: str) -> str:
    if (one in table) == (other in table):
        found = "both" if one in table else "neither"
        raise InputError(f"expected either {one} or {other} in {where}, found {found}", table.place())
    return one if one in table else other
