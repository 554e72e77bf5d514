"""Complex numbers as engineers write them: 50, 75-30j, 75-j30, (75,-30), or 0.85@-148 in degrees."""

import cmath
import math
import re

from dialects.errors import Place, unexpected
from dialects.shell.numbers import spelling
from dialects.vax.reading import in_range

FORMS = "write it as 50, 75-30j, 75-j30, (75,-30) or 0.85@-148, with decimal points"

_DIGITS = r"[0-9.]++(?:[ed][+-]?[0-9]+)?"
_RECTANGULAR = re.compile(rf"(?:([+-]?{_DIGITS})(?=[+-]))?([+-]?)(?:[ij]({_DIGITS})?|({_DIGITS})[ij])")
_POLAR = re.compile(r"([^@∠<]+)[@∠<]([^@∠<°]+)°?")
# An operator with a blank on both sides belongs to one number, as in 75 - j30.
_SPACED_OPERATOR = re.compile(r"(?<! ) ++([+@∠<\u2212\u2013-]) +")
_ITEM = re.compile(r'\([^()]*\)|[^\s,;"]+')


def phasor(token: str, expected: str, place: Place | None) -> complex:
    plain = _SPACED_OPERATOR.sub(r"\1", token.strip()).lower().replace("\u2212", "-").replace("\u2013", "-")
    bracketed = plain.startswith("(") and plain.endswith(")")
    plain = plain[1:-1].strip() if bracketed else plain
    polar = _POLAR.fullmatch(plain)
    if polar:
        parts = [polar[1], polar[2]]
    elif bracketed and plain.count(",") == 1:
        parts = plain.split(",")
    elif match := _RECTANGULAR.fullmatch(plain):
        parts = [match[1] or "0", match[2] + (match[3] or match[4] or "1")]
    else:
        parts = [plain, "0"]
    if not all(map(spelling, parts)):
        raise unexpected(expected, token, place, FORMS)
    first, second = (in_range(part, expected, place) for part in parts)
    return cmath.rect(first, math.radians(second)) if polar else complex(first, second)


def split_phasors(text: str) -> list[str]:
    """The items of a list with blanks, commas or semicolons between them."""
    if ";" in text:
        # With semicolons between the items, a comma can only be a decimal comma, which must not split one.
        return [item for cell in text.split(";") if (item := cell.strip(' "'))]
    return _ITEM.findall(_SPACED_OPERATOR.sub(r"\1", text))
