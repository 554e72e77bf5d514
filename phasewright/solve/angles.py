"""NEC's angles as an operator states them. East is +x and north is +y."""

from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from dialects.arrays import FloatArray

Degrees = TypeVar("Degrees", float, FloatArray)


def elevation_and_bearing(theta_deg: Degrees, phi_deg: Degrees) -> tuple[Degrees, Degrees]:
    """Degrees above the horizon, and clockwise from north. Theta may run past either pole."""
    theta = theta_deg % 360
    past = theta > 180
    return 90 - abs(theta - 360 * past), (90 - phi_deg - 180 * past) % 360


def theta_and_phi(bearing_deg: ArrayLike, elevation_deg: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """NEC's angles for these directions, broadcast together and flat."""
    bearing, elevation = np.broadcast_arrays(np.asarray(bearing_deg, float), np.asarray(elevation_deg, float))
    return 90 - elevation.ravel(), (90 - bearing.ravel()) % 360
