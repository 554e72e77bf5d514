"""How the network and the antenna behave together across the band."""

import math
from dataclasses import dataclass

from dialects.arrays import ComplexArray
from phasewright.feed.analysis import analyse, current_ratios, margins_db
from phasewright.feed.array import DrivenArray, Protection, Response, at_power
from phasewright.feed.circuit import Network


@dataclass(frozen=True)
class ProtectedField:
    name: str
    mv_m: float  # the sector's largest, RMS at 1 km
    margin_db: float  # negative is over the ceiling


@dataclass(frozen=True)
class BandPoint:
    mhz: float
    input_ohms: complex
    swr: float
    current_ratios: ComplexArray  # [feed], over the reference feed's
    protections: tuple[ProtectedField, ...]


def band_point(
    network: Network, array: DrivenArray, response: Response, protections: tuple[Protection, ...]
) -> BandPoint:
    """The fields are for the full power at this frequency, so that they compare as gains do."""
    operation = analyse(network, response)
    (fields,) = response.strongest_fields(at_power(operation.currents, response.impedance, array.power_w))
    rows = zip(protections, fields.tolist(), margins_db(fields, protections).tolist(), strict=True)
    return BandPoint(
        response.mhz,
        complex(operation.input_ohms[0]),
        float(operation.swr[0]),
        current_ratios(operation.currents[0], array),
        # A volt at 1 m is a millivolt per metre at 1 km.
        tuple(ProtectedField(goal.name, volts / math.sqrt(2), margin) for goal, volts, margin in rows),
    )
