"""What each feed sees under a drive."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray

# A resistance is near zero below either of these: ohms, and a share of the feed's own resistance.
NEAR_ZERO_OHMS = 2.0
NEAR_ZERO_SHARE = 0.1
_IDLE = 1e-12  # of the largest current
_WEAKEST_REFERENCE = 0.01  # of the strongest tower's field


@dataclass(frozen=True)
class Feed:
    """One feed, with all of them driven."""

    voltage: complex  # peak volts
    current: complex  # peak amperes
    impedance: complex | None  # driving-point ohms, with the loss; None if no current flows
    power_w: float  # negative if the feed returns power
    flag: str | None = None  # "negative resistance" or "near-zero resistance"
    # Towers only: the field on the horizon relative to the reference tower's. Leading is positive.
    field_ratio: float | None = None
    phase_deg: float | None = None

    @classmethod
    def of(cls, voltage: complex, current: complex) -> "Feed":
        ohms = voltage / current if current else None
        flag = "negative resistance" if ohms is not None and ohms.real < 0 else None
        return cls(voltage, current, ohms, (voltage * current.conjugate()).real / 2, flag)

    def swr(self, reference_ohms: float) -> float | None:
        """None unless the feed takes power."""
        ohms = self.impedance
        if ohms is None or ohms.real <= 0:
            return None
        # (1 + |reflection|) / (1 - |reflection|), without the cancellation.
        reach = abs(ohms + reference_ohms) + abs(ohms - reference_ohms)
        return reach * reach / (4 * reference_ohms) / ohms.real


def reference_tower(moments: ComplexArray | FloatArray) -> int:
    """The index of the first tower, or of the strongest if the first hardly radiates."""
    sizes = np.abs(moments)
    return 0 if sizes[0] >= _WEAKEST_REFERENCE * sizes.max() else int(sizes.argmax())


def driven_feeds(
    impedance: ComplexArray, currents: ComplexArray, moments: ComplexArray | None = None
) -> tuple[Feed, ...]:
    """`impedance` is [feed, feed] with the loss; `moments` are the towers' integrated currents."""
    voltages = impedance @ currents
    idle = np.abs(currents) <= _IDLE * np.abs(currents).max()
    feeds = []
    for index, (voltage, current) in enumerate(zip(voltages.tolist(), currents.tolist(), strict=True)):
        ohms = None if idle[index] else voltage / current
        ratio = phase = None
        if moments is not None:
            size, angle = cmath.polar(moments[reference_tower(moments)])
            ratio = float(abs(moments[index])) / size
            phase = math.degrees(math.remainder(cmath.phase(moments[index]) - angle, math.tau))
        flag = None if ohms is None else _flag(ohms.real, impedance[index, index].real)
        feeds.append(
            Feed(voltage, current, ohms, (voltage * current.conjugate()).real / 2, flag, ratio, phase)
        )
    return tuple(feeds)


def _flag(ohms: float, own_ohms: float) -> str | None:
    if ohms < 0:
        return "negative resistance"
    return "near-zero resistance" if ohms < max(NEAR_ZERO_OHMS, NEAR_ZERO_SHARE * own_ohms) else None
