"""Runs the dialogue on a terminal or a file, and accounts for the lines that it refused."""

from collections.abc import Sequence
from dataclasses import replace

from dialects.answers import Answers, FileAnswers
from dialects.errors import InputError, quoted
from dialects.text import Text
from mininec.dialogue.console import Console
from mininec.dialogue.listener import Listener
from mininec.dialogue.menu import converse
from mininec.dialogue.rules import MODERN_LIMITS, ORIGINAL_LIMITS, Rules
from mininec.layout import TypedWire

_REFUSALS_SHOWN = 100


def take_answers(
    answers: Answers, listener: Listener, modern: bool, stored: Sequence[TypedWire] = ()
) -> None:
    """Hold the whole dialogue. A file's refused lines become warnings, or part of the error that follows."""
    if not isinstance(answers, FileAnswers):
        rules = Rules(modern, MODERN_LIMITS if modern else ORIGINAL_LIMITS, lower_case=None)
        converse(Console(answers, rules, listener), stored)
        return
    console = Console(answers, _best_rules(answers.text, modern, stored), listener)
    try:
        converse(console, stored)
    except InputError as error:
        raise _with_first_refusal(error, console, stored) from None
    for refusal in console.refusals[:_REFUSALS_SHOWN]:
        listener.warn(f"{refusal.place}: answer refused and asked again: {refusal.message}")
    if (unshown := len(console.refusals) - _REFUSALS_SHOWN) > 0:
        listener.warn(f"{answers.text.name}: {unshown} more answers were refused")
    if unread := next((line for line in answers.remaining() if line.text), None):
        listener.warn(
            f"{unread.place}: the run has ended, so {quoted(unread.text)} and the rest are not read"
        )


def _best_rules(text: Text, modern: bool, stored: Sequence[TypedWire]) -> Rules:
    """The rules under which the file makes most sense.

    The original refuses lower case and counts over its limits, and a file made for it follows such a line
    with a correction. Accepting the line would put that file out of step, so each way is tried: the one
    that reaches the end with the fewest refused lines wins, and on a tie the original's.
    """
    sizes = [ORIGINAL_LIMITS]
    if modern:
        sizes = [replace(ORIGINAL_LIMITS, pulses=MODERN_LIMITS.pulses), MODERN_LIMITS]
    candidates = [Rules(modern, limits, lower_case) for limits in sizes for lower_case in (False, True)]
    faults = {}
    for rules in candidates:
        faults[rules] = _faults(text, rules, stored)
        if not any(faults[rules]):
            break
    return min(faults, key=faults.__getitem__)


def _faults(text: Text, rules: Rules, stored: Sequence[TypedWire]) -> tuple[bool, int, int]:
    """Whether reading fails, how many lines are refused, and how many are never reached."""
    console = Console(FileAnswers(text), rules, Listener())
    failed = False
    try:
        converse(console, stored)
    except InputError:
        failed = True
    return failed, len(console.refusals), sum(bool(line.text) for line in console.answers.remaining())


def _with_first_refusal(error: InputError, console: Console, stored: Sequence[TypedWire]) -> InputError:
    """One refused line can put all the rest out of step, so the message names the first."""
    if not console.refusals:
        return error
    note = f"; the wires were read from {stored[0].place}" if stored else ""
    first = console.refusals[0]
    stop = f"line {error.place.line}" if error.place and error.place.line else str(error.place)
    message = f"{first.message}. The question was asked again, and the run stopped at {stop}: {error.message}"
    return InputError(message + note, first.place)
