"""What was measured, as scattering parameters at the feeds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError, Place
from mininec.engines.modern.constants import wavelength

# A frequency this near a sweep's end counts as that end: analysers round theirs.
_SAME_FREQUENCY = 1e-6


@dataclass(frozen=True)
class Reading:
    """One connection of the analyser. The feeds that it does not name are open."""

    feeds: tuple[int, ...]  # at the analyser's ports, from 0
    mhz: FloatArray  # rising
    scattering: ComplexArray  # [frequency, port, port]
    reference_ohms: float
    place: Place
    shorted: int | None = None  # a coupled reading has one port, and this feed is shorted
    spacing_m: float | None = None  # from there to the shorted feed

    @property
    def is_one_path(self) -> bool:
        """A NanoVNA drives only its first port, and writes zeros for S12 and S22."""
        return len(self.feeds) == 2 and not self.scattering[:, :, 1].any()

    def at(self, mhz: float) -> ComplexArray:
        """S, interpolated and never extrapolated."""
        first, last = self.mhz[0], self.mhz[-1]
        if not first * (1 - _SAME_FREQUENCY) <= mhz <= last * (1 + _SAME_FREQUENCY):
            covered = f"{first:g} MHz only" if first == last else f"{first:g} to {last:g} MHz"
            raise InputError(
                f"the measurements cover {covered}, and the design needs {mhz:g} MHz; "
                "measure there, or change the frequency or the band",
                self.place,
            )
        columns = self.scattering.reshape(len(self.mhz), -1).T
        values = [np.interp(mhz, self.mhz, column) for column in columns]
        return np.reshape(values, self.scattering.shape[1:])

    def step_near(self, mhz: float) -> float:
        """How far S moves between the two points that `at` interpolates; 0 on a point itself."""
        after = int(np.searchsorted(self.mhz, mhz))
        if np.abs(self.mhz - mhz).min() <= _SAME_FREQUENCY * mhz or not 0 < after < len(self.mhz):
            return 0.0
        return float(np.abs(self.scattering[after] - self.scattering[after - 1]).max())

    def without_lines(self, electrical_m: FloatArray) -> "Reading":
        """As seen from the far ends of lossless lines of the reference impedance, one for each feed."""
        radians = 2 * math.pi * np.outer(self.mhz, electrical_m[list(self.feeds)]) / wavelength(1.0)
        turn = np.exp(1j * (radians[:, :, None] + radians[:, None, :]))
        return replace(self, scattering=self.scattering * turn)


@dataclass(frozen=True)
class Measurements:
    feeds: int
    readings: tuple[Reading, ...]
    place: Place
    symmetric: bool = False  # leave to take a one-path sweep's two elements as alike
    files: tuple[str, ...] = ()  # those that were read

    @property
    def covered_mhz(self) -> tuple[float, float]:
        """The frequencies that every reading covers."""
        return max(each.mhz[0] for each in self.readings), min(each.mhz[-1] for each in self.readings)
