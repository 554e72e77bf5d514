"""What each element must stand at the carrier, what it loses and what it stores."""

import math
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from dialects.arrays import ComplexArray
from phasewright.feed.analysis import analyse
from phasewright.feed.array import DrivenArray, accepted_watts
from phasewright.feed.circuit import Branch, Cable, Hybrid, Network, Part, Port, node_title

FOOT_M = 0.3048


@dataclass(frozen=True)
class PartRating:
    name: str
    feed: int  # counted from 1; 0 is the match, a trunk or the hybrid
    stage: str
    kind: str  # "coil", "capacitor" or "resistor"
    position: str  # "series" or "shunt"
    value: float  # henries, farads or ohms
    reactance_ohms: float
    rms_amperes: float
    peak_volts: float  # across the part
    loss_w: float
    stored_j: float  # mean
    way: str  # the ends of its ladder, in words


@dataclass(frozen=True)
class LineRating:
    name: str
    feed: int
    ohms: float
    length_m: float
    length_deg: float
    power_w: float  # at its far end; negative towards the input
    swr: float  # there
    rms_amperes: float  # the most along the line
    peak_volts: float
    stored_j: float
    length_ft: float
    span_m: float | None  # the distance that it must cover, if that is known
    reaches: bool | None
    loss_w: float
    way: str


@dataclass(frozen=True)
class StageRating:
    """What a builder adjusts one stage to."""

    feed: int
    stage: str
    input_ohms: complex
    lag_deg: float  # of the current
    way: str


@dataclass(frozen=True)
class Ratings:
    parts: tuple[PartRating, ...]
    lines: tuple[LineRating, ...]
    stages: tuple[StageRating, ...]

    @property
    def loss_w(self) -> float:
        return math.fsum(each.loss_w for each in self._elements)

    @property
    def stored_j(self) -> float:
        return math.fsum(each.stored_j for each in self._elements)

    @property
    def _elements(self) -> tuple[PartRating | LineRating, ...]:
        return *self.parts, *self.lines


def rate(network: Network, array: DrivenArray, coil_q: float | None = None) -> Ratings:
    """Ratings for the unmodulated carrier, with the array's power in the antenna.

    `coil_q` gives the coils another loss than the network's own, at the same currents.
    """
    operation, lossy = analyse(network, [array.carrier]), replace(network, coil_q=coil_q or network.coil_q)
    scale = math.sqrt(array.power_w / abs(accepted_watts(operation.currents[0, 0], array.impedance)))
    parts, lines, stages = [], [], []
    for index, feed, way in network.from_input():
        ports = [Port(*port) for port in scale * operation.ports[:, :, 0, 0, index]]
        steps = list(zip(way.ladder, ports, ports[1:], strict=False))
        for element, before, after in steps:
            if isinstance(element, Cable):
                lines.append(_rate_line(element, feed, way, before, after, network.mhz))
            else:
                ohms = element.impedance(network.coil_q)
                amperes = before.volts / ohms if element.shunt else before.amperes
                parts.append(_rate_part(element, feed, way, Port(ohms * amperes, amperes), lossy))
        for stage, group in groupby(steps, lambda step: step[0].stage):
            span = list(group)
            if stage != "termination" and span[0][1].amperes:
                stages.append(_rate_stage(feed, way, stage, span[0][1], span[-1][2]))
    if hybrid := network.hybrid:
        parts += _rate_hybrid(
            hybrid, scale * np.array([operation.volts(n)[0, 0] for n in hybrid.NODES]), network
        )
    return Ratings(tuple(parts), tuple(lines), tuple(stages))


def _rate_part(part: Part, feed: int, way: Branch, own: Port, network: Network) -> PartRating:
    """`own` is the voltage across the part and the current in it."""
    square = float(abs(own.amperes)) ** 2 / 2
    return PartRating(
        name=part.name,
        feed=feed,
        stage=part.stage,
        kind="coil" if part.ohms > 0 else "capacitor",
        position="shunt" if part.shunt else "series",
        value=part.value(network.mhz),
        reactance_ohms=part.ohms,
        rms_amperes=math.sqrt(square),
        peak_volts=float(abs(own.volts)),
        loss_w=square * part.impedance(network.coil_q).real,
        stored_j=abs(float(own.power.imag)) / (4 * math.pi * network.mhz * 1e6),
        way=_way_title(way, feed),
    )


def _rate_hybrid(hybrid: Hybrid, volts: ComplexArray, network: Network) -> list[PartRating]:
    """From the voltages of its nodes."""
    ways = (*hybrid.windings, *hybrid.capacitors)
    across = hybrid.incidence(ways) @ volts
    in_windings = hybrid.winding_admittance(np.ones(1), network.coil_q)[0] @ across[:2]
    ports = map(Port, across, [*in_windings, *(0.5j / hybrid.ohms * across[2:])])
    pairs = zip(ways, ports, strict=True)
    parts = [_rate_part(part, 0, way, own, network) for way, own in pairs for part in way.parts]
    peak = float(abs(volts[-1]))
    rms = peak / (hybrid.ohms * math.sqrt(2))
    dump = "Rdump", 0, "hybrid", "resistor", "shunt", hybrid.ohms, 0.0, rms, peak, rms**2 * hybrid.ohms, 0.0
    return [*parts, PartRating(*dump, "dump load to ground")]


def _rate_line(line: Cable, feed: int, way: Branch, port: Port, load: Port, mhz: float) -> LineRating:
    forward, back = _waves(line, port)
    watts = float(load.power.real)
    return LineRating(
        name=line.name,
        feed=feed,
        ohms=line.ohms,
        length_m=line.metres,
        length_deg=line.degrees,
        power_w=watts,
        swr=sum(map(abs, _waves(line, load))) ** 2 / (2 * line.ohms * abs(watts)) if watts else math.inf,
        rms_amperes=_most_along(forward, -back, line.degrees) / (line.ohms * math.sqrt(2)),
        peak_volts=_most_along(forward, back, line.degrees),
        stored_j=(abs(forward) ** 2 + abs(back) ** 2) / (2 * line.ohms) * line.degrees / (360e6 * mhz),
        length_ft=line.metres / FOOT_M,
        span_m=line.span_m,
        reaches=line.reaches,
        loss_w=float(port.power.real) - watts if line.db_per_m else 0.0,
        way=_way_title(way, feed),
    )


def _waves(line: Cable, port: Port) -> tuple[complex, complex]:
    return complex(port.volts + line.ohms * port.amperes) / 2, complex(
        port.volts - line.ohms * port.amperes
    ) / 2


def _way_title(way: Branch, feed: int) -> str:
    return f"{node_title(way.start)} to {f'feed {feed}' if feed else node_title(way.end)}"


def _most_along(forward: complex, back: complex, degrees: float) -> float:
    """The largest sum of two opposed waves: at a crest if the line holds one, or else at an end."""
    if np.angle(forward * back.conjugate(), deg=True) % 360 <= 2 * degrees:
        return abs(forward) + abs(back)
    return max(abs(forward + back), float(abs(forward + back * np.exp(2j * math.radians(degrees)))))


def _rate_stage(feed: int, way: Branch, stage: str, before: Port, after: Port) -> StageRating:
    lag = np.angle(before.amperes * np.conj(after.amperes), deg=True)
    return StageRating(feed, stage, complex(before.volts / before.amperes), float(lag), _way_title(way, feed))
