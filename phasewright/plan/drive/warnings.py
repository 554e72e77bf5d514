"""Warnings about a drive that meets its goals on paper but would give trouble."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dialects.arrays import ComplexArray
from phasewright.array.antenna import Antenna
from phasewright.array.feeds import Feed
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.outcomes import Outcome, goal_outcomes
from phasewright.plan.goals.sampling import Survey

LEAST_GOOD_EFFICIENCY = 0.5
# About a base insulator, and about what parts one program's model of a base from another's.
STRAY_SIEMENS = 1e-4
_HARMLESS_DB = {"cover": 0.2, "protect": 1.0}


def loss_warnings(job: Job, antenna: Antenna, efficiency: float) -> Iterator[str]:
    if (loss := antenna.loss_ohms.max()) > job.loss_ohms:
        yield (
            f"planned with a loss of up to {loss:.2g} ohms a feed: with less, some drives take so little "
            "power that their gain cannot be computed; set loss_ohms to the real loss"
        )
    if efficiency < LEAST_GOOD_EFFICIENCY:
        yield f"the feeds' loss takes {1 - efficiency:.0%} of the power"


def resistance_warnings(feeds: Sequence[Feed]) -> Iterator[str]:
    for flag in dict.fromkeys(feed.flag for feed in feeds if feed.flag):
        flagged = [
            f"feed {number} ({feed.impedance.real:.3g} ohms)"
            for number, feed in enumerate(feeds, 1)
            if feed.flag == flag and feed.impedance is not None
        ]
        yield f"{flag} at {', '.join(flagged)}; min_resistance_ohms asks for a drive without it"


def base_warnings(
    job: Job, survey: Survey, currents: ComplexArray, outcomes: Sequence[Outcome]
) -> Iterator[str]:
    """Where a base's impedance is high, its current says little about the current up the tower."""
    stray = 1j * STRAY_SIEMENS * (survey.antenna.impedance @ currents)
    cover_dbi = min((each.reached_dbi for each in outcomes if each.goal.kind == "cover"), default=np.nan)
    harms = []
    for each in (
        *goal_outcomes(job, survey, currents + stray),
        *goal_outcomes(job, survey, currents - stray),
    ):
        goal = each.goal
        if goal.kind != "match":
            protected = goal.kind == "protect"
            harm_db = (
                each.reached_dbi - (goal.level_dbi or 0.0) if protected else cover_dbi - each.reached_dbi
            )
            if harm_db > _HARMLESS_DB[goal.kind]:
                harms.append((harm_db, goal.name))
    if harms:
        harm_db, name = max(harms)
        picofarads = 1e6 * STRAY_SIEMENS / (2 * math.pi * job.frequency_mhz)
        yield (
            f"the base currents fix this pattern poorly: an error of {picofarads:.3g} pF at each base would "
            f"cost {name} {harm_db:.1f} dB; adjust the array to the field ratios and phases"
        )
