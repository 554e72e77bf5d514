"""4nec2's arithmetic, for SY cards and for any field. It is parsed here, and never reaches `eval`."""

import math
import operator
import re
from collections.abc import Callable, Mapping

from dialects.errors import InputError, Place, quoted, unexpected, unknown
from dialects.shell.numbers import number, spelling
from mininec.files.limits import LARGEST_VALUE

MAX_LENGTH = 1_000
MAX_DEPTH = 50

UNITS = {
    **{"m": 1.0, "cm": 1e-2, "mm": 1e-3, "in": 0.0254, "ft": 0.3048},
    **{"pf": 1e-12, "nf": 1e-9, "uf": 1e-6, "nh": 1e-9, "uh": 1e-6, "mh": 1e-3},
    **{micro + unit: 1e-6 for micro in "\u00b5\u03bc" for unit in "fh"},
}
# A bare m or mh is far more often a forgotten symbol than a unit.
_CONSTANTS = {"pi": math.pi} | {name: size for name, size in UNITS.items() if name not in ("m", "mh")}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "atn": lambda ratio: math.degrees(math.atan(ratio)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
    "asin": lambda ratio: math.degrees(math.asin(ratio)),
    "acos": lambda ratio: math.degrees(math.acos(ratio)),
    "sqr": math.sqrt,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "ln": math.log,
    "log10": math.log10,
    "abs": abs,
    "sgn": lambda value: (value > 0) - (value < 0),
    "int": lambda value: math.copysign(math.floor(abs(value) + 0.5), value),
    "fix": math.trunc,
    "mod": math.fmod,
    "min": min,
    "max": max,
}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
NAME = r"[^\W\d]\w*"
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|#[0-9]+|{NAME}|\S")


def evaluate(expression: str, symbols: Mapping[str, float], place: Place) -> float:
    """The value of an expression. Symbols have lower-case names, and angles are in degrees."""
    if spelling(expression) is not None:
        return _bounded(number(expression, "a number", place), expression, place)
    if len(expression) > MAX_LENGTH:
        raise InputError(
            f"an expression is longer than the limit of {MAX_LENGTH:,} characters; split it over SY cards",
            place,
        )
    try:
        return _Parser(expression, symbols, place).whole()
    except OverflowError:
        return _bounded(math.inf, expression, place)
    except ZeroDivisionError:
        raise InputError(f"{quoted(expression)} divides by zero", place) from None
    except ValueError:
        raise InputError(f"{quoted(expression)} has no real value", place) from None


def gauge_radius(gauge: str) -> float:
    """Metres, for an American wire gauge such as 12 or 00 (ASTM B258)."""
    size = int(gauge) or 1 - len(gauge)
    return 0.127e-3 * 92 ** ((36 - size) / 39) / 2


def _bounded(value: float, expression: str, place: Place) -> float:
    if not abs(value) <= LARGEST_VALUE:
        raise InputError(
            f"{quoted(expression)} is too large: the limit is {LARGEST_VALUE:g}; check the numbers", place
        )
    return float(value)


class _Parser:
    """Recursive descent, one method to a level of precedence."""

    def __init__(self, expression: str, symbols: Mapping[str, float], place: Place) -> None:
        self.expression, self.symbols, self.place = expression, symbols, place
        self.tokens = ["", *reversed(_TOKEN.findall(expression.lower()))]
        self.depth = 0

    def whole(self) -> float:
        value = self.sum()
        self.expect("")
        return value

    def sum(self) -> float:
        value = self.product()
        while self.tokens[-1] in ("+", "-"):
            value = self.bounded(_OPERATORS[self.tokens.pop()](value, self.product()))
        return value

    def product(self) -> float:
        value = self.signed()
        while True:
            if self.tokens[-1] in ("*", "/"):
                value = self.bounded(_OPERATORS[self.tokens.pop()](value, self.signed()))
            elif self.tokens[-1] in UNITS:
                value *= UNITS[self.tokens.pop()]
            else:
                return value

    def signed(self) -> float:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(
                f"an expression is nested deeper than the limit of {MAX_DEPTH}; split it over SY cards",
                self.place,
            )
        if self.tokens[-1] in ("+", "-"):
            value = _OPERATORS[self.tokens.pop()](0.0, self.signed())
        else:
            value = self.operand()
            if self.tokens[-1] == "^":
                self.tokens.pop()
                value = math.pow(self.bounded(value), self.signed())
        self.depth -= 1
        return self.bounded(value)

    def operand(self) -> float:
        token = self.tokens.pop()
        if token == "(":
            value = self.sum()
            self.expect(")")
            return value
        if _NUMBER.match(token):
            return float(token.replace("d", "e"))
        if token.startswith("#") and 1 < len(token) <= 5:
            return gauge_radius(token[1:])
        if not re.fullmatch(NAME, token):
            raise self.malformed()
        return self.call(token) if self.tokens[-1] == "(" else self.symbol(token)

    def call(self, name: str) -> float:
        if name not in _FUNCTIONS:
            raise unknown("function", name, _FUNCTIONS, self.place)
        self.expect("(")
        arguments = [self.sum()]
        if name in ("mod", "min", "max"):
            self.expect(",")
            arguments.append(self.sum())
        self.expect(")")
        return _FUNCTIONS[name](*arguments)

    def symbol(self, name: str) -> float:
        if name in self.symbols:
            return self.symbols[name]
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        as_written = next((word for word in re.findall(NAME, self.expression) if word.lower() == name), name)
        raise unexpected("a number, or a symbol that an earlier SY card defines", as_written, self.place)

    def expect(self, token: str) -> None:
        if self.tokens.pop() != token:
            raise self.malformed()

    def bounded(self, value: float) -> float:
        return _bounded(value, self.expression, self.place)

    def malformed(self) -> InputError:
        return unexpected("a number or an expression such as 2*len+1", self.expression, self.place)
