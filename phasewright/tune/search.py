"""The search: a descent from the deck's own values, and then from as many others as the summits call for.

A round of starts depends only on the seed and on the rounds before it, and its summits are taken in order. So
the result does not depend on who runs them.
"""

from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from threadpoolctl import threadpool_limits

from dialects.arrays import FloatArray
from dialects.errors import GoalError, InputError, Place
from mininec.engines.modern.checks import warnings_for
from phasewright.solve.analysis import Wanted, analyse
from phasewright.solve.checks import warnings_of
from phasewright.tune.conflicts import conflicts, nearest
from phasewright.tune.descent import MARGIN, Summit
from phasewright.tune.job import TuningJob
from phasewright.tune.summits import FINE, PRICES, SAME, ascend, climb, explore, settle
from phasewright.tune.trials import Appraisal, Trials
from phasewright.workers.executors import shared_map
from phasewright.workers.progress import Progress
from phasewright.workers.stopping import CUT_SHORT, failure_of

ROUND = 8  # starts
MOST_STARTS = 64
_UNSEEN = 0.04  # the share of all starts that may be expected to lead to summits not yet seen
_CHEAP = 600  # solves: a first round that took fewer is followed by a second, whatever it found
_HOPEFUL = 0.25  # in scores: what a summit may gain from a finer descent with segments of its own
_DRAWS = 4  # for each start, in case the first makes no antenna


@dataclass(frozen=True, repr=False)
class Tuning:
    job: TuningJob
    before: Appraisal
    after: Appraisal
    deck: bytes  # the job's, with the new values
    seed: int
    starts: int
    agreeing: int  # the starts that reached the best summit
    solves: int  # one for each frequency of each trial
    interrupted: bool = False
    failure: str = ""  # what interrupted it, unless that was Ctrl-C

    @property
    def symbols(self) -> dict[str, float]:
        return self.after.symbols

    @property
    def value(self) -> float:
        """The goal's worst."""
        return self.after.worst[0]

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        contents = self.after.contents
        broken = (
            f"{limit.measure.place}: the best values so far break {limit}, at {value:.4g}"
            for limit, value in zip(self.job.limits, self.after.worst[1:], strict=True)
            if not limit.allows(value)
        )
        later = [f"{self.job.deck.name}: only its first run is tuned"] * bool(contents.later_runs)
        # A search is drawn to where the engine errs in the goal's favour, so it needs solve's checks.
        results = [result for solution in self.after.solutions for result in analyse([solution], Wanted())]
        checks = warnings_of(results, [""] * len(results))
        return (*contents.warnings, *later, *warnings_for(contents.model), *checks, *broken)

    def __repr__(self) -> str:
        from phasewright.tune.summary import summarise

        return summarise(self) + "".join(f"warning: {warning}\n" for warning in self.warnings)


def tune(
    job: TuningJob,
    seed: int = 0,
    executor: Executor | None = None,
    starts: int | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Raises GoalError if the limits cannot be kept. Ctrl-C or lost workers end it early, with its best."""
    # The rounding of a threaded product depends on the number of threads.
    with threadpool_limits(1):
        search = _Search(job, np.random.default_rng(seed))
        interrupted, failure = False, ""
        try:
            search.run(executor, starts, progress)
        except CUT_SHORT as cause:
            interrupted, failure = True, failure_of(cause)
            search.salvage()
        best = search.best
        if not (best.kept or interrupted):
            raise GoalError(conflicts(job, search.closest()), Place(job.file))
    deck = search.trials.symbols.file_with_values(job.deck_bytes, best.symbols)
    counts = len(search.summits), search.agreeing, search.trials.solves
    return Tuning(job, search.before, best, deck, seed, *counts, interrupted, failure)


class _Search:
    def __init__(self, job: TuningJob, random: np.random.Generator) -> None:
        self._job, self._random = job, random
        self.trials = trials = Trials(job)
        self.before = trials.appraise(trials.own_values)
        self._own = trials.point_of(trials.own_values)
        self.best = self.before
        self._in_range = all(
            each.low <= self.before.symbols[each.name] <= each.high for each in job.variables
        )
        self.summits: list[Summit] = []  # one for each start
        self._distinct: list[Summit] = []  # one for each height
        self._known: list[Summit] = []  # whose ridges end later descents
        self._best_summit: Summit | None = None

    def run(self, executor: Executor | None, starts: int | None, progress: Progress | None) -> None:
        if executor:  # An empty task makes a worker load the engine while the first descent runs here.
            executor.submit(explore, self._job, np.empty(0), ())
        self._report(progress, 0, starts or ROUND)
        with suppress(InputError):  # The nearest values within the ranges may make no antenna.
            self._add(ascend(self.trials, self._own))
        done = 1
        while done < (wanted := starts or self._starts_needed(done)) and not self._is_ideal:
            tasks = [(self._job, draws, tuple(self._known)) for draws in self._draws(wanted - done)]
            self._report(progress, done, wanted)
            for summit, solves in shared_map(executor, explore, tasks):
                self.trials.solves += solves
                if summit:
                    self._add(summit)
                self._report(progress, done := done + 1, wanted)
        if not self.summits:
            self.trials.appraise(self.trials.values_at(self._own))  # Its error says what is wrong.
            raise InputError("no values within the ranges make an antenna", Place(self._job.file))
        if not self.best.kept and (kept := nearest(self._job, self.closest())).breach <= MARGIN:
            # The goal had led every descent astray.
            self._settle(climb(self.trials, kept.point, FINE, least_price=PRICES[-1]))

    def salvage(self) -> None:
        """Keep what the descent that was cut short had gained."""
        if self.trials.reached is not None:
            with suppress(InputError):
                found = self.trials.appraise(self.trials.values_at(self.trials.reached))
                if not self._in_range or found.rank > self.best.rank:
                    self.best = found

    def closest(self) -> list[FloatArray]:
        """Starts for keeping the limits: the summits that break them least, the deck's values, and others."""
        least = sorted(self._distinct, key=lambda summit: summit.breach)[:2]
        return [*(summit.point for summit in least), self._own, *self._draws(_DRAWS)[:, 0]]

    def _draws(self, count: int) -> FloatArray:
        """[start, draw, variable]. Each draw is a Latin hypercube, which leaves no part of any range out."""
        shape = count, _DRAWS, len(self._own)
        cells = self._random.permuted(np.broadcast_to(np.arange(count)[:, None, None], shape), axis=0)
        return (cells + self._random.random(shape)) / count

    @property
    def agreeing(self) -> int:
        best = self._best_summit or Summit(self._own, self.best.score, self.best.scores.breach)
        return sum(_alike(summit, best) for summit in self.summits)

    @property
    def _is_ideal(self) -> bool:
        return self._in_range and self.best.kept and self.best.score > self.trials.scales[0].ideal - SAME

    def _starts_needed(self, done: int) -> int:
        """With w summits in n starts, w (w + 1) / n (n - 1) of all starts are expected to lead to others.

        That is Boender and Rinnooy Kan's estimate (1987).
        """
        found = max(len(self._distinct), 1)
        enough = (n for n in range(ROUND, MOST_STARTS, ROUND) if found * (found + 1) <= _UNSEEN * n * (n - 1))
        return max(next(enough, MOST_STARTS), 2 * ROUND * (done == ROUND and self.trials.solves < _CHEAP))

    def _add(self, summit: Summit) -> None:
        if not summit.known and self._is_new(summit) and self._is_hopeful(summit):
            rough = summit
            summit = climb(self.trials, rough.point, FINE, least_price=rough.price, known=self._known)
            self._known.append(summit._replace(ridge=summit.ridge + rough.ridge))
            if not summit.known:
                self._settle(summit)
        elif not summit.known:
            self._known.append(summit)
        if self._is_new(summit):
            self._distinct.append(summit)
        self.summits.append(summit)

    def _settle(self, summit: Summit) -> None:
        """Of equally good summits the first stays, so the deck changes no more than it must."""
        found = settle(self.trials, summit)
        gain = SAME / 4 if self._best_summit else 0
        if not self._in_range or (-found.scores.breach, found.score - gain) > self.best.rank:
            self.best, self._best_summit, self._in_range = found, summit, True

    def _is_new(self, summit: Summit) -> bool:
        best = self._best_summit
        higher = (
            best is not None
            and summit.breach <= SAME
            and (best.breach > SAME or summit.score > best.score + SAME)
        )
        return not any(_alike(summit, each) for each in self._distinct) or higher

    def _is_hopeful(self, summit: Summit) -> bool:
        best = self.best
        if not self._in_range:
            return True
        if best.kept:
            return summit.breach <= SAME and summit.score > best.score - _HOPEFUL
        return summit.breach < best.scores.breach + SAME

    def _report(self, progress: Progress | None, done: int, wanted: int) -> None:
        if progress:
            progress(done, wanted, self.best.worst[0] if self.best.kept else None)


def _alike(one: Summit, other: Summit) -> bool:
    """Equal in height or, if they break the limits, in how far."""
    if max(one.breach, other.breach) > SAME:
        return abs(one.breach - other.breach) < SAME + 0.05 * min(one.breach, other.breach)
    return abs(one.score - other.score) < 2.5 * SAME
