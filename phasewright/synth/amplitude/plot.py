"""The paper's figures: the pattern and the current for each n."""

from matplotlib.figure import Figure

from phasewright.synth.amplitude.synthesis import AmplitudeResult
from phasewright.synth.panels import draw_array_factors, panels

LEGEND_ROWS = 13


def draw(result: AmplitudeResult) -> Figure:
    job, last = result.job, result.runs[-1]
    title = f"Amplitude pattern {job.target}, l = {job.half_length:.4g}, k₀ = {job.k0:.4g}"
    figure, axes = panels(title, [["pattern", "current"]] + [["array", "array"]] * bool(job.array))
    axes["pattern"].fill_between(result.k, result.wanted, color="0.88", label="target h")
    for run in result.runs:
        axes["pattern"].plot(result.k, run.amplitude, label=f"n = {run.n}")
        current = run.current.real if job.target.is_even else abs(run.current)
        axes["current"].plot(result.x, current, marker="." if job.array else "")
    axes["pattern"].set(xlabel="k", ylabel="amplitude |f|", ylim=(0, None))
    axes["pattern"].legend(fontsize="small", ncols=1 + len(result.runs) // LEGEND_ROWS)
    axes["current"].set(xlabel="x", ylabel="current j" if job.target.is_even else "current |j|")
    if job.array:
        tapers = {name.replace("_", " ").capitalize(): one.feed.weights for name, one in last.tapers.items()}
        draw_array_factors(axes["array"], job.array, tapers)
        axes["array"].set_title(f"n = {last.n}", fontsize="medium")
    return figure
