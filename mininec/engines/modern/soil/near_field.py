"""E and H at any distance, in air or in soil, from the kernels that give the matrix.

    E = -j 30 k A - grad(phi)                  H = curl(A) / (4 pi)
    At = (G + U) mt                            Az = (G + T) mz + W q
    phi = j (30 / k) (G / eps + V) q - j 30 k W mz

Each filament is a few points: one when it is far away, and more, crowded towards the observer, when near.
"""

import math
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.constants import FIELD_OHMS
from mininec.engines.modern.filaments import Filaments, charge_filaments, current_filaments
from mininec.engines.modern.matrix import for_each
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.soil.extent import Extent, axes_between, level_of, wire_extents
from mininec.engines.modern.soil.sampling import crowded, wave
from mininec.engines.modern.soil.sommerfeld import HalfSpace, kernel_ratios
from mininec.engines.modern.soil.tables import Table, along, table_of

FURTHEST_WAVELENGTHS = 50_000  # The tables' cost grows with the distance, and the earth is not flat so far.
_TABLE_STEP = 0.15
_PAIRS_AT_ONCE = 16_000
_NEAR_RULES = ((2.0, 16), (8.0, 3))  # within so many lengths of a filament, so many points


class _Pairs(NamedTuple):
    """Observers and source points. The arrays broadcast together."""

    x: FloatArray  # of the observer, from the source
    y: FloatArray
    observer_z: FloatArray
    source_z: FloatArray
    rho2: FloatArray
    vectors: FloatArray  # [xyz, ...] of the source's filament


class _Wave(NamedTuple):
    """A kernel and its gradient at the observer, which is (x radial, y radial, vertical)."""

    value: ComplexArray
    radial: ComplexArray
    vertical: ComplexArray


def near_field(
    mesh: Mesh, k: float, currents: ComplexArray, points: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """V/m and A/m, each [point, xyz, drive], for [pulse, drive] currents. The surface counts as air."""
    soil = HalfSpace.under(mesh.model, k)
    if not np.abs(points - mesh.centre).max(initial=0) <= FURTHEST_WAVELENGTHS * 2 * math.pi / k:
        raise InputError(
            f"fields over soil are given within {FURTHEST_WAVELENGTHS:,} wavelengths of the antenna; "
            "use the pattern for points further away"
        )
    fields = np.zeros((len(points), 6, currents.shape[1]), dtype=complex)
    for buried, wires in product((False, True), wire_extents(mesh)):
        chosen = np.flatnonzero((points[:, 2] < 0) == buried)
        if len(chosen):
            chosen = chosen[np.argsort(points[chosen, 2], kind="stable")]  # Few levels at once read faster.
            fields[chosen] += _between(mesh, soil, wires, currents, points[chosen], buried)
    return fields[:, :3], fields[:, 3:]


def _between(
    mesh: Mesh, soil: HalfSpace, wires: Extent, currents: ComplexArray, points: FloatArray, buried: bool
) -> ComplexArray:
    """[point, (E, H) xyz, drive] on one side of the surface, from the wires on one side."""
    kernels = _Kernels(soil, wires, Extent.of(points, np.array(wires.radii), buried))
    fields = np.zeros((len(points), 6, currents.shape[1]), dtype=complex)
    for filaments, law, sign in (
        (current_filaments(mesh), kernels.of_currents, 1),
        (charge_filaments(mesh), kernels.of_charges, -1),
    ):
        strengths = np.zeros((len(filaments.radii), currents.shape[1]), dtype=complex)
        np.add.at(strengths, filaments.members, sign * filaments.weights[:, :, None] * currents)
        _add_filaments(fields, points - mesh.centre, filaments, wires.buried, strengths, law, soil.k)
    return fields


def _add_filaments(
    fields: ComplexArray,
    points: FloatArray,
    filaments: Filaments,
    buried: bool,
    strengths: ComplexArray,
    law: Callable[[_Pairs], ComplexArray],
    k: float,
) -> None:
    chosen = np.flatnonzero((filaments.centres[0, 2] < 0) == buried)
    if not len(chosen):
        return
    centres, vectors = filaments.centres[0][:, chosen], filaments.vectors[0][:, chosen]
    radii2, lengths2, strengths = (
        filaments.radii[chosen] ** 2,
        filaments.lengths[chosen] ** 2,
        strengths[chosen],
    )

    def add(part: slice) -> None:
        offsets = points[part].T[:, :, None] - centres[:, None]
        x, y, z = offsets
        rho2 = np.maximum(x * x + y * y, radii2)
        distance2 = rho2 + z * z
        each = law(_Pairs(x, y, points[part, 2:], centres[2], rho2, vectors))
        # The phase changes along a filament. Without this, current and charge would not cancel end on.
        each *= 1 - (x * vectors[0] + y * vectors[1] + z * vectors[2]) ** 2 * (k * k / 24) / distance2
        for rows, columns, count in _near_pairs(distance2 / lengths2):
            own = vectors[:, columns]
            places, weights = crowded(offsets[:, rows, columns], own, radii2[columns], count)
            weights /= weights.sum(axis=0)
            observer_z = points[part, 2][rows]
            each[:, rows, columns] = (
                law(_along(offsets[:, rows, columns], own, radii2[columns], observer_z, places)) * weights
            ).sum(axis=1)
        fields[part] += (each @ strengths).swapaxes(0, 1)

    step = max(_PAIRS_AT_ONCE // len(chosen), 1)
    parts = [slice(start, start + step) for start in range(0, len(points), step)]
    for_each(add, parts, threaded=len(parts) > 8)


def _near_pairs(lengths2: FloatArray) -> Iterator[tuple[np.ndarray, np.ndarray, int]]:
    inner = 0.0
    for outer, count in _NEAR_RULES:
        rows, columns = np.nonzero((inner**2 <= lengths2) & (lengths2 < outer**2))
        if len(rows):
            yield rows, columns, count
        inner = outer


def _along(
    offsets: FloatArray, vectors: FloatArray, radii2: FloatArray, observer_z: FloatArray, places: FloatArray
) -> _Pairs:
    """[sample, pair]. A point inside a wire counts as on its surface."""
    x, y, z = offsets[:, None] - places * vectors[:, None]
    aside2 = (np.cross(offsets, vectors, axis=0) ** 2).sum(axis=0) / (vectors**2).sum(axis=0)
    rho2 = x * x + y * y + np.maximum(radii2 - aside2, 0)
    return _Pairs(x, y, observer_z, observer_z - z, rho2, vectors)


class _Kernels:
    """From sources on one side of the surface to observers on one side."""

    def __init__(self, soil: HalfSpace, sources: Extent, observers: Extent) -> None:
        self._soil, self._sources, self._observers = soil, sources.buried, observers.buried
        self._sign = -1 if observers.buried else 1  # of z, as the observer's level rises
        # Slopes need room: a single level, or a single distance, is widened.
        room = max(observers.levels[0] + sources.levels[0], sources.radii[0]) / 10
        wider = observers._replace(
            corners=observers.corners + np.array([[0], [room]]),
            levels=(observers.levels[0], observers.levels[1] + room),
        )
        axes = axes_between(soil, sources, wider, _TABLE_STEP)
        ratios = kernel_ratios(soil, *axes.nodes)
        radial = along(2 * axes.rho.derivative(), ratios, 1)
        level = 2 if observers.buried else 1
        vertical = along(self._sign * axes[level].derivative(), ratios, level + 1)
        sides = (min(sources.buried, observers.buried), max(sources.buried, observers.buried))
        (u, t, v, w), (du, dt, dv, dw), (uz, _, vz, wz) = ratios, radial, vertical
        self._of_currents = table_of(axes, np.array([u, du, uz, t, dt, w, dw, wz]), sides)
        self._of_charges = table_of(axes, np.array([v, dv, vz, w, dw]), sides)

    def of_currents(self, pairs: _Pairs) -> ComplexArray:
        """[(E, H) xyz, ...] for one ampere."""
        (mx, my, mz), x, y = pairs.vectors, pairs.x, pairs.y
        u, du, uz, t, dt, w, dw, wz = self._read(self._of_currents, pairs)
        own, carrier = self._waves(pairs)
        level = own.value + u * carrier.value
        level_radial = own.radial + du * carrier.value + u * carrier.radial
        level_vertical = own.vertical + uz * carrier.value + u * carrier.vertical
        upright = own.value + t * carrier.value - wz * carrier.value - w * carrier.vertical
        upright_radial = (own.radial + dt * carrier.value + t * carrier.radial) * mz
        spreading = (dw * carrier.value + w * carrier.radial) * mz
        fields = np.array(
            [
                level * mx - spreading * x,
                level * my - spreading * y,
                upright * mz,
                upright_radial * y - level_vertical * my,
                level_vertical * mx - upright_radial * x,
                level_radial * (x * my - y * mx),
            ]
        )
        fields[:3] *= -1j * FIELD_OHMS * self._soil.k
        fields[3:] *= 1 / (4 * math.pi)
        return fields

    def of_charges(self, pairs: _Pairs) -> ComplexArray:
        """[(E, H) xyz, ...] for a rise of one ampere along the filament."""
        k = self._soil.k
        v, dv, vz, w, dw = self._read(self._of_charges, pairs)
        own, carrier = self._waves(pairs)
        medium = 1 / self._soil.permittivity if self._sources else 1
        radial = (own.radial * medium + dv * carrier.value + v * carrier.radial) * (-1j * FIELD_OHMS / k)
        vertical = own.vertical * medium + (vz + k * k * w) * carrier.value + v * carrier.vertical
        circling = (dw * carrier.value + w * carrier.radial) * (1 / (4 * math.pi))
        electric = [radial * pairs.x, radial * pairs.y, vertical * (-1j * FIELD_OHMS / k)]
        return np.array([*electric, circling * pairs.y, circling * -pairs.x, np.zeros_like(v)])

    def _read(self, table: Table, pairs: _Pairs) -> np.ndarray:
        levels = [level_of(pairs.observer_z, self._observers), level_of(pairs.source_z, self._sources)]
        read = table.read_grid if pairs.observer_z.ndim == 2 else table.read
        return read(pairs.rho2, *(levels[::-1] if self._observers else levels))

    def _waves(self, pairs: _Pairs) -> tuple[_Wave, _Wave]:
        """G, and the kernel of air that the tables' ratios multiply."""
        direct, mirrored = pairs.observer_z - pairs.source_z, pairs.observer_z + pairs.source_z
        if self._sources != self._observers:
            return _Wave(*np.zeros((3, 1), dtype=complex)), _spherical(pairs.rho2, direct, self._soil.k)
        carrier = _spherical(pairs.rho2, mirrored, self._soil.k)
        k = self._soil.k_soil if self._sources else self._soil.k
        image = _spherical(pairs.rho2, mirrored, k) if self._sources else carrier
        return _Wave(*map(np.subtract, _spherical(pairs.rho2, direct, k), image)), carrier


def _spherical(rho2: FloatArray, z: FloatArray, k: complex) -> _Wave:
    distance = np.sqrt(rho2 + z * z)
    inverse = 1 / distance
    value = wave(distance, k) * inverse
    radial = value * ((-1j * k - inverse) * inverse)
    return _Wave(value, radial, radial * z)
