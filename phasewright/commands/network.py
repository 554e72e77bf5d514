"""`phasewright network`."""

from collections.abc import Callable
from typing import Any

import click

from anal_desg.options import MHZ_RANGE, number_option
from dialects.errors import InputError, Place, concerning
from dialects.shell.command import Group
from dialects.shell.formats import to_json
from dialects.shell.output import warn, write_file, write_files
from dialects.shell.text import name_of, read_text
from phasewright.feed.layouts import LAYOUTS
from phasewright.feed.reader import AIMS, NUMBERS, WHOLE_NUMBERS
from phasewright.feed.settings import STAR
from phasewright.network import inputs
from phasewright.network.report import section_data, section_report
from phasewright.network.sections import SectionRequest, design_section
from phasewright.network.weights import read_weights

PI_EXAMPLE = "phasewright network pi 50 75-30j 60 --mhz 7"
ARRAY_EXAMPLE = 'phasewright network array examples/network/triangle.txt --currents "1 0.85@-148 0.26@-42"'
COAX_EXAMPLE = "phasewright network array examples/cardioid_40m.nec --layout two-lines --line-ohms 75"
NUMBER_OPTIONS = {
    "line_ohms": ("OHMS", "The impedance of the lines.  [default: 50]"),
    "velocity_factor": ("SHARE", "Of the lines.  [default: 0.88]"),
    "line_loss_db_100m": ("DB", "The lines' matched loss.  [default: 0]"),
    "line_swr": ("SWR", "The most on the broadcast layout's lines.  [default: 2]"),
    "coil_q": ("Q", "Of the coils.  [default: lossless]"),
    "directions": ("N", "How many ways a coax feed switches the beam."),
    "transmitter_east_m": ("METRES", "Where the lines start.  [default: amid the feeds]"),
    "transmitter_north_m": ("METRES", "Likewise."),
    "band_steps": ("N", "Frequencies on each side of the carrier.  [default: 2]"),
    "tolerance_percent": ("PERCENT", "The largest error of a part.  [default: 1]"),
    "builds": ("N", "In the tolerance run.  [default: 1000]"),
    "seed": ("N", "For the search and the builds.  [default: 0]"),
}
OHMS_RANGE = (1e-3, 1e6)
# A negative lag or resistance is an argument, not an option.
SIGNED_ARGUMENTS = {"ignore_unknown_options": True}

lag_option = click.option("--voltage-lag", is_flag=True, help="The lag is the voltage's, not the current's.")


def output_options(subcommand: Callable[..., None]) -> Callable[..., None]:
    for add in (
        click.option("-o", "--output", metavar="REPORT", help="Write the report here."),
        click.option(
            "--json", is_flag=True, help="Write the results at full precision in place of the report."
        ),
        number_option("--mhz", MHZ_RANGE, metavar="MHZ", help="The frequency, for henries and farads."),
    ):
        subcommand = add(subcommand)
    return subcommand


@click.group("network", cls=Group, example=f"{PI_EXAMPLE}\n{ARRAY_EXAMPLE}")
def command() -> None:
    """PI and TEE sections, and feed networks for given currents."""


def _add_section_command(kind: str) -> None:
    @command.command(
        kind.lower(),
        example=PI_EXAMPLE.replace(" pi ", f" {kind.lower()} "),
        help=f"A {kind} section between two impedances.\n\nIt shows INPUT ohms when it ends in LOAD ohms, "
        "and the load current lags the input current by LAG degrees. An impedance may be complex: 75-30j.",
    )
    @click.argument("shown", metavar="INPUT")
    @click.argument("load")
    @click.argument("lag")
    @lag_option
    @output_options
    def subcommand(shown: str, load: str, lag: str, **options: Any) -> None:
        _write_section(inputs.section_request(kind, [shown, load, lag], None), None, **options)

    subcommand.context_settings.update(SIGNED_ARGUMENTS)


_add_section_command("PI")
_add_section_command("TEE")


@command.command(example="phasewright network section legacy_inputs/network/pi_50_100.in --mhz 7")
@click.argument("file")
@lag_option
@output_options
def section(file: str, **options: Any) -> None:
    """A PI or TEE section that a file describes.

    FILE holds PI or TEE on one line, and INPUT LOAD LAG on the next; - is standard input.
    """
    request = inputs.read_section(read_text(file))
    with concerning(Place(name_of(file))):
        _write_section(request, file, **options)


def network_options(subcommand: Callable[..., None]) -> Callable[..., None]:
    """The keys of a job's [network] table."""
    for key, (metavar, meaning) in reversed(NUMBER_OPTIONS.items()):
        flag = f"--{key.replace('_', '-')}"
        if key in WHOLE_NUMBERS:
            add = click.option(flag, type=click.IntRange(*WHOLE_NUMBERS[key]), metavar=metavar, help=meaning)
        else:
            add = number_option(
                flag, OHMS_RANGE if key == "line_ohms" else NUMBERS[key], metavar=metavar, help=meaning
            )
        subcommand = add(subcommand)
    return subcommand


@command.command(example=f"{ARRAY_EXAMPLE}\n{COAX_EXAMPLE}")
@click.argument("file")
@click.option(
    "--currents", metavar="LIST", help='The wanted currents in peak amperes: "1 0.85@-148 0.2-0.1j".'
)
@click.option(
    "--weights", metavar="CSV", help="The same from columns real and imag, or magnitude and phase_deg."
)
@number_option("--power", (1e-12, 1e9), metavar="WATTS", help="Scale the currents to this power.")
@click.option("--measured", metavar="FILE", help="Measured impedances, in place of the model's.")
@click.option("--reverse", metavar="FILE", help="The reversed sweep of an analyser that measures one way.")
@click.option("--symmetric", is_flag=True, help="Take the two elements of such a sweep to be equal.")
@click.option(
    "--layout",
    type=click.Choice([STAR, *LAYOUTS], case_sensitive=False),
    help="The network.  [default: star]",
)
@click.option("--aim", type=click.Choice(AIMS, case_sensitive=False), help="What its free choices are for.")
@click.option("--band-mhz", metavar="LOW:HIGH", help="The band to check.  [default: 15 kHz each side]")
@click.option(
    "--exact/--no-exact", default=None, help="Whether a coax feed adds parts to make its currents exact."
)
@click.option("--feed-at", type=click.IntRange(1), metavar="N", help="The element at the hub of a star.")
@number_option(
    "--line-degrees", (0, 36_000), metavar="DEG", help="Each line of a star; 0 is none.  [default: 67.5]"
)
@number_option(
    "--match", OHMS_RANGE, metavar="OHMS", help="Match the input to this.  [default: 50; a star, none]"
)
@network_options
@click.option("--compare", is_flag=True, help="Set the layouts that apply side by side.")
@click.option("--spice", metavar="FEED.cir", help="Write the network as a SPICE subcircuit.")
@click.option("--schematic", metavar="FEED.svg", help="Draw the network.")
@click.option("--nec", metavar="FEED.nec", help="Write the model with the network in it.")
@output_options
def array(file: str, currents: str | None, weights: str | None, **options: Any) -> None:
    """The drives and the single-feed network for given currents.

    FILE is an impedance matrix (N lines of N complex ohms), measured impedances (Touchstone or TOML), or any
    model that `phasewright solve` reads, whose sources are the elements. A model's own currents are the
    default.
    """
    from phasewright.feed.door import study_currents
    from phasewright.feed.outputs.files import write_fed_deck
    from phasewright.feed.outputs.schematic import write_schematic
    from phasewright.feed.outputs.spice import write_spice
    from phasewright.network.antenna import read_array_file
    from phasewright.network.array_report import array_data, array_report, array_warnings
    from phasewright.network.options import array_settings

    if currents is not None and weights is not None:
        raise InputError("give --currents or --weights, not both")
    wanted = None if currents is None else inputs.read_current_list(currents)
    if weights is not None:
        wanted = read_weights(read_text(weights))
    given = read_array_file(
        file, options["mhz"], options["measured"], options["reverse"], options["symmetric"]
    )
    settings = array_settings(options, given)
    with concerning(Place(name_of(file))):
        study = study_currents(given.source, given.carrier, wanted, options["power"], settings)
        warnings = array_warnings(study, given)
        results = study, given.mhz, options["compare"]
        report = to_json(array_data(*results, warnings)) if options["json"] else array_report(*results)
    files = [(options["output"] or "-", report)]
    if options["spice"]:
        files.append((options["spice"], write_spice(study.network, name_of(file))))
    if options["schematic"]:
        files.append((options["schematic"], write_schematic(study.network)))
    if options["nec"] and given.model:
        files.append((options["nec"], write_fed_deck(study, given.model)))
    for warning in warnings:
        warn(warning)
    write_files(files, [file, weights, *given.files])


def _write_section(
    request: SectionRequest,
    file: str | None,
    voltage_lag: bool,
    mhz: float | None,
    json: bool,
    output: str | None,
) -> None:
    found = design_section(request, lag_of_voltage=voltage_lag)
    content = to_json(section_data(found, mhz)) if json else section_report(found, mhz)
    write_file(output, content, [file])
