"""Power synthesis: how many seeded cases are certified, and the cost of 256 elements.

The peer is scipy's L-BFGS on the same functional. Run it as `python benchmarks/synth_power.py`.
"""

import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

from phasewright.synth.power.best import find_best
from phasewright.synth.power.job import PowerJob
from phasewright.synth.power.problem import CERTIFIED_GAP, PowerFit, discretise
from phasewright.synth.power.synthesis import synthesise_power
from phasewright.synth.radiator import LinearArray
from phasewright.synth.target import CosineTarget
from timing import SCRIPTS, best_seconds, importing, process, show_ratio

ALPHA = 0.4


def count_certified(exponent: int, seed: int) -> None:
    """30 cases with c uniform from 1 to 20, and α from 0.01 to 2 on a log scale."""
    random = np.random.default_rng(seed)
    certified, worst = 0, 0.0
    for _ in range(30):
        c, alpha = random.uniform(1, 20), 0.01 * 200 ** random.uniform()
        problem = discretise(CosineTarget(exponent), alpha, c, None)
        drive = find_best(problem).drive
        certified += problem.gap(drive) <= CERTIFIED_GAP
        worst = max(worst, problem.bound(drive))
    verdict = "met" if certified >= 29 else "MISSED"
    print(f"cos^{exponent}: {certified} of 30 certified, largest bound {worst:.0e}  target 29: {verdict}")


def lbfgs_gap(problem: PowerFit) -> float:
    """The peer: scipy's L-BFGS on the same functional from a random start, to its own convergence."""

    def sigma_and_slope(parts: np.ndarray) -> tuple[float, np.ndarray]:
        drive = problem.normalised(parts.view(complex))
        pattern = problem.pattern(drive)
        slope = problem.alpha * drive - problem.project(
            problem.pull(pattern, problem.multiplier(drive)) * pattern
        )
        return problem.sigma(drive), 2 * slope.view(float) * np.linalg.norm(drive) / np.linalg.norm(parts)

    start = np.random.default_rng(0).normal(size=2 * len(problem.modes.is_even))
    options = {"ftol": 0, "gtol": 1e-12, "maxiter": 20000, "maxfun": 20000}
    end = minimize(sigma_and_slope, start, jac=True, method="L-BFGS-B", options=options).x
    return problem.gap(problem.normalised(end.view(complex)))


def flat_top(elements: int) -> PowerJob:
    array = LinearArray(elements, 0.5, 30)
    return PowerJob(CosineTarget(0), ALPHA, array.c, array)


def time_256_elements() -> None:
    job = flat_top(256)
    problem = discretise(job.target, job.alpha, job.c, job.array)
    best = synthesise_power(job).branches["best"]
    print(f"256 elements: gap {best.gap:.0e} (L-BFGS alone: {lbfgs_gap(problem):.0e}),", end=" ")
    print(
        f"amplitude ratio {best.design.feed.amplitude_ratio:.2f} of 2^{best.design.choice.free_roots} feeds"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "job.txt"
        path.write_text(f"pattern const\nalpha {ALPHA}\nelements 256\nspacing 0.5\nsector_deg 30\n")
        tasks = {
            "optimum": lambda: find_best(problem),
            "lbfgs": lambda: lbfgs_gap(problem),
            "256": lambda: synthesise_power(job),
            "512": lambda: synthesise_power(flat_top(512)),
            "command": process(SCRIPTS / "phasewright", "synth", "power", path),
            "imports": importing("click, numpy, scipy.linalg"),
        }
        seconds = best_seconds(tasks, repeats=3)
    show_ratio("certified optimum of 256 elements / L-BFGS", seconds["optimum"], seconds["lbfgs"], 1)
    show_ratio("512 elements / 256, with the choice of feed (cubic: 8)", seconds["512"], seconds["256"], 8)
    show_ratio("whole command for 256 elements / its imports", seconds["command"], seconds["imports"], 10)


if __name__ == "__main__":
    with threadpool_limits(1):
        for exponent in (0, 1, 2):
            count_certified(exponent, seed=exponent)
        time_256_elements()
