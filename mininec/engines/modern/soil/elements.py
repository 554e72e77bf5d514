"""E and H of a point current or charge, in air or in soil, from the kernels that give the matrix.

E = -j 30 k A - grad(phi)                  H = curl(A) / (4 pi)
At = (G + U) mt                            Az = (G + T) mz + W q
phi = j (30 / k) (G / eps + V) q - j 30 k W mz
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from mininec.engines.modern.constants import FIELD_OHMS
from mininec.engines.modern.soil.extent import Extent, axes_between, level_of
from mininec.engines.modern.soil.sampling import wave
from mininec.engines.modern.soil.sommerfeld import HalfSpace, kernel_ratios
from mininec.engines.modern.soil.tables import CubicSoilTable, Table, Values, along, table_of

_TABLE_STEP = 0.15


class Sightlines(NamedTuple):
    """From source points to observers. The arrays broadcast together."""

    x: FloatArray
    y: FloatArray
    observer_z: FloatArray  # a column where every observer meets every source, else a row
    source_z: FloatArray
    rho2: FloatArray
    vectors: FloatArray  # [xyz, ...] of the source's filament


class _Wave(NamedTuple):
    """A kernel and its gradient at the observer, which is (x radial, y radial, vertical)."""

    value: Values
    radial: Values
    vertical: Values


class ElementFields:
    """From sources on one side of the surface to observers on one side.

    Each law gives [(E, H) xyz, ...], which `units` turns into V/m and A/m for one ampere.
    """

    def __init__(self, soil: HalfSpace, sources: Extent, observers: Extent) -> None:
        self._soil, self._sources, self._observers = soil, sources.buried, observers.buried
        self.units = np.repeat([-1j * FIELD_OHMS * soil.k, 1 / (4 * math.pi)], 3)
        # Slopes need room: a single level, or a single distance, is widened.
        room = max(observers.levels[0] + sources.levels[0], sources.radii[0]) / 10
        corners, (lowest, highest) = observers.corners + np.array([[0], [room]]), observers.levels
        wider = observers._replace(corners=corners, levels=(lowest, highest + room))
        axes = axes_between(soil, sources, wider, _TABLE_STEP).for_slopes()
        if sources.buried or observers.buried:
            _check_followed(soil, max(axes.rho.span[1], axes.depth.span[1]))
        u, t, v, w = ratios = kernel_ratios(soil, *axes.nodes)
        du, dt, dv, dw = along(2 * axes.rho.derivative(), ratios, 1)
        if observers.buried:
            uz, _, vz, wz = along(-axes.depth.derivative(), ratios, 3)
        else:
            uz, _, vz, wz = along(axes.height.derivative(), ratios, 2)
        sides = (min(sources.buried, observers.buried), max(sources.buried, observers.buried))
        # The soil's wave makes the ratios wind, and straight lines would spoil the charges' differences.
        table = CubicSoilTable if all(sides) else partial(table_of, sides=sides)
        self._level = table(axes, np.array([u, du, uz]))
        self._upright = table(axes, np.array([t, t - wz, dt, w, dw]))
        self._charge = table(axes, np.array([v, dv, vz + soil.k**2 * w, w, dw]))

    def of_level_current(self, lines: Sightlines) -> Values:
        (mx, my, _), (own, carrier) = lines.vectors, self._waves(lines)
        u, du, uz = self._read(self._level, lines)
        value = own.value + u * carrier.value
        radial = own.radial + du * carrier.value + u * carrier.radial
        vertical = own.vertical + uz * carrier.value + u * carrier.vertical
        magnetic = (vertical * -my, vertical * mx, radial * (lines.x * my - lines.y * mx))
        return np.array([value * mx, value * my, np.zeros_like(value), *magnetic])

    def of_upright_current(self, lines: Sightlines) -> Values:
        x, y, mz, (own, carrier) = lines.x, lines.y, lines.vectors[2], self._waves(lines)
        t, t_less_wz, dt, w, dw = self._read(self._upright, lines)
        vertical = (own.value + t_less_wz * carrier.value - w * carrier.vertical) * mz
        inward = (dw * carrier.value + w * carrier.radial) * mz
        circling = (own.radial + dt * carrier.value + t * carrier.radial) * mz
        return np.array([inward * -x, inward * -y, vertical, circling * y, circling * -x, np.zeros_like(t)])

    def of_charge(self, lines: Sightlines) -> Values:
        """For a current that rises by one ampere along the filament."""
        x, y, (own, carrier) = lines.x, lines.y, self._waves(lines)
        v, dv, vz_and_w, w, dw = self._read(self._charge, lines)
        medium, scale = 1 / self._soil.permittivity if self._sources else 1, self._soil.k**-2
        radial = (own.radial * medium + dv * carrier.value + v * carrier.radial) * scale
        vertical = (own.vertical * medium + vz_and_w * carrier.value + v * carrier.vertical) * scale
        circling = dw * carrier.value + w * carrier.radial
        return np.array([radial * x, radial * y, vertical, circling * y, circling * -x, np.zeros_like(v)])

    def _read(self, table: Table, lines: Sightlines) -> Values:
        levels = [level_of(lines.observer_z, self._observers), level_of(lines.source_z, self._sources)]
        read = table.read_grid if lines.observer_z.ndim == 2 else table.read
        return read(lines.rho2, *(levels[::-1] if self._observers else levels))

    def _waves(self, lines: Sightlines) -> tuple[_Wave, _Wave]:
        """G, and the kernel of air that the tables' ratios multiply."""
        direct, mirrored = lines.observer_z - lines.source_z, lines.observer_z + lines.source_z
        if self._sources != self._observers:
            return _Wave(*np.zeros((3, 1), dtype=complex)), _spherical(lines.rho2, direct, self._soil.k)
        carrier = _spherical(lines.rho2, mirrored, self._soil.k)
        k = self._soil.k_soil if self._sources else self._soil.k
        image = _spherical(lines.rho2, mirrored, k) if self._sources else carrier
        return _Wave(*map(np.subtract, _spherical(lines.rho2, direct, k), image)), carrier


def _check_followed(soil: HalfSpace, metres: float) -> None:
    """Tables follow the soil's wave closely for a third of its reach, by when it should have faded."""
    followed = soil.reach / 3
    if metres > followed and -soil.k_soil.imag * followed < 2:
        raise InputError(
            f"in soil of so little loss, fields under the surface or from buried wires are given within "
            f"{followed:.3g} m; bring the points nearer, or give the soil its conductivity"
        )


def _spherical(rho2: FloatArray, z: FloatArray, k: complex) -> _Wave:
    distance = np.sqrt(rho2 + z * z)
    inverse = 1 / distance
    value = wave(distance, k) * inverse
    radial = value * ((-1j * k - inverse) * inverse)
    return _Wave(value, radial, radial * z)
