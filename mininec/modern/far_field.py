"""The radiated field, with each pulse as a short dipole at its node (TD-938, far zone)."""

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.model import Ground
from mininec.modern.constants import FIELD_OHMS, MIRROR, WAVE_IMPEDANCE
from mininec.modern.integrals import Real
from mininec.modern.matrix import Matrix
from mininec.modern.mesh import Mesh

_ENTRIES_AT_ONCE = 60_000
_HORIZON = 1e-12  # The cosine of 90 degrees is not quite 0.


def far_field(
    mesh: Mesh, k: float, currents: ComplexArray, zenith: FloatArray, azimuth: FloatArray, real: Real
) -> ComplexArray:
    """[direction, (theta, phi), drive] volts at 1 m for [pulse, drive] currents. Angles are radians."""
    ground = mesh.model.ground
    frames = _frames(zenith, azimuth)
    vectors = mesh.half_vectors.sum(axis=1)
    axes = np.flatnonzero(vectors.any(axis=0))
    moments = (vectors[:, axes, None] * currents[:, None]).reshape(len(vectors), -1)
    moments = moments.astype(np.result_type(real, np.complex64))
    field = np.empty((len(frames), 2, currents.shape[1]), dtype=complex)

    def radiated(phasors: Matrix, units: FloatArray) -> ComplexArray:
        return units[:, :, axes] @ (phasors @ moments).reshape(len(units), len(axes), currents.shape[1])

    step = max(_ENTRIES_AT_ONCE // len(vectors), 32)
    for start in range(0, len(frames), step):
        frame, part = frames[start : start + step], field[start : start + step]
        outward, units = frame[:, 0], frame[:, 1:]
        part[:] = radiated(_phasors(k * outward, mesh.positions, real), units)
        if ground is None:
            continue
        images, units = _phasors(k * outward * MIRROR, mesh.positions, real), units * MIRROR
        if ground.media:
            for side, factor in enumerate(_reflection(ground, k, mesh.positions, outward)):
                part[:, side] -= radiated(images * factor, units)[:, side]
        else:
            part -= radiated(images, units)
        part[outward[:, 2] < -_HORIZON] = 0
    field *= -1j * k * FIELD_OHMS
    return field


def _frames(zenith: FloatArray, azimuth: FloatArray) -> FloatArray:
    """[direction, (outward, theta, phi), xyz] unit vectors."""
    sin, cos, east, north = np.sin(zenith), np.cos(zenith), np.cos(azimuth), np.sin(azimuth)
    rows = [[sin * east, sin * north, cos], [cos * east, cos * north, -sin], [-north, east, 0 * sin]]
    return np.array(rows).transpose(2, 0, 1)


def _phasors(waves: FloatArray, points: FloatArray, real: Real) -> Matrix:
    phase = (waves @ points.T).astype(real, copy=False)
    phasors = np.empty(phase.shape, dtype=np.result_type(real, np.complex64))
    phasors.real, phasors.imag = np.cos(phase), np.sin(phase)
    return phasors


def _reflection(ground: Ground, k: float, points: FloatArray, outward: FloatArray) -> list[ComplexArray]:
    """[direction, pulse] factors on a perfect ground's image, for vertical and for horizontal polarisation.

    They are Fresnel's coefficients for the medium in which each ray strikes z = 0, with the delay to its height.
    """
    media = ground.media
    cos = np.maximum(outward[:, 2:], _HORIZON)
    surface = 1 / np.sqrt([m.permittivity - 1j * m.conductivity * WAVE_IMPEDANCE / k for m in media])
    heights = np.array([medium.height for medium in media])
    if len(media) == 1 and not ground.radials:
        return _fresnel(surface, cos, 2 * k * heights * cos)

    x = points[:, 0] + points[:, 2] * (outward[:, :1] / cos)
    radius = np.hypot(x, points[:, 1] + points[:, 2] * (outward[:, 1:2] / cos))
    bounds = np.maximum.accumulate([medium.extent for medium in media])
    struck = np.searchsorted(bounds[:-1], radius if ground.circular else x)
    factors = [np.take_along_axis(f, struck, axis=1) for f in _fresnel(surface, cos, 2 * k * heights * cos)]
    if ground.radials:
        screened = (struck == 0) & (radius <= bounds[0] if ground.circular else x <= bounds[0])
        bundle = ground.radials * ground.radial_radius
        spread = radius[screened] + bundle
        screen = 1j * k * spread / ground.radials * np.log(spread / bundle)
        cos = np.broadcast_to(cos, screened.shape)[screened]
        shunted = _fresnel(surface[0] * screen / (surface[0] + screen), cos, 2 * k * heights[0] * cos)
        for factor, values in zip(factors, shunted, strict=True):
            factor[screened] = values
    return factors


def _fresnel(surface: ComplexArray, cos: FloatArray, phase: FloatArray) -> list[ComplexArray]:
    """`surface` is the medium's wave impedance over that of free space, and `cos` that of the zenith angle."""
    refracted = np.sqrt(1 - surface**2 * (1 - cos**2))
    delay = np.exp(1j * phase)
    vertical = (cos - surface * refracted) / (cos + surface * refracted)
    horizontal = (refracted - surface * cos) / (refracted + surface * cos)
    return [vertical * delay, horizontal * delay]
