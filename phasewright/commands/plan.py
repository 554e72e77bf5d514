"""`phasewright plan`."""

from pathlib import Path

import click

from dialects.errors import Place, concerning
from dialects.shell.command import Command
from dialects.shell.output import warn, write_stdout
from dialects.shell.text import read_text
from phasewright.plan.design import Design
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.reader import read_job
from phasewright.plan.outputs.exports import export
from phasewright.plan.outputs.folder import check_folder, write_folder
from phasewright.plan.outputs.summary import summarise
from phasewright.plan.planner import plan
from phasewright.plan.sites.search import TASK_SIZE, Effort
from phasewright.workers.options import search_options
from phasewright.workers.stopping import leave_cut_short


@click.command("plan", cls=Command, example="phasewright plan examples/daytime.toml --out daytime")
@click.argument("job_path", metavar="JOB.toml")
@click.option("-o", "--out", metavar="DIR", required=True, help="The folder for the results; made if absent.")
@click.option("--no-report", is_flag=True, help="Leave out report.html, which takes most of the time.")
@click.option(
    "--population",
    type=click.IntRange(TASK_SIZE, 4096),
    default=Effort.population,
    show_default=True,
    help=f"Layouts in a site search's generation; each {TASK_SIZE} are one task.",
)
@click.option("--generations", type=click.IntRange(1, 100_000), help="The most generations of a site search.")
@search_options
def command(
    job_path: str,
    out: str,
    no_report: bool,
    seed: int,
    population: int,
    generations: int | None,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Plan an array: from towers and a wanted pattern to drives, a feed network and a report.

    Towers whose position or height is a range are placed by a search, which Ctrl-C ends with the best
    design so far. The exit status is 1 if the goals conflict.
    """
    job = read_job(read_text(job_path))
    folder = Path(out)
    check_folder(folder)
    with concerning(Place(job.model_file or job.file)):
        if job.has_ranges:
            design = _search(job, seed, Effort(population, generations), workers, scheduler)
        else:
            design = plan(job, seed)
    files, warnings = export(design, [] if no_report else ["report.html"])
    if not no_report:
        from phasewright.report.page import render

        files["report.html"] = render(design)
    warnings += write_folder(folder, files, job.inputs)
    for warning in (*design.warnings, *warnings):
        warn(warning)
    write_stdout(summarise(design, out))
    if design.search and design.search.interrupted:
        leave_cut_short(design.search.failure)


def _search(job: Job, seed: int, effort: Effort, workers: int | None, scheduler: str | None) -> Design:
    from phasewright.workers.executors import executor_for
    from phasewright.workers.progress import search_progress

    tasks = -(-effort.population // TASK_SIZE)
    with executor_for(workers, scheduler, tasks) as executor, search_progress() as progress:
        return plan(job, seed, executor, effort, progress)
