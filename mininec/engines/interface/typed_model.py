"""What MININEC's answers describe, as it was typed. Either engine takes it. Units are SI unless named."""

from dataclasses import dataclass
from enum import Enum, auto

from dialects.errors import Place
from mininec.engines.interface.layout import Layout
from mininec.model import Ground


@dataclass(frozen=True)
class PulseSource:
    pulse: float  # from 1; a fraction is rounded when it is used
    volts: float  # peak
    degrees: float
    place: Place


@dataclass(frozen=True)
class FixedLoad:
    pulse: float
    ohms: complex
    place: Place


@dataclass(frozen=True)
class PolynomialLoad:
    """An "S-parameter" load: a ratio of polynomials in s = j 2 pi f, with f in MHz; lowest power first."""

    pulse: float
    order: float
    numerator: tuple[float, ...]
    denominator: tuple[float, ...]
    place: Place


PulseLoad = FixedLoad | PolynomialLoad


@dataclass(frozen=True)
class TypedModel:
    mhz: float
    ground: Ground | None  # None is free space
    layout: Layout
    feeds: tuple[PulseSource, ...] = ()
    loads: tuple[PulseLoad, ...] = ()
    # Answering "0 wires" keeps the antenna, but the original then lists no currents for it.
    wires_listed: bool = True


class Change(Enum):
    FREQUENCY = auto()
    ENVIRONMENT = auto()
    GEOMETRY = auto()
    SOURCES = auto()
    LOADS = auto()


@dataclass(frozen=True)
class TypedSteps:
    """Evenly spaced values. A negative count gives none."""

    first: float
    step: float
    count: int

    def __len__(self) -> int:
        return max(self.count, 0)


@dataclass(frozen=True)
class PatternRequest:
    in_volts: bool  # V/m, or else dBi
    watts: float | None  # None keeps the power that the sources give
    distance: float  # 0 leaves out the 1/r
    zenith: TypedSteps  # degrees
    azimuth: TypedSteps  # degrees, from +x towards +y
    save_as: str | None
    place: Place


@dataclass(frozen=True)
class NearFieldRequest:
    magnetic: bool
    watts: float | None
    axes: tuple[TypedSteps, TypedSteps, TypedSteps]  # x, y, z
    save_as: str | None
    place: Place
