"""Where a network falls short."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from dialects.errors import GoalError
from phasewright.feed.broadband.search import MOST_FEEDS
from phasewright.feed.circuit import GROUND, OPEN
from phasewright.feed.design import LOOSER_LINE_SWR, design_network
from phasewright.feed.layouts import TUNED_LAYOUTS
from phasewright.feed.outputs.words import ratio_text
from phasewright.feed.sections import buildable_ohms, hard_to_build
from phasewright.feed.settings import STAR
from phasewright.feed.tolerance import SLACK_DB

if TYPE_CHECKING:
    from phasewright.feed.study import Study

WORST_GOOD_SWR = 1.5
LEAST_GOOD_EFFICIENCY = 0.9
LEAST_GOOD_SHARE = 0.95
TOUCHY = 0.1  # a drift that is worth a warning
WORSE_TURNED_PERCENT = 3.0  # more error in a current than the first direction has
MOST_LOSSLESS_LINE_Q = 10.0  # Good coax has a Q of about 100, and would then lose a tenth of the power.
NAMES_IN_A_WARNING = 6


def feed_warnings(study: "Study") -> list[str]:
    return [*_of_parts(study), *_of_lines(study), *_of_carrier(study), *_of_band(study), *_of_builds(study)]


def _of_parts(study: "Study") -> Iterator[str]:
    if study.network.coil_q != study.settings.coil_q:
        yield (
            f"coils with a Q of {study.settings.coil_q:g} cannot feed these currents, so the network is for "
            "perfect coils and cannot be built; give the array some loss_ohms, or move its feeds apart"
        )
    if parts := hard_to_build(study.network):
        low, high = buildable_ohms(study.array.mhz)
        other = _buildable_layout(study)
        yield (
            f"hard to build at {study.array.mhz:g} MHz, with a reactance outside {low:.2g} to {high:.0f} "
            f"ohms: {_some(part.name for part in parts)}; "
            + (
                f"the {other} layout needs no such part"
                if other
                else "a feed that takes next to no power may be better terminated than driven"
            )
        )
    if study.efficiency < LEAST_GOOD_EFFICIENCY:
        losses = dict.fromkeys(("coils", "lines", "dump load"), 0.0)
        for part in study.ratings.parts:
            losses["dump load" if part.kind == "resistor" else "coils"] += part.loss_w
        losses["lines"] = sum(line.loss_w for line in study.ratings.lines)
        yield (
            f"the feed network loses {1 - study.efficiency:.0%} of the transmitter's power, "
            f"most of it in the {max(losses, key=losses.__getitem__)}"
        )


def _of_lines(study: "Study") -> Iterator[str]:
    lines, array = study.ratings.lines, study.array
    loaded_q = 2e6 * math.pi * array.mhz * sum(line.stored_j for line in lines) / array.power_w
    worst = max(lines, key=lambda line: line.stored_j, default=None)
    is_stated = study.settings.line_loss_db_100m or study.settings.layout == STAR
    if worst and not is_stated and loaded_q > MOST_LOSSLESS_LINE_Q and worst.swr > LOOSER_LINE_SWR:
        yield (
            f"the lines are taken to be lossless, but {worst.name} has an SWR of {worst.swr:.0f}, so real "
            "cable will waste power and move the currents; state line_loss_db_100m"
        )


def _of_carrier(study: "Study") -> Iterator[str]:
    if study.exact:
        return
    given = _some(map(ratio_text, study.carrier.current_ratios.tolist()))
    if (
        any(branch.start in (GROUND, OPEN) for branch in study.network.branches)
        and not study.network.approximate
    ):
        why = "nothing makes up for the loss at a feed that is not driven"
        why += "; a relay at its base would spare that of its line" * bool(study.array.turns)
    else:
        cause = "its outputs are not loaded alike" if study.network.hybrid else "unlike feeds share a node"
        why = f"{cause}; exact = true, or --exact, adds the parts that correct this"
    yield (
        f"the network gives the current ratios {given}, up to {study.carrier.current_error_percent:.1f}% "
        f"from those wanted, and all figures are for these: {why}"
    )


def _of_band(study: "Study") -> Iterator[str]:
    settings, worst = study.settings, study.worst_margin
    if not study.holds_in_band:
        margins = study.least_margins_db
        first, *others = (
            study.array.protections[index]
            for index in sorted(study.array.worst_protections(margins), key=margins.__getitem__)
            if margins[index] < -SLACK_DB
        )
        also = f", like {_some(each.title or each.name for each in others)}" * bool(others)
        advice = "; narrow the band, or plan with room for errors, by ratio_error_percent and phase_error_deg"
        if study.carrier.margin_db < -SLACK_DB:
            advice = f", and {-study.carrier.margin_db:.2f} dB at the carrier" * (worst is not study.carrier)
        elif settings.aim != "band" and settings.layout in TUNED_LAYOUTS:
            advice = '; try aim = "band"'
        yield (
            f"{first.title or first.name} fails in the band{also}: it is "
            f"{-worst.margin_db:.2f} dB over its ceiling at {worst.mhz:g} MHz{advice}"
        )
    if settings.aim == "band" and len(study.array.currents) > MOST_FEEDS and settings.layout in TUNED_LAYOUTS:
        yield f"with more than {MOST_FEEDS} feeds the design is for the least energy, not for the band"
    if study.network.input_ohms and study.worst_swr.swr > WORST_GOOD_SWR:
        yield f"the input SWR reaches {study.worst_swr.swr:.2f} at {study.worst_swr.mhz:g} MHz"
    for position in study.switch_positions[1:]:
        error = next(point.current_error_percent for point in position.band if point.mhz == study.array.mhz)
        if error > study.carrier.current_error_percent + WORSE_TURNED_PERCENT:
            yield (
                f"switched by {position.turn_deg:g} degrees, a current is {error:.0f}% out at the carrier, "
                "because the feeds are not alike"
            )


def _of_builds(study: "Study") -> Iterator[str]:
    tolerance, percent = study.tolerance, study.settings.tolerance_percent
    if tolerance.share_kept < LEAST_GOOD_SHARE and study.carrier.margin_db >= -SLACK_DB:
        excess = max(odds.excess_db.percentile_95 for odds in tolerance.protections)
        by_how_much = f"; one in 20 is {excess:.2f} dB or more over a ceiling" * (excess > SLACK_DB)
        yield (
            f"with untrimmed parts within {percent:g} %, {tolerance.share_kept:.0%} of builds keep every "
            f"protection{by_how_much}, so trim the network as built, "
            "or plan with ratio_error_percent and phase_error_deg"
        )
    if tolerance.drift > TOUCHY * max(percent, 1):
        choices = "--feed-at or --line-degrees" if study.settings.layout == STAR else "layout"
        yield (
            f"the network is touchy: parts that are {percent:g}% out move a current by {tolerance.drift:.0%} "
            f"of the largest; try another {choices}"
        )


def _buildable_layout(study: "Study") -> str | None:
    for layout in "two-lines", "forcing":
        with suppress(GoalError):
            settings = replace(study.settings, layout=layout, aim="energy", hub=None)
            if layout != study.settings.layout and not hard_to_build(design_network(study.array, settings)):
                return layout
    return None


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    return ", ".join(listed[:NAMES_IN_A_WARNING]) + ", ..." * (len(listed) > NAMES_IN_A_WARNING)
