"""MAX_RAD: the currents that give the triangle its greatest field one way and a null another (chapter II)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import GoalError
from dialects.vax.arithmetic import DOUBLE, cos, precision_of, radians, rectangular, sin
from hillclimb import triangle
from hillclimb.climber import Climb, Point, Search, climb, stay, unbeaten_warning
from hillclimb.pattern import path_phases, steering_vectors, summed_field

LEAST_SEPARATION_DEG = 1e-4
# A field gain above this is no null, and a climb that ends this far below the optimum is worth a warning.
NULL_GAIN = 1e-3
SHORTFALL_DB = 0.05


@dataclass(frozen=True)
class Goal:
    beam_deg: float
    null_deg: float
    search: Search  # over the three phases, in degrees


@dataclass(frozen=True)
class Steering:
    climb: Climb  # its points are phases in degrees, and its heights are field gains
    initial_height: float
    amplitudes: Point  # signed
    phases: Point  # radians
    currents: tuple[complex, ...]
    zero_determinants: int
    warnings: tuple[str, ...]


def is_on_top(beam_deg: float, null_deg: float) -> bool:
    return abs(math.remainder(float(beam_deg) - float(null_deg), 360)) < LEAST_SEPARATION_DEG


def optimum_currents(beam_deg: float, null_deg: float) -> ComplexArray:
    """The exact answer, relative to element 1.

    It maximises |u* I|² / I* R I subject to w* I = 0: I = R⁻¹ (u − w (w* R⁻¹ u) / (w* R⁻¹ w)).
    """
    if is_on_top(beam_deg, null_deg):
        raise GoalError(
            f"the null at {null_deg:g} degrees is on top of the beam at {beam_deg:g} degrees; move either"
        )
    beam, null = steering_vectors(triangle.POSITIONS, np.array([beam_deg, null_deg])).conj()
    to_beam, to_null = (np.linalg.solve(triangle.IMPEDANCE.real, vector) for vector in (beam, null))
    currents = to_beam - to_null * np.vdot(null, to_beam) / np.vdot(null, to_null)
    return currents / currents[0]


def steer_exactly(goal: Goal) -> Steering:
    currents = optimum_currents(goal.beam_deg, goal.null_deg)
    currents[0] = 1
    phases = np.angle(currents)
    best = Climb(tuple(np.degrees(phases).tolist()), _gain(currents.tolist(), goal.beam_deg), ())
    return Steering(
        best,
        initial_height=_Hill(goal).height(goal.search.start),
        amplitudes=tuple(np.abs(currents).tolist()),
        phases=tuple(phases.tolist()),
        currents=tuple(currents.tolist()),
        zero_determinants=0,
        warnings=(),
    )


def steer_by_climbing(goal: Goal, *, evaluate_only: bool = False) -> Steering:
    """The thesis's method: climb on the phases, solving each trial for amplitudes that give the null."""
    optimum = _gain(optimum_currents(goal.beam_deg, goal.null_deg).tolist(), goal.beam_deg)
    hill = _Hill(goal)
    start = goal.search.start
    climbed = stay(hill.height, start) if evaluate_only else climb(hill.height, goal.search, maximise=True)
    phases = tuple(map(radians, climbed.best))
    hill.place_null(phases)
    if not any(hill.amplitudes):
        raise GoalError("no amplitudes give the null with these phases; start from others, or use --modern")
    currents = tuple(map(rectangular, hill.amplitudes, phases))
    warnings = [*unbeaten_warning(climbed)]
    if _gain(currents, goal.null_deg) > NULL_GAIN:
        warnings.append("these phases cannot give the null, and the pattern has none there; use --modern")
    elif not evaluate_only and _gain(currents, goal.beam_deg) < optimum * 10 ** (-SHORTFALL_DB / 20):
        warnings.append(f"the climb fell short of the best field gain, {optimum:.4f}, which --modern finds")
    initial = climbed.trials[0].height if climbed.trials else climbed.height
    return Steering(
        climbed, initial, hill.amplitudes, phases, currents, hill.zero_determinants, tuple(warnings)
    )


class _Hill:
    """FUNC_MAX. It keeps the amplitudes, because a trial that cannot give the null goes on with the last."""

    def __init__(self, goal: Goal) -> None:
        self.precision = precision_of(goal.beam_deg)
        positions = triangle.positions(self.precision)
        self.beam_paths = path_phases(positions, radians(goal.beam_deg))
        self.null_paths = path_phases(positions, radians(goal.null_deg))
        self.amplitudes: Point = (self.precision.real(0),) * 3
        self.zero_determinants = 0

    def height(self, phases_deg: Point) -> float:
        phases = tuple(map(radians, phases_deg))
        self.place_null(phases)
        if not any(self.amplitudes):
            return self.precision.real(0)
        field = summed_field(self.amplitudes, phases, self.beam_paths)
        return field / triangle.equivalent_current(tuple(map(rectangular, self.amplitudes, phases)))

    def place_null(self, phases: Point) -> None:
        """NULL: with the first amplitude 1, Cramer's rule gives the other two."""
        angles = [phase + path for phase, path in zip(phases, self.null_paths, strict=True)]
        (c1, c2, c3), (s1, s2, s3) = map(cos, angles), map(sin, angles)
        determinant = c2 * s3 - s2 * c3
        if abs(determinant) <= (1e-14 if self.precision is DOUBLE else 0):
            self.zero_determinants += 1
            return
        second, third = (c3 * s1 - c1 * s3) / determinant, (c1 * s2 - c2 * s1) / determinant
        self.amplitudes = (self.precision.real(1), second, third)


def _gain(currents: Sequence[complex], azimuth_deg: float) -> float:
    return float(triangle.field_gain(currents, np.array([azimuth_deg]))[0])
