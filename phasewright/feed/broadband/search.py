"""Many starts descend together, the best few go on, and then the parts that do nearly nothing are dropped."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from dialects.arrays import FloatArray
from phasewright.feed.array import DrivenArray
from phasewright.feed.broadband.descent import descend
from phasewright.feed.broadband.merit import BandGoal
from phasewright.feed.broadband.pruning import NEARLY_NOTHING, NOTHING_AT_ALL, effects, leaner, without
from phasewright.feed.builds import Builds
from phasewright.feed.circuit import Network
from phasewright.feed.trimming import trimmed

MOST_FEEDS = 48
STARTS = 40
FULL_EFFORT_FEEDS = 12  # Larger arrays get fewer starts.
# The share of the starts that is left, their steps, the sharpness of the maximum, the most directions.
HEATS = ((1, 24, 10.0, 100), (1 / 5, 36, 20.0, 200), (1 / 16, 40, 40.0, 4000))
PRUNINGS = 4
PRUNING_STEPS = 8
LAST_STEPS, LAST_SHARPNESS = 20, 100.0
PART_PRICE = 0.004  # nepers
IDLE_PART_PRICE = 0.02  # more, for a part that does nearly nothing


def band_starts(plain: Network, others: Iterator[Network]) -> Builds:
    """`plain`, and the first of the others that have no more parts."""
    count = max(round(STARTS * min(FULL_EFFORT_FEEDS / len(plain.branches), 1) ** 2), 2)
    fitting = (each for each in islice(others, 4 * count) if len(each.parts()) <= len(plain.parts()))
    return Builds.of(plain, *islice(fitting, count - 1))


def for_the_band(goal: BandGoal, builds: Builds) -> Iterator[Network]:
    """What the best of these starts come to, the best first.

    The limits are prices, so those may all break one. The last resort is the first start, which keeps them.
    """
    yield from _raced(goal, builds)
    yield from _raced(goal, builds.only([0]))


def _raced(goal: BandGoal, builds: Builds) -> Iterator[Network]:
    count = len(builds.networks)
    merits = np.zeros(count)
    for share, steps, sharpness, directions in HEATS:
        builds = builds.only(_ranking(merits)[: max(round(share * count), 1)])
        builds, merits = descend(goal, builds, steps, sharpness, 1 + goal.rows.shape[1] // directions)
    for build in _ranking(merits):
        yield from _finished(goal, _pruned(goal, builds.network(build)))


def _finished(goal: BandGoal, network: Network) -> list[Network]:
    """The last descent draws more parts to nothing, so it is repeated without them. The leanest is first."""
    results: list[Network] = []
    for _ in range(PRUNINGS):
        polished, _ = descend(goal, Builds.of(network), LAST_STEPS, LAST_SHARPNESS)
        results.insert(0, network := trimmed(polished.network(), goal.array))
        idle = [name for name, size in effects(network, goal.array).items() if size < NOTHING_AT_ALL]
        if not idle:
            break
        network = without(network, idle)
    return results


def _pruned(goal: BandGoal, network: Network) -> Network:
    _, _, sharpness, _ = HEATS[-1]
    most = max(round(12 * min(FULL_EFFORT_FEEDS / len(network.branches), 1) ** 2), 4)
    for _ in range(PRUNINGS):
        rivals = leaner(network, goal.array, most)
        if not rivals:
            break
        builds = Builds.of(network, *rivals)
        builds, merits = descend(goal, builds, PRUNING_STEPS, sharpness, 1 + goal.rows.shape[1] // 200)
        results = [builds.network(build) for build in range(len(merits))]
        best = _ranking(merits + [_parts_price(each, goal.array) for each in results])[0]
        network = results[best]
        if best == 0:
            break
    return network


def _parts_price(network: Network, array: DrivenArray) -> float:
    return sum(
        PART_PRICE + IDLE_PART_PRICE * (size < NEARLY_NOTHING) for size in effects(network, array).values()
    )


def _ranking(merits: FloatArray) -> list[int]:
    """Rounded, so that the order of equals does not hang on the last digits."""
    return np.argsort(np.round(merits, 4), kind="stable").tolist()
