"""What CAP6HC says of the network that it ends with: the match, the field and the parts."""

import math
from dataclasses import dataclass

from anal_desg.circuit import Values
from anal_desg.fitting import FEED_OHMS, Fit
from dialects.vax.arithmetic import DOUBLE, precision_of, rectangular, sqrt
from hillclimb import triangle
from hillclimb.pattern import Excitation, pattern

POWER_W = 1000.0


@dataclass(frozen=True)
class Performance:
    currents: tuple[complex, ...]  # these three are for a unit current in element 1
    feed: complex
    feed_volts: complex
    input_ohms: complex
    swr: float
    single_field: float  # RMS amperes in one element that takes POWER_W
    array_field: float  # the greatest array factor at that power, in the same unit
    mhz: float
    printed_parts: dict[str, float]  # henries for an XL and farads for an XC, as the report has them


def performance(fit: Fit, mhz: float) -> Performance:
    precision = precision_of(fit.height)
    magnitudes, phases = fit.phasors.magnitudes, fit.phasors.phases
    *currents, feed = map(rectangular, magnitudes, phases)
    feed_volts = triangle.voltages(currents)[0]
    input_ohms = feed_volts / feed
    scale = sqrt(POWER_W / (abs(feed) ** 2 * input_ohms.real))
    scaled = Excitation(triangle.positions(precision), [size * scale for size in magnitudes[:3]], phases[:3])
    return Performance(
        tuple(currents),
        feed,
        feed_volts,
        input_ohms,
        swr=_swr(input_ohms),
        single_field=sqrt(precision.real(POWER_W) / triangle.SELF_OHMS.real),
        array_field=max(pattern(scaled).field),
        mhz=mhz,
        printed_parts=_printed_parts(fit.values, mhz),
    )


def _swr(ohms: complex) -> float:
    reflection = abs((ohms - FEED_OHMS) / (ohms + FEED_OHMS))
    if reflection < 1:
        return (1 + reflection) / (1 - reflection)
    # Rounding has made the reflection total, and the VAX would have stopped. This form has no cancellation.
    return (abs(ohms + FEED_OHMS) + abs(ohms - FEED_OHMS)) ** 2 / (4 * FEED_OHMS * ohms.real)


def _printed_parts(values: Values, mhz: float) -> dict[str, float]:
    parts = {}
    for name, given in values.items():
        precision = precision_of(given)
        value = precision.real(given.real)
        if name.startswith("XL") or precision is DOUBLE:
            parts[name] = value / (precision.real(2 * math.pi) * (mhz * 1e6))
        elif value:
            # The thesis's mistake: it takes the susceptance for a reactance.
            parts[name] = 1 / (value * 2 * math.pi * (mhz * 1e6))
        else:
            parts[name] = value
    return parts
