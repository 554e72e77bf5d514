import json
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from dialects.shell.formats import to_json
from phasewright.feed import tolerance
from phasewright.feed.array import DrivenArray, Response
from phasewright.feed.circuit import Branch, Cable, Network, Part, named
from phasewright.feed.outputs.spice import write_spice
from phasewright.feed.outputs.study_json import study_data
from phasewright.feed.ratings import rate
from phasewright.feed.settings import Settings
from phasewright.feed.study import study_feed
from support import ROOT
from support.feed_arrays import (
    AWKWARD,
    MHZ,
    TUNED_LAYOUTS,
    WATTS,
    horizon_rows,
    monopole_impedance,
    random_array,
    study_of,
)
from support.feed_bench import assert_delivers, needs_ngspice, run_ngspice, run_nodal

ARRAY = AWKWARD["negative"]
SECTORS = [np.arange(180, 220), np.array([300])]
OMEGA = 2e6 * np.pi * MHZ
layouts = pytest.mark.parametrize("layout", TUNED_LAYOUTS)
least_energy = partial(Settings, aim="energy")


def sector_volts(currents, impedance, mhz=MHZ):
    """Each sector's largest field at full power."""
    currents = currents * np.sqrt(2 * WATTS / np.vdot(currents, impedance @ currents).real)
    return np.array([np.abs(horizon_rows(ARRAY, sector, mhz) @ currents).max() for sector in SECTORS])


def excess_db(study, factors, margin_db):
    _, currents = run_nodal(write_spice(study.network), ARRAY.impedance, MHZ, factors)
    ratio = sector_volts(currents, ARRAY.impedance) / sector_volts(ARRAY.currents, ARRAY.impedance)
    return 20 * np.log10(ratio) - margin_db


def test_ratings_of_an_l_section_follow_from_its_q():
    # 10 ohms to 50 takes a Q of 2: 20 ohms in series and 25 across the input.
    array = replace(AWKWARD["one tower of 50 ohms"], impedance=np.array([[10 + 0j]]), power_w=1000)
    ladder = (Part("tuning", True, -25), Part("tuning", False, 20))
    ratings = rate(named(Network("broadcast", MHZ, (), (Branch(ladder),), (0, 0), coil_q=1e9)), array)
    capacitor, coil = ratings.parts
    assert (coil.name, coil.kind, coil.position) == ("L12", "coil", "series")
    assert (coil.value * OMEGA, coil.rms_amperes, coil.peak_volts) == pytest.approx((20, 10, 200 * 2**0.5))
    assert (capacitor.value * OMEGA, capacitor.peak_volts) == pytest.approx((1 / 25, 100_000**0.5))
    assert (coil.loss_w, capacitor.loss_w) == pytest.approx((2e-6, 0), rel=1e-6, abs=0)
    assert ratings.stored_j * OMEGA / 1000 == pytest.approx(2)
    (stage,) = ratings.stages
    assert (stage.input_ohms, stage.lag_deg) == pytest.approx((50, np.degrees(np.arctan(2))))


@pytest.mark.parametrize("degrees", [5, 40, 100, 170, 400])
@pytest.mark.parametrize("load", [20 + 30j, 200 - 80j, 15 - 60j])
def test_ratings_of_a_mismatched_line_agree_with_sampling_it(degrees, load):
    array = replace(AWKWARD["one tower"], impedance=np.array([[load]]))
    network = Network("broadcast", MHZ, (), (Branch((Cable(50, degrees, 1),)),), (0, 0))
    (line,) = rate(network, array).lines
    back = np.radians(np.linspace(0, degrees, 20_001))
    volts = np.abs(array.amperes * (load * np.cos(back) + 50j * np.sin(back)))
    amperes = np.abs(array.amperes * (np.cos(back) + 1j * load / 50 * np.sin(back)))
    reflection = abs((load - 50) / (load + 50))
    assert line.swr == pytest.approx((1 + reflection) / (1 - reflection))
    assert (line.peak_volts, line.rms_amperes) == pytest.approx((volts.max(), amperes.max() / 2**0.5))
    assert line.stored_j * OMEGA == pytest.approx(np.mean(volts**2 / 50 + amperes**2 * 50) * back[-1] / 4)


@layouts
def test_the_loss_is_what_a_circuit_with_lossy_coils_and_lines_loses(layout):
    study = study_of(ARRAY, least_energy(layout=layout, coil_q=80, line_loss_db_100m=0.5))
    input_ohms, currents = run_nodal(write_spice(study.network), ARRAY.impedance, MHZ)
    efficiency = np.vdot(currents, ARRAY.impedance @ currents).real / input_ohms.real
    assert 1 - study.efficiency == pytest.approx(1 - efficiency, rel=1e-6)


@needs_ngspice
@layouts
def test_the_band_agrees_with_ngspice(layout, tmp_path):
    study = study_of(ARRAY, least_energy(layout=layout, builds=1), SECTORS, margin_db=1)
    assert [point.mhz for point in study.band] == [0.985, 0.9925, 1, 1.0075, 1.015]
    ceilings = sector_volts(ARRAY.currents, ARRAY.impedance) * 10 ** (1 / 20)
    for point in study.band:
        impedance = monopole_impedance(ARRAY.positions, point.mhz)
        input_ohms, currents = run_ngspice(write_spice(study.network), impedance, point.mhz, tmp_path)
        reflection = abs((input_ohms - 50) / (input_ohms + 50))
        volts = sector_volts(currents, impedance, point.mhz)
        assert point.input_ohms == pytest.approx(input_ohms, rel=1e-5)
        assert point.swr == pytest.approx((1 + reflection) / (1 - reflection), rel=1e-5)
        assert point.current_ratios == pytest.approx(currents / currents[ARRAY.reference], rel=1e-5)
        assert [field.mv_m for field in point.protections] == pytest.approx(volts / 2**0.5, rel=1e-5)
        margins = [field.margin_db for field in point.protections]
        assert margins == pytest.approx(20 * np.log10(ceilings / volts), abs=1e-4)


def test_both_polarisations_count_in_a_field():
    response = Response(MHZ, np.eye(1), (np.array([[[3], [4j]], [[1], [0]]]), np.array([[[0], [2]]])))
    assert response.strongest_fields(np.array([[1], [2j]])).tolist() == [[5, 2], [10, 4]]


@layouts
def test_the_share_of_good_builds_agrees_with_building_them_one_by_one(layout):
    study = study_of(
        ARRAY, least_energy(layout=layout, tolerance_percent=3, builds=4000), SECTORS, margin_db=0.1
    )
    random = np.random.default_rng(99)
    names = [part.name for part in study.ratings.parts]
    builds = ({name: random.uniform(0.97, 1.03) for name in names} for _ in range(400))
    kept = np.array([excess_db(study, factors, 0.1) for factors in builds]) <= 0.01
    assert 0.1 < study.tolerance.share_kept < 0.9
    assert study.tolerance.share_kept == pytest.approx(kept.all(axis=1).mean(), abs=0.075)  # 3 sigma
    shares = [odds.share_kept for odds in study.tolerance.protections]
    assert shares == pytest.approx(kept.mean(axis=0), abs=0.075)


def test_the_critical_parts_are_those_that_cost_the_most_margin():
    study = study_of(ARRAY, least_energy(builds=1), SECTORS)
    losses = {
        part.name: max(
            excess_db(study, {part.name: factor, f"R{part.name}": factor}, 0).max() for factor in (0.99, 1.01)
        )
        for part in study.ratings.parts
    }
    listed = {part.name: part.margin_loss_db for part in study.tolerance.critical_parts}
    assert list(listed) == sorted(losses, key=losses.get, reverse=True)[:10]
    assert listed == pytest.approx({name: losses[name] for name in listed}, abs=1e-5)


def test_without_protections_parts_are_ranked_by_current_error():
    study = study_of(ARRAY, least_energy(builds=20))
    errors = [part.current_error_percent for part in study.tolerance.critical_parts]
    assert errors == sorted(errors, reverse=True)
    assert errors[0] > 0
    assert (study.tolerance.share_kept, study.tolerance.critical_parts[0].margin_loss_db) == (1, None)


def test_exact_parts_keep_ceilings_that_the_plan_touches():
    result = study_of(ARRAY, least_energy(tolerance_percent=0, builds=5), SECTORS).tolerance
    assert (result.share_kept, result.swr.worst) == pytest.approx((1, 1))


def test_the_seed_decides_the_run_and_the_batch_size_does_not(monkeypatch):
    def run(seed):
        study = study_of(ARRAY, least_energy(builds=50, seed=seed), SECTORS)
        result = study.tolerance
        return [result.share_kept, result.swr.median, *(part.swr for part in study.tolerance.critical_parts)]

    first = run(1)
    assert run(1) == first != run(2)
    monkeypatch.setattr(tolerance, "NUMBERS_AT_ONCE", 700)
    assert run(1) == pytest.approx(first)


@pytest.mark.parametrize(
    ("name", "settings", "margin_db", "words"),
    [
        ("superdirective", least_energy(), 9, "SWR reaches"),
        ("twins in phase", least_energy(coil_q=10), 9, "most of it in the coils"),
        ("twins in phase", least_energy(), 0, "of builds keep every protection"),
        ("next to no current", least_energy(), 9, "hard to build"),
    ],
)
def test_warnings(name, settings, margin_db, words):
    warnings = study_of(AWKWARD[name], settings, SECTORS, margin_db).warnings
    assert any(words in warning for warning in warnings)


def test_an_array_that_no_real_coils_can_feed_keeps_its_drives_and_gets_a_warning():
    ohms = np.array([[1, 0.99], [0.99, 1]]) * 0.1 - 1300j * np.eye(2) + 3j * np.eye(2)[::-1]
    array = DrivenArray(1.0, ohms, np.array([1, -1 + 0.1j]), np.eye(2, 3), 100)
    study = study_feed(array, least_energy(builds=1))
    assert_delivers(run_nodal(write_spice(study.network), ohms, 1.0), array.currents)
    assert study.efficiency < 0.01
    assert "for perfect coils and cannot be built" in study.warnings[0]


def test_a_sound_design_has_no_warning():
    assert study_of(AWKWARD["twins in phase"], least_energy(), SECTORS, margin_db=9).warnings == []


@layouts
@pytest.mark.parametrize("name", AWKWARD)
def test_every_figure_is_finite(name, layout):
    study = study_of(AWKWARD[name], least_energy(layout=layout, builds=5), SECTORS)
    unknown = set(re.findall(r'"(\w+)": null', to_json(study_data(study))))
    assert unknown <= {"gain_dbi", "front_to_rear_db"}  # These arrays have no front.


def test_the_manual_lists_every_json_key():
    text = to_json(study_data(study_of(random_array(0), least_energy(builds=5), SECTORS)))
    assert json.loads(text)["tolerance"]["builds"] == 5
    quoted = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs" / "feed.md").read_text(encoding="utf-8")))
    assert set(re.findall(r'"(\w+)":', text)) <= set(re.findall(r"\w+", quoted))
