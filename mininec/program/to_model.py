"""From what the answers say to the model that the modern engine takes."""

import cmath
import math

from dialects.errors import InputError
from mininec.engines.interface.layout import Layout, nearest_whole
from mininec.engines.interface.typed_model import FixedLoad, PulseLoad, PulseSource, TypedModel
from mininec.model import ImpedanceLoad, LaplaceLoad, Load, Model, Node, Source, Wire


def to_model(problem: TypedModel) -> tuple[Model, list[str]]:
    """The model, and a warning for each answer that it does not follow to the letter."""
    layout = problem.layout
    if not layout.pulses:
        raise InputError("there is no antenna; give the wires with G")
    wires = tuple(
        Wire(
            typed.start, typed.end, typed.radius, typed.whole_segments, name=f"wire {number} ({typed.place})"
        )
        for number, typed in enumerate((wire.typed for wire in layout.wires), 1)
    )
    feeds = driving_feeds(problem)
    sources = tuple(Source(_node(feed, layout), _phasor(feed.volts, feed.degrees)) for feed in feeds)
    loads = tuple(_load(load, layout) for load in problem.loads)
    warnings = [
        f"{wire.typed.place}: {wire.typed.segments:g} segments are taken as {wire.typed.whole_segments}"
        for wire in layout.wires
        if wire.typed.segments != wire.typed.whole_segments
    ]
    warnings += [
        f"{feed.place}: this source is left out, because a later one is on the same pulse"
        for feed in sorted(set(problem.feeds) - set(feeds), key=lambda feed: feed.place.line or 0)
    ]
    return Model(wires, sources, (problem.mhz,), problem.ground, loads), warnings


def driving_feeds(problem: TypedModel) -> list[PulseSource]:
    """The model's sources, in order: of two on one pulse, the later."""
    return list({nearest_whole(feed.pulse): feed for feed in problem.feeds}.values())


def _phasor(size: float, degrees: float) -> complex:
    """Exact at right angles, so that a source in quadrature does not print a part of 6E-17."""
    quarters, rest = divmod(degrees, 90)
    return cmath.rect(size, math.radians(rest)) * (1, 1j, -1, -1j)[int(quarters) % 4]


def _node(item: PulseSource | PulseLoad, layout: Layout) -> Node:
    number = nearest_whole(item.pulse)
    if number < 1:
        raise InputError(f"expected a pulse number from 1, found {item.pulse:g}", item.place)
    pulse = layout.pulses[number - 1]
    return Node(pulse.wire - 1, pulse.node)


def _load(load: PulseLoad, layout: Layout) -> Load:
    if isinstance(load, FixedLoad):
        return ImpedanceLoad(_node(load, layout), load.ohms)
    if not any(load.denominator):
        raise InputError("expected a load whose denominator is not zero", load.place)
    numerator, denominator = (
        tuple(coefficient / 1e6**exponent for exponent, coefficient in enumerate(for_megahertz))
        for for_megahertz in (load.numerator, load.denominator)
    )
    return LaplaceLoad(_node(load, layout), numerator, denominator)
