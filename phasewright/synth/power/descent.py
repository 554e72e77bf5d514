"""Downhill on σ to a minimum, by Newton steps that are damped as Levenberg and Marquardt's are."""

from functools import cached_property

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from dialects.arrays import BoolArray, ComplexArray, FloatArray
from phasewright.synth.power.problem import Found, PowerFit

MAX_STEPS = 300
FLAT = 1e-13  # a slope that counts as none, relative to the pull
LEAST_DAMPING = 1e-14
MOST_DAMPING = 1e6
BENDS = 4


def descend(problem: PowerFit, start: ComplexArray, free: BoolArray | None = None) -> Found:
    """`free` marks which of the drive's real parts, then imaginary parts, may differ from zero."""
    free = np.ones(2 * len(start), dtype=bool) if free is None else free
    drive = problem.normalised(_joined(_split(start) * free))
    damping = 0.1
    for steps in range(MAX_STEPS):
        valley = _Valley(problem, drive, free)
        if valley.is_flat:
            return Found(drive, steps)
        while (lower := valley.step(damping)) is None:
            damping *= 4
            if damping > MOST_DAMPING:
                return Found(drive, steps)
        drive, damping = lower, max(damping / 5, LEAST_DAMPING)
    return Found(drive, MAX_STEPS)


class _Valley:
    """σ around one drive, among the drives of the same pattern norm."""

    def __init__(self, problem: PowerFit, drive: ComplexArray, free: BoolArray) -> None:
        self.problem, self.drive, self.free = problem, drive, free
        self.pattern = problem.pattern(drive)
        self.gains = problem.gains(drive)
        self.slope = -_split(self.gains @ drive)[free]
        self.normal = _unit(_split(problem.project(self.pattern))[free])
        self.size = float(abs(problem.pull(self.pattern, problem.multiplier(drive))).max()) + problem.alpha
        self.is_flat = np.linalg.norm(self.slope) <= FLAT * self.size * np.linalg.norm(drive)

    @cached_property
    def curvature(self) -> FloatArray:
        """Half the Hessian, with the direction that changes the norm cut loose from the others."""
        problem = self.problem
        weighted = np.sqrt(problem.sector.weights) * self.pattern
        stretch = np.hstack(
            [part[:, None] * problem.modes.patterns for part in (weighted.real, weighted.imag)]
        )
        full = (4 * (stretch.T @ stretch) - np.kron(np.eye(2), self.gains))[np.ix_(self.free, self.free)]
        across = full @ self.normal
        across -= self.normal * (self.normal @ across + 1) / 2
        # Turning the phase of the whole changes nothing; stiffness there keeps the matrix regular.
        turn = _split(1j * self.drive)[self.free] / np.linalg.norm(self.drive)
        return full - np.outer(across, self.normal) - np.outer(self.normal, across) + np.outer(turn, turn)

    def step(self, damping: float) -> ComplexArray | None:
        """A drive of lower σ, or None if this damping is too light to give one."""
        try:
            factor = cho_factor(
                self.curvature + damping * self.size * np.eye(len(self.slope)), check_finite=False
            )
        except LinAlgError:
            return None

        def against(force: FloatArray) -> ComplexArray:
            move = np.zeros(len(self.free))
            move[self.free] = -cho_solve(
                factor, force - self.normal * (self.normal @ force), check_finite=False
            )
            return _joined(move)

        problem = self.problem
        straight = move = against(self.slope)
        # The valley of equal |f| is narrow and curved. These corrections bend the step along its floor.
        best, lowest = None, 0.0
        for _ in range(BENDS):
            drive = problem.normalised(self.drive + move)
            rise = self._rise(drive - self.drive)
            if rise < lowest:
                best, lowest = drive, rise
            excess = abs(problem.pattern(move)) ** 2
            if problem.integral(excess) > 4:  # further than any two patterns are apart
                break
            move = straight + against(2 * _split(problem.project(excess * self.pattern))[self.free])
        return best

    def _rise(self, move: ComplexArray) -> float:
        """The change of σ, in a form that stays exact when it is far below σ's last digit."""
        change = self.problem.pattern(move)
        power = (change.conj() * (2 * self.pattern + change)).real
        parts = np.stack([move.real, move.imag])
        bend = float(np.sum((parts @ self.gains) * parts))
        return 2 * float(self.slope @ _split(move)[self.free]) - bend + self.problem.integral(power**2)


def _split(drive: ComplexArray) -> FloatArray:
    return np.concatenate([drive.real, drive.imag])


def _joined(parts: FloatArray) -> ComplexArray:
    real, imaginary = np.split(parts, 2)
    return real + 1j * imaginary


def _unit(vector: FloatArray) -> FloatArray:
    return vector / np.linalg.norm(vector)
