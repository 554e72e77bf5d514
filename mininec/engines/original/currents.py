"""From the sources to the currents, and from pulse currents to the table of each wire."""

from collections.abc import Sequence

import numpy as np

from dialects.arrays import SingleArray
from dialects.basic.arithmetic import ONE, ZERO, add_up, stored, to_integer
from dialects.basic.functions import cos, sin
from dialects.errors import InputError
from mininec.engines.interface.layout import LaidWire, Layout
from mininec.engines.interface.results import Drive, FeedResult, WireCurrents, current_labels
from mininec.engines.interface.typed_model import PulseLoad, PulseSource
from mininec.engines.original.elimination import Factors, substitute
from mininec.engines.original.phasors import (
    RADIANS_PER_DEGREE,
    TWO,
    degrees,
    magnitude,
    norm,
    singles,
    times_conjugate,
)
from mininec.engines.original.pulses import Pulses
from mininec.engines.original.wave import Wave


def pulse_number(item: PulseSource | PulseLoad) -> int:
    """From 1. The original also has a pulse 0, which is coupled to nothing."""
    if item.pulse <= -0.5:
        raise InputError(f"expected a pulse number from 1, found {item.pulse:g}", item.place)
    return to_integer(item.pulse)


def to_matrix_units(value: SingleArray, pulse: int, pulses: Pulses, wave: Wave) -> SingleArray:
    """A voltage or an impedance. On the ground, its image counts too."""
    scale = (TWO if pulse == 0 or pulses.grounded[pulse - 1] else ONE) / wave.ohm_metres
    return np.stack([scale * value[1], -scale * value[0]])


def drive_feeds(
    feeds: Sequence[PulseSource], factors: Factors, pulses: Pulses, wave: Wave
) -> tuple[SingleArray, Drive]:
    """The pulse currents, [part, pulse], and what each source sees."""
    angles = singles([feed.degrees for feed in feeds]) * RADIANS_PER_DEGREE
    volts = singles([feed.volts for feed in feeds]) * np.stack([cos(angles), sin(angles)])
    numbers = [pulse_number(feed) for feed in feeds]
    amperes = np.zeros((2, len(pulses) + 1), np.float32)
    for number, voltage in zip(numbers, volts.T, strict=True):
        amperes[:, number] = to_matrix_units(voltage, number, pulses, wave)
    amperes[:, 1:] = substitute(factors, amperes[:, 1:])

    fed = stored(amperes[:, numbers])
    for feed, size in zip(feeds, norm(fed), strict=True):
        if size == ZERO:
            advice = "its current is too small for single precision, so use --modern"
            raise InputError(
                f"no current flows in this source of {feed.volts:g} volts, so it has no impedance"
                f" (Division by zero); {advice if volts.any() else 'give at least one source a voltage'}",
                feed.place,
            )
    product = times_conjugate(volts, fed)
    ohms, watts = stored(product / norm(fed)), stored(product[0] / TWO)
    results = (
        FeedResult(
            feed.pulse, complex(*volts[:, n]), complex(*fed[:, n]), complex(*ohms[:, n]), float(watts[n])
        )
        for n, feed in enumerate(feeds)
    )
    return amperes[:, 1:], Drive(tuple(results), float(add_up(watts)))


def wire_currents(wire: LaidWire, layout: Layout, amperes: SingleArray, over_ground: bool) -> WireCurrents:
    ends = [layout.pulses_through(wire, end) for end in (0, 1)]
    first, last = (
        add_up(singles([amperes[:, pulse - 1] * sign for pulse, sign in through]).reshape(-1, 2))
        for through in ends
    )
    inner = wire.first_pulse - wire.nodes.start + np.arange(1, wire.typed.whole_segments)
    values = np.column_stack([first, amperes[:, inner - 1], last])
    labels = current_labels(wire, over_ground, [bool(through) for through in ends])
    return WireCurrents(labels, np.vstack([values, magnitude(values), degrees(values)]).T.astype(float))
