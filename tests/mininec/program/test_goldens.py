"""The original executable's reports, and the figures that the manuals publish."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from support import run
from support.mininec_runs import CASES, CLOCK, REPORTS, impedances, mininec, refusal, results

SAVED = (".cur", ".pat", ".nfe", ".nfh")
COMPLETE = sorted(path.stem for path in CASES.glob("*.in") if not path.stem.startswith("error_"))
WARNINGS = {
    "dipole_threshold": "exactly 1E-4 wavelength",
    "ground_six_media": "overwritten the heights",
    "ground_subtraction": "meet at z = 0",
    "inp_negative_z": "made positive",
    "load_laplace_orders": "left over",
    "menu_env_stale": "keeps the matrix and currents",
    "menu_ground_removed": "old connections",
    "menu_near_first": "leaves out the exact kernel",
    "menu_no_wires": "lists no currents",
    "negative_power": "two sources",
    "odd_numbers": "pulse 0",
    "sloper_antidiagonal": "x = -y",
    "vee_gap": "just misses",
}


@pytest.mark.parametrize("name", COMPLETE)
def test_every_file_has_the_originals_bytes_and_bugs_are_named(name):
    if (stored := CASES / f"{name}.inp").exists():
        shutil.copy(stored, "MININEC.INP")
    done = mininec(CASES / f"{name}.in")
    assert done.exit_code == 0

    written = {path.name: path.read_bytes() for path in Path().iterdir() if path.name != "MININEC.INP"}
    if not name.startswith("console_"):
        assert written.pop("REPORT.OUT") == (REPORTS / f"{name}.out").read_bytes()
    saved = [path.read_bytes() for path in REPORTS.glob(f"{name}.*") if path.suffix in SAVED]
    assert sorted(written.values()) == sorted(saved)

    warnings = [text for text in done.stderr.splitlines() if "answer refused" not in text]
    if name in WARNINGS:
        assert any(WARNINGS[name] in text and "--modern" in text for text in warnings)
    else:
        assert not warnings


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("error_too_many_pulses", "line 6: wire 1 brings the number of pulses to 59"),
        ("error_zero_volts", "line 13: no current flows in this source of 0 volts"),
        ("error_laplace_order8", "line 16: an S-parameter load of order 8"),
    ],
)
def test_a_fatal_error_names_its_cause_and_keeps_the_old_report(name, cause):
    Path("REPORT.OUT").write_text("old")
    assert cause in refusal(CASES / f"{name}.in")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"REPORT.OUT": "old"}


def test_the_installed_command_works_in_a_pipe():
    done = run("mininec", "-o", "-", *CLOCK, stdin=(CASES / "dipole_free.in").read_bytes())
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout == (REPORTS / "dipole_free.out").read_bytes()


@pytest.mark.parametrize(
    ("name", "published", "ohms"),
    [
        ("td938_inverted_l", 311.6818 - 468.1982j, 0.005),
        ("td938_inverted_l_30", 167 - 395j, 0.5),  # The manual's text has the wrong sign.
        ("td938_tee_05", 11.6 + 35.5j, 0.05),
    ],
)
def test_impedances_published_in_td938(name, published, ohms):
    assert impedances(CASES / f"{name}.in")[0] == pytest.approx(published, abs=ohms)


def test_admittances_published_in_td866():
    outer, middle, _ = (np.array(each["wires"][1]["currents"][0]) for each in _solutions("td866_ports"))
    assert complex(*outer) == pytest.approx(0.00241459 + 0.0164955j, rel=5e-4)
    assert complex(*middle) == pytest.approx(0.00261697 - 0.0256524j, rel=5e-4)


def _solutions(name):
    return results(CASES / f"{name}.in")["frequencies"]
