"""The radiation pattern."""

import numpy as np

from dialects.arrays import IntArray, SingleArray
from dialects.basic.arithmetic import ONE, ZERO, add, add_up, stored
from dialects.basic.functions import cos, log, sin
from mininec.engines.interface.results import LEAST_GAIN, NO_GAIN_DBI, PatternResult
from mininec.engines.interface.typed_model import PatternRequest, TypedSteps
from mininec.engines.original.antenna import Antenna
from mininec.engines.original.phasors import (
    RADIANS_PER_DEGREE,
    TWO,
    degrees,
    dot,
    magnitude,
    norm,
    singles,
    times,
)
from mininec.engines.original.potential import MIRROR
from mininec.engines.original.reflection import Rays, reflect
from mininec.model import Ground

_OHMS_OVER_4_PI = np.float32(29.979221)
_GAIN_PER_WATT = np.float32(0.016678)  # 2 pi over the impedance of free space
_DECIBELS_PER_NEPER = np.float32(4.343)
_DIRECTIONS_AT_ONCE = 256


def radiation_pattern(antenna: Antenna, request: PatternRequest) -> PatternResult:
    watts, scale = antenna.at_power(request.watts)
    zenith, azimuth = (
        grid.ravel() for grid in np.meshgrid(_angles(request.zenith), _angles(request.azimuth))
    )
    field = np.empty((2, 2, len(zenith)), np.float32)  # [part, (theta, phi), direction]
    for first in range(0, len(zenith), _DIRECTIONS_AT_ONCE):
        block = slice(first, first + _DIRECTIONS_AT_ONCE)
        field[..., block] = _field(antenna, zenith[block], azimuth[block])
    if request.in_volts:
        field = stored(field / np.float32(request.distance or 1))
        values = np.stack([stored(magnitude(field) * scale), degrees(field)], axis=1).reshape(4, -1)
    else:
        gains = _GAIN_PER_WATT / antenna.watts * norm(field)
        values = _decibels(np.vstack([gains, add(*gains)]))
    angles = np.stack([zenith, azimuth], axis=1)
    scaled_watts = antenna.watts * scale * scale
    return PatternResult(
        request, angles.astype(float), values.T.astype(float), float(watts), float(scaled_watts)
    )


def _angles(steps: TypedSteps) -> SingleArray:
    """By repeated addition, so that rounding errors gather."""
    angles = [np.float32(steps.first)]
    for _ in range(len(steps) - 1):
        angles.append(add(angles[-1], np.float32(steps.step)))
    return singles(angles[: len(steps)])


def _decibels(gains: SingleArray) -> SingleArray:
    heard = gains > np.float32(LEAST_GAIN)
    return np.where(heard, _DECIBELS_PER_NEPER * log(np.where(heard, gains, ONE)), np.float32(NO_GAIN_DBI))


def _field(antenna: Antenna, zenith: SingleArray, azimuth: SingleArray) -> SingleArray:
    """Volts at one metre, [part, (theta, phi), direction]."""
    theta, phi = zenith * RADIANS_PER_DEGREE, azimuth * RADIANS_PER_DEGREE
    rays = Rays(cos(theta), sin(theta), cos(phi), sin(phi))
    outward = np.stack(
        [rays.sin_zenith * rays.cos_azimuth, rays.sin_zenith * rays.sin_azimuth, rays.cos_zenith]
    )
    terms = [_plain_terms(antenna, outward, image=False)]
    if antenna.ground is not None and antenna.ground.media:
        terms.append(_reflected_terms(antenna, antenna.ground, rays, outward))
    elif antenna.ground is not None:
        terms.append(_plain_terms(antenna, outward, image=True))
    moment = add_up(np.concatenate(terms))

    downward = (rays.cos_zenith * rays.cos_azimuth, rays.cos_zenith * rays.sin_azimuth, -rays.sin_zenith)
    across = np.stack(
        [dot(moment, downward), add(moment[0] * -rays.sin_azimuth, moment[1] * rays.cos_azimuth)]
    )
    return np.stack([across[:, 1], -across[:, 0]]) * _OHMS_OVER_4_PI


def _halves(antenna: Antenna, image: bool) -> tuple[IntArray, SingleArray, SingleArray]:
    """For each half of each pulse in turn: the pulse, its signed length in radians, and its direction."""
    pulses = antenna.pulses
    sides = (pulses.behind, pulses.ahead)
    pulse = np.repeat(np.arange(len(pulses)), 2)
    radians = np.stack(
        [side.sign * antenna.wave.number * side.length / TWO for side in sides], axis=-1
    ).ravel()
    direction = np.stack([side.direction for side in sides], axis=-1).reshape(3, -1)
    # A grounded pulse counts once, with its image: the vertical part doubled, the rest cancelled.
    grounded = pulses.grounded[pulse]
    direction[:, grounded] *= singles([0, 0, 2])[:, None]
    kept = ~grounded if image else ~(grounded & (radians < ZERO))
    return pulse[kept], singles(radians[kept]), direction[:, kept]


def _moments(antenna: Antenna, pulse: IntArray, radians: SingleArray, phase: SingleArray) -> SingleArray:
    """[part, half, direction]"""
    return radians[:, None] * times((cos(phase), sin(phase)), antenna.amperes[:, pulse, None])


def _plain_terms(antenna: Antenna, outward: SingleArray, image: bool) -> SingleArray:
    """[term, xyz, part, direction] of the wires, or of their image in a perfect ground."""
    pulse, radians, direction = _halves(antenna, image)
    centre = antenna.pulses.centre[:, pulse]
    if image:
        centre, direction = centre * MIRROR, direction * -MIRROR
    moments = _moments(antenna, pulse, radians, antenna.wave.number * dot(centre[..., None], outward))
    return np.moveaxis(direction[:, None, :, None] * moments, 2, 0)


def _reflected_terms(antenna: Antenna, ground: Ground, rays: Rays, outward: SingleArray) -> SingleArray:
    """Two terms for each half: the excess of horizontal polarisation, then the whole as if vertical."""
    pulse, radians, direction = _halves(antenna, image=True)
    centre = antenna.pulses.centre[:, pulse]
    reflection = reflect(centre, rays, ground, antenna.wave)
    x, y, z = centre[..., None]
    depth = add(z, -TWO * reflection.height)
    phase = add(x * outward[0], -depth * outward[2], y * outward[1]) * antenna.wave.number
    moments = _moments(antenna, pulse, radians, phase)

    sideways = np.stack([-rays.sin_azimuth, rays.cos_azimuth, np.zeros_like(rays.cos_azimuth)])
    crosswise = add(direction[0, :, None] * sideways[0], direction[1, :, None] * sideways[1])
    excess = -sideways[:, None, None] * (crosswise * times(moments, reflection.horizontal_excess))
    vertical = (direction * -MIRROR)[:, None, :, None] * times(moments, reflection.vertical)
    terms = np.stack([np.moveaxis(excess, 2, 0), np.moveaxis(vertical, 2, 0)], axis=1)
    return terms.reshape(-1, *terms.shape[2:])
