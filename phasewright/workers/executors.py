"""Where a search's tasks run: on this machine's cores, or on a Dask cluster."""

import os
from concurrent.futures import Executor

from phasewright.workers.processes import Processes


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def executor_for(workers: int | None, scheduler: str | None, most_tasks: int) -> Executor:
    """Use in `with`. Once its workers are lost, its tasks raise WorkersLostError; they never hang."""
    if scheduler:
        from phasewright.workers.cluster import Cluster

        return Cluster(scheduler)
    return Processes(min(workers or core_count(), most_tasks))
