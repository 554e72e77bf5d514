"""The `mininec` command."""

import sys

import click

from dialects.shell.answers import open_answers
from dialects.shell.command import Command
from dialects.shell.formats import to_json
from dialects.shell.output import warn, write_files, write_stdout
from dialects.shell.program import Run, program_options
from mininec.engines.interface.results import Engine
from mininec.program.dialogue.answers import take_answers
from mininec.program.dialogue.stored_geometry import find_stored_geometry, read_stored_geometry
from mininec.program.session import Session


@click.command(
    "mininec", cls=Command, example="mininec dipole.in -o - --text\nmininec dipole.in --modern --json"
)
@program_options
def main(run: Run) -> None:
    """MININEC 3: currents, impedances and fields of wire antennas.

    INPUT holds the answers to the original's questions, one to a line. Without it, on a terminal, the
    questions are asked. The report goes where the first answer says, unless -o is given.
    """
    answers = open_answers(run.input)
    stored_path = find_stored_geometry()
    stored = read_stored_geometry(stored_path) if stored_path else ()
    watched = answers.interactive and run.output in (None, "-") and not run.json and _is_terminal()
    session = Session(_engine(run.modern), answers, run.clock, write_stdout if watched else None)
    take_answers(answers, session, run.modern, stored)
    write_files(_outputs(run, session), [run.input, stored_path])
    if not answers.interactive:
        for message in session.warnings:
            warn(message)


def _engine(modern: bool) -> Engine:
    # Imports are most of a small model's time, so only one engine is loaded.
    if modern:
        from mininec.program.modern_mode import ModernEngine

        return ModernEngine()
    from mininec.engines.original.engine import OriginalEngine

    return OriginalEngine()


def _is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


def _outputs(run: Run, session: Session) -> list[tuple[str, str]]:
    files = [(name, _file(run, lines, name)) for name, lines in session.saved.items()]
    if run.json:
        results = {"frequencies": session.solutions, "warnings": session.warnings}
        files.append((run.output or "-", to_json(results)))
    elif not session.on_screen:
        name = run.output or session.report_name or "-"
        files.append((name, _file(run, session.report, name)))
    return files


def _file(run: Run, lines: list[str], name: str) -> str:
    return run.dos_file("\n".join(lines) + "\n", name)
