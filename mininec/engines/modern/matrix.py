"""The impedance matrix of the bare wires (TD-938, section 2), filled in strips of its lower triangle.

Z = j (30 ohms / k) (k^2 A - P): A couples the pulses' currents and P the charges that they leave on segments.
"""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from dialects.arrays import IntArray
from mininec.engines.modern.constants import FIELD_OHMS
from mininec.engines.modern.filaments import Filaments, charge_filaments, current_filaments
from mininec.engines.modern.integrals import Couplings, Real, RealArray, couplings
from mininec.engines.modern.mesh import Mesh

Matrix = NDArray[np.complexfloating[Any, Any]]
_Kernel = TypeVar("_Kernel", RealArray, Matrix)

_THREADED_FROM = 400  # unknowns
_SCRATCH_BYTES = 16 * 2**20
_KEPT_BYTES = 60e6  # of couplings, from one frequency of a sweep to the next


class Strip(NamedTuple):
    """The share of currents or of charges in some rows of the matrix, up to the diagonal block."""

    couplings: Couplings
    rows: IntArray  # the filament of each row of the couplings
    row_members: IntArray  # [2, row]: into the rows of the couplings
    row_weights: RealArray
    column_members: IntArray  # [2, column]
    column_weights: RealArray

    def at(self, k: float, scale: float) -> RealArray:
        """[(real, imaginary), row, column]"""
        kernel = self.couplings.at(k)
        kernel *= scale  # Rounding does less harm before the differences are taken than after.
        return self.to_pulses(kernel)

    def to_pulses(self, kernel: _Kernel) -> _Kernel:
        """Along the last two axes."""
        rows = combine(kernel, self.row_members, self.row_weights[:, :, None], axis=-2)
        return combine(rows, self.column_members, self.column_weights, axis=-1)


def combine(kernel: _Kernel, members: IntArray, weights: NDArray[Any], axis: int) -> _Kernel:
    """From filaments to pulses along one axis."""
    if kernel.shape[axis] == members.shape[1] and (weights[0] == 1).all() and not weights[1].any():
        return kernel
    first, second = (kernel.take(each, axis=axis, mode="clip") for each in members)
    first *= weights[0]
    second *= weights[1]
    first += second
    return first


class MatrixFiller:
    """Fills one mesh's matrix at any frequency. With `keep`, it keeps what the next frequency can reuse."""

    # Of one array: few enough to stay in the cache, and for BLAS to leave the threads to us.
    strip_bytes = 380_000

    def __init__(self, mesh: Mesh, keep: bool = False) -> None:
        self._size = len(mesh.pulse_nodes)
        self._filaments = (current_filaments(mesh), charge_filaments(mesh))
        self._room = _KEPT_BYTES if keep else 0.0
        self._kept: dict[tuple[int, Real], list[Strip]] = {}
        # Once glibc has freed so large a block, it stops handing each strip's arrays back to the system.
        np.empty(_SCRATCH_BYTES, dtype=np.uint8)

    def fill(self, k: float, real: Real) -> Matrix:
        """Ohms, [pulse, pulse], at a wavenumber in radians per metre."""
        matrix = np.empty((self._size, self._size), dtype=np.result_type(real, np.complex64))
        write = self._strip_writer(k, real)

        def fill_strip(rows: slice) -> None:
            write(rows, strip := matrix[rows, : rows.stop])
            matrix[: rows.start, rows] = strip[:, : rows.start].T

        ranges = list(_row_ranges(self._size, self.strip_bytes // np.dtype(real).itemsize))
        for_each(fill_strip, ranges, threaded=self._size >= _THREADED_FROM)
        return matrix

    def _strip_writer(self, k: float, real: Real) -> Callable[[slice, Matrix], None]:
        def write(rows: slice, ohms: Matrix) -> None:
            of_currents, of_charges = self._strips(rows, real)
            currents, charges = of_currents.at(k, FIELD_OHMS * k), of_charges.at(k, FIELD_OHMS / k)
            np.subtract(charges[1], currents[1], out=ohms.real)
            np.subtract(currents[0], charges[0], out=ohms.imag)

        return write

    def _strips(self, rows: slice, real: Real) -> list[Strip]:
        if (strips := self._kept.get((rows.start, real))) is None:
            strips = [_strip(filaments, rows, real) for filaments in self._filaments]
            if self._room > 0:
                self._room -= sum(array.nbytes for strip in strips for array in strip.couplings)
                self._kept[rows.start, real] = strips
        return strips


def _strip(filaments: Filaments, rows: slice, real: Real) -> Strip:
    members, weights = filaments.members[:, : rows.stop], filaments.weights[:, : rows.stop].astype(real)
    wanted = np.bincount(members[:, rows].ravel()) > 0
    own, places = np.flatnonzero(wanted), np.cumsum(wanted) - 1
    coupled = couplings(filaments, own, int(members.max()) + 1, real)
    return Strip(coupled, own, places[members[:, rows]], weights[:, rows], members, weights)


def _row_ranges(size: int, entries: int) -> Iterator[slice]:
    most = max(96, size // 6)  # A strip also fills the upper half of its diagonal block, in vain.
    start = 0
    while start < size:
        rows = int(math.sqrt(start**2 / 4 + entries) - start / 2)
        stop = min(start + min(max(rows, 8), most), size)
        yield slice(start, stop)
        start = stop


def for_each(work: Callable[[slice], None], items: Sequence[slice], threaded: bool) -> None:
    """The last and largest first, so that the threads end together. This thread takes its share."""
    waiting = [*reversed(items)]
    shared = iter(waiting)

    def drain() -> None:
        try:
            for item in shared:
                work(item)
        finally:
            waiting.clear()  # so that a failure or Ctrl-C stops the other threads too

    helpers = thread_count() - 1 if threaded else 0
    if not helpers:
        drain()
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(helpers) as pool:
        others = [pool.submit(drain) for _ in range(helpers)]
        drain()
    for other in others:
        other.result()


def thread_count() -> int:
    """The usable cores, or fewer where the variables that limit numpy's own threads say so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"))
    # More than four would only queue for Python's lock.
    return min(cores, 4, *(int(limit) for limit in limits if limit.isdecimal() and int(limit) > 0))
