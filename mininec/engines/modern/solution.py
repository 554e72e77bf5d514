"""Solving a model. One factorisation gives the currents of every feed; any drive is then a matrix product."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern import precision
from mininec.engines.modern.constants import WAVE_IMPEDANCE, wavenumber
from mininec.engines.modern.far_field import far_field
from mininec.engines.modern.integrals import Real
from mininec.engines.modern.junctions import ground_kind
from mininec.engines.modern.linear import inverse_of, solve_checked
from mininec.engines.modern.loads import add_loads
from mininec.engines.modern.matrix import Matrix, MatrixFiller
from mininec.engines.modern.mesh import Mesh, build_mesh
from mininec.engines.modern.ports import find_ports
from mininec.engines.modern.validation import check_frequency
from mininec.model import Model

NULL_DBI = -999.0  # as MININEC prints a null
_TRIES_IN_A_ROW = 3  # of single precision, before the rest of a sweep goes straight to double


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """An antenna at one frequency. Values are peak, and feeds are in the order of the model's sources.

    A `voltages` argument is a drive, [feed] volts.
    """

    mesh: Mesh
    mhz: float
    admittance: ComplexArray  # siemens, [feed, feed], with the loads and networks
    currents: ComplexArray  # amperes, [pulse, feed], for 1 V on one feed and the others shorted
    arithmetic: Real  # np.float32 where single precision was found to be safe
    # Volts that the sources and networks put on each pulse, [pulse, feed]. None without networks.
    gap_voltages: ComplexArray | None = None

    def __repr__(self) -> str:
        with suppress(InputError), np.errstate(all="ignore"):
            ohms = self.voltages / (self.admittance @ self.voltages)
            shown = [f"{value:.4g}" for value in ohms[:4]] + ["..."] * (len(ohms) > 4)
            return f"<Solution {self._summary}, feeds of {', '.join(shown)} ohms>"
        return f"<Solution {self._summary}>"

    @property
    def _summary(self) -> str:
        return f"at {self.mhz:g} MHz: {len(self.currents):,} unknowns, ground {ground_kind(self.mesh.model)}"

    @cached_property
    def impedance(self) -> ComplexArray:
        """Ohms, [feed, feed]."""
        return _impedance(self.admittance)

    @cached_property
    def voltages(self) -> ComplexArray:
        """The drive that realises the model's own voltage and current sources."""
        sources = self.mesh.model.sources
        values = np.array([source.value for source in sources], dtype=complex)
        forced = np.array([source.is_current for source in sources])
        if forced.any():
            wanted = values[forced] - self.admittance[np.ix_(forced, ~forced)] @ values[~forced]
            values[forced] = _impedance(self.admittance[np.ix_(forced, forced)]) @ wanted
        return values

    def input_power(self, voltages: ComplexArray) -> float:
        """Watts accepted at all the feeds together."""
        return float(np.vdot(voltages, self.admittance @ voltages).real / 2)

    def far_field(
        self, zenith_deg: ArrayLike, azimuth_deg: ArrayLike, voltages: ComplexArray | None = None
    ) -> ComplexArray:
        """Volts at 1 m: [direction, (theta, phi), feed] per volt, or [direction, (theta, phi)] for a drive.

        Azimuth runs from +x towards +y. The phase is referred to the origin. Below a ground the field is 0.
        """
        zenith, azimuth = (
            np.radians(a, dtype=float).ravel() for a in np.broadcast_arrays(zenith_deg, azimuth_deg)
        )
        fields = far_field(
            self.mesh, wavenumber(self.mhz), self._driven(voltages), zenith, azimuth, self.arithmetic
        )
        return fields if voltages is None else fields[..., 0]

    def near_field(
        self, points: ArrayLike, voltages: ComplexArray | None = None
    ) -> tuple[ComplexArray, ComplexArray]:
        """E in V/m and H in A/m: each [point, xyz, feed] per volt, or [point, xyz] for a drive."""
        return self._fields(points, voltages, with_soil=self.mesh.ends.half_space)

    def ground_wave(
        self, points: ArrayLike, voltages: ComplexArray | None = None
    ) -> tuple[ComplexArray, ComplexArray]:
        """As `near_field`, but over the ground's first medium even if the currents are MININEC's."""
        ground = self.mesh.model.ground
        return self._fields(points, voltages, with_soil=bool(ground and ground.media))

    def _fields(
        self, points: ArrayLike, voltages: ComplexArray | None, with_soil: bool
    ) -> tuple[ComplexArray, ComplexArray]:
        places = np.asarray(points, dtype=float).reshape(-1, 3)
        if with_soil:
            from mininec.engines.modern.soil.near_field import near_field
        else:
            from mininec.engines.modern.near_field import near_field
        electric, magnetic = near_field(self.mesh, wavenumber(self.mhz), self._driven(voltages), places)
        return (electric, magnetic) if voltages is None else (electric[..., 0], magnetic[..., 0])

    def gain_dbi(self, zenith_deg: ArrayLike, azimuth_deg: ArrayLike, voltages: ComplexArray) -> FloatArray:
        """[direction, (vertical, horizontal, total)] power gain, with all losses counted. A null is -999."""
        power = self.input_power(voltages)
        if not power > 0:
            raise InputError(
                f"the sources deliver {power:.3g} W at {self.mhz:g} MHz, so there is no gain to give; "
                "check for sources of 0, negative resistances, and wires that overlap"
            )
        return gain_dbi(self.far_field(zenith_deg, azimuth_deg, voltages), power)

    def wire_moments(self) -> ComplexArray:
        """[wire, feed]: the integral of the current from each wire's start to its end, A m per volt."""
        mesh = self.mesh
        at_nodes = mesh.node_currents(self.currents)
        means = (at_nodes[mesh.segment_nodes] + at_nodes[mesh.segment_nodes + 1]) / 2
        return np.add.reduceat(means * mesh.segment_lengths[:, None], mesh.first_segments)

    def _driven(self, voltages: ComplexArray | None) -> ComplexArray:
        return self.currents if voltages is None else (self.currents @ voltages)[:, None]


def gain_dbi(fields: ComplexArray, watts: float) -> FloatArray:
    """[direction, (vertical, horizontal, total)] from [direction, (theta, phi)] peak volts at 1 m."""
    parts = np.abs(fields) ** 2 * (2 * np.pi / WAVE_IMPEDANCE) / watts
    gains = np.column_stack((parts, parts.sum(axis=1)))
    return np.where(gains > 1e-30, 10 * np.log10(np.maximum(gains, 1e-30)), NULL_DBI)


def solve(model: Model, mhz: float, *, double: bool = False) -> Solution:
    """With `double`, no step is taken in single precision, even where that is safe."""
    check_frequency(mhz)
    return _Solver(build_mesh(model, mhz), double, sweeping=False).solve(mhz)


def sweep(model: Model, *, double: bool = False, every_frequency: bool = False) -> Iterator[Solution]:
    """A solution at each of the model's frequencies.

    A long sweep is interpolated from a few solutions, to 1e-3 in impedance and 0.01 dB in gain. With
    `every_frequency` or `double`, each frequency is solved.
    """
    frequencies = model.frequencies_mhz
    for mhz in frequencies:
        check_frequency(mhz)
    solver = _Solver(build_mesh(model), double, sweeping=len(frequencies) > 1)
    if double or every_frequency or len(frequencies) < 2:
        return map(solver.solve, frequencies)
    from mininec.engines.modern.sweeping import interpolated

    return interpolated(solver.mesh, solver.solve, frequencies)


class _Solver:
    """Tries single precision where it may do, and falls back on double where it turns out not to."""

    def __init__(self, mesh: Mesh, double: bool, sweeping: bool) -> None:
        self.mesh = mesh
        self._ports = find_ports(self.mesh)
        self._filler = _filler(mesh, keep=sweeping)
        self._tries = 0 if double else _TRIES_IN_A_ROW

    def solve(self, mhz: float, double: bool = False) -> Solution:
        with np.errstate(all="ignore"):
            if self._tries and not double and precision.worth_trying_single(self.mesh, wavenumber(mhz)):
                self._tries -= 1
                with suppress(np.linalg.LinAlgError, InputError):
                    if solution := self._in_single(mhz):
                        self._tries = _TRIES_IN_A_ROW
                        return solution
            with suppress(np.linalg.LinAlgError):
                currents = solve_checked(self._matrix(mhz, np.float64), self._ports.excitations)
                return self._connected(mhz, currents, np.float64)
        raise InputError(
            f"the model's equations are singular at {mhz:g} MHz; look for wires that overlap, and for lines "
            "or two-ports that short a source or tie two sources together"
        )

    def _in_single(self, mhz: float) -> Solution | None:
        matrix = self._matrix(mhz, np.float32)
        solution = self._connected(mhz, solve_checked(matrix, self._ports.excitations), np.float32)
        drives = np.column_stack((solution.impedance, solution.voltages))
        safe = precision.rounding_is_harmless(
            self.mesh, matrix, solution.currents, solution.admittance, drives
        )
        return solution if safe else None

    def _matrix(self, mhz: float, real: Real) -> Matrix:
        matrix = self._filler.fill(wavenumber(mhz), real)
        add_loads(matrix, self.mesh, mhz)
        return matrix

    def _connected(self, mhz: float, port_currents: Matrix, real: Real) -> Solution:
        currents = port_currents.astype(np.complex128, copy=False)
        admittance = self._ports.through(currents)
        gap_voltages = None
        if self._ports.networks:
            admittance, port_voltages = self._ports.connect(admittance, wavenumber(mhz))
            currents = currents @ port_voltages
            gap_voltages = self._ports.excitations @ port_voltages
        if not (np.isfinite(admittance).all() and np.isfinite(currents).all()):
            raise np.linalg.LinAlgError
        return Solution(self.mesh, mhz, (admittance + admittance.T) / 2, currents, real, gap_voltages)


def _filler(mesh: Mesh, keep: bool) -> MatrixFiller:
    if not mesh.ends.half_space:
        return MatrixFiller(mesh, keep)
    from mininec.engines.modern.soil.fill import SoilFiller

    return SoilFiller(mesh, keep)


def _impedance(admittance: ComplexArray) -> ComplexArray:
    try:
        return inverse_of(admittance)
    except np.linalg.LinAlgError:
        raise InputError(
            "the feeds' currents depend on one another, as when every wire at a junction has a source; "
            "remove one of those sources"
        ) from None
