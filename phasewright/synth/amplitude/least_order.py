"""The least n whose true error meets a wanted accuracy."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

from dialects.errors import GoalError
from phasewright.synth.amplitude.job import MAX_N

GROWTH = 1.15


def least_order(error_of: Callable[[int], float], lowest: int, accuracy: float) -> int:
    """The error may pass through a minimum and rise again, so n is scanned before it is bisected."""
    error = cache(error_of)

    def first_within(low: int, high: int) -> int:
        return low + bisect_left(range(low, high), True, key=lambda n: error(n) <= accuracy)

    scanned, floor = [lowest], lowest
    while error(scanned[-1]) > accuracy:
        if len(scanned) > 2 and error(scanned[-3]) > error(scanned[-2]) <= error(scanned[-1]):
            dip = _deepest(error, scanned[-3], scanned[-1])
            if error(dip) <= accuracy:
                return first_within(scanned[-3], dip)
            floor = min(floor, dip, key=error)
        if scanned[-1] == MAX_N:
            floor = min(floor, MAX_N, key=error)
            raise GoalError(
                f"no n up to {MAX_N} reaches the accuracy {accuracy:g}: the least true error is "
                f"{error(floor):.6g}, at n = {floor}; lengthen the antenna or smooth the target's edges"
            )
        scanned.append(min(MAX_N, max(scanned[-1] + 1, int(GROWTH * scanned[-1]))))
    return first_within(scanned[-2], scanned[-1]) if len(scanned) > 1 else lowest


def _deepest(error: Callable[[int], float], low: int, high: int) -> int:
    return low + bisect_left(range(low, high), True, key=lambda n: error(n + 1) >= error(n))
