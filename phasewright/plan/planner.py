"""From a job to a finished design."""

import cmath
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from dialects.arrays import ComplexArray
from dialects.errors import GoalError
from mininec.engines.modern.checks import warnings_for
from phasewright.array.antenna import Antenna, electrical_radius, solve_antenna
from phasewright.array.feeds import Feed, driven_feeds, reference_tower
from phasewright.array.towers import Tower, tower_model
from phasewright.fcc.proof.calibration import Calibration, station_antenna
from phasewright.fcc.proof.monitor import monitor_values
from phasewright.fcc.station import Station
from phasewright.fcc.vertical import has_horizon_field
from phasewright.measured.matrix import MeasuredImpedance, measured_impedance
from phasewright.plan.design import Design
from phasewright.plan.drive.filing import Filed
from phasewright.plan.drive.planned_drive import PlannedDrive, choose_drive
from phasewright.plan.drive.receiving import directivity, supergain_warnings
from phasewright.plan.drive.refusals import refuse_below_floor
from phasewright.plan.drive.warnings import (
    base_warnings,
    goal_warnings,
    loss_warnings,
    model_warnings,
    resistance_warnings,
)
from phasewright.plan.feeding import study_network
from phasewright.plan.goals.basis import Basis, Receiving
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.outcomes import Outcome, goal_outcomes, judged_on
from phasewright.plan.goals.sampling import fine_shapes
from phasewright.plan.goals.standard import SineTowers, Standard
from phasewright.plan.licence import computed_licence, filed_licence, undriven_station, with_findings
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
    if job.basis == "standard" and not job.currents:
        _refuse_below_floor(job)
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
    station = undriven_station(job, towers) if towers else None
    antenna, calibration = _antenna(job, towers, station)
    measured = _measured(job, antenna)
    antenna = replace(antenna, measured=measured) if measured else antenna
    basis = _basis(job, antenna, station)
    drive = choose_drive(job, basis, seed, hint)
    amperes = np.array(job.currents) if job.currents else basis.amperes @ drive.currents
    amperes = _at_power(job, amperes, antenna, drive.filed)
    outcomes = goal_outcomes(job, drive.survey, drive.currents)
    network = study_network(job, antenna, amperes, outcomes) if job.network else None
    filed = drive.filed
    if network and not network.exact:  # The plan shows what will be built.
        amperes, filed = network.amperes, None
        outcomes = goal_outcomes(job, drive.survey, basis.of_amperes(amperes))
    feeds = _feeds(antenna, amperes, bool(towers), filed)
    licence = monitor = None
    if station and drive.filed:
        licence = filed_licence(station, drive.filed, towers)
    elif station and not job.demands.receiving:
        licence = computed_licence(job, station, antenna, feeds)
    if station and calibration:
        monitor = monitor_values(licence.station if licence else station, antenna, amperes)
    design = Design(
        job=job,
        towers=towers,
        basis=basis,
        feeds=feeds,
        outcomes=outcomes,
        bound_dbi=drive.bound_dbi,
        network=network,
        licence=licence and with_findings(job, licence),
        calibration=calibration,
        monitor=monitor,
        directivity=directivity(job, basis, amperes) if isinstance(basis, Receiving) else None,
        search=search,
        model_outcomes=_model_outcomes(job, antenna, amperes) if drive.filed else (),
    )
    warnings = (*job.warnings, *(measured.warnings if measured else ()), *_warnings(design, drive))
    return replace(design, warnings=tuple(dict.fromkeys(warnings)))


def _antenna(
    job: Job, towers: Sequence[Tower], station: Station | None
) -> tuple[Antenna, Calibration | None]:
    model = job.model or tower_model(towers, job.frequency_mhz, title=job.title)
    # Refuse too large a grid before the time goes into solving.
    fine_shapes(job.demands.goals, electrical_radius(model, job.frequency_mhz), len(model.sources))
    if station and job.is_proved:
        calibration = station_antenna(station)
        calibration.require_match()
        return calibration.antenna, calibration
    return solve_antenna(model, job.frequency_mhz, job.loss_ohms), None


def _measured(job: Job, antenna: Antenna) -> MeasuredImpedance | None:
    if job.measured is None:
        return None
    return measured_impedance(job.measured, job.frequency_mhz, cache(lambda mhz: antenna.at(mhz).impedance))


def _basis(job: Job, antenna: Antenna, station: Station | None) -> Basis:
    if station and job.basis == "standard":
        return Standard(antenna, station)
    return Receiving(antenna, job.demands.variance) if job.demands.receiving else Basis(antenna)


def _refuse_below_floor(job: Job) -> None:
    """Before any search. Of all that a site search varies, only the heights move the floor."""
    choices = []
    for share in np.linspace(0, 1, 9 if job.has_ranges else 1):
        towers = [site.tower([low + share * (high - low) for low, high in site.ranges]) for site in job.sites]
        licensed = undriven_station(job, towers).towers
        if all(map(has_horizon_field, licensed)):
            choices.append(SineTowers(licensed, job.power_w))
    refuse_below_floor(job, choices)


def _at_power(job: Job, amperes: ComplexArray, antenna: Antenna, filed: Filed | None) -> ComplexArray:
    """With the reference feed's phase at 0."""
    sizes = np.abs(antenna.moments(amperes) if job.sites else amperes)
    reference = filed.ratios.index(1) if filed else reference_tower(sizes)
    scaled = amperes * cmath.rect(
        math.sqrt(job.power_w / antenna.power_w(amperes)), -cmath.phase(amperes[reference])
    )
    scaled[reference] = abs(scaled[reference])
    return scaled


def _feeds(
    antenna: Antenna, amperes: ComplexArray, are_towers: bool, filed: Filed | None
) -> tuple[Feed, ...]:
    feeds = driven_feeds(antenna.impedance, amperes, antenna.moments(amperes) if are_towers else None)
    if filed is None:
        return feeds
    parameters = zip(feeds, filed.ratios, filed.phases_deg, strict=True)
    return tuple(replace(feed, field_ratio=ratio, phase_deg=phase) for feed, ratio, phase in parameters)


def _model_outcomes(job: Job, antenna: Antenna, amperes: ComplexArray) -> tuple[Outcome, ...]:
    basis, goals = Basis(antenna), job.demands.of_kind("cover") + job.demands.of_kind("protect")
    return judged_on(job, basis, goals, basis.of_amperes(amperes))


def _warnings(design: Design, drive: PlannedDrive) -> Iterator[str]:
    job, antenna = design.job, design.antenna
    yield from design.calibration.warnings if design.calibration else warnings_for(antenna.model)
    yield from drive.warnings
    yield from goal_warnings(job, design.outcomes, design.feeds)
    yield from model_warnings(design.outcomes, design.model_outcomes)
    if not design.directivity:
        yield from supergain_warnings(job, antenna, design.currents)
    if design.network:
        yield from loss_warnings(job, antenna, design.efficiency)
        yield from resistance_warnings(design.feeds, stated=bool(job.currents))
        if drive.survey and any(
            site.details.base_pf is None and not site.details.is_measured for site in job.sites
        ):
            yield from base_warnings(job, drive.survey, design.currents, design.outcomes)
    for part in (design.directivity, design.licence, design.monitor, design.network):
        yield from part.warnings if part else ()
    if design.towers and not design.licence and not job.demands.receiving:
        yield "the FCC's formulas give these towers no field on the horizon"
