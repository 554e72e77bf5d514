"""TD-866's search, to the last bit: steepest descent, with a bisection for the length of each step.

The search is chaotic, so every sum here is taken in the order that the compiled program takes it.
"""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, SingleArray
from dialects.basic.arithmetic import (
    ILLEGAL_FUNCTION_CALL,
    ONE,
    OVERFLOW,
    SMALLEST,
    TOO_LARGE,
    ZERO,
    BasicError,
    add,
    add_up,
    stored,
    subtract,
    trapping,
)
from dialects.basic.functions import atn, log, sqr
from dialects.errors import InputError
from optimal.problem import GAIN_FACTOR, Effort, Problem, Result, drive_warnings

# Told to continue for 0 iterations, the original runs until it meets the least error, if it ever does.
MAX_OPEN_ENDED_ITERATIONS = 2000

_LONGEST_STEP = 0.03125
# Nineteen halvings bring the bracket below the listing's 1E-7. Each group's possible steps are tried at once.
_HALVINGS = (5, 5, 5, 4)

_TWO = np.float32(2)
_DB_PER_LOG = np.float32(10) / log(np.float32(10))
_RADIANS_PER_DEGREE = atn(ONE) / np.float32(45)
_GAIN_FACTOR = np.float32(GAIN_FACTOR)


@dataclass(frozen=True)
class _Trials:
    """What several sets of voltages give. The last axis runs over the sets; "part" is real, imaginary."""

    voltage: SingleArray  # [part, feed, trial]
    field: SingleArray  # [part, point, trial]
    intensity: SingleArray  # [point, trial]
    power: SingleArray
    gain: SingleArray  # [point, trial]
    weighted_shortfall: SingleArray  # [point, trial]
    error: SingleArray  # NaN where a LOG would have stopped the program

    def error_of(self, trial: int) -> float:
        """A trial's error. A fault counts only here, in a trial that the original would have made."""
        error = float(self.error[trial])
        if error < TOO_LARGE:
            return error
        if self.power[trial] <= 0:
            raise BasicError(f"{ILLEGAL_FUNCTION_CALL}: the array draws no power at the voltages tried")
        if (silent := np.flatnonzero(self.intensity[:, trial] < SMALLEST / GAIN_FACTOR)).size:
            raise BasicError(f"{ILLEGAL_FUNCTION_CALL}: the fields cancel at point {silent[0] + 1}")
        raise BasicError(OVERFLOW)


class _Array:
    """The problem in single precision, laid out so that each FOR loop runs along the first axis."""

    def __init__(self, problem: Problem) -> None:
        self.field_re, self.field_im = _parts(problem.fields.T)[..., None]
        self.conductance, self.susceptance = _parts(problem.admittance)[..., None]
        self.wanted = problem.wanted_dbi.astype(np.float32)[:, None]
        self.weights = problem.weights.astype(np.float32)[:, None]
        radius = np.float32(problem.radius_m)
        self.radius_db = _TWO * log(radius) * _DB_PER_LOG if radius > 0 else ZERO

    def evaluate(self, voltage: SingleArray) -> _Trials:
        """Gains and error (TD-866, eq. 9 and 10)."""
        field, power = self._field(voltage), self._power(voltage)
        intensity = add(field[0] * field[0], field[1] * field[1])
        ratio = _GAIN_FACTOR * intensity / power
        defined = (ratio >= SMALLEST) & (np.maximum(ratio, np.maximum(intensity, power)) < TOO_LARGE)
        gain = add(_DB_PER_LOG * log(np.where(defined, ratio, ONE)), self.radius_db)
        shortfall = subtract(self.wanted, gain)
        weighted = self.weights * shortfall
        error = np.where(defined.all(axis=0), add_up(weighted * shortfall), np.float32("nan"))
        return _Trials(voltage, field, intensity, power, gain, weighted, error)

    def gradient(self, trials: _Trials, trial: int) -> SingleArray:
        """The error's derivative at one trial, [part, feed]."""
        field_re, field_im = trials.field[:, :, trial, None]
        unit_re, unit_im = self.field_re[..., 0].T, self.field_im[..., 0].T
        of_power = add_up(trials.voltage[:, :, trial].T[..., None] * self.conductance.swapaxes(1, 2))
        by_real = add(field_re * unit_re, field_im * unit_im)
        by_imaginary = subtract(field_im * unit_re, field_re * unit_im)
        of_intensity = _TWO * np.stack([by_real, by_imaginary], axis=1)
        relative = subtract(
            of_power / trials.power[trial], of_intensity / trials.intensity[:, trial, None, None]
        )
        return _TWO * _DB_PER_LOG * add_up(trials.weighted_shortfall[:, trial, None, None] * relative)

    def _field(self, voltage: SingleArray) -> SingleArray:
        re, im = voltage[:, :, None]
        return np.array(
            [
                _add_in_turn(-im * self.field_im, re * self.field_re),
                _add_in_turn(re * self.field_im, im * self.field_re),
            ]
        )

    def _power(self, voltage: SingleArray) -> SingleArray:
        re, im = voltage[:, :, None]
        current_re = _add_in_turn(-im * self.susceptance, re * self.conductance)
        current_im = add_up(add(re * self.susceptance, im * self.conductance))
        return add_up(add(voltage[0] * current_re, voltage[1] * current_im)) / _TWO


def search(problem: Problem, effort: Effort, earlier: Result | None = None) -> Result:
    """Search from 1 V on every feed, or continue from an earlier result."""
    errors = list(earlier.errors) if earlier else []
    start = earlier.voltages if earlier else np.ones(len(problem.admittance), complex)
    open_ended = earlier is not None and effort.iterations == 0
    first, last = len(errors), len(errors) + (MAX_OPEN_ENDED_ITERATIONS if open_ended else effort.iterations)
    try:
        with np.errstate(all="ignore"):
            array = _Array(problem)
            trials, trial = array.evaluate(_parts(start)[..., None]), 0
            while len(errors) < last:
                # A continued search takes a step before it looks at the error.
                if trials.error_of(trial) <= effort.least_error and not (earlier and len(errors) == first):
                    break
                trials, trial = _step(array, trials, trial)
                errors.append(trials.error_of(trial))
        result = _result(problem, trials, trial, tuple(errors))
    except BasicError as fault:
        raise InputError(
            f"the original stops after {len(errors)} iterations with {fault.message}; use --modern"
        ) from None
    if open_ended and result.error > effort.least_error:
        raise InputError(
            "told to continue for 0 iterations, the original runs until the minimum error is met, and "
            f"{MAX_OPEN_ENDED_ITERATIONS} did not meet it; continue for 1 or more"
        )
    return result


def _step(array: _Array, trials: _Trials, trial: int) -> tuple[_Trials, int]:
    """One iteration. It ends on the last step that the bisection tried, which need not be the best."""
    origin, gradient = trials.voltage[:, :, trial, None], array.gradient(trials, trial)[..., None]
    near_error, far_error = trials.error_of(trial), None
    shortest, spacing = 0.0, _LONGEST_STEP
    for halvings in _HALVINGS:
        near, far = 0, 2**halvings
        spacing /= far
        steps = (shortest + spacing * np.arange(far + 1)).astype(np.float32)
        trials = array.evaluate(subtract(origin, steps * gradient))
        far_error = trials.error_of(far) if far_error is None else far_error
        for _ in range(halvings):
            trial = (near + far) // 2
            error = trials.error_of(trial)
            if far_error < error and far_error < near_error:
                near, near_error = trial, error
            else:
                far, far_error = trial, error
        shortest += spacing * near
    return trials, trial


def _result(problem: Problem, trials: _Trials, trial: int, errors: tuple[float, ...]) -> Result:
    error = trials.error_of(trial)
    re, im = trials.voltage[:, :, trial]
    with trapping():
        magnitudes = sqr(stored(add(re * re, im * im)))
        angles = atn(np.where(re == 0, ZERO, im) / np.where(re == 0, ONE, re)) / _RADIANS_PER_DEGREE
        phases = np.where(re < 0, add(angles, np.sign(im) * np.float32(180)), angles)
    voltages, power = re.astype(float) + 1j * im.astype(float), float(trials.power[trial])
    misprinted = np.flatnonzero((re == 0) & (im != 0) | (re < 0) & (im == 0))
    return Result(
        voltages=voltages,
        magnitudes=magnitudes.astype(float),
        phases_deg=phases.astype(float),
        gains_dbi=trials.gain[:, trial].astype(float),
        power_w=power,
        error=error,
        errors=errors,
        warnings=drive_warnings(problem.admittance, voltages, power)
        + tuple(
            f"the phase of feed {feed + 1} is printed as 0, as the original does for a voltage that lies on "
            "an axis; --modern gives true phases"
            for feed in misprinted
        ),
    )


def _add_in_turn(first: SingleArray, second: SingleArray) -> SingleArray:
    """`sum = (sum + first(i)) + second(i)` for each i."""
    terms = np.empty((2 * len(first), *first.shape[1:]), np.float32)
    terms[0::2], terms[1::2] = first, second
    return add_up(terms)


def _parts(values: ComplexArray) -> SingleArray:
    return np.array([values.real, values.imag], np.float32)
