"""What a reader finds in a file: the model, and what the file asks to have reported."""

from dataclasses import dataclass
from typing import NamedTuple

from mininec.model import Model

DEFAULT_MHZ = 299.8  # what NEC and MMANA take when a file gives no frequency


class Steps(NamedTuple):
    first: float
    step: float
    number: int

    def values(self) -> list[float]:
        return [self.first + index * self.step for index in range(self.number)]


class PatternGrid(NamedTuple):
    zenith_deg: Steps
    azimuth_deg: Steps


class NearGrid(NamedTuple):
    """Steps in x, y and z or, if spherical, in radius, azimuth and zenith angle."""

    axes: tuple[Steps, Steps, Steps]
    spherical: bool


@dataclass(frozen=True)
class Contents:
    """Patterns and near fields are those that the file asks for."""

    model: Model
    warnings: tuple[str, ...] = ()
    patterns: tuple[PatternGrid, ...] = ()
    near_fields: tuple[NearGrid, ...] = ()
    reference_ohms: float = 50.0  # for SWR
