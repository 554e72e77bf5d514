"""What the report shows, and what an engine must do to supply it. Volts, amperes and fields are peak."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from dialects.arrays import BoolArray, FloatArray
from mininec.engines.interface.layout import LaidWire, Layout
from mininec.engines.interface.typed_model import Change, NearFieldRequest, PatternRequest, TypedModel

FREE_END = "E"
JUNCTION = "J"
NO_GAIN_DBI = -999.0
LEAST_GAIN = 1e-30


@dataclass(frozen=True)
class FeedResult:
    pulse: float
    voltage: complex
    current: complex
    impedance: complex
    watts: float


@dataclass(frozen=True)
class Drive:
    feeds: tuple[FeedResult, ...]
    watts: float


@dataclass(frozen=True)
class WireCurrents:
    """The current at each point between a wire's segments, positive from end one to end two."""

    labels: list[int | str]  # a pulse's number, FREE_END or JUNCTION
    phasors: FloatArray  # [point, (real, imaginary, magnitude, degrees)]


@dataclass(frozen=True)
class PatternResult:
    request: PatternRequest
    angles: FloatArray  # [direction, (zenith, azimuth)], zenith varying fastest
    # In dBi, [direction, (vertical, horizontal, total)].
    # In V/m, [direction, (theta magnitude, degrees, phi magnitude, degrees)].
    values: FloatArray
    watts: float
    scaled_watts: float  # the same, by way of the factor on the fields; the report shows this one


@dataclass(frozen=True)
class NearFieldResult:
    request: NearFieldRequest
    points: FloatArray  # [point, xyz], x varying fastest
    phasors: FloatArray  # [point, xyz, (real, imaginary, magnitude, degrees)]
    peaks: FloatArray  # [point]: the greatest length of the field vector in a cycle
    watts: float


class Engine(Protocol):
    """The calls come in the menu's order: `change`, then `fill`, `factor` and `drive`, then any results."""

    warnings: list[str]  # in the order in which they arose

    def wavelength(self, mhz: float) -> float: ...

    def pulse_positions(self, layout: Layout) -> FloatArray:
        """[pulse, xyz]"""

    def change(self, problem: TypedModel, change: Change) -> bool:
        """Take up the changed problem, and tell whether the change calls for a new matrix."""

    def fill(self, for_near_field: bool) -> None: ...

    def factor(self) -> None: ...

    def drive(self) -> Drive: ...

    def currents(self) -> list[WireCurrents]: ...

    def pattern(self, request: PatternRequest) -> PatternResult: ...

    def near_field(self, request: NearFieldRequest) -> NearFieldResult: ...


def current_labels(wire: LaidWire, over_ground: bool, met: Sequence[bool]) -> list[int | str]:
    """The first column of a wire's current table. `met` tells at which ends current can flow on."""
    first = wire.first_pulse - wire.nodes.start
    labels: list[int | str] = list(range(first, first + wire.typed.whole_segments + 1))
    for end, row in enumerate((0, -1)):
        if not (over_ground and wire.is_grounded(end)):
            labels[row] = JUNCTION if met[end] else FREE_END
    return labels


def below_horizon(zenith_deg: FloatArray) -> BoolArray:
    """Allowing for the rounding that gathers in a run of angles."""
    return np.cos(np.radians(zenith_deg)) < -1e-5
