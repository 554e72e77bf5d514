"""Cards of at most 80 columns: Fortran NEC-2 silently cuts off the rest."""

import re
from collections.abc import Iterable, Sequence

COLUMNS = 80
_MOST_DIGITS = 9


def card(name: str, *fields: float) -> str:
    return cards(name, [fields])[0]


def cards(name: str, rows: Iterable[Sequence[float]]) -> list[str]:
    """All with as many digits as the longest has room for, so that numbers which were equal stay so."""
    rows = list(rows)
    for digits in range(_MOST_DIGITS, 0, -1):
        lines = [" ".join([name, *(_number(field, digits) for field in row)]) for row in rows]
        if digits < _MOST_DIGITS or any(len(line) > COLUMNS for line in lines):
            lines = [re.sub(r"(?<![0-9])0(?=\.)|(?<=e)\+0?|(?<=e-)0", "", line) for line in lines]
        if all(len(line) <= COLUMNS for line in lines):
            break
    return lines


def parts(*values: complex) -> list[float]:
    """Real and imaginary, less any that is only the other's rounding error."""
    return [
        part if abs(part) > 1e-13 * abs(value) else 0 for value in values for part in (value.real, value.imag)
    ]


def _number(field: float, digits: int) -> str:
    return str(field) if isinstance(field, int) else f"{field + 0:.{digits}g}"
