"""`phasewright examples`."""

from pathlib import Path

import click

from dialects.errors import OutputError, Place
from dialects.shell.command import Command
from dialects.shell.output import write_files, write_stdout
from phasewright.shipped_files import EXAMPLES, GOLDEN, HOME, INPUTS


@click.command("examples", cls=Command, example="phasewright examples .")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Copy the examples, and the original programs' sample inputs and reports, into a folder.

    They become DIR/examples, DIR/legacy_inputs and DIR/golden_outputs, so the commands in the help and the
    manual run in DIR as they stand. A file that you have changed is never replaced.
    """
    shipped = (path for top in (EXAMPLES, INPUTS, GOLDEN) for path in sorted(top.rglob("*")))
    files = {folder / path.relative_to(HOME): path.read_bytes() for path in shipped if path.is_file()}
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise OutputError("exists and differs from the example; choose another folder", Place(str(path)))
    new = [(path, content) for path, content in files.items() if not path.exists()]
    for path, _ in new:
        path.parent.mkdir(parents=True, exist_ok=True)
    write_files(new, [])
    write_stdout(
        f"Copied {len(new)} files to {folder}. From there, try:\n"
        "  optimal legacy_inputs/optimal/td866.in\n"
        "  phasewright plan examples/daytime.toml --out daytime\n"
    )
