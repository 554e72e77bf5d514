"""Monitor values from base drives that another program found, for a proof whose towers are modelled there."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from dialects.errors import InputError
from dialects.shell.tables import Table, read_table
from dialects.shell.text import Text
from phasewright.array.feeds import reference_tower
from phasewright.fcc.proof.keys import MONITOR_KEYS, read_details, read_monitor, read_ohms
from phasewright.fcc.proof.monitor import MonitorValues, sample_readings
from phasewright.fcc.reader import FREQUENCY_MHZ, MAX_TOWERS
from phasewright.fcc.station import Monitor


@dataclass(frozen=True)
class BaseDrive:
    voltage: complex  # peak
    ohms: complex  # the tower's operating impedance
    base_pf: float
    feed_uh: float


@dataclass(frozen=True)
class BaseDrives:
    title: str
    frequency_mhz: float
    monitor: Monitor
    towers: tuple[BaseDrive, ...]


def read_base_drives(text: Text) -> BaseDrives:
    top = read_table(text)
    top.allow("title", "frequency_mhz", "tower", *MONITOR_KEYS)
    towers = top.tables("tower")
    if not 1 <= len(towers) <= MAX_TOWERS:
        raise InputError(
            f"expected 1 to {MAX_TOWERS} [[tower]] tables, found {len(towers)}", top.place("tower")
        )
    monitor = read_monitor(top, len(towers))
    if monitor.sampling not in ("current", "voltage"):
        raise top.refusal("sampling", '"current" or "voltage"')
    mhz = top.number("frequency_mhz", within=FREQUENCY_MHZ)
    return BaseDrives(top.string("title", ""), mhz, monitor, tuple(map(_base_drive, towers)))


def _base_drive(table: Table) -> BaseDrive:
    table.allow("base_volts_rms", "base_phase_deg", "base_ohms", "base_pf", "feed_uh")
    peak = math.sqrt(2) * table.number("base_volts_rms", within=(1e-6, 1e6))
    voltage = cmath.rect(peak, math.radians(table.number("base_phase_deg", within=(-720, 720))))
    details = read_details(table)
    ohms = read_ohms(table, "base_ohms", least_resistance=-100_000)
    return BaseDrive(voltage, ohms, details.base_pf or 0.0, details.feed_uh or 0.0)


def base_monitor_values(drives: BaseDrives) -> MonitorValues:
    at_bases = np.array([each.voltage for each in drives.towers])
    own = at_bases / [each.ohms for each in drives.towers]
    omega = 2e6 * math.pi * drives.frequency_mhz
    currents = own + 1e-12j * omega * np.array([each.base_pf for each in drives.towers]) * at_bases
    voltages = at_bases + 1e-6j * omega * np.array([each.feed_uh for each in drives.towers]) * currents
    sampling = drives.monitor.sampling or "current"
    samples = currents if sampling == "current" else voltages
    reference = drives.monitor.reference_tower or reference_tower(samples) + 1
    return MonitorValues(sampling, reference, sample_readings(samples, reference, voltages, currents))
