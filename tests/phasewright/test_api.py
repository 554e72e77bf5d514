"""`import phasewright`, as a notebook uses it."""

import json
import subprocess
import sys
from importlib import import_module

import pytest

import phasewright as pw
from support import EXAMPLES, GOLDEN, INPUTS

DIPOLE = "CE\nGW 1 21 0 -.25 0 0 .25 0 1e-5\nGE 0\nEX 0 1 11 0 1 0\nFR 0 1 0 0 299.8 0\nEN\n"


def test_the_import_loads_nothing_else():
    script = "import sys; old = set(sys.modules); import phasewright; print(*set(sys.modules) - old)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["phasewright"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("dialects.text", "dialects.shell.text"),
        ("mininec.modern.solution", "mininec.engines.modern.solution"),
        ("phasewright.plan.reader", "phasewright.plan.goals.reader"),
    ],
)
def test_a_released_path_gives_the_very_same_module(old, new):
    assert import_module(old) is import_module(new)


def test_a_half_wave_dipole_has_its_textbook_gain():
    results = pw.solve_model(pw.read_model(text=DIPOLE))
    assert results.max_dbi[0] == pytest.approx(2.15, abs=0.05)
    assert "299.8" in repr(results)


def test_a_planned_job_keeps_under_its_bound():
    design = pw.plan_job(EXAMPLES / "daytime.toml")
    assert design.cover_dbi <= design.bound_dbi + 1e-6
    assert len(repr(design).splitlines()) < 40


def test_a_feed_for_a_file_has_the_currents_that_were_asked_for():
    study = pw.design_feed(EXAMPLES / "cardioid.nec", [1, -1j], power_w=100)
    assert study.amperes[1] / study.amperes[0] == pytest.approx(-1j)


def test_an_original_program_runs_on_a_string():
    ran = pw.run_program("optimal", (INPUTS / "optimal/td866.in").read_text(), "--clock", "1985-10-24")
    assert ran.report == (GOLDEN / "optimal/td866.out").read_text().rstrip("\x1a")
    steered = pw.run_program("max_rad", (INPUTS / "max_rad/ch7_target_60_180.in").read_text())
    designed = pw.run_program("cap6hc", steered.report, "--from-max-rad", "-", "--modern", "--json")
    assert json.loads(designed.report)["mag2"] == pytest.approx(0.8480, abs=0.005)


def test_mininec_saves_its_files_in_the_result_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = pw.run_program("mininec", (INPUTS / "mininec/yagi3.in").read_text())
    assert list(ran.files.values()) == [(GOLDEN / "mininec/yagi3.pat").read_text().rstrip("\x1a")]
    assert not list(tmp_path.iterdir())


def test_bad_input_raises_with_its_line():
    with pytest.raises(pw.InputError, match="line 1"):
        pw.run_program("hilpat", "two")
    with pytest.raises(pw.InputError, match="did you mean 'optimal'"):
        pw.run_program("optimum", "")
    with pytest.raises(pw.GoalError):
        pw.plan_job(EXAMPLES / "jobs/impossible.toml")
