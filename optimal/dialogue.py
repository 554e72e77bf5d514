"""OPTIMAL's questions, in their original order, and the checks on their answers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from dialects.arrays import ComplexArray, IntArray
from dialects.basic.reading import single, without_type_mark
from dialects.errors import InputError, Place, unexpected
from dialects.shell.numbers import number, whole_number
from dialects.shell.text import Line
from optimal import prompts
from optimal.problem import MAX_ITERATIONS, MODERN_SIZE, ORIGINAL_SIZE, Effort, Problem, require_passive
from optimal.values import Question, Values

# Far beyond any antenna, and small enough that products of them fit double precision.
LARGEST_MODERN_NUMBER = 1e38

_TOO_MANY_FEEDS = "NUMBER OF FEED POINTS EXCEEDS DIMENSION...."
_TOO_MANY_POINTS = "NUMBER OF PATTERN POINTS EXCEEDS DIMENSIONS..."


@dataclass(frozen=True)
class Dialogue:
    values: Values
    modern: bool

    def problem(self) -> Problem:
        size = MODERN_SIZE if self.modern else ORIGINAL_SIZE
        feeds = self._count(prompts.FEEDS, "feed points", size.feeds, f"{_TOO_MANY_FEEDS} {size.advice}")
        admittance = self._passive_admittance(feeds)
        self.values.say("")
        points = self._count(
            prompts.POINTS, "pattern points", size.points, f"{_TOO_MANY_POINTS} {size.advice}"
        )
        radius = self._number(prompts.RADIUS, "the observation sphere's radius in metres")
        fields = self._fields(feeds, points)
        self.values.say(f"\n{prompts.GOALS}")
        goals = np.array([self._goal(point) for point in range(1, points + 1)])
        return Problem(admittance, fields, goals[:, 0], goals[:, 1], radius)

    def effort(self) -> Effort:
        self.values.say("")
        iterations = self.values.ask(
            Question(prompts.ITERATIONS, "the number of iterations"),
            partial(_whole, least=0, most=MAX_ITERATIONS, advice="ask for fewer, and continue if need be"),
        )
        least_error = self._number(prompts.LEAST_ERROR, "the minimum least squares error")
        if not self.yes(prompts.LISTING, "the listing of errors"):
            return Effort(iterations, least_error, None)
        return Effort(
            iterations, least_error, self._number(prompts.LIST_EVERY, "the iterations between listings")
        )

    def yes(self, prompt: str, subject: str) -> bool:
        return self.values.ask(Question(prompt, f"Y or N for {subject}"), _yes)

    def _passive_admittance(self, feeds: int) -> ComplexArray:
        while True:
            admittance, place = self._admittance(feeds)
            try:
                require_passive(admittance, place)
            except InputError as error:
                if not self.values.typed:
                    raise
                self.values.say(error.message)
            else:
                return admittance

    def _admittance(self, feeds: int) -> tuple[ComplexArray, Place]:
        """The matrix, and the line of the entry most likely to be wrong if it is not passive."""
        self.values.say(prompts.ADMITTANCES)
        rows, columns = np.triu_indices(feeds)

        def question(index: int) -> tuple[str, str]:
            row, column = rows[index] + 1, columns[index] + 1
            return prompts.admittance(row, column), f"Y({row},{column})"

        entries, lines = self._complexes(len(rows), question)
        admittance = np.empty((feeds, feeds), complex)
        admittance[rows, columns] = admittance[columns, rows] = entries
        own = admittance.real.diagonal()
        if own.min() <= 0:
            suspicion = np.where(rows == columns, -own[rows], -np.inf)
        else:
            suspicion = np.where(rows == columns, 0, abs(admittance.real[rows, columns]))
            suspicion /= np.sqrt(own[rows]) * np.sqrt(own[columns])
        return admittance, self._place(lines[suspicion.argmax()])

    def _fields(self, feeds: int, points: int) -> ComplexArray:
        self.values.say(prompts.FIELDS)

        def question(index: int) -> tuple[str, str]:
            feed, point = index // points + 1, index % points + 1
            return prompts.field(point, feed), f"the field of feed {feed} at point {point}"

        entries, lines = self._complexes(feeds * points, question)
        fields = entries.reshape(feeds, points).T
        if (silent := np.flatnonzero(~fields.any(axis=1))).size:
            raise InputError(
                f"expected some feed to radiate towards point {silent[0] + 1}, found every field there 0; "
                "it has no gain in dB, so leave the point out",
                self._place(lines[silent[0]]),
            )
        return fields

    def _goal(self, point: int) -> tuple[float, float]:
        def parse(words: list[Line], expected: str) -> tuple[float, float]:
            gain, weight = (self._value(word, expected) for word in words)
            if weight < 0:
                raise unexpected(f"a weight of 0 or more for point {point}", words[1].text, words[1].place)
            return gain, weight

        return self.values.ask(
            Question(prompts.goal(point), f"the gain and weight of point {point}", 2), parse
        )

    def _complexes(
        self, count: int, question: Callable[[int], tuple[str, str]]
    ) -> tuple[ComplexArray, IntArray]:
        """So many values, and the line of each. `question` gives a value's prompt and its name."""

        def parse(words: list[Line], expected: str) -> tuple[float, float, int]:
            real, imaginary = (self._value(word, expected) for word in words)
            return real, imaginary, words[0].place.line or 0

        rows: list[tuple[float, float, int]] = []
        while len(rows) < count:
            prompt, subject = question(len(rows))
            asked = Question(prompt, f"the real and imaginary parts of {subject}", 2)
            rows.append(self.values.ask(asked, parse))
            if self.modern:
                rows += islice(self.values.plain_pairs(), count - len(rows))
        real, imaginary, lines = np.array(rows).T
        return real + 1j * imaginary, lines.astype(np.intp)

    def _place(self, line: int) -> Place:
        return Place(self.values.name, int(line))

    def _count(self, prompt: str, things: str, most: int, advice: str) -> int:
        return self.values.ask(
            Question(prompt, f"the number of {things}"), partial(_whole, least=1, most=most, advice=advice)
        )

    def _number(self, prompt: str, expected: str) -> float:
        return self.values.ask(Question(prompt, expected), lambda words, _: self._value(words[0], expected))

    def _value(self, word: Line, expected: str) -> float:
        if not self.modern:
            return float(single(word.text, expected, word.place))
        value = number(without_type_mark(word.text), expected, word.place)
        if abs(value) > LARGEST_MODERN_NUMBER:
            raise unexpected(expected, word.text, word.place, "the limit is 1E38")
        return value if abs(value) >= 1 / LARGEST_MODERN_NUMBER else 0.0


def is_yes_or_no(word: Line) -> bool:
    return word.text.upper() in ("Y", "N")


def _yes(words: list[Line], expected: str) -> bool:
    if not is_yes_or_no(words[0]):
        raise unexpected(expected, words[0].text, words[0].place)
    return words[0].text.upper() == "Y"


def _whole(words: list[Line], expected: str, least: int, most: int, advice: str) -> int:
    text, place = words[0].text, words[0].place
    value = whole_number(without_type_mark(text), expected, place)
    if not least <= value <= most:
        raise unexpected(f"{expected}, from {least} to {most}", text, place, advice if value > most else "")
    return value
