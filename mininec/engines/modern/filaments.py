"""The mesh as the matrix sees it: short straight filaments of uniform current or of uniform charge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dialects.arrays import FloatArray, IntArray
from mininec.engines.modern.constants import MIRROR
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.proximity import dot, norm

# Two filaments are near within this many lengths or radii. Even meshes must not fall on the boundary.
_NEAR_LENGTHS = 3.37
_NEAR_RADII = 12.3
# Further than this many lengths from the origin, |p|^2 + |q|^2 - 2 p.q loses too many digits.
_COMPACT_LENGTHS = 3e4


@dataclass(frozen=True, eq=False, repr=False)
class Filaments:
    """Vectors are [(itself, and its image over ground), xyz, filament], from the mesh's centre."""

    centres: FloatArray
    vectors: FloatArray
    observers: FloatArray  # where each takes the field of the others: a node, or a segment's centre
    lengths: FloatArray
    radii: FloatArray
    segment_lengths: FloatArray  # of the mesh there: twice the length of half a pulse
    with_scalar_product: bool
    # Each pulse is a weighted sum of two filaments.
    members: IntArray  # [2, pulse]
    weights: IntArray  # [2, pulse]

    @cached_property
    def table(self) -> FloatArray:
        """[(centres, vectors, observers), xyz, filament], with the images after the filaments."""
        return np.array([np.hstack(list(each)) for each in (self.centres, self.vectors, self.observers)])

    @cached_property
    def anchors(self) -> FloatArray:
        """Far pairs are expanded about these points, halfway between source and observer."""
        return (self.centres + self.observers) / 2

    @cached_property
    def spread2(self) -> FloatArray:
        """The weight, in square metres, of the kernel's second derivative along each in that expansion."""
        offsets = (self.centres[0] - self.observers[0]).T
        return self.lengths**2 / 48 + dot(offsets, offsets) / 8

    @cached_property
    def spreads(self) -> FloatArray:
        return self.vectors * (np.sqrt(self.spread2) / self.lengths)

    @cached_property
    def reach2(self) -> FloatArray:
        """The square of the distance within which the expansion will not do."""
        return np.maximum(_NEAR_LENGTHS * self.lengths, _NEAR_RADII * self.radii) ** 2

    @cached_property
    def compact(self) -> bool:
        return bool((np.abs(self.anchors[0]) < _COMPACT_LENGTHS * self.lengths).all())

    @cached_property
    def factors(self) -> tuple[FloatArray, FloatArray]:
        """Left, [3, filament, 5], and right, [3, image, 5, filament]. For the vector r between two anchors,
        their matrix products are r^2 plus the mean squared radius, r . one spread, and r . the other.
        """
        anchors, spreads = self.anchors, self.spreads
        left, right = np.zeros((3, 5, len(self.radii))), np.zeros((3, len(anchors), 5, len(self.radii)))
        left[0, :3], left[1, :3], left[2, :3] = -2 * anchors[0], spreads[0], anchors[0]
        right[:2, :, :3], right[2, :, :3] = anchors, spreads
        left[0, 3] = right[0, :, 4] = (anchors[0] ** 2).sum(axis=0) + self.radii**2 / 2
        left[1, 3] = right[2, :, 4] = -(anchors[0] * spreads[0]).sum(axis=0)
        left[::2, 4] = right[:2, :, 3] = 1
        return left.transpose(0, 2, 1).copy(), right


def current_filaments(mesh: Mesh) -> Filaments:
    """A pulse inside a wire is one filament. At a wire's end or the soil's surface, each half is one."""
    wires, used = mesh.segment_wires[mesh.half_segments], mesh.half_signs != 0
    inner = (wires[:, 0] == wires[:, 1]) & used.all(axis=1)
    if mesh.ends.half_space:
        inner &= np.equal(*mesh.buried[mesh.half_segments.T])
    used[inner, 1] = False
    pulses, sides = np.nonzero(used)
    before = mesh.half_vectors[pulses, 0] * (sides == 0)[:, None]
    after = mesh.half_vectors[pulses, 1] * ((sides == 1) | inner[pulses])[:, None]
    observers = mesh.positions[pulses] - mesh.centre
    centres, vectors = observers + (after - before) / 2, before + after
    extras = used.sum(axis=1) - 1
    lasts = np.cumsum(extras + 1) - 1
    return Filaments(
        _with_images(mesh, centres),
        _with_images(mesh, vectors),
        _with_images(mesh, observers),
        norm(vectors),
        mesh.segment_radii[mesh.half_segments[pulses, sides]],
        norm(vectors) * (2 - inner[pulses]),
        with_scalar_product=True,
        members=np.array([lasts - extras, lasts]),
        weights=np.array([np.ones_like(extras), extras]),
    )


def charge_filaments(mesh: Mesh) -> Filaments:
    """A pulse takes charge from the segment that it comes in by, and spreads it over the other."""
    centres = _with_images(mesh, mesh.segment_centres - mesh.centre)
    return Filaments(
        centres,
        _with_images(mesh, mesh.segment_vectors),
        centres,
        mesh.segment_lengths,
        mesh.segment_radii,
        mesh.segment_lengths,
        with_scalar_product=False,
        members=mesh.half_segments.T.copy(),
        weights=np.abs(mesh.half_signs.T) * np.array([[-1], [1]]),
    )


def _with_images(mesh: Mesh, vectors: FloatArray) -> FloatArray:
    return np.array(
        [vectors.T] if mesh.model.ground is None else [vectors.T, (vectors * MIRROR).T], order="C"
    )
