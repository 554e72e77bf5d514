"""INPUT and INPUT #: decimal text to single precision, and the fields of a typed line."""

import math
import re

import numpy as np

from dialects.basic.arithmetic import SMALLEST, TOO_LARGE, ZERO, to_integer
from dialects.errors import Place, unexpected
from dialects.shell.numbers import number, spelling

REDO = "?Redo from start"

_BASED = re.compile(r"&(?:h([0-9a-f]{1,4})|o?([0-7]{1,6}))")
_TEXT_FIELD = re.compile(r' *(?:"([^"]*)"? *|([^,"][^,]*)?)')
_INTEGER_LIMIT = 2**15 - 0.5


def single(token: str, expected: str, place: Place | None) -> np.float32:
    """A decimal number, perhaps marked `!` or `#`, converted as the compiler converts it."""
    unmarked = without_type_mark(token)
    value = number(unmarked, expected, place)
    if abs(value) < SMALLEST:
        return ZERO
    if abs(value) < TOO_LARGE:
        value = math.copysign(_convert(spelling(unmarked) or "", abs(value)), value)
    if abs(value) >= TOO_LARGE:
        raise unexpected(expected, token, place, "single precision ends at 1.7E38")
    return np.float32(value)


def without_type_mark(token: str) -> str:
    """`6!` and `7#` as `6` and `7`. What is no number stays whole, for the message that will quote it."""
    token = token.strip()
    return token[:-1] if token.endswith(("!", "#")) and spelling(token[:-1]) else token


def typed_fields(text: str, count: int, expected: str, place: Place | None) -> list[str]:
    """The numeric fields of a keyboard line, each as a plain decimal.

    Blanks are ignored even inside a number, an empty field is 0, and `&H10` and `&O20` are 16.
    Where this or the functions below raise `InputError`, the original says `REDO` and asks again.
    """
    fields = [_plain_decimal(field) for field in text.replace(" ", "").split(",")]
    if len(fields) != count:
        advice = (
            f"give {count} numbers with commas between" if count > 1 else "give one number, with no comma"
        )
        raise unexpected(expected, text, place, advice)
    return fields


def integer(token: str, expected: str, place: Place | None) -> int:
    """A number read into an integer variable, which rounds it."""
    value = single(token, expected, place)
    if abs(value) >= _INTEGER_LIMIT:
        raise unexpected(expected, token, place, "it must not exceed 32767")
    return to_integer(value)


def typed_text(text: str, expected: str, place: Place | None) -> str:
    """A keyboard line read into one string variable: padding and quotes go, and a bare comma is refused."""
    field = _TEXT_FIELD.fullmatch(text)
    if field is None:
        raise unexpected(expected, text, place, "give one answer, in quotes if it holds a comma")
    return field[1] or (field[2] or "").rstrip()


def _plain_decimal(field: str) -> str:
    if based := _BASED.fullmatch(field.lower()):
        value = int(based[1], 16) if based[1] else int(based[2], 8)
        return str(value - 2**16 if 2**15 <= value < 2**16 else value)
    return without_type_mark(field) or "0"


def _convert(plain: str, exact: float) -> float:
    """The digits as an integer, scaled by a single-precision power of ten; long ones go through double."""
    mantissa, _, exponent = plain.lstrip("+-").partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits, tens = int(whole + fraction), int(exponent or 0) - len(fraction)
    if digits >= 2**24:
        return _to_24_bits(exact)
    scale = _to_24_bits(10.0 ** abs(tens))
    return _to_24_bits(digits * scale if tens > 0 else digits / scale)


def _to_24_bits(value: float) -> float:
    fraction, exponent = math.frexp(value)
    return math.ldexp(round(fraction * 2**24), exponent - 24)
