"""An amplitude synthesis as text, JSON and CSV."""

from dataclasses import asdict

from dialects.shell.formats import to_json
from phasewright.synth import layout
from phasewright.synth.amplitude.synthesis import AmplitudeResult, OrderRun
from phasewright.synth.layout import column, facts, scaled_column, table

_MEANINGS = {
    "est": """signed integral of (h - G_n*h) / k0; the paper's "Est. (8)", which is not a norm""",
    "msd": """signed integral of (h - |f|) / k0; the paper's "MSD", which is not a mean square""",
    "current_norm": "root of the integral of |j|^2; the paper heads it as the square",
    "l2_error": "root of the integral of (h - |f|)^2; the true error, in which nothing cancels",
}


def text_report(result: AmplitudeResult) -> str:
    job, runs = result.job, result.runs
    given = {"pattern": str(job.target), **layout.array_facts(job.array)}
    given |= {key: f"{getattr(job, key):.9g}" for key in ("half_length", "k0", "k1", "cut", "p")}
    if job.accuracy is not None:
        given["accuracy"] = f"{job.accuracy:g}; the least n that reaches it is {runs[0].n}"
    errors = [(key, column((getattr(run.errors, key) for run in runs), 6)) for key in _MEANINGS]
    rows = layout.table_rows(result.k)
    patterns = [(f"n={run.n}", column(run.amplitude[rows], 6)) for run in runs]
    parts = [
        facts("Synthesis by amplitude pattern, in closed form", given),
        table("Errors", [("n", [str(run.n) for run in runs]), *errors]),
        facts("The columns", _MEANINGS),
        *(_taper_table(run) for run in runs if run.tapers),
        table(
            "Pattern |f|",
            [("k", scaled_column(result.k[rows], 4)), ("h", column(result.wanted[rows], 6)), *patterns],
        ),
        _current_table(result),
    ]
    return "\n\n".join(parts) + "\n"


def json_report(result: AmplitudeResult) -> str:
    job = result.job
    return to_json(
        {
            "pattern": str(job.target),
            **{key: getattr(job, key) for key in ("half_length", "k0", "k1", "cut", "p", "accuracy")},
            "array": job.array and asdict(job.array),
            "k": result.k,
            "target": result.wanted,
            "x": result.x,
            "runs": [_run_json(run) for run in result.runs],
            "warnings": result.warnings,
        }
    )


def csv_report(result: AmplitudeResult) -> str:
    return layout.weights_csv(result.job.array, result.x, {f"n={run.n}": run.current for run in result.runs})


def _taper_table(run: OrderRun) -> str:
    tapers = run.tapers.values()
    columns = [
        ("taper", [name.replace("_", " ").capitalize() for name in run.tapers]),
        ("sidelobe level dB", column((taper.lobes.sidelobe_db for taper in tapers), 2)),
        ("beamwidth deg", column((taper.lobes.beamwidth_deg for taper in tapers), 2)),
        ("directivity dBi", column((taper.lobes.directivity_dbi for taper in tapers), 2)),
    ]
    rivals = "beside tapers designed for its" if len(tapers) > 1 else "with no taper to match its"
    return table(f"Beam for n={run.n}, {rivals} sidelobe level", columns)


def _current_table(result: AmplitudeResult) -> str:
    array, rows = result.job.array, slice(None) if result.job.array else layout.table_rows(result.x)
    columns = layout.element_columns(array) if array else [("x", scaled_column(result.x[rows], 4))]
    for run in result.runs:
        current = run.tapers["closed_form"].feed.weights if array else run.current[rows]
        if result.job.target.is_even:
            columns.append((f"n={run.n}", scaled_column(current.real, 6)))
        else:
            columns += layout.polar_columns(f"n={run.n}", current)
    return table("Weights" if array else "Current j", columns)


def _run_json(run: OrderRun) -> dict[str, object]:
    tapers = {name: asdict(taper.lobes) | layout.feed_json(taper.feed) for name, taper in run.tapers.items()}
    return {
        "n": run.n,
        **asdict(run.errors),
        "amplitude": run.amplitude,
        "current": run.current,
        "tapers": tapers,
    }
