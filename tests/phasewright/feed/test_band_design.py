import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dialects.shell.text import read_text
from phasewright.feed.outputs.spice import write_spice
from phasewright.feed.settings import Settings
from phasewright.feed.study import study_feed
from phasewright.plan.goals.reader import read_job
from phasewright.plan.planner import plan
from support.feed_arrays import AWKWARD, TUNED_LAYOUTS, random_array, study_of
from support.feed_bench import assert_delivers, needs_ngspice, run_ngspice, run_nodal
from support.jobs import example, sector_grid

JOBS = Path(__file__).with_name("jobs")
BEST = json.loads((JOBS / "best_known_band.json").read_text())


def least_energy(study):
    return study_feed(study.array, replace(study.settings, aim="energy", coil_q=1e6))


def worst_excess_db(design, steps=5):
    """By a nodal analysis of the SPICE file, on a fine grid of directions."""
    netlist, excesses = write_spice(design.network.network), []
    for antenna in map(design.antenna.at, np.linspace(*(design.network.band[k].mhz for k in (0, -1)), steps)):
        _, currents = run_nodal(netlist, antenna.impedance, antenna.mhz)
        for goal in design.job.demands.of_kind("protect"):
            excesses.append(antenna.gain_dbi(*sector_grid(goal, 71, 11), currents).max() - goal.level_dbi)
    return max(excesses)


@pytest.mark.parametrize("name", ["daytime", "nighttime", "jobs/day_three_towers", "jobs/night_four_towers"])
def test_the_examples_come_within_a_decibel_of_the_best_known(name):
    design, best = example(name), BEST[Path(name).name]
    study, excess = design.network, worst_excess_db(design)
    assert excess <= max(best["best_db"], 0) + 1
    assert -study.worst_margin.margin_db == pytest.approx(excess, abs=0.05)
    assert worst_excess_db(design, steps=13) <= excess + 0.2
    assert len(study.ratings.parts) <= best["parts"]
    assert study.worst_swr.swr <= max(best["today_swr"], 1.1)
    assert max(line.swr for line in study.ratings.lines) <= 4.05
    assert study.ratings.stored_j <= 2 * least_energy(study).ratings.stored_j


@pytest.mark.parametrize("layout", TUNED_LAYOUTS)
def test_without_protections_the_currents_hold_better(layout):
    array = random_array(105, 2)
    study = study_of(array, Settings(layout=layout))
    errors = [
        max(point.current_error_percent for point in each.band) for each in (study, least_energy(study))
    ]
    assert errors[0] < errors[1] / 4
    assert_delivers(run_nodal(write_spice(study.network), array.impedance, array.mhz), array.currents)
    assert study_of(array, Settings(layout=layout)).network == study.network


@pytest.mark.parametrize("name", ["negative", "no current", "superdirective"])
def test_awkward_arrays_keep_their_currents_and_fare_no_worse(name):
    array = AWKWARD[name]
    study = study_of(array, Settings(builds=1), [np.arange(180, 220, 4)])
    assert_delivers(run_nodal(write_spice(study.network), array.impedance, array.mhz), array.currents)
    assert study.worst_margin.margin_db >= least_energy(study).worst_margin.margin_db - 0.1


@pytest.mark.parametrize(("line_swr", "most"), [(None, 2), (1.3, 1.3)])
def test_a_broadcasters_lines_stay_nearly_matched(line_swr, most):
    study = study_of(random_array(6, 3), Settings(line_swr=line_swr, builds=1))
    assert max(line.swr for line in study.ratings.lines) <= most + 0.02
    assert len(study.ratings.parts) < len(least_energy(study).ratings.parts)


def test_room_under_a_ceiling_is_not_spent_on_a_touchy_network():
    study = example("daytime").network
    assert study.holds_in_band
    assert study.tolerance.share_kept > 0.95
    assert study.tolerance.drift < 3 * least_energy(study).tolerance.drift


def test_a_protection_that_fails_in_the_band_is_reported_and_no_part_idles():
    design = plan(read_job(read_text(JOBS / "band_protection.toml")))
    study, excess = design.network, worst_excess_db(design)
    assert 1 < excess < 13.9 / 2
    assert any(f"fails in the band: it is {excess:.2f} dB over" in warning for warning in design.warnings)
    assert f"fails in that band: the worst margin is −{excess:.2f} dB" in " ".join(study.verdict)
    assert f"worst margin -{excess:.2f} dB" in repr(study)
    assert len(study.ratings.parts) <= 12
    assert min(part.rms_amperes**2 * abs(part.reactance_ohms) for part in study.ratings.parts) > 0.02 * 1500


@needs_ngspice
@pytest.mark.parametrize("aim", ["band", "energy"])
def test_a_null_is_as_deep_as_planned_with_lossy_coils_and_lines(aim, tmp_path):
    job = read_job(read_text(JOBS / "coil_loss.toml"))
    design = plan(replace(job, network=replace(job.network, aim=aim, line_loss_db_100m=2)))
    netlist = write_spice(design.network.network)
    for coil in (part for part in design.network.ratings.parts if part.kind == "coil"):
        (card,) = (line.split() for line in netlist.splitlines() if line.startswith(f"R{coil.name} "))
        assert float(card[3]) == pytest.approx(coil.reactance_ohms / 150)
    measured = run_ngspice(netlist, design.antenna.impedance, job.frequency_mhz, tmp_path)
    assert_delivers(measured, design.currents)
    rear = design.antenna.gain_dbi(np.array([270.0]), np.zeros(1), measured[1])
    assert rear[0] == pytest.approx(design.gain_dbi(270, 0), abs=0.01)
