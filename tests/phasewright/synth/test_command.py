import csv
import json

import numpy as np
import pytest

from support import EXAMPLES, INPUTS, call, complexes, run

SYNTH = EXAMPLES / "synth"


def synth(*arguments, stdin=None):
    return call("phasewright", "synth", *arguments, stdin=stdin)


def words(report):
    return " ".join(report.split())


def test_json_and_weights_from_the_installed_command(tmp_path):
    done = run("phasewright", "synth", "power", SYNTH / "flat_top.txt", "--json", "--csv", tmp_path / "w.csv")
    assert (done.returncode, done.stderr) == (0, b"")
    rows = list(csv.DictReader((tmp_path / "w.csv").read_text().splitlines()))
    for name, branch in json.loads(done.stdout)["branches"].items():
        table = {
            key: np.array([float(r[key]) for r in rows if r["design"] == name]) for key in list(rows[0])[1:]
        }
        weights = complexes(branch["weights"])
        assert table["real"] + 1j * table["imag"] == pytest.approx(weights)
        assert table["amplitude"] * np.exp(1j * np.radians(table["phase_deg"])) == pytest.approx(weights)
        assert table["position_wavelengths"] == pytest.approx(np.arange(-3.75, 4, 0.5))


def test_power_report_and_plot(tmp_path):
    job = "pattern const\nalpha 0.4\nc 5\nbranch best real even\nsweep_c 4 5 0.5\n"
    report = words(synth("power", "-", "--plot", tmp_path / "p.svg", stdin=job).stdout)
    assert "sigma 0.440958948" in report
    assert "global optimum certified" in report
    assert "global optimum not certified" in report
    assert "c2_odd 4.374296" in report
    assert "1.00 0.500000 0.244879" in report
    assert "5.000000 0.440958948 0.444207708 0.440958948" in report
    assert "misfit" in (tmp_path / "p.svg").read_text(encoding="utf-8")


def test_array_report_and_plot(tmp_path):
    report = words(synth("power", SYNTH / "flat_top.txt", "--plot", tmp_path / "p.png").stdout)
    assert "amplitude ratio 3.61" in report
    assert "feeds with this pattern 64" in report
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_amplitude_report_says_what_the_columns_are():
    report = words(synth("amplitude", INPUTS / "synth" / "table1.txt").stdout)
    assert "10 0.278385 0.295118 0.505993 0.536328" in report
    assert "not a mean square" in report
    assert "the true error" in report


def test_a_small_unit_of_length_costs_the_report_no_digits():
    report = words(synth("amplitude", "-", stdin="pattern cos 1\nhalf_length 2000\nk0 0.003\nn 10").stdout)
    assert " 0.002850 " in report


def test_amplitude_array_report_weights_and_plot(tmp_path):
    report, plot = tmp_path / "r.txt", tmp_path / "p.svg"
    done = synth("amplitude", SYNTH / "pencil.txt", "-o", report, "--csv", "-", "--plot", plot)
    assert "Chebyshev -36.68 8.67 11.03" in words(report.read_text())
    assert len(list(csv.DictReader(done.stdout.splitlines()))) == 32
    assert "Taylor" in plot.read_text(encoding="utf-8")


def test_weights_alone_can_go_down_a_pipe():
    done = synth("amplitude", SYNTH / "least_n.txt", "--csv", "-")
    assert done.stdout.startswith("design,sample,x,amplitude,phase_deg,real,imag\n")


@pytest.mark.parametrize(
    ("ending", "options", "status", "reason"),
    [
        ("accuracy 1e-3", [], 1, "job.txt: no n up to"),
        ("n 0", [], 2, "job.txt, line 4"),
        ("n 10", ["--csv", "job.txt"], 2, "is an input"),
        ("n 10", ["--csv", "report"], 2, "two outputs"),
        ("n 10", ["--plot", "beam.bmp"], 2, ".png"),
    ],
)
def test_a_failure_leaves_the_old_report(tmp_path, monkeypatch, ending, options, status, reason):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job.txt").write_text(f"pattern const\nhalf_length 2\nk0 3\n{ending}\n")
    (tmp_path / "report").write_text("old")
    done = synth("amplitude", "job.txt", "-o", "report", *options)
    assert done.exit_code == status
    assert reason in done.stderr
    assert (tmp_path / "report").read_text() == "old"
