import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import j0

from dialects.errors import InputError
from dialects.shell.text import read_text
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.reader import read_station
from phasewright.fcc.station import Augmentation, LicensedTower, Station
from phasewright.fcc.vertical import q_factor, vertical_factor
from support import GOLDEN, INPUTS

SAMPLE = read_station(read_text(INPUTS / "fcc" / "rule_sample.toml"))
PUBLISHED = json.loads((GOLDEN / "fcc" / "rule_sample.json").read_text())


def test_vertical_factors_of_73_160():
    factors = [vertical_factor(tower, np.radians([30, 60])) for tower in SAMPLE.towers]
    assert np.round(factors, 4).tolist() == [[0.7698, 0.3458], [0.7364, 0.2960], [0.5930, 0.1423]]


@pytest.mark.parametrize("table", ["theoretical_mv_m", "standard_mv_m", "augmented_mv_m"])
def test_sample_tables_of_73_150_and_73_152(table):
    pattern = fcc_pattern(SAMPLE, PUBLISHED["azimuth_deg"], PUBLISHED["elevation_deg"])
    assert getattr(pattern, table).round(2).tolist() == PUBLISHED[table]


def test_sample_constants():
    pattern = fcc_pattern(SAMPLE)
    assert round(pattern.k_mv_m, 1) == PUBLISHED["k_mv_m"]
    assert round(pattern.q_mv_m, 2) == PUBLISHED["q_mv_m"]
    assert round(pattern.standard_rms_mv_m, 2) == PUBLISHED["standard_rms_mv_m"]


@pytest.mark.parametrize("seed", range(5))
def test_rms_is_the_rules_sum_of_bessel_functions(seed):
    ratio, phase, spacing, bearing = np.random.default_rng(seed).uniform(
        0, [[2], [360], [3000], [360]], (4, 6)
    )
    towers = tuple(map(LicensedTower, ratio, phase, spacing, bearing, [90] * 6))
    place = np.radians(spacing) * np.exp(1j * np.radians(bearing))
    terms = (
        np.outer(ratio, ratio) * np.cos(np.radians(phase[:, None] - phase)) * j0(abs(place[:, None] - place))
    )
    assert fcc_pattern(Station(towers, 1000, k_mv_m=1)).rms_mv_m == pytest.approx(np.sqrt(terms.sum()))


def test_augmented_rms_is_that_of_the_augmented_pattern():
    pattern = fcc_pattern(SAMPLE, np.arange(0, 360, 0.05), [0])
    assert pattern.augmented_rms_mv_m == pytest.approx(np.sqrt(np.mean(pattern.augmented_mv_m**2)))


def test_a_quarter_wave_tower_has_the_textbook_radiation_resistance():
    pattern = fcc_pattern(Station((LicensedTower(1, 0, 0, 0, 90),), 1000), [0], [0, 90])
    assert pattern.lossless_rms_mv_m == pytest.approx(59.96 * np.sqrt(1000 / 36.54), rel=1e-4)
    assert pattern.rms_mv_m == pytest.approx(59.96 * np.sqrt(1000 / 37.54), rel=1e-4)
    assert pattern.theoretical_mv_m[1, 0] == pytest.approx(0, abs=1e-9)


def test_q_keeps_a_floor_in_the_null_of_a_tall_tower():
    tower = LicensedTower(1, 0, 0, 0, 225)
    null = np.arcsin([360 / 225 - 1])
    assert q_factor((tower,), null) == pytest.approx(0.25 / 1.030776)
    assert len(fcc_pattern(Station((tower,), 1000)).unverified) == 1


def test_an_augmentation_spans_north():
    station = replace(SAMPLE, augmentations=(Augmentation(355, 30, 200),))
    pattern = fcc_pattern(station, [355, 5, 10], [0])
    assert pattern.augmented_mv_m[0, 0] == pytest.approx(200)
    assert (pattern.augmented_mv_m > pattern.standard_mv_m).tolist() == [[True, True, False]]


def test_too_large_an_rms_and_a_lowering_augmentation_are_warned_of():
    station = replace(SAMPLE, rms_mv_m=900, augmentations=(Augmentation(0, 4, 30),))
    lowering, too_large = fcc_pattern(station).warnings
    assert "at 0 degrees lowers the pattern" in lowering
    assert "one ohm" in too_large


@pytest.mark.parametrize("augmentation", [Augmentation(105, 60, 300), Augmentation(110, 180, 1250)])
def test_an_augmentation_under_the_theoretical_pattern_is_named_whatever_angles_are_asked(augmentation):
    (warning,) = fcc_pattern(replace(SAMPLE, augmentations=(augmentation,)), [0], [0]).warnings
    assert "under the theoretical pattern, which 73.152(d)(2)(ii) forbids" in warning


def test_a_pattern_shows_its_figures_and_not_its_tables():
    shown = repr(fcc_pattern(SAMPLE, [105, 235], [0, 30]))
    assert "standard RMS 719.63" in shown
    assert "augmented at elevation 0: from 39.00 at azimuth 235 to 1299.42 at azimuth 105" in shown


def test_towers_that_cancel_everywhere_are_refused():
    with pytest.raises(InputError, match="cancel"):
        fcc_pattern(Station((LicensedTower(1, 0, 0, 0, 90), LicensedTower(1, 180, 0, 0, 90)), 1000))
