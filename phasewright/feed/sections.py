"""Choosing among PI, TEE and L sections: what each costs in stored energy and in awkward values.

A cost is reactive power over the array's real power, plus a penalty for each part out of the practical range.
"""

import math
from collections.abc import Iterable

import numpy as np

from anal_desg.branch import End, Line, branch_values
from dialects.arrays import FloatArray
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import GROUND, OPEN, Branch, Network, Part, Port, Stage

PRACTICAL_OHMS = (10.0, 1000.0)
LEAD_HENRIES, STRAY_FARADS = 20e-9, 5e-12
TRIMMERS = 5  # A capacitor can be so many times less than the strays.
PENALTY = 0.5  # for each factor of e by which a reactance is out of that range
# A PI must be this much cheaper than a TEE, which is what broadcasters build.
PI_HANDICAP = 1e-6
STEPS = 180
PHASES = 2 * np.pi * np.arange(STEPS) / STEPS  # radians: the grid of every search
# A sine below this is rounding noise: the two ends are in phase or in antiphase.
LEAST_SINE = 1e-9
TIE = 1e-9  # Costs that differ by a smaller share are equal.
SAME_VOLTAGE = 1e-8  # relative
NOTHING = 1e-11  # a current or a voltage, relative to the largest
_IDLE_ARM = 1e-3  # An arm of an L match that reflects less than this is left out.
_NO_LINE = Line(degrees=0)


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


def buildable_ohms(mhz: float) -> tuple[float, float]:
    """Beyond these reactances a part is only its own leads, or resonates with its stray capacitance."""
    omega = 2e6 * math.pi * mhz
    return min(max(LEAD_HENRIES * omega, 1), 5), max(min(1 / (omega * STRAY_FARADS), 10_000), 500)


def can_be_built(part: Part, mhz: float) -> bool:
    low, high = buildable_ohms(mhz)
    return low <= abs(part.ohms) <= high * (1 if part.ohms > 0 else TRIMMERS)


def hard_to_build(network: Network) -> list[Part]:
    return [part for part in network.parts() if not can_be_built(part, network.mhz)]


def section_cost(near: Port, far: Port, total_watts: float) -> FloatArray:
    """The cost of the better of the two sections between these ports; infinite where neither exists."""
    return np.minimum(*(_form(near, far, total_watts, is_pi=is_pi)[0] for is_pi in (True, False)))


def section(stage: Stage, near: Port, far: Port, total_watts: float) -> tuple[Part, ...]:
    """The better of the two sections between single ports, without the arms that do nothing."""
    pi_cost, pi_ohms = _form(near, far, total_watts, is_pi=True)
    tee_cost, tee_ohms = _form(near, far, total_watts, is_pi=False)
    is_pi = bool(pi_cost < tee_cost)
    return _parts(stage, zip((is_pi, not is_pi, is_pi), pi_ohms if is_pi else tee_ohms, strict=True))


def pi_between(stage: Stage, near: Port, far: Port) -> tuple[Part, ...]:
    """The PI between single ports. Between equal voltages it shrinks to a wire and one shunt."""
    if abs(near.volts - far.volts) < SAME_VOLTAGE * abs(far.volts):
        siemens = float(((near.amperes - far.amperes) / far.volts).imag)
        return _parts(stage, [(True, siemens and -1 / siemens)])
    return _parts(stage, zip((True, False, True), _form(near, far, 1, is_pi=True)[1], strict=True))


def l_match(load_ohms: complex, ohms: float) -> tuple[Part, ...]:
    """The cheapest two parts that make a load look like a resistance. Of equals, the low-pass."""
    options = []
    # By duality the same formulas serve a shunt at the load, with admittances.
    for series_at_load, load in (True, load_ohms / ohms), (False, ohms / load_ohms):
        for sign in (1, -1) if 0 < load.real <= 1 + _IDLE_ARM**2 else ():
            q = sign * math.sqrt(max(1 / load.real - 1, 0))
            inner, outer = (arm * (abs(arm) > _IDLE_ARM) for arm in (q * load.real - load.imag, q))
            shunt, series = (outer, inner) if series_at_load else (inner, outer)
            arms = [(True, shunt and -ohms / shunt), (False, series * ohms)]
            parts = _parts("match", arms if series_at_load else arms[::-1])
            awkward = penalty(np.array([part.ohms for part in parts])).sum()
            options.append((abs(inner) / load.real + abs(outer) + awkward, parts))
    return options[cheapest(np.array([cost for cost, _ in options]))][1] if options else ()


def matching(stage: Stage, load: Port, ohms: float) -> tuple[Part, ...]:
    """The cheapest section, of any lag, that makes a load look like a resistance."""
    if abs(load.volts / load.amperes - ohms) < 1e-9 * ohms:
        return ()
    watts = float(load.power.real)
    phases = np.angle(load.amperes) + PHASES
    best = cheapest(section_cost(wave(watts, ohms, phases), load, watts))
    return section(stage, wave(watts, ohms, phases[best]), load, watts)


def termination(port: Port, array: DrivenArray) -> Branch:
    """What keeps a port of the array as it is, if that takes no power."""
    if abs(port.amperes) <= NOTHING * np.abs(array.amperes).max():
        return Branch((), OPEN)
    if abs(port.volts) <= NOTHING * np.abs(array.volts).max():
        return Branch((), GROUND)
    return Branch((Part("termination", False, -float((port.volts / port.amperes).imag)),), GROUND)


def matching_estimate(volts: FloatArray | float, vars_: FloatArray, watts: float, ohms: float) -> FloatArray:
    """Roughly what the input's match costs: a shunt for the reactive power, and an L section."""
    ratio = volts**2 / (2 * watts * ohms)
    return np.abs(vars_) / watts + 2 * np.sqrt(np.maximum(ratio, 1 / ratio) - 1)


def cheapest(costs: FloatArray) -> int:
    """The flat index of the least cost. Of those that differ only by rounding, the first."""
    return int(np.argmax(costs <= costs.min() * (1 + TIE)))


def cheapish(costs: FloatArray, random: np.random.Generator) -> int:
    """The flat index of a cost, drawn so that the low ones are likelier."""
    weights = np.cumsum((costs.min() / costs.ravel()) ** 3 if costs.min() > 0 else costs.ravel() == 0)
    return min(int(np.searchsorted(weights, random.random() * weights[-1])), costs.size - 1)


def _parts(stage: Stage, arms: Iterable[tuple[bool, FloatArray | float]]) -> tuple[Part, ...]:
    return tuple(Part(stage, shunt, float(ohms)) for shunt, ohms in arms if ohms and np.isfinite(ohms))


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
