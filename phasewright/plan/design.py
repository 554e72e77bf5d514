"""A finished design: all that the files, the summary and the report show."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.model import Model
from phasewright.array.antenna import Antenna
from phasewright.array.feeds import Feed
from phasewright.array.towers import Tower
from phasewright.fcc.pattern import Pattern
from phasewright.fcc.station import Station
from phasewright.feed.study import Study
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.outcomes import Outcome
from phasewright.plan.sites.search import Search


@dataclass(frozen=True)
class Design:
    job: Job
    towers: tuple[Tower, ...]  # empty for a model
    antenna: Antenna
    driven_model: Model  # with the loss as loads and the planned voltages as sources
    feeds: tuple[Feed, ...]
    efficiency: float  # the share of the power that passes the feeds' loss
    outcomes: tuple[Outcome, ...]  # covers, then protections, then matches
    cover_dbi: float | None  # None without a cover
    bound_dbi: float | None
    match_error: float | None  # the weighted sum of squared errors in dB; None without a match
    network: Study
    station: Station | None  # for towers
    fcc: Pattern | None
    search: Search | None
    warnings: tuple[str, ...]

    @property
    def currents(self) -> ComplexArray:
        return np.array([feed.current for feed in self.feeds])

    def gain_dbi(self, azimuth_deg: FloatArray | float, elevation_deg: FloatArray | float) -> FloatArray:
        """Gains towards compass bearings and elevations, which broadcast. A null is -200 dBi."""
        azimuth, elevation = np.broadcast_arrays(azimuth_deg, elevation_deg)
        return self.antenna.gain_dbi(azimuth.ravel(), elevation.ravel(), self.currents).reshape(azimuth.shape)
