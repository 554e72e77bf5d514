"""The impedance matrix of the bare wires (TD-938, section 2), filled in strips of its lower triangle.

Z = j (30 ohms / k) (k^2 A - P): A couples the pulses' currents and P the charges that they leave on segments.
"""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dialects.arrays import IntArray
from mininec.modern.constants import FIELD_OHMS
from mininec.modern.integrals import Couplings, Filaments, Real, RealArray, couplings
from mininec.modern.mesh import Mesh
from mininec.modern.proximity import norm

Matrix = NDArray[np.complexfloating[Any, Any]]

_STRIP_ENTRIES = 32_000  # so that a strip's arrays stay in the processor's cache
_THREADED_FROM = 400  # unknowns
_KEPT_BYTES = 60e6  # of couplings, from one frequency of a sweep to the next


@dataclass(frozen=True, eq=False)
class _Basis:
    """Each pulse as a weighted sum of two filaments."""

    filaments: Filaments
    members: IntArray  # [pulse, 2]
    weights: IntArray  # [pulse, 2]


@dataclass(frozen=True, eq=False)
class _Strip:
    """One basis's share in the rows `start:stop` of the matrix, as far as column `stop`."""

    couplings: Couplings
    row_members: IntArray
    row_weights: RealArray
    column_members: IntArray
    column_weights: RealArray

    def at(self, k: float) -> RealArray:
        kernel = self.couplings.at(k)
        if kernel.shape[1:] == (len(self.row_members), len(self.column_members)) and self._is_plain:
            return kernel
        rows = kernel.take(self.row_members[:, 0], axis=1) * self.row_weights[:, :1]
        rows += kernel.take(self.row_members[:, 1], axis=1) * self.row_weights[:, 1:]
        strip = rows.take(self.column_members[:, 0], axis=2) * self.column_weights[0]
        strip += rows.take(self.column_members[:, 1], axis=2) * self.column_weights[1]
        return strip

    @cached_property
    def _is_plain(self) -> bool:
        return bool((self.column_weights[0] == 1).all() and not self.column_weights[1].any())


class MatrixFiller:
    """Fills one mesh's matrix at any frequency. With `keep`, it keeps what the next frequency can reuse."""

    def __init__(self, mesh: Mesh, keep: bool = False) -> None:
        self._size = len(mesh.pulse_nodes)
        self._bases = (_currents(mesh), _charges(mesh))
        self._room = _KEPT_BYTES if keep else 0.0
        self._kept: dict[tuple[int, Real], list[_Strip]] = {}

    def fill(self, k: float, real: Real) -> Matrix:
        """Ohms, [pulse, pulse], at a wavenumber in radians per metre."""
        matrix = np.empty((self._size, self._size), dtype=np.result_type(real, np.complex64))

        def fill_strip(rows: slice) -> None:
            currents, charges = (strip.at(k) for strip in self._strips(rows, real))
            currents *= k * FIELD_OHMS
            charges *= FIELD_OHMS / k
            strip = matrix[rows, : rows.stop]
            np.subtract(charges[1], currents[1], out=strip.real)
            np.subtract(currents[0], charges[0], out=strip.imag)
            matrix[: rows.start, rows] = strip[:, : rows.start].T

        _for_each(fill_strip, list(_row_ranges(self._size)), threaded=self._size >= _THREADED_FROM)
        return matrix

    def _strips(self, rows: slice, real: Real) -> list[_Strip]:
        if (strips := self._kept.get((rows.start, real))) is None:
            strips = [_strip(basis, rows, real) for basis in self._bases]
            if self._room > 0:
                self._room -= sum(
                    array.nbytes for strip in strips for array in vars(strip.couplings).values()
                )
                self._kept[rows.start, real] = strips
        return strips


def _currents(mesh: Mesh) -> _Basis:
    """A pulse is one filament where its halves are alike, and otherwise one for each half above ground."""
    halves, wires = mesh.half_vectors, mesh.segment_wires[mesh.half_segments]
    even = (wires[:, 0] == wires[:, 1]) & (norm(halves[:, 0] - halves[:, 1]) < 1e-9 * norm(halves[:, 0]))
    used = mesh.half_signs != 0
    used[even, 1] = False
    pulses, sides = np.nonzero(used)
    vectors = halves[pulses, sides] * (1 + even[pulses, None])
    observers = mesh.positions[pulses]
    centres = observers + vectors * ((sides - 0.5) * ~even[pulses])[:, None]
    radii = mesh.segment_radii[mesh.half_segments[pulses, sides]]
    filaments = Filaments(centres, vectors, radii, observers, True, mesh.model.ground is not None)
    counts = used.sum(axis=1)
    lasts = np.cumsum(counts) - 1
    return _Basis(
        filaments, np.stack((lasts - counts + 1, lasts), 1), np.stack((counts * 0 + 1, counts - 1), 1)
    )


def _charges(mesh: Mesh) -> _Basis:
    centres, over_ground = mesh.segment_centres, mesh.model.ground is not None
    filaments = Filaments(centres, mesh.segment_vectors, mesh.segment_radii, centres, False, over_ground)
    return _Basis(filaments, mesh.half_segments, np.abs(mesh.half_signs) * np.array([-1, 1]))


def _strip(basis: _Basis, rows: slice, real: Real) -> _Strip:
    members, weights = basis.members[: rows.stop], basis.weights[: rows.stop].astype(real)
    wanted = np.bincount(members[rows].ravel()) > 0
    coupled = couplings(basis.filaments, np.flatnonzero(wanted), int(members.max()) + 1, real)
    return _Strip(coupled, (np.cumsum(wanted) - 1)[members[rows]], weights[rows], members, weights.T.copy())


def _row_ranges(size: int) -> Iterator[slice]:
    start = 0
    while start < size:
        rows = int(math.sqrt(start**2 / 4 + _STRIP_ENTRIES) - start / 2)
        stop = min(start + max(rows, 8), size)
        yield slice(start, stop)
        start = stop


def _for_each(work: Callable[[slice], None], items: Sequence[slice], threaded: bool) -> None:
    threads = thread_count() if threaded else 1
    if threads == 1:
        for item in items:
            work(item)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(work, items))


def thread_count() -> int:
    """The usable cores, or fewer where the variables that limit numpy's own threads say so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"))
    # More than four would only queue for Python's lock.
    return min(cores, 4, *(int(limit) for limit in limits if limit.isdecimal() and int(limit) > 0))
