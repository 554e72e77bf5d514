"""HILPAT: the pattern of vertical elements in the horizontal plane. Azimuth runs from +x towards +y."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from dialects.vax.arithmetic import DOUBLE, atan2, cos, precision_of, radians, rectangular, sin, sqrt

AZIMUTHS_DEG = range(1, 361)

Position = tuple[float, float]  # wavelengths


@dataclass(frozen=True)
class Excitation:
    """Elements and their currents, in either precision."""

    positions: Sequence[Position]
    amplitudes: Sequence[float]  # signed
    phases: Sequence[float]  # radians

    @property
    def currents(self) -> tuple[complex, ...]:
        return tuple(map(rectangular, self.amplitudes, self.phases))

    def field(self, azimuth_deg: FloatArray) -> FloatArray:
        """The size of the array factor, in double precision."""
        return np.abs(steering_vectors(self.positions, azimuth_deg) @ np.array(self.currents))


@dataclass(frozen=True)
class AzimuthPattern:
    field: Sequence[float]  # at AZIMUTHS_DEG
    maximum_deg: int
    minimum_deg: int


def steering_vectors(positions: Sequence[Position], azimuth_deg: FloatArray) -> ComplexArray:
    """Each element's field for a unit current, [direction, element]."""
    azimuth = np.radians(azimuth_deg)
    directions = np.column_stack([np.cos(azimuth), np.sin(azimuth)])
    return np.exp(2j * np.pi * (directions @ np.array(positions, dtype=float).T))


def path_phases(positions: Sequence[Position], azimuth: float) -> list[float]:
    """Radians by which each element leads the origin, by the listing's polar formula (equation 2.4)."""
    return [reach * cos(bearing - azimuth) for reach, bearing in map(_polar, positions)]


def summed_field(amplitudes: Sequence[float], phases: Sequence[float], paths: Sequence[float]) -> float:
    """The size of the array factor, added up as the listing does."""
    real = imag = 0.0
    for amplitude, phase, path in zip(amplitudes, phases, paths, strict=True):
        angle = phase + path
        real += amplitude * cos(angle)
        imag += amplitude * sin(angle)
    return sqrt(real**2 + imag**2)


def pattern(excitation: Excitation) -> AzimuthPattern:
    """The field at each degree, in the precision of the excitation."""
    if not any(excitation.amplitudes):
        raise InputError("every element has zero current, so there is no pattern")
    exact = excitation.field(np.array(AZIMUTHS_DEG, dtype=float))
    precision = precision_of(excitation.phases[0])
    field = exact.tolist()
    if precision is not DOUBLE:
        azimuths = (radians(precision.real(azimuth)) for azimuth in AZIMUTHS_DEG)
        paths = (path_phases(excitation.positions, azimuth) for azimuth in azimuths)
        field = [summed_field(excitation.amplitudes, excitation.phases, path) for path in paths]
    # A broad lobe is flat to single precision over several degrees, so the exact field gives the directions.
    return AzimuthPattern(field, AZIMUTHS_DEG[exact.argmax()], AZIMUTHS_DEG[exact.argmin()])


def _polar(position: Position) -> tuple[float, float]:
    x, y = position
    return sqrt(x**2 + y**2) * (2 * math.pi), atan2(y, x)
