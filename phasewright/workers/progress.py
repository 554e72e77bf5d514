"""A search's progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from dialects.shell.output import say

# Called with the steps done, the most there will be, and the best score that keeps the limits.
Progress = Callable[[int, int, float | None], None]

_LOG_SECONDS = 10.0


@contextmanager
def search_progress(
    name: str = "site search", step: str = "generation", score: str = "{:.2f} dB", tried: str = "layout"
) -> Iterator[Progress]:
    logged = -_LOG_SECONDS

    def standing(best: float | None) -> str:
        return f"no {tried} keeps the limits yet" if best is None else f"best {score.format(best)}"

    def log(done: int, most: int, best: float | None) -> None:
        nonlocal logged
        if time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            say(f"{name}: {step} {done} of {most}, {standing(best)}")

    def draw(done: int, most: int, best: float | None) -> None:
        bar.total = most
        bar.set_postfix_str(standing(best), refresh=False)
        bar.update(done - bar.n)

    if not (sys.stderr and sys.stderr.isatty()):
        yield log
        return
    from tqdm import tqdm

    with tqdm(desc=name, unit=step, leave=False) as bar:
        yield draw
