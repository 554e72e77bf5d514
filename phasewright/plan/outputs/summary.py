"""The dozen lines that the terminal gets."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np

from phasewright.array.feeds import Feed
from phasewright.feed.outputs.words import summary_lines
from phasewright.plan.design import Design

_MOST_GOALS = 3
_MOST_FEEDS = 5
_MOST_READINGS = 6


def summarise(design: Design, folder: str) -> str:
    lines = [
        design.job.headline,
        *_verdict(design),
        *_protections(design),
        *(_feeds(design) if design.network else _weights(design)),
        *_filing(design),
        *_network(design),
        *([design.job.neighbours.study.left_out] if design.job.neighbours else ()),
        f"Written to {folder}",
    ]
    return "\n".join(lines) + "\n"


def _verdict(design: Design) -> Iterator[str]:
    if search := design.search:
        ending = ", until it was interrupted" if search.interrupted else ""
        yield f"The site search tried {search.layouts:,} layouts with seed {search.seed}{ending}"
    bound = "" if design.bound_dbi is None else f"; no drive can give more than {design.bound_dbi:.2f}"
    if rdf := design.directivity:
        rough, exact = (
            f"{rdf.with_errors_db:.2f} dB with {rdf.errors}",
            f"{rdf.without_errors_db:.2f} dB without errors",
        )
        own, other = (rough, exact) if design.job.demands.variance else (exact, rough)
        yield f"RDF {own}{bound and bound + ' dB'}"
        yield f"This drive has {other}; no drive without errors has more than {rdf.ceiling_db:.2f} dB"
    elif design.cover_dbi is not None:
        model = design.model_cover_dbi
        filed = "" if model is None else f" as filed ({model:.2f} by the method of moments)"
        yield f"Coverage {design.cover_dbi:.2f} dBi{filed}{bound and bound + ' dBi'}"
    if design.match_error is not None:
        yield f"Match error {design.match_error:.4g} (weighted sum of squared dB)"


def _protections(design: Design) -> Iterator[str]:
    protected = [each for each in design.verdicts if each.goal.kind == "protect"]
    standard = {each.goal: each for each in design.licence.standard_outcomes} if design.licence else {}
    if len(protected) > _MOST_GOALS:
        failed = sum(each.fails for each in protected)
        if failed:
            yield f"{failed} of {len(protected)} protections fail; the worst:"
        else:
            yield f"All {len(protected)} protections hold at the carrier; the closest:"
        protected = [min(protected, key=lambda each: each.margin_db or 0.0)]
    for each in protected:
        field = "" if each.reached_mv_m is None else f" ({each.reached_mv_m:.4g} mV/m)"
        pattern = "standard pattern " if design.job.basis == "standard" else ""
        errors = "" if each.with_errors_dbi is None else f", {each.with_errors_dbi:.2f} dBi with errors"
        filed = f"; its standard pattern has {standard[each.goal].reached_mv_m:.4g} mV/m" if standard else ""
        yield (
            f"{each.goal.title}, {each.goal.sector}: {pattern}{each.reached_dbi:.2f} dBi{field}{errors}, "
            f"margin {each.margin_db:.2f} dB{filed}"
        )


def _weights(design: Design) -> Iterator[str]:
    yield f"{'feed':>4} {'weight':>8} {'deg':>7} {'east m':>9} {'north m':>9}"
    weights = design.currents / np.abs(design.currents).max()
    for number, (weight, (east, north, _)) in enumerate(
        zip(weights, design.antenna.feed_positions, strict=True), 1
    ):
        place = f"{east:>z9.2f} {north:>z9.2f}"
        yield f"{number:>4} {abs(weight):>8.3f} {np.angle(weight, deg=True):>z7.1f} {place}"


def _filing(design: Design) -> Iterator[str]:
    if design.job.basis == "standard" and (pattern := design.fcc):
        common = f"; {design.common_point_w:.0f} W at the common point" if design.common_point_w else ""
        sizes = f"RMS {pattern.rms_mv_m:.6g} mV/m, standard RMS {pattern.standard_rms_mv_m:.1f}"
        yield f"station.toml: {sizes}{common}"
    if (monitor := design.monitor) and len(monitor.readings) > 1:
        values = [f"{each.ratio:.3f}@{each.phase_deg:z.1f}" for each in monitor.readings]
        shown = ", ".join(values[:_MOST_READINGS]) + (", ..." if values[_MOST_READINGS:] else "")
        model = "calibrated" if design.calibration and design.calibration.matches else "not calibrated"
        yield f"Monitor, by {monitor.sampling} sampling, {model}: {shown}"


def _network(design: Design) -> list[str]:
    lines = summary_lines(design.network) if design.network else []
    if lines and design.job.basis == "standard" and design.job.demands.of_kind("protect"):
        lines[-1] += ", on the computed pattern"  # The margins above are the standard pattern's.
    return lines


def _feeds(design: Design) -> Iterator[str]:
    head = f"{'feed':>4} {'peak A':>9} {'deg':>7} {'ohms':>19} {'W':>9}"
    yield head + (
        f" {'ratio':>7} {'phase':>7} {'east m':>9} {'north m':>9} {'height m':>9}" if design.towers else ""
    )
    shown: Sequence[Feed] = (
        design.feeds if len(design.feeds) <= _MOST_FEEDS else design.feeds[: _MOST_FEEDS - 1]
    )
    for index, feed in enumerate(shown):
        ohms = "open" if feed.impedance is None else f"{feed.impedance.real:.1f}{feed.impedance.imag:+.1f}j"
        line = (
            f"{index + 1:>4} {abs(feed.current):>9.4g} {math.degrees(cmath.phase(feed.current)):>z7.1f} "
            f"{ohms:>19} {feed.power_w:>9.5g}"
        )
        if design.towers:
            tower = design.towers[index]
            line += f" {feed.field_ratio:>7.3f} {feed.phase_deg:>z7.1f}"
            line += f" {tower.east_m:>z9.2f} {tower.north_m:>z9.2f} {tower.height_m:>9.2f}"
        yield line
    if rest := len(design.feeds) - len(shown):
        yield f"     and {rest} more in plan.json"
