"""A licence's towers as wires and base circuits, and the limits that 73.151(c)(1) sets on them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dialects.errors import InputError
from mininec.model import Model
from phasewright.array.antenna import Bases
from phasewright.array.towers import LONGEST_SEGMENT_DEG, Tower, metres_per_degree, segment_count, tower_model
from phasewright.fcc.station import LicensedTower, Station

LENGTH_SHARE = (0.75, 1.25)  # of the physical height
RADIUS_SHARE = (0.8, 1.5)  # of the circle that is as long as the faces together
MOST_FEED_UH = 10.0
MOST_BASE_PF = 250.0
_ROUNDING = 1e-9


@dataclass(frozen=True)
class ModelledTower:
    """Its fields are the keys that would state it."""

    model_height_deg: float
    radius_m: float
    segments: int
    base_pf: float
    feed_uh: float


def station_mhz(station: Station) -> float:
    if station.frequency_mhz is None:
        raise InputError("the drives need the station's frequency_mhz")
    return station.frequency_mhz


def as_stated(station: Station) -> tuple[ModelledTower, ...]:
    """With nothing calibrated: a wire as long as the tower and its top loading, and no base circuit."""
    mhz = station_mhz(station)
    towers = []
    for number, tower in enumerate(station.towers, 1):
        details = tower.details
        if (radius := tower.radius_m or details.face_radius_m) is None:
            raise InputError(f"the drives need the radius_m of tower {number}")
        enough = max(segment_count(tower.modelled_deg * metres_per_degree(mhz), mhz), _least_segments(tower))
        towers.append(
            ModelledTower(
                tower.modelled_deg,
                radius,
                details.segments or enough,
                details.base_pf or 0.0,
                details.feed_uh or 0.0,
            )
        )
    return tuple(towers)


def wire_model(station: Station, towers: Sequence[ModelledTower]) -> Model:
    mhz = station_mhz(station)
    metres = metres_per_degree(mhz)
    places = (tower.east_north_deg for tower in station.towers)
    wires = [
        Tower(east * metres, north * metres, each.model_height_deg * metres, each.radius_m, each.segments)
        for (east, north), each in zip(places, towers, strict=True)
    ]
    return tower_model(wires, mhz, title=station.title)


def base_circuits(towers: Sequence[ModelledTower]) -> Bases:
    picofarads, microhenries = np.array([(each.base_pf, each.feed_uh) for each in towers]).T
    return Bases(picofarads * 1e-12, microhenries * 1e-6)


def limit_warnings(station: Station, towers: Sequence[ModelledTower]) -> list[str]:
    return [
        f"tower {number} {breach}"
        for number, (real, modelled) in enumerate(zip(station.towers, towers, strict=True), 1)
        for breach in _breaches(real, modelled)
    ]


def _least_segments(tower: LicensedTower) -> int:
    return math.ceil(tower.height_deg / LONGEST_SEGMENT_DEG - _ROUNDING)


def _breaches(real: LicensedTower, modelled: ModelledTower) -> Iterator[str]:
    if _outside(share := modelled.model_height_deg / real.height_deg, LENGTH_SHARE):
        yield f"is modelled at {share:.1%} of its length; 73.151(c) allows 75 to 125 %"
    if (faces := real.details.face_radius_m) and _outside(share := modelled.radius_m / faces, RADIUS_SHARE):
        yield f"is modelled at {share:.1%} of the radius that its faces give; 73.151(c) allows 80 to 150 %"
    if modelled.segments < (least := _least_segments(real)):
        yield f"has {modelled.segments} segments; 73.151(c) asks for {least}, one for each 10 degrees"
    for key, value, most in (
        ("feed_uh", modelled.feed_uh, MOST_FEED_UH),
        ("base_pf", modelled.base_pf, MOST_BASE_PF),
    ):
        if value > most:
            yield f"has {key} = {value:g}; 73.151(c) allows more than {most:g} only if it was measured"


def _outside(share: float, limits: tuple[float, float]) -> bool:
    return not limits[0] - _ROUNDING <= share <= limits[1] + _ROUNDING
