"""`phasewright solve`: read a model, solve it, and write what was asked for."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import click

from dialects.errors import Place, concerning
from dialects.shell.command import Command
from dialects.shell.output import protect_inputs, warn, write_files
from dialects.shell.text import name_of
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.remesh import refined
from mininec.files.contents import Contents
from mininec.files.limits import MAX_FEED_RESULTS, MAX_POINTS, MAX_S_PARAMETERS, check_count
from mininec.files.read import read_file
from mininec.model import Model, Point
from phasewright.solve import options, summary
from phasewright.solve.analysis import FrequencyResult, Wanted, analyse, warnings_of
from phasewright.solve.points import near_points, pattern_directions

_SLOW_SEGMENTS = 2_000  # From here on, one frequency takes long enough to need a sign of life.


@click.command(
    "solve",
    cls=Command,
    example="phasewright solve examples/cardioid.nec\n"
    "phasewright solve yagi.maa --sweep 14 14.35 0.01 --plot-swr swr.png --touchstone yagi.s1p",
)
@click.argument("path", metavar="MODEL")
@click.option("--json", "as_json", is_flag=True, help="Write JSON in place of the table.")
@click.option("-o", "--output", metavar="FILE", help="Write the table or the JSON here.")
@click.option(
    "--frequency", metavar="MHZ", multiple=True, help="Solve at this frequency, not the file's. Repeatable."
)
@click.option("--sweep", metavar="FIRST LAST STEP", nargs=3, help="Solve over this range, in MHz.")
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
@click.option("--touchstone", metavar="FILE.sNp", help="Write the S parameters of the N feeds.")
@click.option("--nec", metavar="FILE", help="Write the model as a plain NEC-2 deck.")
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
    refine: int,
    converge: bool,
    reference: str | None,
    step: str | None,
    at: Sequence[Sequence[str]],
    **outputs: str | None,
) -> None:
    """Impedances, currents and patterns of a NEC deck, an MMANA model or a MININEC answer file.

    MODEL may be - for standard input, and any output but a picture may be - for standard output.
    """
    paths = options.destinations(outputs)
    protect_inputs(paths.values(), [path])
    options.check_companion("--step", step, "--pattern", "pattern" in paths)
    options.check_companion("--at", at, "--near-fields", "near_fields" in paths)
    frequencies, points = options.frequencies(frequency, sweep), options.points(at)
    step_deg = options.bounded(step, "--step in degrees", (1e-6, 180))
    ohms = options.bounded(reference, "--reference in ohms", (1e-3, 1e6))

    with concerning(Place(name_of(path))):
        contents = read_file(path, frequencies)
        model = refined(contents.model, refine) if refine > 1 else contents.model
        contents = replace(contents, model=model, reference_ohms=ohms or contents.reference_ohms)
        wanted = _wanted(contents, paths, step_deg, points)
        finer = refined(model, 2) if converge else None
        warnings = [*contents.warnings, *warnings_for(model), *_output_warnings(contents, paths)]
        results = list(_with_progress(analyse(model, wanted, finer), finer or model))
        warnings += warnings_of(results)
        report = (
            summary.as_json(contents, results, warnings) if as_json else summary.as_table(contents, results)
        )
        files = [
            (name, report if kind == "output" else _export(kind, name, contents, results))
            for kind, name in paths.items()
        ]
    for warning in warnings:
        warn(warning)
    write_files(files, [path])


def _wanted(
    contents: Contents, paths: Mapping[str, str], step_deg: float | None, at: Sequence[Point]
) -> Wanted:
    model = contents.model
    feeds = len(model.sources)
    if "touchstone" in paths:
        options.check_touchstone_name(paths["touchstone"], feeds)
    for what, count, limit in (
        ("feed results", feeds, MAX_FEED_RESULTS),
        ("S parameters", feeds**2 * ("touchstone" in paths), MAX_S_PARAMETERS),
        ("currents", sum(wire.segments + 1 for wire in model.wires) * ("currents" in paths), MAX_POINTS),
    ):
        check_count(count * len(model.frequencies_mhz), limit, what, "use fewer frequencies", None)
    return Wanted(
        pattern_directions(contents, step_deg) if "pattern" in paths else None,
        near_points(contents, at) if "near_fields" in paths else None,
        currents="currents" in paths,
        admittance="touchstone" in paths,
        pictures="plot_geometry" in paths or "plot_pattern" in paths,
    )


def _output_warnings(contents: Contents, paths: Mapping[str, str]) -> Iterator[str]:
    if contents.near_fields and "near_fields" not in paths:
        yield "the deck's NE or NH cards ask for near fields; add --near-fields FILE.csv to get them"
    if "nec" in paths:
        from mininec.files.nec_writer import export_warnings

        yield from (f"{paths['nec']}: {warning}" for warning in export_warnings(contents.model))


def _with_progress(results: Iterator[FrequencyResult], model: Model) -> Iterable[FrequencyResult]:
    segments, count = sum(wire.segments for wire in model.wires), len(model.frequencies_mhz)
    slow = segments >= _SLOW_SEGMENTS
    if not (sys.stderr and sys.stderr.isatty() and (slow or count > 1)):
        return results
    from tqdm import tqdm

    return tqdm(
        results,
        f"solving {segments} segments",
        count,
        leave=False,
        unit="frequency",
        delay=0 if slow else 0.5,
    )


def _export(kind: str, path: str, contents: Contents, results: Sequence[FrequencyResult]) -> str | bytes:
    if not kind.startswith("plot"):
        from phasewright.solve import exports

        if kind == "touchstone":
            return exports.touchstone(results, contents.reference_ohms)
        if kind == "nec":
            return exports.nec_deck(results)
        writers = {
            "pattern": exports.pattern_csv,
            "currents": exports.currents_csv,
            "near_fields": exports.near_fields_csv,
        }
        return writers[kind](results)
    from dialects.shell.figures import figure_bytes
    from phasewright.figures import of_solve as plots

    if kind == "plot_swr":
        return figure_bytes(plots.swr_figure(results, contents.reference_ohms), path)
    draw = plots.geometry_figure if kind == "plot_geometry" else plots.pattern_figure
    return figure_bytes(draw(results[0]), path)
