"""Worker processes on this machine, which leave Ctrl-C to their parent.

The standard library's pool cannot end a running task, can hang when a worker is killed, and stops at 61
workers on Windows. So here each process has a pipe of its own, and a thread that waits on it.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from phasewright.workers.stopping import WorkersLostError

_DIED = "a worker process died, perhaps for lack of memory (try fewer --workers)"


class Processes(ThreadPoolExecutor):
    """Shutting down ends the tasks that still run."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        context = multiprocessing.get_context("spawn")
        self._idle: SimpleQueue[Connection] = SimpleQueue()
        self._processes = []
        with _interrupts_held():
            for _ in range(count):
                ours, theirs = context.Pipe()
                self._processes.append(context.Process(target=_serve, args=(theirs,), daemon=True))
                self._processes[-1].start()
                theirs.close()
                self._idle.put(ours)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for process in self._processes:
            process.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        for process in self._processes:
            process.join()

    def _call(self, task: object) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send(task)
            result, error = pipe.recv()
        except (EOFError, OSError):
            for process in self._processes:  # Nobody should wait for the others' tasks.
                process.kill()
            raise WorkersLostError(_DIED) from None
        finally:
            self._idle.put(pipe)
        if error:
            raise error
        return result


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A new process inherits the held signal, so Ctrl-C cannot break into its imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # Starting it would release the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The cores are shared out already. Libraries that load later read these, and so does the engine.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    import numpy  # noqa: F401  The limit reaches only libraries that are loaded.
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, args, kwargs = pipe.recv()
            try:
                outcome = function(*args, **kwargs), None
            except Exception as error:
                pipe.send((None, error))
            else:
                pipe.send(outcome)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
