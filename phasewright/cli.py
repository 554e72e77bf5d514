"""The `phasewright` command."""

import gc
import os
from importlib import import_module

import click

from dialects.shell.command import Group

SUBCOMMANDS = ("compare", "examples", "fcc", "network", "plan", "solve", "synth", "tune", "verify")


class LazyGroup(Group):
    """Imports only the subcommand that runs: on small models, imports are most of the time."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUBCOMMANDS:
            return None
        # OpenBLAS's idle threads would spin for 2^28 cycles, in the way of the rest of the imports.
        os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
        # The collector's passes over numpy's lasting objects would take a quarter of a short run.
        gc.disable()
        try:
            return import_module(f"phasewright.commands.{cmd_name}").command
        finally:
            gc.freeze()
            gc.enable()


@click.group("phasewright", cls=LazyGroup, example="phasewright plan examples/daytime.toml --out daytime")
def main() -> None:
    """Design phased arrays: from towers and a wanted pattern to drives, a feed network and a report."""
