"""What the design and its checks need to know of the antenna."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import wavelength


@dataclass(frozen=True)
class DrivenArray:
    """The antenna at the carrier, and the currents wanted in it."""

    mhz: float
    impedance: ComplexArray  # ohms, [feed, feed], losses included
    currents: ComplexArray  # [feed]; only their ratios count
    positions: FloatArray  # metres, [feed, (east, north, up)]
    power_w: float

    @property
    def wavelength_m(self) -> float:
        return wavelength(self.mhz)

    @property
    def reference(self) -> int:
        """The feed that current ratios refer to: the first of those with the largest current."""
        size = np.abs(self.currents)
        return int(np.argmax(size >= size.max() * (1 - 1e-9)))

    @cached_property
    def amperes(self) -> ComplexArray:
        """The peak feed currents at `power_w`."""
        return at_power(np.asarray(self.currents, dtype=complex), self.impedance, self.power_w)

    @cached_property
    def volts(self) -> ComplexArray:
        return self.impedance @ self.amperes

    @cached_property
    def power(self) -> ComplexArray:
        """Watts and vars into each feed."""
        return self.volts * np.conj(self.amperes) / 2


@dataclass(frozen=True)
class Protection:
    name: str
    ceiling: float  # peak volts at 1 m, at the array's power


@dataclass(frozen=True)
class Response:
    """The antenna at one frequency of the band."""

    mhz: float
    impedance: ComplexArray  # ohms, [feed, feed], losses included
    # For each protection: peak volts at 1 m per ampere of feed current, [direction, polarisation, feed].
    fields: tuple[ComplexArray, ...] = ()

    @cached_property
    def directions(self) -> int:
        return sum(map(len, self.fields))

    def strongest_fields(self, currents: ComplexArray) -> FloatArray:
        """The largest peak volts at 1 m in each protected sector, [build, protection]."""
        if not self.fields:
            return np.empty((len(currents), 0))
        sizes = reduce(np.hypot, (np.abs(currents @ rows.T) for rows in self._polarisations))
        starts = np.cumsum([0, *map(len, self.fields[:-1])])
        return np.maximum.reduceat(sizes, starts, axis=1)

    @cached_property
    def _polarisations(self) -> list[ComplexArray]:
        """All sectors' rows, [direction, feed], for each polarisation that there is: towers have but one."""
        first, *others = np.concatenate(self.fields).swapaxes(0, 1)
        return [first, *filter(np.any, others)]


def accepted_watts(currents: ComplexArray, impedance: ComplexArray) -> FloatArray:
    """The power of peak currents [..., feed]."""
    return np.sum((currents @ impedance.T) * np.conj(currents), axis=-1).real / 2


def at_power(currents: ComplexArray, impedance: ComplexArray, watts: float) -> ComplexArray:
    """Currents [..., feed], scaled so that the antenna accepts this power."""
    return currents * np.sqrt(watts / np.abs(accepted_watts(currents, impedance)))[..., None]
