"""Where a search's tasks run: on this machine's cores, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from phasewright.workers.processes import Processes

Result = TypeVar("Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def executor_for(workers: int | None, scheduler: str | None, most_tasks: int) -> Executor:
    """Use in `with`. Once its workers are lost, its tasks raise WorkersLostError; they never hang."""
    if scheduler:
        from phasewright.workers.cluster import Cluster

        return Cluster(scheduler)
    return Processes(min(workers or core_count(), most_tasks))


def helpers_for(
    workers: int | None, scheduler: str | None, most_tasks: int
) -> AbstractContextManager[Executor | None]:
    """The same for `shared_map`, in which this process is one of the workers."""
    others = min(workers or core_count(), most_tasks) - 1
    return executor_for(others, scheduler, others) if others or scheduler else nullcontext()


def shared_map(
    executor: Executor | None, function: Callable[..., Result], tasks: Sequence[Sequence[Any]]
) -> Iterator[Result]:
    """Each task's result in order. Rather than wait, this process takes a task that no worker has begun."""
    if executor is None:
        yield from (function(*task) for task in tasks)
        return
    futures = [executor.submit(function, *task) for task in tasks]
    taken: dict[int, Result] = {}
    try:
        for index, future in enumerate(futures):
            for later in range(index, len(tasks)):
                if not future.done() and later not in taken and futures[later].cancel():
                    taken[later] = function(*tasks[later])
            yield taken[index] if index in taken else future.result()
    finally:
        for future in futures:
            future.cancel()
