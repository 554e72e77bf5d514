"""Timing for all benchmarks. Rivals take turns in one run, so a busy machine slows them alike."""

import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SCRIPTS = Path(sysconfig.get_path("scripts"))

Task = Callable[[], object]
LINEAR = 15  # for ten times the input: room above 10 for caches and the garbage collector


def process(*arguments: str | Path, cwd: Path | None = None) -> Task:
    """A task that runs a whole command, which must succeed."""
    return lambda: subprocess.run(
        arguments, cwd=cwd, check=True, capture_output=True, stdin=subprocess.DEVNULL
    )


def importing(modules: str) -> Task:
    """The floor for a command: starting Python and importing these modules."""
    return process(sys.executable, "-c", f"import {modules}")


def best_seconds(tasks: Mapping[str, Task], repeats: int = 5) -> dict[str, float]:
    """Each task's least wall time."""
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(repeats):
        for name, task in tasks.items():
            start = time.perf_counter()
            task()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def show_ratio(what: str, ours: float, peer: float, at_most: float) -> None:
    ratio = ours / peer
    verdict = "met" if ratio <= at_most else "MISSED"
    print(f"{what:<58} {ours:8.3f} / {peer:8.3f} = {ratio:6.3f}  target {at_most:.3g}: {verdict}", flush=True)


def show_tenfold(what: str, task: Callable[[int], Task], size: int, at_most: float = LINEAR) -> None:
    """The cost of ten times the input. `task` prepares the work for a size."""
    seconds = best_seconds({"small": task(size), "large": task(10 * size)}, repeats=3)
    show_ratio(f"{what}: {10 * size:,} / {size:,}", seconds["large"], seconds["small"], at_most)
