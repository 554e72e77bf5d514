"""`phasewright fcc`."""

from dataclasses import dataclass, field
from typing import Any

import click

from dialects.errors import Place, concerning
from dialects.shell.command import Command
from dialects.shell.formats import one_line, to_json
from dialects.shell.output import warn, write_files, write_stdout
from dialects.shell.tables import read_table
from dialects.shell.text import Text, read_text
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.reader import read_angles, station_from
from phasewright.fcc.station import Station
from phasewright.fcc.writer import station_csv, station_data, station_report

EXAMPLE = """phasewright fcc station.toml --azimuth 0,105,235 --elevation 0:60:30
phasewright fcc station.toml --drives --nec proof.nec"""


@dataclass
class _Results:
    """What the parts of a run add to the patterns."""

    sections: list[list[str]] = field(default_factory=list)
    data: dict[str, object] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    files: list[tuple[str, str]] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)


@click.command("fcc", cls=Command, example=EXAMPLE)
@click.argument("file")
@click.option("--azimuth", default="0:355:5", show_default=True, help="Bearings: a list, or first:last:step.")
@click.option("--elevation", default="0:60:5", show_default=True, help="Elevations, in the same form.")
@click.option(
    "--drives", is_flag=True, help="Also calibrate the towers, and find the drives and monitor values."
)
@click.option("--nec", metavar="DECK", help="Write the driven model as a NEC-2 deck; implies --drives.")
@click.option(
    "--base-drives", is_flag=True, help="FILE holds another program's drives; give their monitor values."
)
@click.option("--csv", metavar="TABLE", help="Write the patterns as CSV.")
@click.option("--json", is_flag=True, help="Write the results at full precision in place of the report.")
@click.option("-o", "--output", metavar="REPORT", default="-", help="Write the report here.")
def command(file: str, base_drives: bool, json: bool, output: str, **options: Any) -> None:
    """An AM station by the FCC's rules: patterns, proof, contours and neighbours.

    FILE is TOML with the licence's field ratios, phases, spacings, bearings and heights; - is standard input.
    The exit status is 1 if the towers cannot be calibrated to their measured impedances.
    """
    if base_drives and (others := [key for key, value in options.items() if value and key not in _ANGLES]):
        raise click.UsageError(f"--base-drives gives monitor values alone; leave out --{others[0]}")
    text = read_text(file)
    results = _Results(inputs=[file])
    with concerning(Place(text.name)):
        report = (
            _monitor_report(text, json) if base_drives else _station_report(text, results, json, **options)
        )
    for warning in results.warnings:
        warn(warning)
    # A table, deck or map that is sent to standard output takes the report's place there.
    if output != "-" or all(name != "-" for name, _ in results.files):
        results.files.append((output, report))
    write_files(results.files, results.inputs)


_ANGLES = ("azimuth", "elevation")


def _station_report(
    text: Text,
    results: _Results,
    json: bool,
    azimuth: str,
    elevation: str,
    drives: bool,
    nec: str | None,
    csv: str | None,
) -> str:
    azimuths = read_angles(azimuth, "--azimuth", within=(-360, 720), most=3601)
    elevations = read_angles(elevation, "--elevation", within=(0, 90), most=91)
    top = read_table(text)
    station = station_from(top, for_drives=drives or nec is not None)
    pattern = fcc_pattern(station, azimuths, elevations)
    results.warnings += pattern.warnings
    if csv:
        results.files.append((csv, station_csv(pattern)))
    if drives or nec is not None:
        _add_proof(results, station, nec, json)
    if json:
        return to_json(station_data(station, pattern) | results.data | {"warnings": results.warnings})
    return station_report(station, pattern, results.sections)


def _add_proof(results: _Results, station: Station, nec: str | None, json: bool) -> None:
    from phasewright.fcc.drives import proof_drives
    from phasewright.fcc.proof import writer
    from phasewright.fcc.proof.calibration import station_antenna

    calibration = station_antenna(station)
    if not calibration.agrees:
        # Monitor values from such a model must not be used, so the comparison is all that is shown.
        data = {"calibration": writer.calibration_data(calibration), "warnings": calibration.warnings}
        write_stdout(to_json(data) if json else _text(writer.calibration_lines(station, calibration)))
        calibration.require_match()
    drives = proof_drives(station, calibration)
    results.sections.append(writer.proof_lines(station, drives))
    results.data |= writer.proof_data(station, drives)
    results.warnings += drives.warnings
    if nec:
        from mininec.files.nec_writer import write_nec

        results.files.append((nec, write_nec(drives.model)))


def _monitor_report(text: Text, json: bool) -> str:
    from phasewright.fcc.proof.base_drives import base_monitor_values, read_base_drives
    from phasewright.fcc.proof.writer import monitor_data, monitor_lines

    drives = read_base_drives(text)
    monitor = base_monitor_values(drives)
    if json:
        return to_json({"title": drives.title, **monitor_data(monitor)})
    return _text([*([one_line(drives.title), ""] if drives.title else []), *monitor_lines(monitor)])


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
