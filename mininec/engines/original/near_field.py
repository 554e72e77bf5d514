"""Near fields, as differences of the potentials over a thousandth of a wavelength."""

import numpy as np

from dialects.arrays import SingleArray
from dialects.basic.arithmetic import add, add_up, stored, subtract
from dialects.basic.functions import cos, sin, sqr
from mininec.engines.interface.results import NearFieldResult
from mininec.engines.interface.typed_model import NearFieldRequest, TypedSteps
from mininec.engines.original.antenna import Antenna
from mininec.engines.original.phasors import (
    FOUR,
    PI,
    RADIANS_PER_DEGREE,
    TWO,
    degrees,
    magnitude,
    norm,
    times,
)
from mininec.engines.original.potential import (
    Stretch,
    half_segments,
    potential,
    vector_potential,
    whole_segments,
)

_POINTS_AT_ONCE = 64


def near_field(antenna: Antenna, request: NearFieldRequest) -> tuple[NearFieldResult, SingleArray]:
    """The table, and the field before it is scaled: [part, xyz, point]."""
    watts, scale = antenna.at_power(request.watts)
    if request.magnetic:
        scale = scale / (antenna.wave.probe_length * PI) / FOUR
    z, y, x = np.meshgrid(*map(_coordinates, reversed(request.axes)), indexing="ij")
    points = np.stack([x, y, z]).reshape(3, -1)
    field = np.empty((2, *points.shape), np.float32)
    for first in range(0, points.shape[1], _POINTS_AT_ONCE):
        block = slice(first, first + _POINTS_AT_ONCE)
        field[..., block] = (_curl if request.magnetic else _electric)(antenna, points[:, block])
    size, phase = magnitude(field), degrees(field, half_turn_on_axis=True)
    phasors = stored(np.stack([scale * field[0], scale * field[1], scale * size, phase]))
    peaks = stored(scale * _peak(size, phase))
    table = NearFieldResult(
        request, points.T.astype(float), phasors.T.astype(float), peaks.astype(float), float(watts)
    )
    return table, field


def _coordinates(steps: TypedSteps) -> SingleArray:
    return add(np.float32(steps.first), np.arange(len(steps), dtype=np.float32) * np.float32(steps.step))


def _peak(size: SingleArray, phase: SingleArray) -> SingleArray:
    """Half the major axis of the field's ellipse."""
    squares, doubled = stored(size * size), TWO * (phase * RADIANS_PER_DEGREE)
    swing = sqr(norm((add(*(squares * cos(doubled))), add(*(squares * sin(doubled))))))
    return sqr(add(add(*squares) / TWO, swing / TWO))


def _images(antenna: Antenna) -> tuple[bool, ...]:
    return (False,) if antenna.ground is None else (False, True)


def _psi(antenna: Antenna, points: SingleArray, stretch: Stretch, image: bool) -> SingleArray:
    shape = (points.shape[1], len(antenna.pulses))
    wanted = np.broadcast_to(~(antenna.pulses.grounded & image), shape)
    return potential(points, stretch, antenna.wave, image, wanted)


def _vector(antenna: Antenna, points: SingleArray, image: bool) -> SingleArray:
    behind, ahead = (_psi(antenna, points, half, image) for half in half_segments(antenna.pulses))
    return vector_potential(antenna.pulses, behind, ahead, image)


def _probe_ends(antenna: Antenna, points: SingleArray) -> SingleArray:
    """[xyz, (axis of the probe, its back or front end, point)]"""
    steps = np.eye(3, dtype=np.float32) * (antenna.wave.probe_length / TWO)
    return add(points[:, None, None], np.stack([-steps, steps], axis=-1)[..., None]).reshape(3, -1)


def _electric(antenna: Antenna, points: SingleArray) -> SingleArray:
    pulses, wave = antenna.pulses, antenna.wave
    ends = _probe_ends(antenna, points)
    shares = []  # each [part, xyz, point, pulse]
    for image in _images(antenna):
        behind, ahead = (
            _psi(antenna, ends, whole, image).reshape(2, 3, 2, points.shape[1], len(pulses))
            for whole in whole_segments(pulses)
        )
        induction = _vector(antenna, points, image) * (TWO * wave.probe_length) * wave.half_number_squared
        share = add(
            subtract(ahead[:, :, 0], ahead[:, :, 1]) / pulses.ahead.length,
            subtract(behind[:, :, 1], behind[:, :, 0]) / pulses.behind.length,
            induction.swapaxes(0, 1),
        )
        shares.append(-share if image else share)
    real, imaginary = add_up(np.moveaxis(times(add(*shares), antenna.amperes), -1, 0))
    return np.stack([wave.ohm_metres * imaginary, -wave.ohm_metres * real]) / wave.probe_length


def _curl(antenna: Antenna, points: SingleArray) -> SingleArray:
    ends = _probe_ends(antenna, points)
    shares = []  # each [part, xyz, probe end, pulse]
    for image in _images(antenna):
        share = times(_vector(antenna, ends, image).swapaxes(0, 1), antenna.amperes)
        shares.append(-share if image else share)
    terms = np.stack(shares, axis=-1).reshape(2, 3, 3, 2, points.shape[1], -1)
    # Each component of the vector potential as [axis of the probe, its end, part, point].
    x, y, z = np.moveaxis(add_up(np.moveaxis(terms, -1, 0)), 0, 3)
    back, front = 0, 1
    curl = (
        add(z[1, front], -z[1, back], -y[2, front], y[2, back]),
        add(z[0, back], -z[0, front], -x[2, back], x[2, front]),
        add(y[0, front], -y[0, back], -x[1, front], x[1, back]),
    )
    return np.stack(curl, axis=1)
