"""MAX_RAD inside two loops, over the beam and the null, as chapters V and VIII ran it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from dialects.errors import GoalError, InputError
from dialects.vax.arithmetic import precision_of
from hillclimb.steering import Goal, Steering, is_on_top
from hillclimb.triangle import relative_currents

MAX_PATTERNS = 150_000
MAX_TRIALS = 5_000_000
COLUMNS = ("beam_deg", "null_deg", "hill_height", *relative_currents((1, 1, 1)))


@dataclass(frozen=True)
class Sweep:
    patterns: tuple[tuple[Goal, Steering], ...]
    warnings: tuple[str, ...]

    @property
    def rows(self) -> list[list[float]]:
        """By COLUMNS."""
        return [
            [
                *map(float, (goal.beam_deg, goal.null_deg, found.climb.height)),
                *relative_currents(found.currents).values(),
            ]
            for goal, found in self.patterns
        ]


def check_size(patterns: int, iterations: int) -> None:
    if patterns > MAX_PATTERNS:
        raise InputError(f"--beams and --nulls make more than the limit of {MAX_PATTERNS:,} patterns")
    if patterns * iterations > MAX_TRIALS:
        raise InputError(f"the climbs take more than the limit of {MAX_TRIALS:,} trials; use --modern")


def sweep(
    first: Goal, beams: Sequence[float], nulls: Sequence[float], steer: Callable[[Goal], Steering]
) -> Sweep:
    """Each climb has `first`'s start. A null on top of its beam has no pattern, and is left out."""
    real = precision_of(first.beam_deg).real
    goals = [replace(first, beam_deg=real(beam), null_deg=real(null)) for beam in beams for null in nulls]
    patterns, warnings = [], []
    for goal in goals:
        if is_on_top(goal.beam_deg, goal.null_deg):
            continue
        name = f"beam {goal.beam_deg:g}, null {goal.null_deg:g}"
        try:
            found = steer(goal)
        except GoalError as error:
            warnings.append(f"{name} is left out: {error}")
            continue
        patterns.append((goal, replace(found, climb=replace(found.climb, trials=()))))
        warnings += (f"{name}: {warning}" for warning in found.warnings)
    if not patterns:
        raise GoalError(warnings[0] if warnings else "every null is on top of its beam; move either")
    if on_top := sum(is_on_top(goal.beam_deg, goal.null_deg) for goal in goals):
        warnings.append(f"left out: {on_top} of {len(goals)} pairs, whose null is on top of the beam")
    return Sweep(tuple(patterns), tuple(warnings))
