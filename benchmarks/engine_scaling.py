"""The modern engine's peak memory up to 10,000 unknowns, and what ten times the input costs.

Run `python benchmarks/engine_scaling.py`, with 4 GB of memory free.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import click
import numpy as np

from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.solution import solve, sweep
from mininec.model import Ground, ImpedanceLoad, Model, Node, Source, Wire
from timing import best_seconds, show_ratio, show_tenfold


def towers(count: int, segments: int = 20, lean: float = 0.0) -> Model:
    """Quarter-wave towers at 1 MHz, no two alike, of which at most 100 are fed."""
    jitter = np.random.default_rng(1).uniform(-1, 1, (count, 3)) * (20, 20, 3)
    sites = [(120 * (n % 20) + x, 120 * (n // 20) + y, 75 + z) for n, (x, y, z) in enumerate(jitter.tolist())]
    wires = tuple(Wire((x, y, 0), (x + lean, y, height), 0.25, segments) for x, y, height in sites)
    return Model(wires, tuple(Source(Node(n, 0), 1) for n in range(min(count, 100))), (1.0,), Ground())


def seconds_and_peak_mb(unknowns: int, double: bool) -> tuple[float, float]:
    model = towers(unknowns // 20)
    start = time.perf_counter()
    solution = solve(model, 1.0, double=double)
    seconds = time.perf_counter() - start
    warnings_for(model)
    solution.gain_dbi(*np.meshgrid(np.arange(0, 91, 5), np.arange(0, 361, 5)), solution.voltages)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def memory(sizes: tuple[int, ...], double: bool) -> dict[int, float]:
    seconds = {}
    for unknowns in sizes:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            seconds[unknowns], peak = fresh.submit(seconds_and_peak_mb, unknowns, double).result()
        what = f"peak MB / (3 matrices + 150): {unknowns:,}{', all double' if double else ''}"
        show_ratio(what, peak, 3 * 16 * unknowns**2 / 1e6 + 150, 1)
    return seconds


def growth() -> None:
    """Each of these is linear, or n log n."""
    model = towers(10, lean=5)
    solution = solve(model, 1.0)

    def frequencies(count):
        return lambda: sum(
            1 for _ in sweep(replace(model, frequencies_mhz=tuple(np.linspace(1, 1.2, count))))
        )

    def directions(count):
        return lambda: solution.far_field(np.linspace(0, 90, count), np.linspace(0, 3600, count))

    def points(count):
        return lambda: solution.near_field(np.linspace((5, 5, 5), (900, 90, 9), count))

    def loads(count):
        loaded = replace(model, loads=tuple(ImpedanceLoad(Node(n % 10, n % 19), 0.01) for n in range(count)))
        return lambda: solve(loaded, 1.0)

    def checks(count):
        many = towers(count)
        return lambda: warnings_for(many)

    show_tenfold("frequencies", frequencies, 10)
    show_tenfold("far-field directions", directions, 10_000)
    show_tenfold("near-field points", points, 100)
    show_tenfold("loads", loads, 2_000)
    show_tenfold("wires to mesh and check", checks, 75)


def fixed_cost() -> None:
    for count in (3, 6, 12):
        model, horizon = towers(count, segments=10), np.arange(360.0)
        solution = solve(model, 1.0)
        tasks = {
            "solve": lambda model=model: solve(model, 1.0),
            "360 bearings": lambda solution=solution, horizon=horizon: solution.far_field(90, horizon),
        }
        times = ", ".join(f"{name} {1e3 * best:.2f} ms" for name, best in best_seconds(tasks, 50).items())
        print(f"{count} towers of 10 segments: {times}")


@click.command(help=__doc__)
@click.option("--long", is_flag=True, help="Also solve 10,000 unknowns in double precision throughout.")
def main(long: bool) -> None:
    seconds = memory((1_000, 2_000, 10_000), double=False)
    memory((1_000, 4_000, 10_000) if long else (1_000, 4_000), double=True)
    show_ratio("ten times the unknowns (a cubic method)", seconds[10_000], seconds[1_000], 1000)
    growth()
    fixed_cost()


if __name__ == "__main__":
    main()
