"""An antenna as its feeds see it: everything per ampere of feed current, with the feeds' loss."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.constants import FIELD_OHMS, wavelength
from mininec.engines.modern.solution import Solution, solve
from mininec.model import ImpedanceLoad, Model, Source

NULL_DBI = -200.0
# A drive that takes less than this share of its feeds' own power is lost in the engine's error.
_LEAST_POWER_SHARE = 1e-4
_NOT_PASSIVE = -0.05


@dataclass(frozen=True)
class Bases:
    """Between each tower and its feed: a capacitance across the base, then an inductance in series."""

    farads: FloatArray  # [feed]
    henries: FloatArray

    def tower_currents(self, impedance: ComplexArray, mhz: float) -> ComplexArray:
        """Amperes into the towers for each ampere at the feeds. `impedance` is theirs, [..., feed, feed]."""
        shunt = 2e6j * math.pi * mhz * self.farads[:, None] * impedance
        return np.linalg.inv(np.eye(len(self.farads)) + shunt).astype(complex)

    def feed_impedance(self, impedance: ComplexArray, mhz: float) -> ComplexArray:
        return impedance @ self.tower_currents(impedance, mhz) + np.diag(2e6j * math.pi * mhz * self.henries)


@dataclass(frozen=True)
class Antenna:
    """With `bases`, the feeds are on the transmitter's side of them."""

    model: Model  # without the feeds' loss
    mhz: float
    solution: Solution
    loss_ohms: FloatArray  # [feed]
    bases: Bases | None = None
    # The feeds' impedance matrix at a frequency in MHz. The model then gives only each current's pattern.
    measured: Callable[[float], ComplexArray] | None = None

    @cached_property
    def impedance(self) -> ComplexArray:
        """Ohms, [feed, feed], with the loss."""
        if self.measured:
            return self.measured(self.mhz)
        return self.bases.feed_impedance(self._bare, self.mhz) if self.bases else self._bare

    @property
    def is_as_modelled(self) -> bool:
        """Whether `driven_model` has this impedance at its sources."""
        return not (self.bases or self.measured)

    @property
    def _bare(self) -> ComplexArray:
        return self.solution.impedance + np.diag(self.loss_ohms)

    def base_currents(self, currents: ComplexArray) -> ComplexArray:
        """The currents into the model's own sources, for currents [feed, ...] at the feeds."""
        return self.bases.tower_currents(self._bare, self.mhz) @ currents if self.bases else currents

    @cached_property
    def _source_volts(self) -> ComplexArray:
        """Across the model's sources for each ampere at the feeds."""
        return self.solution.impedance @ self.base_currents(np.eye(len(self.loss_ohms), dtype=complex))

    @property
    def admittance(self) -> ComplexArray:
        return np.linalg.inv(self.impedance).astype(complex)

    @property
    def feed_positions(self) -> FloatArray:
        """Metres, [feed, (east, north, up)]."""
        return self.solution.mesh.feed_positions

    @property
    def radius_rad(self) -> float:
        return electrical_radius(self.model, self.mhz)

    def fields(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> ComplexArray:
        """Peak volts at 1 m per ampere, [direction, polarisation, feed]. Upright wires have one."""
        per_volt = self.solution.far_field(90.0 - elevation_deg, 90.0 - azimuth_deg)
        if all(wire.start[:2] == wire.end[:2] for wire in self.model.wires):
            per_volt = per_volt[:, :1]
        return (per_volt.reshape(-1, per_volt.shape[2]) @ self._source_volts).reshape(per_volt.shape)

    def power_w(self, currents: ComplexArray) -> float:
        return float(np.vdot(currents, self.impedance @ currents).real / 2)

    def efficiency(self, currents: ComplexArray) -> float:
        """The share of the power that passes the feeds' loss."""
        own = self.base_currents(currents)
        return float(np.vdot(own, self.solution.impedance @ own).real / 2) / self.power_w(currents)

    def gain_dbi(
        self, azimuth_deg: FloatArray, elevation_deg: FloatArray, currents: ComplexArray
    ) -> FloatArray:
        voltages = self._source_volts @ currents
        field = self.solution.far_field(90.0 - elevation_deg, 90.0 - azimuth_deg, voltages)
        return decibels(np.linalg.norm(field, axis=1) / math.sqrt(2 * FIELD_OHMS * self.power_w(currents)))

    def moments(self, currents: ComplexArray) -> ComplexArray:
        """The integral of the current along each wire, in ampere-metres."""
        return self.solution.wire_moments() @ (self._source_volts @ currents)

    def driven_model(self, currents: ComplexArray) -> Model:
        """The model with voltage sources that give these currents, and the loss as loads."""
        nodes = [source.node for source in self.model.sources]
        # A load is in series with the wire, not with a source that also feeds a line. There the source
        # gets the voltage that is left after the loss.
        shared = {node for network in self.model.networks for node in network.nodes}
        loss = np.where([node in shared for node in nodes], 0.0, self.loss_ohms)
        voltages = self._source_volts @ currents + loss * self.base_currents(currents)
        loads = (ImpedanceLoad(node, complex(ohms)) for node, ohms in zip(nodes, loss, strict=True) if ohms)
        return replace(
            self.model,
            sources=tuple(map(Source, nodes, voltages.tolist())),
            loads=(*self.model.loads, *loads),
            frequencies_mhz=(self.mhz,),
        )

    def at(self, mhz: float) -> "Antenna":
        """The same antenna and loss at another frequency."""
        return self if mhz == self.mhz else replace(self, mhz=mhz, solution=solve(self.model, mhz))


def electrical_radius(model: Model, mhz: float) -> float:
    """Half the size in radians, image included, which bounds how fast the pattern can vary."""
    ends = np.array([end for wire in model.wires for end in (wire.start, wire.end)])
    size = np.ptp(ends, axis=0)
    if model.ground:
        size[2] = 2 * np.abs(ends[:, 2]).max()
    return math.pi * float(np.linalg.norm(size)) / wavelength(mhz)


def solve_antenna(model: Model, mhz: float, loss_ohms: float, bases: Bases | None = None) -> Antenna:
    solution = solve(model, mhz)
    losses, passive = safe_losses(solution.impedance, loss_ohms)
    if not passive:
        raise InputError(
            "the antenna is not passive: some drive would give power back; "
            "look for wires that nearly touch and for negative loads, or raise loss_ohms"
        )
    return Antenna(model, mhz, solution, losses, bases)


def safe_losses(impedance: ComplexArray, loss_ohms: float) -> tuple[FloatArray, BoolArray]:
    """Each feed's loss, raised if some drive would take next to no power, and whether that is a small repair.

    `impedance` is [..., feed, feed].
    """
    resistance = (impedance + impedance.conj().swapaxes(-1, -2)) / 2 + loss_ohms * np.eye(impedance.shape[-1])
    own = np.maximum(resistance.diagonal(axis1=-2, axis2=-1).real, 1e-30)
    least = np.linalg.eigvalsh(resistance / np.sqrt(own[..., None] * own[..., None, :]))[..., 0]
    return loss_ohms + np.maximum(_LEAST_POWER_SHARE - least, 0)[..., None] * own, least > _NOT_PASSIVE


def decibels(amplitudes: FloatArray) -> FloatArray:
    return 20 * np.log10(np.maximum(amplitudes, 10 ** (NULL_DBI / 20)))
