import itertools

import numpy as np
import pytest

from dialects.basic.arithmetic import add, subtract
from dialects.basic.functions import log
from optimal.original import search
from optimal.problem import Effort, Problem
from support import GOLDEN, refusal, results, run
from support.optimal_runs import CASES, SAMPLE, SAMPLE_REPORT, optimal, sample_with

F = np.float32


@pytest.mark.parametrize("case", sorted(CASES.glob("*.in")), ids=lambda case: case.stem)
def test_report_is_the_originals(case):
    done = optimal(case)
    golden = GOLDEN / "optimal" / f"{case.stem.removesuffix('_commented')}.out"
    assert (done.stdout_bytes, done.stderr) == (golden.read_bytes(), "")


def test_published_figures():
    """TD-866, "Sample problem"."""
    rows = [line.split() for line in optimal("--text", stdin=SAMPLE).stdout.splitlines()]
    trace = rows[rows.index(["ITERATION", "ERROR"]) + 1 :][:22]
    assert [int(row[0]) for row in trace] == list(range(10, 230, 10))
    assert " ".join(row[1] for row in trace) == (
        "1233.411 1222.322 1219.684 1197.274 1193.403 1188.957 1184.84 1182.973 1181.16 1178.017 1172.157 "
        "1165.476 1159.169 1157.159 1154.309 1151.327 1149.454 1142.514 1134.836 887.8659 382.5797 3.573898"
    )
    for published in (
        "NUMBER OF ITERATIONS = 220",
        "LEAST SQUARES ERROR = 3.573898",
        "1 -7.468426E-02 .2037476 .2170042 110.1306",
        "2 1.093298 1.2362 1.6503 48.51037",
        "3 1.480106 -1.013934 1.794095 -34.41275",
        "1 10 11.08301",
        "2 -11 -9.60534",
        "3 -40 -40.50869",
        "4 -35 -34.55599",
        "INPUT POWER (WATTS) = 2.435024E-02",
    ):
        assert published.split() in rows


def test_installed_command_in_a_pipe():
    done = run("optimal", "--clock", "1985-10-24", stdin=SAMPLE)
    assert (done.returncode, done.stdout, done.stderr) == (0, SAMPLE_REPORT, b"")


def test_text_report_to_a_file(tmp_path):
    assert optimal(CASES / "two_feeds.in", "--text", "-o", tmp_path / "report").stdout == ""
    golden = (GOLDEN / "optimal" / "two_feeds.out").read_bytes()
    assert (tmp_path / "report").read_bytes() == golden.replace(b"\r\n", b"\n").removesuffix(b"\x1a")


def test_json():
    found = results("optimal", CASES / "td866_continued.in")
    assert (found["iterations"], len(found["errors"]), found["warnings"]) == (250, 250, [])
    assert found["error"] == found["errors"][-1] == pytest.approx(2.834091, abs=1e-6)
    assert found["voltages"][2] == pytest.approx([1.478646, -1.014718], abs=1e-6)
    assert found["gains_dbi"][0] == pytest.approx(11.08981, abs=1e-5)
    assert found["power_w"] == pytest.approx(2.431936e-2, abs=1e-8)


@pytest.mark.parametrize(("every", "listed"), [("-4", [4, 8]), ("2.5", [5, 10]), ("11", [])])
def test_odd_listing_intervals(every, listed):
    report = optimal("--text", stdin=sample_with(line_26="10", line_29=every)).stdout
    rows = report.partition("ERROR\n")[2].partition("*****")[0].splitlines()
    assert [int(row.split()[0]) for row in rows] == listed


def test_continuing_takes_a_step_even_if_the_error_is_met():
    assert results("optimal", stdin=sample_with(line_27="1E5") + "9\n1E5\nN\n")["iterations"] == 1


def test_continuing_for_no_iterations_runs_until_the_error_is_met(monkeypatch):
    answers = sample_with(line_26="5") + "0\n1230\nN\n"
    found = results("optimal", stdin=answers)
    assert found["errors"][-1] <= 1230 < min(found["errors"][:-1])
    monkeypatch.setattr("optimal.original.MAX_OPEN_ENDED_ITERATIONS", 2)
    assert "continue for 1 or more" in refusal("optimal", stdin=answers)


def test_fields_that_cancel_at_the_start_stop_the_original_only():
    answers = "2\n.01,0\n0,0\n.01,0\n1\n0\n1,0\n-1,0\n3,1\n5\n0\nN\n"
    assert "fields cancel at point 1; use --modern" in refusal("optimal", stdin=answers)
    assert results("optimal", "--modern", stdin=answers)["gains_dbi"] == pytest.approx([3])


def test_overflow_stops_the_original():
    assert "Overflow" in refusal("optimal", stdin=sample_with(line_22="1E30,1"))


def test_phase_on_an_axis_is_misprinted_with_a_warning():
    done = optimal(stdin="2\n.01,0\n0,0\n.01,0\n1\n0\n1,0\n.9,0\n-30,9\n1\n0\nN\n")
    assert "phase of feed" in done.stderr
    assert "--modern" in done.stderr


def one_step_at_a_time(problem, iterations):
    """The listing in scalars, with nothing tried ahead."""
    y, a = problem.admittance.astype(np.complex64), problem.fields.astype(np.complex64)
    wanted, weights = problem.wanted_dbi.astype(F), problem.weights.astype(F)
    scale, feeds = F(10) / log(F(10)), range(len(y))
    offset = F(2) * log(F(problem.radius_m)) * scale

    def evaluate(v):
        power, error, points = F(0), F(0), []
        for i in feeds:
            p1 = p2 = F(0)
            for j in feeds:
                p1 = add(p1, -y[i, j].imag * v[1, j], y[i, j].real * v[0, j])
                p2 = add(y[i, j].imag * v[0, j], v[1, j] * y[i, j].real, p2)
            power = add(v[0, i] * p1, v[1, i] * p2, power)
        power /= F(2)
        for row, gain, weight in zip(a, wanted, weights, strict=True):
            re = im = F(0)
            for i in feeds:
                re = add(re, -v[1, i] * row[i].imag, v[0, i] * row[i].real)
                im = add(im, v[0, i] * row[i].imag, v[1, i] * row[i].real)
            square = add(re * re, im * im)
            miss = subtract(gain, add(scale * log(F(0.016678) * square / power), offset))
            error = add(weight * miss * miss, error)
            points.append((row, re, im, square, weight * miss))
        return error, power, points

    voltages, errors = np.array([np.ones(len(y)), np.zeros(len(y))], F), []
    s0, power, points = evaluate(voltages)
    for _ in range(iterations):
        gradient = np.zeros_like(voltages)
        for part, k in itertools.product((0, 1), feeds):
            d1, d = add(*(voltages[part, j] * y[k, j].real for j in feeds)), F(0)
            for row, re, im, square, pull in points:
                along, across = (im, -re) if part else (re, im)
                d2 = F(2) * add(along * row[k].real, across * row[k].imag)
                d = add(pull * subtract(d1 / power, d2 / square), d)
            gradient[part, k] = F(2) * scale * d
        start, c0, c2 = voltages, F(0), F(0.03125)
        s2 = evaluate(subtract(start, c2 * gradient))[0]
        while c2 - c0 > 1e-7:
            c1 = (c2 + c0) / F(2)
            voltages = subtract(start, c1 * gradient)
            s1, power, points = evaluate(voltages)
            c0, s0, c2, s2 = (c1, s1, c2, s2) if s2 < s1 and s0 > s2 else (c0, s0, c1, s1)
        s0 = s1
        errors.append(s0)
    return errors


@pytest.mark.parametrize("seed", range(4))
def test_trying_steps_ahead_changes_no_bit(seed):
    random = np.random.default_rng(seed)
    feeds, points = random.integers(2, 11), random.integers(1, 21)
    root, susceptance = random.normal(size=(2, feeds, feeds)) / 30
    fields = random.normal(size=(points, feeds, 2)) @ [1, 1j] / 50
    wanted, weights = random.uniform(-40, 10, points), random.uniform(0, 3, points)
    problem = Problem(root @ root.T + 1j * (susceptance + susceptance.T), fields, wanted, weights, 50)
    assert list(search(problem, Effort(6)).errors) == one_step_at_a_time(problem, 6)
