"""The paper's four branches for an even target, followed in c, and the points where they arise.

A branch sheds another where an eigenvalue of `Problem.gains` passes through zero. Just past that point the
new branch is the nearest minimum of its symmetry; from there Newton's method follows it, saddle or not.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray
from phasewright.synth.power.descent import descend
from phasewright.synth.power.newton import Stationary, newton
from phasewright.synth.power.problem import Found, PowerFit
from phasewright.synth.power.symmetry import Symmetry, centroid, symmetry_of

LEAST_C = 0.005
SCAN_STEP = 0.25
FIRST_STEP, LEAST_STEP, LONGEST_STEP = 0.05, 1e-4, 0.5
LARGEST_CORRECTION = 0.02  # of a predicted pattern; more may be a jump to another branch
ROUNDING = 1e-12  # in an eigenvalue
NO_PARENT = -1.0  # the gain where the parent has ended
SECANT = 3e-4

Parent = Callable[[PowerFit], Found | None]


def real_branch(problem: PowerFit) -> Found:
    found = descend(problem, problem.project(problem.amplitude), _free(problem, "real"))
    solution = newton(problem, problem.pattern(found.drive))
    if solution is None:
        return found
    return Found(problem.drive_for(solution.pattern, solution.mu), found.steps + solution.steps)


class Offshoot:
    """A branch that leaves its parent at `birth`. It remembers the points that it has passed."""

    def __init__(self, problem: PowerFit, parent: Parent, symmetry: Symmetry, lowest: float) -> None:
        self.problem, self.parent, self.symmetry, self.lowest = problem, parent, symmetry, lowest
        self.passed: list[tuple[float, ComplexArray]] = []
        self.step = FIRST_STEP

    @cached_property
    def birth(self) -> float | None:
        """The first c, up to the problem's own, at which the parent sheds this branch."""
        low = self.lowest
        while low < self.problem.c:
            high = min(low + SCAN_STEP, self.problem.c)
            if self._gain(high) > 0:
                return self._crossing(low, high) if self._gain(low) < 0 else low
            low = high
        return None

    def __call__(self, problem: PowerFit) -> Found | None:
        """The solution at this problem's c, if the branch exists there."""
        if self.birth is None or problem.c <= self.birth:
            return None
        first = self.birth + FIRST_STEP
        solution = self._sprout(problem) if problem.c <= first else self._follow(first, problem)
        if solution is None:
            return None
        return Found(problem.drive_for(solution.pattern, solution.mu), solution.steps)

    def _gain(self, c: float) -> float:
        problem = self.problem.at(c)
        parent = self.parent(problem)
        return NO_PARENT if parent is None else self._way_out(problem, parent.drive)[0] - ROUNDING

    def _crossing(self, low: float, high: float) -> float:
        from scipy.optimize import brentq

        # Newton's matrix can be singular at the point itself, so the last step is a secant across it.
        near = float(brentq(self._gain, low, high, xtol=SECANT / 4))
        below, above = self._gain(near - SECANT), self._gain(near + SECANT)
        return near + SECANT * (below + above) / (below - above) if NO_PARENT < below < 0 < above else near

    def _follow(self, first: float, problem: PowerFit) -> Stationary | None:
        if not self.passed:
            if not (start := self._sprout(problem.at(first))):
                return None
            self.passed.append((first, start.pattern))
        while self.passed[-1][0] < problem.c:
            if self.step < LEAST_STEP:
                return None
            self._advance()
        return self._correct(problem)

    def _way_out(self, problem: PowerFit, drive: ComplexArray) -> tuple[float, FloatArray]:
        """The top eigenpair of the gains among the modes of this symmetry, the parent's own left out."""
        even = problem.modes.is_even
        own = np.column_stack([drive.real, drive.imag])
        shapes, sizes, _ = np.linalg.svd(own, full_matrices=False)
        own = shapes[:, sizes > 1e-8]
        barred = ~even if self.symmetry == "even" else even & (own.shape[1] == 1)
        values, vectors = np.linalg.eigh(
            problem.gains(drive) - problem.alpha * (own @ own.T + np.diag(barred))
        )
        return float(values[-1]), vectors[:, -1]

    def _sprout(self, problem: PowerFit) -> Stationary | None:
        parent = self.parent(problem)
        if parent is None:
            return None
        way = self._way_out(problem, parent.drive)[1]
        push = 0.2 * way * np.where(problem.modes.is_even & (self.symmetry == "odd"), 1, 1j)
        free = _free(problem, self.symmetry)
        twins = [descend(problem, parent.drive + sign * push, free).drive for sign in (1, -1)]
        # The second odd branch is born as twins. The more balanced one soon merges into the real branch.
        drive = max(twins, key=lambda twin: abs(centroid(problem.aperture, problem.modes.currents @ twin)))
        return self._settle(problem, problem.pattern(drive))

    def _settle(self, problem: PowerFit, start: ComplexArray) -> Stationary | None:
        # Rounding would grow into another symmetry near the points where such a branch leaves this one.
        image = start[::-1] if self.symmetry == "even" else start[::-1].conj()
        solution = newton(problem, (start + image) / 2)
        if solution is None or symmetry_of(problem.sector, solution.pattern) != self.symmetry:
            return None
        return solution

    def _advance(self) -> None:
        """One step of the continuation, or a shorter one next time."""
        here, latest = self.passed[-1]
        solution = self._correct(self.problem.at(here + self.step))
        if solution:
            # The phase of the whole is free. Left to drift, it would spoil the predictions.
            turn = np.exp(1j * np.angle(np.vdot(solution.pattern, latest)))
            self.passed.append((here + self.step, turn * solution.pattern))
        self.step = min(1.5 * self.step, LONGEST_STEP) if solution else self.step / 2

    def _correct(self, problem: PowerFit) -> Stationary | None:
        """Newton's method from the polynomial through the nearest points passed."""
        nearest = sorted(self.passed, key=lambda point: abs(point[0] - problem.c))[:4]
        offsets = [c - problem.c for c, _ in nearest]
        shares = [math.prod(other / (other - own) for other in offsets if other != own) for own in offsets]
        guess = np.array(shares) @ np.array([pattern for _, pattern in nearest])
        solution = self._settle(problem, guess)
        if solution and problem.integral(abs(solution.pattern - guess) ** 2) < LARGEST_CORRECTION**2:
            return solution
        return None


class Branches:
    """The branches of one problem, at any c up to its own."""

    def __init__(self, problem: PowerFit) -> None:
        self.problem = problem
        self.odd1 = Offshoot(problem, real_branch, "odd", LEAST_C)
        self.even = Offshoot(problem, real_branch, "even", LEAST_C)

    @cached_property
    def odd2(self) -> Offshoot:
        return Offshoot(self.problem, self.odd1, "odd", self.odd1.birth or self.problem.c)

    def offshoot(self, name: str) -> Offshoot:
        return {"odd1": self.odd1, "even": self.even}.get(name) or self.odd2

    def solve(self, name: str, problem: PowerFit) -> Found | None:
        return real_branch(problem) if name == "real" else self.offshoot(name)(problem)

    def points(self) -> dict[str, float | None]:
        return {"c1": self.odd1.birth, "c2_odd": self.odd2.birth, "c2": self.even.birth}

    def absence(self, name: str, c: float) -> str:
        """Why `solve` found nothing."""
        branch = self.offshoot(name)
        if branch.birth is None or c <= branch.birth:
            where = f" at c = {branch.birth:.6f}" if branch.birth else ", if at all, only at a larger c"
            return f"there is no {name} branch at c = {c:g}: it arises{where}"
        end = min(c, branch.passed[-1][0]) if branch.passed else branch.birth
        return f"there is no {name} branch at c = {c:g}: it could be followed only to c = {end:.3f}"


def _free(problem: PowerFit, symmetry: Symmetry) -> BoolArray:
    """The real parts, then the imaginary parts, that a drive of this symmetry has."""
    even = problem.modes.is_even
    imaginary = {"real": np.zeros_like(even), "even": even, "odd": ~even}[symmetry]
    return np.concatenate([even, imaginary])
