"""A drive rounded as it is filed: ratios to 0.001, phases to 0.1 degree and the RMS to four figures.

The RMS is the largest that keeps the one-ohm ceiling and every protection. Then the parameters step by their
last digits, for as long as that helps.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray, IntArray
from phasewright.array.antenna import decibels
from phasewright.plan.goals.basis import VOLTS_AT_ONE_WATT
from phasewright.plan.goals.job import Demands
from phasewright.plan.goals.sampling import Samples, Survey, coarse_samples
from phasewright.plan.goals.standard import Standard

_PER_RATIO, _PER_DEGREE = 1000, 10
_DIGIT_RANGE = np.array([[[0], [-9999]], [[_PER_RATIO], [9999]]])
_CLEARANCE_DB = 1e-4  # for what lies between the survey's directions
_NEAR_DB = 2.0  # directions further than this from their limit do not feel a last digit
_BINDING_DB = 0.1
_ROUGHNESS = 1e-4  # what a step costs by its length alone, as a share of the usual step's effect
_PENALTY = 100.0  # in dB of coverage, for each dB or ohm by which a limit is missed
_MOST_STEPS = 40
_MOST_ROUNDS = 8
_DIRECTIONS = 300


@dataclass(frozen=True)
class Filed:
    ratios: tuple[float, ...]
    phases_deg: tuple[float, ...]
    rms_mv_m: float
    currents: ComplexArray  # of the standard basis, for each watt of nominal power


def rounded(basis: Standard, currents: ComplexArray) -> Filed:
    """The nearest parameters, at the one-ohm ceiling."""
    digits = np.rint(_in_digits(currents)).astype(int)
    return _filed(basis, digits, _full_sizes(basis, _phasors(digits[None]))[0])


def best_filed(basis: Standard, survey: Survey, demands: Demands, currents: ComplexArray) -> Filed:
    """Parameters near these currents that keep the demands."""
    exact = _in_digits(currents)
    digits = np.rint(exact).astype(int)
    samples = coarse_samples(demands.goals, basis.antenna.radius_rad, _DIRECTIONS)
    matches = samples[np.array([goal.kind == "match" for goal in demands.goals])[samples.owners]]
    samples += survey.peaks(currents, demands.current_error)[0]
    units = np.eye(digits.size, dtype=int).reshape(-1, *digits.shape)
    units = units[~units[:, :, digits[0].argmax()].any(axis=1)]
    binding = _Judge(basis, demands, _near(survey, demands, samples, currents, _BINDING_DB))
    slopes = binding.levels(digits + units) - binding.levels(digits - units)
    gentle = _reduced(slopes @ slopes.T)
    moves = _moves(units, np.tensordot(gentle, units, 1))
    # A second start is rounded along the valley, and not digit by digit (Babai, 1986).
    along = np.rint(np.linalg.solve(gentle.T, np.tensordot(units, exact - digits, 2))).astype(int)
    starts = [digits, np.clip(digits + np.tensordot(along @ gentle, units, 1), *_DIGIT_RANGE)]
    for _ in range(_MOST_ROUNDS):
        judge = _Judge(basis, demands, _near(survey, demands, samples, currents) + matches)
        ends = np.array([_climbed(judge, start, moves) for start in starts])
        digits = ends[_first_best(judge(ends)[0])]
        starts = [digits]
        (merit,), (size,) = judge(digits[None])
        currents = _filed(basis, digits, size).currents
        samples += survey.peaks(currents, demands.current_error)[0]
        judge = _Judge(basis, demands, _near(survey, demands, samples, currents) + matches)
        (true_merit,), (size,) = judge(digits[None])
        if true_merit > merit - 1e-4:
            break
    return _filed(basis, digits, size)


class _Judge:
    """The merit in dB of sets of digits, [set, (ratio, phase), tower], and the size of each."""

    def __init__(self, basis: Standard, demands: Demands, samples: Samples) -> None:
        self._basis, self._demands = basis, demands
        goals = [demands.goals[owner] for owner in samples.owners]
        self._kinds = np.array([goal.kind for goal in goals], str)
        self._levels = np.array([goal.level_dbi for goal in goals], float)
        self._weights = (
            np.array([goal.weight for goal in goals]) / np.bincount(samples.owners)[samples.owners]
        )
        fields = samples.fields(basis)
        self._fields = fields[:, 0] / VOLTS_AT_ONE_WATT
        self._halos = basis.halos(fields[self._kinds == "protect"]) / VOLTS_AT_ONE_WATT**2

    def __call__(self, digits: IntArray) -> tuple[FloatArray, FloatArray]:
        phasors = _phasors(digits)
        amplitudes = np.abs(phasors @ self._fields.T)
        full = _full_sizes(self._basis, phasors)
        allowed = np.minimum(full, self._allowed_sizes(phasors, amplitudes))
        per_size = _rms_per_size(self._basis, phasors)
        sizes = _four_figures(allowed * per_size) / per_size
        covered, matched = self._kinds == "cover", self._kinds == "match"
        covers, matches = (decibels(amplitudes[:, each] * sizes[:, None]) for each in (covered, matched))
        merits = covers.min(axis=1) if covered.any() else decibels(sizes / full)
        merits -= (matches - self._levels[matched]) ** 2 @ self._weights[matched]
        missed = np.maximum(decibels(full / allowed) - self._basis.shrink_db, 0)
        missed += np.fmax(self._levels[covered] - covers, 0).max(axis=1, initial=0)
        missed += self._missed_ohms(phasors)
        return merits - _PENALTY * missed - (missed > 0), sizes

    def levels(self, digits: IntArray) -> FloatArray:
        """dB, [set, direction], at the one-ohm ceiling; roughly, in a protection."""
        phasors = _phasors(digits)
        phasors *= _full_sizes(self._basis, phasors)[:, None]
        squares = np.abs(phasors @ self._fields.T) ** 2
        squares[:, self._kinds == "protect"] += self._halos[:, -1, -1]
        return decibels(np.sqrt(squares))

    def _allowed_sizes(self, phasors: ComplexArray, amplitudes: FloatArray) -> FloatArray:
        protected = self._kinds == "protect"
        highest = amplitudes[:, protected]
        if error := self._demands.current_error:
            highest += error * np.abs(phasors) @ np.abs(self._fields[protected]).T
        ceilings = 10 ** ((self._levels[protected] - _CLEARANCE_DB) / 10) / self._basis.margin**2
        squares, shares = highest**2, np.full(len(phasors), 1e-30)
        for halo in self._halos.swapaxes(0, 1):
            fields = squares + np.abs(phasors) ** 2 @ halo[:, :-1].T
            fields /= np.maximum(ceilings - halo[:, -1], 1e-30)
            shares = np.maximum(shares, fields.max(axis=1, initial=0))
        return shares**-0.5

    def _missed_ohms(self, phasors: ComplexArray) -> FloatArray:
        if (least := self._demands.min_resistance_ohms) is None:
            return np.zeros(len(phasors))
        amperes = phasors @ self._basis.amperes.T
        ohms = (amperes @ self._basis.antenna.impedance.T * amperes.conj()).real
        return np.maximum(least - ohms / np.maximum(np.abs(amperes) ** 2, 1e-300), 0).sum(axis=1)


def _climbed(judge: _Judge, digits: IntArray, moves: IntArray) -> IntArray:
    for _ in range(_MOST_STEPS):
        trials = np.clip(digits + moves, *_DIGIT_RANGE)
        merits = np.concatenate([judge(part)[0] for part in np.array_split(trials, len(trials) // 500 + 1)])
        if not (best := _first_best(merits)):  # Trial 0 stands still.
            break
        digits = trials[best]
    return digits


def _first_best(merits: FloatArray) -> int:
    """The first of equals, so that the processor's rounding does not choose between mirror images."""
    return int(np.argmax(merits > merits.max() - 1e-7))


def _near(
    survey: Survey, demands: Demands, samples: Samples, currents: ComplexArray, within_db: float = _NEAR_DB
) -> Samples:
    """The covered and protected directions that are near the coverage, a floor or a ceiling."""
    badness = survey.badness(samples.owners, samples.fields(survey.basis), currents, demands.current_error)
    kinds = np.array([goal.kind for goal in demands.goals])[samples.owners]
    levels = np.array([goal.level_dbi for goal in demands.goals], float)[samples.owners]
    covered = kinds == "cover"
    limits = np.where(covered, np.fmin(-levels, badness[covered].max(initial=-np.inf)), levels)
    return samples[(kinds != "match") & (badness > limits - within_db)]


def _moves(*families: IntArray) -> IntArray:
    """No step, then one or two steps of each family, [step, (ratio, phase), tower]."""
    moves = [np.zeros(families[0].shape[1:], int)]
    for steps in families:
        singles = [sign * step for step in steps for sign in (1, -1)]
        moves += [*singles, *(one + other for one, other in itertools.combinations(singles, 2))]
    return np.array(list({move.tobytes(): move for move in moves}.values()))


def _reduced(gram: FloatArray) -> IntArray:
    """Whole-number combinations of the steps that are short by this measure: Lagrange's reduction, in pairs.

    Deep nulls leave a narrow valley, which only several digits changing together can follow.
    """
    rows = np.eye(len(gram), dtype=int)
    gram = gram + (_ROUGHNESS * np.trace(gram) / max(len(gram), 1) + 1e-12) * rows
    while len(gram):
        products = rows @ gram @ rows.T
        times = np.rint(products / products.diagonal()) * (1 - np.eye(len(gram)))
        shortening = times * (2 * products - times * products.diagonal()) / products.diagonal()[:, None]
        if shortening.max() < 0.01:
            break
        row, other = np.unravel_index(np.argmax(shortening > shortening.max() - 1e-6), shortening.shape)
        rows[row] -= int(times[row, other]) * rows[other]
    return rows


def _in_digits(currents: ComplexArray) -> FloatArray:
    """Unrounded, and relative to the strongest tower, or the first of those that round alike."""
    ratios = np.abs(currents) / np.abs(currents).max() * _PER_RATIO
    phases = np.angle(currents / currents[np.rint(ratios).argmax()], deg=True) * _PER_DEGREE
    return np.array([ratios, phases * (ratios > 0.5)])


def _phasors(digits: IntArray) -> ComplexArray:
    turns: ComplexArray = np.exp(1j * np.radians(digits[..., 1, :] / _PER_DEGREE))
    return turns * digits[..., 0, :] / _PER_RATIO


def _full_sizes(basis: Standard, phasors: ComplexArray) -> FloatArray:
    return np.sum(phasors.conj() * (phasors @ basis.power.T), axis=1).real ** -0.5


def _rms_per_size(basis: Standard, phasors: ComplexArray) -> FloatArray:
    squares = np.sum(phasors.conj() * (phasors @ basis.rule.horizon), axis=1).real
    return np.sqrt(squares * basis.rule.power_w / 2)


def _four_figures(values: FloatArray) -> FloatArray:
    """Rounded down."""
    step = 10 ** (np.floor(np.log10(values)) - 3)
    return np.floor(values / step + 1e-9) * step


def _filed(basis: Standard, digits: IntArray, size: float) -> Filed:
    phasors = _phasors(digits)
    per_size = _rms_per_size(basis, phasors[None])
    rms = float(f"{_four_figures(size * per_size)[0]:.4g}")
    phases = (round(180 - (180 - tenths / _PER_DEGREE) % 360, 1) + 0.0 for tenths in digits[1].tolist())
    return Filed(tuple((digits[0] / _PER_RATIO).tolist()), tuple(phases), rms, phasors * rms / per_size[0])
