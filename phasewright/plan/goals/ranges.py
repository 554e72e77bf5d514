"""Keys of a job that hold one value or a range."""

from dialects.errors import InputError
from dialects.shell.tables import Table
from phasewright.plan.goals.job import Range

_ANGLE_DEG = (-360.0, 720.0)


def refuse_both(table: Table, first: str, second: str) -> None:
    if first in table and second in table:
        raise InputError(f"expected either {first} or {second}, found both", table.place(second))


def rising(table: Table, key: str, within: Range, scale: float = 1.0) -> Range:
    low, high = table.interval(key, within=within)
    if low > high:
        raise table.refusal(key, "[low, high], with the lower number first")
    return low * scale, high * scale


def clockwise(table: Table, key: str) -> Range:
    """From a start in [0, 360) to an end up to 360 beyond it."""
    first, last = table.interval(key, within=_ANGLE_DEG)
    if not -360 < last - first <= 360:
        raise table.refusal(key, "a clockwise sector of at most 360 degrees, such as [0, 360]")
    start = round(first % 360, 9) % 360
    width = round((last - first) % 360, 9)
    if width == 0 and last > first + 180:
        width = 360.0
    return start, round(start + width, 9)
