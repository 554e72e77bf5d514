"""What OPTIMAL is asked, and what it answers."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError, Place

GAIN_FACTOR = 0.016678  # 2 pi / (the impedance of free space), as TD-866 and MININEC round it

# Three-digit conductances, and MININEC's error in the whole admittance, can make a real array look active.
_CONDUCTANCE_ROUNDING = 5e-3
_ADMITTANCE_ROUNDING = 1e-4
_MOST_ROUNDING = 0.2
_FRAGILE_POWER = 1e-3


@dataclass(frozen=True)
class Problem:
    """An array as its feeds see it, and the gains wanted of it."""

    admittance: ComplexArray  # siemens, [feed, feed], symmetric
    fields: ComplexArray  # peak V/m for 1 V on one feed and the others shorted, [point, feed]
    wanted_dbi: FloatArray  # [point]
    weights: FloatArray  # [point]
    radius_m: float = 0.0  # where the fields were taken; 0 leaves out the distance


@dataclass(frozen=True)
class Effort:
    """When a search stops, and which of its iterations the report lists."""

    iterations: int = 250
    least_error: float = 0.0
    list_every: float | None = 10  # None answers N to the listing


@dataclass(frozen=True)
class Result:
    """Where a search stands."""

    voltages: ComplexArray  # peak volts, [feed]
    magnitudes: FloatArray
    phases_deg: FloatArray
    gains_dbi: FloatArray  # [point]
    power_w: float
    error: float  # the weighted sum of squared dB (TD-866, eq. 10)
    errors: tuple[float, ...]  # after each iteration so far
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        drive = ", ".join(
            f"{v:.4g} V at {p:.1f}°" for v, p in zip(self.magnitudes, self.phases_deg, strict=True)
        )
        return "\nwarning: ".join([f"Result(error {self.error:.6g} dB², {drive})", *self.warnings])


@dataclass(frozen=True)
class Round:
    """One search and its answer. "Continue iterations" adds another."""

    effort: Effort
    result: Result


@dataclass(frozen=True)
class Size:
    """The most feeds and points that a search takes."""

    feeds: int
    points: int
    advice: str


ORIGINAL_SIZE = Size(10, 20, "--modern takes more")
MODERN_SIZE = Size(1000, 100_000, "check the count, or use fewer")
MAX_ITERATIONS = 10_000_000


def require_passive(admittance: ComplexArray, place: Place | None) -> None:
    """Refuse an array that could give out power, by more than the rounding of its data explains."""
    own = admittance.real.diagonal()
    if own.min() > 0:
        # Weyl's bound on how far rounding moves an eigenvalue, with each feed on its own scale.
        scaled = admittance / np.outer(np.sqrt(own), np.sqrt(own))
        rounding = _CONDUCTANCE_ROUNDING * abs(scaled.real) + _ADMITTANCE_ROUNDING * abs(scaled)
        if np.linalg.eigvalsh(scaled.real)[0] >= -min(np.linalg.eigvalsh(rounding)[-1], _MOST_ROUNDING):
            return
    raise InputError(
        "expected a passive admittance matrix, found one that is not passive: its real part has the "
        f"eigenvalue {np.linalg.eigvalsh(admittance.real)[0]:.4g} S, so some voltages would draw no power "
        "or less; check the signs and order of the real parts",
        place,
    )


def drive_warnings(admittance: ComplexArray, voltages: ComplexArray, power_w: float) -> tuple[str, ...]:
    """A superdirective drive's gains are only as good as the last digits of the data."""
    if power_w >= _FRAGILE_POWER * abs(voltages) @ abs(admittance.real) @ abs(voltages) / 2:
        return ()
    return (
        "the input power is a small difference of large terms, so these gains depend on the last digits "
        "of the admittances; add the array's losses to the model, or ask for less gain",
    )
