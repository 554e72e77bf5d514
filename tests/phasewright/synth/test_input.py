import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.text import from_bytes, from_string
from phasewright.synth.amplitude.job import read_amplitude_job
from phasewright.synth.power.job import read_power_job
from support import EXAMPLES
from support.synth_runs import amplitude, job, power

POWER = "pattern const; alpha 0.4; "
TABLE = "alpha 0.4; c 5; pattern table; "
LINE = "pattern const; half_length 2; k0 3; "
SAMPLES = [path.read_bytes() for path in sorted((EXAMPLES / "synth").glob("*.txt"))]


def lines(text):
    return from_string(job(text), "job.txt")


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("", 1, "expected a line 'pattern"),
        ("pattern const; alpah 0.4", 2, "did you mean 'alpha'"),
        ("pattern cosine 2", 1, "did you mean 'cos'"),
        ("pattern cos", 1, "cos EXPONENT"),
        ("pattern cos -1", 1, "the exponent"),
        ("pattern const; alpha 0,4; c 5", 2, "decimal point"),
        ("pattern const; alpha nan; c 5", 2, "found 'nan'"),
        ("pattern const; alpha 0; c 5", 2, "alpha to be a number from 0.0001"),
        (POWER + "# no size", 4, "c for a line source or elements"),
        (POWER + "c 5; c 6", 4, "given on line 3"),
        (POWER + "c 5 6", 3, "c NUMBER"),
        (POWER + "c 1e9", 3, "to 400"),
        (POWER + "c 5; elements 8", 4, "conflicts with c on line 3"),
        (POWER + "c 5; point 0 1", 4, "need 'pattern table'"),
        (POWER + "c 5; branch odd", 4, "did you mean 'odd"),
        (POWER + "c 5; branch", 4, "unknown branch nothing"),
        (POWER + "c 100; branch all", 4, "only up to c = 60"),
        (POWER + "c 5; sweep_c 5 1 0.1", 4, "the last c"),
        (POWER + "c 5; sweep_c 1 5 0", 4, "the step"),
        (POWER + "c 5; sweep_c 1 50 1e-6", 4, "limited to 2000 steps"),
        (POWER + "elements 8; spacing 0.5", 5, "sector_deg"),
        (POWER + "elements 8.5; spacing 0.5; sector_deg 30", 3, "whole number"),
        (POWER + "elements 100000; spacing 0.5; sector_deg 30", 3, "to 512"),
        (POWER + "elements 8; spacing 1; sector_deg 30", 4, "grating lobes"),
        (POWER + "elements 2; spacing 0.001; sector_deg 1", 5, "too short"),
        (POWER + "elements 4; spacing 0.5; sector_deg 30; sweep_c 1 7 1", 6, "grating lobes"),
        (TABLE + "point 0 1", 3, "at least 2"),
        (TABLE + "point 0 1; point 1 -3", 5, "never negative"),
        (TABLE + "point 0 1; point 30 1", 5, "xi is sin"),
        (TABLE + "point 0 1; point 0.6 2; point 0.5 1", 6, "in order"),
        (TABLE + "point 0 1; point 0 2; point 0 3; point 1 1", 6, "two make a step"),
        (TABLE + "point 0 1; point 0 2", 3, "spike"),
        (TABLE + "0 1; 1 1", 4, "starts with point"),
        (TABLE + "point 0 0; point 1 0", 3, "zero everywhere"),
        (TABLE + "point 0 1; point 1e-9 1", 3, "spike"),
        (TABLE + "point -1 1; point 0.9 1; branch real", 6, "need an even target"),
        pytest.param(TABLE + "point 0 1;" * 2002, 2005, "limited to 2001 points", id="long table"),
    ],
)
def test_power_refusals(text, line, reason):
    with pytest.raises(InputError) as refusal:
        read_power_job(lines(text))
    assert str(refusal.value).startswith(f"job.txt, line {line}: ")
    assert reason in refusal.value.message


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        (LINE + "p 1", 5, "expected a line 'n"),
        (LINE + "n", 4, "1 to 50 values"),
        (LINE + "n 10,20", 4, "no commas"),
        (LINE + "n" + " 10" * 51, 4, "1 to 50 values"),
        (LINE + "n 10 1e9", 4, "to 10000000"),
        (LINE + "n 10 1", 4, "n to be at least 2"),
        (LINE + "n 10; k1 6", 5, "exceed 2 k0"),
        (LINE + "n 10; k1 1e6", 5, "limited to 2500"),
        (LINE + "n 10; cut 7.6", 5, "beyond k1 the kernel grows"),
        (LINE + "n 10; cut 0", 5, "positive"),
        (LINE + "n 10; p 0.5", 5, "p > 1/2"),
        (LINE + "n 10; accuracy 0.1", 5, "conflicts with n"),
        (LINE + "n 10; spacing 0.5", 5, "conflicts with half_length"),
        (LINE + "n 10; alpha 1", 5, "unknown keyword"),
        ("pattern const; half_length 2000; k0 3; n 10", 3, "same unit"),
    ],
)
def test_amplitude_refusals(text, line, reason):
    with pytest.raises(InputError) as refusal:
        read_amplitude_job(lines(text))
    assert str(refusal.value).startswith(f"job.txt, line {line}: ")
    assert reason in refusal.value.message


def test_a_file_as_people_type_and_save_it():
    typed = "# Größe\r\nALPHA = 4D-1\r\n\r\n\tC:\t5.  # aperture\r\n"
    typed += "Pattern Table\r\npoint −1, 1\r\npoint +1 .5\r\n\x1a"
    clean = read_power_job(lines(TABLE + "point -1 1; point 1 0.5"))
    for data in (codecs.BOM_UTF8 + typed.encode(), typed.encode("utf-16")):
        assert read_power_job(from_bytes(data)) == clean


@given(st.sampled_from(SAMPLES), st.integers(0, 400), st.integers(0, 400), st.binary(max_size=4))
def test_damaged_input_gives_a_job_or_our_own_error(sample, start, length, noise):
    for read in (read_power_job, read_amplitude_job):
        try:
            found = read(from_bytes(sample[:start] + noise + sample[start + length :]))
        except InputError as error:
            assert error.place.line >= 1  # noqa: PT017
        else:
            assert found.target.peak > 0


@given(st.lists(st.integers(0, 9), min_size=2, max_size=5).filter(any), st.integers(2, 6), st.integers(1, 89))
def test_any_small_table_gives_finite_weights(values, elements, sector):
    points = "".join(f"point {index / 2 - 1} {value};" for index, value in enumerate(values))
    text = f"pattern table; {points} elements {elements}; spacing 0.5; sector_deg {sector};"
    assert power(text + "alpha 0.4")["branches"]["best"]["certified"]
    assert amplitude(text + "n 50")["runs"][0]["l2_error"] > 0
