"""`phasewright fcc`."""

import click

from dialects.errors import Place, concerning
from dialects.shell.command import Command
from dialects.shell.formats import to_json
from dialects.shell.output import warn, write_files
from dialects.shell.text import read_text
from phasewright.fcc.drives import proof_drives
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.reader import read_angles, read_station
from phasewright.fcc.writer import station_csv, station_data, station_report

EXAMPLE = """phasewright fcc station.toml --azimuth 0,105,235 --elevation 0:60:30
phasewright fcc station.toml --drives --nec proof.nec"""


@click.command("fcc", cls=Command, example=EXAMPLE)
@click.argument("file")
@click.option("--azimuth", default="0:355:5", show_default=True, help="Bearings: a list, or first:last:step.")
@click.option("--elevation", default="0:60:5", show_default=True, help="Elevations, in the same form.")
@click.option("--drives", is_flag=True, help="Also find the drives that give the field ratios and phases.")
@click.option("--nec", metavar="DECK", help="Write the driven model as a NEC-2 deck; implies --drives.")
@click.option("--csv", metavar="TABLE", help="Write the patterns as CSV.")
@click.option("--json", is_flag=True, help="Write the results at full precision in place of the report.")
@click.option("-o", "--output", metavar="REPORT", default="-", help="Write the report here.")
def command(
    file: str,
    azimuth: str,
    elevation: str,
    drives: bool,
    nec: str | None,
    csv: str | None,
    json: bool,
    output: str,
) -> None:
    """The FCC's theoretical, standard and augmented AM patterns.

    FILE is TOML with the licence's field ratios, phases, spacings, bearings and heights; - is standard input.
    """
    azimuths = read_angles(azimuth, "--azimuth", within=(-360, 720), most=3601)
    elevations = read_angles(elevation, "--elevation", within=(0, 90), most=91)
    text = read_text(file)
    wants_drives = drives or nec is not None
    station = read_station(text, wants_drives)

    with concerning(Place(text.name)):
        pattern = fcc_pattern(station, azimuths, elevations)
        proof = proof_drives(station) if wants_drives else None

    for warning in (*pattern.warnings, *(proof.warnings if proof else ())):
        warn(warning)
    report = (
        to_json(station_data(station, pattern, proof)) if json else station_report(station, pattern, proof)
    )
    files = [(csv, station_csv(pattern))] if csv else []
    if nec and proof:
        from mininec.files.nec_writer import write_nec

        files.append((nec, write_nec(proof.model)))
    # A table or deck that is sent to standard output takes the report's place there.
    if output != "-" or "-" not in (csv, nec):
        files.append((output, report))
    write_files(files, [file])
