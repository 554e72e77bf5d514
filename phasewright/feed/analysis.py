"""Network and antenna solved together.

Each ladder reduces to its chain matrix, which leaves one equation for each feed, in the feed currents.
So a thousand builds cost a thousand small solutions, and a half-wave line is nothing special.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.feed.array import DrivenArray, Protection, Response
from phasewright.feed.circuit import INPUT_OHMS, Cable, Element, Ladder, Network
from phasewright.feed.sections import Port

# Factors on the parts' henries or farads, by name, each [build]. A part that is not named is exact.
Errors = Mapping[str, FloatArray]
# Smaller currents, relative to the largest, are judged as if they had this size.
LEAST_CURRENT = 1e-6


@dataclass(frozen=True)
class Operation:
    """How the builds of a network work at one frequency."""

    input_ohms: ComplexArray  # [build]
    currents: ComplexArray  # peak amperes for 1 V at the common point, [build, feed]

    @property
    def swr(self) -> FloatArray:
        forward, back = np.abs(self.input_ohms + INPUT_OHMS), np.abs(self.input_ohms - INPUT_OHMS)
        # This form of (1 + rho) / (1 - rho) does not cancel where the match is very bad.
        return (forward + back) ** 2 / (4 * INPUT_OHMS * np.abs(self.input_ohms.real))


def analyse(network: Network, response: Response, errors: Errors | None = None) -> Operation:
    """Solve the network, with lossless parts, loaded by the antenna at the response's frequency."""
    errors = errors or {}
    builds = max(map(len, errors.values()), default=1)
    detuning = response.mhz / network.mhz
    feeds = len(network.branches)
    # [build, feed, (per volt, per ampere) at the feed]
    volts, amperes = np.empty((2, builds, feeds, 2), dtype=complex)
    unit = Port(np.array([[1 + 0j], [0]]), np.array([[0j], [1]]))
    for feed, branch in enumerate(network.branches):
        start = ports_along(branch.ladder, unit, detuning, errors)[0]
        # What is fixed at a branch's start is its voltage or, if it is open, its current.
        volts[:, feed] = (start.amperes if branch.start == "open" else start.volts).T
        amperes[:, feed] = start.amperes.T

    joined = np.array([branch.start == "common" for branch in network.branches], dtype=complex)
    equations = volts[..., :1] * response.impedance + volts[..., 1:] * np.eye(feeds)
    currents = np.linalg.solve(equations, np.broadcast_to(joined[:, None], (builds, feeds, 1)))[..., 0]
    drawn = (amperes[..., 0] * (currents @ response.impedance.T) + amperes[..., 1] * currents) @ joined
    entry = ports_along(network.match, Port(np.ones(builds, dtype=complex), drawn), detuning, errors)[0]
    return Operation(entry.volts / entry.amperes, currents.astype(complex))


def ports_along(ladder: Ladder, load: Port, detuning: float = 1, errors: Errors | None = None) -> list[Port]:
    """The port before each element, and then the load. `detuning` is the frequency over the carrier."""
    ports = [load]
    for element in reversed(ladder):
        ports.append(_before(element, ports[-1], detuning * (errors or {}).get(element.name, 1)))
    return ports[::-1]


def _before(element: Element, after: Port, scale: FloatArray | float) -> Port:
    """The port before an element whose value, or the frequency, is `scale` times the design's."""
    volts, amperes = after.volts, after.amperes
    if isinstance(element, Cable):
        angle = math.radians(element.degrees) * scale
        cosine, sine = np.cos(angle), 1j * np.sin(angle)
        return Port(
            cosine * volts + sine * element.ohms * amperes, cosine * amperes + sine * volts / element.ohms
        )
    ohms = 1j * element.ohms * (scale if element.ohms > 0 else 1 / scale)
    return Port(volts, amperes + volts / ohms) if element.shunt else Port(volts + ohms * amperes, amperes)


def current_ratios(currents: ComplexArray, array: DrivenArray) -> ComplexArray:
    """Currents [..., feed] over that of the array's reference feed."""
    return currents / currents[..., array.reference, None]


def ratio_error(currents: ComplexArray, array: DrivenArray, least: float = LEAST_CURRENT) -> FloatArray:
    """The largest relative error of a complex current ratio, for currents [build, feed]."""
    wanted = current_ratios(array.amperes, array)
    return (np.abs(current_ratios(currents, array) - wanted) / np.maximum(np.abs(wanted), least)).max(axis=-1)


def margins_db(fields: FloatArray, protections: tuple[Protection, ...]) -> FloatArray:
    """How far fields [..., protection] are below their ceilings."""
    ceilings = np.array([protection.ceiling for protection in protections])
    return 20 * np.log10(np.maximum(ceilings, 1e-30) / np.maximum(fields, 1e-30))
