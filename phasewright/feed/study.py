"""A feed network with all that is known of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dialects.arrays import ComplexArray
from dialects.errors import GoalError
from phasewright.feed.array import DrivenArray, Protection, Response
from phasewright.feed.band import BandPoint, band_point
from phasewright.feed.circuit import Network
from phasewright.feed.design import design_network
from phasewright.feed.ratings import Ratings, rate
from phasewright.feed.settings import Settings
from phasewright.feed.tolerance import Bench, BuildSpread, run_tolerance

BUILDABLE_OHMS = (1.0, 10_000.0)
WORST_GOOD_SWR = 1.5
LEAST_GOOD_EFFICIENCY = 0.9
LEAST_GOOD_SHARE = 0.95
NAMES_IN_A_WARNING = 6


@dataclass(frozen=True)
class Study:
    array: DrivenArray
    settings: Settings
    network: Network
    ratings: Ratings
    naive_stored_j: float | None  # None where the naive rule gives no network
    band: tuple[BandPoint, ...]
    tolerance: BuildSpread

    @property
    def exact(self) -> bool:
        """Whether the network gives the wanted currents at the carrier."""
        return True

    @property
    def amperes(self) -> ComplexArray:
        """The peak feed currents that it does give."""
        return self.array.amperes

    @property
    def holds_in_band(self) -> bool:
        return all(field.margin_db > -0.01 for point in self.band for field in point.protections)

    @property
    def efficiency(self) -> float:
        """The array's power over that plus the coils' loss."""
        return self.array.power_w / (self.array.power_w + self.ratings.loss_w)

    @property
    def loaded_q(self) -> float:
        """The network's stored energy over the energy that passes in one radian."""
        return 2 * math.pi * self.array.mhz * 1e6 * self.ratings.stored_j / self.array.power_w

    @property
    def energy_gain(self) -> float | None:
        """The naive network's stored energy over this one's."""
        if self.naive_stored_j is None:
            return None
        return self.naive_stored_j / self.ratings.stored_j if self.ratings.stored_j else 1.0

    @property
    def warnings(self) -> list[str]:
        return [*_part_warnings(self), *_performance_warnings(self)]


def study_feed(
    array: DrivenArray, responses: Sequence[Response], protections: Sequence[Protection], settings: Settings
) -> Study:
    """Design the network and try it. There is a response for each of `settings.frequencies_mhz`."""
    network = design_network(array, settings)
    goals = tuple(protections)
    carrier = min(responses, key=lambda response: abs(response.mhz - array.mhz))
    return Study(
        array,
        settings,
        network,
        rate(network, array, settings.coil_q),
        _naive_stored_j(array, settings),
        tuple(band_point(network, array, response, goals) for response in responses),
        run_tolerance(Bench(network, array, carrier, goals), settings),
    )


def _naive_stored_j(array: DrivenArray, settings: Settings) -> float | None:
    try:
        return rate(design_network(array, settings, naive=True), array, settings.coil_q).stored_j
    except GoalError:
        return None


def _part_warnings(study: Study) -> Iterator[str]:
    low, high = BUILDABLE_OHMS
    if names := [part.name for part in study.ratings.parts if not low <= abs(part.reactance_ohms) <= high]:
        more = ", ..." if len(names) > NAMES_IN_A_WARNING else ""
        yield (
            f"hard to build, with a reactance outside {low:g} to {high:g} ohms: "
            f"{', '.join(names[:NAMES_IN_A_WARNING])}{more}; a feed that takes next to no power may be "
            "better terminated than driven"
        )
    if study.efficiency < LEAST_GOOD_EFFICIENCY:
        yield (
            f"the feed network's coils lose {1 - study.efficiency:.0%} of the transmitter's power "
            f"at a Q of {study.settings.coil_q:g}"
        )


def _performance_warnings(study: Study) -> Iterator[str]:
    worst = max(study.band, key=lambda point: point.swr)
    if worst.swr > WORST_GOOD_SWR:
        yield f"the input SWR reaches {worst.swr:.2f} at {worst.mhz:g} MHz"
    if study.tolerance.share_kept < LEAST_GOOD_SHARE:
        excess = max(odds.excess_db.percentile_95 for odds in study.tolerance.protections)
        yield (
            f"with untrimmed parts within {study.settings.tolerance_percent:g} %, "
            f"{study.tolerance.share_kept:.0%} of builds keep every protection; one in 20 is "
            f"{excess:.2f} dB or more over a ceiling, so trim the network as built, "
            "or plan with ratio_error_percent and phase_error_deg"
        )
