"""`phasewright fcc`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import click

from dialects.arrays import FloatArray
from dialects.errors import InputError, Place, concerning
from dialects.shell.command import Command
from dialects.shell.formats import one_line, to_json
from dialects.shell.numbers import read_angles
from dialects.shell.output import warn, write_files, write_stdout
from dialects.shell.tables import Table, read_table
from dialects.shell.text import Text, read_text
from phasewright.fcc.neighbours.reader import read_surroundings
from phasewright.fcc.neighbours.surroundings import Surroundings
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.propagation import keys
from phasewright.fcc.reader import station_from
from phasewright.fcc.station import Station
from phasewright.fcc.writer import station_csv, station_data, station_report

if TYPE_CHECKING:
    from phasewright.fcc.neighbours.study import NeighbourStudy

EXAMPLE = """phasewright fcc station.toml --azimuth 0,105,235 --elevation 0:60:30
phasewright fcc station.toml --drives --nec proof.nec
phasewright fcc station.toml --contours map.geojson"""


@dataclass
class _Results:
    """What the parts of a run add to the patterns."""

    sections: list[list[str]] = field(default_factory=list)
    data: dict[str, object] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    files: list[tuple[str, str]] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Options:
    azimuth: str
    elevation: str
    drives: bool
    nec: str | None
    contours: str | None
    levels: str | None
    distances: str | None
    neighbours: str | None
    csv: str | None


@click.command("fcc", cls=Command, example=EXAMPLE)
@click.argument("file")
@click.option("--azimuth", default="0:355:5", show_default=True, help="Bearings: a list, or first:last:step.")
@click.option("--elevation", default="0:60:5", show_default=True, help="Elevations, in the same form.")
@click.option("--drives", is_flag=True, help="Also calibrate the towers, and find drives and monitor values.")
@click.option("--nec", metavar="DECK", help="Write the driven model as a NEC-2 deck; implies --drives.")
@click.option("--base-drives", is_flag=True, help="FILE has another program's drives; give monitor values.")
@click.option("--contours", metavar="MAP.geojson", help="Write the ground-wave contours as polygons.")
@click.option("--levels", metavar="MV_M", help="Tabulate these contours.  [default: 1000,25,5,2,0.5,0.025]")
@click.option("--distances", metavar="KM", help="Tabulate the ground wave at these distances.")
@click.option("--neighbours", metavar="MAP.geojson", help="Write the neighbours' sites and contours.")
@click.option("--csv", metavar="TABLE", help="Write the patterns as CSV.")
@click.option("--json", is_flag=True, help="Write the results at full precision in place of the report.")
@click.option("-o", "--output", metavar="REPORT", default="-", help="Write the report here.")
def command(file: str, base_drives: bool, json: bool, output: str, **options: Any) -> None:
    """An AM station by the FCC's rules: patterns, proof, contours and neighbours.

    FILE is TOML with the licence's field ratios, phases, spacings, bearings and heights; - is standard input.
    Any neighbours that it lists are checked. The exit status is 1 if the towers cannot be calibrated.
    """
    others = [key for key, value in options.items() if value and key not in ("azimuth", "elevation")]
    if base_drives and others:
        raise InputError(f"--base-drives gives monitor values alone; leave out --{others[0]}")
    results = _Results(inputs=[file])
    if base_drives:
        report = _monitor_report(read_text(file), json)
    else:
        report = _station_report(read_text(file), _Options(**options), results, json)
    for warning in results.warnings:
        warn(warning)
    # A table, deck or map that is sent to standard output takes the report's place there.
    if output != "-" or all(name != "-" for name, _ in results.files):
        results.files.append((output, report))
    write_files(results.files, results.inputs)


def _station_report(text: Text, options: _Options, results: _Results, json: bool) -> str:
    azimuths = read_angles(options.azimuth, "--azimuth", within=(-360, 720), most=3601)
    elevations = read_angles(options.elevation, "--elevation", within=(0, 90), most=91)
    levels, distances = (
        [] if value is None else read_angles(value, option, within, most=100, kind="numbers")
        for value, option, within in (
            (options.levels, "--levels", (0.0001, 100_000)),
            (options.distances, "--distances", (0.01, keys.FARTHEST_KM)),
        )
    )
    top = read_table(text)
    wants_drives = options.drives or options.nec is not None
    station = station_from(top, wants_drives)
    site = read_surroundings(top, station.setting, station.frequency_mhz)
    _check_wishes(top, station, options)

    with concerning(Place(text.name)):
        pattern = fcc_pattern(station, azimuths, elevations)
        results.warnings += pattern.warnings
        if options.csv:
            results.files.append((options.csv, station_csv(pattern)))
        if wants_drives:
            _add_proof(results, station, options.nec, json)
        study = _add_neighbours(results, station, site) if site else None
        if options.contours or options.neighbours:
            levels = _add_maps(results, station, study, levels, options)
        if levels or distances:
            _add_ground_wave(results, station, pattern.azimuth_deg, levels, distances)
    if json:
        return to_json(station_data(station, pattern) | results.data | {"warnings": results.warnings})
    return station_report(station, pattern, results.sections)


def _check_wishes(top: Table, station: Station, options: _Options) -> None:
    """Name the key that an option needs, before any time is spent."""
    if options.contours or options.levels or options.distances:
        keys.require_band(top, station.frequency_mhz)
        keys.require_soil(top, station.setting)
    if options.contours:
        keys.require_position(top, station.setting)
    if options.neighbours and not top.tables("neighbour"):
        raise InputError("expected [[neighbour]] tables for --neighbours, found none", top.place())


def _add_neighbours(results: _Results, station: Station, site: Surroundings) -> "NeighbourStudy":
    from phasewright.fcc.neighbours import writer
    from phasewright.fcc.neighbours.study import study_neighbours

    study = study_neighbours(site)
    findings = study.findings(station)
    results.sections.append(writer.neighbour_lines(study, findings))
    results.data |= writer.neighbour_data(study, findings)
    results.warnings += [*study.warnings, *writer.broken_rules(findings)]
    results.inputs += site.files
    return study


def _add_maps(
    results: _Results,
    station: Station,
    study: "NeighbourStudy | None",
    levels: list[float],
    options: _Options,
) -> list[float]:
    """Returns the levels to tabulate."""
    from phasewright.fcc.contour_map import contour_map, contours_geojson, neighbours_geojson

    chart = contour_map(station, study, levels)
    if options.neighbours:
        results.files.append((options.neighbours, neighbours_geojson(chart)))
    if not options.contours:
        return levels
    results.files.append((options.contours, contours_geojson(chart)))
    return [contour.mv_m for contour in chart.contours]


def _add_ground_wave(
    results: _Results, station: Station, azimuths: FloatArray, levels: list[float], distances: list[float]
) -> None:
    from phasewright.fcc.propagation import contours, writer

    khz = contours.station_radials(station).khz
    results.data["ground_wave_khz"] = khz
    if levels:
        found = contours.station_contours(station, levels, azimuths)
        results.sections.append(writer.contour_lines(found, khz))
        results.data["contours"] = writer.contour_data(found)
    if distances:
        fields = contours.ground_wave_mv_m(station, azimuths, distances)
        results.sections.append(writer.field_lines(azimuths, distances, fields, khz))
        results.data |= {"distance_km": distances, "ground_wave_mv_m": fields}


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
    with concerning(Place(text.name)):
        monitor = base_monitor_values(drives)
    if json:
        return to_json({"title": drives.title, **monitor_data(monitor)})
    return _text([*([one_line(drives.title), ""] if drives.title else []), *monitor_lines(monitor)])


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
