"""Each export, read by the program that it is for; and the planned currents, tried in nec2c."""

import csv
import io
import json
import shutil
import subprocess
from collections import namedtuple
from functools import cache

import numpy as np
import pytest
import skrf

from phasewright.plan.outputs.exports import export
from support import run
from support.jobs import example, job_of, job_text, planned, sector_grid, table

NIGHT = "jobs/night_four_towers"
Nec = namedtuple("Nec", "currents moments pattern")
needs_nec2c = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")


@cache
def files_of(name):
    return export(example(name))[0]


def nec2c(deck, folder):
    """The feeds' currents, each tag's current moment, and the pattern's rows: zenith, azimuth, total dBi."""
    (folder / "in").write_text(deck)
    subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, check=True)
    text = (folder / "out").read_text()
    feeds = text.split("ANTENNA INPUT PARAMETERS")[1].splitlines()[3:][: deck.count("\nEX ")]
    moments = np.zeros(deck.count("\nGW "), complex)
    for row in map(str.split, text.split("CURRENTS AND LOCATION")[1].split("POWER BUDGET")[0].splitlines()):
        if len(row) == 10 and row[0].isdigit():
            moments[int(row[1]) - 1] += float(row[5]) * complex(float(row[6]), float(row[7]))
    rows = [line.split() for line in text.partition("RADIATION PATTERNS")[2].splitlines()]
    pattern = [(row[0], row[1], row[4]) for row in rows if len(row) >= 11 and row[0][-1].isdigit()]
    currents = np.array([complex(*map(float, line.split()[4:6])) for line in feeds])
    return Nec(currents, moments, np.array(pattern, float))


def goals_in_nec2c(design, quantity, wanted, folder):
    """The coverage and the greatest excess over a ceiling, with the currents or the moments as wanted."""
    cards = ["CE"]
    for tag, t in enumerate(design.towers, 1):
        place = f"{t.east_m:.3f} {t.north_m:.3f}"
        cards.append(f"GW {tag} 20 {place} 0 {place} {t.height_m:.3f} {t.radius_m}")
    cards += ["GE 1", "GN 1", f"FR 0 1 0 0 {design.job.frequency_mhz} 0"]
    cards += [f"LD 4 {tag} 1 1 {design.job.loss_ohms} 0" for tag in range(1, len(design.towers) + 1)]

    def driven(voltages, *requests):
        sources = [f"EX 0 {tag} 1 0 {v.real:.8g} {v.imag:.8g}" for tag, v in enumerate(voltages, 1)]
        return nec2c("\n".join([*cards, *sources, *requests, "EN\n"]), folder)

    per_volt = [getattr(driven(row + 1e-12, "XQ"), quantity) for row in np.eye(len(design.towers))]
    voltages = np.linalg.solve(np.transpose(per_volt), wanted)

    def gains(goal):
        directions = zip(*sector_grid(goal, 25, 5), strict=True)
        requests = (f"RP 0 1 1 1000 {90 - e:.3f} {90 - a:.3f} 0 0" for a, e in directions)
        return driven(voltages, *requests).pattern[:, 2]

    return (
        min(gains(goal).min() for goal in design.job.demands.of_kind("cover")),
        max(gains(goal).max() - goal.level_dbi for goal in design.job.demands.of_kind("protect")),
    )


@needs_nec2c
@pytest.mark.parametrize("name", ["jobs/day_three_towers", NIGHT, "jobs/site_search", "daytime", "nighttime"])
def test_nec2c_confirms_the_goals_with_the_planned_base_currents(name, tmp_path):
    design = example(name)
    cover_dbi, excess_db = goals_in_nec2c(design, "currents", design.currents, tmp_path)
    assert cover_dbi == pytest.approx(design.cover_dbi, abs=0.2)
    assert excess_db < 1.2


@needs_nec2c
def test_nec2c_confirms_tall_unequal_towers_with_the_planned_field_ratios(tmp_path):
    design = planned(
        table("tower", east_m=-90, north_m=10, height_m=150, radius_m=0.4),
        table("tower", east_m=85, north_m=-15, height_m=120, radius_m=0.3),
        table("cover", azimuth_deg=[70, 110]),
        table("protect", azimuth_deg=[250, 290], elevation_deg=[0, 20], max_dbi=-12),
        places=[(0, 0)],
    )
    ratios = [feed.field_ratio * np.exp(1j * np.radians(feed.phase_deg)) for feed in design.feeds]
    cover_dbi, excess_db = goals_in_nec2c(design, "moments", ratios, tmp_path)
    assert cover_dbi == pytest.approx(design.cover_dbi, abs=0.2)
    assert excess_db < 0.2


@needs_nec2c
@pytest.mark.parametrize("name", [NIGHT, "four_square"])
def test_array_nec_gives_the_design_in_nec2c(name, tmp_path):
    design = example(name)
    currents, _, pattern = nec2c(files_of(name)["array.nec"], tmp_path)
    # The deck has voltages, and the two methods differ by a few ohms in each feed's reactance.
    assert np.abs(currents - design.currents).max() < 0.15 * np.abs(design.currents).max()
    zenith, azimuth, gain = pattern[pattern[:, 2].argmax()]
    assert gain == pytest.approx(design.gain_dbi(90 - azimuth, 90 - zenith), abs=0.3)


def test_array_mininec_gives_the_planned_impedances_in_the_original_program():
    result = run("mininec", "-", "-o", "-", "--text", stdin=files_of(NIGHT)["array.mininec"])
    lines = [line for line in result.stdout.decode().splitlines() if "IMPEDANCE = (" in line]
    ohms = [complex(*map(float, line.split("(")[1].split("J")[0].split(","))) for line in lines]
    assert ohms == pytest.approx([feed.impedance for feed in example(NIGHT).feeds], rel=0.01, abs=0.3)


def optimal_json(name, *options):
    result = run("optimal", "-", "--json", *options, stdin=files_of(name)["optimal.in"])
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("name", [NIGHT, "four_square"])
def test_optimal_finds_the_design_again(name):
    found = np.array(optimal_json(name, "--modern")["voltages"]) @ [1, 1j]
    planned = np.array([feed.voltage for feed in example(name).feeds])
    assert found / found[1] == pytest.approx(planned / planned[1], abs=0.01)


def test_optimal_in_of_a_match_job_is_the_same_problem():
    assert optimal_json("td866", "--modern")["error"] == pytest.approx(example("td866").match_error, abs=0.01)
    assert optimal_json("td866")["error"] > example("td866").match_error - 0.01


def test_touchstone_turns_the_planned_currents_into_the_planned_voltages(tmp_path):
    (tmp_path / "array.s4p").write_text(files_of(NIGHT)["array.s4p"])
    network, design = skrf.Network(str(tmp_path / "array.s4p")), example(NIGHT)
    assert network.f == pytest.approx([1.25e6])
    assert network.z[0] @ design.currents == pytest.approx([feed.voltage for feed in design.feeds])


def test_parts_csv_lists_the_parts_of_the_spice_file():
    files = files_of(NIGHT)
    cards = (line.split() for line in files["feed.cir"].splitlines() if line[0] in "LC")
    built = {card[0]: float(card[3]) for card in cards if "_" not in card[0]}
    listed = {row["name"]: float(row["value"]) for row in csv.DictReader(io.StringIO(files["parts.csv"]))}
    assert listed == pytest.approx(built, rel=1e-4, abs=0)


def test_pattern_csv_accounts_for_the_power():
    rows = list(csv.DictReader(io.StringIO(files_of(NIGHT)["pattern.csv"])))
    elevation, field = (
        np.array([float(row[key]) for row in rows]) for key in ("elevation_deg", "field_mv_m")
    )
    areas = np.cos(np.radians(elevation)) * np.radians(1) * np.radians(np.where(elevation, 5, 2.5))
    assert field**2 @ areas / 376.73 == pytest.approx(5000 * example(NIGHT).efficiency, rel=0.005)
    assert 0 <= float(max(rows, key=lambda row: float(row["gain_dbi"]))["azimuth_deg"]) <= 40


def test_plan_json_has_towers_that_read_back_and_feeds_that_obey_ohms_law():
    data = json.loads(files_of(NIGHT)["plan.json"])
    towers = [table("tower", **tower) for tower in data["towers"]]
    job = job_of(job_text(*towers, table("cover", azimuth_deg=0), places=[]))
    assert job.sites == example(NIGHT).job.sites
    for feed in data["feeds"]:
        assert complex(*feed["voltage"]) == pytest.approx(
            complex(*feed["current"]) * complex(*feed["impedance"])
        )
    assert [goal["margin_db"] is None for goal in data["goals"]] == [True, False, False]
