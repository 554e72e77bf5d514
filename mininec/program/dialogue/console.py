"""BASIC's INPUT, over a file of answers or a terminal: what is refused is asked again."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from dialects.basic import reading
from dialects.basic.arithmetic import OVERFLOW, TOO_LARGE
from dialects.errors import InputError, Place, unexpected
from dialects.shell.answers import Answers
from dialects.shell.numbers import number, spelling
from dialects.shell.text import Line
from mininec.engines.interface.limits import Limit
from mininec.program.dialogue.listener import Listener
from mininec.program.dialogue.rules import MAX_REFUSALS, MAX_REPORT_LINES, REPORT_TOO_LONG, Rules

Value = TypeVar("Value")

BARE_PROMPT = "? "


class Console:
    def __init__(self, answers: Answers, rules: Rules, listener: Listener) -> None:
        self.answers = answers
        self.rules = rules
        self.listener = listener
        self.echoes = True
        self.refusals: list[InputError] = []
        self.last = Line("", Place(""))
        self._reserved_lines = 0
        self._expected = ""
        self._lower_case = rules.lower_case

    @property
    def place(self) -> Place:
        """Where the last answer stands."""
        return self.last.place

    def say(self, *lines: str) -> None:
        for line in lines:
            self.answers.say(line)

    def write(self, *lines: str) -> None:
        self.listener.write(*lines)

    def echo(self, *lines: str) -> None:
        """Repeat an answer in the report, unless that is on the screen where the answer was typed."""
        if self.echoes:
            self.listener.write(*lines)

    def reserve_lines(self, count: int) -> None:
        """Count a table's lines as it is asked for, so that an excess shows before anything is computed."""
        self._reserved_lines += count
        if self._reserved_lines > MAX_REPORT_LINES:
            raise InputError(REPORT_TOO_LONG, self.place)

    def complaint(self, reason: str) -> InputError:
        """What is wrong with the last answer."""
        return unexpected(self._expected, self.last.text, self.place, reason)

    def refuse(self, reason: str, *screen: str) -> None:
        """Note that the last answer will not do, and show the original's message if it has one."""
        self.note_refusal(self.complaint(reason))
        self.say(*screen)

    def note_refusal(self, error: InputError) -> None:
        self.refusals.append(error)
        if len(self.refusals) > MAX_REFUSALS and not self.answers.interactive:
            raise InputError(f"more than {MAX_REFUSALS:,} answers were refused", self.place)

    def numbers(self, prompt: str, expected: str, count: int, again: str = BARE_PROMPT) -> list[float]:
        return self._input(prompt, expected, again, lambda: self._fields([False] * count))

    def number(self, prompt: str, expected: str, again: str = BARE_PROMPT) -> float:
        return self.numbers(prompt, expected, 1, again)[0]

    def integer(self, prompt: str, expected: str, again: str = BARE_PROMPT) -> int:
        return int(self._input(prompt, expected, again, lambda: self._fields([True]))[0])

    def count(self, prompt: str, what: str, limit: Limit, message: str, again: str = BARE_PROMPT) -> int:
        """An integer up to a limit, above which the original shows `message`."""
        while True:
            count = self.integer(prompt, f"the number of {what}", again)
            if not (objection := self.rules.objection(count, limit)):
                return count
            self.refuse(objection, message)

    def steps(self, prompt: str, what: str) -> tuple[float, float, int]:
        expected = f"{what} as first,step,count"
        first, step, count = self._input(
            prompt, expected, BARE_PROMPT, lambda: self._fields([False, False, True])
        )
        return first, step, int(count)

    def letter(self, prompt: str, what: str, letters: str, again: str | None = None) -> str | None:
        """One of the letters, or None for anything else."""
        expected = f"{', '.join(letters[:-1])} or {letters[-1]} for {what}"
        typed = self._input(prompt, expected, again or prompt, self._text)
        if self._lower_case is None:
            self._lower_case = typed.islower()
        letter = typed.upper() if self._lower_case else typed
        if letter in set(letters):
            return letter
        self.refuse("write it in upper case" if typed.upper() in set(letters) else "")
        return None

    def choice(self, prompt: str, what: str, letters: str, again: str | None = None) -> str:
        while (letter := self.letter(prompt, what, letters, again)) is None:
            pass
        return letter

    def yes(self, prompt: str, what: str, again: str | None = None) -> bool:
        return self.choice(prompt, what, "YN", again) == "Y"

    def file_name(self, prompt: str) -> str:
        """A name, with .OUT added unless it has an extension of three characters."""
        while True:
            typed = self._input(prompt, "a file name", prompt, self._text)
            name = typed if typed[-4:].startswith(".") else typed + ".OUT"
            if not self.answers.interactive:
                if not typed:
                    raise self.complaint("")
                return name
            # Files are written when the run ends, which is too late to mend a name.
            if typed and Path(name).parent.is_dir():
                return name
            self.say("Bad file name")

    def _input(self, prompt: str, expected: str, again: str, read: Callable[[], Value]) -> Value:
        self._expected = expected
        while True:
            self.last = self.answers.ask(prompt, expected)
            try:
                return read()
            except InputError as error:
                self.note_refusal(error)
                self.say(reading.REDO)
                prompt = again

    def _text(self) -> str:
        return reading.typed_text(self.last.text, self._expected, self.place)

    def _fields(self, integers: list[bool]) -> list[float]:
        fields = reading.typed_fields(self.last.text, len(integers), self._expected, self.place)
        return [self._field(field, whole) for field, whole in zip(fields, integers, strict=True)]

    def _field(self, field: str, whole: bool) -> float:
        try:
            if whole:
                return reading.integer(field, self._expected, self.place)
            if not self.rules.modern:
                return float(reading.single(field, self._expected, self.place))
            value = number(field, self._expected, self.place)
            if abs(value) >= TOO_LARGE:
                raise self.complaint("the number is too large")
            return value
        except InputError:
            if spelling(field):
                self.say(OVERFLOW)
            raise
