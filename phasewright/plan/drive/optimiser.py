"""The best drive of one antenna: many starts on a coarse grid, which grows until the fine grid agrees."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray, IntArray
from phasewright.plan.drive.ascent import LevelProblem, Peaks, climb
from phasewright.plan.drive.constraints import BACKOFF_DB, NEPER_DB, Aim, PortFields, Posed, pose, relaxed
from phasewright.plan.drive.relaxation import Relaxation
from phasewright.plan.goals.basis import Basis
from phasewright.plan.goals.sampling import Survey, coarse_samples

_TOLERANCE = BACKOFF_DB / NEPER_DB / 8
_KEPT = 0.9 * BACKOFF_DB / NEPER_DB  # an excess that the backoff absorbs
_NEARLY_KEPT = 0.05 / NEPER_DB
_CLOSE_DB = 0.02  # to the bound, or to what the coarse grid promised
_MOST_ROUNDS = 3
_MOST_EXCHANGES = 30
# Starts times rows times feeds, for each round of starts.
_START_BUDGET = 150_000
_LEAST_STARTS = 12
_STARTS_PER_FEED = 16


@dataclass(frozen=True)
class Drive:
    currents: ComplexArray  # the basis's, at one watt
    value_db: float  # the cover less the match error, or the least margin of the goals that yield
    kept: bool  # whether every limit holds
    binding: frozenset[int]  # the owners of the limits that hold it back


class DriveFinder:
    """Finds drives of one antenna for one aim, and keeps the directions that turned out to matter."""

    def __init__(self, basis: Basis, aim: Aim, seed: int) -> None:
        self.aim = aim
        self.survey = Survey(basis, aim.demands.goals)
        self._basis = basis
        self._random = np.random.default_rng(seed)
        samples = coarse_samples(aim.demands.goals, basis.antenna.radius_rad)
        self._owners: IntArray = samples.owners
        self._fields = samples.fields(basis)
        self._relaxations: dict[int, Relaxation] = {}  # by the size of the grid, which only grows
        self._covers = bool(aim.demands.of_kind("cover")) and not aim.yielding

    def best(self, hint: ComplexArray | None = None) -> Drive:
        """The best drive found. `hint` is a set of currents that may be near it."""
        drives = [] if hint is None else [self._verified(hint)]
        for _ in range(_MOST_ROUNDS):
            peaks = self._from_many_starts()
            best = int(merits(peaks).argmax())
            drives.append(self._verified(self._ports.currents_of(peaks.drives[best : best + 1])[0]))
            promised_db = peaks.values[best] * NEPER_DB
            if peaks.excess[best] > _NEARLY_KEPT or (
                drives[-1].kept and drives[-1].value_db > promised_db - _CLOSE_DB
            ):
                break
        return max(drives, key=lambda drive: (drive.kept, drive.value_db))

    def bound(self) -> float:
        """No drive that keeps the limits covers with a greater gain than this ratio."""
        return self._relaxed().bound

    def power_share(self) -> float:
        """With which the bound is reached: under 1 if a smaller pattern may do better."""
        return float(np.trace(self._relaxed().covariance).real)

    def _relaxed(self) -> Relaxation:
        if (size := len(self._owners)) not in self._relaxations:
            self._relaxations[size] = relaxed(self.aim.demands, self._ports, self._owners)
        return self._relaxations[size]

    @property
    def _ports(self) -> PortFields:
        return PortFields.of(self._basis, self._fields)

    @property
    def _posed(self) -> Posed:
        return pose(self.aim, self._ports, self._owners)

    def _from_many_starts(self) -> Peaks:
        problem = self._posed.problem
        feeds = problem.rows.shape[3]
        count = max(min(_START_BUDGET // problem.rows.size, _STARTS_PER_FEED * feeds), _LEAST_STARTS)
        starts = random_drives(self._random, count, feeds)
        if self._covers:
            relaxation = self._relaxed()
            shares, modes = np.linalg.eigh(relaxation.covariance)
            # A little noise keeps a symmetric start off a saddle.
            first = climb(problem, modes[:, -1] + 1e-6 * starts[:1], 30.0, _TOLERANCE, steps=150)
            if relaxation.bound <= 0 or (
                first.excess[0] < _KEPT
                and first.values[0] * NEPER_DB > 10 * np.log10(relaxation.bound) - 2 * _CLOSE_DB
            ):
                return first
            likely = starts[: count // 2] * np.sqrt(np.abs(shares)) @ modes.T
            starts = np.vstack([first.drives, likely, starts[count // 2 :]])
        rough = climb(problem, starts, 1.0, 10 * _TOLERANCE, steps=60)
        finalists = rough.drives[np.argsort(-merits(rough))[:4]]
        if self._covers:
            finalists = np.vstack([finalists, first.drives])
        if problem.targets.size:
            finalists = np.vstack([finalists, self._best_match(problem)])
        return climb(problem, finalists, 100.0, _TOLERANCE, steps=150)

    def _best_match(self, problem: LevelProblem) -> ComplexArray:
        """The matches alone have many local minima, and OPTIMAL's modern search is made for them."""
        from optimal.modern import best_voltages

        matched = np.array([goal.kind == "match" for goal in self.aim.demands.goals])[self._owners]
        # With impedances for admittances, its voltages are currents.
        result = best_voltages(
            2 * self._basis.power,
            self._fields[matched],
            problem.targets * NEPER_DB,
            problem.weights,
            seed=int(self._random.integers(2**32)),
        )
        return self._ports.drives(result.voltages[None])

    def _verified(self, currents: ComplexArray) -> Drive:
        """Climb from these currents, and add the worst directions to the grid until none is worse."""
        drives = self._ports.drives(currents[None])
        posed = self._posed
        for _ in range(_MOST_EXCHANGES):
            peaks = climb(posed.problem, drives, 300.0, _TOLERANCE, steps=150)
            pulling = posed.owners[peaks.multipliers[0] > 1e-3 * peaks.multipliers.max(initial=0)]
            drives = peaks.drives
            currents = self._ports.currents_of(drives)[0]
            self._add_worst_directions(currents)
            posed = self._posed
            true = climb(posed.problem, drives, 1.0, _TOLERANCE, steps=0)
            lost = max(true.excess[0] - peaks.excess[0], peaks.values[0] - true.values[0])
            if lost < 4 * _TOLERANCE or peaks.excess[0] > _NEARLY_KEPT:
                break
        value_db = float(true.values[0]) * NEPER_DB
        return Drive(currents, value_db, bool(true.excess[0] < _KEPT), frozenset(pulling.tolist()))

    def _add_worst_directions(self, currents: ComplexArray) -> None:
        demands = self.aim.demands
        peaks, badness = self.survey.peaks(currents, demands.current_error)
        # A match is a mean over its grid, which has to stay even.
        worst = np.array([np.inf if goal.kind == "match" else -np.inf for goal in demands.goals])
        known = self.survey.badness(self._owners, self._fields, currents, demands.current_error)
        np.maximum.at(worst, self._owners, known)
        added = peaks[badness > worst[peaks.owners] + _TOLERANCE]
        if len(added.owners):
            self._owners = np.append(self._owners, added.owners)
            self._fields = np.concatenate([self._fields, added.fields(self._basis)])


def merits(peaks: Peaks) -> FloatArray:
    """A ranking in dB: drives that keep the limits, or nearly, come before all that do not."""
    near = (peaks.values - 3 * peaks.excess) * NEPER_DB
    return np.where(peaks.excess < _NEARLY_KEPT, near, -1e12 * (1 + peaks.excess))


def random_drives(random: np.random.Generator, count: int, feeds: int) -> ComplexArray:
    return random.normal(size=(count, feeds)) + 1j * random.normal(size=(count, feeds))
