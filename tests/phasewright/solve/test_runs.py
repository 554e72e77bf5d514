"""A deck's runs, its symbols, and the ground that is asked for."""

from pathlib import Path

import numpy as np
import pytest

from phasewright.solve.results import solve_model
from support import refusal
from support.decks import deck, feeds, near_nec, opened, solve, solved

FEED = "EX 0 1 9 0 1 0"
TWO_RUNS = deck(
    "GW 1 15 0 0 0 0 0 6 .005",
    "GN 1;EX 0 1 1 0 1 0;FR 0 1 0 0 3.6 0;LD 4 1 1 1 3 780;XQ;FR 0 1 0 0 7.1 0;LD -1;LD 4 1 1 1 1 296;XQ",
    ge=1,
)
LOW = deck("GW 1 17 0 -5 2 0 5 2 .001", f"GN 2 0 0 0 13 .005;{FEED}", ge=1)


def dipole(whole=10, high="30ft"):
    return deck(f"SY whole={whole}, half=whole/2, high={high};GW 1 17 0 -half high 0 half high .001")


def rows(done):
    return np.genfromtxt(done.stdout.splitlines(), delimiter=",", names=True, ndmin=1)


def test_every_run_of_a_deck_is_solved_with_its_own_loads():
    report = solved(TWO_RUNS)
    assert [(entry["run"], entry["mhz"]) for entry in report["frequencies"]] == [(1, 3.6), (2, 7.1)]
    assert near_nec(feeds(report, frequency=1), [10.5 - 0.3j])  # nec2c
    assert "run 2 (standard input, line" in solve(TWO_RUNS).stdout


def test_the_exports_hold_every_run():
    assert set(rows(solve(TWO_RUNS, "--currents", "-"))[["run", "mhz"]].tolist()) == {(1, 3.6), (2, 7.1)}
    again = solved(solve(TWO_RUNS, "--nec", "-").stdout)
    assert near_nec(feeds(again, frequency=1), [10.5 - 0.3j])
    assert np.loadtxt(
        solve(TWO_RUNS, "--touchstone", "-").stdout.splitlines(), comments=["!", "#"]
    ).shape == (2, 3)
    assert "only the first of the 2 runs" in solve(TWO_RUNS, "--touchstone", "-", "--frequency", 5).stderr


def test_a_symbol_that_is_set_is_the_deck_with_that_value():
    assert feeds(solved(dipole(), "--set", "WHOLE=10.6")) == feeds(solved(dipole(10.6)))


def test_ranges_give_a_table_of_every_combination():
    arguments = ("--set", "whole=11:10:-0.5", "--set", "high=0ft:10ft:10ft")
    report = solved(dipole(), *arguments)
    values = [(whole, high) for whole in (11, 10.5, 10) for high in (0, 3.048)]
    assert [tuple(entry["symbols"].values()) for entry in report["frequencies"]] == values
    assert feeds(report, frequency=2) == pytest.approx(feeds(solved(dipole(10.5))))
    assert ["whole", "high", "MHz", "feed"] in [
        line.split()[:4] for line in solve(dipole(), *arguments).stdout.splitlines()
    ]
    assert report["warnings"] == []


def test_a_plain_number_for_a_symbol_in_feet_draws_a_warning():
    (warning,) = solved(dipole(), "--set", "high=35")["warnings"]
    assert "if you meant 35ft" in warning


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--set whol=3", "whole"),
        ("--set whole", "NAME=VALUE"),
        ("--set whole=1:2", "FIRST:LAST:STEP"),
        ("--set whole=1:2:0", "from first towards last"),
        ("--set whole=10,5", "decimal point"),
        ("--set whole=nan", "nan"),
        ("--set whole=1 --set Whole=2", "twice"),
        ("--set whole=1:2:.01 --set high=1:2:.01", "more than the limit"),
        ("--set whole=1:0:-1", "with whole = 0"),
        ("--toward 0 91", "elevation"),
    ],
)
def test_a_wrong_setting_gets_one_line(arguments, message):
    assert message in refusal("phasewright", "solve", "-", *arguments.split(), stdin=dipole())


def test_a_count_in_place_of_a_step_draws_a_warning():
    (warning,) = solved(deck(), "--sweep", 7, 7.3, 31)["warnings"]
    assert "passes the range" in warning
    assert "step by 0.01" in warning
    assert solved(deck(), "--sweep", 7, 7, 1)["warnings"] == []


def test_the_output_names_the_ground_that_was_used():
    perfect = LOW.replace("GN 2 0 0 0 13 .005", "GN 1")
    reports = [solved(deck()), solved(perfect), solved(LOW, "--ground", "mininec"), solved(LOW)]
    assert [report["ground"] for report in reports] == ["free", "perfect", "mininec", "sommerfeld"]
    assert feeds(reports[2]) == pytest.approx(feeds(reports[1]))
    assert "Sommerfeld ground (permittivity 13" in solve(LOW).stdout


def test_the_ground_wave_over_perfect_ground_falls_as_the_distance():
    mast = deck("GW 1 9 0 0 0 0 0 3 .01", "GN 1;EX 6 1 1 0 1 0;RP 1 1 2 0 0 0 0 90 1e4", 1, 1)
    report = solved(mast)
    assert "--ground-wave" in report["warnings"][0]
    wave = rows(solve(mast, "--ground-wave", "-"))
    assert wave["bearing_deg"].tolist() == [90, 0]
    volts = np.sqrt(59.96 * 3 * report["frequencies"][0]["power_w"])
    assert wave["e_theta_v_m"] == pytest.approx([volts / 1e4] * 2, rel=0.002)
    assert wave["e_radial_v_m"].max() < 1e-12


def test_a_deck_that_asks_for_directive_gain_gets_it():
    done = solve(deck(control=f"{FEED};LD 4 1 9 9 70 0;RP 0 1 1 1010 90 0 0 0"), "--pattern", "-")
    assert rows(done)["total_dbi"] == pytest.approx([2.12], abs=0.03)  # nec2c
    assert "leave out the losses" in done.stderr


def test_python_gets_arrays_solutions_and_a_short_table():
    results = solve_model(opened(deck(), *np.linspace(13, 15, 101)))
    assert results.impedance.shape == results.swr.shape == (101, 1)
    assert results.impedance[50] == pytest.approx(feeds(solved(deck())), rel=1e-3)
    assert results[50].solution.mhz == results.mhz[50] == 14
    assert "impedance ohms" in repr(results)
    assert len(repr(results).splitlines()) < 60
    assert len(solve_model(opened(TWO_RUNS))) == 2


def test_an_eznec_file_opens_but_has_no_symbols():
    path = Path(__file__).with_name("dipole.ez")
    assert near_nec(feeds(solved(path.read_bytes())), [71.7 - 2.5j])  # nec2c
    assert "only a NEC deck" in refusal("phasewright", "solve", path, "--set", "a=1")
