"""What buried currents radiate into the sky: by reciprocity, the plane wave that the surface lets in."""

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.integrals import Real
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.reflection import HORIZON
from mininec.engines.modern.soil.sommerfeld import HalfSpace

_ENTRIES_AT_ONCE = 100_000


def from_buried(mesh: Mesh, k: float, currents: ComplexArray, frames: FloatArray, real: Real) -> ComplexArray:
    """[direction, (theta, phi), drive] ampere metres, for [direction, (outward, theta, phi), xyz] frames."""
    permittivity = HalfSpace.under(mesh.model, k).permittivity
    vectors = mesh.pulse_vectors - mesh.pulse_vectors_in_air
    pulses = np.flatnonzero(vectors.any(axis=1))
    scale = np.abs(currents).max() or 1.0
    moments = (vectors[pulses, :, None] * (currents[pulses, None] / scale)).reshape(len(pulses), -1)
    parts = np.ascontiguousarray(moments).view(np.float64).astype(real)
    points = k * (mesh.positions[pulses] - mesh.centre).T.astype(real)
    np.minimum(points[2], 0, out=points[2])

    cos = np.maximum(frames[:, 0, 2], HORIZON)
    downward = np.sqrt(permittivity - 1 + cos**2)  # the wave's vertical number in soil, over k
    slants = np.column_stack((frames[:, 0, :2], downward.real)).astype(real)
    sums = np.empty((len(frames), moments.shape[1]), dtype=complex)
    step = max(_ENTRIES_AT_ONCE // len(pulses), 32)
    for start in range(0, len(frames), step):
        part = slice(start, start + step)
        phase = slants[part] @ points
        left = np.exp(
            np.maximum(
                np.outer(-downward[part].imag.astype(real), points[2]), np.log(np.finfo(real).tiny) / 2
            )
        )
        cosines, sines = (
            ((turn(phase) * left) @ parts).astype(float).view(complex) for turn in (np.cos, np.sin)
        )
        sums[part] = cosines + 1j * sines

    vertical = 2 / (permittivity * cos + downward)
    units = frames[:, 1:].astype(complex)
    units[:, 0, :2] *= (vertical * downward)[:, None]
    units[:, 0, 2] *= vertical * cos
    units[:, 1] *= (2 * cos / (cos + downward))[:, None]
    units *= (scale * np.exp(1j * k * (frames[:, 0] @ mesh.centre)))[:, None, None]
    return units @ sums.reshape(len(frames), 3, -1)
