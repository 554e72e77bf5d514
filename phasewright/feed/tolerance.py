"""How networks built from inexact parts behave at the carrier."""

from dataclasses import dataclass, replace

import numpy as np

from dialects.arrays import FloatArray
from phasewright.feed.analysis import Equations, Operation, margins_db, ratio_errors
from phasewright.feed.array import DrivenArray, at_power
from phasewright.feed.builds import Builds
from phasewright.feed.circuit import Network, Part
from phasewright.feed.settings import Settings

SLACK_DB = 0.01  # An exact build sits on its ceilings, give or take the optimiser's rounding.
PARTS_LISTED = 10
NUMBERS_AT_ONCE = 250_000  # bounds the memory of a batch of builds
MOST_WORK = 1e9  # builds times unknowns cubed: arrays of hundreds of feeds get fewer builds
FEWEST_BUILDS = 20
DRIFT_BUILDS = 9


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
    builds: int
    share_kept: float  # of builds that keep every protection
    protections: tuple[ProtectionOdds, ...]
    swr: Spread
    current_error_percent: Spread  # the largest in a complex ratio, of the reference current
    critical_parts: tuple[Sensitivity, ...]  # the worst first
    drift: float  # see Bench.drift

    @property
    def margins_db(self) -> list[float]:
        """Of each protection, that which 95 % of the builds keep."""
        return [-odds.excess_db.percentile_95 for odds in self.protections]


class Bench:
    """Builds the network with given errors, and measures it."""

    def __init__(self, network: Network, array: DrivenArray) -> None:
        self.array, self._exact = array, Builds.of(network)
        self._equations = Equations(network, [array.carrier])
        parts = [
            (element, place, index)
            for index, _, way in network.from_input()
            for place, element in enumerate(way.ladder)
            if isinstance(element, Part)
        ]
        self.names = [part.name for part, _, _ in parts]
        self._stages = np.array([part.stage for part, _, _ in parts], dtype=str)
        self._places, self._ways = (np.array([part[k] for part in parts], dtype=int) for k in (1, 2))
        numbers = len(self._equations.source) ** 2 + 4 * self._exact.values.size + array.carrier.directions
        self.batch = max(NUMBERS_AT_ONCE // numbers, 1)
        self.most_builds = max(int(MOST_WORK / len(self._equations.source) ** 3), FEWEST_BUILDS)
        # Errors count from what the exact build gives, which a hybrid has not quite as wanted.
        self._designed = replace(array, currents=Operation(self._exact, self._equations).currents[0, 0])

    def measure(self, errors: FloatArray) -> FloatArray:
        """From relative errors [build, part]: [build, (SWR, current error in %, each excess in dB)]."""
        # A series capacitor's reactance, and a shunt coil's susceptance, fall as the part grows.
        signs = np.sign(self._exact.values[self._places, 0, self._ways])
        array, operation = self.array, self._built((1 + errors) ** signs)
        currents = at_power(operation.currents[:, 0], array.impedance, array.power_w)
        excess = -margins_db(array.carrier.strongest_fields(currents), array.protections)
        error = ratio_errors(currents, self._designed, least=1).max(axis=1)
        return np.column_stack([operation.swr[:, 0], 100 * error, excess])

    def drift(self, percent: float) -> float:
        """The typical worst error of a current, as a share of the largest, with every part this far out.

        A change that all currents share leaves the pattern alone, and does not count.
        """
        # The order and sense of the draws settle which star is chosen, so they must not change.
        across, drawn = self._stages == "tuning", np.flatnonzero(self._stages != "match")
        order = drawn[np.argsort((self._stages == "termination")[drawn] + 2 * across[drawn], kind="stable")]
        factors = np.ones((DRIFT_BUILDS, len(self.names)))
        factors[:, order] += (
            np.where(np.random.default_rng(0).random((DRIFT_BUILDS, len(order))) < 0.5, 1, -1) * percent / 100
        )
        batches = np.split(factors ** np.where(across, -1, 1), range(self.batch, DRIFT_BUILDS, self.batch))
        found, wanted = (
            np.vstack([self._built(each).currents[:, 0] for each in batches]),
            self._designed.currents,
        )
        shared = found.conj() @ wanted / (np.abs(found) ** 2).sum(axis=1)
        return _spread(np.abs(found * shared[:, None] - wanted).max(axis=1)).median / float(
            np.abs(wanted).max()
        )

    def _built(self, factors: FloatArray) -> Operation:
        """With each part's value, as `Builds` has it, times a factor [build, part]."""
        values = np.repeat(self._exact.values, len(factors), axis=1)
        values[self._places, :, self._ways] *= factors.T
        return Operation(self._exact.at(values), self._equations)


def run_tolerance(bench: Bench, settings: Settings) -> BuildSpread:
    """Each part errs on its own, uniformly within the tolerance. Lines and a hybrid are exact."""
    limit, builds = settings.tolerance_percent / 100, min(settings.builds, bench.most_builds)
    random = np.random.default_rng(settings.seed)
    results = np.empty((builds, 2 + len(bench.array.protections)))
    for batch in np.split(results, range(bench.batch, builds, bench.batch)):
        batch[:] = bench.measure(random.uniform(-limit, limit, (len(batch), len(bench.names))))
    swr, current_error, *excesses = map(_spread, results.T)
    kept = results[:, 2:] <= SLACK_DB
    odds = zip(bench.array.protections, kept.mean(axis=0).tolist(), excesses, strict=True)
    return BuildSpread(
        builds,
        float(kept.all(axis=1).mean()),
        tuple(ProtectionOdds(goal.name, share, excess) for goal, share, excess in odds),
        swr,
        current_error,
        _critical_parts(bench, limit),
        bench.drift(settings.tolerance_percent),
    )


def _spread(values: FloatArray) -> Spread:
    ranked = np.sort(values)
    return Spread(*(float(ranked[int(np.ceil(share * len(ranked))) - 1]) for share in (0.5, 0.95, 1)))


def _critical_parts(bench: Bench, limit: float) -> tuple[Sensitivity, ...]:
    """None where the array is too large to try every part."""
    count = len(bench.names)
    if count > bench.most_builds:
        return ()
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
