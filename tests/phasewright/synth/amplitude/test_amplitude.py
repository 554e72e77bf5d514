"""The closed form. Fixed values are the paper's, or come from the same separate program as the goldens."""

import csv
from functools import cache

import numpy as np
import pytest
from scipy.integrate import quad

from phasewright.synth.amplitude.least_order import least_order
from support import GOLDEN, INPUTS, call, complexes
from support.synth_runs import amplitude, job

ROWS = list(csv.DictReader((GOLDEN / "synth" / "published.csv").read_text().splitlines()))
VALUES = [(row, key) for row in ROWS for key in ("est", "msd", "current_norm")]
COSINE = "pattern cos 1; half_length 2; k0 3; "


@cache
def runs(name):
    return {run["n"]: run for run in amplitude((INPUTS / "synth" / name).read_text())["runs"]}


@pytest.mark.parametrize(("row", "key"), VALUES, ids=[f"{r['input']}-{r['n']}-{key}" for r, key in VALUES])
def test_published_tables(row, key):
    agrees = abs(runs(row["input"])[int(row["n"])][key] - float(row[key])) < 6e-5
    assert agrees == (key not in row["not_reproduced"].split())


def test_54_of_the_60_published_values_are_held_to():
    assert (len(VALUES), sum(len(row["not_reproduced"].split()) for row in ROWS)) == (60, 6)


@pytest.mark.parametrize(
    ("name", "n", "expected"),
    [
        ("table1.txt", 10, (0.278385, 0.295118, 0.505993, 0.536328)),
        ("table1.txt", 100, (0.029494, 0.028666, 0.665316, 0.107419)),
        ("table1.txt", 4000, (0.000733, -0.000869, 0.689250, 0.060654)),
        ("table2_k3.txt", 100, (0.148686, 0.164964, 0.921798, 0.417939)),
        ("table2_k3.txt", 4000, (0.022485, 0.102112, 0.951499, 0.412591)),
        ("table2_k9.txt", 4000, (0.019518, 0.037993, 1.674928, 0.390029)),
    ],
)
def test_six_decimals_and_the_true_error(name, n, expected):
    run = runs(name)[n]
    assert [run[key] for key in ("est", "msd", "current_norm", "l2_error")] == pytest.approx(
        expected, abs=1e-6
    )


def test_a_huge_n_gives_the_plain_fourier_transform():
    result = amplitude("pattern const; half_length 2; k0 3; n 10000000")
    x = np.array(result["x"])
    assert complexes(result["runs"][0]["current"]) == pytest.approx(
        3 / np.pi * np.sinc(3 * x / np.pi), abs=1e-6
    )


def test_a_wider_cut_and_an_uneven_table_against_adaptive_quadrature():
    result = amplitude("pattern table; point 0 1; point 1 0; half_length 2; k0 3; n 6; p 0.7; cut 7.5")
    x = result["x"][150]

    def kernel(k):
        return np.sinc(2 * k / 12.7 / np.pi) ** 12.7 * np.sqrt(6 / np.pi) / 7.5 * (1 - (k / 7.5) ** 2) ** 6

    window = quad(lambda k: kernel(k) * np.cos(k * x), -7.5, 7.5)[0]
    transform = quad(lambda k: (1 - k / 3) * np.exp(-1j * k * x), 0, 3, complex_func=True)[0] / (2 * np.pi)
    assert complexes(result["runs"][0]["current"])[150] == pytest.approx(window * transform, abs=1e-10)


def test_an_accuracy_gives_the_least_n():
    n = amplitude(COSINE + "accuracy 0.1")["runs"][0]["n"]
    before, found = amplitude(COSINE + f"n {n - 1} {n}")["runs"]
    assert before["l2_error"] > 0.1 >= found["l2_error"]


def test_an_accuracy_out_of_reach_names_the_least_error():
    done = call("phasewright", "synth", "amplitude", "-", stdin=job(COSINE + "accuracy 0.001"))
    assert done.exit_code == 1
    assert "the least true error is 0.060" in done.stderr


def test_the_least_n_is_found_in_a_dip_that_the_scan_steps_over():
    assert least_order(lambda n: abs(np.log(n / 5000)), 1, np.log(5000 / 4997.5)) == 4998
    assert least_order(lambda n: 1 / n, 7, 1) == 7


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ((16, 2, 15, 4000), [-36.68, 10.42, 10.23, -36.68, 8.67, 11.03, -36.30, 8.66, 11.04]),
        ((16, 2, 15, 100), [-48.27, 11.08, 9.95, -48.27, 9.72, 10.52, -46.33, 9.65, 10.56]),
        ((32, 1, 5, 4000), [-30.17, 4.44, 13.95, -30.17, 3.91, 14.47, -30.38, 4.03, 14.36]),
    ],
)
def test_beside_chebyshev_and_taylor(case, expected):
    text = "spacing 0.5; elements {}; pattern cos {}; sector_deg {}; n {}".format(*case)
    tapers = amplitude(text)["runs"][0]["tapers"]
    ours = [
        tapers[name][key]
        for name in ("closed_form", "chebyshev", "taylor")
        for key in ("sidelobe_db", "beamwidth_deg", "directivity_dbi")
    ]
    assert ours == pytest.approx(expected, abs=0.01)


def test_weights():
    run = amplitude("elements 16; spacing 0.5; pattern cos 2; sector_deg 15; n 100")["runs"][0]
    half = [1, 0.897930, 0.720484, 0.510774, 0.312779, 0.157652, 0.057277, 0.006224]
    assert complexes(run["tapers"]["closed_form"]["weights"]) == pytest.approx(half[::-1] + half, abs=1e-6)


def test_a_flat_top_at_close_spacing_against_its_own_pattern():
    ours = amplitude("elements 32; spacing 0.3; pattern const; sector_deg 30; n 4000")["runs"][0]["tapers"]
    ours = ours["closed_form"]
    sine = np.linspace(-1, 1, 20001)
    level = abs(np.polyval(complexes(ours["weights"]), np.exp(0.6j * np.pi * sine))) ** 2
    assert ours["directivity_dbi"] == pytest.approx(10 * np.log10(level.max() / level.mean()), abs=0.01)
    assert ours["sidelobe_db"] == pytest.approx(
        10 * np.log10(level[abs(sine) > 0.56].max() / level.max()), abs=0.01
    )
    assert 52 < ours["beamwidth_deg"] < 60


def test_two_close_elements_have_no_sidelobe_to_compare():
    tapers = amplitude("elements 2; spacing 0.2; pattern const; sector_deg 30; n 50")["runs"][0]["tapers"]
    assert list(tapers) == ["closed_form"]
    assert (tapers["closed_form"]["sidelobe_db"], tapers["closed_form"]["beamwidth_deg"]) == (None, None)
