"""E and H close to the wires, from the pulses' currents and the segments' charges."""

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import FIELD_OHMS, MIRROR
from mininec.engines.modern.integrals import GAUSS_POINTS, GAUSS_WEIGHTS
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.proximity import dot, norm

_ENTRIES_AT_ONCE = 20_000


def near_field(
    mesh: Mesh, k: float, currents: ComplexArray, points: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """V/m and A/m, each [point, xyz, drive], for [pulse, drive] currents. Any ground counts as perfect."""
    at_nodes = mesh.node_currents(currents)
    # Each half of a segment carries the current of its own node, and half of the segment's charge.
    flowing = np.concatenate((at_nodes[mesh.segment_nodes], at_nodes[mesh.segment_nodes + 1]))
    left = np.tile(at_nodes[mesh.segment_nodes] - at_nodes[mesh.segment_nodes + 1], (2, 1)) / 2
    vectors, radii = np.tile(mesh.segment_vectors / 2, (2, 1)), np.tile(mesh.segment_radii, 2)
    quarters = mesh.segment_vectors / 4
    centres = np.concatenate((mesh.segment_centres - quarters, mesh.segment_centres + quarters))
    if mesh.model.ground is not None:
        centres, vectors = (np.concatenate((array, array * MIRROR)) for array in (centres, vectors))
        flowing, left = (np.concatenate((array, -array)) for array in (flowing, left))
        radii = np.tile(radii, 2)

    electric, magnetic = np.empty((2, len(points), 3, currents.shape[1]), dtype=complex)
    step = max(_ENTRIES_AT_ONCE // len(centres), 1)
    for start in range(0, len(points), step):
        part = slice(start, start + step)
        potential, gradient = _potentials(points[part, None] - centres, vectors, radii, k)
        electric[part] = (potential[:, None] * vectors.T) @ flowing * (-1j * k * FIELD_OHMS)
        electric[part] += gradient.transpose(0, 2, 1) @ left * (1j * FIELD_OHMS / k)
        magnetic[part] = np.cross(gradient, vectors).transpose(0, 2, 1) @ flowing / (4 * np.pi)
    if mesh.model.ground is not None:
        electric[points[:, 2] < 0] = magnetic[points[:, 2] < 0] = 0
    return electric, magnetic


def _potentials(
    offsets: FloatArray, vectors: FloatArray, radii: FloatArray, k: float
) -> tuple[ComplexArray, ComplexArray]:
    """The mean of exp(-jkR) / R over each filament, [point, filament], and its gradient, [..., xyz]."""
    lengths = norm(vectors)
    axes = vectors / lengths[:, None]
    along = dot(offsets, axes)
    across = offsets - along[..., None] * axes
    across2 = np.maximum(dot(across, across), radii**2)  # A point inside a wire counts as on its surface.

    upper, lower = along + lengths / 2, along - lengths / 2
    to_upper, to_lower = np.sqrt(upper**2 + across2), np.sqrt(lower**2 + across2)
    # The closed forms for 1 / R, arranged so that nothing cancels far from the filament.
    outer = to_upper + to_lower
    beside = to_upper * to_lower + np.abs(upper * lower)
    spare = across2 + np.where(upper * lower > 0, beside, across2 * (upper**2 + lower**2 + across2) / beside)
    potential = np.log1p(lengths * (outer + lengths) / spare) / lengths + 0j
    axial = -2 * along / (outer * to_upper * to_lower) + 0j
    radial = -outer / (to_upper * to_lower * spare) + 0j

    for point, weight in zip(GAUSS_POINTS, GAUSS_WEIGHTS, strict=True):
        shift = along - point * lengths
        distance = np.sqrt(shift**2 + across2)
        rest = np.expm1(-1j * k * distance)
        slope = (rest + 1j * k * distance * (rest + 1)) * (-weight / distance**3)
        potential += rest * (weight / distance)
        axial += slope * shift
        radial += slope
    return potential, axial[..., None] * axes + radial[..., None] * across
