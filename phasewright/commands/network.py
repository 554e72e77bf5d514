"""`phasewright network`."""

from collections.abc import Callable
from typing import Any

import click

from anal_desg.branch import Line
from anal_desg.options import MHZ_RANGE, number_option
from dialects.errors import InputError, Place, concerning
from dialects.shell.command import Group
from dialects.shell.formats import to_json
from dialects.shell.output import warn, write_file
from dialects.shell.text import name_of, read_text
from phasewright.network import inputs, report
from phasewright.network.antenna import load_array
from phasewright.network.design import Options, design_section, feed_array
from phasewright.network.weights import read_weights

PI_EXAMPLE = "phasewright network pi 50 75-30j 60 --mhz 7"
ARRAY_EXAMPLE = 'phasewright network array examples/network/triangle.txt --currents "1 0.85@-148 0.26@-42"'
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
    """PI and TEE sections, and exact networks for given currents."""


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


@command.command(example=ARRAY_EXAMPLE)
@click.argument("file")
@click.option(
    "--currents", metavar="LIST", help='The wanted currents in peak amperes: "1 0.85@-148 0.2-0.1j".'
)
@click.option(
    "--weights", metavar="CSV", help="The same from columns real and imag, or magnitude and phase_deg."
)
@number_option("--power", (1e-12, 1e9), metavar="WATTS", help="Scale the currents to this power.")
@click.option("--feed-at", type=click.IntRange(1), default=1, metavar="N", help="The element with the feed.")
@number_option("--line-ohms", OHMS_RANGE, default="50", metavar="OHMS", help="The impedance of the lines.")
@number_option(
    "--line-degrees", (0, 36_000), default="67.5", metavar="DEG", help="Each line's length; 0 is none."
)
@number_option("--match", OHMS_RANGE, metavar="OHMS", help="Add a section that matches the feed to this.")
@output_options
def array(
    file: str,
    currents: str | None,
    weights: str | None,
    power: float | None,
    feed_at: int,
    line_ohms: float,
    line_degrees: float,
    match: float | None,
    mhz: float | None,
    json: bool,
    output: str | None,
) -> None:
    """The drives and the exact single-feed network for given currents.

    FILE is an impedance matrix, N lines of N complex ohms, or any model that `phasewright solve` reads,
    whose sources are the elements. A model's own currents are the default.
    """
    if currents is not None and weights is not None:
        raise InputError("give --currents or --weights, not both")
    wanted = None if currents is None else inputs.read_current_list(currents)
    if weights is not None:
        wanted = read_weights(read_text(weights))
    antenna = load_array(file, mhz)
    with concerning(Place(name_of(file))):
        fed = feed_array(antenna, wanted, Options(Line(line_ohms, line_degrees), feed_at - 1, power, match))
    for warning in fed.warnings:
        warn(warning)
    write_file(output, to_json(report.array_data(fed)) if json else report.array_report(fed), [file, weights])


def _write_section(
    request: inputs.SectionRequest,
    file: str | None,
    voltage_lag: bool,
    mhz: float | None,
    json: bool,
    output: str | None,
) -> None:
    found = design_section(request, lag_of_voltage=voltage_lag)
    content = to_json(report.section_data(found, mhz)) if json else report.section_report(found, mhz)
    write_file(output, content, [file])
