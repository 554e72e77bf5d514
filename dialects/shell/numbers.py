"""Numbers as people type them. Period conversions start from `spelling`; all else uses `number`."""

import math
import re

from dialects.errors import Place, unexpected

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:e[+-]?[0-9]+)?")
_LONGEST = 400


def spelling(token: str) -> str | None:
    """The token as `float` reads it, or None if it is no decimal number. NaN and infinity are none."""
    plain = _plain(token)
    return plain if len(plain) <= _LONGEST and _NUMBER.fullmatch(plain) else None


def number(token: str, expected: str, place: Place | None) -> float:
    """A finite number. `expected` names it for the message: "the frequency in MHz"."""
    plain = spelling(token)
    if plain is None:
        comma = _DECIMAL_COMMA.fullmatch(_plain(token))
        raise unexpected(expected, token, place, "write a decimal point, not a comma" if comma else "")
    value = float(plain)
    if not math.isfinite(value):
        raise unexpected(expected, token, place, "the number is too large")
    return value


def whole_number(token: str, expected: str, place: Place | None) -> int:
    """A whole number, which may be written as `3`, `3.0` or `3E0`."""
    value = number(token, expected, place)
    if not value.is_integer():
        raise unexpected(expected, token, place, "it must be a whole number")
    return int(value)


def read_angles(
    text: str, option: str, within: tuple[float, float], most: int, kind: str = "angles"
) -> list[float]:
    """Degrees or another `kind` of number, as a list with commas; an item may be first:last:step."""
    expected = f"{option} as at most {most} {kind} from {within[0]:g} to {within[1]:g}, such as 2,5,30:60:10"
    angles: list[float] = []
    for item in text.split(","):
        values = [number(part, expected, None) for part in item.split(":")]
        if len(values) not in (1, 3):
            raise unexpected(expected, item, None)
        first, last, step = values if len(values) == 3 else (values[0], values[0], 1)
        in_range = within[0] <= first <= last <= within[1] and step > 0
        if not in_range or (steps := (last - first) / step + 1e-9) >= most - len(angles):
            raise unexpected(expected, item, None)
        angles += [round(first + index * step, 9) for index in range(int(steps) + 1)]
    return angles


def _plain(token: str) -> str:
    # Word processors turn a minus into a dash. On short text, `replace` is faster than `translate`.
    return token.strip().lower().replace("d", "e").replace("\u2212", "-").replace("\u2013", "-")
