"""The paper's figures: pattern and current of each branch, and the functional against c."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dialects.arrays import ComplexArray, FloatArray
from phasewright.synth.layout import phase_deg
from phasewright.synth.panels import draw_array_factors, panels
from phasewright.synth.power.synthesis import PowerResult

# Branches often share a curve, so their lines differ in width and dashes as well as colour.
_STYLES: dict[str, dict[str, Any]] = {
    "best": {"color": "C0", "linewidth": 2.4},
    "real": {"color": "C1", "linestyle": "--"},
    "odd1": {"color": "C2", "linestyle": "-."},
    "odd2": {"color": "C3", "linewidth": 1},
    "even": {"color": "k", "linestyle": ":"},
}


def draw(result: PowerResult) -> Figure:
    job = result.job
    rows = [["power", "phase"], ["current", "current phase"]]
    rows += [["array", "array"]] * bool(job.array) + [["sigma0", "sigma"]] * bool(job.sweep)
    figure, axes = panels(f"Power pattern {job.target}, α = {job.alpha:g}, c = {job.c:.4g}", rows)
    axes["power"].fill_between(result.xi, result.wanted, color="0.88", label="target")
    for name, solution in result.branches.items():
        style = _STYLES[name]
        axes["power"].plot(result.xi, abs(solution.pattern) ** 2, label=name, **style)
        axes["phase"].plot(*_phase_curve(result.xi, solution.pattern), **style)
        axes["current"].plot(solution.x, abs(solution.current), marker="." if job.array else "", **style)
        if job.array:
            axes["current phase"].plot(
                solution.x, phase_deg(solution.current), "o", color=style["color"], ms=4
            )
        else:
            axes["current phase"].plot(*_phase_curve(solution.x, solution.current), **style)
    axes["power"].set(xlabel="ξ", ylabel="power |f|²", ylim=(0, None))
    axes["power"].legend(fontsize="small")
    axes["phase"].set(xlabel="ξ", ylabel="phase of f, degrees")
    axes["current"].set(xlabel="x", ylabel="current |u|", ylim=(0, None))
    axes["current phase"].set(xlabel="x", ylabel="phase of u, degrees")
    if job.array:
        draw_array_factors(
            axes["array"], job.array, {name: one.current for name, one in result.branches.items()}
        )
    if job.sweep:
        _draw_sweep(axes["sigma0"], axes["sigma"], result)
    return figure


def _phase_curve(x: FloatArray, values: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """The phase, with the line broken where it wraps."""
    degrees = np.round(phase_deg(values), 4)
    wraps = np.flatnonzero(abs(np.diff(degrees)) > 200) + 1
    return np.insert(x, wraps, np.nan), np.insert(degrees, wraps, np.nan)


def _draw_sweep(misfit: Axes, excess: Axes, result: PowerResult) -> None:
    for name, curve in result.sweep.items():
        style: dict[str, Any] = _STYLES[name] | ({"marker": "."} if len(curve) < 20 else {})
        c = [point.c for point in curve]
        misfit.plot(c, [max(point.sigma0, 1e-16) for point in curve], label=name, **style)
        excess.plot(c, [max(point.sigma - result.job.alpha, 1e-16) for point in curve], **style)
    for panel, label, height in ((misfit, "misfit σ₀", 0.03), (excess, "functional σ − α", 0.8)):
        panel.set(xlabel="c", ylabel=label, yscale="log" if any(result.sweep.values()) else "linear")
        for index, (name, birth) in enumerate(result.branch_points.items()):
            if birth and result.job.sweep[0] <= birth <= result.job.sweep[-1]:
                panel.axvline(birth, color="0.5", linewidth=0.7)
                panel.text(birth, height + 0.07 * index, f" {name}", transform=panel.get_xaxis_transform())
    excess.legend(*misfit.get_legend_handles_labels(), fontsize="small", loc="upper right")
