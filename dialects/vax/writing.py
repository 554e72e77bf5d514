"""WRITE: list-directed records and the I, F and E fields. Column 1, the carriage control, is kept."""

from decimal import ROUND_HALF_UP, Context, Decimal

from dialects.vax.arithmetic import Real

RECORD_WIDTH = 80
_EXACT = Context(prec=1200, rounding=ROUND_HALF_UP)  # enough for any double


def listed(*items: str | int | complex) -> str:
    """`WRITE(unit,*) items`, with its line end. An item that would pass column 80 starts a new record."""
    records = [" "]
    for text in map(_item, items):
        if len(records[-1]) + len(text) > RECORD_WIDTH:
            records.append(" ")
        records[-1] += text
    return "\n".join(records) + "\n"


BLANK = " " * 2 + "\n"  # WRITE(unit,*) ' '


def whole(value: int, width: int) -> str:
    """Iw."""
    return _field(str(value), width, stars=True)


def fixed(value: float, width: int, places: int) -> str:
    """Fw.d. A REAL*4 that does not fit gives stars; a double widens the field."""
    rounded = _EXACT.quantize(Decimal(value), Decimal(1).scaleb(-places))
    text = f"{rounded if rounded else abs(rounded):f}{'' if places else '.'}"
    return _field(text, width, stars=isinstance(value, Real))


def exponential(value: float, width: int, places: int) -> str:
    """Ew.d, as in 0.123457E+03."""
    sign, digits, exponent = _scientific(value, places)
    text = f"{sign}0.{digits}E{exponent + 1 if value else 0:+03d}"
    return _field(text, width, stars=isinstance(value, Real))


def _item(item: str | int | complex) -> str:
    if isinstance(item, str):
        return item
    if isinstance(item, int):
        return whole(item, 12)
    if isinstance(item, float):
        return _general(item)
    return f" ({_general(item.real).strip()},{_general(item.imag).strip()})"


def _general(value: float) -> str:
    """1PG15.7E2: seven digits and four blanks from 0.1 up to 1E7, otherwise eight and an exponent."""
    exponent = _scientific(value, 7)[2]
    if value and -1 <= exponent < 7:
        return fixed(value, 11, 6 - exponent) + " " * 4
    sign, digits, exponent = _scientific(value, 8)
    return f"{sign}{digits[0]}.{digits[1:]}E{exponent:+03d}".rjust(15)


def _scientific(value: float, count: int) -> tuple[str, str, int]:
    """The sign, `count` digits rounded half up, and the power of ten of the first digit."""
    rounded = Context(prec=count, rounding=ROUND_HALF_UP).plus(Decimal(value))
    digits = "".join(map(str, rounded.as_tuple().digits)).ljust(count, "0")
    return "-" if value < 0 else "", digits, rounded.adjusted()


def _field(text: str, width: int, *, stars: bool) -> str:
    if len(text) > width and text.lstrip("-").startswith("0."):
        text = text.replace("0.", ".", 1)
    return "*" * width if stars and len(text) > width else text.rjust(width)
