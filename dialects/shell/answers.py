"""Answers to a program's questions, from a file or typed at a terminal."""

import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from dialects.errors import InputError, Place
from dialects.shell.text import Line, Text, clean, read_text


class Answers(Protocol):
    @property
    def interactive(self) -> bool:
        """Whether a person is there to see prompts and mend a wrong answer."""

    def ask(self, prompt: str, expected: str) -> Line:
        """The next line. `expected` names the answer for the message if there is none."""

    def say(self, text: str) -> None:
        """Show a line of the dialogue that needs no answer."""


@dataclass
class FileAnswers:
    """Answers in their original order. Nobody watches, so prompts are not shown."""

    text: Text
    used: int = 0
    interactive: bool = field(default=False, init=False)

    def ask(self, prompt: str, expected: str) -> Line:
        if self.used == len(self.text.lines):
            raise InputError(f"expected {expected}, found the end of the file", self.text.end)
        self.used += 1
        return Line(self.text.lines[self.used - 1], Place(self.text.name, self.used))

    def say(self, text: str) -> None:
        pass


@dataclass
class TerminalAnswers:
    """A person at the keyboard. Prompts go to standard error, so the report can be redirected."""

    used: int = 0
    interactive: bool = field(default=True, init=False)

    def ask(self, prompt: str, expected: str) -> Line:
        sys.stdout.flush()
        print(prompt, end="", file=sys.stderr, flush=True)
        self.used += 1
        place = Place("terminal", self.used)
        typed = sys.stdin.buffer.readline()
        if not typed:
            print(file=sys.stderr)
            raise InputError(f"expected {expected}, found the end of the input", place)
        return Line(clean(typed.decode(errors="replace")), place)

    def say(self, text: str) -> None:
        sys.stdout.flush()
        print(text, file=sys.stderr)


def open_answers(path: str | Path | None) -> Answers:
    """The named file; with no name, the terminal if there is one, else standard input."""
    if path is None and sys.stdin and sys.stdin.isatty():
        return TerminalAnswers()
    return FileAnswers(read_text("-" if path is None else path))
