"""The dozen lines that the terminal gets."""

import cmath
import math
from collections.abc import Iterator, Sequence

from dialects.shell.formats import one_line
from phasewright.array.feeds import Feed
from phasewright.feed.outputs.words import summary_lines
from phasewright.plan.design import Design
from phasewright.plan.goals.outcomes import Outcome

_MOST_GOALS = 3
_MOST_FEEDS = 5


def summarise(design: Design, folder: str) -> str:
    job = design.job
    count = len(design.feeds)
    what = ("tower" if design.towers else "feed") + "s" * (count > 1)
    lines = [
        f"{one_line(job.title)}: {count} {what}, {job.frequency_mhz:g} MHz, {job.power_w:g} W",
        *_verdict(design),
        *_feeds(design),
        *summary_lines(design.network),
        f"Written to {folder}",
    ]
    return "\n".join(lines) + "\n"


def _verdict(design: Design) -> Iterator[str]:
    if search := design.search:
        ending = ", until it was interrupted" if search.interrupted else ""
        yield f"The site search tried {search.layouts:,} layouts with seed {search.seed}{ending}"
    if design.cover_dbi is not None:
        bound = (
            "" if design.bound_dbi is None else f"; no drive can give more than {design.bound_dbi:.2f} dBi"
        )
        yield f"Coverage {design.cover_dbi:.2f} dBi{bound}"
    if design.match_error is not None:
        yield f"Match error {design.match_error:.4g} (weighted sum of squared dB)"
    protected = [each for each in design.outcomes if each.goal.kind == "protect"]
    if len(protected) > _MOST_GOALS:
        yield f"All {len(protected)} protections hold; the closest:"
        protected = [min(protected, key=lambda each: each.margin_db or 0.0)]
    yield from map(_protection, protected)


def _protection(outcome: Outcome) -> str:
    errors = "" if outcome.with_errors_dbi is None else f", {outcome.with_errors_dbi:.2f} dBi with errors"
    return (
        f"{outcome.goal.name}, {outcome.goal.sector}: {outcome.reached_dbi:.2f} dBi "
        f"({outcome.reached_mv_m:.4g} mV/m){errors}, margin {outcome.margin_db:.2f} dB"
    )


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
