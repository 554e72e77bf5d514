"""The terms that the search's merit is a sum of."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray

LIMIT_PRICE = 0.06  # for each neper over a limit, and each unit of sharpness


@dataclass(frozen=True)
class Terms:
    """A value for each build, with its slope and the convex part of its curvature by each free value."""

    value: FloatArray  # [build]
    slope: FloatArray  # [build, value]
    roots: FloatArray  # [build, row, value]: the curvature is the sum of the rows' outer squares

    def __add__(self, other: "Terms") -> "Terms":
        return Terms(self.value + other.value, self.slope + other.slope, np.hstack([self.roots, other.roots]))


def limit(logs: FloatArray, relative: ComplexArray | FloatArray, sharpness: float) -> Terms:
    """Next to nothing while logs [build, term] are under 0, and steep beyond."""
    price, steepness = LIMIT_PRICE * sharpness, 2 * sharpness
    shares = logistic(steepness * logs)[..., None]
    roots = np.sqrt(price * steepness * shares * (1 - shares)) * relative.real
    return Terms(
        price * np.logaddexp(0, steepness * logs).sum(axis=1) / steepness,
        price * (shares * relative.real).sum(axis=1),
        np.hstack([roots, np.sqrt(price * shares) * relative.imag]),
    )


def logistic(x: FloatArray) -> FloatArray:
    return (1 + np.tanh(x / 2)) / 2
