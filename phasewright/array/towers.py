"""Base-fed towers over perfect ground, as a model for the engine."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mininec.engines.modern.constants import wavelength
from mininec.model import Ground, ImpedanceLoad, Model, Node, Source, Wire

LEAST_SEGMENTS = 10
LONGEST_SEGMENT_DEG = 10.0  # 47 CFR 73.151(c)


@dataclass(frozen=True)
class Tower:
    east_m: float
    north_m: float
    height_m: float
    radius_m: float
    segments: int | None = None  # of its model; by default as many as the height needs

    @property
    def bearing_deg(self) -> float:
        """From the origin, clockwise from north."""
        return math.degrees(math.atan2(self.east_m, self.north_m)) % 360

    def spacing_deg(self, mhz: float) -> float:
        """From the origin."""
        return math.hypot(self.east_m, self.north_m) / metres_per_degree(mhz)

    def height_deg(self, mhz: float) -> float:
        return self.height_m / metres_per_degree(mhz)


def metres_per_degree(mhz: float) -> float:
    return wavelength(mhz) / 360


def segment_count(height_m: float, mhz: float) -> int:
    return max(LEAST_SEGMENTS, math.ceil(height_m / metres_per_degree(mhz) / LONGEST_SEGMENT_DEG))


def tower_model(towers: Sequence[Tower], mhz: float, loss_ohms: float = 0.0, title: str = "") -> Model:
    """One wire a tower, with 1 V and the loss at its base."""
    bases = [Node(index, 0) for index in range(len(towers))]
    return Model(
        wires=tuple(_wire(tower, number, mhz) for number, tower in enumerate(towers, 1)),
        sources=tuple(Source(base, 1 + 0j) for base in bases),
        frequencies_mhz=(mhz,),
        ground=Ground(),
        loads=tuple(ImpedanceLoad(base, complex(loss_ohms)) for base in bases if loss_ohms),
        title=title,
    )


def _wire(tower: Tower, number: int, mhz: float) -> Wire:
    return Wire(
        start=(tower.east_m, tower.north_m, 0.0),
        end=(tower.east_m, tower.north_m, tower.height_m),
        radius=tower.radius_m,
        segments=tower.segments or segment_count(tower.height_m, mhz),
        name=f"tower {number}",
    )
