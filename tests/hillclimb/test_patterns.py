"""MAX_RAD and HILPAT."""

import numpy as np
import pytest
from scipy import linalg

from hillclimb.plot import triangle_figure
from support import INPUTS, call, complexes, refusal, results
from support.thesis import TRIANGLE_OHMS, steering, triangle_gain

TARGET = INPUTS / "max_rad/ch7_target_60_180.in"


def goal(beam, null, iterations=300):
    return f"{beam} {null}\n0 10\n0 10\n0 10\n{iterations}\n1000\n0.0001\n"


@pytest.mark.parametrize(("beam", "null"), [(60, 180), (0, 45), (90, 30), (-10.5, 400), (120, 121)])
def test_modern_max_rad_solves_the_generalised_eigenproblem(beam, null):
    basis = linalg.null_space(steering(null)[None])
    field = steering(beam) @ basis
    power = basis.conj().T @ TRIANGLE_OHMS.real @ basis / 36.5
    best = linalg.eigh(np.outer(field.conj(), field), power, eigvals_only=True)[-1] ** 0.5
    data = results("max_rad", "--modern", stdin=goal(beam, null))
    currents = complexes(data["currents"])
    assert [data["hill_height"], triangle_gain(currents, beam)] == pytest.approx([best, best], rel=1e-10)
    assert triangle_gain(currents, null) < 1e-12


@pytest.mark.parametrize("null", [30, 210])
def test_the_climb_survives_a_start_at_which_no_amplitudes_give_the_null(null):
    data = results("max_rad", stdin=goal(120, null))
    assert triangle_gain(complexes(data["currents"]), null) < 1e-4


def test_a_climb_that_falls_short_names_modern():
    assert "--modern" in results("max_rad", stdin=goal(60, 180, iterations=8))["warnings"][-1]


@pytest.mark.parametrize("flags", [[], ["--modern"]])
def test_a_null_on_top_of_the_beam_is_a_conflict(flags):
    outcome = call("max_rad", *flags, stdin=goal(-90, 270))
    assert (outcome.exit_code, outcome.stdout) == (1, "")
    assert "on top of the beam" in outcome.stderr


def test_max_rad_prints_iterations_only_on_request():
    assert "Error=" not in call("max_rad", TARGET).stdout
    report = call("max_rad", "--trace-from", 1, stdin=goal(60, 180, iterations=3)).stdout
    assert report.count("Error=") == 3
    assert report.index(" I=     1") < report.index("Initial HH") < report.index(" I=     2")


@pytest.mark.parametrize(("flags", "tolerance"), [([], 2e-6), (["--modern"], 1e-14)])
def test_hilpat_gives_the_cardioid(flags, tolerance):
    data = results("hilpat", INPUTS / "hilpat/cardioid.in", *flags)
    cardioid = 2 * np.cos(np.pi / 4 * (1 - np.cos(np.radians(data["azimuth_deg"]))))
    assert data["field"] == pytest.approx(cardioid, abs=tolerance)
    report = call("hilpat", INPUTS / "hilpat/cardioid.in", *flags).stdout.splitlines()
    assert (report[0], report[92][:23], len(report)) == (
        "  Emax=   2.000000    ",
        "           90   1.41421",
        363,
    )


def test_hilpat_says_when_there_is_no_current():
    assert "zero current" in refusal("hilpat", stdin="1\n0 0 0 0")


@pytest.mark.parametrize(
    ("program", "case", "suffix", "mark"),
    [
        ("hilpat", "cardioid", "png", b"\x89PNG"),
        ("max_rad", "ch5_null_0_45", "SVG", b"<?xml"),
        ("cap6hc", "ch7_6c_start", "pdf", b"%PDF"),
    ],
)
def test_plots_have_their_format_and_repeat(program, case, suffix, mark, tmp_path):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        assert call(program, INPUTS / program / f"{case}.in", "--modern", "--plot", path).exit_code == 0
    assert paths[0].read_bytes().startswith(mark)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_the_plot_marks_the_beam_and_the_null():
    currents = complexes(results("max_rad", TARGET, "--modern")["currents"])
    curve, beam, null = triangle_figure("", {"field": currents}, 60, -180).axes[0].lines
    assert curve.get_ydata() == pytest.approx(triangle_gain(currents, np.degrees(curve.get_xdata())))
    assert np.degrees([beam.get_xdata()[0], null.get_xdata()[0]]) == pytest.approx([60, 180])


def test_a_plot_needs_a_known_suffix_and_a_name_of_its_own(tmp_path):
    assert ".png, .svg or .pdf" in call("max_rad", TARGET, "--plot", tmp_path / "a.jpg").stderr
    assert call("max_rad", TARGET, "--plot", tmp_path / "a.svg", "-o", tmp_path / "a.svg").exit_code == 2
    assert not list(tmp_path.iterdir())
