"""Choosing among PI and TEE sections: what each costs in stored energy and in awkward values.

A cost is reactive power over the array's real power, plus a penalty for each part out of the practical range.
"""

from dataclasses import dataclass

import numpy as np

from anal_desg.branch import End, Line, branch_values
from anal_desg.sections import LEAST_SINE
from dialects.arrays import ComplexArray, FloatArray
from phasewright.feed.circuit import INPUT_OHMS, Part, Stage

PRACTICAL_OHMS = (10.0, 1000.0)
PENALTY = 0.5  # for each factor of e by which a reactance is out of that range
# A PI must be this much cheaper than a TEE, which is what broadcasters build.
PI_HANDICAP = 1e-6
STEPS = 180
PHASES = 2 * np.pi * np.arange(STEPS) / STEPS  # radians: the grid of every search
_NO_LINE = Line(degrees=0)


@dataclass(frozen=True)
class Port:
    """Peak voltage, and current towards the feed. The fields broadcast, to stand for many choices."""

    volts: ComplexArray
    amperes: ComplexArray

    @property
    def power(self) -> ComplexArray:
        return self.volts * np.conj(self.amperes) / 2


def wave(watts: float, ohms: float, phase: FloatArray | float) -> Port:
    """A port that passes real power at a pure resistance. Negative power flows back from the feed."""
    volts = np.sqrt(2 * abs(watts) * ohms) * np.exp(1j * np.asarray(phase))
    return Port(volts, np.sign(watts) * volts / ohms)


def penalty(ohms: FloatArray) -> FloatArray:
    """What an awkward reactance costs. Zero and infinity are no part at all, and cost nothing."""
    low, high = PRACTICAL_OHMS
    with np.errstate(all="ignore"):
        excess = np.maximum(low / np.abs(ohms), np.abs(ohms) / high)
        return PENALTY * np.log(np.where(np.isinf(excess), 1, np.maximum(excess, 1)))


def section_cost(near: Port, far: Port, total_watts: float) -> FloatArray:
    """The cost of the better of the two sections between these ports; infinite where neither exists."""
    return np.minimum(*(_form(near, far, total_watts, is_pi=is_pi)[0] for is_pi in (True, False)))


def section(stage: Stage, near: Port, far: Port, total_watts: float) -> tuple[Part, ...]:
    """The better of the two sections between single ports, without the arms that do nothing."""
    pi_cost, pi_ohms = _form(near, far, total_watts, is_pi=True)
    tee_cost, tee_ohms = _form(near, far, total_watts, is_pi=False)
    is_pi = bool(pi_cost < tee_cost)
    arms = zip((is_pi, not is_pi, is_pi), pi_ohms if is_pi else tee_ohms, strict=True)
    return tuple(Part(stage, shunt, float(ohms)) for shunt, ohms in arms if ohms and np.isfinite(ohms))


def matching(stage: Stage, load: Port, ohms: float = INPUT_OHMS) -> tuple[Part, ...]:
    """The cheapest section, of any lag, that makes a load look like a resistance."""
    if abs(load.volts / load.amperes - ohms) < 1e-9 * ohms:
        return ()
    watts = float(load.power.real)
    phases = np.angle(load.amperes) + PHASES
    best = cheapest(section_cost(wave(watts, ohms, phases), load, watts))
    return section(stage, wave(watts, ohms, phases[best]), load, watts)


def matching_estimate(volts: FloatArray | float, vars_: FloatArray, watts: float) -> FloatArray:
    """Roughly what the input's match costs: a shunt for the reactive power, and an L section."""
    ratio = volts**2 / (2 * watts * INPUT_OHMS)
    return np.abs(vars_) / watts + 2 * np.sqrt(np.maximum(ratio, 1 / ratio) - 1)


def cheapest(costs: FloatArray) -> int:
    """The flat index of the least cost. Of those that differ only by rounding, the first."""
    return int(np.argmax(costs <= costs.min() * (1 + 1e-9)))


def _form(near: Port, far: Port, total_watts: float, *, is_pi: bool) -> tuple[FloatArray, list[FloatArray]]:
    """The cost of a PI or a TEE, and its three reactances."""
    if not is_pi:  # A TEE is a PI with voltage and current exchanged.
        near, far = Port(near.amperes, near.volts), Port(far.amperes, far.volts)
    ends = End(near.volts, 2 * near.power), End(far.volts, -2 * far.power)
    first, middle, last = branch_values(*ends, _NO_LINE)
    with np.errstate(all="ignore"):
        first, last = _unless_idle(first, near), _unless_idle(last, far)
        ohms = [-1 / first, middle, -1 / last] if is_pi else [first, -1 / middle, last]
        stresses = near.volts**2 * first, (near.volts - far.volts) ** 2 / middle, far.volts**2 * last
        cost = sum(map(np.abs, stresses)) / (2 * total_watts) + sum(map(penalty, ohms)) + PI_HANDICAP * is_pi
        exists = np.abs(np.sin(np.angle(near.volts / far.volts))) > LEAST_SINE
    return np.where(exists & np.isfinite(cost), cost, np.inf), ohms


def _unless_idle(siemens: FloatArray, port: Port) -> FloatArray:
    return np.where(np.abs(siemens * port.volts) > 1e-11 * np.abs(port.amperes), siemens, 0)
