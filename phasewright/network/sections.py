"""Lossless PI and TEE sections between two impedances, with a chosen phase lag (Downs, chapter III)."""

import cmath
import math
from dataclasses import dataclass

from anal_desg.parts import reactance_of
from dialects.errors import GoalError, InputError
from phasewright.feed.sections import LEAST_SINE


@dataclass(frozen=True)
class Pi:
    """Shunt, series, shunt. Positive values are two capacitors and an inductor; a zero shunt is absent."""

    input_siemens: float
    series_ohms: float
    output_siemens: float

    @property
    def reactances(self) -> tuple[float, float, float]:
        """Ohms, from input to output. An absent shunt is infinite."""
        return reactance_of(self.input_siemens), self.series_ohms, reactance_of(self.output_siemens)


@dataclass(frozen=True)
class Tee:
    """Series, shunt, series, as reactances. A zero arm is a plain wire."""

    input_ohms: float
    shunt_ohms: float
    output_ohms: float

    @property
    def reactances(self) -> tuple[float, float, float]:
        """Ohms, from input to output."""
        return self.input_ohms, self.shunt_ohms, self.output_ohms


@dataclass(frozen=True)
class SectionRequest:
    kind: str  # PI or TEE
    input_ohms: complex
    load_ohms: complex
    lag_deg: float


@dataclass(frozen=True)
class Section:
    request: SectionRequest
    arms: Pi | Tee
    current_lag_deg: float
    voltage_lag_deg: float


def design_section(request: SectionRequest, *, lag_of_voltage: bool = False) -> Section:
    excess = voltage_lag_excess(request.input_ohms, request.load_ohms)
    lag = request.lag_deg - excess if lag_of_voltage else request.lag_deg
    arms = (pi_section if request.kind == "PI" else tee_section)(request.input_ohms, request.load_ohms, lag)
    return Section(request, arms, math.remainder(lag, 360), math.remainder(lag + excess, 360))


def pi_section(input_ohms: complex, load_ohms: complex, lag_deg: float) -> Pi:
    """The PI that shows `input_ohms` and whose load current lags its input current by `lag_deg`.

    Equations 3.1 to 3.3, applied to the parallel equivalents of the two impedances.
    """
    _check_power_flow(input_ohms, load_ohms)
    voltage_lag_deg = lag_deg + voltage_lag_excess(input_ohms, load_ohms)
    cosine, sine = _turn(voltage_lag_deg, "PI", "voltages")
    first, coupling, second = _arms(1 / input_ohms, 1 / load_ohms, cosine, sine)
    return Pi(first, 1 / coupling, second)


def tee_section(input_ohms: complex, load_ohms: complex, lag_deg: float) -> Tee:
    """The TEE that shows `input_ohms` and whose load current lags its input current by `lag_deg`.

    Equations 3.4 to 3.6, with the two reactances taken into the series arms.
    """
    _check_power_flow(input_ohms, load_ohms)
    cosine, sine = _turn(lag_deg, "TEE", "currents")
    first, coupling, second = _arms(input_ohms, load_ohms, cosine, sine)
    return Tee(first, -coupling, second)


def voltage_lag_excess(input_ohms: complex, load_ohms: complex) -> float:
    """Degrees by which the lag of the voltage through a section exceeds that of the current."""
    return math.degrees(cmath.phase(input_ohms) - cmath.phase(load_ohms))


def _arms(near: complex, far: complex, cosine: float, sine: float) -> tuple[float, float, float]:
    """A TEE's arms from impedances or, by duality, a PI's from admittances."""
    # Two negative resistances send the power from the load to the input.
    mean = math.copysign(math.sqrt(abs(near.real)) * math.sqrt(abs(far.real)), near.real)
    coupling = mean / sine
    first = _difference(coupling + near.imag, near.real * cosine / sine)
    second = _difference(coupling - far.imag, far.real * cosine / sine)
    return first, coupling, second


def _difference(a: float, b: float) -> float:
    """a - b, but exactly zero where only rounding is left, so that the arm is left out."""
    return 0.0 if math.isclose(a, b, rel_tol=1e-13) else a - b


def _turn(lag_deg: float, kind: str, quantities: str) -> tuple[float, float]:
    lag = math.radians(math.remainder(lag_deg, 360))
    if abs(math.sin(lag)) < LEAST_SINE:
        raise GoalError(
            f"no {kind} section exists for this lag: the {quantities} at its two ends would be in phase or "
            "in antiphase; choose another lag, or use two sections"
        )
    return math.cos(lag), math.sin(lag)


def _check_power_flow(input_ohms: complex, load_ohms: complex) -> None:
    if not (input_ohms.real and load_ohms.real):
        raise InputError("no section exists for an impedance without resistance: no power would pass")
    if (input_ohms.real > 0) != (load_ohms.real > 0):
        raise InputError("no lossless section exists between a positive and a negative resistance")
