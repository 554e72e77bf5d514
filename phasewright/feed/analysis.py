"""Network and antenna solved together, with the slopes of the solution by each element's value.

Each ladder reduces to its chain matrix. That leaves one equation for each ladder and one for each shared
node, so a thousand builds cost a thousand small solutions, and a half-wave line is nothing special.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.feed.array import DrivenArray, Protection, Response
from phasewright.feed.builds import Builds
from phasewright.feed.circuit import INPUT, INPUT_OHMS, OPEN, Network

# Smaller currents, relative to the largest, are judged as if they had this size.
LEAST_CURRENT = 1e-6
LEVELS_OHMS = (5.0, 500.0)  # the range of the impedance level that sets a value's unit


class Equations:
    """What all builds of a network share at some frequencies.

    The unknowns are the current out of each way's end, and then the voltage of each node.
    The source sends a wave of 1 V.
    """

    def __init__(self, network: Network, responses: Sequence[Response]) -> None:
        ways, nodes = network.ways, network.nodes
        self.feeds, self.ways = len(network.branches), len(ways)
        self.ohms = network.input_ohms or INPUT_OHMS
        self.detuning = np.array([response.mhz / network.mhz for response in responses])
        self.node = {name: index for index, name in enumerate(nodes, len(ways))}
        size = len(ways) + len(nodes)
        self.open = np.array([way.start == OPEN for way in ways])
        self.starts = np.array([[way.start == node for way in ways] for node in nodes], dtype=complex)
        ends = np.array([[way.end == node for way in ways] for node in nodes], dtype=float)
        # The voltage at each way's end, [frequency, way, unknown].
        self.end_volts = np.zeros((len(responses), len(ways), size), dtype=complex)
        self.end_volts[:, : self.feeds, : self.feeds] = [response.impedance for response in responses]
        self.end_volts[:, :, len(ways) :] = ends.T
        # The terms of the equations that no ladder's values change.
        self.fixed = np.zeros((len(responses), size, size), dtype=complex)
        self.fixed[:, : len(ways), len(ways) :] = -self.starts.T
        self.fixed[:, len(ways) :, : len(ways)] = -ends
        self.fixed[:, self.node[INPUT], self.node[INPUT]] = 1 / self.ohms
        if network.hybrid:
            rows = np.array([self.node[node] for node in network.hybrid.NODES])
            self.fixed[:, rows[:, None], rows] += network.hybrid.admittance(self.detuning, network.coil_q)
        self.source = 2 / self.ohms * (np.arange(size) == self.node[INPUT])


class Operation:
    """How builds work. Unless stated, an array is [build, frequency, ...], in peak volts and amperes."""

    def __init__(self, builds: Builds, equations: Equations, blur: FloatArray | None = None) -> None:
        self.builds, self.equations = builds, equations
        immittances, self._rates = builds.immittances(equations.detuning, blur)
        self._chains = _chains(builds, immittances)
        # What is fixed at a way's start is its voltage or, if it is open, its current.
        (a, b), (c, d) = self._chains[0]
        ways = np.arange(equations.ways)
        drawn = c[..., None] * equations.end_volts
        drawn[..., ways, ways] += d
        held = np.where(equations.open, c, a)[..., None] * equations.end_volts
        held[..., ways, ways] += np.where(equations.open, d, b)
        self._matrix = np.concatenate([held, equations.starts @ drawn], axis=-2) + equations.fixed
        sources = np.broadcast_to(equations.source[:, None], (*self._matrix.shape[:-1], 1))
        self.unknowns: ComplexArray = np.linalg.solve(self._matrix, sources)[..., 0].astype(complex)

    @property
    def currents(self) -> ComplexArray:
        """[build, frequency, feed]"""
        return self.unknowns[..., : self.equations.feeds]

    def volts(self, node: str) -> ComplexArray:
        return self.unknowns[..., self.equations.node[node]]

    @property
    def reflection(self) -> ComplexArray:
        return self.volts(INPUT) - 1

    @property
    def input_ohms(self) -> ComplexArray:
        return self.equations.ohms * (1 + self.reflection) / (1 - self.reflection)

    @property
    def input_watts(self) -> FloatArray:
        return np.maximum(1 - np.abs(self.reflection) ** 2, 1e-16) / (2 * self.equations.ohms)

    @property
    def efficiency(self) -> FloatArray:
        """The antenna's share of the power that the input accepts."""
        volts = (self.equations.end_volts @ self.unknowns[..., None])[..., : self.equations.feeds, 0]
        return np.clip((volts * self.currents.conj()).real.sum(axis=-1) / (2 * self.input_watts), 1e-16, 1)

    @property
    def swr(self) -> FloatArray:
        return (1 + np.abs(self.reflection)) ** 2 / (2 * self.equations.ohms * self.input_watts)

    @cached_property
    def ports(self) -> ComplexArray:
        """Before each element, then at the way's end: [place, (volts, amperes), build, frequency, way]."""
        volts = (self.equations.end_volts @ self.unknowns[..., None])[..., 0]
        return (
            self._chains[:, :, 0] * volts + self._chains[:, :, 1] * self.unknowns[..., : self.equations.ways]
        )

    @cached_property
    def slopes(self) -> ComplexArray:
        """Of the unknowns by each value, [build, frequency, unknown, value]. Values run as in `flat`."""
        equations, (at_end_volts, at_end_amperes) = self.equations, self._changes
        (a, b), (c, d) = self._chains[0]
        volts, amperes = a * at_end_volts + b * at_end_amperes, c * at_end_volts + d * at_end_amperes
        held, drawn = (
            np.moveaxis(x, 0, 2)[:, :, None] for x in (np.where(equations.open, amperes, volts), amperes)
        )
        inverse = -np.linalg.inv(self._matrix)
        by_way, by_node = inverse[..., : equations.ways], inverse[..., equations.ways :] @ equations.starts
        slopes = by_way[..., None, :] * held + by_node[..., None, :] * drawn
        return slopes.reshape(*slopes.shape[:3], -1)

    def port_slopes(self, weights: ComplexArray, frequency: int) -> ComplexArray:
        """Of weighted sums of the ports before the elements, by each value: [build, sum, value].

        `weights` is [sum, place, (volts, amperes), build, way].
        """
        chains = self._chains[:-1, :, :, :, frequency]
        # The weight of a change at the way's end, for the ports up to each place.
        so_far = np.cumsum(weights[:, :, :1] * chains[:, 0] + weights[:, :, 1:] * chains[:, 1], axis=1)
        volts, amperes = (change[:, :, frequency] for change in self._changes)
        own = so_far[:, :, 0] * volts + so_far[:, :, 1] * amperes
        by_unknown = so_far[:, -1, 0] @ self.equations.end_volts[frequency]
        by_unknown[..., : self.equations.ways] += so_far[:, -1, 1]
        return by_unknown.swapaxes(0, 1) @ self.slopes[:, frequency] + flat(own).swapaxes(0, 1)

    def units(self, share: float = 1.0) -> FloatArray:
        """A large change of each free value, [place, build, way]: its size and a share of the level."""
        builds = self.builds
        volts, amperes = np.abs(self.ports[:-1, :, :, 0].swapaxes(0, 1))
        level = np.clip(volts / (amperes + 1e-300), *LEVELS_OHMS)
        sizes = np.abs(builds.values) + share * np.where(builds.ohms > 0, level, 1 / level)
        return np.where(builds.lines, 1, sizes) * builds.free

    @cached_property
    def _changes(self) -> tuple[ComplexArray, ComplexArray]:
        """The volts and amperes at a way's end that do what a unit more of each value does before it."""
        volts = self._rates * self.builds.ohms[:, :, None] * self.ports[:-1, 1]
        amperes = self._rates * self.builds.siemens[:, :, None] * self.ports[:-1, 0]
        (a, b), (c, d) = np.moveaxis(self._chains[:-1], 0, 2)
        return d * volts - b * amperes, a * amperes - c * volts  # A chain matrix's determinant is 1.


def analyse(network: Network, responses: Sequence[Response]) -> Operation:
    """The network as designed, loaded by the antenna at each response's frequency."""
    return Operation(Builds.of(network), Equations(network, responses))


def flat(values: np.ndarray) -> np.ndarray:
    """From [..., place, build, way] to [..., build, value]."""
    swapped = values.swapaxes(-3, -2)
    return swapped.reshape(*swapped.shape[:-2], -1)


def unflat(values: FloatArray, ways: int) -> FloatArray:
    return values.reshape(len(values), -1, ways).swapaxes(0, 1)


def _chains(builds: Builds, immittances: ComplexArray) -> ComplexArray:
    """From each place to the way's end, [place, 2, 2, build, frequency, way]."""
    lines = np.broadcast_to(builds.lines[:, :, None], immittances.shape)
    through, across = np.ones_like(immittances), immittances.copy()
    turns = np.exp(immittances[lines])
    through[lines], across[lines] = (turns + 1 / turns) / 2, (turns - 1 / turns) / 2
    ohms, siemens = across * builds.ohms[:, :, None], across * builds.siemens[:, :, None]
    chains = np.empty((len(through) + 1, 2, 2, *through.shape[1:]), dtype=complex)
    chains[-1] = np.eye(2)[..., None, None, None]
    for place in reversed(range(len(through))):
        volts, amperes = chains[place + 1]
        chains[place, 0] = through[place] * volts + ohms[place] * amperes
        chains[place, 1] = through[place] * amperes + siemens[place] * volts
    return chains


def current_ratios(currents: ComplexArray, array: DrivenArray) -> ComplexArray:
    """Currents [..., feed] over that of the array's reference feed."""
    return currents / currents[..., array.reference, None]


def ratio_slopes(operation: Operation, array: DrivenArray) -> tuple[ComplexArray, ComplexArray]:
    """The current ratios [build, frequency, feed], and their slopes by each value."""
    reference, slopes = array.reference, operation.slopes[:, :, : operation.equations.feeds]
    ratios = current_ratios(operation.currents, array)
    relative = slopes - ratios[..., None] * slopes[:, :, reference, None]
    return ratios, relative * (1 / operation.currents[..., reference, None, None])


def ratio_errors(currents: ComplexArray, array: DrivenArray, least: float = LEAST_CURRENT) -> FloatArray:
    """The relative error of each complex current ratio. With `least` 1, as a share of the largest current."""
    wanted = current_ratios(array.amperes, array)
    return np.abs(current_ratios(currents, array) - wanted) / np.maximum(np.abs(wanted), least)


def margins_db(fields: FloatArray, protections: tuple[Protection, ...]) -> FloatArray:
    """How far fields [..., protection] are below their ceilings."""
    ceilings = np.array([protection.ceiling for protection in protections])
    return 20 * np.log10(np.maximum(ceilings, 1e-30) / np.maximum(fields, 1e-30))
