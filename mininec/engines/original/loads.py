"""The impedance of the loads."""

from collections.abc import Sequence

import numpy as np

from dialects.arrays import SingleArray
from dialects.basic.arithmetic import ZERO, add, power
from dialects.errors import InputError
from mininec.engines.interface.limits import LOAD_ORDER, LOADS
from mininec.engines.interface.typed_model import FixedLoad, PolynomialLoad, PulseLoad
from mininec.engines.original.phasors import PI, TWO, divided, norm, singles
from mininec.engines.original.wave import Wave

_POWERS = LOAD_ORDER.original + 1


def empty_slots() -> SingleArray:
    """The original's store of coefficients, [load, (numerator, denominator), power]. It is never cleared."""
    return np.zeros((LOADS.original, 2, _POWERS), np.float32)


def overwritten(slots: SingleArray, loads: Sequence[PulseLoad]) -> SingleArray:
    slots = slots.copy()
    for slot, load in zip(slots, loads, strict=False):
        if isinstance(load, FixedLoad):
            slot[:, 1] = load.ohms.real, load.ohms.imag
        else:
            slot[:, : len(load.numerator)] = load.numerator, load.denominator
            if load.order <= 0:
                slot[:, 1] = ZERO
    return slots


def powers_used(load: PolynomialLoad) -> int:
    """Powers are taken in pairs, so an even order uses one coefficient more than was typed."""
    return (len(load.numerator) + 1) // 2 * 2


def load_impedance(load: PulseLoad, slot: SingleArray, wave: Wave) -> SingleArray:
    if isinstance(load, FixedLoad):
        return singles([load.ohms.real, load.ohms.imag])
    if powers_used(load) > _POWERS:
        raise InputError(
            "an S-parameter load of order 8 stops MININEC (Subscript out of range);"
            " use order 7 or less, or --modern",
            load.place,
        )
    omega = TWO * PI * wave.mhz
    terms = [slot[:, n] * (-1 if n & 2 else 1) * power(omega, n) for n in range(powers_used(load))]
    numerator, denominator = np.stack([add(*terms[0::2]), add(*terms[1::2])], axis=1)
    if norm(denominator) == ZERO:
        raise InputError("the load's denominator is zero at this frequency (Division by zero)", load.place)
    return divided(numerator, denominator)
