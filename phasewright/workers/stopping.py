"""A search that is cut short, by Ctrl-C or by the loss of its workers, still gives its best result."""

import sys
from concurrent.futures import BrokenExecutor

from dialects.errors import PhasewrightError
from dialects.shell.command import INTERRUPTED


class WorkersLostError(PhasewrightError, BrokenExecutor):
    """The processes or the cluster that ran the tasks are gone."""


CUT_SHORT = (KeyboardInterrupt, BrokenExecutor)


def failure_of(cause: BaseException) -> str:
    """What to tell the user; nothing for Ctrl-C."""
    return "" if isinstance(cause, KeyboardInterrupt) else str(cause) or "the workers were lost"


def leave_cut_short(failure: str) -> None:
    """End a command whose search was cut short, once it has written what it has."""
    if failure:
        raise WorkersLostError(f"{failure}; the search ended early, and the result is the best so far")
    sys.exit(INTERRUPTED)
