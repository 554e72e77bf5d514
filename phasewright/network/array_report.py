"""The study of `network array`, as text and as data for JSON."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np

from anal_desg.parts import part
from phasewright.feed.circuit import GROUND, OPEN, Branch, total_degrees
from phasewright.feed.design import THESIS_DEGREES
from phasewright.feed.door import HELD_MATRIX
from phasewright.feed.layouts import TUNED_LAYOUTS
from phasewright.feed.outputs.study_json import rival_data, study_data
from phasewright.feed.outputs.words import band_line, part_value, reach
from phasewright.feed.settings import STAR
from phasewright.feed.study import Study
from phasewright.network.antenna import ArrayFile
from phasewright.network.report import (
    arm_rows,
    arms_data,
    at_mhz,
    ohms_text,
    part_cells,
    section_data,
    section_report,
    text_table,
)
from phasewright.network.sections import Pi, Section, SectionRequest, voltage_lag_excess

Drive = tuple[complex, complex, complex | None, float]  # peak amperes and volts, ohms if it has any, watts
_NO_CURRENT = 1e-9  # of the largest


class StarView:
    """A star in the thesis's terms. Elements count from 1. For another layout it is empty."""

    def __init__(self, study: Study) -> None:
        network, is_star = study.network, study.settings.layout == STAR
        self.hub = (study.settings.hub or 0) + 1 if is_star else None
        ways = dict(enumerate(network.branches, 1)) if is_star else {}
        ends = {k: way for k, way in ways.items() if k == self.hub or way.start in (GROUND, OPEN)}
        self.branches = {k: _pi(way) for k, way in ways.items() if k not in ends}
        hub_last = sorted(ends, key=lambda k: k == self.hub)
        self.terminations = {k: _across(ends[k]) for k in hub_last if k != self.hub or ends[k].ladder}
        asked = study.settings.line_degrees
        degrees = (total_degrees(ways[k].cables) / 2 for k in self.branches)
        self.line_degrees = next(degrees, THESIS_DEGREES if asked is None else asked) if is_star else None
        # What the match sees, or else the input.
        ohms = study.common_ohms
        self.input_ohms = complex(ohms.real) if abs(ohms.imag) < 1e-7 * abs(ohms) else ohms
        self.match = None
        if is_star and network.input_ohms:
            lag = next(stage.lag_deg for stage in study.ratings.stages if stage.stage == "match")
            request = SectionRequest("PI", network.input_ohms, self.input_ohms, lag)
            excess = voltage_lag_excess(request.input_ohms, request.load_ohms)
            self.match = Section(request, _pi(Branch(network.match)), lag, math.remainder(lag + excess, 360))


def array_data(study: Study, mhz: float | None, compare: bool, warnings: Sequence[str]) -> dict[str, object]:
    star = StarView(study)
    return {
        "mhz": mhz,
        "layout": study.settings.layout,
        "feeds": [
            dict(zip(("current", "voltage", "impedance", "power"), each, strict=True))
            for each in _drives(study)
        ],
        "feed_at": star.hub,
        "input_impedance": star.input_ohms,
        "line": {"ohms": study.settings.line_ohms, "degrees": star.line_degrees},
        "branches": [{"element": k, **arms_data(pi, mhz)} for k, pi in star.branches.items()],
        "terminations": [{"element": k, **part(ohms, mhz)} for k, ohms in star.terminations.items()],
        "drift": study.tolerance.drift,
        "match": star.match and section_data(star.match, mhz),
        "network": study_data(study) if mhz else None,
        "layouts": [rival_data(rival) for rival in study.rivals] if compare else [],
        "warnings": warnings,
    }


def array_report(study: Study, mhz: float | None, compare: bool) -> str:
    drives = [
        [str(k), _polar(current), _polar(volts), "open" if ohms is None else ohms_text(ohms), f"{watts:z.5g}"]
        for k, (current, volts, ohms, watts) in enumerate(_drives(study), 1)
    ]
    blocks = [
        f"Drives{at_mhz(mhz)}, as peak values and degrees\n",
        text_table(["element", "current, A", "voltage, V", "impedance, ohms", "power, W"], drives),
        *(_star_blocks(study, mhz) if study.settings.layout == STAR else _network_blocks(study)),
        *(_band_blocks(study) if mhz else ()),
    ]
    if compare:
        blocks += ["The layouts that apply, across the band\n", _rivals_table(study)]
    return "\n".join(blocks)


def array_warnings(study: Study, given: ArrayFile) -> list[str]:
    warnings = list(given.warnings)
    for element, way in enumerate(study.network.branches, 1):
        if way.start in (GROUND, OPEN) and not way.cables:
            warnings.append(
                f"element {element} has zero current, so it gets no branch and is left open"
                if way.start == OPEN
                else f"element {element} takes no power, so it gets no branch and is tuned with a reactance"
            )
    if study.settings.layout == STAR:
        warnings += study.network.notes
    if given.is_bare and (study.settings.band_mhz or study.settings.layout != STAR):
        warnings.append(HELD_MATRIX)
    if study.array.positions is None and study.settings.layout in TUNED_LAYOUTS:
        warnings.append(
            "the elements' places are not known, so the network has no lines; give a model as FILE"
        )
    if study.array.positions is None and study.array.turns and len(study.array.currents) > 2:
        warnings.append("the elements' places are not known, so they are taken to run clockwise round a ring")
    # Without a frequency there is no band, and no telling what can be built.
    return warnings + [each for each in study.warnings if given.mhz or " MHz" not in each]


def _drives(study: Study) -> Iterator[Drive]:
    currents = study.array.amperes if study.exact else study.amperes
    flowing = np.abs(currents) > _NO_CURRENT * np.abs(currents).max()
    for current, volts, flows in zip(
        currents.tolist(), (study.array.impedance @ currents).tolist(), flowing, strict=True
    ):
        yield current, volts, volts / current if flows else None, (volts * current.conjugate()).real / 2


def _star_blocks(study: Study, mhz: float | None) -> Iterator[str]:
    star = StarView(study)
    text = f"The feed is at element {star.hub}, and sees {ohms_text(star.input_ohms)} ohms.\n"
    if star.branches:
        lines = f"between two lines of {study.settings.line_ohms:g} ohms and {star.line_degrees:g} degrees"
        text += (
            f"Each branch from there is a PI section {lines if star.line_degrees else 'alone'}.\n"
            "To reach its element, add the same multiple of 180 degrees to both lines of a branch.\n"
            f"{_drift(study)}\n"
        )
    yield text
    arms = [[str(k), *row] for k, pi in star.branches.items() for row in arm_rows(pi, mhz)]
    arms += ([str(k), "", "across it", *part_cells(ohms, mhz)] for k, ohms in star.terminations.items())
    if arms:
        yield text_table(["element", "arm", "place", "reactance, ohms", "part"], arms)
    if star.match:
        yield f"Before the feed: {section_report(star.match, mhz)}"


def _network_blocks(study: Study) -> Iterator[str]:
    settings, ratings = study.settings, study.ratings
    sentences = [
        f"The {settings.layout} layout, {study.efficiency:.1%} efficient. The common point shows "
        f"{ohms_text(StarView(study).input_ohms)} ohms, which is matched to {settings.matched_ohms:g}.",
        *study.network.notes,
        _drift(study),
    ]
    yield "\n".join(sentences) + "\n"
    if ratings.lines:
        yield f"Lines of {settings.line_ohms:g} ohms and a velocity factor of {settings.velocity_factor:g}\n"
        rows = [
            [
                x.name,
                x.way,
                f"{x.length_deg:.2f}",
                f"{x.length_m:.3f}",
                f"{x.length_ft:.2f}",
                f"{x.swr:.3g}",
                reach(x),
            ]
            for x in ratings.lines
        ]
        yield text_table(["line", "route", "degrees", "metres", "feet", "SWR", ""], rows)
    if ratings.parts:
        rows = [
            [
                x.name,
                x.way,
                x.position,
                part_value(x),
                f"{x.reactance_ohms:+.5g}",
                f"{x.rms_amperes:.3g}",
                f"{x.peak_volts:.4g}",
            ]
            for x in ratings.parts
        ]
        yield text_table(["part", "route", "place", "value", "ohms", "RMS A", "peak V"], rows)
    if study.switch_positions:
        yield "The relays join each element's line to\n"
        yield text_table(study.relay_table[0], study.relay_table[1:])


def _band_blocks(study: Study) -> Iterator[str]:
    yield band_line(study) + "\n"
    columns = {
        "MHz": ("mhz", "g"),
        "SWR": ("swr", ".3f"),
        "current error, %": ("current_error_percent", ".2f"),
    }
    if study.carrier.gain_dbi is not None:
        columns |= {"gain, dBi": ("gain_dbi", "z.2f"), "front to rear, dB": ("front_to_rear_db", "z.1f")}
    if study.network.hybrid:
        columns["dump load, %"] = "dump_percent", ".1f"
    yield text_table(
        list(columns), [[format(getattr(x, key), form) for key, form in columns.values()] for x in study.band]
    )


def _rivals_table(study: Study) -> str:
    rows = [
        [
            rival.settings.layout,
            str(len(rival.ratings.parts)),
            str(len(rival.ratings.lines)),
            f"{rival.loss_db:.2f}",
            " / ".join(
                "-" if x.front_to_rear_db is None else f"{x.front_to_rear_db:z.1f}" for x in rival.edges
            ),
            " / ".join(f"{x.swr:.2f}" for x in rival.edges),
            " / ".join(f"{x.current_error_percent:.1f}" for x in rival.edges),
        ]
        for rival in study.rivals
    ]
    header = ["layout", "parts", "lines", "loss, dB", "front to rear, dB", "SWR", "current error, %"]
    return text_table(header, rows) + "".join(f"  {name}: {why}\n" for name, why in study.refusals.items())


def _drift(study: Study) -> str:
    return (
        f"Parts that are {study.settings.tolerance_percent:g}% out move a current by about "
        f"{study.tolerance.drift:.1%} of the largest."
    )


def _pi(way: Branch) -> Pi:
    """A ladder's parts, of which any may be absent."""
    arms, past_series = [0.0, 0.0, 0.0], False
    for each in way.parts:
        arms[2 * past_series if each.shunt else 1] = -1 / each.ohms if each.shunt else each.ohms
        past_series |= not each.shunt
    return Pi(*arms)


def _across(way: Branch) -> float:
    return math.inf if way.start == OPEN else sum((each.ohms for each in way.parts), 0.0)


def _polar(value: complex) -> str:
    return f"{abs(value):.5g} @ {math.degrees(cmath.phase(value)):z.2f}"
