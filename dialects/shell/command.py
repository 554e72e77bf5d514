"""Shell manners for every command: `--version`, an example in `--help`, and one line for a failure."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import click

from dialects.errors import PhasewrightError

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
        place = f"{error.filename}: " if error.filename else ""
        _leave(2, f"{program}: {place}{error.strerror or error}")


def _leave(status: int, message: str = "") -> NoReturn:
    if message:
        with suppress(OSError):
            print(message, file=sys.stderr, flush=True)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            # Python flushes again as it exits, and would complain of the same fault.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)
