"""The modern search: hundreds of drives descend together, the best breed, and Newton's method finishes."""

from dataclasses import replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from optimal.landscape import DB_PER_LOG, Landscape, as_reals, landscape_of
from optimal.problem import GAIN_FACTOR, Problem, Result, drive_warnings

NO_FIELD_DBI = -999.0

_GENERATIONS = 3
_PARENTS = 8
_FINALISTS = 3
_LONGEST_MOVE = 0.5  # as a share of the drive's length
# Starts times entries of the field matrix: large problems get fewer starts and steps.
_WORK = 5_000_000


def search(problem: Problem, earlier: Result | None = None, seed: int = 0) -> Result:
    """The least error that can be found. After an earlier result, new starts try to better it."""
    fields = problem.fields * (problem.radius_m if problem.radius_m > 0 else 1)
    done = earlier.errors if earlier else ()
    result = best_voltages(problem.admittance, fields, problem.wanted_dbi, problem.weights, seed + len(done))
    if earlier is None:
        return result
    errors = done + tuple(min(error, earlier.error) for error in result.errors)
    return replace(result if result.error < earlier.error else earlier, errors=errors)


def best_voltages(
    admittance: ComplexArray, fields: ComplexArray, wanted_dbi: FloatArray, weights: FloatArray, seed: int = 0
) -> Result:
    """The drive with the least weighted sum of squared errors in dB (TD-866, eq. 10).

    `admittance` is [feed, feed] in siemens, and passive. `fields` is [point, feed] or
    [point, polarisation, feed], in peak volts at 1 m for 1 V on one feed and the others shorted.
    Gains do not depend on the drive's scale, so its largest voltage is made 1 V at 0 degrees.
    """
    fields = fields.reshape(len(fields), -1, len(admittance))
    conductance = (admittance + admittance.conj().T) / 2  # Only this part takes power.
    counted = (weights > 0) & fields.any(axis=(1, 2))
    if not counted.any():
        strongest_mode = np.linalg.eigh(conductance)[1][:, -1]
        return _result(conductance, fields, wanted_dbi, weights, strongest_mode, [])
    landscape = landscape_of(conductance, fields[counted], wanted_dbi[counted], weights[counted])
    history: list[float] = []
    # A drive that lands on a singularity gets an error that is no number, and is never chosen.
    with np.errstate(all="ignore"):
        finalists = _explore(landscape, np.random.default_rng(seed), history)
        _, drive = min((_polish(landscape, drive, history) for drive in finalists.T), key=lambda end: end[0])
    errors = np.minimum.accumulate(history) * landscape.unit
    return _result(conductance, fields, wanted_dbi, weights, landscape.to_volts @ drive, errors.tolist())


def _explore(landscape: Landscape, random: np.random.Generator, history: list[float]) -> ComplexArray:
    """The best few drives, as columns, each near a different minimum."""
    size = len(landscape.conductances)
    count = int(np.clip(min(32 * size, _WORK // landscape.fields.size), 16, 512))

    def scatter() -> ComplexArray:
        return _normalised(random.normal(size=(size, count)) + 1j * random.normal(size=(size, count)))

    starts = scatter()
    # Some minima give up a null, so half of the starts are spread evenly in power and ignore the nulls.
    conductances = abs(landscape.conductances)
    starts[:, ::2] /= np.sqrt(conductances + 1e-6 * conductances[-1])[:, None]
    starts[:, 0] = np.arange(size) == size - 1  # This one draws power even if rounding made the array active.
    for _ in range(_GENERATIONS):
        errors, drives = _descend(landscape, starts, min(20 + 2 * size, 100), history)
        parents = _best_distinct(errors, _normalised(drives))
        starts = parents[:, np.arange(count) % parents.shape[1]] + scatter() * random.uniform(0.2, 1.2, count)
        starts[:, : parents.shape[1]] = parents
    return parents[:, :_FINALISTS]


def _descend(
    landscape: Landscape, drives: ComplexArray, steps: int, history: list[float]
) -> tuple[FloatArray, ComplexArray]:
    """Each column's best point on a descent with Barzilai and Borwein's two step lengths in turn."""
    best_errors, gradient = landscape.slope(drives)
    best_errors, best_drives = np.nan_to_num(best_errors, nan=np.inf, posinf=np.inf), drives.copy()
    lengths = np.full(drives.shape[1], np.inf)
    for step in range(steps):
        move = gradient * -np.fmin(
            lengths, _LONGEST_MOVE * np.sqrt(_dot(drives, drives) / _dot(gradient, gradient))
        )
        drives, before = drives + move, gradient
        errors, gradient = landscape.slope(drives)
        change = gradient - before
        bend = abs(_dot(move, change))
        lengths = bend / _dot(change, change) if step % 2 else _dot(move, move) / bend
        np.copyto(best_drives, drives, where=errors < best_errors)
        best_errors = np.fmin(best_errors, errors)
        history.append(best_errors.min())
    return best_errors, best_drives


def _best_distinct(errors: FloatArray, drives: ComplexArray) -> ComplexArray:
    """The best drives, leaving out each that is only another's multiple, or nearly so."""
    left = np.argsort(errors)[: np.isfinite(errors).sum()]
    chosen: list[int] = []
    while left.size and len(chosen) < _PARENTS:
        chosen.append(left[0])
        left = left[abs(drives[:, left[0]].conj() @ drives[:, left]) < 0.98]
    return drives[:, chosen]


def _polish(landscape: Landscape, drive: ComplexArray, history: list[float]) -> tuple[float, ComplexArray]:
    """Newton's method, damped as Levenberg and Marquardt damp theirs."""
    size, damping = len(drive), 1e-3
    errors, gradient = landscape.slope(drive[:, None])
    error, curvature = errors[0], None
    # A pattern that can almost be met lies in a long, bent valley, which takes hundreds of steps.
    for _ in range(np.clip(10 * _WORK // landscape.fields.size, 100, 500)):
        if curvature is None:
            # Scale and phase change nothing; this holds them still.
            idle = as_reals(np.array([drive, 1j * drive]))
            curvature = landscape.curvature(drive) + idle.T @ idle
        try:
            move = np.linalg.solve(curvature + damping * np.eye(2 * size), -as_reals(gradient[:, 0]))
        except np.linalg.LinAlgError:
            break
        trial = _normalised(drive + move[:size] + 1j * move[size:])
        errors, trial_gradient = landscape.slope(trial[:, None])
        settled = abs(error - errors[0]) <= 1e-14 * error + 1e-28
        if errors[0] < error:
            error, drive, gradient, curvature, damping = errors[0], trial, trial_gradient, None, damping / 5
            history.append(error)
        else:
            damping *= 10
        if settled:
            break
    return error, drive


def _result(
    conductance: ComplexArray,
    fields: ComplexArray,
    wanted_dbi: FloatArray,
    weights: FloatArray,
    voltages: ComplexArray,
    errors: list[float],
) -> Result:
    largest = abs(voltages).argmax()
    voltages = voltages / voltages[largest]
    voltages[largest] = 1
    power = float(np.vdot(voltages, conductance @ voltages).real / 2)
    with np.errstate(all="ignore"):
        gains = DB_PER_LOG * np.log(GAIN_FACTOR * (abs(fields @ voltages) ** 2).sum(axis=1) / power)
    gains = np.fmax(gains, NO_FIELD_DBI)
    error = float(weights @ (wanted_dbi - gains) ** 2)
    warnings = drive_warnings(conductance, voltages, power)
    trace = (*errors[:-1], error) if errors else ()
    return Result(voltages, abs(voltages), np.angle(voltages, deg=True), gains, power, error, trace, warnings)


def _dot(a: ComplexArray, b: ComplexArray) -> FloatArray:
    return (a.conj() * b).real.sum(axis=0)


def _normalised(drives: ComplexArray) -> ComplexArray:
    return drives / np.linalg.norm(drives, axis=0)
