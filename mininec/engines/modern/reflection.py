"""How real ground reflects the far field (TD-938's media and radial screen)."""

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import WAVE_IMPEDANCE
from mininec.model import Ground

HORIZON = 1e-12  # The cosine of 90 degrees is not quite 0.


def reflection_factors(
    ground: Ground, k: float, points: FloatArray, outward: FloatArray
) -> list[ComplexArray]:
    """[direction, pulse] factors on a perfect ground's image, for vertical and for horizontal polarisation.

    They are Fresnel's coefficients for the medium in which each ray strikes z = 0, with the delay to its
    height. A screen of radials is an inductive surface in parallel with the first medium. Where the ground is
    the same everywhere, the pulse axis has length 1.
    """
    media = ground.media
    cos = np.maximum(outward[:, 2:], HORIZON)
    surface = 1 / np.sqrt(
        np.array([m.permittivity - 1j * m.conductivity * WAVE_IMPEDANCE / k for m in media])
    )
    heights = np.array([medium.height for medium in media])
    if len(media) == 1 and not ground.radials:
        return _fresnel(surface, cos, 2 * k * heights * cos)

    x = points[:, 0] + points[:, 2] * (outward[:, :1] / cos)
    radius = np.hypot(x, points[:, 1] + points[:, 2] * (outward[:, 1:2] / cos))
    bounds = np.maximum.accumulate([medium.extent for medium in media])
    struck = np.searchsorted(bounds[:-1], radius if ground.circular else x)
    factors = [np.take_along_axis(f, struck, axis=1) for f in _fresnel(surface, cos, 2 * k * heights * cos)]
    if ground.radials:
        if ground.screen_radius:
            screened = radius <= ground.screen_radius
        else:
            screened = (radius if ground.circular else x) <= bounds[0]
        bundle = ground.radials * ground.radial_radius
        spread = radius[screened] + bundle
        screen = 1j * k * spread / ground.radials * np.log(spread / bundle)
        cos = np.broadcast_to(cos, screened.shape)[screened]
        shunted = _fresnel(surface[0] * screen / (surface[0] + screen), cos, 2 * k * heights[0] * cos)
        for factor, values in zip(factors, shunted, strict=True):
            factor[screened] = values
    return factors


def _fresnel(surface: ComplexArray, cos: FloatArray, phase: FloatArray) -> list[ComplexArray]:
    """`surface` is the medium's wave impedance over that of free space; `cos` is of the zenith angle."""
    refracted = np.sqrt(1 - surface**2 * (1 - cos**2))
    delay = np.exp(1j * phase)
    vertical = (cos - surface * refracted) / (cos + surface * refracted)
    horizontal = (refracted - surface * cos) / (refracted + surface * cos)
    return [vertical * delay, horizontal * delay]
