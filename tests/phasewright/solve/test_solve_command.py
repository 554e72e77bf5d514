import csv
import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest
import skrf

from phasewright.figures.of_solve import geometry_figure
from phasewright.solve.results import solve_model
from support import EXAMPLES, INPUTS, SCRIPTS, refusal, run
from support.decks import (
    DIPOLE,
    MAA,
    TOWER,
    deck,
    feeds,
    near_nec,
    nec2c,
    nec2c_impedances,
    needs_nec2c,
    read,
    solve,
    solved,
)

CARDIOID = (EXAMPLES / "cardioid.nec").read_text()
SHORT = deck("GW 1 11 0 0 -.1 0 0 .1 .0001", "EX 6 1 6 0 1 0")
FEED = "EX 0 1 9 0 1 0"


def columns(path):
    rows = list(csv.DictReader(path.read_text().splitlines()))
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


def test_the_installed_command_keeps_warnings_off_standard_output():
    result = run("phasewright", "solve", "-", "--json", stdin=deck(control=FEED + ";EK"))
    report = json.loads(result.stdout)
    assert result.stderr.decode().splitlines() == [f"warning: {warning}" for warning in report["warnings"]]
    assert len(report["warnings"]) == 1
    (entry,) = report["frequencies"]
    assert entry["mhz"] == 14
    assert entry["max_dbi"] == pytest.approx(2.13, abs=0.03)
    assert feeds(report)[0] == pytest.approx(feeds(report, "voltage")[0] / feeds(report, "current")[0])


def test_a_plain_run_loads_no_heavy_library():
    result = run("phasewright", "solve", "-", stdin=deck(), env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert b"numpy" in result.stderr
    assert not any(name in result.stderr for name in (b"scipy", b"matplotlib", b"tqdm"))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_sees_progress():
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    large = deck("GW 1 2500 0 0 0 0 0 500 .001").encode()
    with subprocess.Popen(
        [SCRIPTS / "phasewright", "solve", "-"], stdin=subprocess.PIPE, stderr=terminal
    ) as process:
        os.close(terminal)
        process.stdin.write(large)
        process.stdin.close()
        shown = os.read(screen, 1000)
        process.kill()
    os.close(screen)
    assert b"solving" in shown


def test_an_answer_file_gives_the_original_programs_impedances():
    report = solved((INPUTS / "mininec" / "array2_cardioid.in").read_bytes())
    voltage, current = feeds(report, "voltage"), feeds(report, "current")
    assert voltage[1] / voltage[0] == pytest.approx(-1j)
    assert current[1] / current[0] == pytest.approx(0.46 * np.exp(np.radians(-153) * 1j), abs=0.01)
    assert report["frequencies"][0]["front_to_back_db"] == pytest.approx(3.4, abs=0.1)


def test_current_sources_are_delivered_and_the_table_shows_volts_and_amperes():
    report = solved(CARDIOID)
    assert feeds(report, "current") == pytest.approx([1, -1j])
    entry = report["frequencies"][0]
    assert (entry["max_bearing_deg"], entry["max_elevation_deg"]) == (90, 0)
    assert entry["front_to_back_db"] > 25
    # The voltages that it reports, used as sources, must drive those currents.
    cards = [f"EX 0 {tag} 1 0 {v.real!r} {v.imag!r}" for tag, v in enumerate(feeds(report, "voltage"), 1)]
    driven = deck("GW 1 10 0 0 0 0 0 72 .25;GM 1 1 0 0 0 74.95 0 0 0", ";".join(["GN 1", *cards]), 1, 1)
    assert feeds(solved(driven), "current") == pytest.approx([1, -1j], abs=1e-4)
    row = next(line for line in solve(driven).stdout.splitlines() if " + j" in line).split()
    assert [float(cell) for cell in row[-5:-1]] == pytest.approx([57.8, -65.4, 1, -90], abs=1)


def test_a_feed_that_returns_power_keeps_its_sign_and_has_no_swr():
    close = deck(
        "GW 1 10 0 0 0 0 0 72 .25;GM 1 1 0 0 0 20 0 0 0", "GN 1;EX 6 1 1 0 1 0;EX 6 2 1 0 -2 0", 1, 1
    )
    report = solved(close)
    first, second = report["frequencies"][0]["feeds"]
    assert first["impedance"][0] < 0
    assert first["power_w"] < 0 < second["power_w"]
    assert first["swr"] is None
    assert "feed 1 has a negative resistance" in report["warnings"][0]
    row = next(line for line in solve(close).stdout.splitlines() if line.endswith("returns power")).split()
    assert (float(row[2]), row[5]) == (pytest.approx(first["impedance"][0], abs=0.01), "-")


def test_an_open_feed_and_an_antenna_that_takes_no_power_have_nulls():
    report = solved(CARDIOID.replace("cos(-lag) sin(-lag)", "0 0"))
    assert report["frequencies"][0]["feeds"][1]["impedance"] is None
    report = solved(deck(control=FEED + ";LD 4 1 9 9 -500"))
    assert report["frequencies"][0]["max_dbi"] is None
    assert "takes no power" in report["warnings"][0]


def test_a_base_is_connected_whatever_the_ge_flag():
    loose, tight = (solved(deck(TOWER, "GN 1;EX 0 1 1 0 1 0", 1, flag)) for flag in (0, 1))
    assert feeds(loose) == feeds(tight)
    assert near_nec(feeds(loose), [37.2 + 5.2j])  # nec2c with GE 1
    assert "here it is connected" in loose["warnings"][0]
    assert tight["warnings"] == []


@pytest.mark.parametrize("order", [1, -1])
def test_the_feed_is_on_its_segment_in_any_order_of_wires(order):
    geometry = ";".join([DIPOLE, "GW 2 5 900 0 0 900 0 1 .001"][::order])
    centre, end = (solved(deck(geometry, f"EX 0 1 {segment} 0 1 0")) for segment in (9, 1))
    assert near_nec(feeds(centre), [64 - 56j])  # nec2c
    assert abs(feeds(end)[0]) > 2500
    assert end["frequencies"][0]["feeds"][0]["position_m"] == pytest.approx([0, -5 + 5 / 17, 0])
    assert "-4.7059" in solve(deck(geometry, "EX 0 1 1 0 1 0")).stdout


def test_segments_shorter_than_the_radius_reach_the_engines_warning():
    step, warning = solved(deck(DIPOLE + ";GW 2 11 0 5 0 .02 5 0 .002"))["warnings"]
    assert "a step in radius" in step
    assert "wire 2 (standard input, line 3)" in warning
    assert "shorter than its radius" in warning


def test_a_narrow_lobe_is_found_between_the_grid_lines():
    # Half-wave dipoles far apart add their fields: twice the power gain of one, wherever they are in phase.
    high = deck("GW 1 17 0 -5 230 0 5 230 .001", FEED + ";GN 1", ge=1)
    assert solved(high)["frequencies"][0]["max_dbi"] == pytest.approx(2.13 + 6.02, abs=0.1)
    wire = deck("GW 1 101 0 0 0 57 31 83 .001", "EX 0 1 3 0 1 0")
    grid = np.loadtxt(solve(wire, "--pattern", "-", "--step", 1).stdout.splitlines()[1:], delimiter=",")
    assert solved(wire)["frequencies"][0]["max_dbi"] == pytest.approx(grid[:, 7].max(), abs=0.02)


def test_frequency_options_replace_the_files():
    report = solved(MAA, "--frequency", 7, "--sweep", 14, 14.3, 0.1)
    assert [entry["mhz"] for entry in report["frequencies"]] == [7, 14, 14.1, 14.2, 14.3]
    assert feeds(report, frequency=1) == pytest.approx(feeds(solved(MAA.replace("14.05", "14"))), rel=1e-3)


def test_swr_is_against_the_reference():
    for report, reference in (
        (solved(deck(), "--reference", 75), 75),
        (solved(deck(control=FEED + ";Z0 300")), 300),
    ):
        reflection = abs((feeds(report)[0] - reference) / (feeds(report)[0] + reference))
        assert report["frequencies"][0]["feeds"][0]["swr"] == pytest.approx(
            (1 + reflection) / (1 - reflection)
        )


def test_the_convergence_check_is_a_solve_with_halved_segments():
    rough = MAA.replace("0.001,\t10", "0.001,\t4")
    coarse, fine = solved(rough, "--converge"), solved(rough, "--refine", 2)
    check = coarse["frequencies"][0]["convergence"]
    assert (coarse["unknowns"], check["unknowns"], fine["unknowns"]) == (3, 7, 7)
    assert [complex(*ohms) for ohms in check["impedances"]] == feeds(fine)
    assert not check["converged"]
    assert "not converged" in coarse["warnings"][0]
    assert "not converged" not in solve(rough, "--refine", 16, "--converge").stdout


def test_the_pattern_of_a_short_dipole(tmp_path):
    solve(SHORT, "--pattern", tmp_path / "p.csv", "--step", 30)
    pattern = columns(tmp_path / "p.csv")
    assert len(pattern["mhz"]) == 7 * 12
    expected = 1.5 * np.sin(np.radians(pattern["theta_deg"])) ** 2
    np.testing.assert_allclose(10 ** (pattern["total_dbi"] / 10), expected, atol=0.01)
    np.testing.assert_array_equal(pattern["bearing_deg"], (90 - pattern["phi_deg"]) % 360)


def test_the_pattern_follows_the_rp_cards(tmp_path):
    solve(deck(control=FEED + ";RP 0 2 2 1000 -10 0 30 45"), "--pattern", tmp_path / "p.csv")
    pattern = columns(tmp_path / "p.csv")
    assert pattern["theta_deg"].tolist() == [-10, 20, -10, 20]
    assert pattern["elevation_deg"].tolist() == [80, 70, 80, 70]
    assert pattern["bearing_deg"].tolist() == [270, 90, 225, 45]


def test_the_current_on_a_short_dipole_is_a_triangle(tmp_path):
    solve(SHORT, "--currents", tmp_path / "c.csv")
    currents = columns(tmp_path / "c.csv")
    np.testing.assert_allclose(currents["real_a"], 1 - np.abs(currents["z_m"]) / 0.1, atol=0.08)


def test_near_fields_become_a_plane_wave_far_away(tmp_path):
    spherical = deck(control=FEED + ";NE 1 1 1 1 2000 0 90")
    assert "--near-fields" in solved(spherical)["warnings"][0]
    entry = solved(spherical, "--near-fields", tmp_path / "card.csv")["frequencies"][0]
    solve(deck(), "--near-fields", tmp_path / "asked.csv", "--at", 2000, 0, 0)
    for near in (columns(tmp_path / "card.csv"), columns(tmp_path / "asked.csv")):
        volts = math.sqrt(59.96 * entry["power_w"] * 10 ** (entry["max_dbi"] / 10))
        assert near["ey_v_m"] == pytest.approx(volts / 2000, rel=0.01)
        assert near["ey_v_m"] / near["hz_a_m"] == pytest.approx(376.7, rel=0.01)


def test_touchstone_holds_the_feeds_impedance_matrix(tmp_path):
    report = solved(CARDIOID, "--sweep", 0.9, 1.1, 0.1, "--touchstone", tmp_path / "a.s2p")
    for index, matrix in enumerate(skrf.Network(str(tmp_path / "a.s2p")).z):
        assert matrix @ [1, -1j] == pytest.approx(feeds(report, "voltage", index), rel=1e-6)


@needs_nec2c
def test_nec2c_runs_the_export_of_a_deck_that_it_cannot_read(tmp_path):
    report = solved(CARDIOID, "--sweep", 1, 1.02, 0.02, "--nec", tmp_path / "plain.nec")
    printout = nec2c((tmp_path / "plain.nec").read_text(), tmp_path)
    assert all(near_nec(feeds(report, frequency=run), nec2c_impedances(printout, run)) for run in (0, 1))


def test_plots_are_drawn_in_the_format_of_their_name(tmp_path):
    names = {"geometry": "g.png", "pattern": "p.svg", "swr": "s.pdf"}
    options = [part for kind, name in names.items() for part in (f"--plot-{kind}", tmp_path / name)]
    assert solve("CM $\\bad{ 給\n" + CARDIOID, *options).exit_code == 0
    assert [(tmp_path / name).read_bytes()[1:4] for name in names.values()] == [b"PNG", b"?xm", b"PDF"]


def test_a_far_off_wire_that_only_holds_a_line_is_not_drawn():
    remote = read(DIPOLE + ";GW 2 3 900 0 0 900 0 .1 .001", "EX 0 2 2 0 1 0;TL 1 9 2 2 50 5").model
    figure = geometry_figure(solve_model(remote)[0])
    assert figure.axes[0].get_xlim()[1] < 10
    assert "not drawn" in figure.get_supxlabel()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--frequency nan", "expected --frequency in MHz"),
        ("--frequency 7,1", "decimal point"),
        ("--frequency 0", "expected a frequency"),
        ("--sweep 8 7 0.1", "to rise"),
        ("--sweep 1 30 1e-9", "more than the limit"),
        ("--pattern - --step 0.001", "more than the limit"),
        ("--pattern - --sweep 1 30 0.01", "more than the limit"),
        ("--refine 1000", "limit"),
        ("--currents - --refine 20 --sweep 1 10 0.001", "currents are more than the limit"),
        ("--step 2", "no effect without --pattern"),
        ("--near-fields -", "add --at"),
        ("--touchstone a.s2p", "end in .s1p"),
        ("--plot-swr a.jpg", ".png, .svg or .pdf"),
        ("--pattern - --currents -", "named for two outputs"),
        ("--currents missing/a.csv", "folder does not exist"),
    ],
)
def test_a_wrong_option_gets_one_line_and_writes_nothing(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert message in refusal("phasewright", "solve", "-", *arguments.split(), stdin=deck())
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "what"),
    [("--sweep 1 9 0.001", "feed results"), ("--sweep 1 9 0.01 --touchstone -", "S param")],
)
def test_many_feeds_at_many_frequencies_are_refused(arguments, what):
    many = deck("GW 1 99 0 0 0 0 0 9 .001", ";".join(f"EX 0 1 {segment} 0 1" for segment in range(1, 100)))
    assert what in refusal("phasewright", "solve", "-", *arguments.split(), stdin=many)


def test_a_csv_of_many_rows_and_frequencies_keeps_them_in_order(tmp_path):
    solve(SHORT, "--pattern", tmp_path / "p.csv", "--step", 2, "--sweep", 14, 14.5, 0.5)
    pattern = columns(tmp_path / "p.csv")
    assert pattern["mhz"].tolist() == [14] * 91 * 180 + [14.5] * 91 * 180
    expected = 1.5 * np.sin(np.radians(pattern["theta_deg"])) ** 2
    np.testing.assert_allclose(10 ** (pattern["total_dbi"] / 10), expected, atol=0.01)


def test_the_export_never_replaces_the_model(tmp_path):
    (tmp_path / "a.nec").write_text(deck())
    result = run("phasewright", "solve", "a.nec", "--nec", "./a.nec", cwd=tmp_path)
    assert (result.returncode, (tmp_path / "a.nec").read_text()) == (2, deck())
