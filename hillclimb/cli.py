"""The commands `mainhc`, `max_rad` and `hilpat`."""

from collections.abc import Callable
from functools import partial

import click

from dialects.errors import InputError
from dialects.shell.command import Command
from dialects.shell.formats import to_csv
from dialects.shell.numbers import read_angles
from dialects.shell.program import Run, program_options
from dialects.vax.reading import in_range
from dialects.vax.session import VaxSession
from hillclimb import inputs, reports, results
from hillclimb.functions import FUNCTIONS, climb_function, minimise_function
from hillclimb.options import evaluate_option, plot_option
from hillclimb.pattern import pattern
from hillclimb.plot import array_figure, triangle_figure
from hillclimb.steering import Goal, Steering, steer_by_climbing, steer_exactly
from hillclimb.sweep import COLUMNS, MAX_PATTERNS, Sweep, check_size, sweep


@click.command(cls=Command, example="mainhc legacy_inputs/mainhc/ch6_sqrt.in --function sqrt")
@program_options
@click.option(
    "--function",
    type=click.Choice(list(FUNCTIONS), case_sensitive=False),
    default="sine",
    show_default=True,
    help="The function to minimise.",
)
def mainhc(run: Run, function: str) -> None:
    """Try the hill climber of Downs's thesis on a test function.

    INPUT holds, a line each: the number of variables; mdist; the start and the step of each variable; the
    number of iterations; the largest step; the smallest step; the first iteration to print.
    """
    session = VaxSession(run)
    exercise = inputs.read_exercise(session.reader)
    with session.computing():
        minimum = (minimise_function if run.modern else climb_function)(function, exercise.search)
    session.finish(
        report=lambda: reports.mainhc_report(exercise, minimum.climb),
        console=lambda: reports.improvements(minimum.climb),
        results=lambda: results.mainhc_results(function, minimum.climb),
        warnings=minimum.warnings,
    )


@click.command(
    "max_rad",
    cls=Command,
    example="max_rad legacy_inputs/max_rad/ch7_target_60_180.in --plot beam.png\n"
    "max_rad --beams 0:270:90 --nulls 0:315:45 --modern --csv table.csv",
)
@program_options
@plot_option
@evaluate_option
@click.option(
    "--trace-from", type=click.IntRange(1), metavar="N", help="Print each iteration from the Nth on."
)
@click.option("--beams", metavar="DEGREES", help="A table for these beams: a list, or first:last:step.")
@click.option("--nulls", metavar="DEGREES", help="And for these nulls. With both, INPUT may be left out.")
@click.option("--csv", metavar="FILE", help="Write the table as CSV; - is standard output.")
def max_rad(
    run: Run,
    plot: str | None,
    evaluate_only: bool,
    trace_from: int | None,
    beams: str | None,
    nulls: str | None,
    csv: str | None,
) -> None:
    """Find the currents that steer a beam and a null with three monopoles.

    INPUT holds, a line each: the directions of the beam and the null; the starting phase and step of each
    of the three elements; the number of iterations; the largest step; the smallest step. All are in degrees.
    """
    exact = run.modern and not evaluate_only
    steer = steer_exactly if exact else partial(steer_by_climbing, evaluate_only=evaluate_only)
    if beams is not None or nulls is not None:
        if plot or trace_from:
            raise InputError("--plot and --trace-from show one pattern; leave out --beams and --nulls")
        _max_rad_sweep(run, steer, beams, nulls, csv, climbs=not (run.modern or evaluate_only))
        return
    session = VaxSession(run, plot)
    goal = inputs.read_goal(session.reader)
    with session.computing():
        steering = steer(goal)
    session.finish(
        report=lambda: reports.max_rad_report(steering, trace_from),
        console=lambda: reports.max_rad_console(steering),
        results=lambda: results.max_rad_results(goal, steering),
        warnings=steering.warnings,
        figure=lambda: triangle_figure("MAX_RAD", {"field": steering.currents}, goal.beam_deg, goal.null_deg),
        table=(csv, to_csv(COLUMNS, Sweep(((goal, steering),), ()).rows)) if csv else None,
    )


def _max_rad_sweep(
    run: Run,
    steer: Callable[[Goal], Steering],
    beams: str | None,
    nulls: str | None,
    csv: str | None,
    climbs: bool,
) -> None:
    beams_deg, nulls_deg = (
        None if text is None else read_angles(text, option, (-360, 720), MAX_PATTERNS)
        for text, option in ((beams, "--beams"), (nulls, "--nulls"))
    )
    asks = run.input is not None or not (beams_deg and nulls_deg)
    session = VaxSession(run, asks=asks)
    first = inputs.read_goal(session.reader) if asks else inputs.usual_goal(session.reader.precision)
    beams_deg, nulls_deg = beams_deg or [first.beam_deg], nulls_deg or [first.null_deg]
    check_size(len(beams_deg) * len(nulls_deg), first.search.iterations if climbs else 0)
    with session.computing():
        found = sweep(first, beams_deg, nulls_deg, steer)
    session.finish(
        report=lambda: reports.sweep_report(found),
        console=str,
        results=lambda: results.sweep_results(found),
        warnings=found.warnings,
        table=(csv, to_csv(COLUMNS, found.rows)) if csv else None,
    )


@click.command(cls=Command, example="hilpat legacy_inputs/hilpat/cardioid.in --plot cardioid.png")
@program_options
@plot_option
@click.option("--beam", metavar="DEGREES", help="The wanted beam to mark on the plot; else the maximum.")
@click.option("--null", metavar="DEGREES", help="The wanted null to mark on the plot; else the minimum.")
def hilpat(run: Run, plot: str | None, beam: str | None, null: str | None) -> None:
    """List the horizontal pattern of an array of vertical elements.

    INPUT holds the number of elements, then a line for each: x and y in wavelengths, the amplitude of its
    current, and the phase in degrees.
    """
    beam_deg = None if beam is None else in_range(beam, "--beam in degrees", None)
    null_deg = None if null is None else in_range(null, "--null in degrees", None)
    session = VaxSession(run, plot)
    excitation = inputs.read_excitation(session.reader)
    with session.computing():
        found = pattern(excitation)
    session.finish(
        report=lambda: reports.hilpat_report(found),
        console=lambda: reports.hilpat_console(found),
        results=lambda: results.hilpat_results(found),
        warnings=(),
        figure=lambda: array_figure(excitation, found, beam_deg, null_deg),
    )
