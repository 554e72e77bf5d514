"""Symbols that change the antenna only in steps, such as a load's segment or a number of radials.

They have no slope, so a search tries their next steps one at a time.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from mininec.model import Model
from phasewright.tune.trials import Trials

_NARROWEST = 1e-4  # of a range: a step is wider than this
_HALVINGS = 12


def stepped(trials: Trials, point: FloatArray) -> list[int]:
    """The variables that a small change leaves without effect."""
    here = _model(trials, point)
    return [
        index
        for index, nudge in enumerate(_NARROWEST * np.eye(len(point)))
        if _model(trials, point + nudge * (1 if point[index] < 0.5 else -1)) == here
    ]


def next_steps(trials: Trials, point: FloatArray, index: int) -> Iterator[FloatArray]:
    """The nearest points, below and above in one variable, that give another antenna."""
    here = _model(trials, point)
    for end in (0.0, 1.0):
        inside, outside = point, np.where(np.arange(len(point)) == index, end, point)
        if _model(trials, outside) != here:
            for _ in range(_HALVINGS):
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if _model(trials, middle) == here else (inside, middle)
            # Away from the edge, where a descent would take the jump for a slope.
            yield (outside + 3 * _NARROWEST * np.sign(outside - point)).clip(0, 1)


def roundest(trials: Trials, values: dict[str, float]) -> dict[str, float]:
    """The same antenna, with as few digits as its stepped symbols need: segment 10, and not 9.845."""
    model, values = trials.drawn(values).model, dict(values)
    for index in stepped(trials, trials.point_of(values)):
        variable = trials.job.variables[index]
        for digits in range(4):
            trial = values | {variable.name: float(round(values[variable.name], digits))}
            with suppress(InputError):
                if (
                    variable.low <= trial[variable.name] <= variable.high
                    and trials.drawn(trial).model == model
                ):
                    values = trial
                    break
    return values


def _model(trials: Trials, point: FloatArray) -> Model | None:
    with suppress(InputError):
        return trials.drawn(trials.values_at(point)).model
    return None
