"""E and H over and in the soil, at any distance: the near field and the ground wave are one sum.

Each filament is a few points: one when it is far away, and more, crowded towards the observer, when near.
"""

import math
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from dialects.errors import InputError
from mininec.engines.modern.filaments import Filaments, charge_filaments, current_filaments
from mininec.engines.modern.integrals import RealArray
from mininec.engines.modern.matrix import for_each
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.soil.elements import ElementFields, Sightlines
from mininec.engines.modern.soil.extent import Extent, wire_extents
from mininec.engines.modern.soil.sampling import crowded
from mininec.engines.modern.soil.sommerfeld import HalfSpace
from mininec.engines.modern.soil.tables import Values

FURTHEST_WAVELENGTHS = 50_000  # The tables' cost grows with the distance, and the earth is not flat so far.
_PAIRS_AT_ONCE = 16_000
_NEAR_RULES = ((2.0, 16), (8.0, 3))  # within so many lengths of a filament, so many points


class _Emitters(NamedTuple):
    """Filaments of uniform current or charge, from the mesh's centre."""

    centres: FloatArray  # [xyz, filament]
    vectors: FloatArray
    radii: FloatArray
    strengths: ComplexArray  # [drive, filament]: amperes, or their rise along the filament

    @classmethod
    def of(cls, filaments: Filaments, currents: ComplexArray) -> "_Emitters":
        strengths = np.zeros((len(filaments.radii), currents.shape[1]), dtype=complex)
        np.add.at(strengths, filaments.members, filaments.weights[:, :, None] * currents)
        return cls(filaments.centres[0], filaments.vectors[0], filaments.radii, strengths.T)

    def only(self, chosen: BoolArray) -> "_Emitters":
        centres, vectors, radii, strengths = self
        return _Emitters(centres[:, chosen], vectors[:, chosen], radii[chosen], strengths[:, chosen])


def near_field(
    mesh: Mesh, k: float, currents: ComplexArray, points: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """V/m and A/m, each [point, xyz, drive], for [pulse, drive] currents. The surface counts as air."""
    furthest = np.abs(np.vstack((points, mesh.nodes)) - mesh.centre).max()
    if not furthest <= FURTHEST_WAVELENGTHS * 2 * math.pi / k:
        raise InputError(
            f"fields over soil are given within {FURTHEST_WAVELENGTHS:,} wavelengths of the antenna; "
            "use the pattern for points further away"
        )
    soil = HalfSpace.under(mesh.model, k)
    flowing, charges = _Emitters.of(current_filaments(mesh), currents), _charges(mesh, currents)
    fields = np.zeros((len(points), 6, currents.shape[1]), dtype=complex)
    for buried, wires in product((False, True), wire_extents(mesh)):
        if not len(chosen := np.flatnonzero((points[:, 2] < 0) == buried)):
            continue
        chosen = chosen[np.argsort(points[chosen, 2], kind="stable")]  # Few levels at once are read faster.
        elements = ElementFields(soil, wires, Extent.of(points[chosen], np.array(wires.radii), buried))
        for law, emitters in (
            (elements.of_level_current, flowing.only((flowing.vectors[0] != 0) | (flowing.vectors[1] != 0))),
            (elements.of_upright_current, flowing.only(flowing.vectors[2] != 0)),
            (elements.of_charge, charges),
        ):
            if (here := (emitters.centres[2] < 0) == wires.buried).any():
                summed = _summed(law, emitters.only(here), points[chosen] - mesh.centre, k)
                fields[chosen] += summed * elements.units[:, None]
    return fields[:, :3], fields[:, 3:]


def _charges(mesh: Mesh, currents: ComplexArray) -> _Emitters:
    """Those on the segments, and those where MININEC's grounded pulses hand their current to the soil."""
    filaments = charge_filaments(mesh)
    unbalanced = filaments.weights.sum(axis=0)
    feet = np.flatnonzero(unbalanced)
    radii = mesh.segment_radii[mesh.half_segments[feet, 0]]
    specks = np.outer([0, 0, 1e-3], radii)
    on_segments = _Emitters.of(filaments, -currents)
    return _Emitters(
        np.hstack((on_segments.centres, (mesh.positions[feet] - mesh.centre).T)),
        np.hstack((on_segments.vectors, specks)),
        np.hstack((on_segments.radii, radii)),
        np.hstack((on_segments.strengths, currents[feet].T * unbalanced[feet])),
    )


def _summed(
    law: Callable[[Sightlines], Values], emitters: _Emitters, points: FloatArray, k: float
) -> ComplexArray:
    """[point, (E, H) xyz, drive]"""
    centres, vectors, radii, strengths = emitters
    radii2, lengths2 = radii**2, (vectors**2).sum(axis=0)
    fields = np.empty((len(points), 6, len(strengths)), dtype=complex)

    def add(part: slice) -> None:
        x, y, z = offsets = points[part].T[:, :, None] - centres[:, None]
        rho2 = np.maximum(x * x + y * y, radii2)
        distance2 = rho2 + z * z
        each = law(Sightlines(x, y, points[part, 2:], centres[2], rho2, vectors))
        # The phase changes along a filament. Without this, current and charge would not cancel end on.
        each *= 1 - (x * vectors[0] + y * vectors[1] + z * vectors[2]) ** 2 * (k * k / 24) / distance2
        for rows, columns, count in _near_pairs(distance2 / lengths2):
            near = (offsets[:, rows, columns], vectors[:, columns], radii2[columns])
            places, weights = crowded(*near, count)
            samples = law(_sightlines(*near, points[part, 2][rows], places))
            each[:, rows, columns] = (samples * (weights / weights.sum(axis=0))).sum(axis=1)
        fields[part] = (each @ strengths.T).swapaxes(0, 1)

    step = max(_PAIRS_AT_ONCE // len(radii), 1)
    parts = [slice(start, start + step) for start in range(0, len(points), step)]
    for_each(add, parts, threaded=len(parts) > 8)
    return fields


def _near_pairs(lengths2: FloatArray) -> Iterator[tuple[IntArray, IntArray, int]]:
    inner = 0.0
    for outer, count in _NEAR_RULES:
        rows, columns = np.nonzero((inner**2 <= lengths2) & (lengths2 < outer**2))
        if len(rows):
            yield rows, columns, count
        inner = outer


def _sightlines(
    offsets: FloatArray, vectors: FloatArray, radii2: FloatArray, observer_z: FloatArray, places: RealArray
) -> Sightlines:
    """[sample, pair]. A point inside a wire counts as on its surface."""
    x, y, z = offsets[:, None] - places * vectors[:, None]
    aside2 = (np.cross(offsets, vectors, axis=0) ** 2).sum(axis=0) / (vectors**2).sum(axis=0)
    rho2 = x * x + y * y + np.maximum(radii2 - aside2, 0)
    return Sightlines(x, y, observer_z, observer_z - z, rho2, vectors)
