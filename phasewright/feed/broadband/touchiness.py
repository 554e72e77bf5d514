"""The price of currents that move far when the parts are a little out. Left free, the band is bought so."""

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.feed.analysis import Equations, Operation, flat, ratio_slopes, unflat
from phasewright.feed.array import DrivenArray
from phasewright.feed.broadband.terms import Terms
from phasewright.feed.builds import Builds
from phasewright.feed.circuit import Network

PRICE = 0.05  # for each neper
STEADY = 1.0  # Currents that move by a smaller share than the parts do are steady enough.
NUDGE = 1e-4  # a share of the values


class Touchiness:
    """How far the carrier's current ratios move for the worst mix of errors in the parts.

    That is the largest singular value of their slopes. Its own slope comes from a nudge by that mix.
    """

    def __init__(self, network: Network, array: DrivenArray) -> None:
        self._array, self._equations = array, Equations(network, [array.carrier])

    def terms(
        self,
        builds: Builds,
        ratios: ComplexArray,
        slopes: ComplexArray,
        units: FloatArray,
        blur: FloatArray,
        move: FloatArray,
    ) -> Terms:
        """From the carrier's ratios and their slopes by each value. Terms are after `move`, in `units`."""
        by_share = slopes * flat(builds.values * builds.free)[:, None]
        rows = np.hstack([by_share.real, by_share.imag])
        mix = (np.linalg.eigh(np.nan_to_num(rows @ rows.swapaxes(1, 2)))[1][:, None, :, -1] @ rows)[:, 0]
        mix *= np.sign(mix.sum(axis=1, keepdims=True))  # The library's choice of sign must not count.
        factors = 1 + NUDGE * mix / (np.linalg.norm(mix, axis=1, keepdims=True) + 1e-300)

        nudged = Operation(
            builds.at(builds.values * unflat(factors, self._equations.ways)), self._equations, blur
        )
        moved, moved_slopes = (each[:, 0] for each in ratio_slopes(nudged, self._array))
        change = (moved - ratios) / NUDGE
        growth = (moved_slopes * factors[:, None] - slopes) * flat(units)[:, None] / NUDGE
        square = (np.abs(change) ** 2).sum(axis=1, keepdims=True) + STEADY**2
        slope = (change.conj()[:, None] @ growth)[:, 0].real / square
        logs = np.log(square[:, 0]) / 2 + (slope[:, None] @ move)[:, 0, 0]
        roots = np.hstack([growth.real, growth.imag]) * np.sqrt(PRICE / square)[..., None]
        return Terms(PRICE * logs, PRICE * slope, roots)
