import json

import numpy as np
import pytest
from scipy.optimize import least_squares

from optimal.input_file import write_input
from optimal.landscape import as_reals, landscape_of
from optimal.modern import best_voltages, search
from optimal.problem import Problem
from support import GOLDEN, complexes, refusal, results
from support.optimal_runs import CASES, SAMPLE, optimal, problem_of, sample_with

BEST_KNOWN = json.loads((GOLDEN / "optimal" / "best_known_error.json").read_text())


def gains_dbi(problem, voltages):
    """TD-866, eq. 9."""
    power = np.vdot(voltages, problem.admittance @ voltages).real / 2
    return 10 * np.log10(0.016678 * abs(problem.fields @ voltages * (problem.radius_m or 1)) ** 2 / power)


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_reaches_the_best_known_error(name):
    found, problem = results("optimal", CASES / f"{name}.in", "--modern"), problem_of(name)
    gains = gains_dbi(problem, complexes(found["voltages"]))
    assert found["gains_dbi"] == pytest.approx(gains, abs=1e-9)
    assert found["error"] == pytest.approx(problem.weights @ (gains - problem.wanted_dbi) ** 2, abs=1e-9)
    assert round(found["error"], 6) <= BEST_KNOWN[name]


def test_a_seed_repeats_and_no_seed_is_unlucky():
    problem = problem_of("ten_feeds_twenty_points")
    runs = [search(problem, seed=seed) for seed in (0, 1, 2, 3, 0)]
    assert runs[0].errors == runs[-1].errors != runs[1].errors
    assert max(run.error for run in runs) < BEST_KNOWN["ten_feeds_twenty_points"]


def test_report_keeps_its_layout():
    old, new = (optimal(*mode, stdin=SAMPLE).stdout for mode in ([], ["--modern"]))
    assert new.partition("ITERATION     ERROR")[0] == old.partition("ITERATION     ERROR")[0]
    assert "LEAST SQUARES ERROR = 1.880345 " in new


def test_continuing_never_loses_ground():
    errors = results("optimal", "--modern", CASES / "td866_continued.in")["errors"]
    assert np.diff(errors).max() < 1e-9


def test_more_feeds_and_points_than_the_original_takes():
    random = np.random.default_rng(1)
    fields, hidden = random.normal(size=(60, 12, 2)) @ [1, 1j], random.normal(size=(12, 2)) @ [1, 1j]
    array = Problem(np.eye(12) * (0.02 - 0.01j), fields, None, None)
    answers = write_input(Problem(array.admittance, fields, gains_dbi(array, hidden), np.ones(60)))
    assert "--modern takes more" in refusal("optimal", stdin=answers)
    assert results("optimal", "--modern", stdin=answers)["error"] < 1e-9
    assert "from 1 to 1000" in refusal("optimal", "--modern", stdin="1001\n")


def test_two_polarisations_reach_the_greatest_gain():
    """Asked for too much, the search must find the largest eigenvalue."""
    fields = np.random.default_rng(2).normal(size=(1, 2, 4, 2)) @ [1, 1j]
    found = best_voltages(np.eye(4) * 0.02 + 0j, fields, np.array([60.0]), np.ones(1))
    assert found.gains_dbi == pytest.approx(
        [10 * np.log10(0.016678 * np.linalg.norm(fields[0], 2) ** 2 / 0.01)]
    )


def test_least_squares_cannot_improve_the_answer():
    problem = problem_of("ten_feeds_twenty_points")
    found = search(problem)
    polished = least_squares(
        lambda x: problem.weights**0.5 * (gains_dbi(problem, x[:10] + 1j * x[10:]) - problem.wanted_dbi),
        as_reals(found.voltages),
    )
    assert 2 * polished.cost == pytest.approx(found.error, rel=1e-10)


def test_curvature_is_the_slopes_derivative():
    random = np.random.default_rng(3)
    fields, drive = random.normal(size=(5, 2, 3, 2)) @ [1, 1j], random.normal(size=(3, 2)) @ [1, 1j]
    landscape = landscape_of(np.diag([0.01, 0.02, 0.03]) + 0j, fields, np.linspace(-20, 5, 5), np.ones(5))
    nudges = np.hstack([np.eye(3), 1j * np.eye(3)]) * 1e-6
    ahead, behind = (landscape.slope(drive[:, None] + sign * nudges)[1] for sign in (1, -1))
    np.testing.assert_allclose(landscape.curvature(drive), as_reals((ahead - behind).T) / 2e-6, atol=1e-6)


def test_points_without_weight_do_not_count():
    weightless = {f"line_{line}": "0,0" for line in range(22, 26)}
    assert results("optimal", "--modern", stdin=sample_with(**weightless))["error"] == 0
    without = sample_with(line_8="3", line_10="", line_14="", line_18="", line_22="")
    assert results("optimal", "--modern", stdin=sample_with(line_22="10,0"))["error"] == pytest.approx(
        results("optimal", "--modern", stdin=without)["error"]
    )


def test_a_drive_that_rests_on_rounding_is_warned_of():
    found = results("optimal", "--modern", stdin="2\n.01,0\n.01001,0\n.01,0\n1\n0\n1,0\n0,1\n50,1\n9\n0\nN\n")
    assert found["power_w"] > 0
    assert "last digits" in found["warnings"][0]
