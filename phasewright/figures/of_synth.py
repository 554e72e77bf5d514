"""The figures of the two papers on synthesis: patterns and currents, and the functional against c."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from dialects.arrays import ComplexArray, FloatArray
from dialects.shell.look import Curve
from phasewright.figures.charts import Chart, chart_figure
from phasewright.synth.amplitude.synthesis import AmplitudeResult
from phasewright.synth.beam import decibels, visible_sines
from phasewright.synth.layout import phase_deg
from phasewright.synth.power.synthesis import PowerResult
from phasewright.synth.radiator import LinearArray


def amplitude_figure(result: AmplitudeResult) -> Figure:
    job, last, is_even = result.job, result.runs[-1], result.job.target.is_even
    patterns = [Curve(f"n = {run.n}", result.k, run.amplitude) for run in result.runs]
    currents = [
        Curve(f"n = {run.n}", result.x, run.current.real if is_even else np.abs(run.current), bool(job.array))
        for run in result.runs
    ]
    target = Curve("target h", result.k, result.wanted)
    rows = [
        [
            Chart("k", "amplitude |f|", patterns, y_range=(0, None), area=target),
            Chart("x", "current j" if is_even else "current |j|", currents),
        ]
    ]
    if job.array:
        tapers = {name.replace("_", " ").capitalize(): one.feed.weights for name, one in last.tapers.items()}
        rows.append([_array_factors(job.array, tapers, f"array factor for n = {last.n}, dB")])
    title = f"Amplitude pattern {job.target}, l = {job.half_length:.4g}, k₀ = {job.k0:.4g}"
    return chart_figure(*rows, title=title)


def power_figure(result: PowerResult) -> Figure:
    job, branches, is_array = result.job, result.branches.items(), bool(result.job.array)
    powers = [Curve(name, result.xi, np.square(np.abs(one.pattern))) for name, one in branches]
    currents = [Curve(name, one.x, np.abs(one.current), is_array) for name, one in branches]
    rows = [
        [
            Chart(
                "ξ", "power |f|²", powers, y_range=(0, None), area=Curve("target", result.xi, result.wanted)
            ),
            Chart(
                "ξ", "phase of f, degrees", [_phase(name, result.xi, one.pattern) for name, one in branches]
            ),
        ],
        [
            Chart("x", "current |u|", currents, y_range=(0, None)),
            Chart(
                "x", "phase of u, degrees", [_phase(n, one.x, one.current, is_array) for n, one in branches]
            ),
        ],
    ]
    if job.array:
        rows.append([_array_factors(job.array, {n: one.current for n, one in branches}, "array factor, dB")])
    if job.sweep:
        rows.append(_sweep(result))
    return chart_figure(*rows, title=f"Power pattern {job.target}, α = {job.alpha:g}, c = {job.c:.4g}")


def _array_factors(array: LinearArray, weights: Mapping[str, ComplexArray], y_label: str) -> Chart:
    """Every visible angle, in dB below each pattern's own peak."""
    sine = visible_sines(array)
    fields = {name: array.factor(values, sine) for name, values in weights.items()}
    curves = [
        Curve(name, np.degrees(np.arcsin(sine)), decibels((field / field.max()) ** 2).clip(-71))
        for name, field in fields.items()
    ]
    sector = (-array.sector_deg, array.sector_deg)
    return Chart("degrees from broadside", y_label, curves, y_range=(-70, 3), span=sector)


def _phase(name: str, x: FloatArray, values: ComplexArray, dots: bool = False) -> Curve:
    """The line is broken where the phase wraps."""
    degrees = np.round(phase_deg(values), 4)
    wraps = np.flatnonzero(abs(np.diff(degrees)) > 200) + 1
    return Curve(name, np.insert(x, wraps, np.nan), np.insert(degrees, wraps, np.nan), dots, joined=not dots)


def _sweep(result: PowerResult) -> list[Chart]:
    job, misfits, excesses = result.job, [], []
    for name, points in result.sweep.items():
        c, misfit, sigma = np.reshape([(point.c, point.sigma0, point.sigma) for point in points], (-1, 3)).T
        misfits.append(Curve(name, c, misfit.clip(1e-16), dots=len(c) < 20))
        excesses.append(Curve(name, c, (sigma - job.alpha).clip(1e-16), dots=len(c) < 20))
    births = {name: c for name, c in result.branch_points.items() if c and job.sweep[0] <= c <= job.sweep[-1]}
    return [
        Chart("c", "misfit σ₀", misfits, "log", marks=births),
        Chart("c", "functional σ − α", excesses, "log", marks=births),
    ]
