"""One branch of an interconnection network: a line, a PI section and another line."""

import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray


@dataclass(frozen=True)
class Line:
    """A lossless line. The defaults are the thesis's."""

    ohms: float = 50.0
    degrees: float = 67.5

    @property
    def constants(self) -> tuple[float, float, float]:
        """The thesis's K1, K2 and K3: the chain matrix is [[K1, j K2], [j K3, K1]]."""
        angle = math.radians(self.degrees)
        return math.cos(angle), self.ohms * math.sin(angle), math.sin(angle) / self.ohms

    def far_end(self, volts: ComplexArray, power: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """The voltage and onward current at the far end, given the voltage and V I* that enter."""
        k1, k2, k3 = self.constants
        amperes = np.conj(power / volts)
        return k1 * volts - 1j * k2 * amperes, k1 * amperes - 1j * k3 * volts


@dataclass(frozen=True)
class End:
    """What one end of a branch must see. The fields broadcast, so many designs go in one call."""

    volts: ComplexArray
    power: ComplexArray  # V I*, with I entering the branch


def branch_values(near: End, far: End, line: Line) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The PI between two lines that joins the ends: near shunt in siemens, series ohms, far shunt.

    The real powers must be opposite. Where no PI exists, the values are not finite.
    """
    with np.errstate(all="ignore"):
        near_volts, near_amperes = line.far_end(near.volts, near.power)
        far_volts, far_amperes = line.far_end(far.volts, far.power)
        product = near_volts * np.conj(far_volts)
        # The power through a series reactance is |Va| |Vb| sin(lag) / X.
        series = product.imag / near.power.real

        def shunt(volts: ComplexArray, amperes: ComplexArray) -> FloatArray:
            square = np.abs(volts) ** 2
            return ((square - product.real) / series - (volts * np.conj(amperes)).imag) / square

        return shunt(near_volts, near_amperes), series, shunt(far_volts, far_amperes)


def stored_power(near: End, far: End, line: Line) -> FloatArray:
    """The reactive power in the three parts of that PI. It makes a network lossy, narrow and touchy."""
    first, series, second = branch_values(near, far, line)
    with np.errstate(all="ignore"):
        a, b = (line.far_end(end.volts, end.power)[0] for end in (near, far))
        return np.abs(first * a**2) + np.abs(second * b**2) + np.abs((a - b) ** 2 / series)
