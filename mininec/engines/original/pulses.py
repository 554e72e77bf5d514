"""Where the pulses are. Each reaches half a segment behind its centre and half a segment ahead."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import BoolArray, IntArray, SingleArray
from dialects.basic.arithmetic import add, subtract
from dialects.basic.functions import sqr
from mininec.engines.interface.layout import Layout
from mininec.engines.original.phasors import TWO, dot, singles


@dataclass(frozen=True)
class Side:
    """For each pulse, the segment on one side of it."""

    connection: IntArray  # its wire's number, negative if that runs against the pulse or is an image
    sign: SingleArray
    length: SingleArray
    radius: SingleArray
    direction: SingleArray  # of its wire
    middle: SingleArray
    far_end: SingleArray


@dataclass(frozen=True)
class Pulses:
    wire: IntArray  # the owner's number
    centre: SingleArray
    behind: Side
    ahead: Side
    grounded: BoolArray

    def __len__(self) -> int:
        return len(self.wire)


def place_pulses(layout: Layout) -> Pulses:
    typed = [wire.typed for wire in layout.wires]
    starts = singles([wire.start for wire in typed]).reshape(-1, 3).T
    spans = subtract(singles([wire.end for wire in typed]).reshape(-1, 3).T, starts)
    segments, radii = singles([wire.segments for wire in typed]), singles([wire.radius for wire in typed])
    wire_lengths = sqr(dot(spans, spans))
    directions, lengths = spans / wire_lengths, wire_lengths / segments

    owner = np.array([pulse.wire for pulse in layout.pulses], np.intp)
    node = singles([pulse.node for pulse in layout.pulses])
    typed_connections = np.array([pulse.connections for pulse in layout.pulses], np.intp).reshape(-1, 2).T
    connections = np.where(typed_connections == 0, owner, typed_connections)

    def along_wire(steps: SingleArray) -> SingleArray:
        return add(starts[:, owner - 1], steps * spans[:, owner - 1] / segments[owner - 1])

    centre = along_wire(node)

    def side(connection: IntArray, way: int) -> Side:
        wire, sign = abs(connection) - 1, singles(np.sign(connection))
        step = way * sign * lengths[wire] * directions[:, wire]
        step[2, connection == -owner] *= -1  # The segment beyond a grounded end is a mirror image.
        far_end = np.where(connection == owner, along_wire(node + way), add(centre, step))
        middle = add(centre, far_end) / TWO
        return Side(connection, sign, lengths[wire], radii[wire], directions[:, wire], middle, far_end)

    grounded = connections[0] == -connections[1]
    return Pulses(owner, centre, side(connections[0], -1), side(connections[1], 1), grounded)
