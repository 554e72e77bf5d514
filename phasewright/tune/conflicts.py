"""Which limits cannot be kept: the fewest that conflict, so that the user knows what to loosen."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from dialects.arrays import FloatArray
from dialects.errors import InputError
from phasewright.tune.descent import MARGIN, Summit, descend
from phasewright.tune.job import Demand, TuningJob
from phasewright.tune.summits import ROUGH
from phasewright.tune.trials import Trials


def conflicts(job: TuningJob, starts: Sequence[FloatArray]) -> str:
    """A message for a job whose limits were not kept. The starts are for trying fewer of them."""

    def closest(limits: Sequence[Demand]) -> Summit:
        return nearest(replace(job, limits=tuple(limits)), starts)

    left = list(job.limits)
    found: list[str] = []
    while left and (not found or closest(left).breach > MARGIN):
        conflict = left[:]
        for limit in reversed(left):
            rest = [each for each in conflict if each is not limit]
            if rest and closest(rest).breach > MARGIN:
                conflict = rest
        found.append(_described(job, conflict, closest(conflict)))
        left = [limit for limit in left if limit not in conflict]
    return f"found no values within the ranges that keep {'; nor '.join(found)}"


def nearest(job: TuningJob, starts: Sequence[FloatArray]) -> Summit:
    """Where the limits are kept, or else broken least, whatever the goal."""
    trials, best = Trials(job), Summit(starts[0], 0, math.inf)
    for start in starts:
        with suppress(InputError):
            best = min(best, descend(trials, start, ROUGH, price=math.inf), key=lambda summit: summit.breach)
        if best.breach <= MARGIN:
            break
    return best


def _described(job: TuningJob, limits: Sequence[Demand], summit: Summit) -> str:
    trials = Trials(replace(job, limits=tuple(limits)))
    values = trials.appraise(trials.values_at(summit.point)).worst[1:]
    named = (
        f"{limit} (line {limit.measure.place.line}; the nearest was {value:.4g})"
        for limit, value in zip(limits, values, strict=True)
    )
    return " together with ".join(named)
