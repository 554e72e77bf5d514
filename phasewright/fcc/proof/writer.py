"""A proof's model, drives and monitor values, as lines of a report and as JSON data."""

import cmath
import math
from dataclasses import asdict, replace

from phasewright.fcc.drives import Drives
from phasewright.fcc.proof.calibration import Calibration
from phasewright.fcc.proof.monitor import MonitorReading, MonitorValues
from phasewright.fcc.station import Station

_DRIVE_HEADING = "RMS volts   Phase  RMS amperes   Phase     R ohms     X ohms"


def proof_lines(station: Station, drives: Drives) -> list[str]:
    lines = [
        *calibration_lines(station, drives.calibration),
        "",
        f"Base drives by the method of moments, at {station.frequency_mhz:g} MHz",
        f"Tower  {_DRIVE_HEADING}      Watts",
    ]
    for number, feed in enumerate(drives.feeds, 1):
        row = f"{number:5d} {_drive(feed.voltage, feed.current, feed.impedance)} {feed.power_w:z10.1f}"
        lines.append(f"{row}  {feed.flag}" if feed.flag else row)
    return [*lines, "", *monitor_lines(drives.monitor)]


def calibration_lines(station: Station, calibration: Calibration) -> list[str]:
    lines = [
        "The towers' model" + (", calibrated" if calibration.matches else ", not calibrated to measurements"),
        "Tower  Length deg  % of height  Radius m  Segments  Base pF  Feed uH",
    ]
    for number, (real, each) in enumerate(zip(station.towers, calibration.towers, strict=True), 1):
        length = f"{each.model_height_deg:11.2f} {100 * each.model_height_deg / real.height_deg:12.1f}"
        circuit = f"{each.base_pf:8.2f} {each.feed_uh:8.2f}"
        lines.append(f"{number:5d} {length} {each.radius_m:9.4f} {each.segments:9d} {circuit}")
    if calibration.matches:
        lines += [
            "",
            "Impedances at the tuning units, in ohms; 73.151(c) allows 2 ohms and 4 %",
            "Tower  Others   Measured R        X  Modelled R        X  Allowed R      X",
        ]
    for match in calibration.matches:
        measured, modelled, allowed = match.measured_ohms, match.modelled_ohms, match.tolerance_ohms
        lines.append(
            f"{match.tower:5d}  {match.others:7} {measured.real:11.2f} {measured.imag:z8.2f} "
            f"{modelled.real:11.2f} {modelled.imag:z8.2f} {allowed.real:10.2f} {allowed.imag:6.2f}"
            + ("" if match.agrees else "  out of tolerance")
        )
    return lines


def monitor_lines(monitor: MonitorValues) -> list[str]:
    lines = [
        f"Antenna monitor, by {monitor.sampling} sampling with tower {monitor.reference_tower} as reference, "
        "and the tuning units' outputs",
        f"Tower   Ratio   Phase  {_DRIVE_HEADING}" + ("  Loop at, m" if monitor.sampling == "loop" else ""),
    ]
    for number, each in enumerate(monitor.readings, 1):
        drive = _drive(each.voltage, each.current, each.operating_ohms)
        loop = "" if each.loop_height_m is None else f"{each.loop_height_m:12.2f}"
        lines.append(f"{number:5d} {each.ratio:7.3f} {each.phase_deg:z7.1f} {drive}{loop}")
    return lines


def proof_data(station: Station, drives: Drives) -> dict[str, object]:
    feeds = [
        asdict(replace(feed, field_ratio=tower.field_ratio, phase_deg=tower.phase_deg))
        | reading_data(reading)
        for feed, tower, reading in zip(drives.feeds, station.towers, drives.monitor.readings, strict=True)
    ]
    return monitor_data(drives.monitor) | {
        "feeds": feeds,
        "calibration": calibration_data(drives.calibration),
    }


def calibration_data(calibration: Calibration) -> dict[str, object]:
    return {
        "towers": list(map(asdict, calibration.towers)),
        "impedances": [
            asdict(match) | {"tolerance_ohms": match.tolerance_ohms, "agrees": match.agrees}
            for match in calibration.matches
        ],
    }


def monitor_data(monitor: MonitorValues) -> dict[str, object]:
    return {
        "sampling": monitor.sampling,
        "reference_tower": monitor.reference_tower,
        "feeds": list(map(reading_data, monitor.readings)),
    }


def reading_data(reading: MonitorReading) -> dict[str, object]:
    return {
        "monitor_ratio": reading.ratio,
        "monitor_phase_deg": reading.phase_deg,
        "operating_ohms": reading.operating_ohms,
        "operating_volts_rms": abs(reading.voltage) / math.sqrt(2),
        "operating_amperes_rms": abs(reading.current) / math.sqrt(2),
        "loop_height_m": reading.loop_height_m,
    }


def _drive(voltage: complex, current: complex, ohms: complex | None) -> str:
    impedance = "open" if ohms is None else f"{ohms.real:10.2f} {ohms.imag:10.2f}"
    return f"{_rms(voltage, 10)} {_rms(current, 12)} {impedance:>21}"


def _rms(peak: complex, width: int) -> str:
    return f"{abs(peak) / math.sqrt(2):{width}.3f} {math.degrees(cmath.phase(peak)):z7.1f}"
