"""What radiates: a continuous line source, or a row of isotropic elements. Both span x from -1 to 1."""

import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.synth.quadrature import Rule


@dataclass(frozen=True)
class LinearArray:
    elements: int
    spacing: float  # wavelengths
    sector_deg: float  # θ0: the target spans this angle on each side of broadside

    @property
    def half_length(self) -> float:
        """Wavelengths; each element stands for one spacing of the aperture."""
        return self.elements * self.spacing / 2

    @property
    def sector_sine(self) -> float:
        return math.sin(math.radians(self.sector_deg))

    @property
    def k0(self) -> float:
        """Radians per wavelength along the array, at the edge of the sector."""
        return 2 * math.pi * self.sector_sine

    @property
    def c(self) -> float:
        return self.k0 * self.half_length

    @property
    def rule(self) -> Rule:
        """The elements as a quadrature rule, which makes the aperture's formulas the array's."""
        count = self.elements
        return Rule(np.arange(1 - count, count, 2) / count, np.full(count, 2 / count))

    @property
    def positions(self) -> FloatArray:
        """Wavelengths from the centre."""
        return np.arange(1 - self.elements, self.elements, 2) * self.spacing / 2

    def factor(self, weights: ComplexArray, sine: FloatArray) -> FloatArray:
        """The magnitude of the array factor at each sin θ."""
        return abs(np.polynomial.polynomial.polyval(np.exp(2j * np.pi * self.spacing * sine), weights))

    def warnings(self) -> list[str]:
        widest = 1 / (1 + self.sector_sine)
        if self.spacing <= widest:
            return []
        angle = math.degrees(math.asin(1 / self.spacing - self.sector_sine))
        return [
            f"the beam repeats as a grating lobe beyond {angle:.1f} degrees from broadside, unless the "
            f"elements' own pattern hides it; a spacing under {widest:.3f} avoids that"
        ]


def radiate(aperture: Rule, current: ComplexArray, c: float, xi: FloatArray | ComplexArray) -> ComplexArray:
    """The pattern ∫ u(x) exp(icxξ) dx of a current known at the aperture's nodes."""
    return np.exp(1j * c * np.outer(xi, aperture.nodes)) @ (aperture.weights * current)


def plotting_grid(c: float) -> FloatArray:
    """Points across [-1, 1] that resolve every lobe. They include each multiple of 0.05."""
    half = 20 * (5 + math.floor(c / 8))
    return np.arange(-half, half + 1) / half
