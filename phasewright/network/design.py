"""The drives of an array, and the network that gives them."""

import math
from dataclasses import dataclass

import numpy as np

from anal_desg.branch import Line
from anal_desg.sections import Pi, Tee, pi_section, tee_section, voltage_lag_excess
from anal_desg.star import LEAST_POWER, TOLERANCE, Star, drift, steadiest_star
from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from phasewright.network.inputs import Array, SectionRequest

# A quarter-wave PI matches any two resistances with one coil and two equal capacitors.
MATCH_LAG_DEG = 90.0
TOUCHY = 0.1  # a drift that is worth a warning


@dataclass(frozen=True)
class Section:
    request: SectionRequest
    arms: Pi | Tee
    current_lag_deg: float
    voltage_lag_deg: float


@dataclass(frozen=True)
class Options:
    line: Line
    hub: int  # from 0
    power_w: float | None
    match_ohms: float | None


@dataclass(frozen=True)
class FedArray:
    mhz: float | None
    currents: ComplexArray  # peak amperes
    voltages: ComplexArray  # peak volts
    impedances: tuple[complex | None, ...]  # driving-point ohms; None without a current
    powers: FloatArray  # watts
    star: Star
    drift: float
    match: Section | None
    warnings: tuple[str, ...]


def design_section(request: SectionRequest, *, lag_of_voltage: bool = False) -> Section:
    excess = voltage_lag_excess(request.input_ohms, request.load_ohms)
    lag = request.lag_deg - excess if lag_of_voltage else request.lag_deg
    arms = (pi_section if request.kind == "PI" else tee_section)(request.input_ohms, request.load_ohms, lag)
    return Section(request, arms, math.remainder(lag, 360), math.remainder(lag + excess, 360))


def feed_array(array: Array, currents: ComplexArray | None, options: Options) -> FedArray:
    """With no `currents`, those that a model's own sources give."""
    currents = array.own_currents if currents is None else currents
    count = len(array.impedance)
    if currents is None:
        raise InputError("a matrix needs the wanted currents; give --currents or --weights")
    if len(currents) != count:
        raise InputError(f"expected {count} wanted currents, one for each element, found {len(currents)}")
    if options.hub >= count:
        raise InputError(f"expected --feed-at from 1 to {count}, found {options.hub + 1}")

    star = steadiest_star(array.impedance, currents, options.line, options.hub)
    if options.power_w is not None:
        currents = currents * math.sqrt(
            2 * options.power_w / np.vdot(currents, array.impedance @ currents).real
        )
    voltages = array.impedance @ currents
    flowing = np.abs(currents) > LEAST_POWER * np.abs(currents).max()
    match = None
    if options.match_ohms is not None:
        request = SectionRequest("PI", options.match_ohms, star.input_ohms, MATCH_LAG_DEG)
        match = design_section(request, lag_of_voltage=True)
    warnings = [_unfed(k, ohms) for k, ohms in star.terminations.items() if k != star.hub]
    if (error := drift(star, array.impedance)) > TOUCHY:
        warnings.append(
            f"the network is touchy: parts that are {TOLERANCE:.0%} out move a current by {error:.0%} of the "
            "largest; try another --feed-at or --line-degrees"
        )
    return FedArray(
        array.mhz,
        currents,
        voltages,
        tuple(
            complex(v / i) if flows else None for v, i, flows in zip(voltages, currents, flowing, strict=True)
        ),
        (voltages * currents.conj()).real / 2,
        star,
        error,
        match,
        (*array.warnings, *warnings),
    )


def _unfed(element: int, ohms: float) -> str:
    if math.isinf(ohms):
        return f"element {element + 1} has zero current, so it gets no branch and is left open"
    return f"element {element + 1} takes no power, so it gets no branch and is tuned with a reactance"
