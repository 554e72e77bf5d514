"""`phasewright tune`."""

import os
from pathlib import Path

import click

from dialects.errors import InputError, OutputError, Place, concerning
from dialects.shell.command import Command
from dialects.shell.formats import to_json
from dialects.shell.output import protect_inputs, warn, write_file, write_stdout
from dialects.shell.text import read_text
from phasewright.solve.options import frequencies
from phasewright.tune.job import TuningJob
from phasewright.tune.reader import read_tuning_job, trimming_job
from phasewright.tune.search import ROUND, tune
from phasewright.tune.summary import as_json, summarise
from phasewright.workers.executors import helpers_for
from phasewright.workers.options import search_options
from phasewright.workers.progress import search_progress
from phasewright.workers.stopping import leave_cut_short

_EXAMPLE = """phasewright tune examples/tune/yagi.toml -o best.nec
phasewright tune examples/tune/dipole.nec --vary length=19:22 -o trimmed.nec"""


@click.command("tune", cls=Command, example=_EXAMPLE)
@click.argument("path", metavar="JOB.toml")
@click.option("-o", "--output", metavar="BEST.nec", help="Write the deck with its new values here.")
@click.option("--json", is_flag=True, help="Print the results as JSON in place of the summary.")
@click.option(
    "--vary",
    metavar="NAME=LOW:HIGH",
    multiple=True,
    help="With a deck in place of the job: vary this symbol for the least SWR. Repeatable.",
)
@click.option(
    "--frequency", metavar="MHZ", multiple=True, help="With --vary: in place of the deck's. Repeatable."
)
@click.option("--starts", type=click.IntRange(1, 10_000), help="Descents.  [default: 8 to 64, as needed]")
@search_options
def command(
    path: str,
    output: str | None,
    json: bool,
    vary: tuple[str, ...],
    frequency: tuple[str, ...],
    starts: int | None,
    seed: int,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Find the values of a NEC deck's SY symbols that best meet one goal within limits.

    The result is the same deck with new values. Ctrl-C ends the search with the best so far. The exit status
    is 1 if the limits cannot be kept.
    """
    job = _job(path, vary, frequency)
    inputs = [path, job.deck.name]
    _check_output(output, inputs, json)
    with (
        concerning(Place(job.deck.name)),
        helpers_for(workers, scheduler, ROUND) as executor,
        search_progress("tuning", "start", "{:.3f}", "trial") as progress,
    ):
        tuning = tune(job, seed, executor, starts, progress)
    if output:
        write_file(output, tuning.deck, inputs)
    for warning in tuning.warnings:
        warn(warning)
    if output != "-":
        written = f"wrote {output}\n" if output else "no deck was written; name one with -o\n"
        write_stdout(to_json(as_json(tuning)) if json else summarise(tuning) + written)
    if tuning.interrupted:
        leave_cut_short(tuning.failure)


def _job(path: str, vary: tuple[str, ...], frequency: tuple[str, ...]) -> TuningJob:
    suffix = Path(path).suffix.lower()
    if vary and suffix != ".toml":
        return trimming_job(path, vary, frequencies(frequency, None)[0])
    if suffix in (".nec", ".ez", ".maa"):
        raise InputError("is a model: give --vary NAME=LOW:HIGH, or a job that names it", Place(path))
    if vary or frequency:
        raise InputError("--vary and --frequency go with a deck; a job has [vary] and frequencies_mhz")
    return read_tuning_job(read_text(path))


def _check_output(output: str | None, inputs: list[str], json: bool) -> None:
    """Refuse now what would fail after a long search."""
    protect_inputs([output], inputs)
    if output == "-" and json:
        raise InputError("-o - and --json would both write to standard output; name a file for the deck")
    if output and output != "-":
        target = Path(output)
        if target.is_dir() or not os.access(target if target.exists() else target.parent, os.W_OK):
            raise OutputError("cannot be written; name a file in a folder that takes one", Place(output))
