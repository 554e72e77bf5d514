"""A finished design: all that the files, the summary and the report show."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.junctions import ground_kind
from mininec.model import Model
from phasewright.array.antenna import Antenna, decibels
from phasewright.array.feeds import Feed
from phasewright.array.towers import Tower
from phasewright.fcc.pattern import Pattern
from phasewright.fcc.proof.calibration import Calibration
from phasewright.fcc.proof.monitor import MonitorValues
from phasewright.fcc.station import Station
from phasewright.feed.outputs.words import verdict_sentences
from phasewright.feed.study import Study
from phasewright.plan.drive.receiving import Directivity
from phasewright.plan.goals.basis import Basis
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.outcomes import Outcome, least_cover_dbi, tightest
from phasewright.plan.licence import Licence, common_point_w
from phasewright.plan.sites.search import Search

if TYPE_CHECKING:
    from phasewright.fcc.contour_map import ContourMap


@dataclass(frozen=True, repr=False)
class Design:
    job: Job
    towers: tuple[Tower, ...]  # empty for a model
    basis: Basis
    feeds: tuple[Feed, ...]
    outcomes: tuple[Outcome, ...]  # covers, then protections, then matches
    bound_dbi: float | None  # None without a cover, and for stated currents
    network: Study | None  # None for an array that only receives
    licence: Licence | None  # for towers that transmit
    calibration: Calibration | None  # these two for towers that are modelled as in a proof
    monitor: MonitorValues | None
    directivity: Directivity | None  # for a receiving array
    search: Search | None
    warnings: tuple[str, ...] = ()
    # On the standard basis, whose currents are sinusoidal: how the goals fare by the method of moments.
    model_outcomes: tuple[Outcome, ...] = ()

    def __repr__(self) -> str:
        margins = [each.margin_db for each in self.outcomes if each.margin_db is not None]
        figures = {
            "RDF {:.2f} dB": self.rdf_db,
            "coverage {:.2f} dBi": None if self.directivity else self.cover_dbi,
            "bound {:.2f}": self.bound_dbi,
            "match error {:.4g}": self.match_error,
            "least margin {:z.2f} dB": min(margins, default=None),
            "{} parts": self.network and len(self.network.ratings.parts),
            "warnings: {}": len(self.warnings) or None,
        }
        found = ", ".join(text.format(value) for text, value in figures.items() if value is not None)
        return f"<Design {self.job.headline}; {found}>"

    @property
    def antenna(self) -> Antenna:
        return self.basis.antenna

    @property
    def ground(self) -> str:
        return ground_kind(self.antenna.model)

    @property
    def currents(self) -> ComplexArray:
        return np.array([feed.current for feed in self.feeds])

    @property
    def driven_model(self) -> Model:
        """With the loss as loads, and the planned voltages as sources."""
        return self.antenna.driven_model(self.currents)

    @property
    def efficiency(self) -> float:
        """The share of the power that passes the feeds' loss."""
        return self.antenna.efficiency(self.currents)

    @property
    def cover_dbi(self) -> float | None:
        """The least gain over the covers, on the job's basis; None without a cover."""
        return least_cover_dbi(self.outcomes)

    @property
    def model_cover_dbi(self) -> float | None:
        return least_cover_dbi(self.model_outcomes)

    @property
    def match_error(self) -> float | None:
        """The weighted sum of squared errors in dB; None without a match."""
        errors = [e.goal.weight * e.rms_error_db**2 for e in self.outcomes if e.rms_error_db is not None]
        return sum(errors) if errors else None

    @property
    def rdf_db(self) -> float | None:
        """A receiving array's directivity factor, with the job's errors."""
        return self.directivity.rdf_db if self.directivity else None

    @property
    def verdicts(self) -> list[Outcome]:
        """The outcomes, with only the tightest of each neighbour's ceilings."""
        return tightest(self.outcomes)

    @property
    def network_verdict(self) -> list[str]:
        return verdict_sentences(self.network) if self.network else []

    @property
    def station(self) -> Station | None:
        return self.licence.station if self.licence else None

    @property
    def fcc(self) -> Pattern | None:
        return self.licence.pattern if self.licence else None

    @cached_property
    def contour_map(self) -> "ContourMap | None":
        station, neighbours = self.station, self.job.neighbours
        if not (station and (station.setting.soil or neighbours)):
            return None
        from phasewright.fcc.contour_map import contour_map

        return contour_map(station, neighbours.study if neighbours else None)

    @property
    def common_point_w(self) -> float | None:
        filed = self.job.basis == "standard" and self.station and self.station.is_directional
        return common_point_w(self.job.power_w) if filed else None

    def gain_dbi(self, azimuth_deg: FloatArray | float, elevation_deg: FloatArray | float) -> FloatArray:
        """Gains towards compass bearings and elevations, which broadcast. A null is -200 dBi.

        For a receiving array they are directivities, from the mean powers under the job's errors.
        """
        azimuth, elevation = np.broadcast_arrays(azimuth_deg, elevation_deg)
        if self.directivity:
            fields = self.basis.fields(azimuth.ravel(), elevation.ravel())
            gains = decibels(self.basis.amplitudes(fields, self.basis.of_amperes(self.currents)))
        else:
            gains = self.antenna.gain_dbi(azimuth.ravel(), elevation.ravel(), self.currents)
        return gains.reshape(azimuth.shape)
