"""What each layout of a job's towers is worth. This is a worker's task."""

from dataclasses import replace

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray
from phasewright.array.antenna import Bases, safe_losses
from phasewright.array.towers import metres_per_degree
from phasewright.plan.drive.ascent import LevelProblem, climb
from phasewright.plan.drive.constraints import NEPER_DB, Aim, PortFields, pose
from phasewright.plan.drive.optimiser import merits, random_drives
from phasewright.plan.goals.basis import Basis, Receiving, power_form, scatter_halos, with_scatter
from phasewright.plan.goals.job import Site
from phasewright.plan.goals.standard import SineTowers, Standard, horizon_volts
from phasewright.plan.sites.screening import layout_moments, solve_layouts
from phasewright.plan.sites.space import Space

UNUSABLE = -1e18  # a score below that of every layout that can be solved
_TOLERANCE = 0.01 / NEPER_DB
_EARLY_STEPS = 3
_STEPS = 20


def score_layouts(
    space: Space, points: FloatArray, hints: ComplexArray, seed: int
) -> tuple[FloatArray, ComplexArray]:
    """Each layout's merit in dB and its currents. `hints` are currents to start from."""
    crowding = space.crowding(points).sum(axis=1)
    scores, currents = UNUSABLE * (1 + crowding), hints.copy()
    roomy = np.flatnonzero(crowding == 0)
    if not roomy.size:
        return scores, currents
    ports, usable = _ports(space, points[roomy])
    if usable.any():
        solved = roomy[usable]
        scores[solved], currents[solved] = _driven(
            space, ports.only(np.flatnonzero(usable)), hints[solved], seed
        )
    return scores, currents


def _ports(space: Space, points: FloatArray) -> tuple[PortFields, BoolArray]:
    """The layouts on the job's basis, and which of them can be driven."""
    if space.filed_power_w is not None:
        return _standard_ports(space, points, space.filed_power_w)
    sites, places, heights = _as_modelled(space, points)
    lossless, fields = solve_layouts(sites, space.mhz, places, heights, space.samples.directions)
    impedance, own, passive = _at_feeds(space, lossless, space.loss_ohms)
    fields = (fields[:, :, 0] @ own)[:, :, None]
    same = np.broadcast_to(np.eye(len(sites), dtype=complex), impedance.shape)
    if not space.demands.receiving:
        halos = np.zeros((*fields.shape[:2], 0, len(sites) + 1))
        return PortFields(Basis, power_form(impedance), fields, halos, impedance, same), passive
    # Over perfect ground, towers with no loss radiate all that they take.
    radiating, _, passive = _at_feeds(space, lossless, 0.0)
    power = with_scatter(power_form(radiating), space.demands.variance)
    return PortFields(
        Receiving, power, fields, scatter_halos(fields, space.demands.variance), impedance, same
    ), passive


def _standard_ports(space: Space, points: FloatArray, power_w: float) -> tuple[PortFields, BoolArray]:
    """The rule's formulas need the engine only for a least resistance."""
    filed = [
        tuple(site.licensed(tower, space.mhz) for site, tower in zip(space.sites, towers, strict=True))
        for towers in space.towers(points)
    ]
    rules = [SineTowers(towers, power_w) for towers in filed]
    fields = np.array([rule.fields(*space.samples.directions.T) for rule in rules])
    halos = np.array([rule.halos(each) for rule, each in zip(rules, fields, strict=True)])
    power = np.array([rule.power for rule in rules])
    impedance = amperes = np.zeros_like(power)
    usable = np.isfinite(power).all(axis=(1, 2))
    if space.demands.min_resistance_ohms is not None:
        sites, places, heights = _as_modelled(space, points)
        lossless, moments = layout_moments(sites, space.mhz, places, heights)
        impedance, own, passive = _at_feeds(space, lossless, space.loss_ohms)
        amperes, usable = (
            np.linalg.inv(moments @ own * horizon_volts(space.mhz)).astype(complex),
            usable & passive,
        )
    return PortFields(Standard, power, fields, halos, impedance, amperes), usable


def _as_modelled(space: Space, points: FloatArray) -> tuple[list[Site], ComplexArray, FloatArray]:
    """Sites, places and heights, with each wire as long as its tower and its top loading."""
    places, heights = space.places_and_heights(points)
    degree_m = metres_per_degree(space.mhz)
    added = [
        site.model_height_deg * degree_m - site.height_m[0]
        if site.model_height_deg
        else site.top_loading_deg * degree_m
        for site in space.sites
    ]
    sites = [
        replace(site, height_m=(site.height_m[0] + more, site.height_m[1] + more))
        for site, more in zip(space.sites, added, strict=True)
    ]
    return sites, places, heights + added


def _at_feeds(
    space: Space, lossless: ComplexArray, loss_ohms: float
) -> tuple[ComplexArray, ComplexArray, BoolArray]:
    """Behind the base circuits: the impedances, the towers' currents per ampere, and which are passive."""
    losses, passive = safe_losses(lossless, loss_ohms)
    bare = lossless + losses[..., None] * np.eye(len(space.sites))
    parts = np.array([(site.details.base_pf or 0.0, site.details.feed_uh or 0.0) for site in space.sites])
    bases = Bases(parts[:, 0] * 1e-12, parts[:, 1] * 1e-6)
    return bases.feed_impedance(bare, space.mhz), bases.tower_currents(bare, space.mhz), passive


def _driven(
    space: Space, ports: PortFields, hints: ComplexArray, seed: int
) -> tuple[FloatArray, ComplexArray]:
    """Each layout climbs a little from its hint and from a start of its own, and the better goes on."""
    count, aim, owners = len(hints), Aim(space.demands), space.samples.owners
    problem = pose(aim, ports, owners).problem
    starts = np.vstack([ports.drives(hints), _beams(problem, np.random.default_rng(seed))])
    twice = pose(aim, ports.only(np.tile(np.arange(count), 2)), owners).problem
    early = climb(twice, starts, 10.0, _TOLERANCE, _EARLY_STEPS)
    better = np.arange(count) + count * (early.values - early.excess).reshape(2, count).argmax(axis=0)
    peaks = climb(problem, early.drives[better], 10.0, _TOLERANCE, _STEPS)
    return merits(peaks), ports.currents_of(peaks.drives)


def _beams(problem: LevelProblem, random: np.random.Generator) -> ComplexArray:
    """Drives with much gain in the covers for little in the protections, by power iteration."""
    count, _, _, size = problem.rows.shape
    limits = problem.rows[:, : len(problem.signs)]
    capped = (problem.signs > 0) & ~problem.lifts
    capped[len(capped) - problem.references :] = False
    ceilings = (limits[:, capped] * np.exp(problem.offsets[capped])[:, None, None]).reshape(count, -1, size)
    cost = np.eye(size) + ceilings.conj().transpose(0, 2, 1) @ ceilings / max(capped.sum(), 1)
    covers = limits[:, problem.signs < 0].reshape(count, -1, size)
    gain = covers.conj().transpose(0, 2, 1) @ covers + 1e-3 * np.eye(size)
    turn = np.linalg.solve(cost, gain)
    return (turn @ turn @ random_drives(random, count, size)[..., None])[..., 0]
