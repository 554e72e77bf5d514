"""A power synthesis as text, JSON and CSV."""

from dataclasses import asdict

from dialects.shell.formats import to_json
from phasewright.synth import layout
from phasewright.synth.beam import RIPPLE_REACH, SIDELOBES_FROM
from phasewright.synth.layout import column, facts, fixed, table
from phasewright.synth.power.solution import ArrayDesign, PowerSolution
from phasewright.synth.power.synthesis import PowerResult

_SYMMETRIES = {"real": "real pattern", "even": "even phase", "odd": "odd phase", "none": "none"}
_BIRTHS = {"c1": "odd1 leaves real", "c2_odd": "odd2 leaves odd1", "c2": "even leaves real"}


def text_report(result: PowerResult) -> str:
    job = result.job
    given = {
        "pattern": f"{job.target}, scaled by {result.scale:.9g} to an integral of 1",
        "alpha": f"{job.alpha:g}",
        **layout.array_facts(job.array),
        "c": f"{job.c:.9g}",
        "branch": " ".join(job.branches),
    }
    parts = [facts("Synthesis by power pattern", given)]
    parts += [facts(f"Branch {name}", _figures(solution)) for name, solution in result.branches.items()]
    if result.branch_points:
        points = {
            name: f"{'not reached' if c is None else fixed(c, 6)}  ({_BIRTHS[name]})"
            for name, c in result.branch_points.items()
        }
        parts.append(facts("Branch points", points))
    for name, solution in result.branches.items():
        parts += [_pattern_table(result, name, solution), _current_table(result, name, solution)]
    if job.sweep:
        parts += [_sweep_table(result, figure) for figure in ("sigma", "sigma0")]
    return "\n\n".join(parts) + "\n"


def json_report(result: PowerResult) -> str:
    job = result.job
    return to_json(
        {
            "pattern": str(job.target),
            "alpha": job.alpha,
            "c": job.c,
            "array": job.array and asdict(job.array),
            "target_scale": result.scale,
            "xi": result.xi,
            "target": result.wanted,
            "branches": {name: _branch_json(solution) for name, solution in result.branches.items()},
            "branch_points": result.branch_points,
            "sweep": {name: [asdict(point) for point in curve] for name, curve in result.sweep.items()},
            "warnings": result.warnings,
        }
    )


def csv_report(result: PowerResult) -> str:
    x = next(iter(result.branches.values())).x
    return layout.weights_csv(
        result.job.array, x, {name: one.current for name, one in result.branches.items()}
    )


def _figures(solution: PowerSolution) -> dict[str, str]:
    verdict = f"not certified; sigma is at most {solution.bound:.2e} above the optimum"
    rows = {
        "symmetry": _SYMMETRIES[solution.symmetry],
        "sigma": fixed(solution.sigma, 9),
        "sigma0 (misfit)": fixed(solution.sigma0, 9),
        "current norm squared": fixed(solution.current_norm2, 9),
        "mu": fixed(solution.mu, 9),
        "steps": str(solution.steps),
        "residual": f"{solution.residual:.1e}",
        "gap": f"{solution.gap:.5g}",
        "global optimum": "certified" if solution.certified else verdict,
    }
    if solution.zeros is not None and len(solution.zeros):
        rows["complex zeros, |xi| < 1"] = "  ".join(f"{z.real:z.5f}{z.imag:+.5f}i" for z in solution.zeros)
    return rows | (_design_figures(solution.design) if solution.design else {})


def _design_figures(design: ArrayDesign) -> dict[str, str]:
    rows = {
        f"ripple dB, |xi| <= {RIPPLE_REACH}": fixed(design.ripple_db, 2),
        f"sidelobes dB, |xi| >= {SIDELOBES_FROM}": fixed(design.sidelobe_db, 2),
        "amplitude ratio": fixed(design.feed.amplitude_ratio, 2),
        "feed efficiency": fixed(design.feed.efficiency, 3),
    }
    if choice := design.choice:
        rows["feeds with this pattern"] = (
            f"2^{choice.free_roots}; this is the easiest that a search found"
            if choice.worst_ratio is None
            else f"{2**choice.free_roots}; this is the easiest; the worst ratio is {choice.worst_ratio:.4g}"
        )
    return rows


def _pattern_table(result: PowerResult, name: str, solution: PowerSolution) -> str:
    rows = layout.table_rows(result.xi)
    columns = [
        ("xi", column(result.xi[rows], 2)),
        ("target", column(result.wanted[rows], 6)),
        ("power", column(abs(solution.pattern[rows]) ** 2, 6)),
        ("phase deg", column(layout.phase_deg(solution.pattern[rows]), 2)),
    ]
    return table(f"Pattern, branch {name}", columns)


def _current_table(result: PowerResult, name: str, solution: PowerSolution) -> str:
    if result.job.array and solution.design:
        weights = layout.polar_columns("amplitude", solution.design.feed.weights)
        return table(f"Weights, branch {name}", layout.element_columns(result.job.array) + weights)
    rows = layout.table_rows(solution.x)
    columns = [("x", column(solution.x[rows], 2)), *layout.polar_columns("amplitude", solution.current[rows])]
    return table(f"Current, branch {name}", columns)


def _sweep_table(result: PowerResult, figure: str) -> str:
    columns = [("c", column(result.job.sweep, 6))]
    for name, curve in result.sweep.items():
        values = {point.c: getattr(point, figure) for point in curve}
        columns.append((name, column(map(values.get, result.job.sweep), 9)))
    return table(f"Sweep of {figure}", columns)


def _branch_json(solution: PowerSolution) -> dict[str, object]:
    figures = ("symmetry", "sigma", "sigma0", "current_norm2", "mu", "gap", "certified", "bound", "steps")
    branch = {
        key: getattr(solution, key) for key in (*figures, "residual", "zeros", "pattern", "x", "current")
    }
    if design := solution.design:
        branch |= {
            "ripple_db": design.ripple_db,
            "sidelobe_db": design.sidelobe_db,
            **layout.feed_json(design.feed),
        }
        if design.choice:
            branch |= {
                "free_roots": design.choice.free_roots,
                "worst_amplitude_ratio": design.choice.worst_ratio,
            }
    return branch
