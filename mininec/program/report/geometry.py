"""The tables of wires and pulses."""

from dialects.arrays import FloatArray
from dialects.basic.printing import ZONE, line
from mininec.engines.interface.layout import LaidWire, Layout
from mininec.program.report.columns import tabbed

GEOMETRY_HEADING = (" ", "                  **** ANTENNA GEOMETRY ****")


def wire_table(wire: LaidWire) -> list[str]:
    typed = wire.typed
    return [
        "            COORDINATES                                 END         NO. OF",
        tabbed(["   X", "   Y", "   Z", "RADIUS     CONNECTION     SEGMENTS"]),
        tabbed([*typed.start, "", wire.connections[0]]),
        tabbed([*typed.end, typed.radius, wire.connections[1], typed.segments]),
    ]


def pulse_table(layout: Layout, positions: FloatArray) -> list[str]:
    lines = []
    for wire in layout.wires:
        lines += [
            " ",
            line("WIRE NO. ", wire.number, " COORDINATES", ZONE, ZONE, ZONE, "CONNECTION PULSE"),
            tabbed(["X", "Y", "Z", "RADIUS", "END1 END2  NO."]),
        ]
        if not wire.pulses:
            lines.append(tabbed(["-", "-", "-", "    -", " -    -    0"]))
        for pulse in wire.pulses:
            behind, ahead = layout.pulses[pulse - 1].connections
            numbers = f"{behind:3} {ahead:4} {pulse:4}"
            lines.append(tabbed([*positions[pulse - 1], wire.typed.radius, numbers]))
    return lines
