"""A site search's progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with a generation's number, the most there will be, and the best score that keeps the limits.
Progress = Callable[[int, int, float | None], None]

_LOG_SECONDS = 10.0


@contextmanager
def search_progress() -> Iterator[Progress]:
    from tqdm import tqdm

    logged = -_LOG_SECONDS
    with tqdm(desc="site search", unit="generation", leave=False, disable=None) as bar:

        def show(generation: int, generations: int, best_db: float | None) -> None:
            nonlocal logged
            best = "no layout keeps the limits yet" if best_db is None else f"best {best_db:.2f} dB"
            if not bar.disable:
                bar.total = generations
                bar.set_postfix_str(best, refresh=False)
                bar.update()
            elif time.monotonic() - logged >= _LOG_SECONDS:
                logged = time.monotonic()
                print(
                    f"site search: generation {generation} of {generations}, {best}",
                    file=sys.stderr,
                    flush=True,
                )

        yield show
