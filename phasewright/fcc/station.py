"""A station as its licence describes it: angles in degrees, fields in mV/m RMS at 1 km."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class LowerSection:
    """The part of a sectionalised tower below its insulator: A and B of 73.160."""

    height_deg: float
    loading_deg: float


@dataclass(frozen=True)
class LicensedTower:
    field_ratio: float
    phase_deg: float  # leading is positive
    spacing_deg: float  # from the array's reference point
    bearing_deg: float  # clockwise from true north
    height_deg: float  # physical, of the whole tower
    top_loading_deg: float = 0.0
    lower_section: LowerSection | None = None
    # Only the moment-method model uses these two.
    radius_m: float | None = None
    model_height_deg: float | None = None

    @property
    def electrical_height_deg(self) -> float:
        return self.height_deg + self.top_loading_deg

    @property
    def modelled_deg(self) -> float:
        return self.model_height_deg or self.height_deg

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
