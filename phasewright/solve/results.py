"""A model solved at all its frequencies and in all its runs, with its figures and warnings."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple, overload

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.remesh import refined
from mininec.engines.modern.solution import Solution, sweep
from mininec.files.contents import Contents
from mininec.model import Model
from phasewright.solve.analysis import FrequencyResult, Wanted, analyse
from phasewright.solve.checks import warnings_of

_MOST_KEPT = 20_000_000  # pulses times feeds times frequencies, of the solutions kept for a Python user


class Task(NamedTuple):
    """One run of a file, with one value for each symbol that was set."""

    contents: Contents
    wanted: Wanted = Wanted()
    symbols: Mapping[str, float] = {}
    label: str = ""  # what tells it from the other tasks


class Run(NamedTuple):
    task: Task
    frequencies: list[FrequencyResult]


@dataclass(frozen=True, repr=False)
class Results(Sequence[FrequencyResult]):
    """A sequence of the results at each frequency, run after run. In its arrays, what is missing is NaN."""

    runs: tuple[Run, ...]
    warnings: tuple[str, ...]
    frequencies: tuple[FrequencyResult, ...] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "frequencies", tuple(each for run in self.runs for each in run.frequencies))

    @property
    def reference_ohms(self) -> float:
        return self.runs[0].task.contents.reference_ohms

    @property
    def one_sweep(self) -> Sequence[FrequencyResult]:
        """All the results if the runs have the same feeds and share no frequency, or else the first run's."""
        feeds = {
            mesh.feed_positions.round(6).tobytes() for mesh in {run.frequencies[0].mesh for run in self.runs}
        }
        apart = len({each.mhz for each in self}) == len(self)
        return self.frequencies if apart and len(feeds) == 1 else self.runs[0].frequencies

    @property
    def mhz(self) -> FloatArray:
        return self._column(lambda each: each.mhz)

    @property
    def impedance(self) -> ComplexArray:
        """Ohms, [frequency, feed], with every feed driven."""
        return self._by_feed([[feed.impedance for feed in each.feeds] for each in self])

    @property
    def swr(self) -> FloatArray:
        """[frequency, feed]"""
        return self._by_feed([[feed.swr(self.reference_ohms) for feed in each.feeds] for each in self]).real

    @property
    def max_dbi(self) -> FloatArray:
        return self._column(lambda each: each.peak.dbi if each.peak else None)

    @property
    def front_to_back_db(self) -> FloatArray:
        return self._column(lambda each: each.peak.front_to_back_db if each.peak else None)

    @property
    def efficiency(self) -> FloatArray:
        return self._column(lambda each: each.efficiency)

    @property
    def rdf_db(self) -> FloatArray:
        return self._column(lambda each: each.rdf_db)

    def __iter__(self) -> Iterator[FrequencyResult]:
        return iter(self.frequencies)

    def __len__(self) -> int:
        return len(self.frequencies)

    @overload
    def __getitem__(self, index: int) -> FrequencyResult: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[FrequencyResult]: ...
    def __getitem__(self, index: int | slice) -> FrequencyResult | Sequence[FrequencyResult]:
        return self.frequencies[index]

    def __repr__(self) -> str:
        from phasewright.solve.table import as_table

        return as_table(self, most_rows=12) + "".join(f"warning: {warning}\n" for warning in self.warnings)

    def _column(self, figure: Callable[[FrequencyResult], float | None]) -> FloatArray:
        return np.array([figure(each) for each in self], dtype=float)

    def _by_feed(self, rows: Sequence[Sequence[complex | None]]) -> ComplexArray:
        table = np.full((len(rows), max(map(len, rows))), np.nan, dtype=complex)
        for line, row in zip(table, rows, strict=True):
            line[: len(row)] = [np.nan if value is None else value for value in row]
        return table


def solve_model(
    antenna: Model | Contents,
    *,
    toward: tuple[float, float] | None = None,
    converge: bool = False,
    every_frequency: bool = False,
) -> Results:
    """Every frequency of every run. The arguments are those of `phasewright solve`.

    Each result keeps its `solution`, for fields and currents, unless they would be too large together.
    """
    contents = antenna if isinstance(antenna, Contents) else Contents(antenna)
    runs = (contents, *contents.later_runs)
    size = sum(
        sum(wire.segments for wire in run.model.wires)
        * len(run.model.sources)
        * len(run.model.frequencies_mhz)
        for run in runs
    )
    tasks = []
    for run in runs:
        kept = frozenset(run.model.frequencies_mhz[: None if size <= _MOST_KEPT else 1])
        tasks.append(Task(run, Wanted(solutions=kept, toward=toward, rear_deg=run.rear_deg), label=run.run))
    return solve_tasks(tasks, converge=converge, every_frequency=every_frequency)


def solve_tasks(
    tasks: Sequence[Task],
    *,
    converge: bool = False,
    every_frequency: bool = False,
    progress: Callable[[], object] = lambda: None,
) -> Results:
    """`progress` is called after each frequency."""

    def counted(solutions: Iterator[Solution]) -> Iterator[Solution]:
        for solution in solutions:
            progress()
            yield solution

    def solved(model: Model, wanted: Wanted) -> Iterable[FrequencyResult]:
        finer = sweep(refined(model, 2), every_frequency=every_frequency) if converge else None
        results = analyse(counted(sweep(model, every_frequency=every_frequency)), wanted)
        if finer is None:
            return results
        pairs = zip(results, analyse(finer, Wanted()), strict=True)
        return (result._replace(finer=check) for result, check in pairs)

    warnings = _model_warnings(tasks)
    runs = []
    for task in tasks:
        with naming(task.label):
            runs.append(
                Run(task, [each for model in task.contents.models for each in solved(model, task.wanted)])
            )
    results = Results(tuple(runs), ())
    labels = [run.task.label for run in runs for _ in run.frequencies]
    return replace(results, warnings=(*warnings, *warnings_of(results.frequencies, labels)))


@contextmanager
def naming(label: str) -> Iterator[None]:
    """An error in one of several tasks says which."""
    try:
        yield
    except InputError as error:
        if not label:
            raise
        raise InputError(f"{error.message} (with {label})", error.place) from None


def _model_warnings(tasks: Sequence[Task]) -> list[str]:
    """Each once. One that differs from an earlier model's only in its measures is the same."""
    found: dict[str, list[str]] = {}
    for task in tasks:
        if not task.contents.model.frequencies_mhz:
            raise InputError("the model has no frequency; give it one")
        with naming(task.label):
            sources = (task.contents.warnings, *map(warnings_for, task.contents.models))
        for notes in sources:
            fresh: dict[str, list[str]] = {}
            for note in notes:
                fresh.setdefault(re.sub(r"(?<!wire )(?<!line )\b[0-9][0-9.e+-]*", "", note), []).append(note)
            found |= {kind: each for kind, each in fresh.items() if kind not in found}
    return [note for notes in found.values() for note in notes]
