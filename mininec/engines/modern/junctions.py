"""Which wire ends meet one another or the ground."""

from typing import Literal, NamedTuple

import numpy as np

from dialects.arrays import BoolArray, FloatArray, IntArray
from mininec.engines.modern.proximity import close_pairs, norm
from mininec.model import Model, Wire

JOIN_TOLERANCE = 1e-3  # of the shorter end segment, as in NEC
_IN_SURFACE = 0.01  # radii

GroundKind = Literal["free", "perfect", "mininec", "sommerfeld"]


class Ends(NamedTuple):
    """End 2w is the start of wire w, and 2w + 1 its end."""

    points: FloatArray  # [end, xyz], moved so that ends that meet do so exactly
    grounded: BoolArray
    leaders: IntArray  # the first end at the same junction; itself if it is the first, free or grounded
    half_space: bool = False  # whether true soil fills z < 0. No end is grounded then.

    @property
    def free(self) -> BoolArray:
        alone = np.bincount(self.leaders, minlength=len(self.leaders))[self.leaders] == 1
        return alone & ~self.grounded

    @property
    def has_pulse(self) -> BoolArray:
        """A junction of n ends has n - 1 unknowns, and a grounded end has one."""
        return self.grounded | (self.leaders != np.arange(len(self.leaders)))


def ground_kind(model: Model) -> GroundKind:
    """The ground that the model is solved with, which is not always the one that it asks for."""
    if model.ground is None:
        return "free"
    if not model.ground.media:
        return "perfect"
    return "sommerfeld" if model.ground.sommerfeld and find_ends(model).half_space else "mininec"


def find_ends(model: Model) -> Ends:
    points = np.array([(wire.start, wire.end) for wire in model.wires], dtype=float).reshape(-1, 3)
    fractions = np.array([_end_fractions(wire) for wire in model.wires])
    tolerance = JOIN_TOLERANCE * (fractions * norm(points[1::2] - points[::2])[:, None]).ravel()
    leaders = _leaders(points, tolerance)
    grounded = np.zeros(len(points), dtype=bool)
    if model.ground is not None:
        grounded[leaders[np.abs(points[:, 2]) <= tolerance]] = True
        grounded = grounded[leaders]
    shifts = np.zeros_like(points)
    np.add.at(shifts, leaders, points - points[leaders])
    points = points[leaders] + shifts[leaders] / np.bincount(leaders)[leaders, None]
    if _is_half_space(model, points[:, 2], grounded):
        # A radial may lie a millimetre above the soil, so only rounding errors are removed.
        thinnest = min(wire.radius for wire in model.wires)
        points[grounded & (np.abs(points[:, 2]) < _IN_SURFACE * thinnest), 2] = 0.0
        return Ends(points, np.zeros_like(grounded), leaders, half_space=True)
    points[grounded, 2] = 0.0
    return Ends(points, grounded, np.where(grounded, np.arange(len(points)), leaders))


def _is_half_space(model: Model, heights: FloatArray, touching: BoolArray) -> bool:
    """A wire that merely ends on true soil has no sound answer, so such a model keeps MININEC's ground,
    unless it has other wires in or along the soil, which that ground cannot take.
    """
    if model.ground is None or not (model.ground.sommerfeld and model.ground.media):
        return False
    buried, lying = (heights < 0) & ~touching, touching[::2] & touching[1::2]
    return bool(buried.any() or lying.any() or not touching.any())


def _end_fractions(wire: Wire) -> tuple[float, float]:
    return (wire.cuts[0], 1 - wire.cuts[-1]) if wire.cuts else (1 / wire.segments, 1 / wire.segments)


def _leaders(points: FloatArray, tolerance: FloatArray) -> IntArray:
    leaders = np.arange(len(points))
    for first, second in close_pairs(points, tolerance / 2):
        meet = norm(points[first] - points[second]) <= np.minimum(tolerance[first], tolerance[second])
        first, second = first[meet], second[meet]
        while ((one := leaders[first]) != (other := leaders[second])).any():
            np.minimum.at(leaders, np.maximum(one, other), np.minimum(one, other))
            while (leaders[leaders] != leaders).any():
                leaders = leaders[leaders]
    return leaders
