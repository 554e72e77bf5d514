"""Bessel's J0 of a real argument, within 1e-7. Importing scipy's takes longer than most solutions."""

from functools import cache

import numpy as np

from dialects.arrays import FloatArray

_ASYMPTOTIC_FROM = 25
_STEP = 1 / 16


def bessel_j0(x: FloatArray) -> FloatArray:
    """For x >= 0."""
    values = np.empty_like(x)
    small = x < _ASYMPTOTIC_FROM
    values[small], values[~small] = _tabulated(x[small]), _asymptotic(x[~small])
    return values


def _tabulated(x: FloatArray) -> FloatArray:
    part, whole = np.modf(x / _STEP)
    constant, linear, square, cube = _cubics().take(whole.astype(np.intp), axis=1)
    return constant + part * (linear + part * (square + part * cube))


def _asymptotic(x: FloatArray) -> FloatArray:
    """By modulus and phase (Abramowitz and Stegun, 9.2.28 and 9.2.29)."""
    inverse2 = 1 / x**2
    modulus2 = (1 - inverse2 * (1 / 8 - inverse2 * 27 / 128)) * (2 / np.pi) / x
    return np.sqrt(modulus2) * np.cos(x - np.pi / 4 - (1 / 8 - inverse2 * 25 / 384) / x)


@cache
def _cubics() -> FloatArray:
    """[power, interval]: Hermite's cubics, from J0(x) as the mean of cos(x sin t) round a circle."""
    sines = np.sin((np.arange(16) + 0.5) * np.pi / 32)
    phases = np.outer(np.arange(_ASYMPTOTIC_FROM / _STEP + 1) * _STEP, sines)
    values, slopes = np.cos(phases).mean(axis=1), -_STEP * (np.sin(phases) * sines).mean(axis=1)
    rise, first, last = np.diff(values), slopes[:-1], slopes[1:]
    return np.array([values[:-1], first, 3 * rise - 2 * first - last, first + last - 2 * rise])
