"""The modern engine against the reports of the original executable."""

import re

import numpy as np
import pytest
from click.testing import CliRunner

from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.remesh import refined, tapered
from mininec.files.read import read_model
from mininec.program.cli import main
from support import GOLDEN, INPUTS
from support.engine_models import ohms

# The reports whose impedances no bug of the original touches, but for ground_subtraction: see the last test.
CASES = """
    array2_cardioid array2_ports array3_ports array4_ports dipole_50pulses dipole_free dipole_short
    dipole_thick dipole_thin dipole_threshold ground_linear ground_one_medium ground_radials
    ground_six_media junction_star_end1 load_impedance load_laplace loop_octagon loop_square menu_tour
    monopole_end1 monopole_end2 near_dipole number_formats number_using one_segment_wires reask_checks
    reask_syntax save_names td866_driven td866_ports td938_inverted_l td938_inverted_l_30 td938_tee_05
    turnstile vee_bent vee_end1_end1 vee_end2_end1 yagi3
"""
GROUNDED_ON_SOIL = {"ground_linear", "menu_tour"}
# Patterns to leave out: one after a near H field has spoilt the media, and one that holds only two nulls.
SKIPPED_PATTERNS = {"ground_six_media": 1, "td866_driven": 1}


def answers(case):
    return INPUTS / "mininec" / f"{case}.in"


def golden(case):
    return (GOLDEN / "mininec" / f"{case}.out").read_text()


def report(text, *options):
    result = CliRunner().invoke(main, ["-", "--text", "-o", "-", *options], input=text)
    assert result.exit_code == 0, result.output
    return result.stdout


def impedances(text):
    return [complex(float(r), float(x)) for r, x in re.findall(r"IMPEDANCE = \((.*?),(.*?)J\)", text)]


def peak_near_fields(text):
    return [float(peak) for peak in re.findall(r"PEAK FIELD =(.*?)[VA]", text)]


def patterns(text):
    """The total field in dB, for each table in dBi or in V/m."""
    for table in re.findall(r"PATTERN DATA +\*+\n([^*]*)", text):
        lines = re.findall(r"^[-+ .%\dE]{40,}$", table, re.MULTILINE)
        rows = np.array([line.replace("%", " ").split() for line in lines], dtype=float)
        if len(rows):
            yield (
                rows[:, 4] if rows.shape[1] == 5 else 10 * np.log10(rows[:, 2] ** 2 + rows[:, 4] ** 2 + 1e-99)
            )


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("case", CASES.split())
def test_impedances_main_lobes_and_near_fields_agree(case):
    ours, theirs = report(answers(case).read_bytes(), "--modern"), golden(case)
    assert impedances(theirs)
    assert impedances(ours) == pytest.approx(impedances(theirs), rel=0.01)
    assert peak_near_fields(ours) == pytest.approx(peak_near_fields(theirs), rel=0.005)
    for number, (mine, expected) in enumerate(zip(patterns(ours), patterns(theirs), strict=True)):
        if case not in GROUNDED_ON_SOIL and number != SKIPPED_PATTERNS.get(case):
            lobe = expected > expected.max() - 3
            assert mine[lobe] == pytest.approx(expected[lobe], abs=0.05)


@pytest.mark.parametrize(("case", "counts"), [("ground_linear", (8, 6)), ("menu_tour", (6,))])
def test_over_soil_the_original_tends_to_our_gain_as_its_mesh_is_refined(case, counts):
    """The original gives a grounded pulse a perfect image, so its error is proportional to the segment."""

    def gains(factor, *options):
        text = answers(case).read_text()
        for count in counts:
            text, found = re.subn(rf"\n{count}\n(?=0,0,)", f"\n{count * factor}\n", text)
            assert found == 1
        return next(patterns(report(text, *options)))

    theirs, ours = (np.array([gains(factor, *mode) for factor in (1, 3)]) for mode in ((), ("--modern",)))
    peak = theirs[0].argmax()
    coarse_gap, fine_gap = (theirs - ours)[:, peak]
    assert coarse_gap > 0.25
    assert fine_gap == pytest.approx(coarse_gap / 3, abs=0.02)
    assert abs(ours[1, peak] - ours[0, peak]) < abs(theirs[1, peak] - theirs[0, peak])


def test_the_case_with_quarter_wave_segments_is_warned_of_and_converges_elsewhere():
    model, _ = read_model(answers("ground_subtraction"))
    assert any("too long" in warning for warning in warnings_for(model))
    fine, finer = (ohms(tapered(refined(model, factor))) for factor in (4, 8))
    assert fine == pytest.approx(finer, rel=0.03)
    assert abs(impedances(golden("ground_subtraction"))[0] / finer - 1) > 1
