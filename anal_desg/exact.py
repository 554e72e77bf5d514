"""Lossless networks that give the thesis's array exactly the wanted currents, with no climb.

The currents fix each element's voltage and complex power. What is still free is the real power that circles
the triangle, and how each element's reactive power divides between its two branches. Every such choice is an
exact design. We take the one that stores least energy among those of true inductors and capacitors.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from anal_desg.branch import End, Line, branch_values, stored_power
from anal_desg.circuit import BRANCHES, Values
from dialects.arrays import ComplexArray, FloatArray
from hillclimb.triangle import IMPEDANCE

# Designs in a round, and each round's spread as a multiple of the array's power.
SAMPLES = 4096
SPREADS = (0.5, 0.1, 2.0, 0.02, 10.0, 50.0, 500.0)
# Irrational steps, the roots of primes, spread the samples evenly and repeat on every machine.
_STEPS = np.sqrt([2, 3, 5, 7])
_LINE = Line()

# The complex power into each branch end, by (element, far element), for every design in a round.
Flows = dict[tuple[int, int], ComplexArray]


def exact_designs(currents: ComplexArray, attempts: Sequence[Values]) -> Iterator[dict[str, float]]:
    """The nine values of each round's best design: first those whose chosen values are all positive.

    Each attempt names the inductors to hold. If it holds none, the feed sees a pure resistance.
    """
    mixed = []
    for held in attempts:
        for positive, energy, values in _rounds(currents, held):
            if positive:
                yield values
            else:
                mixed.append((energy, values))
    yield from (values for _, values in sorted(mixed, key=lambda pair: pair[0]))


def _rounds(currents: ComplexArray, held: Values) -> Iterator[tuple[bool, float, dict[str, float]]]:
    """For each spread, whether its best design is positive, that design's energy, and its values."""
    volts = dict(enumerate(IMPEDANCE @ currents, 1))
    power = {k: volts[k] * np.conj(currents[k - 1]) for k in volts}
    total = sum(power.values()).real
    for index, spread in enumerate(SPREADS):
        turns = np.outer(_STEPS, np.arange(index * SAMPLES, (index + 1) * SAMPLES) + 0.5) % 1
        choices = spread * total * np.tan(np.pi * (turns - 0.5))
        with np.errstate(all="ignore"):
            flows = _flows(power, choices)
            _fit_inductors(flows, volts, power, held)
            values, energy = _designs(flows, volts)
        usable = np.isfinite(energy)
        positive = usable & np.all([value > 0 for name, value in values.items() if name not in held], axis=0)
        if usable.any():
            best = np.where(positive if positive.any() else usable, energy, np.inf).argmin()
            found = {name: float(held.get(name, value[best]).real) for name, value in values.items()}
            yield bool(positive.any()), energy[best], found


def _flows(power: dict[int, complex], choices: FloatArray) -> Flows:
    loop = choices[0]
    watts = {(1, 2): power[2].real + loop, (2, 3): loop, (1, 3): power[3].real - loop}
    watts |= {(q, p): -value for (p, q), value in watts.items()}
    flows = {}
    for k in (1, 2, 3):
        for sign, far in zip((1, -1), sorted({1, 2, 3} - {k}), strict=True):
            flows[k, far] = watts[k, far] + 1j * (sign * choices[k] - power[k].imag / 2)
    return flows


def _fit_inductors(flows: Flows, volts: dict[int, complex], power: dict[int, complex], held: Values) -> None:
    """Set the reactive power at one end of each held branch so that it has the wanted series reactance.

    That reactance is linear in it, so two trial values give the answer.
    """
    scale = sum(power.values()).real
    for name, near, far in (("XL23", 3, 2), ("XL12", 1, 2), ("XL13", 1, 3)):
        if name not in held:
            continue
        far_end = End(np.asarray(volts[far]), flows[far, near])
        watts = flows[near, far].real.astype(complex)
        at_zero, at_scale = (
            branch_values(End(np.asarray(volts[near]), watts + 1j * trial), far_end, _LINE)[1]
            for trial in (0, scale)
        )
        flows[near, far] = watts + 1j * scale * (held[name].real - at_zero) / (at_scale - at_zero)
        if near == 3:
            flows[3, 1] = -power[3] - flows[3, 2]


def _designs(flows: Flows, volts: dict[int, complex]) -> tuple[dict[str, FloatArray], FloatArray]:
    """The nine values of every design, and the reactive power in its parts."""
    values: dict[str, FloatArray] = {}
    energy = np.zeros(SAMPLES)
    for p, q in BRANCHES:
        ends = [End(np.asarray(volts[near]), flows[near, far]) for near, far in ((p, q), (q, p))]
        first, series, second = branch_values(ends[0], ends[1], _LINE)
        values |= {f"XC{p}{q}": first, f"XL{p}{q}": series, f"XC{q}{p}": second}
        energy += stored_power(ends[0], ends[1], _LINE)
    return values, energy
