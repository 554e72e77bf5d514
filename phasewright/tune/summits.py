"""The tasks of a search: finding the summit above a start, and settling on values that a deck can hold."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from phasewright.tune.descent import MARGIN, PRICE, Summit, descend
from phasewright.tune.job import TuningJob, Variable
from phasewright.tune.stairs import next_steps, roundest, stepped
from phasewright.tune.trials import Appraisal, Trials

ROUGH, FINE = 1e-2, 3e-4  # tolerances, in scores
SAME = 0.02  # Summits whose scores differ by less are equally good, and a smaller breach can be mended.
PRICES = (PRICE, 10 * PRICE, 1000 * PRICE)
_ROUNDS = 6
_SLIM = MARGIN / 10  # for limits that cost the goal dearly
_DIGITS = (4, 5, 6, 8)  # of a range


def explore(job: TuningJob, draws: FloatArray, known: Sequence[Summit]) -> tuple[Summit | None, int]:
    """A worker's task: the summit above the first of these points that makes an antenna; and the solves."""
    trials = Trials(job)
    for start in draws:
        with suppress(InputError):
            return ascend(trials, start, known), trials.solves
    return None, trials.solves


def ascend(trials: Trials, start: FloatArray, known: Sequence[Summit] = ()) -> Summit:
    """Climb; then take the next step of each stepped symbol and climb again, for as long as that gains."""
    summit = climb(trials, start, ROUGH, known=known)
    stairs = [] if summit.known else stepped(trials, summit.point)
    while True:
        tops = []
        for point in (point for index in stairs for point in next_steps(trials, summit.point, index)):
            with suppress(InputError):
                tops.append(climb(trials, point, ROUGH))
        top = max(tops, key=_standing, default=summit)
        if _standing(top._replace(score=top.score - MARGIN)) <= _standing(summit):
            return summit
        summit = top


def _standing(summit: Summit) -> tuple[float, float]:
    return -max(summit.breach - SAME, 0), summit.score


def climb(
    trials: Trials,
    start: FloatArray,
    tolerance: float,
    *,
    least_price: float = PRICE,
    margins: FloatArray | float = MARGIN,
    known: Sequence[Summit] = (),
) -> Summit:
    """The price of a broken limit rises until the goal no longer pays it."""
    breach = math.inf
    for price in (price for price in PRICES if price >= least_price):
        summit = descend(trials, start, tolerance, price=price, margins=margins, known=known)
        if summit.known or summit.breach <= 2 * tolerance or summit.breach > 0.98 * breach:
            break
        start, breach = summit.point, summit.breach
    return summit


def settle(trials: Trials, summit: Summit) -> Appraisal:
    """Rounded values near a fine summit that keep the limits as `solve` finds them.

    A descent holds its segments and has few directions. Where that flatters a limit, its margin widens.
    """
    dear = summit.price > PRICE
    margins = np.full(len(trials.job.limits), _SLIM if dear else MARGIN)
    appraisals = []
    for turn in range(_ROUNDS):
        if turn or dear:
            summit = climb(trials, summit.point, FINE, least_price=summit.price, margins=margins)
        appraisals.append(found := _rounded(trials, summit))
        if summit.breach > SAME or (found.kept and (abs(found.score - summit.score) < MARGIN or turn >= 2)):
            break
        if turn:
            shortfalls = np.array([-scores.min() for scores in found.scores.limits])
            margins += np.where(shortfalls > 0, shortfalls + margins, 0)
    return max(appraisals, key=lambda found: found.rank)


def _rounded(trials: Trials, summit: Summit) -> Appraisal:
    """With as few digits as leave the result as it is, and room for another processor's rounding."""
    values = roundest(trials, trials.values_at(summit.point))
    exact = trials.appraise(values)
    room = min(_SLIM / 2, exact.scores.room - abs(exact.scores.room) / 10)
    for digits in _DIGITS:
        rounded = {each.name: _shortened(each, values[each.name], digits) for each in trials.job.variables}
        with suppress(InputError):
            found = trials.appraise(rounded)
            if found.scores.room >= room and found.score > exact.score - MARGIN:
                return found
    return exact


def _shortened(variable: Variable, value: float, digits: int) -> float:
    """To so many digits of its range, in the deck's unit."""
    if variable.whole:
        return value
    unit, share = variable.unit_size, variable.share_of(value)
    span = abs(variable.at(share + 0.01) - variable.at(share)) * 100
    value = round(value / unit, digits - math.floor(math.log10(span / unit) + 0.3)) * unit
    return min(max(float(f"{value:.15g}"), variable.low), variable.high)
