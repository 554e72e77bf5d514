"""The options that every search takes."""

from collections.abc import Callable

import click

from phasewright.workers.stopping import without_echoes

_SHARED = (
    click.option(
        "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="For all searches."
    ),
    click.option(
        "--workers", type=click.IntRange(min=1), help="Processes for a search.  [default: all cores]"
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run a search on this Dask cluster."),
)


def search_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the arguments `seed`, `workers` and `scheduler`, and a search's Ctrl-C."""
    command = without_echoes()(command)
    for add in reversed(_SHARED):
        command = add(command)
    return command
