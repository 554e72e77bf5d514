"""OPTIMAL's answers as values: free-form from a file, as INPUT # reads them, or typed line by line."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeVar

from dialects.answers import Answers
from dialects.basic.reading import REDO, typed_text
from dialects.errors import InputError, Place, unexpected
from dialects.text import Line, Text

T = TypeVar("T")

_SEPARATOR = re.compile(r" *, *| +")
_QUOTED = re.compile(r'"([^"]*)"')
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

    def file_name(self, prompt: str) -> str: ...

    def say(self, text: str) -> None: ...


class FileValues:
    """Values parted by commas, blanks or line ends. Blank lines and `:remarks` are skipped."""

    typed = False

    def __init__(self, text: Text) -> None:
        self.name = text.name
        self._text = text
        self._lines: Iterator[Line] = iter(text)
        self._words: deque[Line] = deque()
        self._first_odd_line: tuple[Line, Question] | None = None

    def ask(self, question: Question, parse: Parser[T]) -> T:
        words = self.peek(question.count)
        if words and self._first_odd_line is None:
            self._note_layout(words[0].place, question)
        if len(words) < question.count:
            raise InputError(f"expected {question.expected}, found the end of the file", self._text.end)
        value = parse(words, question.expected)
        for _ in words:
            self._words.popleft()
        return value

    def file_name(self, prompt: str) -> str:
        line = next(self._lines, None)
        if line is None:
            raise InputError("expected a file name, found the end of the file", self._text.end)
        return _file_name(line)

    def say(self, text: str) -> None:
        pass

    def peek(self, count: int) -> list[Line]:
        """The next words, or as many as are left."""
        while len(self._words) < count and (line := next(self._lines, None)):
            self._words.extend(_words(line))
        return [self._words[index] for index in range(min(count, len(self._words)))]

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
            f"{len(_words(line))} values where {question.expected} takes {question.count}",
            error.place,
        )

    def _note_layout(self, place: Place, question: Question) -> None:
        if sum(word.place == place for word in self._words) != question.count:
            self._first_odd_line = Line(self._text.lines[(place.line or 1) - 1], place), question


@dataclass(frozen=True)
class TypedValues:
    """A person at the keyboard, who is asked again after a wrong answer."""

    answers: Answers
    name = "terminal"
    typed = True

    def ask(self, question: Question, parse: Parser[T]) -> T:
        def read(line: Line) -> T:
            words = _words(line)
            if len(words) != question.count:
                advice = "give one value" if question.count == 1 else "give two numbers with a comma between"
                raise unexpected(question.expected, line.text, line.place, advice)
            return parse(words, question.expected)

        return self._until_right(question, read)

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


def _words(line: Line) -> list[Line]:
    # A spreadsheet pads its short rows with commas, and may quote a cell.
    content = line.text.partition(":")[0].strip().rstrip(", ")
    words = _SEPARATOR.split(content) if content else []
    return [Line(quoted[1] if (quoted := _QUOTED.fullmatch(word)) else word, line.place) for word in words]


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
        and count < len(_words(line)) <= 2 * count
        and bool(_MAY_BE_DECIMAL_COMMA.search(content))
    )
