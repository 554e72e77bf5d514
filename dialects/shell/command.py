"""Shell manners for every command: `--version`, an example in `--help`, and one line for a failure."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from dialects.errors import PhasewrightError
from dialects.shell.output import say, silence

# The statuses that a shell gives a process ended by SIGINT and SIGPIPE.
INTERRUPTED = 130
PIPE_CLOSED = 141


class Command(click.Command):
    """Use as `@click.command(cls=Command, example="optimal td866.in")`."""

    def __init__(self, *args: Any, example: str, **options: Any) -> None:
        options["context_settings"] = {"help_option_names": ["-h", "--help"]}
        super().__init__(*args, **options)
        self.example = example
        click.version_option(package_name="phasewright", message="%(prog)s (Phasewright) %(version)s")(self)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            for line in self.example.splitlines():
                formatter.write(f"  {line}\n")
            if "examples/" in self.example or "legacy_inputs/" in self.example:
                formatter.write("\n  `phasewright examples .` copies the sample files to this folder.\n")

    def main(self, *args: Any, **options: Any) -> Any:
        if sys.stderr is None:  # It is closed, and `print` would take standard output in its place.
            sys.stderr = open(os.devnull, "w")  # noqa: PTH123, SIM115
        return super().main(*args, **options)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _manners(ctx.command_path):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _manners(ctx.command_path):
            return super().invoke(ctx)


class Group(Command, click.Group):
    """A command with subcommands, each of which takes its own `example`."""

    command_class = Command


@contextmanager
def _manners(program: str) -> Iterator[None]:
    try:
        yield
        if sys.stdout:
            sys.stdout.flush()
    except PhasewrightError as error:
        _leave(error.exit_status, f"{program}: {error}")
    except KeyboardInterrupt:
        _leave(INTERRUPTED, f"{program}: interrupted")
    except BrokenPipeError:
        _leave(PIPE_CLOSED)
    except MemoryError:
        _leave(2, f"{program}: out of memory; make the problem smaller or free some memory")
    except OSError as error:
        if error.errno == errno.EINVAL and not error.filename:  # Windows's word for a closed pipe.
            _leave(PIPE_CLOSED)
        place = f"{error.filename}: " if error.filename else ""
        _leave(2, f"{program}: {place}{error.strerror or error}")


def _leave(status: int, message: str = "") -> NoReturn:
    if message:
        say(message)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            silence(stream)
    sys.exit(status)
