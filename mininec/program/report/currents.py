"""Source data and currents."""

from collections.abc import Sequence

from dialects.basic.printing import ZONE, line
from mininec.engines.interface.results import Drive, WireCurrents
from mininec.program.report.columns import listed, tabbed
from mininec.program.report.headings import heading


def source_data(drive: Drive) -> list[str]:
    lines = [" ", heading("    SOURCE DATA     ")]
    for feed in drive.feeds:
        lines += [
            line("PULSE ", feed.pulse, ZONE, "VOLTAGE = ", _pair(feed.voltage)),
            line(ZONE, "CURRENT = ", _pair(feed.current)),
            line(ZONE, "IMPEDANCE = ", _pair(feed.impedance)),
            line(ZONE, "POWER = ", feed.watts, " WATTS"),
        ]
    if len(drive.feeds) > 1:
        lines += [" ", line("TOTAL POWER = ", drive.watts, "WATTS")]
    return lines


def current_data(wires: Sequence[WireCurrents]) -> list[str]:
    lines = [" ", heading("    CURRENT DATA    ")]
    for number, wire in enumerate(wires, 1):
        lines += [
            " ",
            line("WIRE NO. ", number, ":"),
            tabbed(["PULSE", "REAL", "IMAGINARY", "MAGNITUDE", "PHASE"]),
            tabbed([" NO.", "(AMPS)", "(AMPS)", "(AMPS)", "(DEGREES)"]),
        ]
        lines += [
            tabbed([label, *row]) for label, row in zip(wire.labels, wire.phasors.tolist(), strict=True)
        ]
    return lines


def saved_currents(wires: Sequence[WireCurrents], watts: float) -> list[str]:
    lines = [listed([len(wires), watts, "C"])]
    for wire in wires:
        lines += [*map(listed, wire.phasors.tolist()), " 1 , 1 , 1 , 1"]
    return lines


def _pair(value: complex) -> str:
    return line("(", value.real, ",", value.imag, "J)")
