"""The thesis's direct search (chapter VI), bugs included: HC, MAX_HC and the loop of CAP6HC.

It moves one variable at a time, keeps a move that improves the hill height and reverses one that does not.
A step shrinks tenfold when its variable oscillates, and grows tenfold on a plateau or after a long run.
The tests for those are exact comparisons, so the path depends on the last bit of the arithmetic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dialects.vax.arithmetic import precision_of

MAX_VARIABLES = 10
MAX_ITERATIONS = 40_000
# The thesis's MDIST is this many iterations for each variable.
LONG_RUN = 10

Point = tuple[float, ...]
Hill = Callable[[Point], float]


@dataclass(frozen=True)
class Search:
    start: Point
    steps: Point
    iterations: int
    largest_step: float
    smallest_step: float


@dataclass(frozen=True)
class Trial:
    iteration: int  # from 1
    point: Point
    height: float
    change: float  # in size, since the trial before
    variable: int  # the one just moved, from 1
    steps: Point
    directions: tuple[int, ...]
    improved: bool


@dataclass(frozen=True)
class Climb:
    best: Point
    height: float
    trials: tuple[Trial, ...]

    @property
    def start_unbeaten(self) -> bool:
        """If so, the original climber leaves `best` at zero and not at the start."""
        return not any(trial.improved for trial in self.trials)


def stay(hill: Hill, start: Point) -> Climb:
    """The height of one point, in the form of a climb."""
    return Climb(start, hill(start), ())


def climb(hill: Hill, search: Search, *, maximise: bool = False, forget_start: bool = False) -> Climb:
    """Search in the precision of `search`. CAP6HC takes its first step before it has recorded the start."""
    walker = _Walker(search)
    trials: list[Trial] = []
    best_height = previous = walker.zero
    for iteration in range(1, max(search.iterations, 2) + 1):
        point = tuple(walker.point)
        height = hill(point)
        first = iteration == 1
        improved = not first and (height > best_height if maximise else height < best_height)
        change = abs(height - previous)
        trials.append(walker.trial(iteration, height, change, improved))
        if first and forget_start:
            walker.history.append(walker.best)
        else:
            previous = height
            walker.history.append(point)
            walker.shrink_oscillating_steps()
            walker.limit_and_grow_steps()
        if first:
            best_height = height
            walker.move(0)
            continue
        walker.next_trial(
            flat=change == 0 or height == best_height, worse=not improved and height != best_height
        )
        if improved:
            best_height, walker.best = height, point
    return Climb(walker.best, best_height, tuple(trials))


class _Walker:
    """Where the search is, and the step and direction of each variable."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.count = len(search.start)
        self.zero = precision_of(search.start[0]).real(0)
        self.point = list(search.start)
        self.steps = list(search.steps)
        self.directions = [1] * self.count
        self.current = 0
        self.best: Point = (self.zero,) * self.count
        self.history: list[Point] = []
        self.runs = [0] * self.count  # iterations in one direction, signed
        self.quiet_until = [0] * self.count
        self.too_small, self.too_large = search.smallest_step / 10, search.largest_step * 10

    def trial(self, iteration: int, height: float, change: float, improved: bool) -> Trial:
        point, steps, directions = tuple(self.point), tuple(self.steps), tuple(self.directions)
        return Trial(iteration, point, height, change, self.current + 1, steps, directions, improved)

    def move(self, variable: int, sign: int = 1) -> None:
        self.point[variable] += sign * self.directions[variable] * self.steps[variable]

    def shrink_oscillating_steps(self) -> None:
        """A variable oscillates if its last 2n values repeat the 2n before them."""
        period = 2 * self.count
        window = len(self.history) - 2 * period
        if window < 0:
            return
        for k, values in enumerate(zip(*self.history[window:], strict=True)):
            if window > self.quiet_until[k] and values[:period] == values[period:]:
                self.quiet_until[k] = window + period + 1
                self.point[k] = self.best[k]
                self.steps[k] /= 10

    def limit_and_grow_steps(self) -> None:
        for k, direction in enumerate(self.directions):
            if self.steps[k] <= self.too_small:
                self.steps[k] = self.search.smallest_step
            self.runs[k] = direction + (self.runs[k] if self.runs[k] * direction > 0 else 0)
            if abs(self.runs[k]) == LONG_RUN * self.count:
                self.steps[k] *= 10
                self.runs[k] = 0
            if self.steps[k] >= self.too_large:
                self.steps[k] = self.search.largest_step

    def next_trial(self, *, flat: bool, worse: bool) -> None:
        last, self.current = self.current, (self.current + 1) % self.count
        if flat or worse:
            # As in the original, this uses the present step even if the move was made with another.
            self.move(last, -1)
        self.move(self.current)
        if flat:
            self.steps[last] *= 10
        if worse:
            self.directions[last] *= -1


def unbeaten_warning(climbed: Climb) -> Sequence[str]:
    if not climbed.trials or not climbed.start_unbeaten:
        return []
    return ["no trial beat the start, so the original reports zeros in place of it; --modern does not"]
