"""The gain of one antenna at a run of neighbouring frequencies, each in directions of its own.

A search asks for much the same directions at neighbouring frequencies. Their currents are mixtures of a few
shapes, and a shape's field changes slowly with frequency, so a few far fields then serve them all.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dialects.arrays import ComplexArray, FloatArray, IntArray
from mininec.engines.modern.constants import WAVE_IMPEDANCE, wavenumber
from mininec.engines.modern.far_field import far_field
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.solution import Solution

_TOLERANCE = 1e-7  # of the shapes and of the interpolation, relative to the currents
_MOST_NODES, _MOST_SHAPES = 12, 24
_CALL_TERMS = 100_000  # A call of far_field costs as much as this many directions times pulses.
_MOST_FIELDS = 4_000_000  # held at once


class Radiation:
    """Gains are ratios, not decibels, with all losses counted. Each solution must take power."""

    def __init__(self, solutions: Sequence[Solution], mesh: Mesh | None = None) -> None:
        """With `mesh`, the same currents radiate over that mesh's ground."""
        self.mesh = mesh or solutions[0].mesh
        self.count = len(solutions)
        self._k = np.array([wavenumber(solution.mhz) for solution in solutions])
        self._real = solutions[0].arithmetic
        # Scaled so that the square of a field is its gain.
        self._currents: ComplexArray = np.array(
            [
                each.currents
                @ each.voltages
                * math.sqrt(2 * math.pi / WAVE_IMPEDANCE / each.input_power(each.voltages))
                for each in solutions
            ]
        )

    def gains(self, which: IntArray, theta_deg: FloatArray, phi_deg: FloatArray) -> FloatArray:
        """[row, direction]. Each row is at the frequency that `which`, [row], gives the index of."""
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        present = np.flatnonzero(np.bincount(which))
        if len(present) > 2:
            directions, places = np.unique((theta + 1j * phi).round(7).ravel(), return_inverse=True)
            if self._sharing_pays(len(directions), len(present), theta.size):
                shared = self._shared(present, directions.real, directions.imag)
                return shared[present.searchsorted(which)[:, None], places.reshape(theta.shape)]
        gains = np.empty(theta.shape)
        for index in present.tolist():
            rows = which == index
            gains[rows] = self._alone(index, theta[rows].ravel(), phi[rows].ravel()).reshape(
                -1, theta.shape[1]
            )
        return gains

    def all_gains(self, theta_deg: FloatArray, phi_deg: FloatArray) -> FloatArray:
        """[frequency, direction], in the same directions at every frequency."""
        if self.count > 2 and self._sharing_pays(len(theta_deg), self.count, self.count * len(theta_deg)):
            return self._shared(np.arange(self.count), theta_deg, phi_deg)
        return np.array([self._alone(index, theta_deg, phi_deg) for index in range(self.count)])

    def _alone(self, index: int, theta: FloatArray, phi: FloatArray) -> FloatArray:
        fields = self._fields(self._k[index], self._currents[index, :, None], theta, phi)
        return (fields.real**2 + fields.imag**2).sum(axis=(1, 2))

    def _fields(self, k: float, currents: ComplexArray, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        return far_field(self.mesh, float(k), currents, np.radians(theta), np.radians(phi), self._real)

    def _sharing_pays(self, directions: int, frequencies: int, asked: int) -> bool:
        nodes, pulses = len(self._nodes), len(self.mesh.positions)
        if nodes > min(_MOST_NODES, frequencies / 2) or self._mixtures[0].shape[1] > _MOST_SHAPES:
            return False
        shapes = self._mixtures[0].shape[1]
        terms = directions * (pulses * (1 + shapes / 8) + shapes * (30 + frequencies / 2))
        return nodes * (_CALL_TERMS + terms) < frequencies * _CALL_TERMS + asked * (pulses + 100)

    def _shared(self, which: IntArray, theta: FloatArray, phi: FloatArray) -> FloatArray:
        """[frequency, direction]"""
        shapes, mixtures = self._mixtures
        mixtures = mixtures[which]
        gains = np.empty((len(which), len(theta)))
        step = _MOST_FIELDS // (2 * max(mixtures.shape))
        for start in range(0, len(theta), step):
            part = slice(start, start + step)
            # Phases are referred to the antenna's centre, where they change least with frequency.
            delays = _outward(theta[part], phi[part]) @ self.mesh.centre
            at_nodes = [
                self._fields(k, shapes, theta[part], phi[part]) * np.exp(-1j * k * delays)[:, None, None]
                for k in self._nodes
            ]
            fields = mixtures @ np.concatenate(at_nodes, axis=2).reshape(-1, mixtures.shape[1]).T
            parts = fields.view(np.float64).reshape(len(which), -1, 4)
            gains[:, part] = np.einsum("fdp,fdp->fd", parts, parts)
        return gains

    @cached_property
    def _nodes(self) -> FloatArray:
        """Chebyshev's wavenumbers, as many as the tolerance needs, or more than are worth having."""
        low, high = self._k.min(), self._k.max()
        middle, half = (high + low) / 2, (high - low) / 2
        phase = half * reach(self.mesh)
        # Soil's reflection is singular at a frequency of 0.
        ground = self.mesh.model.ground
        slowest = half / (middle + math.sqrt(low * high)) if ground and ground.media else 0.0
        count = 2
        while count <= _MOST_NODES and (
            2 * (phase / 2) ** count / math.factorial(count) * (1 + count * half / middle / (phase or 1))
            + slowest**count / 100
            > _TOLERANCE
        ):
            count += 1
        return middle + half * np.cos(math.pi * (np.arange(count) + 0.5) / count)

    @cached_property
    def _mixtures(self) -> tuple[ComplexArray, ComplexArray]:
        """The [pulse, shape] currents, and how much of each makes a frequency: [frequency, (node, shape)]."""
        sizes = np.linalg.norm(self._currents, axis=1, keepdims=True)
        rest = self._currents / sizes
        tolerance = _TOLERANCE if self._real is np.float64 else 10 * _TOLERANCE
        shapes: list[ComplexArray] = []
        shares = []
        while len(shapes) <= _MOST_SHAPES and (left := np.linalg.norm(rest, axis=1)).max() > tolerance:
            shapes.append(rest[left.argmax()] / left.max())
            shares.append(rest @ shapes[-1].conj())
            rest -= np.outer(shares[-1], shapes[-1])
        lagrange = np.ones((self.count, len(self._nodes)))
        for index, node in enumerate(self._nodes):
            others = np.delete(self._nodes, index)
            lagrange[:, index] = ((self._k[:, None] - others) / (node - others)).prod(axis=1)
        mixtures = lagrange[:, :, None] * (np.transpose(shares) * sizes)[:, None]
        return np.transpose(shapes), mixtures.reshape(self.count, -1)


def reach(mesh: Mesh) -> float:
    """Metres from the mesh's centre to its furthest pulse, or that pulse's image."""
    media = mesh.model.ground.media if mesh.model.ground else ()
    drop = 2 * max((abs(medium.height) for medium in media), default=0)
    return float(np.linalg.norm(mesh.positions - mesh.centre, axis=1).max()) + drop


def decibels(ratio: FloatArray) -> FloatArray:
    """A null is -300."""
    return 10 * np.log10(np.maximum(ratio, 1e-30))


def _outward(theta_deg: FloatArray, phi_deg: FloatArray) -> FloatArray:
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    return np.column_stack((np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)))
