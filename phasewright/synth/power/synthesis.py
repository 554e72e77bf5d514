"""A whole job: the branches at its c, and the sweep."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from dialects.arrays import FloatArray
from dialects.errors import GoalError
from phasewright.synth.power.best import find_best, follow_best
from phasewright.synth.power.branches import Branches
from phasewright.synth.power.job import FOLLOWED, PowerJob
from phasewright.synth.power.problem import discretise
from phasewright.synth.power.solution import PowerSolution, describe
from phasewright.synth.radiator import plotting_grid

Progress = Callable[[Sequence[float]], Iterable[float]]


@dataclass(frozen=True)
class SweepPoint:
    c: float
    sigma: float
    sigma0: float


@dataclass(frozen=True)
class PowerResult:
    job: PowerJob
    scale: float  # the target times this has integral 1
    xi: FloatArray
    wanted: FloatArray  # F² at xi
    branches: dict[str, PowerSolution]
    sweep: dict[str, list[SweepPoint]]  # each branch, where it exists
    branch_points: dict[str, float | None]  # None is not reached; empty if they were not sought
    warnings: list[str]


def synthesise_power(job: PowerJob, progress: Progress = iter) -> PowerResult:
    """Solve a job. `progress` wraps the values of c of a sweep."""
    # The matrices are small, and numpy's and scipy's pools of threads would fight over the cores.
    with threadpool_limits(1):
        return _synthesise(job, progress)


def _synthesise(job: PowerJob, progress: Progress) -> PowerResult:
    problem = discretise(job.target, job.alpha, job.c, job.array)
    family = Branches(discretise(job.target, job.alpha, _reach(job), job.array) if job.sweep else problem)
    solutions, absent = {}, []
    for name in job.branches:
        own = family.problem.at(job.c) if name in FOLLOWED and job.sweep else problem
        found = find_best(own) if name == "best" else family.solve(name, own)
        if found:
            solutions[name] = describe(job, own, found, choose_feed=name == "best")
        else:
            absent.append(family.absence(name, job.c))
    if not solutions:
        raise GoalError("; ".join(absent) + "; 'branch best' always exists")
    warnings = absent + (job.array.warnings() if job.array else [])
    if (best := solutions.get("best")) and not best.certified:
        warnings.append(
            f"the best solution is not certified; its sigma is within {best.bound:.1e} of the optimum"
        )
    seek_points = job.target.is_even and (job.sweep or set(job.branches) & set(FOLLOWED))
    xi = plotting_grid(job.c)
    return PowerResult(
        job,
        problem.scale,
        xi,
        problem.scale * job.target(xi),
        solutions,
        _sweep(job, family, progress) if job.sweep else {},
        family.points() if seek_points else {},
        warnings,
    )


def _reach(job: PowerJob) -> float:
    """The largest c to which a branch must be followed."""
    return max(job.sweep[-1], job.c if set(job.branches) & set(FOLLOWED) else 0)


def _sweep(job: PowerJob, family: Branches, progress: Progress) -> dict[str, list[SweepPoint]]:
    curves: dict[str, list[SweepPoint]] = {name: [] for name in job.branches}
    optimum = family.problem.amplitude
    for c in progress(job.sweep):
        problem = family.problem.at(c)
        for name, curve in curves.items():
            found = follow_best(problem, optimum) if name == "best" else family.solve(name, problem)
            if found:
                curve.append(SweepPoint(c, problem.sigma(found.drive), problem.misfit(found.drive)))
                optimum = problem.pattern(found.drive) if name == "best" else optimum
    return curves
