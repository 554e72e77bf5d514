"""TD-866's error as a function of the drive, in coordinates that make it easy to descend.

A gain is a ratio of two quadratic forms, so a wanted null is a very narrow valley. The coordinates stretch
each point's field by the level wanted there. That opens the valleys, and puts random drives inside them.
"""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from optimal.problem import GAIN_FACTOR

DB_PER_LOG = 10 / np.log(10)

# No direction is stretched by more than 120 dB, so that the change of coordinates stays accurate.
_LEAST_LEVEL = 1e-12
_TINY = 1e-200


@dataclass(frozen=True)
class Landscape:
    """error(x) = sum of weight * (ln(|fields x|^2 / sum(conductance |x|^2)) - level)^2."""

    to_volts: ComplexArray  # [feed, coordinate]
    fields: ComplexArray  # [point, polarisation, coordinate]
    conductances: FloatArray  # [coordinate]
    levels: FloatArray  # [point]
    weights: FloatArray  # [point], with a sum of 1
    unit: float  # TD-866's error for an error of 1 here

    def slope(self, drives: ComplexArray) -> tuple[FloatArray, ComplexArray]:
        """The error of each column of drives, and a quarter of its gradient, as d/dRe + j d/dIm."""
        points, polarisations, size = self.fields.shape
        rows = self.fields.reshape(-1, size)
        field = (rows @ drives).reshape(points, polarisations, -1)
        intensity = (field.real**2 + field.imag**2).sum(axis=1) + _TINY
        power = self.conductances @ (drives.real**2 + drives.imag**2)
        excess = np.log(intensity / (abs(power) + _TINY)) - self.levels[:, None]
        pull = self.weights[:, None] * excess
        field *= (pull / intensity)[:, None]
        gradient = rows.conj().T @ field.reshape(len(rows), -1)
        gradient -= drives * (self.conductances[:, None] * (pull.sum(axis=0) / (power + _TINY)))
        return np.where(power > 0, (pull * excess).sum(axis=0), np.inf), gradient

    def curvature(self, drive: ComplexArray) -> FloatArray:
        """A quarter of the Hessian at one drive, over its real parts and then its imaginary parts."""
        field = self.fields @ drive
        intensity = (abs(field) ** 2).sum(axis=1) + _TINY
        power = self.conductances @ abs(drive) ** 2
        pull = self.weights * (np.log(intensity / power) - self.levels)
        of_intensity = as_reals(np.einsum("pck,pc->pk", self.fields.conj(), field) / intensity[:, None])
        of_power = as_reals(self.conductances * drive / power)
        of_excess = of_intensity - of_power
        rows = self.fields.reshape(-1, len(drive))
        forms = (rows.conj().T * np.repeat(pull / intensity, self.fields.shape[1])) @ rows
        forms -= np.diag(self.conductances * pull.sum() / power)
        return np.block([[forms.real, -forms.imag], [forms.imag, forms.real]]) + 2 * (
            (of_excess.T * self.weights) @ of_excess
            - (of_intensity.T * pull) @ of_intensity
            + pull.sum() * np.outer(of_power, of_power)
        )


def landscape_of(
    conductance: ComplexArray, fields: ComplexArray, wanted_dbi: FloatArray, weights: FloatArray
) -> Landscape:
    """`conductance` is the admittance's Hermitian part. Each point needs a field and a weight above 0."""
    conductances, modes = np.linalg.eigh(conductance)
    largest = conductances[-1]
    conductances = conductances / largest
    strengths = np.linalg.norm(fields, axis=(1, 2))
    fields = fields / strengths[:, None, None] @ modes
    levels = wanted_dbi / DB_PER_LOG + np.log(largest / 2 / GAIN_FACTOR) - 2 * np.log(strengths)
    shares = weights / weights.sum()

    stretch = shares * np.exp(-np.maximum(levels, np.log(_LEAST_LEVEL)))
    rows = fields.reshape(-1, len(modes))
    metric = (rows.conj().T * np.repeat(stretch, fields.shape[1])) @ rows + np.diag(abs(conductances))
    scales, axes = np.linalg.eigh(metric)
    axes = axes / np.sqrt(np.maximum(scales, 1e-3 * _LEAST_LEVEL * scales[-1]))
    # A last rotation makes the power a plain sum of squares.
    conductances, rotation = np.linalg.eigh((axes.conj().T * conductances) @ axes)
    axes = axes @ rotation
    return Landscape(modes @ axes, fields @ axes, conductances, levels, shares, weights.sum() * DB_PER_LOG**2)


def as_reals(values: ComplexArray) -> FloatArray:
    return np.concatenate([values.real, values.imag], axis=-1)
