"""From a job to a finished design."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext, suppress

import numpy as np
from threadpoolctl import threadpool_limits

from dialects.arrays import ComplexArray
from dialects.errors import GoalError, InputError
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.constants import FIELD_OHMS
from phasewright.array.antenna import electrical_radius, solve_antenna
from phasewright.array.feeds import Feed, driven_feeds, reference_tower
from phasewright.array.towers import Tower, metres_per_degree, tower_model
from phasewright.fcc import station as fcc
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.vertical import has_horizon_field
from phasewright.plan.design import Design
from phasewright.plan.drive.planned_drive import choose_drive
from phasewright.plan.drive.warnings import base_warnings, loss_warnings, resistance_warnings
from phasewright.plan.feeding import study_network
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.outcomes import goal_outcomes
from phasewright.plan.goals.sampling import fine_shapes
from phasewright.plan.sites.search import Effort, Search, SiteLayout, search_sites
from phasewright.workers.progress import Progress

_SMALL_MODEL = 1000  # segments


def plan(
    job: Job,
    seed: int = 0,
    executor: Executor | None = None,
    effort: Effort | None = None,
    progress: Progress | None = None,
) -> Design:
    """Raises GoalError if the goals conflict. The last three arguments serve a site search."""
    large = job.model and sum(wire.segments for wire in job.model.wires) > _SMALL_MODEL
    # On small matrices threads gain nothing, and on a busy machine they wait for each other.
    with threadpool_limits(None if large else 1):
        if not job.has_ranges:
            return _design(job, tuple(site.lowest for site in job.sites), seed)
        with nullcontext(executor) if executor else ThreadPoolExecutor(1) as runner:
            layouts, search = search_sites(job, runner, seed, effort or Effort(), progress)
        return _first_design(job, layouts, seed, search)


def _first_design(job: Job, layouts: Sequence[SiteLayout], seed: int, search: Search) -> Design:
    """The search's coarse grid can flatter a layout, so others stand by."""
    errors = []
    for layout in layouts:
        try:
            return _design(job, layout.towers, seed, layout.currents, search)
        except GoalError as error:
            errors.append(error)
            if not layout.kept:
                break
    raise errors[0]


def _design(
    job: Job,
    towers: tuple[Tower, ...],
    seed: int,
    hint: ComplexArray | None = None,
    search: Search | None = None,
) -> Design:
    model = job.model or tower_model(towers, job.frequency_mhz, title=job.title)
    # Refuse too large a grid before the time goes into solving.
    fine_shapes(job.demands.goals, electrical_radius(model, job.frequency_mhz), len(model.sources))
    antenna = solve_antenna(model, job.frequency_mhz, job.loss_ohms)
    choice = choose_drive(job, antenna, seed, hint)
    sizes = np.abs(antenna.moments(choice.currents) if towers else choice.currents)
    reference = reference_tower(sizes)
    currents = choice.currents * math.sqrt(job.power_w) * np.exp(-1j * np.angle(choice.currents[reference]))
    currents[reference] = abs(currents[reference])
    moments = antenna.moments(currents) if towers else None
    feeds = driven_feeds(antenna.impedance, currents, moments)
    outcomes = goal_outcomes(job, choice.survey, currents)
    matches = [each.goal.weight * each.rms_error_db**2 for each in outcomes if each.rms_error_db is not None]
    efficiency = antenna.efficiency(currents)
    network = study_network(job, antenna, currents, outcomes)
    station = None if moments is None else _station(job, towers, feeds, abs(moments[reference]))
    pattern = None
    with suppress(InputError):
        pattern = fcc_pattern(station) if station else None
    warnings = (
        *job.warnings,
        *warnings_for(model),
        *choice.warnings,
        *loss_warnings(job, antenna, efficiency),
        *resistance_warnings(feeds),
        *(base_warnings(job, choice.survey, currents, outcomes) if towers and choice.survey else ()),
        *network.warnings,
        *(["the FCC's formulas give these towers no field on the horizon"] if towers and not pattern else []),
    )
    return Design(
        job=job,
        towers=towers,
        antenna=antenna,
        driven_model=antenna.driven_model(currents),
        feeds=feeds,
        efficiency=efficiency,
        outcomes=outcomes,
        cover_dbi=min((each.reached_dbi for each in outcomes if each.goal.kind == "cover"), default=None),
        bound_dbi=choice.bound_dbi,
        match_error=sum(matches) if matches else None,
        network=network,
        station=station if pattern else None,
        fcc=pattern,
        search=search,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _station(job: Job, towers: Sequence[Tower], feeds: Sequence[Feed], moment: float) -> fcc.Station | None:
    """The design as a licence states it; `moment` is the reference tower's, in peak ampere-metres."""
    mhz = job.frequency_mhz
    licensed = tuple(
        fcc.LicensedTower(
            feed.field_ratio or 0.0,
            feed.phase_deg or 0.0,
            tower.spacing_deg(mhz),
            tower.bearing_deg,
            tower.height_deg(mhz),
            radius_m=tower.radius_m,
        )
        for tower, feed in zip(towers, feeds, strict=True)
    )
    if not all(map(has_horizon_field, licensed)):
        return None
    # A tower and its image give 60 ohms times the moment in radians. Volts at 1 m are mV/m at 1 km.
    k_mv_m = math.sqrt(2) * FIELD_OHMS * math.radians(moment / metres_per_degree(mhz))
    return fcc.Station(
        licensed, job.power_w, k_mv_m=k_mv_m, title=job.title, frequency_mhz=mhz, loss_ohms=job.loss_ohms
    )
