"""What a solved model puts in its figures: currents, cuts through its pattern, and its sweep."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.figure import Figure

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from dialects.shell.look import Curve, distinct, drawable
from dialects.shell.polar import Dial, Polar, decibel_scale, polar_figure
from mininec.engines.modern.solution import Solution
from phasewright.array.feeds import Feed
from phasewright.figures.charts import Chart, chart_figure
from phasewright.figures.wires import wires_figure
from phasewright.figures.wiring import wiring_of
from phasewright.solve.analysis import FrequencyResult
from phasewright.solve.angles import elevation_and_bearing
from phasewright.solve.beam import OVERHEAD_DEG
from phasewright.solve.peak import Peak

_POLARISATIONS = {"total": 2, "vertical": 0, "horizontal": 1}
_MOST_COMPARED = 64  # feeds


def geometry_figure(result: FrequencyResult) -> Figure:
    assert result.solution
    currents = node_currents(result.solution)
    wiring = wiring_of(result.solution.mesh, currents)
    return wires_figure(
        wiring, np.abs(currents[wiring.shown]), _title(result, f"current at {result.mhz:g} MHz")
    )


def pattern_figure(result: FrequencyResult) -> Figure:
    if result.solution is None or result.peak is None:
        raise InputError(f"the antenna takes no power at {result.mhz:g} MHz, so it has no pattern to plot")
    title = _title(result, f"gain at {result.mhz:g} MHz, at most {result.peak.dbi:.2f} dBi")
    return polar_figure(*pattern_cuts(result.solution, result.peak, 0.25), title=title)


def swr_figure(results: Sequence[FrequencyResult], reference_ohms: float) -> Figure:
    chart = feed_charts(sorted(results, key=lambda result: result.mhz), reference_ohms)["swr"]
    return chart_figure([chart], title=drawable(results[0].mesh.model.title), inches=(6, 3.6))


def node_currents(solution: Solution) -> ComplexArray:
    return solution.mesh.node_currents(solution.currents @ solution.voltages)


def pattern_cuts(solution: Solution, peak: Peak, step_deg: float) -> list[Polar]:
    """Round the compass and upright, through the peak. A beam overhead has a third, across the second."""

    def cut(
        dial: Dial, angles: FloatArray, theta: FloatArray | float, phi: FloatArray | float, where: str
    ) -> Polar:
        dbi = solution.gain_dbi(theta, phi, solution.voltages)
        curves = [Curve(name, angles, dbi[:, column]) for name, column in _POLARISATIONS.items()]
        return Polar(dial, curves, decibel_scale(peak.dbi), caption=f"dBi by {where}")

    overhead = abs(peak.theta_deg - 90) > 90 - OVERHEAD_DEG
    theta = 45.0 if overhead else peak.theta_deg  # Round the zenith itself there is nothing to see.
    bearings = np.arange(0, 360 + step_deg / 2, step_deg)
    cuts = [cut("compass", bearings, theta, 90 - bearings, f"bearing, at {90 - theta:z.0f}° elevation")]
    dial: Dial = "sky" if solution.mesh.model.ground else "upright"
    angles = bearings[bearings <= 180] if dial == "sky" else bearings
    for phi in (peak.phi_deg, peak.phi_deg + 90)[: 1 + overhead]:
        where = f"elevation, with bearing {round(elevation_and_bearing(90.0, phi)[1]) % 360}° to the right"
        cuts.append(cut(dial, angles, 90 - angles, phi, where))
    return cuts


def feed_charts(results: Sequence[FrequencyResult], reference_ohms: float) -> dict[str, Chart]:
    """Against rising frequency. Feeds that have the same impedance throughout share a curve."""
    mhz = np.array([result.mhz for result in results])

    def table(value: Callable[[Feed], complex | None]) -> ComplexArray:
        return np.array([[value(feed) for feed in result.feeds] for result in results], dtype=complex).T

    ohms, swr = table(lambda feed: feed.impedance), table(lambda feed: feed.swr(reference_ohms))
    # A logarithm's parts are the size and the angle, which each count as a share.
    logarithms = np.log(ohms + reference_ohms * 1e-6)
    parts = np.hstack((logarithms.real, logarithms.imag))
    feeds = [Curve(f"feed {number}", mhz, y) for number, y in enumerate(parts, 1)]
    unlike = distinct(feeds, 0.1) if len(feeds) <= _MOST_COMPARED else dict(enumerate(feeds))
    names = {k: feed.label.replace("= feed", "=") for k, feed in unlike.items()}

    def curves(values: FloatArray) -> list[Curve]:
        return [Curve(name, mhz, values[k], dots=len(mhz) < 30) for k, name in names.items()]

    gaps = ", where R > 0" * bool(np.isnan(swr).any())
    return {
        "swr": Chart("MHz", f"SWR on {reference_ohms:g} Ω{gaps}", curves(swr.real), "swr"),
        "resistance": Chart("MHz", "resistance R, Ω", curves(ohms.real)),
        "reactance": Chart("MHz", "reactance X, Ω", curves(np.where(np.isnan(ohms), np.nan, ohms.imag))),
    }


def _title(result: FrequencyResult, subject: str) -> str:
    return f"{drawable(result.mesh.model.title)}\n{subject}".strip()
