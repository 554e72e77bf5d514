"""The `optimal` command."""

import sys
from collections.abc import Sequence

import click

from dialects.errors import InputError
from dialects.shell.answers import FileAnswers, open_answers
from dialects.shell.command import Command
from dialects.shell.formats import to_json
from dialects.shell.output import protect_inputs, warn, write_files
from dialects.shell.program import Run, program_options
from dialects.shell.text import from_string, read_text
from optimal.input_file import write_input
from optimal.problem import MODERN_SIZE, ORIGINAL_SIZE
from optimal.report import as_data, write_report
from optimal.session import Search, Session
from optimal.values import FileValues, TypedValues, Values

EXAMPLE = """\
optimal td866.in --text
mininec td866_ports.in -o - | optimal --from-mininec - --goals td866_goals.toml --modern"""


@click.command("optimal", cls=Command, example=EXAMPLE)
@program_options
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Seed of --modern's starts.")
@click.option(
    "--from-mininec",
    "reports",
    metavar="REPORT",
    multiple=True,
    help="In place of INPUT: a MININEC report with one feed driven at a time. May be repeated.",
)
@click.option("--goals", metavar="FILE", help="With --from-mininec: the wanted gains, in TOML.")
@click.option(
    "--pattern",
    "patterns",
    metavar="FILE",
    multiple=True,
    help="With --from-mininec: a pattern that the run saved in V/m, for its extra digits. May be repeated.",
)
@click.option("--save-input", metavar="FILE", help="With --from-mininec: write the input that was built.")
def main(
    run: Run,
    seed: int,
    reports: tuple[str, ...],
    goals: str | None,
    patterns: tuple[str, ...],
    save_input: str | None,
) -> None:
    """Find the feed voltages that give an array a wanted pattern (NOSC TD-866).

    INPUT holds the answers in their original order; - or a pipe is standard input. With no INPUT on a
    terminal, the program asks its questions.
    """
    inputs = [run.input, *reports, goals, *patterns]
    _check_options(run, bool(reports), goals, bool(patterns or save_input), inputs)
    if run.output == save_input == "-":
        raise InputError("only one of the report and the saved input can go to standard output")
    protect_inputs([run.output, save_input], inputs)
    outputs: list[tuple[str, str]] = []
    extra_data = {}
    if goals is None:
        session = Session(_keyboard(run.input), run.modern)
    else:
        built, extra_data["feed_pulses"], warnings = _build_input(reports, patterns, goals, run.modern)
        session = Session(FileValues(from_string(built, "the input built from MININEC")), run.modern)
        session.warnings += warnings
        if save_input:
            outputs.append((save_input, built))

    session.ask_for_files()
    inputs.append(session.input_name)
    destinations = _destinations(run, session, save_input)
    protect_inputs(destinations, inputs)
    today = run.clock.now()
    problem = session.run(_search(run.modern, seed), today)

    for warning in session.warnings:
        warn(warning)
    if run.json:
        data = to_json(as_data(problem, session.rounds[-1].result, session.warnings) | extra_data)
        outputs += [(name, data) for name in destinations]
    else:
        report = write_report(problem, session.rounds, today)
        outputs += [(name, run.dos_file(report, name)) for name in destinations]
    write_files(outputs, inputs)


def _check_options(
    run: Run, chained: bool, goals: str | None, extras: bool, inputs: list[str | None]
) -> None:
    if chained and run.input is not None:
        raise InputError("give INPUT or --from-mininec, not both")
    if chained and goals is None:
        raise InputError("--from-mininec needs --goals, the file of wanted gains")
    if not chained and (goals is not None or extras):
        raise InputError("--goals, --pattern and --save-input need --from-mininec")
    if inputs.count("-") > 1:
        raise InputError("only one file can come from standard input")


def _keyboard(path: str | None) -> Values:
    answers = open_answers(path)
    return FileValues(answers.text) if isinstance(answers, FileAnswers) else TypedValues(answers)


def _build_input(
    reports: Sequence[str], patterns: Sequence[str], goals_file: str, modern: bool
) -> tuple[str, list[int], list[str]]:
    """OPTIMAL's input as text, so that a saved copy gives the same report; the feeds' pulses; warnings."""
    from optimal.chain.build import build_problem
    from optimal.chain.goals import read_goals
    from optimal.chain.mininec_report import read_solutions
    from optimal.chain.pattern import read_saved_pattern

    size = MODERN_SIZE if modern else ORIGINAL_SIZE
    # The reports come first: in a pipe, the saved patterns exist only once MININEC has ended.
    solutions = [solution for report in reports for solution in read_solutions(read_text(report))]
    saved = [read_saved_pattern(read_text(pattern)) for pattern in patterns]
    goals = read_goals(read_text(goals_file), size)
    problem, pulses, warnings = build_problem(solutions, saved, goals.points, size)
    return write_input(problem, goals.effort), pulses, warnings


def _destinations(run: Run, session: Session, save_input: str | None) -> list[str]:
    """Where the report goes. A screen that has followed the dialogue needs no second copy."""
    named = [name for name in dict.fromkeys((run.output, session.report_name)) if name is not None]
    shown = session.keyboard.typed and not run.json and sys.stdout is not None and sys.stdout.isatty()
    return named if named or shown or save_input == "-" else ["-"]


def _search(modern: bool, seed: int) -> Search:
    if modern:
        from optimal.modern import search as modern_search

        return lambda problem, _effort, earlier: modern_search(problem, earlier, seed)
    from optimal.original import search

    return search
