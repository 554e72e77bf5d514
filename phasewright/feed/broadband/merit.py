"""What the search lowers: a smooth maximum of the excess across the band, with the price of its limits.

Every term is a logarithm, in nepers. The carrier's currents and match are constraints, not terms.
"""

import math
from dataclasses import replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.feed.analysis import (
    Equations,
    Operation,
    analyse,
    current_ratios,
    flat,
    ratio_slopes,
)
from phasewright.feed.array import DrivenArray, Response
from phasewright.feed.broadband.terms import LIMIT_PRICE, Terms, limit, logistic
from phasewright.feed.broadband.touchiness import Touchiness
from phasewright.feed.builds import Builds
from phasewright.feed.circuit import INPUT, Network
from phasewright.feed.sections import PRACTICAL_OHMS
from phasewright.feed.settings import FREQUENCIES_EACH_SIDE

GOOD_SWR = 1.1
MOST_ENERGY = 2.0  # over that of the network which stores least
GOOD_CURRENT_ERROR = 0.003  # Without protections, a smaller error is not worth a part.
ENERGY_PRICE = 0.03
STANDING_WAVE_PRICE = 0.06
ROOM = 0.1  # With less to spare at the carrier, all goes to the band and none to steadiness.
UNMET_PRICE = 1000.0
AWKWARD_PRICE = 0.1
STRONGEST = 16  # directions that count, at each frequency


class BandGoal:
    """The least worst excess over a protection or, without any, the least worst error of a current."""

    def __init__(
        self,
        array: DrivenArray,
        plain: Network,
        lossless: Network,
        line_swr: float = 1,
        *,
        steady: bool = False,
    ) -> None:
        """The limits come from the network that stores least, with and without its losses.

        `line_swr` is the limit for lines that are matched in that network. `steady` gives up a little of
        the band for currents that hang less on the parts, if the protections leave room.
        """
        self.array = array = array.as_driven_by(plain)
        self.responses = _thinned(array)
        self.equations = Equations(plain, self.responses)
        self.driven = [feed for feed in plain.driven if feed != array.reference]
        self.ratios = current_ratios(analyse(plain, [array.carrier]).currents[0, 0], array)
        feeds = np.eye(len(array.currents))
        if array.protections:
            # Rows [frequency, direction, polarisation, feed], for currents of which the norm is 1.
            self.rows = np.array([_over_ceilings(each, array) for each in self.responses])
            resistance = np.array([each.impedance + each.impedance.conj().T for each in self.responses])
            self.norms = resistance / (4 * array.power_w)
        else:
            errors = feeds - np.outer(self.ratios, feeds[array.reference])
            self.rows = np.array([errors[:, None]] * len(self.responses))
            self.norms = np.array([np.diag(feeds[array.reference])] * len(self.responses), dtype=complex)
        at_carrier = self._sizes(self.ratios[None, None], self.rows[:1], self.norms[:1]).max()
        self.floor = math.log(max(at_carrier, GOOD_CURRENT_ERROR))
        self.touchiness = Touchiness(plain, array) if steady and self.floor < -ROOM else None
        operation = analyse(lossless, self.responses)
        self.most_reflection = max(np.abs(operation.reflection).max(), (GOOD_SWR - 1) / (GOOD_SWR + 1))
        self.flat_ways = [k for k, way in enumerate(plain.ways) if way.cables and plain.flat_lines]
        # A line with an SWR of S stores (S + 1/S) / 2 times what it does when matched.
        growth = np.array([MOST_ENERGY] * 3 + [(line_swr + 1 / line_swr) / 2] * len(self.flat_ways))
        self.most_energies = np.maximum(growth * self._energies(operation)[0][0], 1e-9)

    def excess(self, network: Network) -> float:
        """The true worst, in nepers."""
        ratios = current_ratios(analyse(network, self.responses).currents, self.array)
        return max(math.log(self._sizes(ratios, self.rows, self.norms).max() + 1e-30), self.floor)

    def allows(self, network: Network) -> bool:
        operation = analyse(network, self.responses)
        kept = np.abs(operation.reflection).max() <= self.most_reflection
        return bool(kept and (self._energies(operation)[0][0] <= self.most_energies).all())

    def measure(
        self, builds: Builds, units: FloatArray, sharpness: float, stride: int
    ) -> tuple[Terms, FloatArray, FloatArray]:
        """The merit where the constraints hold, the move to there, and the constraints' slopes.

        Moves and slopes are in `units`, [place, build, way]. Only every `stride`th direction counts.
        """
        blur = np.maximum(units * 0.3 / sharpness, 1e-30)
        operation = Operation(builds, self.equations, blur)
        scale = flat(units)
        ratios, slopes = ratio_slopes(operation, self.array)
        by_value = slopes * scale[:, None, None]
        reflection, turning = (
            operation.reflection,
            operation.slopes[:, :, self.equations.node[INPUT]] * scale[:, None],
        )

        misses = np.column_stack([(ratios[:, 0] - self.ratios)[:, self.driven], reflection[:, 0]])
        normals = np.hstack([by_value[:, 0, self.driven], turning[:, :1]])
        misses, normals = np.hstack([misses.real, misses.imag]), np.hstack([normals.real, normals.imag])
        gram = normals @ normals.swapaxes(1, 2) + 1e-12 * np.eye(misses.shape[1])
        move = -(normals.swapaxes(1, 2) @ np.linalg.solve(gram, misses[..., None]))
        # With too few parts no move meets the constraints.
        unmet = UNMET_PRICE * np.linalg.norm(misses + (normals @ move)[..., 0], axis=1)

        moved = ratios[:, 1:] + (by_value[:, 1:] @ move[:, None])[..., 0]
        terms = self._field_terms(moved, by_value[:, 1:], sharpness, stride)
        reflection = reflection[:, 1:] + (turning[:, 1:] @ move)[..., 0] + 1e-12
        relative = turning[:, 1:] / reflection[..., None]
        terms += limit(np.log(np.abs(reflection) / self.most_reflection), relative, sharpness)
        terms += self._value_terms(operation, units, blur, move, sharpness)
        if self.touchiness:
            terms += self.touchiness.terms(builds, ratios[:, 0], slopes[:, 0], units, blur, move)
        return replace(terms, value=terms.value + unmet), move[..., 0], normals

    def _field_terms(
        self, ratios: ComplexArray, by_value: ComplexArray, sharpness: float, stride: int
    ) -> Terms:
        rows, norms = self.rows[1:, ::stride], self.norms[1:]
        if rows.shape[1] > STRONGEST:
            strongest = np.argpartition(self._sizes(ratios, rows, norms), -STRONGEST)[..., -STRONGEST:]
            rows = rows[np.arange(len(rows))[:, None], strongest]
        fields = (rows * ratios[:, :, None, None]).sum(axis=-1)
        squares = (np.abs(fields) ** 2).sum(axis=-1) + 1e-20
        weighted = (ratios.conj()[:, :, None] @ norms)[:, :, 0]
        norm = np.abs((weighted * ratios).sum(axis=-1, keepdims=True))
        logs = (np.log(squares / norm) / 2).reshape(len(ratios), -1)
        own = (fields.conj()[..., None] * rows).sum(axis=-2) / squares[..., None] @ by_value
        slopes = (own - (weighted / norm)[:, :, None] @ by_value).real.reshape(*logs.shape, -1)
        top = np.maximum(logs.max(axis=1), self.floor)
        weights, at_floor = np.exp(sharpness * (logs - top[:, None])), np.exp(sharpness * (self.floor - top))
        total = weights.sum(axis=1) + at_floor
        weights /= total[:, None]
        slope = (weights[:, None] @ slopes)[:, 0]
        roots = np.sqrt(weights)[..., None]
        floor_root = np.sqrt(sharpness * at_floor / total)[:, None, None] * slope[:, None]
        spread = math.sqrt(sharpness) * roots * (slopes - slope[:, None])
        sideways = roots * own.imag.reshape(slopes.shape)
        return Terms(top + np.log(total) / sharpness, slope, np.hstack([spread, sideways, floor_root]))

    def _value_terms(
        self, operation: Operation, units: FloatArray, blur: FloatArray, move: FloatArray, sharpness: float
    ) -> Terms:
        """The limits on stored energy, its price, and that of values which are too large to build."""
        builds, scale = operation.builds, flat(units)
        sizes = np.hypot(builds.values, blur)
        energies, kinds, densities = self._energies(operation, sizes)
        norm = np.abs(operation.currents[:, 0, self.array.reference, None]) ** 2
        ports = np.stack([builds.siemens, builds.ohms], axis=1) * operation.ports[:-1, :, :, 0].conj()
        slopes = 2 * operation.port_slopes((kinds * sizes)[:, :, None] * ports, 0).real / norm[..., None]
        slopes += flat(kinds * densities * builds.values / sizes).swapaxes(0, 1)
        relative = slopes * scale[:, None] / (energies[..., None] + 1e-30)
        drift = (
            operation.slopes[:, :1, self.array.reference]
            / operation.currents[:, :1, self.array.reference, None]
        )
        relative -= 2 * drift.real * scale[:, None]
        logs = np.log(energies / self.most_energies + 1e-9) + (relative @ move)[..., 0]
        limits = limit(logs, relative, sharpness)

        low, high = PRACTICAL_OHMS
        over = flat(np.log(sizes / np.where(builds.ohms > 0, high, 2 / low)).clip(min=0) * builds.free)
        growth = flat(units * builds.values / sizes**2)
        # The corner at zero is bounded from above by a parabola, which draws idle parts to nothing.
        pull = ENERGY_PRICE + LIMIT_PRICE * sharpness * logistic(2 * sharpness * logs[:, 0])
        corners = flat(kinds[0] * densities * units**2 / sizes) * (pull / (energies[:, 0] + 1e-30))[:, None]
        curvature = corners + 2 * AWKWARD_PRICE * (over > 0) * growth**2
        prices = np.array(
            [ENERGY_PRICE, 0, 0] + [STANDING_WAVE_PRICE / self.equations.feeds] * len(self.flat_ways)
        )
        return limits + Terms(
            logs @ prices + AWKWARD_PRICE * (over**2).sum(axis=1),
            prices @ relative + 2 * AWKWARD_PRICE * over * growth,
            np.sqrt(curvature)[:, None] * np.eye(scale.shape[1]),
        )

    def _energies(
        self, operation: Operation, sizes: FloatArray | None = None
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """For a unit current, [build, kind]: what all parts store, the branches' parts, the lines, and each
        flat line. Then, by element: whether it is of each kind, and its energy for a unit value.
        """
        builds, densities = operation.builds, _densities(operation, self.array)
        ways = np.arange(self.equations.ways)
        each_line = (builds.lines & (ways == way) for way in self.flat_ways)
        kinds = np.array([builds.free, builds.free & (ways < self.equations.feeds), builds.lines, *each_line])
        sizes = np.abs(builds.values) if sizes is None else sizes
        return (kinds * sizes * densities).sum(axis=(1, 3)).T, kinds, densities

    @staticmethod
    def _sizes(ratios: ComplexArray, rows: ComplexArray, norms: ComplexArray) -> FloatArray:
        """[build, frequency, direction], from ratios [build, frequency, feed]."""
        fields = ratios.swapaxes(0, 1) @ rows.reshape(len(rows), -1, rows.shape[-1]).swapaxes(1, 2)
        squares = (fields.real**2 + fields.imag**2).reshape(*fields.shape[:2], *rows.shape[1:3]).sum(axis=-1)
        norm = np.abs((ratios.conj()[:, :, None] @ norms @ ratios[..., None])[..., 0])
        return np.sqrt(squares.swapaxes(0, 1) / norm)


def _densities(operation: Operation, array: DrivenArray) -> FloatArray:
    volts, amperes = np.abs(operation.ports[:-1, :, :, 0].swapaxes(0, 1)) ** 2
    norm = np.abs(operation.currents[:, 0, array.reference, None]) ** 2
    return (operation.builds.ohms * amperes + operation.builds.siemens * volts) / norm


def _thinned(array: DrivenArray) -> list[Response]:
    """The carrier, and then a few frequencies on each side, out to the edge."""
    below = [each for each in array.band if each.mhz < array.mhz]
    above = [each for each in reversed(array.band) if each.mhz > array.mhz]
    kept = (side[:: math.ceil(len(side) / FREQUENCIES_EACH_SIDE) or 1] for side in (below, above))
    return [array.carrier, *(each for side in kept for each in side), *array.beside_carrier]


def _over_ceilings(response: Response, array: DrivenArray) -> ComplexArray:
    pairs = zip(response.fields, array.protections, strict=True)
    return np.concatenate([rows / max(protection.ceiling, 1e-30) for rows, protection in pairs])
