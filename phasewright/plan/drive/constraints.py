"""A job's demands, at some directions, as a problem for the optimiser and for the relaxation."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from phasewright.plan.drive.ascent import LevelProblem
from phasewright.plan.drive.relaxation import Relaxation, packed_forms, relax
from phasewright.plan.goals.basis import VOLTS_AT_ONE_WATT, Basis
from phasewright.plan.goals.job import Demands, Goal

NEPER_DB = 20 / math.log(10)
# Limits are aimed at from this far inside, so that they hold despite the optimiser's tolerance.
BACKOFF_DB = 0.004
RESISTANCE = -1  # the owner of the limits on resistance
CURRENT = -2  # the owner of the limits that keep the currents small
_SOFTNESS = 3e-3  # of a ceiling: how far a null is rounded off
_TINY = 1e-9
_FOURTH_FIGURE_DB = 0.01  # the most that rounding an RMS down takes


@dataclass(frozen=True)
class PortFields:
    """Antennas with the same feeds and directions, on one basis, whose terms these are.

    A drive is a set of currents in coordinates that make |drive|² the power.
    """

    basis: type[Basis]
    power: ComplexArray  # [antenna, feed, feed]
    fields: ComplexArray  # [antenna, direction, polarisation, feed]
    halos: FloatArray  # [antenna, direction, halo, feed and 1]
    # These two, [antenna, feed, feed], serve only a least resistance.
    impedance: ComplexArray
    feed_amperes: ComplexArray

    @classmethod
    def of(cls, basis: Basis, fields: ComplexArray) -> "PortFields":
        power, impedance, amperes = basis.power, basis.antenna.impedance, basis.amperes
        return cls(
            type(basis), power[None], fields[None], basis.halos(fields)[None], impedance[None], amperes[None]
        )

    def only(self, which: IntArray) -> "PortFields":
        patterns = self.power[which], self.fields[which], self.halos[which]
        return PortFields(self.basis, *patterns, self.impedance[which], self.feed_amperes[which])

    @cached_property
    def currents(self) -> ComplexArray:
        """[antenna, feed, variable], at one watt."""
        return np.linalg.inv(np.linalg.cholesky(self.power).conj().transpose(0, 2, 1)).astype(complex)

    def drives(self, currents: ComplexArray) -> ComplexArray:
        """For currents [antenna, feed], or [any, feed] if there is one antenna."""
        return np.linalg.solve(self.currents, currents[..., None])[..., 0].astype(complex)

    def currents_of(self, drives: ComplexArray) -> ComplexArray:
        return (self.currents @ drives[..., None])[..., 0]


@dataclass(frozen=True)
class Aim:
    """What to optimise: the job's own objective or, if some goals are `yielding`, their least margin."""

    demands: Demands
    yielding: frozenset[Goal] = frozenset()


@dataclass(frozen=True)
class Posed:
    problem: LevelProblem
    owners: IntArray  # [limit]: the index of a goal, RESISTANCE or CURRENT


@dataclass(frozen=True)
class _Limits:
    fields: ComplexArray  # [antenna, limit, polarisation, feed]
    owners: IntArray
    sign: float
    levels: FloatArray | float = 0.0  # nepers
    lifts: BoolArray | bool = False
    halo: FloatArray | None = None  # [antenna, limit, feed and 1]


def pose(aim: Aim, ports: PortFields, owners: IntArray, backoff_db: float = BACKOFF_DB) -> Posed:
    """`owners` has the index of the goal that each of the ports' directions belongs to."""
    demands = aim.demands
    kinds = np.array([goal.kind for goal in demands.goals])[owners]
    levels = np.array([goal.level_dbi for goal in demands.goals], float)[owners] / NEPER_DB
    yields = np.array([goal in aim.yielding for goal in demands.goals])[owners]
    covered, protected, matched = kinds == "cover", kinds == "protect", kinds == "match"
    floored = covered & ~np.isnan(levels)
    feeds = ports.currents.shape[1]
    currents = _as_fields(np.eye(feeds), ports)
    gains, halos = ports.fields / VOLTS_AT_ONE_WATT, ports.halos / VOLTS_AT_ONE_WATT**2

    def towards(
        chosen: BoolArray, sign: float, level: FloatArray, lifts: BoolArray, halo: int | None
    ) -> _Limits:
        added = None if halo is None else halos[:, chosen, halo]
        return _Limits(gains[:, chosen], owners[chosen], sign, level[chosen], lifts[chosen], added)

    # Only the largest halo counts, so a protection has a limit for each.
    ceilings, usual = levels - math.log(ports.basis.margin), 0 if ports.basis.halo_everywhere else None
    groups = [towards(protected, 1.0, ceilings, yields, halo) for halo in range(halos.shape[2]) or [None]]
    capped = np.concatenate([group.fields for group in groups], axis=1)
    groups.append(towards(floored, -1.0, levels, yields, usual))
    if not aim.yielding and covered.any():
        groups.append(towards(covered, -1.0, np.zeros(len(owners)), covered, usual))
    elif not aim.yielding and not matched.any():
        groups.append(_Limits(currents, np.full(feeds, CURRENT), 1.0, lifts=True))
    others = [towards(matched, 0.0, levels, yields, usual)]
    if demands.min_resistance_ohms is not None:
        returned, incident = _waves(ports, demands.min_resistance_ohms)
        groups.append(_Limits(returned, np.full(feeds, RESISTANCE), 1.0))
        others.append(_Limits(incident, np.full(feeds, RESISTANCE), 0.0))
    if demands.current_error or halos.size:
        others.append(_Limits(currents, np.full(feeds, CURRENT), 0.0))

    fields = np.concatenate([group.fields for group in groups + others], axis=1)
    signs = np.concatenate([np.full(len(group.owners), group.sign) for group in groups])
    lifts = np.concatenate([np.broadcast_to(group.lifts, len(group.owners)) for group in groups])
    bounds = np.concatenate([np.broadcast_to(group.levels, len(group.owners)) for group in groups])
    floors = np.full(fields.shape[1], _TINY)
    floors[: capped.shape[1]] = _SOFTNESS * np.exp(bounds[: capped.shape[1]])
    spread = None
    if demands.current_error:
        floors[-feeds:] = 1e-4 * (2 * np.abs(ports.power).max()) ** -0.5
        spread = np.zeros((len(fields), feeds, fields.shape[1]))
        spread[..., : capped.shape[1]] = demands.current_error * np.linalg.norm(capped, axis=2).swapaxes(1, 2)
    # A sector's weight is shared among its directions.
    weights = np.array([goal.weight for goal in demands.goals])[owners] / np.bincount(owners)[owners]
    problem = LevelProblem(
        rows=(fields.reshape(len(fields), -1, feeds) @ ports.currents).reshape(fields.shape),
        floors=floors,
        signs=signs,
        offsets=-signs * bounds + np.where(lifts, 0.0, backoff_db / NEPER_DB),
        lifts=lifts,
        targets=levels[matched],
        weights=weights[matched] * NEPER_DB,
        references=0 if demands.min_resistance_ohms is None else feeds,
        spread=spread,
        halo=_halo(groups + others) if halos.size else None,
    )
    return Posed(problem, np.concatenate([group.owners for group in groups]))


def relaxed(demands: Demands, ports: PortFields, owners: IntArray) -> Relaxation:
    """The relaxation for one antenna and a job with a cover. Matches and worst-case errors are left out."""
    problem = pose(Aim(demands), ports, owners, backoff_db=0.0).problem
    count, references, feeds = len(problem.signs), problem.references, problem.rows.shape[3]
    # A pattern that is smaller than it might be sends the rest of its power to a feed with no field.
    rows = np.pad(problem.rows[0], ((0, 0), (0, 0), (0, int(ports.basis.shrink_db > 0))))
    identity = np.eye(rows.shape[2]).ravel()
    forms = packed_forms(rows[:count])
    if problem.halo is not None:
        forms += problem.halo[0, :, :count].T @ np.vstack([packed_forms(rows[-feeds:]), identity])
    allowed = np.outer(np.exp(-2 * problem.signs * problem.offsets), identity)
    allowed[count - references :] = packed_forms(rows[count + len(problem.targets) :][:references])
    sizes = allowed @ identity / rows.shape[2]
    limits = (forms - allowed) * (problem.signs / sizes)[:, None]
    limits = limits[~problem.lifts]
    if ports.basis.shrink_db:
        spare = 1 - 10 ** (-(ports.basis.shrink_db + _FOURTH_FIGURE_DB) / 10)
        limits = np.vstack([limits, np.diag([0.0] * feeds + [1 / spare]).ravel() - identity])
    found = relax(forms[problem.lifts], limits)
    return Relaxation(found.bound, found.covariance[:feeds, :feeds])


def _halo(groups: list[_Limits]) -> FloatArray:
    antennas, _, _, feeds = groups[0].fields.shape
    each = (np.zeros((antennas, len(g.owners), feeds + 1)) if g.halo is None else g.halo for g in groups)
    return np.concatenate(list(each), axis=1).swapaxes(1, 2)


def _waves(ports: PortFields, least_ohms: float) -> tuple[ComplexArray, ComplexArray]:
    """Waves at each feed, beyond `least_ohms` and a tuning reactance: R ≥ least where returned ≤ incident."""
    identity = np.eye(ports.impedance.shape[1])
    beyond = ports.impedance - identity * (least_ohms + 1j * ports.impedance.imag)
    own = identity * ports.impedance.real
    returned, incident = (beyond - own) @ ports.feed_amperes, (beyond + own) @ ports.feed_amperes
    return _as_fields(returned, ports), _as_fields(incident, ports)


def _as_fields(matrix: ComplexArray | FloatArray, ports: PortFields) -> ComplexArray:
    """One row for each feed, in the shape of the fields."""
    antennas, _, polarisations, feeds = ports.fields.shape
    rows = np.zeros((antennas, feeds, polarisations, feeds), complex)
    rows[:, :, 0] = matrix
    return rows
