"""The errors that end a command with one message, and the places that they name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Place:
    """A file, and a line in it counted from 1."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}, line {self.line}"


class PhasewrightError(Exception):
    """A fault that the user can mend, with a message that says how."""

    exit_status = 2

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return self.message if self.place is None else f"{self.place}: {self.message}"


class InputError(PhasewrightError):
    """Input that is wrong, ambiguous, too large or physically impossible."""


class OutputError(PhasewrightError):
    """A result that cannot be written."""


class GoalError(PhasewrightError):
    """Valid input that asks for what cannot be had."""

    exit_status = 1


@contextmanager
def concerning(place: Place) -> Iterator[None]:
    """Name this place in any error that names none, such as one from computing code."""
    try:
        yield
    except PhasewrightError as error:
        error.place = error.place or place
        raise


def quoted(text: str) -> str:
    """Users' text, made fit for a one-line message."""
    text = text.strip()
    if not text:
        return "nothing"
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def unexpected(expected: str, found: str, place: Place | None, advice: str = "") -> InputError:
    """The usual complaint: what was expected, what was found and, if known, what to do."""
    return InputError(f"expected {expected}, found {quoted(found)}{'; ' if advice else ''}{advice}", place)


def unknown(kind: str, name: str, known: Iterable[str], place: Place | None) -> InputError:
    """A name that is none of the known ones, with the nearest of them."""
    from difflib import get_close_matches

    names = list(known)
    nearest = get_close_matches(name[:LONGEST_QUOTE], names, n=1, cutoff=0.5)
    advice = f"did you mean {nearest[0]!r}?" if nearest else f"expected one of {', '.join(names)}"
    return InputError(f"unknown {kind} {quoted(name)}; {advice}", place)
