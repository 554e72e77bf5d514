"""What ten times the input costs the thesis programs, `phasewright network` and `phasewright synth`.

Each row runs a command in this process on two sizes of input, and sets the ratio of the times beside what the
method needs, with a fifth to spare. Run it as `python benchmarks/thesis_scaling.py`.
"""

import io
import tempfile
from collections.abc import Callable
from contextlib import chdir, redirect_stderr
from pathlib import Path

import click
import numpy as np

from hillclimb.cli import hilpat, mainhc
from phasewright.commands.network import array
from phasewright.commands.synth import amplitude, power
from timing import Task, best_seconds, show_ratio

Inputs = Callable[[int], list[str]]  # writes the files for one size, and gives the command's arguments


def saved(text: str) -> str:
    path = Path(f"input{len(list(Path().iterdir()))}")
    path.write_text(text)
    return str(path)


def elements(count: int) -> list[str]:
    return [saved(f"{count}\n" + "".join(f"{k / 4} 0 1 {-90 * k}\n" for k in range(count)))]


def iterations(count: int) -> list[str]:
    return [saved(f"2\n10\n10\n1\n10\n1\n{count}\n1000\n0.0001\n1\n")]


def matrix(count: int) -> list[str]:
    random = np.random.default_rng(0)
    shape = random.normal(size=(count, count))
    impedance = 30 * np.eye(count) + 10 * shape @ shape.T / count + 1j * (shape + shape.T)
    rows = "\n".join(" ".join(f"{ohms:.3f}" for ohms in row) for row in impedance)
    weights = "".join(f"1,{phase:.1f}\n" for phase in random.uniform(-180, 180, count))
    return [saved(rows), "--weights", saved(f"magnitude,phase_deg\n{weights}")]


def table(rest: str) -> Inputs:
    def job(count: int) -> list[str]:
        points = "".join(f"point {xi} {2 + np.sin(3 * xi)}\n" for xi in np.linspace(-1, 1, count))
        return [saved(f"pattern table\n{points}elements 16\nspacing 0.5\nsector_deg 30\n{rest}")]

    return job


def flat_top(rest: str) -> Inputs:
    return lambda count: [saved(f"pattern const\nelements {count}\nspacing 0.5\nsector_deg 30\n{rest}")]


# What grows, the command, its inputs, the smaller size, and the power of the size that the method needs.
ROWS: list[tuple[str, click.Command, Inputs, int, int]] = [
    ("hilpat, elements", hilpat, elements, 20, 1),
    ("hilpat --modern, elements", hilpat, lambda count: [*elements(count), "--modern"], 1000, 1),
    ("mainhc, printed iterations", mainhc, iterations, 1000, 1),
    ("network array, elements", array, matrix, 50, 2),
    ("synth power, table rows", power, table("alpha 0.4"), 200, 1),
    ("synth amplitude, table rows", amplitude, table("n 1000"), 200, 1),
    ("synth power, elements", power, flat_top("alpha 0.4"), 25, 3),
    ("synth amplitude, elements", amplitude, flat_top("n 1000"), 50, 2),
]


def task(command: click.Command, arguments: list[str]) -> Task:
    return lambda: command.main([*arguments, "-o", "report"], standalone_mode=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for what, command, inputs, size, order in ROWS:
            with redirect_stderr(io.StringIO()):
                tasks = {"small": task(command, inputs(size)), "large": task(command, inputs(10 * size))}
                seconds = best_seconds(tasks, repeats=3)
            show_ratio(f"{what}: {10 * size} / {size}", seconds["large"], seconds["small"], 1.2 * 10**order)
