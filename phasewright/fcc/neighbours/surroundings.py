"""A site and the stations around it."""

from dataclasses import dataclass
from typing import Literal

from dialects.errors import Place
from phasewright.fcc.station import Position, Setting, Station

Hours = Literal["day", "night"]
CHANNEL_KHZ = 10


@dataclass(frozen=True)
class Neighbour:
    name: str
    khz: int
    position: Position
    station_class: str
    # From our site.
    azimuth_deg: float
    distance_km: float
    # Its radiation in the hours studied, with its soil. By night that may be unknown.
    station: Station | None
    night_limits_mv_m: tuple[float, ...]  # those that it suffers already, if they are stated
    place: Place


@dataclass(frozen=True)
class Surroundings:
    hours: Hours
    khz: int
    position: Position
    setting: Setting
    neighbours: tuple[Neighbour, ...]
    files: tuple[str, ...]  # the neighbours' station files
    warnings: tuple[str, ...]

    def separation_khz(self, neighbour: Neighbour) -> int:
        return abs(neighbour.khz - self.khz)
