"""A Dask cluster as an executor. Dask waits for ever for a lost worker or scheduler; this does not."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import suppress
from typing import Any

from dialects.errors import InputError, quoted
from phasewright.workers.stopping import WorkersLostError

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 15.0  # for a scheduler that is silent, or for workers to come back
_LOOK_SECONDS = 0.5
_LOGGERS = ("distributed", "distributed.client", "asyncio")  # They would tell of a loss in tracebacks.


class Cluster(Executor):
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'phasewright[dask]'") from None
        self._name = f"the Dask scheduler at {quoted(address)}"
        for logger in _LOGGERS:
            logging.getLogger(logger).setLevel(logging.CRITICAL + 1)
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"found no Dask scheduler at {quoted(address)}: {error}") from None
        self._waiting: dict[Future[Any], object] = {}  # Dask drops a task whose own future is not held.
        self._failure = ""
        self._closed = threading.Event()
        try:
            self._client.wait_for_workers(1, timeout=6 * CONNECT_SECONDS)
        except (OSError, RuntimeError):
            self.shutdown()
            raise InputError(f"{self._name} has no workers; start some") from None
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        ours: Future[Any] = Future()
        ours.set_running_or_notify_cancel()
        try:
            self._waiting[ours] = theirs = self._client.submit(fn, *args, pure=False, **kwargs)
            theirs.add_done_callback(lambda done: self._fetch(ours, done))
        except Exception as error:  # Older Dask has no class for a closed client's refusal.
            if self._client.status == "running" and not isinstance(error, OSError | RuntimeError):
                raise
            self._fail(f"{self._name} was lost")
        if self._failure:
            raise WorkersLostError(self._failure)
        return ours

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        self._closed.set()
        with suppress(OSError, RuntimeError, CancelledError):
            self._client.close(timeout=2)

    def _fetch(self, ours: Future[Any], theirs: Any) -> None:
        """Fetching from a lost worker blocks, and Python's exit would wait for Dask's own thread."""
        if not self._closed.is_set():
            threading.Thread(target=self._finish, args=(ours, theirs), daemon=True).start()

    def _finish(self, ours: Future[Any], theirs: Any) -> None:
        from distributed import KilledWorker

        with suppress(InvalidStateError):  # It has failed with the others.
            try:
                ours.set_result(theirs.result(timeout=4 * PATIENCE_SECONDS))
            except (KilledWorker, ImportError) as error:
                self._fail(
                    f"the cluster could not run the search ({type(error).__name__}): "
                    "its workers need enough memory, and this version of phasewright"
                )
            except Exception as error:
                if theirs.status == "error":
                    ours.set_exception(error)
                elif not ours.done():
                    self._fail(f"{self._name} or its workers were lost")
        self._waiting.pop(ours, None)

    def _watch(self) -> None:
        client, healthy_at = self._client, time.monotonic()
        while not (self._closed.wait(_LOOK_SECONDS) or self._failure):
            try:
                if client.sync(client.scheduler.ncores, callback_timeout=PATIENCE_SECONDS):
                    healthy_at = time.monotonic()
                elif time.monotonic() - healthy_at > PATIENCE_SECONDS:
                    self._fail(f"{self._name} has lost its workers")
            except (
                OSError,
                RuntimeError,
                AttributeError,
                CancelledError,
            ):  # A closed client has no scheduler.
                self._fail(f"{self._name} was lost")

    def _fail(self, failure: str) -> None:
        self._failure = self._failure or failure
        for future in list(self._waiting):
            with suppress(InvalidStateError):
                future.set_exception(WorkersLostError(self._failure))
