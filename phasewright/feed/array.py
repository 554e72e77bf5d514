"""What the design and its checks need to know of the antenna."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.constants import wavelength
from phasewright.feed.circuit import Network, Port

# Measured and rounded figures may miss passivity, reciprocity or each other by this much.
SLACK = 1e-3


@dataclass(frozen=True)
class Protection:
    name: str
    ceiling: float  # peak volts at 1 m, at the array's power
    title: str = ""  # for people, if the name will not do
    origin: Hashable = None  # equal for the ceilings that a table shows as one, the worst


@dataclass(frozen=True)
class Response:
    """The antenna at one frequency of the band."""

    mhz: float
    impedance: ComplexArray  # ohms, [feed, feed], losses included
    # For each protection: peak volts at 1 m per ampere of feed current, [direction, polarisation, feed].
    fields: tuple[ComplexArray, ...] = ()
    # The same where the beam is wanted, and behind it. None without a pattern.
    front: ComplexArray | None = None
    rear: ComplexArray | None = None

    @cached_property
    def directions(self) -> int:
        return sum(map(len, self.fields))

    def strongest_fields(self, currents: ComplexArray) -> FloatArray:
        """The largest peak volts at 1 m in each protected sector, [build, protection]."""
        if not self.fields:
            return np.empty((len(currents), 0))
        sizes = reduce(np.hypot, (np.abs(currents @ rows.T) for rows in self._polarisations))
        starts = np.cumsum([0, *map(len, self.fields[:-1])])
        return np.maximum.reduceat(sizes, starts, axis=1)

    @cached_property
    def _polarisations(self) -> list[ComplexArray]:
        """All sectors' rows, [direction, feed], for each polarisation that there is: towers have but one."""
        first, *others = np.concatenate(self.fields).swapaxes(0, 1)
        return [first, *filter(np.any, others)]


@dataclass(frozen=True)
class Turn:
    """Another direction of a switched array: the network's outputs go to other feeds."""

    degrees: float  # clockwise
    feeds: tuple[int, ...]  # the one that takes each feed's place, from 0
    band: tuple[Response, ...]  # as the network's outputs see it, with every direction turned too


@dataclass(frozen=True)
class DrivenArray:
    """The array that is fed: the antenna across the band, and the currents wanted in it at the carrier."""

    mhz: float
    impedance: ComplexArray  # ohms, [feed, feed], losses included
    currents: ComplexArray  # [feed]; only their ratios count
    positions: FloatArray | None  # metres, [feed, (east, north, up)]; None for a bare matrix
    power_w: float
    band: tuple[Response, ...] = ()  # at rising frequencies, of which the carrier is one
    protections: tuple[Protection, ...] = ()
    beside_carrier: tuple[Response, ...] = ()  # nearer than the band's steps; for the band's search alone
    turns: tuple[Turn, ...] = ()  # the further directions of a switched array
    bearing_deg: float | None = None  # of the beam, if the pattern is known
    reference_among: tuple[int, ...] | None = None  # the feeds that may be the reference; by default all

    @cached_property
    def carrier(self) -> Response:
        return next((each for each in self.band if each.mhz == self.mhz), Response(self.mhz, self.impedance))

    @cached_property
    def places(self) -> FloatArray:
        """The positions; where they are not known, all at one place."""
        return np.zeros((len(self.currents), 3)) if self.positions is None else self.positions

    @property
    def wavelength_m(self) -> float:
        return wavelength(self.mhz)

    @property
    def reference(self) -> int:
        """The feed that current ratios refer to: the first of those with the largest current."""
        feeds = list(self.reference_among or range(len(self.currents)))
        size = np.abs(self.currents[feeds])
        return feeds[np.argmax(size >= size.max() * (1 - 1e-9))]

    def as_driven_by(self, network: Network) -> "DrivenArray":
        """With a reference whose current the network sets."""
        return replace(self, reference_among=tuple(network.driven))

    @cached_property
    def amperes(self) -> ComplexArray:
        """The peak feed currents at `power_w`."""
        return at_power(np.asarray(self.currents, dtype=complex), self.impedance, self.power_w)

    @cached_property
    def volts(self) -> ComplexArray:
        return self.impedance @ self.amperes

    def worst_protections(self, margins: Iterable[float]) -> list[int]:
        """The index of the protection with the least margin, for each origin."""
        worst: dict[Hashable, tuple[float, int]] = {}
        for index, (protection, margin) in enumerate(zip(self.protections, margins, strict=True)):
            key = protection.origin or index
            worst[key] = min(worst.get(key, (margin, index)), (margin, index))
        return [index for _, index in worst.values()]

    def port(self, feed: int) -> Port:
        return Port(self.volts[feed], self.amperes[feed])

    @cached_property
    def power(self) -> ComplexArray:
        """Watts and vars into each feed."""
        return self.volts * np.conj(self.amperes) / 2


def matrix_warnings(impedance: ComplexArray) -> list[str]:
    """Raises InputError for a matrix that no antenna has."""
    resistances = np.linalg.eigvalsh(impedance + impedance.conj().T)
    if resistances[0] < -SLACK * resistances[-1] or resistances[-1] <= 0:
        message = "the impedance matrix is not passive: some currents would take no power from the feed"
        raise InputError(f"{message}; check the resistances")
    lopsided = np.abs(impedance - impedance.T).max() > SLACK * np.abs(impedance).max()
    return (
        ["the matrix is not symmetric, as that of an antenna is; it is used as it stands"] if lopsided else []
    )


def accepted_watts(currents: ComplexArray, impedance: ComplexArray) -> FloatArray:
    """The power of peak currents [..., feed]."""
    return np.sum((currents @ impedance.T) * np.conj(currents), axis=-1).real / 2


def at_power(currents: ComplexArray, impedance: ComplexArray, watts: float) -> ComplexArray:
    """Currents [..., feed], scaled so that the antenna accepts this power."""
    return currents * np.sqrt(watts / np.abs(accepted_watts(currents, impedance)))[..., None]
