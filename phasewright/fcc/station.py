"""A station as its licence describes it: angles in degrees, fields in mV/m RMS at 1 km."""

import math
from dataclasses import dataclass
from typing import Literal

Sampling = Literal["current", "voltage", "loop"]
Zones = tuple[tuple[float, float], ...]  # outward: (to km, mS/m); the last holds on


@dataclass(frozen=True)
class LowerSection:
    """The part of a sectionalised tower below its insulator: A and B of 73.160."""

    height_deg: float
    loading_deg: float


@dataclass(frozen=True)
class TowerDetails:
    """What a proof knows of a tower as it was built. What is None is left to the calibration."""

    base_pf: float | None = None  # across the base
    feed_uh: float | None = None  # from the base to the tuning unit
    segments: int | None = None
    face_widths_m: tuple[float, ...] = ()
    # At the tuning unit, with the other towers open or shorted at theirs.
    measured_open_ohms: complex | None = None
    measured_short_ohms: complex | None = None

    @property
    def face_radius_m(self) -> float | None:
        """Of the circle that is as long as the faces together."""
        return sum(self.face_widths_m) / math.tau or None

    @property
    def is_measured(self) -> bool:
        return self.measured_open_ohms is not None or self.measured_short_ohms is not None


@dataclass(frozen=True)
class LicensedTower:
    field_ratio: float
    phase_deg: float  # leading is positive
    spacing_deg: float  # from the array's reference point
    bearing_deg: float  # clockwise from true north
    height_deg: float  # physical, of the whole tower
    top_loading_deg: float = 0.0
    lower_section: LowerSection | None = None
    # Only the moment-method model uses the rest.
    radius_m: float | None = None
    model_height_deg: float | None = None
    details: TowerDetails = TowerDetails()

    @property
    def electrical_height_deg(self) -> float:
        return self.height_deg + self.top_loading_deg

    @property
    def modelled_deg(self) -> float:
        return self.model_height_deg or self.electrical_height_deg

    @property
    def east_north_deg(self) -> tuple[float, float]:
        bearing = math.radians(self.bearing_deg)
        return self.spacing_deg * math.sin(bearing), self.spacing_deg * math.cos(bearing)


@dataclass(frozen=True)
class Augmentation:
    azimuth_deg: float  # at the centre of the span
    span_deg: float
    field_mv_m: float  # wanted on the horizon at the centre


@dataclass(frozen=True)
class Monitor:
    """What the antenna monitor shows. What is None is chosen to suit the towers."""

    sampling: Sampling | None = None
    reference_tower: int | None = None  # counted from 1


@dataclass(frozen=True)
class Position:
    latitude_deg: float  # north is positive
    longitude_deg: float  # east is positive


@dataclass(frozen=True)
class SoilSector:
    azimuth_deg: tuple[float, float]  # clockwise from the first, which is in the sector, to the last
    zones: Zones

    @property
    def width_deg(self) -> float:
        first, last = self.azimuth_deg
        return round(last - first if last >= first else last - first + 360, 9)

    def holds(self, azimuth_deg: float) -> bool:
        return round((azimuth_deg - self.azimuth_deg[0]) % 360, 9) % 360 < self.width_deg


@dataclass(frozen=True)
class Soil:
    """The ground's conductivity along each radial from a station."""

    zones: Zones  # outside the sectors
    sectors: tuple[SoilSector, ...] = ()


@dataclass(frozen=True)
class Setting:
    """Where a station stands, and its standing in the rules."""

    position: Position | None = None
    soil: Soil | None = None
    station_class: str | None = None  # "A" to "D"
    exact_frequency: bool = False  # for the ground wave; else that of the FCC's graph for the channel


@dataclass(frozen=True)
class Station:
    """The size of the pattern comes from `rms_mv_m`, else `k_mv_m`, else the one-ohm loss rule."""

    towers: tuple[LicensedTower, ...]
    power_w: float
    rms_mv_m: float | None = None  # theoretical, on the horizon
    k_mv_m: float | None = None  # the field of a tower whose ratio is 1
    q_mv_m: float | None = None  # on the horizon, for a licence with a non-standard Q
    augmentations: tuple[Augmentation, ...] = ()
    title: str = ""
    frequency_mhz: float | None = None
    loss_ohms: float = 0.0  # in series with each base of the moment-method model
    monitor: Monitor = Monitor()
    setting: Setting = Setting()

    @property
    def is_directional(self) -> bool:
        return sum(tower.field_ratio > 0 for tower in self.towers) > 1 or bool(self.augmentations)
