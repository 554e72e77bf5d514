"""The exact network that gives N coupled elements any wanted currents from a single feed.

The feed is at one element, the hub. A branch of line, PI section and line runs from there to each other
element and carries just the power which that element takes, so every value follows from a formula.
The one freedom is the reactive power that each branch draws from the hub.
"""

from contextlib import suppress
from dataclasses import astuple, dataclass, replace

import numpy as np

from anal_desg.branch import End, Line, branch_values, stored_power
from anal_desg.sections import Pi
from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import GoalError, InputError

THESIS_LINE = Line()
# An element whose power is a smaller part of the total than this gets no branch.
LEAST_POWER = 1e-9
SAME_VOLTAGE = 1e-8  # relative
# How nearly the analysed network must give the wanted currents, relative to the largest.
ACCURACY = 1e-6
# `drift` puts every part this far out, in so many seeded trials.
TOLERANCE, TRIALS = 0.01, 9
# One more part must cut the drift by this factor.
WORTH_A_PART = 1.5


@dataclass(frozen=True)
class Star:
    """Elements count from 0. Every element but the hub is in `branches` or in `terminations`."""

    hub: int
    line: Line  # on each side of each PI
    branches: dict[int, Pi]  # each PI's input faces the hub
    terminations: dict[int, float]  # ohms across the hub, or an element that takes no power; inf is open
    input_ohms: complex  # at the feed


def steadiest_star(impedance: ComplexArray, currents: ComplexArray, line: Line, hub: int) -> Star:
    """The star with a tuned hub where the plain one is touchier or does not exist."""
    try:
        tuned = star_network(impedance, currents, line, hub, tune_hub=True)
    except GoalError:
        return star_network(impedance, currents, line, hub)
    with suppress(GoalError):
        plain = star_network(impedance, currents, line, hub)
        if drift(plain, impedance) <= max(TOLERANCE, WORTH_A_PART * drift(tuned, impedance)):
            return plain
    return tuned


def star_network(
    impedance: ComplexArray,
    currents: ComplexArray,
    line: Line = THESIS_LINE,
    hub: int = 0,
    *,
    tune_hub: bool = False,
) -> Star:
    """The network for these element currents, given the elements' impedance matrix in ohms.

    The feed sees a pure resistance, because the branches share the hub's reactive power evenly. With
    `tune_hub` each draws what suits it best, and a reactance across the hub cancels the rest.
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
        raise GoalError(f"element {hub + 1} has no voltage across it; feed another element")

    others = [k for k in range(len(currents)) if k != hub]
    fed = [k for k in others if abs(power[k].real) > LEAST_POWER * total]
    terminations = {k: _termination(volts[k], currents[k]) for k in others if k not in fed}
    far = End(volts[fed], -power[fed])
    drawn = np.full(len(fed), -power[hub].imag / max(len(fed), 1))
    if tune_hub and fed:
        drawn = _easiest_draws(volts[hub], far, line)
        if rest := float(power[hub].imag + drawn.sum()):
            terminations[hub] = float(-(abs(volts[hub]) ** 2) / rest)
    sections = _sections(End(volts[hub], power[fed].real + 1j * drawn), far, line)
    star = Star(
        hub,
        line,
        dict(zip(fed, sections, strict=True)),
        terminations,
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
        if k == hub:
            equations[k] += impedance[k] / (1j * ohms)
        elif np.isfinite(ohms):
            equations[k] = impedance[k] + 1j * ohms * unit[k]
    for k, pi in star.branches.items():
        hub_volts, hub_amperes = _chain(pi, star.line) @ np.array([impedance[k], unit[k]])
        equations[k] = hub_volts - impedance[hub]
        equations[hub] += hub_amperes
    return np.linalg.solve(equations, unit[hub]).astype(complex)


def drift(star: Star, impedance: ComplexArray) -> float:
    """The typical worst error of a current, as a share of the largest, with every part TOLERANCE out.

    A change that all currents share leaves the pattern alone, and does not count.
    """
    random = np.random.default_rng(0)

    def built(value: float) -> float:
        return value * (1 + TOLERANCE * (1 if random.random() < 0.5 else -1))

    wanted, errors = star_currents(star, impedance), []
    for _ in range(TRIALS):
        branches = {k: Pi(*map(built, astuple(pi))) for k, pi in star.branches.items()}
        terminations = {k: built(ohms) for k, ohms in star.terminations.items()}
        found = star_currents(replace(star, branches=branches, terminations=terminations), impedance)
        errors.append(np.abs(found * np.vdot(found, wanted) / np.vdot(found, found) - wanted).max())
    return float(np.median(errors) / np.abs(wanted).max())


def _sections(near: End, far: End, line: Line) -> list[Pi]:
    """Where its two ends have the same voltage, a PI shrinks to a wire and one shunt."""
    values = np.transpose(branch_values(near, far, line))
    (a, from_a), (b, from_b) = (line.far_end(end.volts, end.power) for end in (near, far))
    for row in np.flatnonzero(np.abs(a - b) < SAME_VOLTAGE * np.abs(b)):
        values[row] = ((from_a[row] + from_b[row]) / b[row]).imag, 0, 0
    return [Pi(*row) for row in values.tolist()]


def _easiest_draws(hub_volts: ComplexArray, far: End, line: Line) -> FloatArray:
    """The reactive power into each branch with which it, and the hub's reactance, store least energy."""
    choices = np.abs(hub_volts) ** 2 / line.ohms * np.tan(np.pi * np.linspace(-0.499, 0.499, 501))[:, None]
    energy = stored_power(End(hub_volts, -far.power.real + 1j * choices), far, line) + np.abs(choices)
    energy[~np.isfinite(energy)] = np.inf
    return np.where(np.isfinite(energy.min(axis=0)), choices[energy.argmin(axis=0), 0], 0)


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
