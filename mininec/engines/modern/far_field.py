"""The radiated field, with each pulse as a short dipole at its node, as in MININEC."""

import numpy as np

from dialects.arrays import ComplexArray, FloatArray, IntArray
from mininec.engines.modern.constants import FIELD_OHMS, MIRROR
from mininec.engines.modern.integrals import Real, RealArray
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.reflection import HORIZON, reflection_factors

_ENTRIES_AT_ONCE = 100_000


def far_field(
    mesh: Mesh, k: float, currents: ComplexArray, zenith: FloatArray, azimuth: FloatArray, real: Real
) -> ComplexArray:
    """[direction, (theta, phi), drive] volts at 1 m for [pulse, drive] currents. Angles are radians."""
    ground = mesh.model.ground
    field = np.zeros((len(zenith), 2, currents.shape[1]), dtype=complex)
    if cones := _tower_cones(mesh, zenith):
        _add_towers(field, mesh, k, currents, zenith, azimuth, cones)
    else:
        frames = _frames(zenith, azimuth)
        _add_pulses(field, mesh, k, currents, frames, real)
        if mesh.buried.any():
            from mininec.engines.modern.soil.far_field import from_buried

            field += from_buried(mesh, k, currents, frames, real)
    if ground is not None:
        field[np.cos(zenith) < -HORIZON] = 0
    field *= -1j * k * FIELD_OHMS
    return field


def _tower_cones(mesh: Mesh, zenith: FloatArray) -> list[IntArray]:
    """The directions grouped by zenith angle, if the wires are all vertical and the groups large."""
    ground = mesh.model.ground
    if mesh.segment_vectors[:, :2].any() or (ground is not None and ground.media):
        return []
    order = np.argsort(zenith, kind="stable")
    steps = np.flatnonzero(np.diff(zenith[order])) + 1
    return np.split(order, steps) if 8 * (len(steps) + 1) <= len(zenith) else []


def _add_towers(
    field: ComplexArray,
    mesh: Mesh,
    k: float,
    currents: ComplexArray,
    zenith: FloatArray,
    azimuth: FloatArray,
    cones: list[IntArray],
) -> None:
    """Round one cone a vertical wire radiates as a point, so its pulses are summed only once."""
    firsts = np.flatnonzero(np.diff(mesh.pulse_wires, prepend=-1))
    sites, heights = mesh.positions[firsts, :2], mesh.positions[:, 2]
    moments = mesh.pulse_vectors[:, 2:] * currents
    bearings = np.column_stack((np.cos(azimuth), np.sin(azimuth)))
    for cone in cones:
        sin, cos = np.sin(zenith[cone[0]]), np.cos(zenith[cone[0]])
        phase = k * cos * heights
        factors = np.exp(1j * phase) if mesh.model.ground is None else 2 * np.cos(phase)
        towers = np.add.reduceat(moments * (-sin * factors)[:, None], firsts)
        step = max(_ENTRIES_AT_ONCE // len(sites), 32)
        for start in range(0, len(cone), step):
            part = cone[start : start + step]
            field[part, 0] = np.exp(1j * (bearings[part] @ (k * sin * sites.T))) @ towers


def _add_pulses(
    field: ComplexArray, mesh: Mesh, k: float, currents: ComplexArray, frames: FloatArray, real: Real
) -> None:
    ground = mesh.model.ground
    vectors, positions = mesh.pulse_vectors_in_air, mesh.positions
    if mesh.buried.any():
        if not (in_air := vectors.any(axis=1)).any():
            return
        vectors, positions, currents = vectors[in_air], positions[in_air], currents[in_air]
    axes = np.flatnonzero(vectors.any(axis=0))
    scale = np.abs(currents).max() or 1.0  # keeps any drive within the range of single precision
    moments = (vectors[:, axes, None] * (currents[:, None] / scale)).reshape(len(currents), -1)
    parts = np.ascontiguousarray(moments).view(np.float64).astype(real)
    points = (k * (positions - mesh.centre).T).astype(real)

    def summed(outward: FloatArray, factors: ComplexArray | None = None) -> ComplexArray:
        """[direction, axis, drive]"""
        phase = outward.astype(real) @ points
        if factors is None:
            total = _complex(np.cos(phase) @ parts) + 1j * _complex(np.sin(phase) @ parts)
        else:
            total = (factors * (np.cos(phase) + 1j * np.sin(phase))) @ moments
        return total.reshape(len(outward), len(axes), currents.shape[1])

    step = max(_ENTRIES_AT_ONCE // len(currents), 32)
    for start in range(0, len(frames), step):
        frame, part = frames[start : start + step], field[start : start + step]
        part += _project(frame[:, 1:, axes], summed(frame[:, 0]))
        if ground is None:
            continue
        outward, units = frame[:, 0] * MIRROR, (frame[:, 1:] * MIRROR)[..., axes]
        if not ground.media:
            part -= _project(units, summed(outward))
            continue
        factors = reflection_factors(ground, k, positions, frame[:, 0])
        if factors[0].shape[1] == 1:
            part -= _project(units, summed(outward)) * np.stack(factors, axis=1)
        else:
            for side, factor in enumerate(factors):
                part[:, side] -= _project(units, summed(outward, factor))[:, side]
    field *= (scale * np.exp(1j * k * (frames[:, 0] @ mesh.centre)))[:, None, None]


def _project(units: FloatArray, vectors: ComplexArray) -> ComplexArray:
    return np.einsum("dpx,dxf->dpf", units, vectors)


def _complex(pairs: RealArray) -> ComplexArray:
    return pairs.astype(np.float64, copy=False).view(np.complex128)


def _frames(zenith: FloatArray, azimuth: FloatArray) -> FloatArray:
    """[direction, (outward, theta, phi), xyz] unit vectors."""
    sin, cos, east, north = np.sin(zenith), np.cos(zenith), np.cos(azimuth), np.sin(azimuth)
    rows = [[sin * east, sin * north, cos], [cos * east, cos * north, -sin], [-north, east, 0 * sin]]
    return np.array(rows).transpose(2, 0, 1)
