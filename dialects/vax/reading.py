"""List-directed READ: it starts on a new line, goes on to further lines as needed, and ignores the rest."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from dialects.errors import InputError, Place, quoted, unexpected
from dialects.shell.answers import Answers
from dialects.shell.numbers import number, spelling, whole_number
from dialects.shell.text import Line
from dialects.vax.arithmetic import Precision

# The range of REAL*4, rounded inwards. Both precisions keep to it, so that products stay finite.
SMALLEST, LARGEST = 1e-38, 1e38

_TOKEN = re.compile(r"[(),/!]|[^\s(),/!]+")
_REPEAT = re.compile(r"([1-9][0-9]{0,8})\*(.*)")
_COMMA_IN_NUMBER = re.compile(r"(?<![0-9.])[0-9]+,[0-9]")


@dataclass(frozen=True)
class Item:
    """One variable of a READ. `expected` names it for messages, with its range if it has one."""

    expected: str
    kind: type = float  # int, float or complex
    allowed: Callable[[Any], bool] = lambda _: True
    advice: str = ""  # for a value that is not allowed


def in_range(token: str, expected: str, place: Place | None) -> float:
    """A number that REAL*4 can hold."""
    value = number(token, expected, place)
    mantissa = (spelling(token) or "").partition("e")[0]
    if float(mantissa) and not SMALLEST <= abs(value) <= LARGEST:
        raise unexpected(expected, token, place, f"its size must be from {SMALLEST:g} to {LARGEST:g}")
    return value


@dataclass
class Reader:
    """Reads answers as numbers of the given precision, and collects warnings about what it passes over."""

    answers: Answers
    precision: Precision
    warnings: list[str] = field(default_factory=list)
    place: Place | None = None  # of the last line read
    slip: str = ""  # the first line that may have put the answers out of step

    def read(self, prompt: str, *items: Item, surplus_advice: str = "") -> list[Any]:
        """One READ statement. With `surplus_advice`, a number too many is an error, not a warning.

        `prompt` is a whole record, as `listed` makes it. A person who mistypes is asked again.
        """
        while True:
            statement = _Statement(self.answers, prompt)
            try:
                values = [self._value(statement, item) for item in items]
                self._check_rest(statement, items[-1], surplus_advice)
            except InputError as error:
                if not self.answers.interactive:
                    error.message += self.slip
                if not self.answers.interactive or statement.ended:
                    raise
                self.answers.say(error.message)
            else:
                self.place = statement.line.place
                return values

    def one(self, prompt: str, item: Item, surplus_advice: str = "") -> Any:
        return self.read(prompt, item, surplus_advice=surplus_advice)[0]

    def finish(self) -> None:
        """Warn of the first line that no READ came to."""
        if self.answers.interactive:
            return
        with suppress(InputError):  # the end of the file
            while not (line := self.answers.ask("", "")).text.strip(", "):
                pass
            self.warnings.append(
                f"{line.place}: the input is complete, so all from {quoted(line.text)} on is ignored"
            )

    def _value(self, statement: "_Statement", item: Item) -> Any:
        before = statement.line if statement.last else None
        tokens = statement.constant(item)
        place = statement.line.place
        if before is not None and before is not statement.line:
            self._note_slip(before, f"ends before {item.expected}")
        if item.kind is int:
            value: Any = whole_number(tokens[0], item.expected, place)
        else:
            parts = (in_range(token, item.expected, place) for token in tokens)
            value = (self.precision.complex if item.kind is complex else self.precision.real)(*parts)
        if not item.allowed(value):
            found = f"({','.join(tokens)})" if item.kind is complex else tokens[0]
            raise unexpected(item.expected, found, place, item.advice)
        return value

    def _check_rest(self, statement: "_Statement", last: Item, advice: str) -> None:
        """Words after the last value are a remark, but a number there suggests a mistake."""
        rest = next((token for token in statement.tokens if token not in ",/("), "")
        if spelling(rest) is None:
            return
        line = statement.line
        if _COMMA_IN_NUMBER.search(line.text):
            advice = "write a decimal point, not a comma, and no comma between thousands"
        if advice:
            raise unexpected(f"the line to end with {last.expected}", line.text, line.place, advice)
        self.warnings.append(f"{line.place}: {quoted(rest)} is one number too many, and is ignored")
        self._note_slip(line, f"goes on after {last.expected}")

    def _note_slip(self, line: Line, fault: str) -> None:
        """FORTRAN allows such a line, but it is the likely cause of an error further down."""
        self.slip = self.slip or f"; the cause may be line {line.place.line}, which {fault}"


class _Statement:
    """The constants of one READ, taken from as many lines as it needs."""

    line: Line

    def __init__(self, answers: Answers, prompt: str) -> None:
        self.answers = answers
        self.prompt = prompt
        self.tokens: Iterator[str] = iter(())
        self.ended = False
        self.repeats = 0
        self.last: list[str] = []

    def constant(self, item: Item) -> list[str]:
        """The spelling of one number, or of the two parts of a complex one. `3*0` is three zeros."""
        if self.repeats:
            self.repeats -= 1
            return self.last
        token = self._token(item)
        if token == "," and self.last:
            token = self._token(item)
        if repeat := _REPEAT.fullmatch(token):
            self.repeats = int(repeat[1]) - 1
            token = repeat[2] or (next(self.tokens, "") if item.kind is complex else "")
        if token in ("", ",", "/"):
            # The VAX would leave the variable as it was, which is zero.
            raise unexpected(item.expected, self.line.text, self.line.place, "a value is missing")
        self.last = self._pair(token, item) if item.kind is complex else [token]
        return self.last

    def _pair(self, opening: str, item: Item) -> list[str]:
        if opening == "(":
            real = self._token(item)
            if self._token(item) == ",":
                imag = self._token(item)
                if self._token(item) == ")":
                    return [real, imag]
        advice = "write a complex number as (real,imaginary), with decimal points"
        raise unexpected(item.expected, self.line.text, self.line.place, advice)

    def _token(self, item: Item) -> str:
        while (token := next(self.tokens, None)) is None:
            try:
                self.line = self.answers.ask(self.prompt, item.expected)
            except InputError:
                self.ended = True
                raise
            self.prompt = ""
            self.tokens = (match[0] for match in _TOKEN.finditer(self.line.text))
        return token
