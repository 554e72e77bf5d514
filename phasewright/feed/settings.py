"""What is asked of a network: a job's optional [network] table, or the options of `network array`."""

from dataclasses import dataclass, replace
from typing import Any

from mininec.engines.modern.constants import wavelength
from phasewright.feed.circuit import INPUT_OHMS, Cable

STAR = "star"  # the interconnection with the thesis's lines, which ignore the distances
FREQUENCIES_EACH_SIDE = 3  # that the band's search looks at
CHANNEL_MHZ = 0.015  # each side of the carrier


@dataclass(frozen=True)
class Settings:
    """The names down to `exact` are the table's."""

    layout: str = "broadcast"
    transmitter_east_m: float | None = None  # None is the middle of the array
    transmitter_north_m: float | None = None
    line_ohms: float = 50.0
    velocity_factor: float = 0.88
    coil_q: float = 300.0
    band_mhz: tuple[float, float] | None = None  # None is the broadcast channel
    band_steps: int = 2  # each side of the carrier
    tolerance_percent: float = 1.0
    builds: int = 1000
    seed: int = 0
    aim: str = "band"
    line_loss_db_100m: float = 0.0
    line_swr: float | None = None  # the most on the broadcast layout's lines; None lets the design choose
    directions: int = 1
    exact: bool | None = None  # whether a coax feed adds parts to make its currents exact; None by layout

    input_ohms: float | None = INPUT_OHMS  # None leaves a star without a match
    hub: int | None = None  # of a star or an interconnection, from 0
    line_degrees: float | None = None  # of a star; None is the thesis's, if that can be built
    naive: bool = False  # make the free choices by rule, for comparison

    @property
    def matched_ohms(self) -> float:
        return self.input_ohms or INPUT_OHMS

    @property
    def transmitter_m(self) -> tuple[float, float] | None:
        if self.transmitter_east_m is None or self.transmitter_north_m is None:
            return None
        return self.transmitter_east_m, self.transmitter_north_m

    def frequencies_mhz(self, carrier: float) -> tuple[float, ...]:
        """The rising frequencies at which the band is checked. The carrier is one of them."""
        channel = min(CHANNEL_MHZ, carrier / 10)
        edges = self.band_mhz or (carrier - channel, carrier + channel)
        shares = [step / self.band_steps for step in range(1, self.band_steps + 1)]
        others = {_tidy(carrier + share * (edge - carrier)) for edge in edges for share in shares}
        return tuple(sorted(others - {_tidy(carrier)} | {carrier}))

    def within(self, carrier: float, covered_mhz: tuple[float, float]) -> "Settings":
        """With the default band cut to the frequencies that a sweep covers."""
        (low, *_, high), (first, last) = self.frequencies_mhz(carrier), covered_mhz
        return (
            self
            if self.band_mhz or first >= last
            else replace(self, band_mhz=(max(low, first), min(high, last)))
        )

    def line_wavelength_m(self, mhz: float) -> float:
        return wavelength(mhz) * self.velocity_factor

    def cable(self, mhz: float, degrees: float, **details: Any) -> tuple[Cable, ...]:
        """So much of the cable on hand, or nothing where it has no length."""
        line = Cable(
            self.line_ohms, degrees, self.line_wavelength_m(mhz), self.line_loss_db_100m / 100, **details
        )
        return (line,) if degrees > 1e-6 else ()

    def spanning(self, mhz: float, metres: float) -> tuple[Cable, ...]:
        """The cable that just covers a distance."""
        return self.cable(mhz, 360 * metres / self.line_wavelength_m(mhz), span_m=metres)


def _tidy(mhz: float) -> float:
    return float(f"{mhz:.12g}")
