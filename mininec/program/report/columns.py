"""The two ways in which a row of numbers is set."""

from collections.abc import Iterable

from dialects.basic.printing import ZONE_WIDTH, number


def tabbed(cells: Iterable[float | str]) -> str:
    """In the report's columns. The widest number fills its column exactly."""
    *leading, last = (cell if isinstance(cell, str) else number(cell) for cell in cells)
    return "".join(cell.ljust(ZONE_WIDTH) for cell in leading) + last


def listed(cells: Iterable[float | str]) -> str:
    """With commas between, for a saved file."""
    return ",".join(cell if isinstance(cell, str) else number(cell) for cell in cells)
