"""Many builds of one wiring as arrays, so that they are solved together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray
from phasewright.feed.circuit import Branch, Cable, Element, Network

_WIRE = (0.0, 1.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Builds:
    """Each array is [place in a ladder, build, way]. Plain wires fill up the shorter ladders.

    An element's value is its reactance in series, its susceptance in shunt, or a line's length in radians.
    So a part that shrinks to nothing passes through zero, from coil to capacitor.
    """

    networks: tuple[Network, ...]  # one for each build, or one for all
    values: FloatArray
    ohms: FloatArray  # in series, for a unit of the value
    siemens: FloatArray  # in shunt, likewise; a line has both
    loss: FloatArray  # 1 / Q if it is a coil; nepers to the radian in a line
    free: BoolArray  # whether a design may change it

    @classmethod
    def of(cls, *networks: Network) -> "Builds":
        """The networks differ only in their ladders."""
        ladders = [[[_row(e, net.coil_q) for e in way.ladder] for way in net.ways] for net in networks]
        places = max(1, *(len(ladder) for each in ladders for ladder in each))
        table = np.array([[ladder + [_WIRE] * (places - len(ladder)) for ladder in each] for each in ladders])
        values, ohms, siemens, loss, free = np.ascontiguousarray(table.transpose(3, 2, 0, 1))
        return cls(networks, values, ohms, siemens, loss, free > 0)

    @cached_property
    def lines(self) -> BoolArray:
        return self.ohms * self.siemens > 0

    def at(self, values: FloatArray) -> "Builds":
        return replace(self, values=values)

    def only(self, kept: Sequence[int]) -> "Builds":
        arrays = self.values, self.ohms, self.siemens, self.loss
        values, ohms, siemens, loss = (array[:, kept] for array in arrays)
        return Builds(tuple(self.networks[k] for k in kept), values, ohms, siemens, loss, self.free[:, kept])

    def network(self, build: int = 0) -> Network:
        """One build as a network, under the names that its elements had."""

        def ladder_for(index: int, way: Branch) -> Iterator[Element]:
            return map(_with_value, way.ladder, self.values[:, build, index].tolist())

        return self.networks[build].rebuilt(ladder_for)

    def immittances(self, detuning: FloatArray, blur: FloatArray | None) -> tuple[ComplexArray, ComplexArray]:
        """Ohms, siemens or a line's exponent, and the slope of that by the value: [place, build, f, way].

        `blur` rounds the corner between coil and capacitor over so much of the value, for a search.
        """
        values, loss = self.values[:, :, None], self.loss[:, :, None]
        rising = 1j * detuning[:, None]
        in_series = self.ohms[:, :, None] > 0
        positive = rising + loss * in_series
        negative = np.where(self.lines[:, :, None], positive, -1 / (rising + loss * ~in_series))
        if blur is None:
            slopes: ComplexArray = np.where(values >= 0, positive, negative)
            return slopes * values, slopes
        size = np.hypot(values, blur[:, :, None])
        mean, half = (positive + negative) / 2, (positive - negative) / 2
        return values * mean + size * half, mean + values / size * half


def _row(element: Element, coil_q: float) -> tuple[float, ...]:
    if isinstance(element, Cable):
        radians = math.radians(element.degrees)
        return radians, element.ohms, 1 / element.ohms, element.nepers / radians, element.tuned
    placed = (-1 / element.ohms, 0, 1) if element.shunt else (element.ohms, 1, 0)
    return *placed, 1 / coil_q, element.tuned


def _with_value(element: Element, value: float) -> Element:
    if isinstance(element, Cable):
        return replace(element, degrees=math.degrees(value)) if element.tuned else element
    return replace(element, ohms=-1 / value if element.shunt else value)
