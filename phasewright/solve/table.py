"""The results as tables for a person."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from dialects.shell.formats import one_line
from mininec.engines.modern.junctions import ground_kind
from mininec.engines.modern.mesh import Mesh
from phasewright.array.feeds import Feed
from phasewright.solve.analysis import FrequencyResult
from phasewright.solve.angles import elevation_and_bearing
from phasewright.solve.checks import has_converged
from phasewright.solve.results import Results, Run

Row = Sequence[str]
_GROUNDS = {"free": "free space", "perfect": "perfect ground", "mininec": "MININEC's ground"}


def as_table(results: Results, most_rows: int | None = None) -> str:
    """A set of tables for each of the file's runs. A symbol's values are rows of the same tables."""
    title = results[0].mesh.model.title
    lines = [one_line(title)] if title else []
    values = [run.task.symbols for run in results.runs]
    varied = [name for name in values[0] if len({each[name] for each in values}) > 1]
    if fixed := [f"{name} = {value:.9g}" for name, value in values[0].items() if name not in varied]:
        lines.append(f"with {', '.join(fixed)}")
    for label in dict.fromkeys(run.task.contents.run for run in results.runs):
        runs = [run for run in results.runs if run.task.contents.run == label]
        lines += [one_line(label)] if label else []
        lines += _tables(runs, varied, results.reference_ohms, most_rows)
    if any(run.task.contents.patterns and run.task.wanted.directions is None for run in results.runs):
        lines += [] if most_rows else ["For the pattern that the deck asks for, add --pattern FILE.csv."]
    return "\n".join(lines).rstrip() + "\n"


def description(mesh: Mesh) -> str:
    """Such as "2 wires, 20 unknowns, perfect ground"."""
    ground = mesh.model.ground
    words = _GROUNDS.get(ground_kind(mesh.model), "Sommerfeld ground")
    if ground and ground.media:
        soils = dict.fromkeys(
            f"permittivity {soil.permittivity:g}, {soil.conductivity:g} S/m" for soil in ground.media
        )
        words += f" ({'; '.join(soils)}{f'; {ground.radials} radials' if ground.radials else ''})"
    return f"{_counted(len(mesh.model.wires), 'wire')}, {_counted(len(mesh.positions), 'unknown')}, {words}"


def _tables(
    runs: Sequence[Run], varied: Sequence[str], reference_ohms: float, most_rows: int | None
) -> list[str]:
    first = runs[0].frequencies[0]

    def table(header: Row, rows_of: Callable[[FrequencyResult], Sequence[Row]]) -> list[str]:
        rows = [
            (*(f"{run.task.symbols[name]:.9g}" for name in varied), f"{result.mhz:.9g}", *row)
            for run in runs
            for result in run.frequencies
            for row in rows_of(result)
        ]
        if most_rows and len(rows) > most_rows:
            rows[most_rows // 2 : -most_rows // 2] = [("...", *[""] * (len(rows[0]) - 1))]
        return _columns((*varied, "MHz", *header), rows)

    lines = [description(first.mesh), *_other_meshes(runs[0].frequencies), ""]
    lines += _columns(("feed", "source", "x m", "y m", "z m", "on"), list(_source_rows(first.mesh)))
    lines += table(
        ("feed", "impedance ohms", f"SWR {reference_ohms:g}", "peak V", "deg", "peak A", "deg", "watts", ""),
        lambda each: [(str(k), *_feed_cells(feed, reference_ohms)) for k, feed in enumerate(each.feeds, 1)],
    )
    mmana = ("MMANA's F/B",) * bool(runs[0].task.wanted.rear_deg)
    lines += table(
        ("max dBi", "elevation", "bearing", "theta", "phi", "F/B dB", "F/R dB", *mmana, ""),
        lambda each: [(*_peak_cells(each), *[_fixed(each.mmana_front_to_back_db, 1)] * len(mmana), "")],
    )
    lines += table(
        ("efficiency %", "average dB", "RDF dB", "azimuth width", "elevation width", ""),
        lambda each: [(*_merit_cells(each), "")],
    )
    if toward := runs[0].task.wanted.toward:
        lines.append(f"Towards bearing {toward[0]:g} and elevation {toward[1]:g}:")
        lines += table(("dBi", "RDF dB", "F/B dB", "F/R dB", ""), lambda each: [(*_toward_cells(each), "")])
    if first.finer:
        lines.append(f"With every segment halved ({len(first.finer.mesh.positions)} unknowns):")
        lines += table(("feed", "impedance ohms", "max dBi", ""), _convergence_rows)
    return lines


def _other_meshes(results: Sequence[FrequencyResult]) -> list[str]:
    """The curves may step a little where the segments change."""
    changes = [next(group) for _, group in groupby(results, lambda each: each.mesh)][1:]
    parts = [f"{len(each.mesh.positions)} from {each.mhz:.9g} MHz" for each in changes[:8]]
    return [f"The wires are cut again, to {', '.join(parts)}{', ...' * (len(changes) > 8)}."] if parts else []


def _source_rows(mesh: Mesh) -> Iterator[Row]:
    for number, source in enumerate(mesh.model.sources, 1):
        node = source.node
        place = ["-"] * 3 if node.is_virtual else map(_metres, mesh.position(node).tolist())
        yield (
            str(number),
            "current" if source.is_current else "voltage",
            *place,
            mesh.model.wire_name(node.wire),
        )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _metres(value: float) -> str:
    return f"{value:z.4f}".rstrip("0").rstrip(".")


def _ohms(value: complex | None) -> str:
    if value is None:
        return "open"
    real, imaginary = (
        f"{part:z.2f}" if 0.1 <= abs(part) < 1e7 else f"{part:z.3g}" for part in (value.real, abs(value.imag))
    )
    return f"{real} {'-' if value.imag < 0 else '+'} j{imaginary}"


def _phasor(value: complex) -> tuple[str, str]:
    return f"{abs(value):.4g}", f"{math.degrees(cmath.phase(value)):z.1f}"


def _feed_cells(feed: Feed, reference_ohms: float) -> tuple[str, ...]:
    swr = feed.swr(reference_ohms)
    return (
        _ohms(feed.impedance),
        "-" if swr is None else f"{swr:.2f}" if swr < 1000 else "> 999",
        *_phasor(feed.voltage),
        *_phasor(feed.current),
        f"{feed.power_w:z.4g}",
        "returns power" if feed.power_w < 0 else "",
    )


def _fixed(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{value:z.{decimals}f}"


def _peak_cells(result: FrequencyResult) -> Row:
    if (peak := result.peak) is None:
        return ("-",) * 7
    elevation, bearing = elevation_and_bearing(peak.theta_deg, peak.phi_deg)
    angles = (elevation, round(bearing, 1) % 360, peak.theta_deg, round(peak.phi_deg, 1) % 360)
    ratios = (peak.front_to_back_db, peak.front_to_rear_db)
    return (_fixed(peak.dbi, 2), *(_fixed(value, 1) for value in (*angles, *ratios)))


def _merit_cells(result: FrequencyResult) -> Row:
    if (peak := result.peak) is None or result.efficiency is None:
        return ("-",) * 5
    percent = 100 * result.efficiency
    return (
        f"{percent:.1f}" if percent >= 1 else f"{percent:.2g}",
        _fixed(result.average_gain_db, 2),
        _fixed(result.rdf_db, 2),
        _fixed(peak.azimuth_beamwidth_deg, 1),
        _fixed(peak.elevation_beamwidth_deg, 1),
    )


def _toward_cells(result: FrequencyResult) -> Row:
    figures = result.toward[2:] if result.toward else (None,) * 4
    return [_fixed(value, decimals) for value, decimals in zip(figures, (2, 2, 1, 1), strict=True)]


def _convergence_rows(result: FrequencyResult) -> list[Row]:
    assert result.finer
    verdict = "converged" if has_converged(result, result.finer) else "not converged"
    return [
        (str(number), _ohms(feed.impedance), _peak_cells(result.finer)[0], verdict)
        for number, feed in enumerate(result.finer.feeds, 1)
    ]


def _columns(header: Row, rows: Sequence[Row]) -> list[str]:
    """Right-aligned, but for the last, which is text. A blank line follows."""
    table = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [*("  ".join([*map(str.rjust, row[:-1], widths), row[-1]]).rstrip() for row in table), ""]
