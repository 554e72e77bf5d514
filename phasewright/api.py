"""What `import phasewright` offers. Each verb imports only what it needs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from dialects.errors import GoalError, InputError, PhasewrightError, Place, concerning
from dialects.shell.text import Text, from_string, read_text
from mininec.files.contents import Contents
from mininec.model import (
    Ground,
    ImpedanceLoad,
    Insulation,
    LaplaceLoad,
    LNetwork,
    Medium,
    Model,
    Node,
    RlcLoad,
    Source,
    Transformer,
    TransmissionLine,
    TrapLoad,
    TwoPort,
    Wire,
)

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import ArrayLike

    from phasewright.feed.study import Study
    from phasewright.plan.design import Design
    from phasewright.plan.goals.job import Job
    from phasewright.running import ProgramRun
    from phasewright.solve.results import Results
    from phasewright.tune.search import Tuning

__all__ = [
    "GoalError",
    "Ground",
    "ImpedanceLoad",
    "InputError",
    "Insulation",
    "LNetwork",
    "LaplaceLoad",
    "Medium",
    "Model",
    "Node",
    "PhasewrightError",
    "RlcLoad",
    "Source",
    "Transformer",
    "TransmissionLine",
    "TrapLoad",
    "TwoPort",
    "Wire",
    "design_feed",
    "plan_job",
    "read_job",
    "read_model",
    "run_program",
    "solve_model",
    "tune_deck",
]

File = str | PathLike[str]


def read_model(
    path: File | None = None,
    *,
    text: str | None = None,
    frequencies_mhz: Sequence[float] = (),
    ground: str | None = None,
    symbols: Mapping[str, float] | None = None,
) -> Contents:
    """A .nec, .ez, .maa or MININEC file, or its text: the `model`, and `warnings` about what was replaced.

    The last three arguments replace the file's own, like `solve`'s --frequency, --ground and --set.
    """
    from mininec.files.read import read_contents, read_file

    if ground not in (None, "sommerfeld", "mininec"):
        raise InputError(f'expected ground to be "sommerfeld" or "mininec", found {ground!r}')
    mhz = tuple(map(float, frequencies_mhz))
    if path is not None and text is None:
        return read_file(fspath(path), mhz, ground=ground, symbols=symbols, every_run=True)
    return read_contents(_text(path, text), mhz, ground=ground, symbols=symbols, every_run=True)


def solve_model(
    antenna: File | Contents | Model,
    *,
    toward: tuple[float, float] | None = None,
    converge: bool = False,
    every_frequency: bool = False,
) -> Results:
    """Impedances and figures of merit at every frequency. `toward` is a bearing and an elevation."""
    from phasewright.solve import results

    found = read_model(antenna) if isinstance(antenna, str | PathLike) else antenna
    return results.solve_model(found, toward=toward, converge=converge, every_frequency=every_frequency)


def tune_deck(
    path: File | None = None, *, text: str | None = None, seed: int = 0, executor: Executor | None = None
) -> Tuning:
    """Run a tuning job, or its text. Raises GoalError if its limits cannot be kept."""
    from phasewright.tune.reader import read_tuning_job
    from phasewright.tune.search import tune

    job = read_tuning_job(_text(path, text))
    with concerning(Place(job.deck.name)):
        return tune(job, seed, executor)


def read_job(path: File | None = None, *, text: str | None = None) -> Job:
    """A plan's job, from its TOML file or its text."""
    from phasewright.plan.goals import reader

    return reader.read_job(_text(path, text))


def plan_job(job: File | Job, *, seed: int = 0, executor: Executor | None = None) -> Design:
    """The drive, the feed network and, for ranges, the towers. Raises GoalError if the goals conflict."""
    from phasewright.plan.planner import plan

    found = read_job(job) if isinstance(job, str | PathLike) else job
    with concerning(Place(found.model_file or found.file)):
        return plan(found, seed, executor)


def design_feed(
    array: File | Contents | Model | ArrayLike, currents: ArrayLike | None = None, **keys: Any
) -> Study:
    """A feed network for a model, or for an impedance matrix in ohms at `mhz`.

    The currents are by default those of the model's sources. The keys are `mhz`, `power_w`, `positions`
    and those of a job's [network].
    """
    from phasewright.feed import door

    if isinstance(array, str | PathLike):
        array = read_model(array, frequencies_mhz=[keys["mhz"]] if keys.get("mhz") else [])
    return door.design_feed(array, currents, **keys)


def run_program(name: str, answers: str, *options: str | float) -> ProgramRun:
    """Run one of the eight original programs on a string, with its command's options."""
    from phasewright import running

    return running.run_program(name, answers, [str(option) for option in options])


def _text(path: File | None, text: str | None) -> Text:
    if text is not None and path is None:
        return from_string(text)
    if path is not None and text is None:
        return read_text(fspath(path))
    raise TypeError("give either a path or text=")
