"""Warnings about a drive that meets its goals on paper but would give trouble."""

import itertools
import math
from collections.abc import Iterator, Sequence

from dialects.arrays import ComplexArray
from phasewright.array.antenna import Antenna
from phasewright.array.feeds import Feed
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.outcomes import Outcome, goal_outcomes, least_cover_dbi, tightest
from phasewright.plan.goals.sampling import Survey

LEAST_GOOD_EFFICIENCY = 0.5
_MOST_LIKELY_EFFICIENCY = 1.05
# About a base insulator, and about what parts one program's model of a base from another's.
STRAY_SIEMENS = 1e-4
_HARMLESS_DB = {"cover": 0.2, "protect": 1.0}
_MOST_NAMED = 4


def loss_warnings(job: Job, antenna: Antenna, efficiency: float) -> Iterator[str]:
    if antenna.measured and efficiency > _MOST_LIKELY_EFFICIENCY:
        yield (
            f"the model radiates {efficiency:.0%} of the power that the measured impedances take, so the "
            f"gains are {10 * math.log10(efficiency):.1f} dB or more too high; check the model against the "
            "array as built"
        )
    if not antenna.measured and (loss := antenna.loss_ohms.max()) > job.loss_ohms:
        yield (
            f"planned with a loss of up to {loss:.2g} ohms a feed: with less, some drives take so little "
            "power that their gain cannot be computed; set loss_ohms to the real loss"
        )
    if efficiency < LEAST_GOOD_EFFICIENCY:
        yield f"the feeds' loss takes {1 - efficiency:.0%} of the power"


def resistance_warnings(feeds: Sequence[Feed], stated: bool) -> Iterator[str]:
    for flag in dict.fromkeys(feed.flag for feed in feeds if feed.flag):
        flagged = [
            f"feed {number} ({feed.impedance.real:.3g} ohms)"
            for number, feed in enumerate(feeds, 1)
            if feed.flag == flag and feed.impedance is not None
        ]
        advice = "" if stated else "; min_resistance_ohms asks for a drive without it"
        yield f"{flag} at {', '.join(flagged)}{advice}"


def goal_warnings(job: Job, outcomes: Sequence[Outcome], feeds: Sequence[Feed]) -> Iterator[str]:
    """A drive that was stated, or that the network gives only roughly, may miss its goals."""
    failed = sorted(
        (each for each in tightest(outcomes) if each.fails), key=lambda each: each.margin_db or 0.0
    )
    for each in failed[:_MOST_NAMED]:
        side = "over its ceiling" if each.goal.kind == "protect" else "under its floor"
        yield (
            f"{each.goal.title} fails: it is {-(each.margin_db or 0.0):.2f} dB {side} "
            f"at azimuth {each.azimuth_deg:.1f}, elevation {each.elevation_deg:.1f}"
        )
    if failed[_MOST_NAMED:]:
        yield f"{len(failed) - _MOST_NAMED} more goals fail; see plan.json"
    if (least := job.demands.min_resistance_ohms) is not None:
        for number, feed in enumerate(feeds, 1):
            if feed.impedance is not None and feed.impedance.real < least:
                yield f"feed {number} has {feed.impedance.real:.3g} ohms, under min_resistance_ohms"


def model_warnings(filed: Sequence[Outcome], modelled: Sequence[Outcome]) -> Iterator[str]:
    """The rules assume sinusoidal currents and one ohm of loss, which real towers need not have."""
    kept = {each.goal for each in filed if each.goal.kind == "protect" and not each.fails}
    if broken := [each for each in modelled if each.fails and each.goal in kept]:
        worst = min(broken, key=lambda each: each.margin_db or 0.0)
        cause = "the towers' currents are not the sinusoids of 73.160"
        if not worst.elevation_deg:
            cause = "the towers lose less power than the one ohm of 73.150 takes"
        yield (
            f"the filed pattern keeps {worst.goal.title}, but by the method of moments the array radiates "
            f"{worst.reached_mv_m:.4g} mV/m at azimuth {worst.azimuth_deg:.1f}, elevation "
            f"{worst.elevation_deg:.1f}, {-(worst.margin_db or 0.0):.2f} dB over that ceiling: {cause}"
        )


def base_warnings(
    job: Job, survey: Survey, amperes: ComplexArray, outcomes: Sequence[Outcome]
) -> Iterator[str]:
    """Where a base's impedance is high, its current says little about the current up the tower."""
    basis = survey.basis
    stray = 1j * STRAY_SIEMENS * (basis.antenna.impedance @ amperes)
    cover_dbi = least_cover_dbi(outcomes) or 0.0
    harms = []
    strayed = (goal_outcomes(job, survey, basis.of_amperes(amperes + sign * stray)) for sign in (1, -1))
    for planned, each in zip(itertools.cycle(outcomes), itertools.chain(*strayed)):
        goal = each.goal
        if goal.kind != "match":
            protected = goal.kind == "protect"
            allowed_dbi = max(goal.level_dbi or 0.0, planned.reached_dbi)
            harm_db = each.reached_dbi - allowed_dbi if protected else cover_dbi - each.reached_dbi
            if harm_db > _HARMLESS_DB[goal.kind]:
                harms.append((harm_db, goal.title))
    if harms:
        harm_db, name = max(harms)
        picofarads = 1e6 * STRAY_SIEMENS / (2 * math.pi * job.frequency_mhz)
        yield (
            f"the base currents fix this pattern poorly: an error of {picofarads:.3g} pF at each base would "
            f"cost {name} {harm_db:.1f} dB; give each tower's base_pf or measured_open_ohms, and adjust the "
            "array to the monitor values"
        )
