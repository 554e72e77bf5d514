"""The commands `anal_desg`, `design` and `cap6hc`."""

import click

from anal_desg import analysis, fitting, inputs, reports, results, two_capacitors
from anal_desg.cap6hc_report import cap6hc_console, cap6hc_report
from anal_desg.circuit import Values
from anal_desg.design_sweep import design_each
from anal_desg.from_max_rad import WantedPattern, read_max_rad
from anal_desg.options import MHZ_RANGE, from_max_rad_option, number_option, set_option
from anal_desg.performance import performance
from dialects.errors import InputError, Place, concerning
from dialects.shell.command import Command
from dialects.shell.program import Run, program_options
from dialects.shell.text import name_of, read_text
from dialects.vax.session import VaxSession
from hillclimb.options import evaluate_option, plot_option
from hillclimb.plot import triangle_figure

SUSCEPTANCES = "the XC values act as susceptances in siemens, though the thesis calls them reactances"
WRONG_LOSS = (
    f"{SUSCEPTANCES}, and the part before +j is printed with the wrong sign; --modern prints the conductance"
)
WRONG_FARADS = f"{SUSCEPTANCES}, so its capacitances are wrong; --modern gives true farads"


@click.command(
    "anal_desg", cls=Command, example="anal_desg legacy_inputs/anal_desg/ch4_ex1.in --set XL13=100"
)
@program_options
@set_option
def anal_desg(run: Run, settings: tuple[str, ...]) -> None:
    """Find the currents that the network of Downs's thesis gives its three monopoles.

    INPUT holds XC12 and XC23 as admittances in siemens, such as (0.0,0.01) (0.0,25.0), and on the next line
    the input current, such as (1.0,0.0).
    """
    fixed = analysis.FIXED | inputs.read_settings(settings, analysis.FIXED)
    session = VaxSession(run)
    network = inputs.read_network(session.reader, fixed)
    with session.computing():
        found = analysis.analyse_and_design(network)
    session.finish(
        report=lambda: reports.analysis_report(network, found),
        console=lambda: reports.analysis_console(found),
        results=lambda: results.analysis_results(network, found),
        warnings=[*([] if run.modern else [WRONG_LOSS]), *found.design.warnings],
    )


@click.command(
    cls=Command,
    example="design legacy_inputs/design/ch5_0_45.in --modern\n"
    "max_rad legacy_inputs/max_rad/ch5_null_0_45.in | design --from-max-rad -",
)
@program_options
@set_option
@from_max_rad_option
def design(run: Run, settings: tuple[str, ...], from_max_rad: str | None) -> None:
    """Find the XC12 and XC23 that give three monopoles the wanted currents.

    INPUT holds three lines: the amplitude of each current, and its phase in degrees.
    """
    fixed = two_capacitors.FIXED | inputs.read_settings(settings, two_capacitors.FIXED)
    if from_max_rad and run.input:
        raise InputError("INPUT and --from-max-rad both give the currents; leave out one")
    session = VaxSession(run, asks=not from_max_rad, also_reads=from_max_rad)
    wrong_loss = [] if run.modern else [WRONG_LOSS]
    if from_max_rad:
        patterns, is_sweep = read_max_rad(read_text(from_max_rad))
        if is_sweep:
            _design_sweep(session, patterns, fixed, wrong_loss)
            return
        currents = patterns[0].in_precision(session.reader.precision)
    else:
        currents = inputs.read_currents(session.reader)
    with session.computing():
        found = two_capacitors.design(currents, fixed)
    session.finish(
        report=lambda: reports.design_report(found),
        console=lambda: reports.design_console(found),
        results=lambda: results.design_results(found),
        warnings=[*wrong_loss, *found.warnings],
    )


def _design_sweep(
    session: VaxSession, patterns: list[WantedPattern], fixed: Values, warnings: list[str]
) -> None:
    with session.computing():
        found = design_each(patterns, fixed, session.reader.precision)
    session.finish(
        report=lambda: reports.sweep_report(found),
        console=str,
        results=lambda: results.sweep_results(found),
        warnings=[*warnings, *found.warnings],
    )


@click.command(
    cls=Command,
    example="cap6hc legacy_inputs/cap6hc/ch7_9p_start.in --variables 9 --modern\n"
    "max_rad legacy_inputs/max_rad/ch7_target_60_180.in --json | cap6hc --from-max-rad - --modern",
)
@program_options
@click.option(
    "--variables",
    type=click.Choice([str(count) for count in fitting.VARIED]),
    help="Vary the three inductors, the six capacitors, or all nine.  [default: 6]",
)
@click.option("--vary", metavar="NAMES", help="Vary these, such as XC12,XL23, in INPUT's order.")
@set_option
@from_max_rad_option
@number_option("--mhz", MHZ_RANGE, default="7", metavar="MHZ", help="The frequency for the parts.")
@plot_option
@evaluate_option
def cap6hc(
    run: Run,
    variables: str | None,
    vary: str | None,
    settings: tuple[str, ...],
    from_max_rad: str | None,
    mhz: float,
    plot: str | None,
    evaluate_only: bool,
) -> None:
    """Find a lossless network that gives three monopoles the wanted currents.

    INPUT holds, a line each: the start and step of each variable, in the order XC13 XC12 XC23 XC31 XC21 XC32
    XL13 XL12 XL23; the number of iterations; the largest step; the smallest step; the magnitude and the
    phase in radians of each of the three currents; the directions of the beam and the null in degrees.
    With --from-max-rad, INPUT may end before the currents, or be left out.
    """
    if variables and vary is not None:
        raise InputError("--variables and --vary both choose the parts; leave out one")
    if run.input == from_max_rad == "-":
        raise InputError("only one of INPUT and --from-max-rad can come from standard input")
    varied = fitting.VARIED[int(variables or 6)] if vary is None else inputs.read_varied(vary)
    held = inputs.read_settings(settings, fitting.unvaried(varied))
    method = fitting.fit_exactly if run.modern else fitting.fit_by_climbing
    session = VaxSession(run, plot, asks=not from_max_rad, also_reads=from_max_rad)
    if from_max_rad:
        search = (inputs.read_climb if run.input else inputs.usual_climb)(session.reader, varied)
        with concerning(Place(name_of(from_max_rad))):
            (wanted, *others), _ = read_max_rad(read_text(from_max_rad))
            if others:
                raise InputError(
                    f"expected one pattern, found a sweep of {len(others) + 1}; design takes sweeps"
                )
            problem = inputs.fit_task(session.reader, varied, held, search, wanted)
    else:
        problem = inputs.read_problem(session.reader, varied, held)
    with session.computing():
        fit = fitting.evaluate_start(problem) if evaluate_only else method(problem)
        found = performance(fit, mhz)
    currents = {"this network": found.currents, "wanted currents": problem.currents}
    session.finish(
        report=lambda: cap6hc_report(problem, fit, found),
        console=lambda: cap6hc_console(problem, fit, found),
        results=lambda: results.cap6hc_results(problem, fit, found),
        warnings=[*([] if run.modern else [WRONG_FARADS]), *fit.warnings],
        figure=lambda: triangle_figure("CAP6HC", currents, problem.beam_deg, problem.null_deg),
    )
