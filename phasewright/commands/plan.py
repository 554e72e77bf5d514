"""`phasewright plan`."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

import click

from dialects.errors import OutputError, Place, concerning
from dialects.shell.command import INTERRUPTED, Command
from dialects.shell.output import warn, write_files, write_stdout
from dialects.shell.text import read_text
from phasewright.feed.outputs.files import OPTIONAL_FILES
from phasewright.plan.design import Design
from phasewright.plan.goals.job import Job
from phasewright.plan.goals.reader import read_job
from phasewright.plan.outputs.exports import export
from phasewright.plan.outputs.summary import summarise
from phasewright.plan.planner import plan
from phasewright.plan.sites.search import TASK_SIZE, Effort

# The files that some runs do not write.
_OPTIONAL = ("report.html", "array.mininec", "array.s*p", *OPTIONAL_FILES)


@click.command("plan", cls=Command, example="phasewright plan examples/daytime.toml --out daytime")
@click.argument("job_path", metavar="JOB.toml")
@click.option("-o", "--out", metavar="DIR", required=True, help="The folder for the results; made if absent.")
@click.option("--no-report", is_flag=True, help="Leave out report.html, which takes most of the time.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, help="For all searches.")
@click.option(
    "--population",
    type=click.IntRange(TASK_SIZE, 4096),
    default=Effort.population,
    show_default=True,
    help=f"Layouts in a site search's generation; each {TASK_SIZE} are one task.",
)
@click.option("--generations", type=click.IntRange(1, 100_000), help="The most generations of a site search.")
@click.option(
    "--workers", type=click.IntRange(min=1), help="Processes for a site search.  [default: all cores]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Run a site search on this Dask cluster.")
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
    _check_folder(folder)
    with concerning(Place(job.model_file or job.file)):
        if job.has_ranges:
            design = _search(job, seed, Effort(population, generations), workers, scheduler)
        else:
            design = plan(job, seed)
    files, warnings = export(design)
    if not no_report:
        from phasewright.report.page import render

        files["report.html"] = render(design)
    folder.mkdir(parents=True, exist_ok=True)
    write_files([(folder / name, content) for name, content in files.items()], [job_path, job.model_file])
    for warning in (*design.warnings, *warnings, *_left_over(folder, files)):
        warn(warning)
    write_stdout(summarise(design, out))
    if design.search and design.search.interrupted:
        sys.exit(INTERRUPTED)


def _search(job: Job, seed: int, effort: Effort, workers: int | None, scheduler: str | None) -> Design:
    from phasewright.workers.executors import cluster_executor, core_count, local_executor
    from phasewright.workers.progress import search_progress

    processes = min(workers or core_count(), -(-effort.population // TASK_SIZE))
    runner = cluster_executor(scheduler) if scheduler else local_executor(processes)
    with runner as executor, search_progress() as progress:
        return plan(job, seed, executor, effort, progress)


def _check_folder(folder: Path) -> None:
    """Refuse now what would fail after a long search."""
    nearest = next((path for path in (folder, *folder.parents) if path.exists()), Path())
    if not nearest.is_dir():
        raise OutputError("is a file; --out needs a folder", Place(str(nearest)))
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise OutputError("cannot be written: permission denied", Place(str(nearest)))


def _left_over(folder: Path, files: Mapping[str, str]) -> list[str]:
    others = sorted(path.name for name in _OPTIONAL for path in folder.glob(name) if path.name not in files)
    return [f"not from this run, and left as found in {folder}: {', '.join(others)}"] if others else []
