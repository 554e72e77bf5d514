"""Reflection from real ground: Fresnel's coefficients at the specular point of each ray."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import SingleArray
from dialects.basic.arithmetic import ONE, ZERO, add, subtract
from dialects.basic.functions import log, sqr
from mininec.engines.original.phasors import PI, divided, norm, root, singles, times
from mininec.engines.original.wave import Wave
from mininec.model import Ground

_SUSCEPTANCE_SCALE = np.float32(56497.176)  # 1 / (2 epsilon0), for a frequency in MHz
_AT_THE_HORIZON = np.float32(100000)


@dataclass(frozen=True)
class Rays:
    """Directions, by the sines and cosines of their angles."""

    cos_zenith: SingleArray
    sin_zenith: SingleArray
    cos_azimuth: SingleArray
    sin_azimuth: SingleArray


@dataclass(frozen=True)
class Reflection:
    """Each is [..., source point, ray]."""

    vertical: SingleArray
    horizontal_excess: SingleArray  # the horizontal coefficient less the vertical one
    height: SingleArray  # of the reflecting medium


def reflect(points: SingleArray, rays: Rays, ground: Ground, wave: Wave) -> Reflection:
    reach = _specular_reach(points, rays, ground.circular)
    extents = singles([medium.extent for medium in ground.media])
    medium = np.argmax(reach[..., None] <= extents, axis=-1)
    impedance = _surface_impedances(ground, wave)[:, medium]
    if ground.radials:
        screened = reach <= extents[0]
        impedance[:, screened] = _with_screen(impedance[:, screened], reach[screened], ground, wave)

    cosine, sine = rays.cos_zenith, rays.sin_zenith
    square = times(impedance, impedance) * sine * sine
    refraction = root(np.stack([subtract(ONE, square[0]), -square[1]]))
    product = times(refraction, impedance)
    # The compiler expands the product in the denominator; the last bit depends on it.
    below = add(cosine, -refraction[1] * impedance[1], refraction[0] * impedance[0])
    vertical = divided((subtract(cosine, product[0]), -product[1]), (below, product[1]))
    horizontal = divided(subtract(refraction, cosine * impedance), add(refraction, cosine * impedance))
    heights = singles([medium.height for medium in ground.media])
    return Reflection(vertical, subtract(horizontal, vertical), heights[medium])


def _specular_reach(points: SingleArray, rays: Rays, circular: bool) -> SingleArray:
    """The x, or the radius, at which each point's image ray meets the ground."""
    x, y, z = points[..., None]
    level = rays.cos_zenith == ZERO
    run = np.where(level, _AT_THE_HORIZON, z * rays.sin_zenith / np.where(level, ONE, rays.cos_zenith))
    along_x = add(run * rays.cos_azimuth, x)
    return sqr(norm((along_x, add(y, run * rays.sin_azimuth)))) if circular else along_x


def _surface_impedances(ground: Ground, wave: Wave) -> SingleArray:
    """Relative to free space: one over the root of the complex permittivity."""
    permittivity, conductivity = singles(
        [(medium.permittivity, medium.conductivity) for medium in ground.media]
    ).T
    index = root(np.stack([permittivity, -conductivity / (wave.mhz * PI) * _SUSCEPTANCE_SCALE]))
    return np.stack([index[0], -index[1]]) / norm(index)


def _with_screen(soil: SingleArray, reach: SingleArray, ground: Ground, wave: Wave) -> SingleArray:
    """The soil in parallel with the reactance of the radials."""
    count = np.float32(ground.radials)
    closed_radius = count * np.float32(ground.radial_radius)
    radius = add(reach, closed_radius)
    reactance = log(radius / closed_radius) / count * wave.number * radius
    return divided((-soil[1] * reactance, soil[0] * reactance), (soil[0], add(soil[1], reactance)))
