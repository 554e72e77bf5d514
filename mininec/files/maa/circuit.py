"""A .maa file's sources and loads, on every copy of a stacked antenna."""

import cmath
import math

from dialects.errors import InputError
from mininec.files.limits import check_loads, check_ports
from mininec.files.maa.layout import MaaWires
from mininec.files.maa.rows import Block, Row
from mininec.model import ImpedanceLoad, LaplaceLoad, Load, Node, RlcLoad, Source, TrapLoad


def read_sources(block: Block, layout: MaaWires, copies: list[range]) -> tuple[Source, ...]:
    check_ports(len(block.rows) * len(copies), block.head.place)
    sources: dict[Node, Source] = {}
    for wires in copies:
        for row in block.rows:
            node = layout.node(row, wires)
            if node in sources:
                raise InputError(f"expected one source at {row.fields[0]}, found a second", row.place)
            phase = math.radians(row.real(1, "the phase in degrees"))
            sources[node] = Source(node, cmath.rect(row.real(2, "the volts") / len(copies), phase))
    if not any(source.value for source in sources.values()):
        raise InputError("expected a source that drives the antenna, found none", block.head.place)
    return tuple(sources.values())


def read_loads(
    block: Block, layout: MaaWires, copies: list[range], mhz: float, warnings: list[str]
) -> tuple[Load, ...]:
    if block.rows and not block.head.real(1, "1 or 0 to switch the loads on or off"):
        warnings.append(f"{block.head.place}: the file switches its loads off, so they are left out")
        return ()
    check_loads(len(block.rows) * len(copies), block.head.place)
    return tuple(_load(row, layout.node(row, wires), mhz, warnings) for wires in copies for row in block.rows)


def _load(row: Row, node: Node, mhz: float, warnings: list[str]) -> Load:
    kind = row.whole(1, "the kind of load", (0, 2))
    if kind == 1:
        row.at_most(5, "a load's position, 1, R and X")
        return ImpedanceLoad(node, complex(row.real(2, "R in ohms"), row.real(3, "X in ohms")))
    if kind == 2:
        above, below = (
            tuple(row.real(at + side, "a coefficient") for at in range(2, max(len(row.fields), 3), 2))
            for side in (0, 1)
        )
        return LaplaceLoad(node, above, below)
    row.at_most(5, "a load's position, 0, L, C and Q")
    henries, farads = row.real(2, "L in microhenries") * 1e-6, row.real(3, "C in picofarads") * 1e-12
    q = row.real(4, "Q", default=0.0)
    if henries:
        return TrapLoad(node, henries, farads, q)
    if not farads:
        warnings.append(f"{row.place}: the load has neither L nor C, so it has no effect")
    admittance = q * math.tau * mhz * 1e6 * farads
    return RlcLoad(node, ohms=1 / admittance if admittance else 0.0, farads=farads)
