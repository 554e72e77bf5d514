"""Power synthesis for a line source. Fixed values come from a separate program; see the goldens' README."""

import json
from functools import cache

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.optimize import minimize

from phasewright.synth.power import descent
from phasewright.synth.power.best import find_best
from phasewright.synth.power.newton import newton
from phasewright.synth.power.problem import discretise
from phasewright.synth.target import CosineTarget, TableTarget
from support import GOLDEN, INPUTS, call, complexes
from support.synth_runs import power

REFERENCE = json.loads((GOLDEN / "synth" / "power_reference.json").read_text())
SYMMETRY = {"real": "real", "odd1": "odd", "odd2": "odd", "even": "even"}


@cache
def paper_case(name):
    return power((INPUTS / "synth" / name).read_text())


@pytest.mark.parametrize("branch", SYMMETRY)
@pytest.mark.parametrize("case", REFERENCE)
def test_the_four_branches(case, branch):
    ours, expected = paper_case(case)["branches"][branch], REFERENCE[case]["branches"][branch]
    for key in ("sigma", "sigma0", "current_norm2", "mu"):
        assert ours[key] == pytest.approx(expected[key], abs=1e-8)
    assert ours["gap"] == pytest.approx(expected["gap"], abs=1e-6)
    assert ours["certified"] == (expected["gap"] == 0)
    assert ours["symmetry"] == SYMMETRY[branch]
    assert ours["residual"] < 1e-11
    current = abs(complexes(ours["current"]))
    assert current[[0, ours["x"].index(0), -1]] == pytest.approx(
        [expected["end"], expected["centre"], expected["end"]], abs=1e-5
    )
    excess = ours["sigma"] - REFERENCE[case]["branches"]["even"]["sigma"]
    assert excess <= ours["bound"] + 1e-9


@pytest.mark.parametrize("case", REFERENCE)
def test_branch_points_optimum_and_zeros(case):
    ours, expected = paper_case(case), REFERENCE[case]
    assert ours["branch_points"] == pytest.approx(expected["branch_points"], abs=1e-6)
    best = ours["branches"]["best"]
    assert best["certified"]
    assert best["sigma"] == pytest.approx(expected["branches"]["even"]["sigma"], abs=1e-8)
    at = [ours["xi"].index(xi) for xi in (0, 0.5, 1)]
    assert abs(complexes(best["pattern"])[at]) ** 2 == pytest.approx(expected["optimal_power"], abs=1e-6)
    zeros = complexes(ours["branches"]["even"]["zeros"])
    assert zeros[0] == pytest.approx(-zeros[1])
    assert [abs(zeros[0].real), abs(zeros[0].imag)] == pytest.approx(expected["even_zero"], abs=1e-5)


@pytest.mark.parametrize(("branch", "sign_changes"), [("odd1", 3), ("odd2", 2)])
def test_odd_phase_currents_are_real_with_zeros(branch, sign_changes):
    current = complexes(paper_case("power_const.txt")["branches"][branch]["current"])
    assert abs(current.imag).max() < 1e-9
    assert np.count_nonzero(np.diff(np.sign(current.real))) == sign_changes


def test_newton_reaches_the_even_branch_from_a_quadratic_phase():
    problem = discretise(CosineTarget(0), 0.4, 5, None)
    solution = newton(problem, problem.amplitude * np.exp(1j * problem.sector.nodes**2))
    assert solution.steps <= 9
    assert solution.mu == pytest.approx(REFERENCE["power_const.txt"]["branches"]["even"]["mu"], abs=1e-8)


def test_sweep_shows_which_branch_is_the_optimum():
    result = power("pattern const; alpha 0.4; c 5; branch all; sweep_c 0.5 6 0.25")
    curves = {name: {p["c"]: p for p in curve} for name, curve in result["sweep"].items()}
    assert {name: min(curve) for name, curve in curves.items()} == {
        "best": 0.5, "real": 0.5, "odd1": 2.5, "odd2": 4.5, "even": 4.75
    }  # fmt: skip
    for c, point in curves["best"].items():
        leader = "real" if c < 2.48 else "odd1" if c < 4.37 else "odd2"
        assert point["sigma"] == pytest.approx(curves[leader][c]["sigma"], abs=1e-10)
    assert curves["real"][0.5]["sigma0"] == pytest.approx(3.0e-4, abs=5e-6)
    # The paper: the first branch point is near the first maximum of the real branch's misfit.
    assert max(curves["real"].values(), key=lambda point: point["sigma0"])["c"] == 2.5


def test_even_and_odd2_share_their_misfit_far_from_their_birth():
    result = power("pattern const; alpha 0.4; c 10; branch odd1 odd2 even")
    odd2, even = result["branches"]["odd2"], result["branches"]["even"]
    assert odd2["sigma0"] == pytest.approx(even["sigma0"], abs=1e-10)
    assert (odd2["symmetry"], even["symmetry"]) == ("odd", "even")
    assert "odd1" not in result["branches"]
    assert "no odd1 branch at c = 10" in result["warnings"][0]


def test_a_branch_that_has_not_arisen_is_an_unmet_goal():
    done = call("phasewright", "synth", "power", "-", stdin="pattern const\nalpha 0.4\nc 3\nbranch even")
    assert done.exit_code == 1
    assert "no even branch at c = 3" in done.stderr


def test_at_least_29_of_30_seeded_cases_are_certified():
    random = np.random.default_rng(7)
    certified = 0
    for index in range(30):
        c, alpha = random.uniform(1, 20), 0.01 * 200 ** random.uniform()
        problem = discretise(CosineTarget(index % 3), alpha, c, None)
        certified += problem.gap(find_best(problem).drive) <= 1e-9
    assert certified >= 29


def test_an_unfinished_search_reports_a_bound_that_holds(monkeypatch):
    monkeypatch.setattr(descent, "MAX_STEPS", 2)
    result = power("pattern const; alpha 0.4; c 5")
    best = result["branches"]["best"]
    assert not best["certified"]
    assert 0 < best["sigma"] - REFERENCE["power_const.txt"]["branches"]["even"]["sigma"] <= best["bound"]
    assert "not certified" in result["warnings"][0]


def test_an_uneven_table_against_a_direct_minimisation():
    result = power("pattern table; point -0.5 2; point 0 1; point 1 0.2; alpha 0.3; c 4")
    best = result["branches"]["best"]
    nodes, weights = np.polynomial.legendre.leggauss(30)
    xi = np.concatenate([nodes / 4 - 0.75, nodes / 4 - 0.25, nodes / 2 + 0.5])
    dxi = np.concatenate([weights / 4, weights / 4, weights / 2])
    wanted = np.interp(xi, [-0.5, 0, 1], [2, 1, 0.2], left=0) / 1.35
    x, dx = np.polynomial.legendre.leggauss(14)

    def sigma(parts):
        current = parts[:14] + 1j * parts[14:]
        level = abs(np.exp(4j * np.outer(xi, x)) @ (dx * current)) ** 2
        return dxi @ (wanted - level / (dxi @ level)) ** 2 + 0.3 * np.pi / 2 * dx @ abs(current) ** 2 / (
            dxi @ level
        )

    direct = minimize(sigma, np.random.default_rng(1).normal(size=28), tol=1e-8)
    assert best["certified"]
    assert best["sigma"] == pytest.approx(direct.fun, abs=1e-8)
    # The reported current gives the reported pattern, on the side of broadside that was asked for.
    waves = np.exp(4j * np.outer(result["xi"], best["x"]))
    pattern = simpson(waves * complexes(best["current"]), x=best["x"])
    assert pattern == pytest.approx(complexes(best["pattern"]), abs=1e-6)
    assert result["xi"][np.argmax(abs(pattern))] < 0


def test_a_level_table_is_the_constant_pattern():
    result = power("pattern table; point -1 7; point 0.3 7; point 1 7; alpha 0.4; c 5; branch real")
    expected = REFERENCE["power_const.txt"]["branches"]["real"]["sigma"]
    assert result["branches"]["real"]["sigma"] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("way", [1, -1])
def test_a_table_may_have_steps_and_run_either_way(way):
    points = ["point -1 0", "point -0.5 0", "point -0.5 1", "point 0.5 1", "point 0.5 0", "point 1 0"][::way]
    stepped = power(f"pattern table; {';'.join(points)}; alpha 0.4; c 8; branch real")
    bare = power("pattern table; point -0.5 1; point 0.5 1; alpha 0.4; c 8; branch real")
    assert stepped["branches"]["real"]["sigma"] == pytest.approx(bare["branches"]["real"]["sigma"], abs=1e-10)


def test_a_long_antenna_resolves_points_near_the_edge_of_the_sector():
    problem = discretise(TableTarget((-1, -0.97, 0.97, 1), (0, 1, 1, 0)), 0.4, 150, None)
    # Parseval: the smooth and the rough part of F² make up its square, which is 1.96 / 1.97² here.
    assert problem.integral(problem.wanted**2) + problem.rough == pytest.approx(1.96 / 1.97**2, abs=1e-11)
