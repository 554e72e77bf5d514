"""The results as a table for a person, and as JSON."""

import cmath
import math
from collections.abc import Iterator, Sequence

from dialects.shell.formats import one_line, to_json
from mininec.files.contents import Contents
from mininec.model import Ground
from phasewright.array.feeds import Feed
from phasewright.solve.analysis import FrequencyResult, has_converged
from phasewright.solve.angles import elevation_and_bearing
from phasewright.solve.peak import Peak

_DEEPEST_DB = 99.9  # A larger front-to-back ratio is a null.


def as_json(contents: Contents, results: Sequence[FrequencyResult], warnings: Sequence[str]) -> str:
    return to_json(
        {
            "title": contents.model.title,
            "unknowns": len(results[0].mesh.positions),
            "reference_ohms": contents.reference_ohms,
            "frequencies": [_json_frequency(result, contents.reference_ohms) for result in results],
            "warnings": warnings,
        }
    )


def as_table(contents: Contents, results: Sequence[FrequencyResult]) -> str:
    model, mesh = contents.model, results[0].mesh
    lines = [one_line(model.title)] if model.title else []
    size = f"{_counted(len(model.wires), 'wire')}, {_counted(len(mesh.positions), 'unknown')}"
    lines += [f"{size}, {_ground(model.ground)}", ""]
    lines += _columns(
        ("feed", "source", "x m", "y m", "z m", "on"),
        [
            (
                str(number),
                "current" if source.is_current else "voltage",
                *map(_metres, point),
                model.wire_name(source.node.wire),
            )
            for number, (source, point) in enumerate(
                zip(model.sources, mesh.feed_positions.tolist(), strict=True), 1
            )
        ],
    )
    lines += _columns(
        (
            "MHz",
            "feed",
            "impedance ohms",
            f"SWR {contents.reference_ohms:g}",
            "peak V",
            "deg",
            "peak A",
            "deg",
            "watts",
            "",
        ),
        [
            (f"{result.mhz:.9g}", str(number), *_feed_cells(feed, contents.reference_ohms))
            for result in results
            for number, feed in enumerate(result.feeds, 1)
        ],
    )
    lines += _columns(
        ("MHz", "max dBi", "elevation", "bearing", "theta", "phi", "F/B dB", ""),
        [(f"{result.mhz:.9g}", *_peak_cells(result.peak), "") for result in results],
    )
    if results[0].finer:
        lines.append(f"With every segment halved ({len(results[0].finer.mesh.positions)} unknowns):")
        lines += _columns(("MHz", "feed", "impedance ohms", "max dBi", ""), list(_convergence_rows(results)))
    if contents.patterns and not results[0].pattern:
        lines.append("For the pattern that the deck asks for, add --pattern FILE.csv.")
    return "\n".join(lines).rstrip() + "\n"


def _json_frequency(result: FrequencyResult, reference_ohms: float) -> dict[str, object]:
    peak, sources = result.peak, result.mesh.model.sources
    elevation, bearing = elevation_and_bearing(peak.theta_deg, peak.phi_deg) if peak else (None, None)
    entry: dict[str, object] = {
        "mhz": result.mhz,
        "max_dbi": peak and peak.dbi,
        "max_elevation_deg": elevation,
        "max_bearing_deg": bearing,
        "front_to_back_db": peak and min(peak.front_to_back_db, _DEEPEST_DB),
        "power_w": result.watts,
        "feeds": [
            {
                "voltage": feed.voltage,
                "current": feed.current,
                "impedance": feed.impedance,
                "power_w": feed.power_w,
                "swr": feed.swr(reference_ohms),
                "position_m": result.mesh.position(source.node),
            }
            for feed, source in zip(result.feeds, sources, strict=True)
        ],
    }
    if finer := result.finer:
        entry["convergence"] = {
            "unknowns": len(finer.mesh.positions),
            "impedances": [feed.impedance for feed in finer.feeds],
            "max_dbi": finer.peak and finer.peak.dbi,
            "converged": has_converged(result, finer),
        }
    return entry


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _ground(ground: Ground | None) -> str:
    if ground is None:
        return "free space"
    if not ground.media:
        return "perfect ground"
    soils = dict.fromkeys(
        f"permittivity {soil.permittivity:g}, {soil.conductivity:g} S/m" for soil in ground.media
    )
    return f"real ground ({'; '.join(soils)}{f'; {ground.radials} radials' if ground.radials else ''})"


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


def _peak_cells(peak: Peak | None) -> tuple[str, ...]:
    if peak is None:
        return ("-",) * 6
    elevation, bearing = elevation_and_bearing(peak.theta_deg, peak.phi_deg)
    angles = (elevation, round(bearing, 1) % 360, peak.theta_deg, round(peak.phi_deg, 1) % 360)
    return (
        f"{peak.dbi:z.2f}",
        *(f"{angle:z.1f}" for angle in angles),
        f"{min(peak.front_to_back_db, _DEEPEST_DB):z.1f}",
    )


def _convergence_rows(results: Sequence[FrequencyResult]) -> Iterator[tuple[str, ...]]:
    for result in results:
        if finer := result.finer:
            verdict = "converged" if has_converged(result, finer) else "not converged"
            for number, feed in enumerate(finer.feeds, 1):
                yield (
                    f"{result.mhz:.9g}",
                    str(number),
                    _ohms(feed.impedance),
                    _peak_cells(finer.peak)[0],
                    verdict,
                )


def _columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Right-aligned, but for the last, which is text. A blank line follows."""
    table = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [*("  ".join([*map(str.rjust, row[:-1], widths), row[-1]]).rstrip() for row in table), ""]
