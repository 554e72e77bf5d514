"""The complex zeros of a line source's pattern. Reflecting one in the real axis changes only the current."""

import numpy as np
from numpy.polynomial import Chebyshev

from dialects.arrays import ComplexArray
from phasewright.synth.quadrature import Rule, degree_for
from phasewright.synth.radiator import radiate

MAX_C = 20  # Beyond it, rounding hides the zeros far from the axis.
REACH = 1.0  # in |ξ|
ON_AXIS = 1e-5


def complex_zeros(aperture: Rule, current: ComplexArray, c: float) -> ComplexArray:
    """The zeros with |ξ| < 1 that are not real: found from a Chebyshev series, confirmed by Newton."""
    series = Chebyshev.interpolate(lambda xi: radiate(aperture, current, c, xi), degree_for(2 * c), [-2, 2])
    zeros = series.trim(1e-14 * np.abs(series.coef).max()).roots().astype(np.complex128)
    start = zeros = zeros[abs(zeros) < REACH]
    for _ in range(3):
        slope = radiate(aperture, 1j * c * aperture.nodes * current, c, zeros)
        move = radiate(aperture, current, c, zeros) / np.where(slope == 0, 1, slope)
        zeros = np.where(abs(move) < 1, zeros - move, REACH)
    zeros = zeros[(abs(zeros - start) < 0.01) & (abs(zeros.imag) > ON_AXIS)]
    return zeros[np.lexsort((zeros.imag, np.round(zeros.real, 6)))]
