"""A job's demands, at some directions, as a problem for the optimiser and for the relaxation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dialects.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from mininec.engines.modern.constants import FIELD_OHMS
from phasewright.plan.drive.ascent import LevelProblem
from phasewright.plan.drive.relaxation import Relaxation, packed_forms, relax
from phasewright.plan.goals.job import Demands, Goal

NEPER_DB = 20 / math.log(10)
# Limits are aimed at from this far inside, so that they hold despite the optimiser's tolerance.
BACKOFF_DB = 0.004
RESISTANCE = -1  # the owner of the limits on resistance
CURRENT = -2  # the owner of the limits that keep the currents small
_SOFTNESS = 3e-3  # of a ceiling: how far a null is rounded off
_TINY = 1e-9


@dataclass(frozen=True)
class PortFields:
    """Antennas with the same feeds and directions, for drives scaled so that |drive|² is the power."""

    impedance: ComplexArray  # [antenna, feed, feed]
    currents: ComplexArray  # [antenna, feed, variable]: peak amperes at one watt
    # [antenna, direction, polarisation, feed]: per ampere, squaring to the gain at one watt
    fields: ComplexArray

    @classmethod
    def of(cls, impedances: ArrayLike, fields: ArrayLike) -> "PortFields":
        impedance = np.array(impedances)
        root = np.linalg.cholesky((impedance + impedance.conj().transpose(0, 2, 1)) / 4)
        currents = np.linalg.inv(root.conj().transpose(0, 2, 1)).astype(complex)
        return cls(impedance, currents, np.array(fields) / math.sqrt(2 * FIELD_OHMS))

    def drives(self, currents: ComplexArray) -> ComplexArray:
        """For currents [antenna, feed], or [any, feed] if there is one antenna."""
        return np.linalg.solve(self.currents, currents[..., None])[..., 0].astype(complex)

    def amperes(self, drives: ComplexArray) -> ComplexArray:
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

    groups = [
        _Limits(ports.fields[:, chosen], owners[chosen], sign, levels[chosen], yields[chosen])
        for chosen, sign in ((protected, 1.0), (floored, -1.0))
    ]
    if not aim.yielding and covered.any():
        groups.append(_Limits(ports.fields[:, covered], owners[covered], -1.0, lifts=True))
    elif not aim.yielding and not matched.any():
        groups.append(_Limits(currents, np.full(feeds, CURRENT), 1.0, lifts=True))
    others = [ports.fields[:, matched]]
    if demands.min_resistance_ohms is not None:
        returned, incident = _waves(ports, demands.min_resistance_ohms)
        groups.append(_Limits(returned, np.full(feeds, RESISTANCE), 1.0))
        others.append(incident)
    if demands.current_error:
        others.append(currents)

    fields = np.concatenate([group.fields for group in groups] + others, axis=1)
    signs = np.concatenate([np.full(len(group.owners), group.sign) for group in groups])
    lifts = np.concatenate([np.broadcast_to(group.lifts, len(group.owners)) for group in groups])
    bounds = np.concatenate([np.broadcast_to(group.levels, len(group.owners)) for group in groups])
    floors = np.full(fields.shape[1], _TINY)
    floors[: protected.sum()] = _SOFTNESS * np.exp(levels[protected])
    spread = None
    if demands.current_error:
        floors[-feeds:] = 1e-4 * np.abs(ports.impedance.real).max() ** -0.5
        spread = np.zeros((len(fields), feeds, fields.shape[1]))
        sizes = np.linalg.norm(ports.fields[:, protected], axis=2).transpose(0, 2, 1)
        spread[..., : protected.sum()] = demands.current_error * sizes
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
    )
    return Posed(problem, np.concatenate([group.owners for group in groups]))


def relaxed(demands: Demands, ports: PortFields, owners: IntArray) -> Relaxation:
    """The relaxation for one antenna and a job with a cover. Matches and errors are left out."""
    problem = pose(Aim(demands), ports, owners, backoff_db=0.0).problem
    count, references = len(problem.signs), problem.references
    rows = problem.rows[0]
    forms = packed_forms(rows[:count])
    allowed = np.outer(np.exp(-2 * problem.signs * problem.offsets), np.eye(rows.shape[2]))
    allowed[count - references :] = packed_forms(rows[count + len(problem.targets) :][:references])
    sizes = allowed @ np.eye(rows.shape[2]).ravel() / rows.shape[2]
    limits = (forms - allowed) * (problem.signs / sizes)[:, None]
    return relax(forms[problem.lifts], limits[~problem.lifts])


def _waves(ports: PortFields, least_ohms: float) -> tuple[ComplexArray, ComplexArray]:
    """Waves at each feed, beyond `least_ohms` and a tuning reactance: R ≥ least where returned ≤ incident."""
    identity = np.eye(ports.impedance.shape[1])
    beyond = ports.impedance - identity * (least_ohms + 1j * ports.impedance.imag)
    own = identity * ports.impedance.real
    return _as_fields(beyond - own, ports), _as_fields(beyond + own, ports)


def _as_fields(matrix: ComplexArray | FloatArray, ports: PortFields) -> ComplexArray:
    """One row for each feed, in the shape of the fields."""
    antennas, _, polarisations, feeds = ports.fields.shape
    rows = np.zeros((antennas, feeds, polarisations, feeds), complex)
    rows[:, :, 0] = matrix
    return rows
