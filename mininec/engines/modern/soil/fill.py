"""The impedance matrix of bare wires over, on and in the soil.

For current filaments m, with horizontal parts mt, and changes of current q along the segments,

    Z = j 30 k (mt.mt' (G + U) + mz mz' (G + T) + (q mz' + mz q') W) - j (30 / k) q q' (G / eps + V).

On one side of the surface G is that medium's exp(-jkR) / R less its image, and eps is that medium's. Across
the surface G is 0. Each of U, T, V and W is its tabulated ratio times the mean kernel of air that the engine
has for the pair: that of the image, or across the surface the direct one.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from mininec.engines.modern.constants import FIELD_OHMS, wavenumber
from mininec.engines.modern.integrals import Real
from mininec.engines.modern.matrix import Matrix, MatrixFiller, Strip, combine
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.soil.extent import axes_between, wire_extents
from mininec.engines.modern.soil.pairs import Tables, mean_kernels
from mininec.engines.modern.soil.sommerfeld import OF_CHARGES, OF_CURRENTS, HalfSpace, kernel_ratios
from mininec.engines.modern.soil.tables import table_of

FURTHEST_WAVELENGTHS = 1000  # Tables cost time in proportion, and wires so far apart hardly couple.
_TABLE_STEP = 0.25


class SoilFiller(MatrixFiller):
    strip_bytes = 190_000

    def __init__(self, mesh: Mesh, keep: bool = False) -> None:
        super().__init__(mesh, keep)
        self._mesh = mesh
        currents, charges = self._filaments
        self._filaments = (replace(currents, with_scalar_product=False), charges)
        self._rises = mesh.half_vectors[:, :, 2].T  # [(in, out), pulse]
        self._kernel_count = 2 if self._rises.any() else 1  # Level wires need neither T nor W.

    def _strip_writer(self, k: float, real: Real) -> Callable[[slice, Matrix], None]:
        soil = HalfSpace.under(self._mesh.model, k)
        of_currents, of_charges = self._tables(soil)
        sleeves = _sleeve_terms(self._mesh, soil)

        def write(rows: slice, ohms: Matrix) -> None:
            currents, charges = self._strips(rows, real)
            ohms[:] = self._of_currents(currents, soil, of_currents, real)
            ohms += self._of_charges(charges, rows, soil, of_charges, sleeves)

        return write

    def _of_currents(self, strip: Strip, soil: HalfSpace, tables: Tables, real: Real) -> Matrix:
        filaments = self._filaments[0]
        own, kernels = mean_kernels(filaments, strip, soil, tables, 1.0)
        vectors = filaments.vectors[0, :, : own.shape[1]].astype(real)
        scaled = vectors.T[strip.rows] * (FIELD_OHMS * soil.k)
        kernels += own
        kernels[0] *= scaled[:, :2] @ vectors[:2]
        if len(kernels) > 1:
            kernels[1] *= scaled[:, 2:] * vectors[2]
            kernels[0] += kernels[1]
        return 1j * strip.to_pulses(kernels[0])

    def _of_charges(
        self, strip: Strip, rows: slice, soil: HalfSpace, tables: Tables, sleeves: np.ndarray | None
    ) -> Matrix:
        """With them goes W, for which each half of a pulse is taken as spread over its whole segment."""
        own, kernels = mean_kernels(self._filaments[1], strip, soil, tables, 1 / soil.permittivity)
        own += kernels[0]
        if sleeves is not None:
            own[np.arange(len(strip.rows)), strip.rows] += sleeves[strip.rows]
        own *= -1j * FIELD_OHMS / soil.k
        if len(kernels) == 1:
            return strip.to_pulses(own)
        # The strip's weights are -q.
        rises = (self._rises[:, : rows.stop] * (-1j * FIELD_OHMS * soil.k)).astype(own.dtype)
        with_charges = combine(own, strip.row_members, strip.row_weights[:, :, None], axis=0)
        with_charges += combine(kernels[1], strip.row_members, rises[:, rows, None], axis=0)
        with_rises = combine(kernels[1], strip.row_members, strip.row_weights[:, :, None], axis=0)
        ohms = combine(with_charges, strip.column_members, strip.column_weights, axis=1)
        ohms += combine(with_rises, strip.column_members, rises, axis=1)
        return ohms

    def _tables(self, soil: HalfSpace) -> tuple[Tables, Tables]:
        model = self._mesh.model
        # The same nodes at every frequency of a band make the matrix smooth across it.
        highest = wavenumber(max(model.frequencies_mhz)) if model.frequencies_mhz else soil.k
        layout = HalfSpace.under(model, min(max(highest, soil.k), 2 * soil.k))
        furthest = FURTHEST_WAVELENGTHS * 2 * math.pi / soil.k
        tables: tuple[Tables, Tables] = ({}, {})
        for one, other in combinations_with_replacement(wire_extents(self._mesh), 2):
            axes = axes_between(layout, one, other, _TABLE_STEP, furthest)
            ratios = kernel_ratios(soil, *axes.nodes).astype(np.complex64)
            for table, kernels in zip(tables, (OF_CURRENTS, OF_CHARGES), strict=True):
                sides = (one.buried, other.buried)
                table[sides] = table_of(axes, ratios[kernels][: self._kernel_count], sides)
        return tables


def _sleeve_terms(mesh: Mesh, soil: HalfSpace) -> np.ndarray | None:
    """[segment]: what insulation in soil adds to a charge's own kernel.

    The mesh fattens a wire as if its sleeve stood in air, so the soil would wrongly short the sleeve.
    """
    outer = np.array([(wire.insulation or wire).radius for wire in mesh.model.wires])[mesh.segment_wires]
    heights = mesh.segment_centres[:, 2]
    around = np.where(heights < 0, soil.permittivity, np.where(heights == 0, (soil.permittivity + 1) / 2, 1))
    terms = 2 * (1 - 1 / around) * np.log(outer / mesh.segment_radii) / mesh.segment_lengths
    return terms if terms.any() else None
