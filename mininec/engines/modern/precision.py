"""When single precision is safe: impedances, resistances and currents must be within 1e-3 of double's."""

import numpy as np

from dialects.arrays import ComplexArray
from mininec.engines.modern.matrix import Matrix
from mininec.engines.modern.mesh import Mesh

_ROUNDING = 2.0**-24
_TOLERANCE = 4e-4  # On even meshes, where all entries round alike, errors reach twice the estimate.
_FEWEST_UNKNOWNS = 100  # Below this there is little time to save.
_FEWEST_WITH_BURIED = 2000  # From here memory matters more.


def worth_trying_single(mesh: Mesh, k: float) -> bool:
    """Not where segments are very short or the model tiny, for it would fail; nor where phases are huge."""
    if len(mesh.pulse_nodes) < _FEWEST_UNKNOWNS:
        return False
    # Short segments at a buried junction often fail the test, and double costs little more in soil.
    if mesh.buried.any() and len(mesh.pulse_nodes) < _FEWEST_WITH_BURIED:
        return False
    ground = mesh.model.ground is not None
    extent = max(np.ptp(mesh.nodes, axis=0).max(), 2 * mesh.nodes[:, 2].max() if ground else 0)
    return bool(k * mesh.segment_lengths.mean() > 0.02 and 1 < k * extent < 1000)


def rounding_is_harmless(
    mesh: Mesh, matrix: Matrix, currents: ComplexArray, admittance: ComplexArray, drives: ComplexArray
) -> bool:
    """For 1 V on each feed and for `drives`, [feed, drive], the last of which is the model's own.

    An error dZ in the matrix changes the admittance between two drives by I1' dZ I2, and the diagonal of Z is
    its largest part. That change is set against the real power, which in a tiny antenna is the small part.
    """
    # The pulses of a junction share one segment, and so the errors between them are as large as their own.
    sharers = np.bincount(mesh.half_segments[mesh.half_signs != 0])[mesh.half_segments].max(axis=1) - 1
    noise = _ROUNDING * np.abs(matrix.diagonal()) * np.maximum(sharers, 1)
    per_feed, driven = np.abs(currents), np.abs(currents.astype(np.complex64) @ drives.astype(np.complex64))
    feed_currents = admittance @ drives
    powers = (drives.conj() * feed_currents).real.sum(axis=0)
    return bool(
        (noise @ per_feed**2 <= _TOLERANCE * admittance.diagonal().real).all()
        and (noise @ driven**2 <= _TOLERANCE * powers).all()
        and ((noise * driven[:, -1]) @ per_feed <= 2 * _TOLERANCE * np.abs(feed_currents[:, -1])).all()
    )
