"""What the command is to solve: a file's runs for each value of its symbols, and what to keep of each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from dialects.errors import InputError
from dialects.shell.text import from_bytes, name_of, read_bytes
from mininec.engines.modern.junctions import ground_kind
from mininec.engines.modern.remesh import refined
from mininec.files.contents import Contents
from mininec.files.limits import (
    MAX_FEED_RESULTS,
    MAX_POINTS,
    MAX_S_PARAMETERS,
    check_count,
)
from mininec.files.read import read_data
from mininec.model import Point
from phasewright.solve.analysis import Wanted
from phasewright.solve.options import check_touchstone_name
from phasewright.solve.points import ground_wave_points, near_points, pattern_directions
from phasewright.solve.results import Task, naming


class Asked(NamedTuple):
    """The command's options, as values."""

    paths: Mapping[str, str]  # by the kind of output
    frequencies_mhz: tuple[float, ...]
    settings: Sequence[Mapping[str, float]]
    bare_symbols: Sequence[str]  # those that were set with no unit
    ground: str | None
    refine: int
    reference_ohms: float | None
    step_deg: float | None
    at: Sequence[Point]
    toward: tuple[float, float] | None


def read_tasks(path: str, asked: Asked) -> tuple[list[Task], list[str]]:
    """The tasks, within the limits for all of them together; and warnings about the outputs."""
    data, name = read_bytes(path), name_of(path)
    tasks, totals = [], _Totals()
    for symbols in asked.settings:
        values = ", ".join(f"{key} = {value:g}" for key, value in symbols.items() if len(asked.settings) > 1)
        with naming(values):
            first = read_data(
                data, name, asked.frequencies_mhz, ground=asked.ground, symbols=symbols, every_run=True
            )
        runs = [_adjusted(run, asked) for run in (first, *first.later_runs)]
        for run in runs:
            label = " with ".join(filter(None, (run.run, values)))
            tasks.append(Task(run, _wanted(run, runs, asked), symbols, label))
            totals.add(tasks[-1])
    if "touchstone" in asked.paths:
        check_touchstone_name(asked.paths["touchstone"], len(tasks[0].contents.model.sources))
    warnings = [
        *_unit_warnings(data, name, asked),
        *(note for task in tasks for note in _output_warnings(task, asked)),
    ]
    return tasks, list(dict.fromkeys(warnings))


def _adjusted(run: Contents, asked: Asked) -> Contents:
    if asked.toward and asked.toward[1] < 0 and run.model.ground:
        raise InputError(f"expected --toward's elevation above the ground, found {asked.toward[1]:g}")
    if asked.refine > 1:
        meshes = tuple(refined(model, asked.refine) for model in run.meshes)
        run = replace(run, model=refined(run.model, asked.refine), meshes=meshes)
    return replace(run, reference_ohms=asked.reference_ohms or run.reference_ohms)


def _wanted(run: Contents, runs: Sequence[Contents], asked: Asked) -> Wanted:
    """A run that asks for no fields has none, if another run does ask."""
    paths = asked.paths
    near = (
        asked.at
        or run.near_fields
        or run.ground_waves
        or not any(e.near_fields or e.ground_waves for e in runs)
    )
    waves = run.ground_waves or not any(each.ground_waves for each in runs)
    return Wanted(
        pattern_directions(run, asked.step_deg) if "pattern" in paths else None,
        run.directive_gain and asked.step_deg is None,
        near_points(run, asked.at) if "near_fields" in paths and near else None,
        ground_wave_points(run) if "ground_wave" in paths and waves else None,
        currents="currents" in paths,
        admittance="touchstone" in paths,
        toward=asked.toward,
        rear_deg=run.rear_deg,
    )


class _Totals:
    """What all the tasks so far will hold."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}
        self._segments = 0

    def add(self, task: Task) -> None:
        model, wanted = task.contents.model, task.wanted
        feeds, nodes = len(model.sources), sum(wire.segments + 1 for wire in model.wires)
        fields = {
            "pattern": wanted.directions,
            "near-field": wanted.near_points,
            "ground-wave": wanted.wave_points,
        }
        for what, count, limit in (
            ("feed results", feeds, MAX_FEED_RESULTS),
            ("S parameters", feeds**2 * wanted.admittance, MAX_S_PARAMETERS),
            ("currents", nodes * wanted.currents, MAX_POINTS),
            *((f"{kind} points", len(each), MAX_POINTS) for kind, each in fields.items() if each is not None),
        ):
            self._counts[what] = self._counts.get(what, 0) + count * len(model.frequencies_mhz)
            check_count(self._counts[what], limit, what, "use fewer frequencies or values", None)
        self._segments += sum(wire.segments for each in task.contents.models for wire in each.wires)
        check_count(self._segments, MAX_POINTS, "segments in all the models", "use fewer values", None)


def _unit_warnings(data: bytes, file: str, asked: Asked) -> Iterator[str]:
    if not asked.bare_symbols:
        return
    from mininec.files.nec.symbols import Symbols

    symbols = Symbols(from_bytes(data, file))
    for name in asked.bare_symbols:
        if (definition := symbols.definition(name)).unit != 1:
            value, unit = asked.settings[0][name], definition.unit_name
            yield (
                f"--set {name}={value:g} has no unit, so it is {definition.spelling(value)}; "
                f"if you meant {value:g}{unit}, say so"
            )


def _output_warnings(task: Task, asked: Asked) -> Iterator[str]:
    contents, wanted, paths = task.contents, task.wanted, asked.paths
    if contents.near_fields and "near_fields" not in paths:
        yield "the deck's NE or NH cards ask for near fields; add --near-fields FILE.csv to get them"
    in_near_fields = "near_fields" in paths and not (asked.at or contents.near_fields)
    if contents.ground_waves and "ground_wave" not in paths and not in_near_fields:
        yield "the deck's RP 1 cards ask for the ground wave; add --ground-wave FILE.csv to get it"
    if wanted.near_points is not None and ground_kind(contents.model) == "mininec":
        yield (
            "with MININEC's ground, near fields are those over perfect ground; "
            "Sommerfeld ground, or --ground-wave with an RP 1 card, gives the soil's effect"
        )
    if wanted.directions is not None and asked.step_deg is None:
        yield from contents.pattern_warnings
        if wanted.directive:
            yield (
                f"{paths['pattern']}: its gains leave out the losses, as the RP cards ask; "
                "every other gain counts them"
            )
    if "nec" in paths:
        from mininec.files.nec_writer import export_warnings

        yield from (f"{paths['nec']}: {warning}" for warning in export_warnings(contents.model))
