"""The wanted pattern, as a function of ξ = sin θ / sin θ0 on [-1, 1]. It is zero outside."""

import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import FloatArray


@dataclass(frozen=True)
class CosineTarget:
    """cos(πξ/2) to a power; the power 0 is a flat top."""

    exponent: float

    def __call__(self, xi: FloatArray) -> FloatArray:
        cosine = np.sin(np.pi / 2 * (1 - np.minimum(abs(xi), 1)))  # exactly 0 at the edges
        return np.where(abs(xi) <= 1, cosine**self.exponent, 0.0)

    def __str__(self) -> str:
        return f"cos {self.exponent:g}" if self.exponent else "const"

    @property
    def breaks(self) -> FloatArray:
        """Where to cut an integral: across the peak, and ever closer to the branch points at the edges."""
        half = np.linspace(0, 1, 3 + math.ceil(2 * math.sqrt(self.exponent)))
        if self.exponent % 1:
            half = np.concatenate([half, 1 - 0.6 ** np.arange(1, 50)])
        return np.concatenate([-half, half])

    @property
    def is_even(self) -> bool:
        return True

    @property
    def peak(self) -> float:
        return 1.0


@dataclass(frozen=True)
class TableTarget:
    """Straight lines through points of rising ξ, and zero beyond them. Two at one ξ make a step."""

    xi: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, xi: FloatArray) -> FloatArray:
        return np.interp(xi, self.xi, self.values, left=0, right=0)

    def __str__(self) -> str:
        return f"table of {len(self.xi)} points"

    @property
    def breaks(self) -> FloatArray:
        """Where to cut an integral."""
        return np.array(self.xi)

    @property
    def is_even(self) -> bool:
        # Two points fix each straight piece, and they keep clear of any step.
        knots = np.unique(np.round(np.concatenate([[0], abs(self.breaks)]), 12))
        inside = (knots[:-1] + np.outer([1 / 3, 2 / 3], np.diff(knots))).ravel()
        return bool(np.all(abs(self(inside) - self(-inside)) <= 1e-9 * self.peak))

    @property
    def peak(self) -> float:
        return max(self.values)

    @property
    def area(self) -> float:
        return float(np.diff(self.xi) @ np.add(self.values[1:], self.values[:-1]) / 2)


Target = CosineTarget | TableTarget
