"""How networks built from inexact parts behave at the carrier."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dialects.arrays import FloatArray
from phasewright.feed.analysis import analyse, margins_db, ratio_error
from phasewright.feed.array import DrivenArray, Protection, Response, at_power
from phasewright.feed.circuit import Network
from phasewright.feed.settings import Settings

SLACK_DB = 0.01  # An exact build sits on its ceilings, give or take the optimiser's rounding.
PARTS_LISTED = 10
NUMBERS_AT_ONCE = 250_000  # bounds the memory of a batch of builds


@dataclass(frozen=True)
class Spread:
    """What half of the builds do no worse than, what 95 % do, and the worst."""

    median: float
    percentile_95: float
    worst: float


@dataclass(frozen=True)
class ProtectionOdds:
    name: str
    share_kept: float
    excess_db: Spread  # over the ceiling; negative is under it


@dataclass(frozen=True)
class Sensitivity:
    """The worse effect of one part at either end of its tolerance, the others being exact."""

    name: str
    margin_loss_db: float | None  # of the least margin; None if nothing is protected
    current_error_percent: float
    swr: float


@dataclass(frozen=True)
class BuildSpread:
    share_kept: float  # of builds that keep every protection
    protections: tuple[ProtectionOdds, ...]
    swr: Spread
    current_error_percent: Spread  # the largest in a complex ratio, of the reference current
    critical_parts: tuple[Sensitivity, ...]  # the worst first


@dataclass(frozen=True)
class Bench:
    """Builds the network with given errors, and measures it."""

    network: Network
    array: DrivenArray
    carrier: Response
    protections: tuple[Protection, ...]

    @cached_property
    def names(self) -> list[str]:
        return [part.name for _, part in self.network.parts()]

    @cached_property
    def batch(self) -> int:
        numbers = len(self.network.branches) ** 2 + len(self.names) + self.carrier.directions
        return max(NUMBERS_AT_ONCE // numbers, 1)

    def measure(self, errors: FloatArray) -> FloatArray:
        """From relative errors [build, part]: [build, (SWR, current error in %, each excess in dB)]."""
        operation = analyse(self.network, self.carrier, dict(zip(self.names, 1 + errors.T, strict=True)))
        currents = at_power(operation.currents, self.carrier.impedance, self.array.power_w)
        excess = -margins_db(self.carrier.strongest_fields(currents), self.protections)
        return np.column_stack([operation.swr, 100 * ratio_error(currents, self.array, least=1), excess])


def run_tolerance(bench: Bench, settings: Settings) -> BuildSpread:
    """Each coil and capacitor errs on its own, uniformly within the tolerance. Lines are exact."""
    limit = settings.tolerance_percent / 100
    random = np.random.default_rng(settings.seed)
    results = np.empty((settings.builds, 2 + len(bench.protections)))
    for batch in np.split(results, range(bench.batch, settings.builds, bench.batch)):
        batch[:] = bench.measure(random.uniform(-limit, limit, (len(batch), len(bench.names))))
    swr, current_error, *excesses = map(_spread, results.T)
    kept = results[:, 2:] <= SLACK_DB
    odds = zip(bench.protections, kept.mean(axis=0).tolist(), excesses, strict=True)
    return BuildSpread(
        float(kept.all(axis=1).mean()),
        tuple(ProtectionOdds(goal.name, share, excess) for goal, share, excess in odds),
        swr,
        current_error,
        _critical_parts(bench, limit),
    )


def _spread(values: FloatArray) -> Spread:
    ranked = np.sort(values)
    return Spread(*(float(ranked[int(np.ceil(share * len(ranked))) - 1]) for share in (0.5, 0.95, 1)))


def _critical_parts(bench: Bench, limit: float) -> tuple[Sensitivity, ...]:
    count = len(bench.names)
    exact_excess = bench.measure(np.zeros((1, count)))[0, 2:]
    parts = []
    for first in range(0, count, bench.batch):
        names = bench.names[first : first + bench.batch]
        errors = limit * np.eye(len(names), count, first)
        worse = np.maximum(bench.measure(errors), bench.measure(-errors))
        for name, (swr, current_error, *excess) in zip(names, worse.tolist(), strict=True):
            loss = max(excess) - float(exact_excess.max()) if excess else None
            parts.append(Sensitivity(name, loss, current_error, swr))
    parts.sort(key=_harm, reverse=True)
    return tuple(parts[:PARTS_LISTED])


def _harm(part: Sensitivity) -> tuple[float, float, float]:
    # Rounded, so that noise in a figure that a part does not touch cannot outrank the next figure.
    return round(part.margin_loss_db or 0, 9), round(part.current_error_percent, 9), part.swr
