"""Cards in NEC-2's fixed columns, where a blank field is zero and full fields need no blank between them."""

import re
from itertools import pairwise

# Where each field ends, as in NEC-2's formats (A2, I3, I5, 7F10.5) and (A2, I3, 3I5, 6E10.3).
_STOPS = {2: (2, 5, *range(10, 81, 10)), 4: (2, 5, 10, 15, *range(20, 81, 10))}
_INTEGER = re.compile(r" *(?:[+-]?[0-9]+)?")
_REAL = re.compile(r" *(?:[+-]?(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?)? *")


def fields_by_column(card: str, integers: int) -> list[str] | None:
    """The fields of a card that keeps strictly to the columns, if parting it at blanks would give others."""
    stops = _STOPS[integers]
    padded = card.ljust(stops[-1])
    if len(card) > stops[-1] or not _INTEGER.fullmatch(padded, *stops[1:3]):
        return None
    cells = [padded[start:stop] for start, stop in pairwise(stops) if start < len(card)]
    if not all(map(_INTEGER.fullmatch, cells[:integers])) or not all(map(_REAL.fullmatch, cells[integers:])):
        return None
    fields = [cell.strip() for cell in cells]
    # A lone number far along, as in "GN       1", is more likely the first field of a widely spaced card.
    if fields == card[2:].split() or (integers == 4 and len(fields) <= integers):
        return None
    return [field or "0" for field in fields]
