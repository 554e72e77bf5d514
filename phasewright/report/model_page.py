"""The page of `solve --report`: a model's figures at a chosen frequency, and its sweep."""

import json
import math
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from markupsafe import Markup

from dialects.errors import OutputError
from dialects.shell.formats import one_line
from dialects.shell.look import Curve
from mininec.engines.modern.constants import wavelength
from mininec.files.contents import Contents
from mininec.files.limits import check_count
from mininec.model import Model
from phasewright.figures import of_solve
from phasewright.figures.charts import Chart
from phasewright.figures.live import data
from phasewright.figures.live.data import Json
from phasewright.figures.wiring import Wiring, wiring_of
from phasewright.report.filling import templates
from phasewright.solve.analysis import FrequencyResult
from phasewright.solve.angles import elevation_and_bearing
from phasewright.solve.results import Results, Run
from phasewright.solve.table import description

# What the pictures of all frequencies may cost: numbers in the page, and directions times segments.
_MOST_NUMBERS, _MOST_TERMS = 1_600_000, 6e8
_MOST_OF_RUNS, _PER_SEGMENT = 10_000_000, 12  # numbers, about 30 MB: each run needs its wires and one picture
_FEWEST_PICTURED = 11  # of a sweep, in all runs together
_STEP_DEG = 5.0
_SCRIPTS = ("common.js", "plane.js", "space.js", "sketch.js")


def pictured(contents: Contents, runs: int = 1) -> frozenset[float]:
    """The frequencies whose solutions the page needs: all, or as many as it can afford, evenly spread."""
    model, own = contents.model, _own_mhz(contents)
    mhz = sorted(set(model.frequencies_mhz))
    segments = sum(wire.segments for wire in model.wires)
    step = _step_deg(model, mhz[-1])
    directions = (360 / step + 20) * ((90 if model.ground else 180) / step + 1)
    fitting = max(math.floor(_MOST_OF_RUNS / (directions + _PER_SEGMENT * segments)), 1)
    check_count(runs, fitting, "runs of this model in one page", "use fewer values, or no --report", None)
    most = min(_MOST_NUMBERS / (directions + 2 * segments), _MOST_TERMS / (directions * segments))
    count = max(math.floor(max(most, _FEWEST_PICTURED) / runs), 1)
    if count == 1:
        return frozenset([own or mhz[len(mhz) // 2]])
    return frozenset([*mhz[:: math.ceil((len(mhz) - 1) / (count - 1)) or 1], mhz[-1], own or mhz[0]])


def render_model(results: Results, name: str) -> str:
    """The whole page. Each run has a result with its solution at each frequency that `pictured` named."""
    wirings: list[Json] = []
    few = sum(bool(result.solution) for result in results) <= _FEWEST_PICTURED
    first = _opening(results.runs[0])
    shown = [_run(run, first, few, wirings) for run in results.runs]
    content = {
        "look": data.look_data(),
        "reference": results.reference_ohms,
        "opening": first.mhz,
        "runs": shown,
        "wirings": wirings,
    }
    scripts = files("phasewright.figures.live")
    return (
        templates()
        .get_template("model.html")
        .render(
            title=one_line(results[0].mesh.model.title).strip() or Path(name).name,
            name=Path(name).name,
            runs=shown,
            labels=[run.task.label for run in results.runs],
            reference_ohms=results.reference_ohms,
            warnings=results.warnings,
            # No tag can open or close inside the script that holds it.
            content=Markup(
                json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
            ),
            plotly=Markup(_plotly()),
            figures=Markup("\n".join(scripts.joinpath(script).read_text("utf-8") for script in _SCRIPTS)),
        )
    )


def _own_mhz(contents: Contents) -> float | None:
    """The frequency nearest to the one that the file was drawn for, if it has one and they span it."""
    mhz = contents.model.frequencies_mhz
    if len(contents.own_mhz) != 1 or not min(mhz) <= contents.own_mhz[0] <= max(mhz):
        return None
    return min(mhz, key=lambda each: abs(each - contents.own_mhz[0]))


def _opening(run: Run) -> FrequencyResult:
    """At the file's own frequency, or else where the worst SWR of the feeds is least."""
    own, ohms = _own_mhz(run.task.contents), run.task.contents.reference_ohms

    def mismatch(result: FrequencyResult) -> tuple[bool, float]:
        return result.mhz != own, max(feed.swr(ohms) or 0 for feed in result.feeds) or math.inf

    return min((result for result in run.frequencies if result.solution), key=mismatch)


def _run(run: Run, first: FrequencyResult, few: bool, wirings: list[Json]) -> Json:
    """Adds the run's meshes to `wirings`. The patterns are finer if they are few, as is the `first` seen."""
    results = sorted(run.frequencies, key=lambda result: result.mhz)
    reference_ohms = run.task.contents.reference_ohms
    mhz = np.array([result.mhz for result in results])
    merits = _columns([_merits(result) for result in results])
    charts = of_solve.feed_charts(results, reference_ohms)
    for key, label in (("dbi", "greatest gain, dBi"), ("frontToBack", "front to back, dB")):
        charts[key] = Chart("MHz", label, [Curve("", mhz, np.array(merits[key], dtype=float))])
    meshes: dict[int, tuple[int, Wiring]] = {}
    pictures = {}
    for index, result in enumerate(results):
        if result.solution:
            mesh, currents = result.solution.mesh, of_solve.node_currents(result.solution)
            if id(mesh) not in meshes:
                meshes[id(mesh)] = len(wirings), wiring_of(mesh, currents)
                wirings.append(data.wiring_data(meshes[id(mesh)][1]))
            place, wiring = meshes[id(mesh)]
            pictures[index] = {"wiring": place, "currents": data.currents_data(currents[wiring.shown])}
            pictures[index] |= _pattern(result, _STEP_DEG / 2 if few or result is first else _STEP_DEG)
    return {
        "description": description(results[0].mesh),
        "mhz": mhz.tolist(),
        "merits": merits,
        "feeds": [
            _columns([_feed(result, feed, reference_ohms) for result in results])
            for feed in range(len(results[0].feeds))
        ],
        "charts": {key: data.chart_data(chart) for key, chart in charts.items()},
        "pictures": pictures,
    }


def _pattern(result: FrequencyResult, coarsest_deg: float) -> Json:
    solution, peak = result.solution, result.peak
    if solution is None or peak is None:
        return {}
    step = min(_step_deg(solution.mesh.model, result.mhz), coarsest_deg)
    theta = np.arange(0, 90.1 if solution.mesh.model.ground else 180.1, step)
    dbi = solution.gain_dbi(theta[:, None], peak.phi_deg + np.arange(0, 359.9, step), solution.voltages)
    return {
        "lobes": data.lobes_data(dbi[:, 2], step, peak.phi_deg),
        "cuts": [data.polar_data(cut) for cut in of_solve.pattern_cuts(solution, peak, step / 5)],
    }


def _step_deg(model: Model, mhz: float) -> float:
    """Of the pattern in space: finer for a large antenna, whose lobes are narrow."""
    ends = np.array([(wire.start, wire.end) for wire in model.wires]).reshape(-1, 3)
    sides = np.ptp(ends, axis=0)
    if model.ground:
        sides[2] = 2 * ends[:, 2].max()
    wavelengths = np.linalg.norm(sides) / wavelength(mhz)
    return _STEP_DEG / (1 if wavelengths < 3 else 2 if wavelengths < 8 else 4)


def _merits(result: FrequencyResult) -> dict[str, float | None]:
    peak = result.peak
    elevation, bearing = elevation_and_bearing(peak.theta_deg, peak.phi_deg) if peak else (None, None)
    return {
        "dbi": peak and peak.dbi,
        "bearing": bearing,
        "elevation": elevation,
        "frontToBack": peak and peak.front_to_back_db,
        "frontToRear": peak and peak.front_to_rear_db,
        "azimuthWidth": peak and peak.azimuth_beamwidth_deg,
        "elevationWidth": peak and peak.elevation_beamwidth_deg,
        "rdf": result.rdf_db,
        "averageGain": result.average_gain_db,
        "efficiency": result.efficiency and 100 * result.efficiency,
    }


def _feed(result: FrequencyResult, index: int, reference_ohms: float) -> dict[str, float | None]:
    feed = result.feeds[index]
    return {
        "r": None if feed.impedance is None else feed.impedance.real,
        "x": None if feed.impedance is None else feed.impedance.imag,
        "swr": feed.swr(reference_ohms),
        "amperes": abs(feed.current),
        "degrees": float(np.angle(feed.current, deg=True)),
        "watts": feed.power_w,
    }


def _columns(rows: list[dict[str, float | None]]) -> dict[str, list[float | None]]:
    return {key: data.rounded(np.array([row[key] for row in rows], dtype=float)) for key in rows[0]}


def _plotly() -> str:
    """The script that the plotly package carries. The package itself is slow to import, and not needed."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise OutputError("--report needs the package plotly; install it with pip")
    return Path(package.origin).with_name("package_data").joinpath("plotly.min.js").read_text("utf-8")
