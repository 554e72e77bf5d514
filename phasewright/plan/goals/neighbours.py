"""A job's neighbours, as ordinary protections that name the station and the rule."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from dialects.errors import GoalError
from dialects.shell.tables import Table
from phasewright.fcc.neighbours.reader import read_surroundings
from phasewright.fcc.station import Setting
from phasewright.plan.goals.job import Goal, field_mv_m

if TYPE_CHECKING:
    from phasewright.fcc.neighbours.study import NeighbourStudy

NEIGHBOUR_KEYS = ("hours", "neighbour")
# No n towers have more gain than this times n squared, so a higher ceiling could never bind.
_MOST_GAIN = 10.0


@dataclass(frozen=True)
class Neighbours:
    study: "NeighbourStudy"
    goals: tuple[Goal, ...]  # numbered from 1

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.study.warnings

    @property
    def files(self) -> tuple[str, ...]:
        return self.study.site.files


def read_neighbours(
    job: Table, setting: Setting, mhz: float, power_w: float, tower_count: int
) -> Neighbours | None:
    """Raises GoalError if the site lies inside a contour that it must keep clear of."""
    site = read_surroundings(job, setting, mhz)
    if site is None:
        return None
    from phasewright.fcc.neighbours.study import study_neighbours

    study = study_neighbours(site)
    for limit in study.day:
        if limit.encloses_site:
            raise GoalError(
                f"no pattern can protect {limit.neighbour.name} ({limit.rule}): our site lies inside its "
                "contour; move the site or change the frequency",
                limit.neighbour.place,
            )
    isotropic = field_mv_m(0.0, max(power_w, 1000.0))  # Q does not fall below that of 1 kW.
    ceilings = study.ceilings(highest_mv_m=isotropic * tower_count * math.sqrt(_MOST_GAIN))
    goals = (
        Goal(
            "protect",
            number,
            each.azimuth_deg,
            each.elevation_deg,
            level_dbi=20 * math.log10(each.mv_m / field_mv_m(0.0, power_w)),
            max_mv_m=each.mv_m,
            label=f"{each.neighbour.name} ({each.rule})",
            place=each.neighbour.place,
        )
        for number, each in enumerate(ceilings, 1)
    )
    return Neighbours(study, tuple(goals))
