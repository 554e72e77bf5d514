"""MAINHC: the five functions on which the thesis tried its climber, and their minima."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dialects.vax.arithmetic import cos, exp, precision_of, sin
from hillclimb.climber import Climb, Hill, Point, Search, Trial, climb, unbeaten_warning

SIMPLEX_ITERATIONS = 5000

Function = Callable[[float, float], float]

# Terms stay in the listing's order; the last bit, and so the climb, depends on it.
FUNCTIONS: dict[str, Function] = {
    "sine": lambda x, y: (y - 20.0 * sin(0.05 * x)) ** 2 + 0.1 * (y**2 + x**2),
    "sqrt": lambda x, _: (x**2 - 78.7) ** 2,
    "rosenbrock": lambda x, y: 100 * (y - x**2) ** 2 + (1 - x) ** 2,
    "exponential": lambda x, y: (exp(-x) - 10.0 * cos(x) + 0.5 * sin(x) - y**2 + exp(-y)) ** 2,
    "quintic": lambda x, y: (x**5 - 4.5 * x**4 + 4.55 * x**3 + 2.675 * x**2 - 3.3 * x - 1.4375 - y) ** 2,
}


@dataclass(frozen=True)
class Minimum:
    climb: Climb
    warnings: tuple[str, ...]


def climb_function(name: str, search: Search) -> Minimum:
    """The thesis's search."""
    climbed = climb(_hill(name), search)
    warnings = [*unbeaten_warning(climbed)]
    if len(search.start) == 1:
        warnings.append("the climber does not work with one variable; add a dummy one, or use --modern")
    return Minimum(climbed, tuple(warnings))


def minimise_function(name: str, search: Search) -> Minimum:
    """Nelder and Mead's simplex, run until it converges. Variables that the function ignores stay put."""
    from scipy.optimize import minimize

    hill = _hill(name)
    used = min(len(search.start), 1 if name == "sqrt" else 2)
    path = [search.start]

    def completed(moving: Point) -> Point:
        return (*map(float, moving), *search.start[used:])

    def height(moving: Point) -> float:
        try:
            return hill(completed(moving))
        except ArithmeticError:
            return math.inf

    if not math.isfinite(height(search.start[:used])):
        raise OverflowError
    # A second simplex frees the search if the first has collapsed on a slope.
    for _ in range(2):
        start = np.array(path[-1][:used])
        steps = np.maximum(np.abs(search.steps[:used]), 1e-3 * np.maximum(np.abs(start), 1))
        simplex = np.vstack([start, start + np.diag(steps)])
        options = {
            "initial_simplex": simplex,
            "xatol": 1e-12,
            "fatol": math.inf,
            "maxiter": SIMPLEX_ITERATIONS,
        }
        with np.errstate(all="ignore"):
            result = minimize(
                height,
                start,
                method="Nelder-Mead",
                options=options,
                callback=lambda x: path.append(completed(x)),
            )
    warnings = () if result.success else ("the minimiser did not converge; try another start",)
    return Minimum(Climb(path[-1], hill(path[-1]), _trials(hill, path)), warnings)


def _hill(name: str) -> Hill:
    function = FUNCTIONS[name]
    # With one variable, the second keeps the zero of static storage.
    return lambda point: function(point[0], point[1] if len(point) > 1 else precision_of(point[0]).real(0))


def _trials(hill: Hill, path: list[Point]) -> tuple[Trial, ...]:
    """The start and each better point, in the climber's terms: the steps are the moves that led there."""
    points = list(dict.fromkeys(path))
    trials = []
    for iteration, (before, point) in enumerate(pairwise([points[0], *points]), 1):
        moves = np.subtract(point, before)
        trials.append(
            Trial(
                iteration,
                point,
                hill(point),
                change=abs(hill(point) - hill(before)),
                variable=int(np.abs(moves).argmax()) + 1,
                steps=tuple(np.abs(moves).tolist()),
                directions=tuple(-1 if move < 0 else 1 for move in moves),
                improved=iteration > 1,
            )
        )
    return tuple(trials)
