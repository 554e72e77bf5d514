"""A study in a few sentences."""

import cmath
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from phasewright.feed.circuit import node_title
from phasewright.feed.layouts import COAX_LAYOUTS
from phasewright.feed.outputs.schematic import engineering
from phasewright.feed.ratings import LineRating, PartRating

if TYPE_CHECKING:
    from phasewright.feed.band import BandPoint
    from phasewright.feed.study import Study

MOST_LISTED = 16  # lines and parts of a coax feed, in a summary


def summary_lines(study: "Study") -> list[str]:
    """For the terminal. A coax feed is small enough to be listed."""
    ratings, is_coax = study.ratings, study.settings.layout in COAX_LAYOUTS
    size = f"{_count(len(ratings.lines), 'line')} and " * is_coax + _count(len(ratings.parts), "part")
    facts = [f"Network: {f'{study.settings.layout}, ' * is_coax}{size}, {study.efficiency:.1%} efficient"]
    if study.network.flat_lines and ratings.lines:
        facts[0] += f", SWR on the lines up to {max(line.swr for line in ratings.lines):.1f}"
    if study.tolerance.protections:
        facts.append(f"{study.tolerance.share_kept:.0%} of untrimmed builds keep every protection")
    if not is_coax:
        return [f"{'; '.join(facts)}. {band_line(study)}"]
    listed = list(_listing(study))
    if len(listed) > MOST_LISTED:
        listed[MOST_LISTED - 1 :] = [f"  and {len(listed) - MOST_LISTED + 1} more"]
    return ["; ".join(facts), *listed, *study.network.notes, band_line(study)]


def band_line(study: "Study") -> str:
    band, worst = study.band, study.worst_margin
    facts = [f"SWR up to {study.worst_swr.swr:.2f}"]
    if worst.protections:
        facts.append(f"worst margin {worst.margin_db:z.2f} dB at {worst.mhz:g} MHz")
    else:
        facts.append(f"currents within {max(point.current_error_percent for point in band):.1f}%")
    if study.settings.layout in COAX_LAYOUTS and study.carrier.gain_dbi is not None:
        facts += [
            f"gain {_range(band, 'gain_dbi')} dBi",
            f"front to rear {_range(band, 'front_to_rear_db')} dB",
        ]
    if study.network.hybrid:
        facts.append(f"{_range(band, 'dump_percent')}% to the dump load")
    return f"In the band, {band[0].mhz:g} to {band[-1].mhz:g} MHz: {', '.join(facts)}"


def verdict_sentences(study: "Study") -> list[str]:
    """For the top of the report, as plain text."""
    band, worst = study.band, study.worst_margin
    sentences = [
        f"From {band[0].mhz:g} to {band[-1].mhz:g} MHz the SWR is at most {study.worst_swr.swr:.2f}."
    ]
    if worst.protections:
        margin = f"the worst margin is {worst.margin_db:z.2f} dB, at {worst.mhz:g} MHz".replace("-", "−")
        held = (
            "Every protection holds across that band"
            if study.holds_in_band
            else "A protection fails in that band"
        )
        sentences.append(f"{held}: {margin}, on the computed pattern with exact parts.")
    return sentences


def relay_table(study: "Study") -> list[list[str]]:
    """A header, and for each direction of a switched array the node that each feed's line is joined to."""
    feeds = range(1, len(study.network.branches) + 1)
    first = study.array.bearing_deg
    header = ["turned by, deg" if first is None else "bearing, deg", *(f"feed {feed}" for feed in feeds)]
    rows = (
        [f"{((first or 0) + each.turn_deg) % 360:.0f}", *map(_joined_to, each.nodes, each.takes_place_of)]
        for each in study.switch_positions
    )
    return [header, *rows]


def part_value(part: PartRating) -> str:
    """In plain ASCII."""
    if part.kind == "resistor":
        return f"{part.value:g} ohms"
    return engineering(part.value, "H" if part.kind == "coil" else "F").replace("µ", "u")


def reach(line: LineRating) -> str:
    if not line.span_m:
        return "distance unknown" if line.span_m is None else "in the box"
    return f"{'reaches' if line.reaches else 'does NOT reach'} {line.span_m:.2f} m"


def ratio_text(ratio: complex) -> str:
    return f"{abs(ratio):.3f}@{math.degrees(cmath.phase(ratio)):z.1f}"


def _joined_to(node: str, role: int) -> str:
    return f"termination {role}" if node == "ground" else node_title(node)


def _listing(study: "Study") -> Iterator[str]:
    for line in study.ratings.lines:
        yield (
            f"  {line.name:<4} {line.way}: cut {line.length_m:.2f} m = {line.length_ft:.2f} ft of "
            f"{line.ohms:g}-ohm line, {line.length_deg:.2f} deg; {reach(line)}"
        )
    for part in study.ratings.parts:
        yield f"  {part.name:<4} {part.way}: {part_value(part)} in {part.position}, {part.stage}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _range(band: tuple["BandPoint", ...], figure: str) -> str:
    values = [getattr(point, figure) for point in band]
    return " to ".join(dict.fromkeys(f"{value:z.1f}" for value in (min(values), max(values))))
