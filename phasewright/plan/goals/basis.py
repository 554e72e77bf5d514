"""The basis that a drive is judged on: its gain as computed, or its directivity as a receiver."""

import math
from functools import cached_property

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.constants import FIELD_OHMS
from phasewright.array.antenna import Antenna
from phasewright.solve.sphere import sphere_for

VOLTS_AT_ONE_WATT = math.sqrt(2 * FIELD_OHMS)  # peak, at 1 m from an isotropic source
# Keeps the power of the most superdirective drive above the rounding of its fields.
_LEAST_VARIANCE = 1e-10
_DIRECTIONS_AT_ONCE = 20_000


class Basis:
    """The antenna's gain, as the engine computes it.

    A halo is what another basis adds to the square of the field in a direction, whatever the phases: a weight
    for the square of each current, and last a constant. Where there are several, the largest counts.
    """

    margin = 1.0  # the factor on the field in a protected direction
    halo_everywhere = False  # or in protected directions only
    shrink_db = 0.0  # by how much a pattern may be made smaller than its power allows

    def __init__(self, antenna: Antenna) -> None:
        self.antenna = antenna

    @cached_property
    def power(self) -> ComplexArray:
        """The Hermitian form that gives the watts of some currents."""
        return power_form(self.antenna.impedance)

    @cached_property
    def amperes(self) -> ComplexArray:
        """[feed, current]: the feeds' amperes for each of this basis's currents."""
        return np.eye(len(self.antenna.loss_ohms), dtype=complex)

    def fields(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> ComplexArray:
        """Peak volts at 1 m, [direction, polarisation, current]."""
        return self.antenna.fields(azimuth_deg, elevation_deg)

    def halos(self, fields: ComplexArray) -> FloatArray:
        """[direction, halo, current and 1], for currents at one watt."""
        return np.zeros((len(fields), 0, fields.shape[2] + 1))

    def for_power(self, power_w: float) -> "Basis":
        """The same at another nominal power, which only the standard pattern feels."""
        return self

    def at_one_watt(self, currents: ComplexArray) -> ComplexArray:
        return currents / math.sqrt(np.vdot(currents, self.power @ currents).real)

    def of_amperes(self, amperes: ComplexArray) -> ComplexArray:
        """The currents at one watt for a drive of the feeds."""
        return self.at_one_watt(np.linalg.solve(self.amperes, amperes).astype(complex))

    def amplitudes(self, fields: ComplexArray, currents: ComplexArray) -> FloatArray:
        """The root of the gain that a cover or a match counts, for currents at one watt."""
        if self.halo_everywhere:
            return self.highest(fields, currents)
        return _volts(fields, currents, 0.0) / VOLTS_AT_ONE_WATT

    def highest(self, fields: ComplexArray, currents: ComplexArray, error: float = 0.0) -> FloatArray:
        """The same as a protection counts it, if each current may be off by `error` times its size."""
        halo = (self.halos(fields) @ np.append(np.abs(currents) ** 2, 1.0)).max(axis=1, initial=0)
        return self.margin * np.sqrt(_volts(fields, currents, error) ** 2 + halo) / VOLTS_AT_ONE_WATT


class Receiving(Basis):
    """Directivity, from the mean powers of currents whose relative errors have this variance."""

    halo_everywhere = True

    def __init__(self, antenna: Antenna, variance: float, radiation: ComplexArray | None = None) -> None:
        super().__init__(antenna)
        self.variance = variance
        self._radiation = radiation_form(antenna) if radiation is None else radiation

    def with_variance(self, variance: float) -> "Receiving":
        return Receiving(self.antenna, variance, self._radiation)

    @cached_property
    def power(self) -> ComplexArray:
        return with_scatter(self._radiation, self.variance)

    def halos(self, fields: ComplexArray) -> FloatArray:
        return scatter_halos(fields, self.variance)


def power_form(impedance: ComplexArray) -> ComplexArray:
    """For impedances [..., feed, feed] and peak currents."""
    return (impedance + impedance.conj().swapaxes(-1, -2)) / 4


def radiation_form(antenna: Antenna) -> ComplexArray:
    """The same for the watts that reach the sky."""
    mesh, feeds = antenna.solution.mesh, len(antenna.loss_ohms)
    sphere = sphere_for(mesh.positions, antenna.mhz, antenna.model.ground, len(mesh.positions))
    if not sphere.resolved:
        raise InputError("the antenna is too many wavelengths across to add up its power over the sky")
    theta, phi = sphere.directions
    total = np.zeros((feeds, feeds), complex)
    for part in np.array_split(np.arange(len(theta)), math.ceil(len(theta) / _DIRECTIONS_AT_ONCE)):
        fields = (
            antenna.fields(90 - phi[part], 90 - theta[part]) * np.sqrt(sphere.weights[part])[:, None, None]
        )
        total += fields.reshape(-1, feeds).conj().T @ fields.reshape(-1, feeds)
    return (total / VOLTS_AT_ONE_WATT**2).astype(complex)


def with_scatter(radiation: ComplexArray, variance: float) -> ComplexArray:
    """Errors that are independent add each feed's own power to the mean."""
    return radiation + max(variance, _LEAST_VARIANCE) * radiation * np.eye(radiation.shape[-1], dtype=complex)


def scatter_halos(fields: ComplexArray, variance: float) -> FloatArray:
    own = variance * np.sum(np.abs(fields) ** 2, axis=-2, keepdims=True)
    return np.concatenate([own, np.zeros_like(own[..., :1])], axis=-1)


def _volts(fields: ComplexArray, currents: ComplexArray, error: float) -> FloatArray:
    total = fields.reshape(-1, len(currents)) @ currents
    volts = np.linalg.norm(total.reshape(fields.shape[:2]), axis=1)
    return volts + error * np.linalg.norm(fields, axis=1) @ np.abs(currents) if error else volts
