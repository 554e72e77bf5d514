"""A search that is cut short, by Ctrl-C or by the loss of its workers, still gives its best result."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager

from dialects.errors import PhasewrightError
from dialects.shell.command import INTERRUPTED


class WorkersLostError(PhasewrightError, BrokenExecutor):
    """The processes or the cluster that ran the tasks are gone."""


CUT_SHORT = (KeyboardInterrupt, BrokenExecutor)
_ECHO_SECONDS = 1.0


@contextmanager
def without_echoes() -> Iterator[None]:
    """Wrappers such as `timeout` pass Ctrl-C on, so it comes twice. The second must not lose the result."""
    last = -math.inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > _ECHO_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not (usual and threading.current_thread() is threading.main_thread()):
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def failure_of(cause: BaseException) -> str:
    """What to tell the user; nothing for Ctrl-C."""
    return "" if isinstance(cause, KeyboardInterrupt) else str(cause) or "the workers were lost"


def leave_cut_short(failure: str) -> None:
    """End a command whose search was cut short, once it has written what it has."""
    if failure:
        raise WorkersLostError(f"{failure}; the search ended early, and the result is the best so far")
    sys.exit(INTERRUPTED)
