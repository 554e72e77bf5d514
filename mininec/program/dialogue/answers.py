"""Runs the dialogue on a terminal or a file, and accounts for the lines that it refused."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from dialects.errors import InputError, Place, quoted
from dialects.shell.answers import Answers, FileAnswers
from dialects.shell.text import Text
from mininec.engines.interface.layout import TypedWire
from mininec.program.dialogue.console import Console
from mininec.program.dialogue.listener import Listener
from mininec.program.dialogue.menu import converse
from mininec.program.dialogue.rules import Rules

_REFUSALS_SHOWN = 100


@dataclass(frozen=True)
class _Reading:
    """How a file fared under some rules."""

    rules: Rules
    error: InputError | None
    refusals: list[InputError]
    used: int  # lines


def take_answers(
    answers: Answers, listener: Listener, modern: bool, stored: Sequence[TypedWire] = ()
) -> None:
    """Hold the whole dialogue. A file's refused lines become warnings, or part of the error that follows."""
    if not isinstance(answers, FileAnswers):
        converse(Console(answers, Rules(modern, large_counts=modern, lower_case=None), listener), stored)
        return
    text = answers.text
    reading = _best_reading(text, modern, stored)
    # A fault in the answers is reported before any time goes on computing. But answers that were typed
    # into the original end where it crashed, and then the cause of the crash is the fault to name.
    if reading.error is None or (reading.error.place == text.end and not modern):
        reading = _read(text, reading.rules, listener, stored)
    if reading.error:
        raise _with_first_refusal(reading.error, reading.refusals, stored)
    for refusal in reading.refusals[:_REFUSALS_SHOWN]:
        listener.warn(f"{refusal.place}: answer refused and asked again: {refusal.message}")
    if (unshown := len(reading.refusals) - _REFUSALS_SHOWN) > 0:
        listener.warn(f"{text.name}: {unshown} more answers were refused")
    if unread := next(filter(None, text.lines[reading.used :]), None):
        place = Place(text.name, text.lines.index(unread, reading.used) + 1)
        listener.warn(f"{place}: the run has ended, so {quoted(unread)} and the rest are not read")


def _best_reading(text: Text, modern: bool, stored: Sequence[TypedWire]) -> _Reading:
    """The rules under which the file makes most sense. Nothing is computed.

    The original refuses lower case and counts over its limits, and a file made for it follows such a line
    with a correction. Accepting the line would put that file out of step, so each way is tried: the one
    that reaches the end with the fewest refused lines wins, and on a tie the original's.
    """

    def faults(reading: _Reading) -> tuple[bool, int, int]:
        unread = text.lines[reading.used :]
        return reading.error is not None, len(reading.refusals), len(unread) - unread.count("")

    readings = []
    for large_counts, lower_case in product((False, True) if modern else (False,), (False, True)):
        readings.append(_read(text, Rules(modern, large_counts, lower_case), Listener(), stored))
        if not readings[-1].refusals:  # Then more lenient rules would read the same.
            break
    return min(readings, key=faults)


def _read(text: Text, rules: Rules, listener: Listener, stored: Sequence[TypedWire]) -> _Reading:
    answers = FileAnswers(text)
    console = Console(answers, rules, listener)
    try:
        converse(console, stored)
    except InputError as error:
        return _Reading(rules, error, console.refusals, answers.used)
    return _Reading(rules, None, console.refusals, answers.used)


def _with_first_refusal(
    error: InputError, refusals: Sequence[InputError], stored: Sequence[TypedWire]
) -> InputError:
    """One refused line can put all the rest out of step, so the message names the first."""
    if not refusals:
        return error
    note = f"; the wires were read from {stored[0].place}" if stored else ""
    first = refusals[0]
    stop = f"line {error.place.line}" if error.place and error.place.line else str(error.place)
    message = f"{first.message}. The question was asked again, and the run stopped at {stop}: {error.message}"
    return InputError(message + note, first.place)
