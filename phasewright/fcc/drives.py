"""The drives that give a licence's field ratios and phases, as a 47 CFR 73.151(c) proof needs them."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray
from mininec.model import Model
from phasewright.array.feeds import Feed, driven_feeds
from phasewright.fcc.proof.calibration import Calibration, station_antenna
from phasewright.fcc.proof.monitor import MonitorValues, monitor_values
from phasewright.fcc.station import Station


@dataclass(frozen=True)
class Drives:
    feeds: tuple[Feed, ...]  # at the towers' bases
    model: Model  # with these drives as its sources
    warnings: tuple[str, ...]
    currents: ComplexArray  # peak amperes at the tuning units
    calibration: Calibration
    monitor: MonitorValues


def proof_drives(station: Station, calibration: Calibration | None = None) -> Drives:
    """Make each tower's integrated current follow its field ratio and phase, at the station's power.

    This is one linear solve (Westberg, IEEE Trans. Broadcasting 35(2), 1989). Without a `calibration`, one is
    made, and GoalError is raised if it misses the measurements.
    """
    if calibration is None:
        calibration = station_antenna(station)
        calibration.require_match()
    antenna = calibration.antenna
    wanted = [cmath.rect(tower.field_ratio, math.radians(tower.phase_deg)) for tower in station.towers]
    currents = np.linalg.solve(antenna.moments(np.eye(len(wanted), dtype=complex)), wanted).astype(complex)
    currents *= math.sqrt(station.power_w / antenna.power_w(currents))
    bare = antenna.solution.impedance + np.diag(antenna.loss_ohms)
    monitor = monitor_values(station, antenna, currents)
    return Drives(
        driven_feeds(bare, antenna.base_currents(currents)),
        antenna.driven_model(currents),
        (*calibration.warnings, *monitor.warnings),
        currents,
        calibration,
        monitor,
    )
