"""A feed network with all that is known of it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import GoalError
from phasewright.feed.analysis import analyse, ratio_errors
from phasewright.feed.array import DrivenArray, at_power
from phasewright.feed.band import BandPoint, run_band
from phasewright.feed.circuit import Network
from phasewright.feed.design import design_network
from phasewright.feed.layouts import COAX_LAYOUTS, LAYOUTS, TUNED_LAYOUTS
from phasewright.feed.outputs.warnings import feed_warnings
from phasewright.feed.outputs.words import relay_table, summary_lines, verdict_sentences
from phasewright.feed.ratings import Ratings, rate
from phasewright.feed.settings import STAR, Settings
from phasewright.feed.tolerance import (
    SLACK_DB,
    Bench,
    BuildSpread,
    run_tolerance,
)

EXACT = 5e-4  # the largest relative error of a current that counts as none
MOST_FEEDS_COMPARED_FOR_BAND = 6  # With more, the other layouts are designed for the least energy.


@dataclass(frozen=True)
class SwitchPosition:
    """One direction of a switched array."""

    turn_deg: float  # clockwise from the first
    nodes: tuple[str, ...]  # to which the relays join each feed's line
    takes_place_of: tuple[int, ...]  # for each feed, the one whose part it plays, from 1
    band: tuple[BandPoint, ...]


@dataclass(frozen=True, repr=False)
class Study:
    """Each figure is worked out when it is first read."""

    array: DrivenArray
    settings: Settings
    network: Network
    input_warnings: tuple[str, ...] = ()

    @cached_property
    def ratings(self) -> Ratings:
        return rate(self.network, self.array, self.settings.coil_q)

    @cached_property
    def band(self) -> tuple[BandPoint, ...]:
        return run_band(self.network, self.array, self.array.band or [self.array.carrier])

    @cached_property
    def tolerance(self) -> BuildSpread:
        return run_tolerance(Bench(self.network, self.array), self.settings)

    @cached_property
    def switch_positions(self) -> tuple[SwitchPosition, ...]:
        """Empty unless the array is switched."""
        feeds = tuple(range(len(self.network.branches)))
        turns = [
            (turn.degrees, turn.feeds, run_band(self.network, self.array, turn.band))
            for turn in self.array.turns
        ]
        positions = []
        for degrees, turned, band in [(0.0, feeds, self.band), *turns] if turns else []:
            roles = np.argsort(turned).tolist()
            nodes = tuple(self.network.branches[role].start for role in roles)
            positions.append(SwitchPosition(degrees, nodes, tuple(role + 1 for role in roles), band))
        return tuple(positions)

    @property
    def rivals(self) -> tuple["Study", ...]:
        """Every layout that applies to the array, this one among them."""
        return tuple(each for each in self._attempts.values() if isinstance(each, Study))

    @property
    def refusals(self) -> dict[str, str]:
        """Why each of the other layouts does not."""
        return {layout: why for layout, why in self._attempts.items() if isinstance(why, str)}

    @cached_property
    def _attempts(self) -> dict[str, "Study | str"]:
        aim = self.settings.aim if len(self.array.currents) <= MOST_FEEDS_COMPARED_FOR_BAND else "energy"
        settings = replace(self.settings, aim=aim, hub=None, input_ohms=self.settings.matched_ohms)
        attempts: dict[str, Study | str] = {STAR: self} if self.settings.layout == STAR else {}
        for layout in COAX_LAYOUTS if self.array.turns else LAYOUTS:
            try:
                is_own = layout == self.settings.layout
                attempts[layout] = (
                    self if is_own else study_feed(self.array, replace(settings, layout=layout))
                )
            except GoalError as error:
                attempts[layout] = error.message
        return attempts

    @cached_property
    def naive_stored_j(self) -> float | None:
        """None where the layout has no naive rule, or that gives no network."""
        if self.settings.layout not in TUNED_LAYOUTS:
            return None
        try:
            return study_feed(
                self.array,
                replace(self.settings, naive=True, aim="energy", coil_q=math.inf, line_loss_db_100m=0.0),
            ).ratings.stored_j
        except GoalError:
            return None

    @property
    def carrier(self) -> BandPoint:
        return next(point for point in self.band if point.mhz == self.array.mhz)

    @property
    def edges(self) -> tuple[BandPoint, ...]:
        """The band's ends, with the carrier between them."""
        return tuple({point.mhz: point for point in (self.band[0], self.carrier, self.band[-1])}.values())

    @property
    def common_ohms(self) -> complex:
        """The impedance at the common point, which the match is for."""
        volts, amperes = analyse(self.network, [self.array.carrier]).ports[
            -1, :, 0, 0, len(self.network.branches)
        ]
        return complex(volts / amperes)

    @property
    def amperes(self) -> ComplexArray:
        """The peak feed currents that the network gives at the carrier."""
        array = self.array
        currents = self.carrier.current_ratios * array.amperes[array.reference]
        return at_power(currents, array.impedance, array.power_w)

    @property
    def exact(self) -> bool:
        """Whether those are the wanted ones."""
        return bool(ratio_errors(self.amperes, self.array).max() <= EXACT)

    @property
    def holds_in_band(self) -> bool:
        return self.worst_margin.margin_db >= -SLACK_DB

    @property
    def worst_margin(self) -> BandPoint:
        return min(self.band, key=lambda point: round(point.margin_db, 6))

    @property
    def least_margins_db(self) -> list[float]:
        """Of each protection, across the band."""
        return [
            min(field.margin_db for field in fields)
            for fields in zip(*(x.protections for x in self.band), strict=True)
        ]

    @property
    def worst_swr(self) -> BandPoint:
        return max(self.band, key=lambda point: round(point.swr, 9))

    @property
    def efficiency(self) -> float:
        """The array's power over that plus the network's loss."""
        return self.array.power_w / (self.array.power_w + self.ratings.loss_w)

    @property
    def loss_db(self) -> float:
        return 10 * math.log10(1 / self.efficiency)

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
        return [*self.input_warnings, *feed_warnings(self)]

    @property
    def verdict(self) -> list[str]:
        return verdict_sentences(self)

    @property
    def relay_table(self) -> list[list[str]]:
        return relay_table(self)

    def __repr__(self) -> str:
        return "\n".join(summary_lines(self))


def study_feed(array: DrivenArray, settings: Settings) -> Study:
    """Design the network. The array's band has the frequencies of `settings`."""
    return Study(array, settings, design_network(array, settings))
