"""The exact network that gives N coupled elements any wanted currents from a single feed.

The feed is at one element, the hub. A branch of line, PI section and line runs from there to each other
element and carries just the power which that element takes, so every value follows from a formula.
"""

from dataclasses import dataclass

import numpy as np

from anal_desg.branch import End, Line, branch_values
from anal_desg.sections import Pi
from dialects.arrays import ComplexArray
from dialects.errors import GoalError, InputError

THESIS_LINE = Line()
# An element whose power is a smaller part of the total than this gets no branch.
LEAST_POWER = 1e-9
# How nearly the analysed network must give the wanted currents, relative to the largest.
ACCURACY = 1e-6


@dataclass(frozen=True)
class Star:
    """Elements count from 0. Every element but the hub is in `branches` or in `terminations`."""

    hub: int
    line: Line  # on each side of each PI
    branches: dict[int, Pi]  # each PI's input faces the hub
    terminations: dict[int, float]  # ohms of reactance across an element that takes no power; inf is open
    input_ohms: complex  # at the feed


def star_network(
    impedance: ComplexArray, currents: ComplexArray, line: Line = THESIS_LINE, hub: int = 0
) -> Star:
    """The network for these element currents, given the elements' impedance matrix in ohms.

    The branches share the hub's reactive power evenly, so the feed sees a pure resistance.
    """
    if not np.any(currents):
        raise InputError("every wanted current is zero")
    currents = currents / np.abs(currents).max()
    volts = impedance @ currents
    power = volts * np.conj(currents)
    total = float(power.real.sum())
    if total <= LEAST_POWER * np.abs(power).sum():
        raise InputError("the array takes no power with these currents; check the impedance matrix")
    if abs(volts[hub]) <= LEAST_POWER * np.abs(volts).max():
        raise GoalError(f"element {hub + 1} has no voltage across it, so the feed cannot be there")

    others = [k for k in range(len(currents)) if k != hub]
    fed = [k for k in others if abs(power[k].real) > LEAST_POWER * total]
    near = End(volts[hub], power[fed].real - 1j * power[hub].imag / max(len(fed), 1))
    values = np.transpose(branch_values(near, End(volts[fed], -power[fed]), line))
    star = Star(
        hub,
        line,
        {k: Pi(*row) for k, row in zip(fed, values.tolist(), strict=True)},
        {k: _termination(volts[k], currents[k]) for k in others if k not in fed},
        complex(abs(volts[hub]) ** 2 / (total if fed else np.conj(power[hub]))),
    )
    _check(star, impedance, currents * star.input_ohms / volts[hub])
    return star


def star_currents(star: Star, impedance: ComplexArray) -> ComplexArray:
    """The element currents for one ampere into the feed."""
    count, hub = len(impedance), star.hub
    unit = np.eye(count)
    # One equation for each element, in the element currents; the voltages are `impedance` times those.
    equations = unit.astype(complex)
    for k, ohms in star.terminations.items():
        if np.isfinite(ohms):
            equations[k] = impedance[k] + 1j * ohms * unit[k]
    for k, pi in star.branches.items():
        hub_volts, hub_amperes = _chain(pi, star.line) @ np.array([impedance[k], unit[k]])
        equations[k] = hub_volts - impedance[hub]
        equations[hub] += hub_amperes
    return np.linalg.solve(equations, unit[hub]).astype(complex)


def _chain(pi: Pi, line: Line) -> ComplexArray:
    k1, k2, k3 = line.constants
    cable = np.array([[k1, 1j * k2], [1j * k3, k1]])
    first, second = (np.array([[1, 0], [1j * b, 1]]) for b in (pi.input_siemens, pi.output_siemens))
    return cable @ first @ np.array([[1, 1j * pi.series_ohms], [0, 1]]) @ second @ cable


def _termination(volts: complex, amperes: complex) -> float:
    return float(-(volts / amperes).imag) if abs(amperes) > LEAST_POWER else np.inf


def _check(star: Star, impedance: ComplexArray, wanted: ComplexArray) -> None:
    """Analyse the design: a singular network meets its equations without forcing the currents."""
    for k, pi in star.branches.items():
        if not np.isfinite([pi.input_siemens, pi.series_ohms, pi.output_siemens]).all():
            raise GoalError(
                f"no PI section exists for element {k + 1}: the voltages at its two ends would be in phase "
                "or in antiphase; choose another line length"
            )
    try:
        with np.errstate(all="ignore"):
            error = np.abs(star_currents(star, impedance) - wanted).max() / np.abs(wanted).max()
    except np.linalg.LinAlgError:
        error = np.inf
    if not error <= ACCURACY:
        raise GoalError(
            "the network for these currents is singular; choose another line length, or feed another element"
        )
