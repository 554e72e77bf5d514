"""Single sections, as text and as data for JSON."""

import math
from collections.abc import Sequence

from anal_desg.parts import part
from phasewright.network.sections import Pi, Section, Tee

# The thesis's name for each arm, and its place, from input to output.
_PI_ARMS = {"XA": "across the input", "XC": "in series", "XB": "across the output"}
_TEE_ARMS = {"X1": "in series with the input", "X3": "across the middle", "X2": "in series with the output"}


def section_data(section: Section, mhz: float | None) -> dict[str, object]:
    return {
        "kind": section.request.kind,
        "mhz": mhz,
        "input_impedance": complex(section.request.input_ohms),
        "load_impedance": section.request.load_ohms,
        "current_lag_deg": section.current_lag_deg,
        "voltage_lag_deg": section.voltage_lag_deg,
        **arms_data(section.arms, mhz),
    }


def section_report(section: Section, mhz: float | None) -> str:
    request = section.request
    heading = (
        f"{request.kind} section from {ohms_text(request.input_ohms)} ohms to a load of "
        f"{ohms_text(request.load_ohms)} ohms{at_mhz(mhz)}\n"
        f"The current lags by {section.current_lag_deg:.2f} degrees and the voltage by "
        f"{section.voltage_lag_deg:.2f}.\n\n"
    )
    return heading + text_table(["arm", "place", "reactance, ohms", "part"], arm_rows(section.arms, mhz))


def _places(arms: Pi | Tee) -> dict[str, str]:
    return _PI_ARMS if isinstance(arms, Pi) else _TEE_ARMS


def arms_data(arms: Pi | Tee, mhz: float | None) -> dict[str, object]:
    reactances = dict(zip(_places(arms), arms.reactances, strict=True))
    return {**reactances, "parts": {name: part(ohms, mhz) for name, ohms in reactances.items()}}


def arm_rows(arms: Pi | Tee, mhz: float | None) -> list[list[str]]:
    rows = zip(_places(arms).items(), arms.reactances, strict=True)
    return [[name, place, *part_cells(ohms, mhz)] for (name, place), ohms in rows]


def part_cells(ohms: float, mhz: float | None) -> list[str]:
    found = part(ohms, mhz)
    sizes = (
        f", {size * scale:.5g} {unit}"
        for key, scale, unit in (("henries", 1e6, "uH"), ("farads", 1e12, "pF"))
        if isinstance(size := found.get(key), float)
    )
    return ["none" if math.isinf(ohms) else f"{ohms:+.5g}", f"{found['kind']}{''.join(sizes)}"]


def ohms_text(value: complex) -> str:
    imag = value.imag if abs(value.imag) > 1e-12 * abs(value) else 0
    return f"{value.real:z.5g}" + (f"{'+' if imag > 0 else '-'}j{abs(imag):.5g}" if imag else "")


def at_mhz(mhz: float | None) -> str:
    return "" if mhz is None else f" at {mhz:g} MHz"


def text_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return "".join("  " + "   ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in (header, *rows))
