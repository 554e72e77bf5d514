"""OPTIMAL's answers as values: free-form from a file, as INPUT # reads them, or typed line by line."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from typing import Protocol, TypeVar

from dialects.basic.reading import REDO, typed_text
from dialects.errors import InputError, Place, unexpected
from dialects.shell.answers import Answers
from dialects.shell.text import Line, Text

T = TypeVar("T")

_SEPARATOR = re.compile(r" *, *| +")
_QUOTED = re.compile(r'"([^"]*)"')
_PLAIN_NUMBER = r"([+-]?(?:\d{1,9}(?:\.\d{0,20})?|\.\d{1,20})(?:[Ee][+-]?[01]?\d)?)"
_PLAIN_PAIR = re.compile(rf" *{_PLAIN_NUMBER}(?: *, *| +){_PLAIN_NUMBER}(?: *:.*)?", re.ASCII)
_MAY_BE_DECIMAL_COMMA = re.compile(r"\d,\d")
_DECIMAL_COMMA = re.compile(r"\d,0\d|\d,\d+(?:[EeDd][+-]?\d+)? *[; ]")


@dataclass(frozen=True)
class Question:
    prompt: str
    expected: str  # names the answer in a message
    count: int = 1


# Turns an answer's words into its value, or raises InputError.
Parser = Callable[[list[Line], str], T]


class Values(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def typed(self) -> bool:
        """Whether a person can mend a wrong answer."""

    def ask(self, question: Question, parse: Parser[T]) -> T: ...

    def plain_pairs(self) -> Iterator[tuple[float, float, int]]:
        """The quick way through a large file: the next lines, while each holds two numbers below 1E29.

        Each comes as its numbers in double precision, and its line's number.
        """

    def file_name(self, prompt: str) -> str: ...

    def say(self, text: str) -> None: ...


class FileValues:
    """Values parted by commas, blanks or line ends. Blank lines and `:remarks` are skipped."""

    typed = False

    def __init__(self, text: Text) -> None:
        self.name = text.name
        self._text = text
        self._lines_read = 0
        self._words: deque[tuple[str, int]] = deque()  # read but not yet used, each with its line's number
        self._first_odd_line: tuple[Line, Question] | None = None

    def ask(self, question: Question, parse: Parser[T]) -> T:
        words = self.peek(question.count)
        if words and self._first_odd_line is None:
            self._note_layout(question)
        if len(words) < question.count:
            raise InputError(f"expected {question.expected}, found the end of the file", self._text.end)
        value = parse(words, question.expected)
        for _ in words:
            self._words.popleft()
        return value

    def plain_pairs(self) -> Iterator[tuple[float, float, int]]:
        while not self._words and self._lines_read < len(self._text.lines):
            if not (pair := _PLAIN_PAIR.fullmatch(self._text.lines[self._lines_read])):
                return
            self._lines_read += 1
            yield float(pair[1]), float(pair[2]), self._lines_read

    def file_name(self, prompt: str) -> str:
        if self._lines_read == len(self._text.lines):
            raise InputError("expected a file name, found the end of the file", self._text.end)
        self._lines_read += 1
        return _file_name(self._line(self._lines_read))

    def say(self, text: str) -> None:
        pass

    def peek(self, count: int) -> list[Line]:
        """The next words, or as many as are left."""
        lines = self._text.lines
        while len(self._words) < count and self._lines_read < len(lines):
            self._lines_read += 1
            if text := lines[self._lines_read - 1]:
                self._words.extend(zip(_split(text), repeat(self._lines_read)))
        return [_word(word, Place(self.name, number)) for word, number in islice(self._words, count)]

    def explained(self, error: InputError) -> InputError:
        """A value too many or too few shows only later, so name the first line that may have had one."""
        if self._first_odd_line is None or not (
            error.place and error.place.line and error.place.file == self.name
        ):
            return error
        line, question = self._first_odd_line
        if _has_decimal_commas(line, question.count):
            return unexpected(question.expected, line.text, line.place, "write a decimal point, not a comma")
        if line.place == error.place:
            return error
        return InputError(
            f"{error.message}; the fault may lie in line {line.place.line}, which has "
            f"{len(_split(line.text))} values where {question.expected} takes {question.count}",
            error.place,
        )

    def _note_layout(self, question: Question) -> None:
        numbers = [number for _, number in islice(self._words, question.count + 1)]
        if numbers.count(numbers[0]) != question.count:
            self._first_odd_line = self._line(numbers[0]), question

    def _line(self, number: int) -> Line:
        return Line(self._text.lines[number - 1], Place(self.name, number))


@dataclass(frozen=True)
class TypedValues:
    """A person at the keyboard, who is asked again after a wrong answer."""

    answers: Answers
    name = "terminal"
    typed = True

    def ask(self, question: Question, parse: Parser[T]) -> T:
        def read(line: Line) -> T:
            words = [_word(word, line.place) for word in _split(line.text)]
            if len(words) != question.count:
                advice = "give one value" if question.count == 1 else "give two numbers with a comma between"
                raise unexpected(question.expected, line.text, line.place, advice)
            return parse(words, question.expected)

        return self._until_right(question, read)

    def plain_pairs(self) -> Iterator[tuple[float, float, int]]:
        return iter(())

    def file_name(self, prompt: str) -> str:
        return self._until_right(Question(prompt, "a file name"), _file_name)

    def say(self, text: str) -> None:
        self.answers.say(text)

    def _until_right(self, question: Question, read: Callable[[Line], T]) -> T:
        while True:
            line = self.answers.ask(f"{question.prompt}? ", question.expected)
            try:
                return read(line)
            except InputError as error:
                self.say(f"{error.message}\n{REDO}")


def _split(text: str) -> list[str]:
    # A spreadsheet pads its short rows with commas.
    content = text.partition(":")[0].strip().rstrip(", ")
    return _SEPARATOR.split(content) if content else []


def _word(text: str, place: Place) -> Line:
    return Line(quoted[1] if (quoted := _QUOTED.fullmatch(text)) else text, place)


def _file_name(line: Line) -> str:
    name = typed_text(line.text, "a file name", line.place)
    if not name or "\0" in name:
        raise unexpected("a file name", name, line.place)
    return name


def _has_decimal_commas(line: Line, count: int) -> bool:
    content = line.text.partition(":")[0].strip()
    if _DECIMAL_COMMA.search(content):
        return True
    return (
        "." not in content
        and count < len(_split(line.text)) <= 2 * count
        and bool(_MAY_BE_DECIMAL_COMMA.search(content))
    )
