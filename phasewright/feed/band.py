"""How the network and the antenna behave together across the band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import FIELD_OHMS
from phasewright.feed.analysis import analyse, current_ratios, margins_db, ratio_errors
from phasewright.feed.array import DrivenArray, Response, at_power
from phasewright.feed.circuit import DUMP, Network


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
    current_error_percent: float  # the largest, of the reference current
    efficiency: float  # the antenna's share of the power that the input accepts
    dump_percent: float  # the share of a hybrid's dump load
    gain_dbi: float | None  # the least to the front, after the network's loss
    front_to_rear_db: float | None

    @property
    def margin_db(self) -> float:
        """The least of any protection."""
        return min((field.margin_db for field in self.protections), default=math.inf)


def run_band(network: Network, array: DrivenArray, responses: Sequence[Response]) -> tuple[BandPoint, ...]:
    """The protected fields are for the full power at each frequency, so that they compare as gains do."""
    return tuple(_point(network, array, response) for response in responses)


def _point(network: Network, array: DrivenArray, response: Response) -> BandPoint:
    operation = analyse(network, [response])
    currents, input_watts = operation.currents[0, 0], float(operation.input_watts[0, 0])
    dump_watts = abs(operation.volts(DUMP)[0, 0]) ** 2 / (2 * network.hybrid.ohms) if network.hybrid else 0.0
    (fields,) = response.strongest_fields(at_power(currents[None], response.impedance, array.power_w))
    rows = zip(
        array.protections, fields.tolist(), margins_db(fields, array.protections).tolist(), strict=True
    )
    gain = front_to_rear = None
    if response.front is not None and response.rear is not None:
        gain = float(_gains_dbi(response.front, currents, input_watts).min())
        front_to_rear = gain - float(_gains_dbi(response.rear, currents, input_watts).max())
    return BandPoint(
        response.mhz,
        complex(operation.input_ohms[0, 0]),
        float(operation.swr[0, 0]),
        current_ratios(currents, array),
        # A volt at 1 m is a millivolt per metre at 1 km.
        tuple(ProtectedField(goal.name, volts / math.sqrt(2), margin) for goal, volts, margin in rows),
        100 * float(ratio_errors(currents, array, least=1).max()),
        float(operation.efficiency[0, 0]),
        100 * float(dump_watts) / input_watts,
        gain,
        front_to_rear,
    )


def _gains_dbi(rows: ComplexArray, currents: ComplexArray, watts: float) -> FloatArray:
    return 10 * np.log10(
        np.maximum((np.abs(rows @ currents) ** 2).sum(axis=1) / (2 * FIELD_OHMS * watts), 1e-20)
    )
