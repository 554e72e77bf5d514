"""The tasks of a search: finding the summit above a start, and settling on values that a deck can hold."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from phasewright.tune.descent import MARGIN, PRICE, Summit, descend
from phasewright.tune.job import TuningJob
from phasewright.tune.trials import Appraisal, Trials

ROUGH, FINE = 1e-2, 1e-4  # tolerances, in scores
SAME = 0.02  # Summits whose scores differ by less are equally good, and a smaller breach can be mended.
_PRICES = (PRICE, 10 * PRICE, 1000 * PRICE)
_ROUNDS = 6
_DIGITS = (4, 6, 8)  # of a range


def explore(job: TuningJob, draws: FloatArray, known: Sequence[Summit]) -> tuple[Summit | None, int]:
    """A worker's task: the summit above the best of these [draw, variable] points, and the solves taken."""
    trials = Trials(job)
    start = best_start(trials, draws)
    return None if start is None else climb(trials, start, ROUGH, known=known), trials.solves


def best_start(trials: Trials, draws: FloatArray) -> FloatArray | None:
    merits = np.full(len(draws), -np.inf)
    for index, point in enumerate(draws):
        with suppress(InputError):
            trials.hold(point)
            scores = trials.scores(point)
            merits[index] = scores.goal.min() - scores.breach
    return draws[np.nanargmax(merits)] if (merits > -np.inf).any() else None


def climb(
    trials: Trials,
    start: FloatArray,
    tolerance: float,
    margins: FloatArray | float = MARGIN,
    known: Sequence[Summit] = (),
) -> Summit:
    """The price of a broken limit rises until the goal no longer pays it."""
    breach = math.inf
    for price in _PRICES:
        summit = descend(trials, start, tolerance, price=price, margins=margins, known=known)
        if summit.breach <= max(2 * tolerance, MARGIN / 2) or summit.breach > 0.98 * breach:
            break
        if any(summit is each for each in known):
            break
        start, breach = summit.point, summit.breach
    return summit


def settle(trials: Trials, summit: Summit) -> tuple[Summit, Appraisal]:
    """Rounded values near a summit that keep the limits with the segments and directions of the appraisal.

    A descent holds its segments and has few directions. Where that flatters a limit, its margin widens.
    """
    margins = np.full(len(trials.job.limits), MARGIN)
    appraisals = []
    for turn in range(_ROUNDS):
        summit = climb(trials, summit.point, FINE, margins)
        appraisals.append(appraisal := _rounded(trials, summit))
        if appraisal.kept and (abs(appraisal.score - summit.score) < MARGIN or turn >= 2):
            break
        if summit.breach > SAME:
            break
        if turn:
            shortfalls = np.array([-scores.min() for scores in appraisal.scores.limits])
            margins += np.where(shortfalls > 0, shortfalls + MARGIN, 0)
    return summit, max(appraisals, key=lambda appraisal: (-appraisal.scores.breach, appraisal.score))


def _rounded(trials: Trials, summit: Summit) -> Appraisal:
    """With as few digits as leave the result as it is."""
    values = trials.values_at(summit.point)
    exact = trials.appraise(values)
    for digits in _DIGITS:
        rounded = {}
        for each in trials.job.variables:
            unit = trials.symbols.definition(each.name).unit
            share = each.share_of(values[each.name])
            span = abs(each.at(share + 0.01) - each.at(share)) * 100
            value = round(values[each.name] / unit, digits - math.floor(math.log10(span / unit) + 0.3)) * unit
            rounded[each.name] = min(max(float(f"{value:.15g}"), each.low), each.high)
        with suppress(InputError):
            appraisal = trials.appraise(rounded)
            if (
                appraisal.scores.breach <= exact.scores.breach * 1.1
                and appraisal.score > exact.score - MARGIN
            ):
                return appraisal
    return exact
