"""Sections and fed arrays, as text and as data for JSON."""

import cmath
import math
from collections.abc import Sequence

from anal_desg.parts import part
from anal_desg.sections import Pi, Tee
from anal_desg.star import TOLERANCE
from phasewright.network.design import FedArray, Section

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
        **_arms_data(section.arms, mhz),
    }


def array_data(fed: FedArray) -> dict[str, object]:
    star = fed.star
    feeds = zip(fed.currents, fed.voltages, fed.impedances, fed.powers, strict=True)
    return {
        "mhz": fed.mhz,
        "feeds": [
            dict(zip(("current", "voltage", "impedance", "power"), feed, strict=True)) for feed in feeds
        ],
        "feed_at": star.hub + 1,
        "input_impedance": star.input_ohms,
        "line": {"ohms": star.line.ohms, "degrees": star.line.degrees},
        "branches": [{"element": k + 1, **_arms_data(pi, fed.mhz)} for k, pi in star.branches.items()],
        "terminations": [{"element": k + 1, **part(ohms, fed.mhz)} for k, ohms in star.terminations.items()],
        "drift": fed.drift,
        "match": fed.match and section_data(fed.match, fed.mhz),
        "warnings": fed.warnings,
    }


def section_report(section: Section, mhz: float | None) -> str:
    request = section.request
    heading = (
        f"{request.kind} section from {_ohms(request.input_ohms)} ohms to a load of "
        f"{_ohms(request.load_ohms)} ohms{_at(mhz)}\n"
        f"The current lags by {section.current_lag_deg:.2f} degrees and the voltage by "
        f"{section.voltage_lag_deg:.2f}.\n\n"
    )
    return heading + _table(["arm", "place", "reactance, ohms", "part"], _arm_rows(section.arms, mhz))


def array_report(fed: FedArray) -> str:
    star, hub = fed.star, fed.star.hub + 1
    feeds = zip(fed.currents, fed.voltages, fed.impedances, fed.powers, strict=True)
    drives = [
        [str(k), _polar(current), _polar(volts), "open" if ohms is None else _ohms(ohms), f"{watts:z.5g}"]
        for k, (current, volts, ohms, watts) in enumerate(feeds, 1)
    ]
    arms = [[str(k + 1), *row] for k, pi in star.branches.items() for row in _arm_rows(pi, fed.mhz)]
    arms += ([str(k + 1), "", "across it", *_part_cells(x, fed.mhz)] for k, x in star.terminations.items())
    blocks = [
        f"Drives{_at(fed.mhz)}, as peak values and degrees\n",
        _table(["element", "current, A", "voltage, V", "impedance, ohms", "power, W"], drives),
        f"The feed is at element {hub}, and sees {_ohms(star.input_ohms)} ohms.\n",
    ]
    if star.branches:
        lines = f"between two lines of {star.line.ohms:g} ohms and {star.line.degrees:g} degrees"
        blocks[-1] += (
            f"Each branch from there is a PI section {lines if star.line.degrees else 'alone'}.\n"
            "To reach its element, add the same multiple of 180 degrees to both lines of a branch.\n"
            f"Parts that are {TOLERANCE:.0%} out move a current by about {fed.drift:.1%} of the largest.\n"
        )
    if arms:
        blocks.append(_table(["element", "arm", "place", "reactance, ohms", "part"], arms))
    if fed.match is not None:
        blocks.append(f"Before the feed: {section_report(fed.match, fed.mhz)}")
    return "\n".join(blocks)


def _places(arms: Pi | Tee) -> dict[str, str]:
    return _PI_ARMS if isinstance(arms, Pi) else _TEE_ARMS


def _arms_data(arms: Pi | Tee, mhz: float | None) -> dict[str, object]:
    reactances = dict(zip(_places(arms), arms.reactances, strict=True))
    return {**reactances, "parts": {name: part(ohms, mhz) for name, ohms in reactances.items()}}


def _arm_rows(arms: Pi | Tee, mhz: float | None) -> list[list[str]]:
    rows = zip(_places(arms).items(), arms.reactances, strict=True)
    return [[name, place, *_part_cells(ohms, mhz)] for (name, place), ohms in rows]


def _part_cells(ohms: float, mhz: float | None) -> list[str]:
    found = part(ohms, mhz)
    sizes = (
        f", {size * scale:.5g} {unit}"
        for key, scale, unit in (("henries", 1e6, "uH"), ("farads", 1e12, "pF"))
        if isinstance(size := found.get(key), float)
    )
    return ["none" if math.isinf(ohms) else f"{ohms:+.5g}", f"{found['kind']}{''.join(sizes)}"]


def _ohms(value: complex) -> str:
    imag = value.imag if abs(value.imag) > 1e-12 * abs(value) else 0
    return f"{value.real:z.5g}" + (f"{'+' if imag > 0 else '-'}j{abs(imag):.5g}" if imag else "")


def _polar(value: complex) -> str:
    return f"{abs(value):.5g} @ {math.degrees(cmath.phase(value)):z.2f}"


def _at(mhz: float | None) -> str:
    return "" if mhz is None else f" at {mhz:g} MHz"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return "".join("  " + "   ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in (header, *rows))
