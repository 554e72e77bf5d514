"""PRINT and PRINT USING: numbers, zones and tabs. A line is built as a string, without its end."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from dialects.basic.arithmetic import SMALLEST

Number = float | np.floating

SINGLE_DIGITS = 7
ZONE_WIDTH = 14

# Where the compiler's estimate of the power of ten is not the true one, by binary exponent.
_ODD_SCALES = {-78: 32, 118: -27}
_FLOAT32_LIMIT = 3.4e38


@dataclass(frozen=True)
class Tab:
    """TAB(column), counted from 1. A line already past that column is ended first."""

    column: int


class Zone:
    """The comma of PRINT: on to the next multiple of 14 columns, by at least one blank."""


ZONE = Zone()


def line(*items: str | Number | Tab | Zone) -> str:
    """What `PRINT a; b; c` writes: `line("GAIN =", 2.5, ZONE, "DB", Tab(40), 7)`."""
    text = ""
    for item in items:
        if isinstance(item, str):
            text += item
        elif isinstance(item, Zone):
            text += " " * (ZONE_WIDTH - _columns_used(text) % ZONE_WIDTH)
        elif isinstance(item, Tab):
            used = _columns_used(text)
            text += " " * (item.column - 1 - used) if used < item.column else "\n" + " " * (item.column - 1)
        else:
            text += number(item)
    return text


def number(value: Number) -> str:
    """A sign or a blank, at most seven digits, and a blank: ` .0120627 `, `-11 `, ` 2.41459E-03 `."""
    size = abs(float(value))
    if size < SMALLEST:
        return " 0 "
    if size < 10**SINGLE_DIGITS and size.is_integer():
        return f"{int(value): d} "
    digits, point = _significant(size, SINGLE_DIGITS)
    digits = digits.rstrip("0")
    if point > SINGLE_DIGITS or len(digits) - point > SINGLE_DIGITS:
        body = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"E{point - 1:+03d}"
    elif point <= 0:
        body = "." + "0" * -point + digits
    else:
        body = f"{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")
    return f"{'-' if value < 0 else ' '}{body} "


def using(picture: str, value: Number) -> str:
    """One numeric field of PRINT USING: `###`, `###.##` or `##.###^^^^`. `%` marks one that overflows."""
    whole, _, fraction = picture.removesuffix("^^^^").partition(".")
    size = abs(float(value))
    size = size if size >= SMALLEST else 0.0
    if picture.endswith("^^^^"):
        # One place before the point is kept for the sign.
        body = _scientific(size, len(whole) - 1, len(fraction))
    else:
        body = _fixed(size, len(fraction))
    text = "-" + body if size and value < 0 else body
    return text.rjust(len(picture)) if len(text) <= len(picture) else "%" + text


def _columns_used(text: str) -> int:
    return len(text) - text.rfind("\n") - 1


def _scientific(size: float, before: int, after: int) -> str:
    digits, point = _significant(size, before + after) if size else ("0" * (1 + after), before)
    return f"{digits[:-after]}.{digits[-after:]}E{point - before:+03d}"


def _fixed(size: float, decimals: int) -> str:
    scaled, scale = _scaled(size) if size else (0, 0)
    dropped = max(scale - decimals, len(str(scaled)) - SINGLE_DIGITS, 0)
    units = _drop_digits(scaled, dropped) * 10 ** (dropped - scale + decimals)
    digits = str(units).zfill(decimals + 1)
    return f"{digits[:-decimals]}.{digits[-decimals:]}" if decimals else digits


def _significant(size: float, count: int) -> tuple[str, int]:
    """So many leading digits, and how many of them stand before the decimal point."""
    scaled, scale = _scaled(size)
    dropped = len(str(scaled)) - count
    digits = str(_drop_digits(scaled, dropped))
    return digits[:count], len(digits) + dropped - scale


def _drop_digits(value: int, count: int) -> int:
    return (value + 10**count // 2) // 10**count


def _scaled(size: float) -> tuple[int, int]:
    """An integer of 8 or 9 digits, and k such that it stands for size * 10^k.

    This is the first of the compiler's two roundings. It multiplies by a 32-bit power of ten and keeps
    only some of the partial products, which decides the last printed digit of one value in thirty.
    """
    fraction, exponent = math.frexp(np.float32(size) if size < _FLOAT32_LIMIT else size)
    mantissa = int(fraction * 2**24)
    scale, high, low, ten_exponent = _power_of_ten(exponent)
    product, lost = divmod(mantissa * high, 2**16)
    product = (product | bool(lost)) + (low * (mantissa >> 16) >> 8)
    return round(math.ldexp(product, exponent + ten_exponent - 32)), scale


@cache
def _power_of_ten(exponent: int) -> tuple[int, int, int, int]:
    """For a binary exponent: k, and 10^k as its high 24 bits, its next 8 and its own binary exponent."""
    scale = _ODD_SCALES.get(exponent, math.floor(math.log10(3.3e8) - exponent * math.log10(2)))
    fraction, ten_exponent = math.frexp(10.0**scale)
    high, low = divmod(int(fraction * 2**32), 2**8)
    return scale, high, low, ten_exponent
