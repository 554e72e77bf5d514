"""What each element must stand at the carrier, what the coils lose and what the network stores."""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from phasewright.feed.analysis import ports_along
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Cable, Network, Part
from phasewright.feed.sections import Port


@dataclass(frozen=True)
class PartRating:
    name: str
    feed: int  # counted from 1; 0 is the match
    stage: str
    kind: str  # "coil" or "capacitor"
    position: str  # "series" or "shunt"
    value: float  # henries or farads
    reactance_ohms: float
    rms_amperes: float
    peak_volts: float  # across the part
    loss_w: float
    stored_j: float  # mean


@dataclass(frozen=True)
class LineRating:
    name: str
    feed: int
    ohms: float
    length_m: float
    length_deg: float
    power_w: float  # negative towards the input
    swr: float
    rms_amperes: float  # the most along the line
    peak_volts: float
    stored_j: float


@dataclass(frozen=True)
class StageRating:
    """What a builder adjusts one stage to."""

    feed: int
    stage: str
    input_ohms: complex
    lag_deg: float  # of the current


@dataclass(frozen=True)
class Ratings:
    parts: tuple[PartRating, ...]
    lines: tuple[LineRating, ...]
    stages: tuple[StageRating, ...]

    @property
    def loss_w(self) -> float:
        return math.fsum(part.loss_w for part in self.parts)

    @property
    def stored_j(self) -> float:
        return math.fsum(part.stored_j for part in self.parts) + sum(line.stored_j for line in self.lines)


def rate(network: Network, array: DrivenArray, coil_q: float) -> Ratings:
    """Ratings for the unmodulated carrier. A coil loses I² X / Q at the lossless network's current."""
    parts, lines, stages = [], [], []
    for feed, (ladder, ports) in enumerate(zip(network.ladders, _all_ports(network, array), strict=True)):
        steps = list(zip(ladder, ports, ports[1:], strict=False))
        for element, before, _ in steps:
            if isinstance(element, Part):
                parts.append(_rate_part(element, feed, before, network.mhz, coil_q))
            else:
                lines.append(_rate_line(element, feed, before, network.mhz))
        for stage, group in groupby(steps, lambda step: step[0].stage):
            span = list(group)
            if stage != "termination":
                stages.append(_rate_stage(feed, stage, span[0][1], span[-1][2]))
    return Ratings(tuple(parts), tuple(lines), tuple(stages))


def _all_ports(network: Network, array: DrivenArray) -> list[list[Port]]:
    """The ports along each ladder, the match first."""
    loads = zip(network.branches, array.volts, array.amperes, strict=True)
    ports = [ports_along(branch.ladder, Port(volts, amperes)) for branch, volts, amperes in loads]
    starts = [way[0] for way, branch in zip(ports, network.branches, strict=True) if branch.start == "common"]
    common = Port(starts[0].volts, np.asarray(sum(start.amperes for start in starts)))
    return [ports_along(network.match, common), *ports]


def _rate_part(part: Part, feed: int, port: Port, mhz: float, coil_q: float) -> PartRating:
    peak_amperes = float(abs(port.volts / part.ohms) if part.shunt else abs(port.amperes))
    vars_ = peak_amperes**2 * abs(part.ohms) / 2
    return PartRating(
        name=part.name,
        feed=feed,
        stage=part.stage,
        kind="coil" if part.ohms > 0 else "capacitor",
        position="shunt" if part.shunt else "series",
        value=part.value(mhz),
        reactance_ohms=part.ohms,
        rms_amperes=peak_amperes / math.sqrt(2),
        peak_volts=peak_amperes * abs(part.ohms),
        loss_w=vars_ / coil_q if part.ohms > 0 else 0.0,
        stored_j=vars_ / (4 * math.pi * mhz * 1e6),
    )


def _rate_line(line: Cable, feed: int, port: Port, mhz: float) -> LineRating:
    forward, back = (complex(port.volts + sign * line.ohms * port.amperes) / 2 for sign in (1, -1))
    crest = abs(forward) + abs(back)
    watts = float(port.power.real)
    return LineRating(
        name=line.name,
        feed=feed,
        ohms=line.ohms,
        length_m=line.metres,
        length_deg=line.degrees,
        power_w=watts,
        swr=crest**2 / (2 * line.ohms * abs(watts)) if watts else math.inf,
        rms_amperes=_most_along(forward, -back, line.degrees) / (line.ohms * math.sqrt(2)),
        peak_volts=_most_along(forward, back, line.degrees),
        stored_j=(abs(forward) ** 2 + abs(back) ** 2) / (2 * line.ohms) * line.degrees / (360e6 * mhz),
    )


def _most_along(forward: complex, back: complex, degrees: float) -> float:
    """The largest sum of two opposed waves: at a crest if the line holds one, or else at an end."""
    if np.angle(forward * back.conjugate(), deg=True) % 360 <= 2 * degrees:
        return abs(forward) + abs(back)
    return max(abs(forward + back), float(abs(forward + back * np.exp(2j * math.radians(degrees)))))


def _rate_stage(feed: int, stage: str, before: Port, after: Port) -> StageRating:
    lag = np.angle(before.amperes * np.conj(after.amperes), deg=True)
    return StageRating(feed, stage, complex(before.volts / before.amperes), float(lag))
