"""`phasewright solve`: read a model, solve it, and write what was asked for."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import click

from dialects.errors import Place, concerning
from dialects.shell.command import Command
from dialects.shell.output import protect_inputs, warn, write_files
from dialects.shell.text import name_of
from phasewright.solve import options
from phasewright.solve.results import Results, Task, solve_tasks
from phasewright.solve.tasks import Asked, read_tasks

_SLOW_SEGMENTS = 2_000  # From here on, one frequency takes long enough to need a sign of life.


@click.command(
    "solve",
    cls=Command,
    example="phasewright solve examples/cardioid.nec\n"
    "phasewright solve yagi.maa --sweep 14 14.35 0.01 --plot-swr swr.png --touchstone yagi.s1p\n"
    "phasewright solve yagi.nec --set length=4.9:5.1:0.05 --report yagi.html",
)
@click.argument("path", metavar="MODEL")
@click.option("--json", "as_json", is_flag=True, help="Write JSON in place of the table.")
@click.option("-o", "--output", metavar="FILE", help="Write the table or the JSON here.")
@click.option(
    "--frequency", metavar="MHZ", multiple=True, help="Solve at this frequency, not the file's. Repeatable."
)
@click.option("--sweep", metavar="FIRST LAST STEP", nargs=3, help="Solve over this range, in MHz.")
@click.option("--every-frequency", is_flag=True, help="Solve each frequency; interpolate none.")
@click.option(
    "--set",
    "symbols",
    metavar="NAME=VALUE",
    multiple=True,
    help="Give an SY symbol this value, or each of FIRST:LAST:STEP. Repeatable.",
)
@click.option(
    "--ground",
    type=click.Choice(["sommerfeld", "mininec"], case_sensitive=False),
    help="Treat the file's soil as a true half-space, or as MININEC does.",
)
@click.option("--toward", metavar="BEARING ELEVATION", nargs=2, help="Also give gain, RDF and F/B this way.")
@click.option(
    "--refine", metavar="N", type=click.IntRange(1, 1000), default=1, help="Cut each segment into N."
)
@click.option("--converge", is_flag=True, help="Also solve with every segment halved, and compare.")
@click.option("--reference", metavar="OHMS", help="For SWR and Touchstone. Default: the file's, or 50.")
@click.option(
    "--pattern", metavar="CSV", help="Write the far field, in the RP cards' directions or every 5 degrees."
)
@click.option("--step", metavar="DEG", help="Make --pattern cover the whole sky at this step.")
@click.option("--currents", metavar="CSV", help="Write the current at every node.")
@click.option(
    "--near-fields", metavar="CSV", help="Write E and H at the --at points, or the NE and NH cards'."
)
@click.option(
    "--at", metavar="X Y Z", nargs=3, multiple=True, help="A near-field point in metres. Repeatable."
)
@click.option("--ground-wave", metavar="CSV", help="Write E at the RP 1 cards' points.")
@click.option("--touchstone", metavar="FILE.sNp", help="Write the S parameters of the N feeds.")
@click.option("--nec", metavar="FILE", help="Write the model as a plain NEC-2 deck.")
@click.option(
    "--report", metavar="PAGE.html", help="Write a page with the antenna, its pattern and its sweep."
)
@click.option(
    "--plot-geometry", metavar="PICTURE", help="Draw the wires and currents, as .png, .svg or .pdf."
)
@click.option("--plot-pattern", metavar="PICTURE", help="Draw two cuts through the main lobe.")
@click.option("--plot-swr", metavar="PICTURE", help="Draw each feed's SWR against frequency.")
def command(
    path: str,
    as_json: bool,
    frequency: Sequence[str],
    sweep: Sequence[str] | None,
    every_frequency: bool,
    symbols: Sequence[str],
    ground: str | None,
    toward: Sequence[str] | None,
    refine: int,
    converge: bool,
    reference: str | None,
    step: str | None,
    at: Sequence[Sequence[str]],
    **outputs: str | None,
) -> None:
    """Impedances, gain, currents and fields of a NEC, EZNEC or MMANA model, or a MININEC answer file.

    MODEL may be - for standard input, and any output but a picture may be - for standard output.
    """
    paths = options.destinations(outputs)
    protect_inputs(paths.values(), [path])
    options.check_companion("--step", step, "--pattern", "pattern" in paths)
    options.check_companion("--at", at, "--near-fields", "near_fields" in paths)
    frequencies, sweep_notes = options.frequencies(frequency, sweep)
    settings, set_notes = options.settings(symbols)
    asked = Asked(
        paths,
        frequencies,
        settings,
        options.without_units(symbols),
        ground,
        refine,
        options.bounded(reference, "--reference in ohms", (1e-3, 1e6)),
        options.bounded(step, "--step in degrees", (1e-6, 180)),
        options.points(at),
        options.direction(toward),
    )

    with concerning(Place(name_of(path))):
        tasks, notes = read_tasks(path, asked)
        tasks = _with_pictures(tasks, paths)
        with _progress(tasks, converge) as progress:
            results = solve_tasks(
                tasks, converge=converge, every_frequency=every_frequency, progress=progress
            )
        notes += [
            f"{paths[kind]} has only the first of the {len(tasks)} runs, since they do not make one sweep"
            for kind in ("touchstone", "plot_swr")
            if kind in paths and len(results.one_sweep) < len(results)
        ]
        if "nec" in paths:
            from phasewright.solve.round_trip import round_trip_warnings

            notes += round_trip_warnings(results, paths["nec"])
        results = replace(results, warnings=(*sweep_notes, *set_notes, *results.warnings, *notes))
        files = [
            (name, _written("json" if kind == "output" and as_json else kind, name, results, name_of(path)))
            for kind, name in paths.items()
        ]
    for warning in results.warnings:
        warn(warning)
    write_files(files, [path])


def _with_pictures(tasks: list[Task], paths: Mapping[str, str]) -> list[Task]:
    """Pictures are drawn from solutions, so those are kept."""
    kept: list[frozenset[float]] = [frozenset()] * len(tasks)
    if "report" in paths:
        from phasewright.report.model_page import pictured

        kept = [pictured(task.contents, len(tasks)) for task in tasks]
    if "plot_geometry" in paths or "plot_pattern" in paths:
        kept[0] |= {tasks[0].contents.model.frequencies_mhz[0]}
    return [
        task._replace(wanted=task.wanted._replace(solutions=mhz))
        for task, mhz in zip(tasks, kept, strict=True)
    ]


@contextmanager
def _progress(tasks: Sequence[Task], converge: bool) -> Iterator[Callable[[], object]]:
    models = [task.contents.model for task in tasks]
    segments = max(sum(wire.segments for wire in model.wires) for model in models) * (1 + converge)
    count, slow = sum(len(model.frequencies_mhz) for model in models), segments >= _SLOW_SEGMENTS
    if not (sys.stderr and sys.stderr.isatty() and (slow or count > 1)):
        yield lambda: None
        return
    from tqdm import tqdm

    title = f"solving {segments} segments"
    with tqdm(desc=title, total=count, leave=False, unit="frequency", delay=0 if slow else 0.5) as bar:
        yield bar.update


def _written(kind: str, path: str, results: Results, model_name: str) -> str | bytes:
    """Each writer is imported only if it is needed."""
    if kind == "output":
        from phasewright.solve.table import as_table

        return as_table(results)
    if kind == "json":
        from phasewright.solve.results_json import as_json

        return as_json(results)
    if kind == "report":
        from phasewright.report.model_page import render_model

        return render_model(results, model_name)
    if kind.startswith("plot"):
        from dialects.shell.figures import figure_bytes
        from phasewright.figures import of_solve

        if kind == "plot_swr":
            return figure_bytes(of_solve.swr_figure(results.one_sweep, results.reference_ohms), path)
        draw = of_solve.geometry_figure if kind == "plot_geometry" else of_solve.pattern_figure
        return figure_bytes(draw(results[0]), path)
    from phasewright.solve import exports

    if kind == "touchstone":
        return exports.touchstone(results.one_sweep, results.reference_ohms)
    writers: dict[str, Callable[[Results], str | bytes]] = {
        "pattern": exports.pattern_csv,
        "currents": exports.currents_csv,
        "near_fields": exports.near_fields_csv,
        "ground_wave": exports.ground_wave_csv,
        "nec": exports.nec_deck,
    }
    return writers[kind](results)
