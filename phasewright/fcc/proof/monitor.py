"""What the antenna monitor and a bridge at each tuning unit show under a drive (73.151(c)(2))."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from phasewright.array.antenna import Antenna
from phasewright.array.feeds import reference_tower
from phasewright.array.towers import metres_per_degree
from phasewright.fcc.proof.modelling import MOST_BASE_PF
from phasewright.fcc.station import LicensedTower, Sampling, Station

_LOOP_SHARES = np.linspace(0, 0.7, 701)  # of a tower's length, where its loop may be
_IDLE = 1e-9  # of the largest sample or current


@dataclass(frozen=True)
class MonitorReading:
    ratio: float  # to the reference tower's sample
    phase_deg: float  # leading is positive
    # At the tuning unit's output, peak.
    voltage: complex
    current: complex
    operating_ohms: complex | None  # None if no current flows
    loop_height_m: float | None = None


@dataclass(frozen=True)
class MonitorValues:
    sampling: Sampling
    reference_tower: int  # counted from 1
    readings: tuple[MonitorReading, ...]
    warnings: tuple[str, ...] = ()


def monitor_values(station: Station, antenna: Antenna, currents: ComplexArray) -> MonitorValues:
    """`currents` are at the tuning units. Unless the station says, it samples as the rule allows."""
    allowed: Sequence[Sampling] = [
        each for each in ("current", "voltage") if all(_may_sample(each, tower) for tower in station.towers)
    ]
    sampling = station.monitor.sampling or (allowed[0] if allowed else "loop")
    reference = station.monitor.reference_tower or _usual_reference(station, antenna.moments(currents))
    voltages = antenna.impedance @ currents
    if sampling == "loop":
        shares, samples = _loops(antenna, currents)
        metres = metres_per_degree(antenna.mhz)
        readings = tuple(
            replace(reading, loop_height_m=share * tower.height_deg * metres)
            for reading, share, tower in zip(
                sample_readings(samples, reference, voltages, currents), shares, station.towers, strict=True
            )
        )
    else:
        samples = currents if sampling == "current" else voltages
        readings = sample_readings(samples, reference, voltages, currents)
    warnings = (*_sampling_warnings(station, sampling), *_shunt_warnings(antenna, currents, sampling))
    return MonitorValues(sampling, reference, readings, warnings)


def sample_readings(
    samples: ComplexArray, reference: int, voltages: ComplexArray, currents: ComplexArray
) -> tuple[MonitorReading, ...]:
    if abs(samples[reference - 1]) <= _IDLE * np.abs(samples).max():
        raise InputError(f"tower {reference} gives the monitor no sample; choose another reference_tower")
    ratios = samples / samples[reference - 1]
    ratios[reference - 1] = 1
    least = _IDLE * np.abs(currents).max()
    return tuple(
        MonitorReading(
            abs(ratio),
            math.degrees(cmath.phase(ratio)),
            voltage,
            current,
            voltage / current if abs(current) > least else None,
        )
        for ratio, voltage, current in zip(ratios.tolist(), voltages.tolist(), currents.tolist(), strict=True)
    )


def _usual_reference(station: Station, moments: ComplexArray) -> int:
    """The tower that the licence's ratios and phases refer to, if one does."""
    parameters = [(tower.field_ratio, tower.phase_deg) for tower in station.towers]
    return 1 + (parameters.index((1, 0)) if (1, 0) in parameters else reference_tower(moments))


def _may_sample(sampling: Sampling, tower: LicensedTower) -> bool:
    height = round(tower.height_deg, 6)
    return {"current": height <= 120 or height > 190, "voltage": height > 105, "loop": True}[sampling]


def _loops(antenna: Antenna, currents: ComplexArray) -> tuple[list[float], ComplexArray]:
    """Each loop's place, as a share of its tower's height, and the current there.

    The place is where the tower's current is least when it is detuned and the others keep their fields.
    """
    solution, count = antenna.solution, len(currents)
    moments = antenna.moments(currents)
    # [node, tower]: the currents that give one tower a unit moment, and the others none.
    per_moment = solution.mesh.node_currents(solution.currents @ np.linalg.inv(solution.wire_moments()))
    shares, samples = [], []
    for index in range(count):
        along = per_moment[solution.mesh.wire_nodes(index)]
        others = np.where(np.arange(count) == index, 0, moments)
        if np.abs(others).max() <= _IDLE * np.abs(moments).max():
            others = (np.arange(count) != index).astype(complex)  # Any of them excites the same shape.
        detuned = np.abs(_between_nodes(along @ others, _LOOP_SHARES))
        shares.append(float(_LOOP_SHARES[detuned.argmin()]) if count > 1 else 1 / 3)
        samples.append(_between_nodes(along @ moments, np.array(shares[-1:]))[0])
    return shares, np.array(samples)


def _between_nodes(currents: ComplexArray, shares: FloatArray) -> ComplexArray:
    return np.interp(shares, np.linspace(0, 1, len(currents)), currents)


def _sampling_warnings(station: Station, sampling: Sampling) -> list[str]:
    heights = {"current": "up to 120 or over 190 degrees", "voltage": "over 105 degrees"}
    warnings = [
        f"tower {number} is {tower.height_deg:.1f} degrees tall, and 73.151(c) allows {sampling} sampling "
        f"only on towers {heights[sampling]}"
        for number, tower in enumerate(station.towers, 1)
        if not _may_sample(sampling, tower)
    ]
    sections = {tuple(sorted(tower.details.face_widths_m)) for tower in station.towers} - {()}
    if sampling == "loop" and len(sections) > 1:
        warnings.append(
            "the towers' faces differ, and 73.151(c) allows loops only on towers of one cross-section"
        )
    return warnings


def _shunt_warnings(antenna: Antenna, currents: ComplexArray, sampling: Sampling) -> list[str]:
    """73.151(c)(1)(viii)."""
    if antenna.bases is None or sampling != "current":
        return []
    own, farads = antenna.base_currents(currents), antenna.bases.farads
    # Under five times the tower's impedance, the capacitance takes over a fifth of the tower's current.
    too_large = (farads > MOST_BASE_PF * 1e-12) & (5 * np.abs(currents - own) > np.abs(own))
    return [
        f"the reactance of tower {index + 1}'s base_pf is under five times its operating impedance, "
        f"which 73.151(c) forbids above {MOST_BASE_PF:g} pF with current sampling"
        for index in np.flatnonzero(too_large)
    ]
