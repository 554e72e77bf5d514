import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.shell.text import from_string
from phasewright.regression.compare import Tolerance, compare
from support import run


def differences(first, second, relative=1e-5, absolute=0.0, rounding=False, truncated=False):
    tolerance = Tolerance(relative, absolute, rounding, truncated)
    return compare(from_string(first), from_string(second), tolerance).differences


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (" .0120627 ,-1.77122E-02\r\n\x1a", "0.0120627, -0.0177122\n\n"),
        ("  11-26-1986      12:00:00", "  12-21-2026      07:31:59"),
        ("made 2026-12-21T07:00:00", "made 1986-11-26 12:00:00"),
        ("FILL MATRIX  : 0:00", "FILL MATRIX  : 1:02:03"),
        ("Date: 1/2/86, run time 3:10", "Date: 12/21/26, run time 9:20"),
        ("26-NOV-86", "1-Dec-2026"),
        ("5.255E-01   %-176.58", "0.5255 -176.58"),
        ("X = 1.0D+02", "X = 100.0001"),
    ],
)
def test_spelling_spacing_and_clock_readings_do_not_count(first, second):
    assert not differences(first, second)


@pytest.mark.parametrize(
    ("first", "second", "numbers"),
    [
        ("gain 11.083 dB", "gain 11.084 dB", (("11.083", "11.084"),)),
        ("50 + j12", "50 - j12", (("12", "-12"),)),
        ("1.5-20-30", "1.5-20-31", (("-30", "-31"),)),
        ("SWR 1.5:10", "SWR 1.6:10", (("1.5", "1.6"),)),
        ("ratio 3:10", "ratio 9:20", (("3", "9"), ("10", "20"))),
        ("currents 1:10:10", "currents 1:10:20", (("10", "20"),)),
        ("taps 10/12/14", "taps 10/12/16", (("14", "16"),)),
        ("X 5-10-3000", "X 5-10-4000", (("-3000", "-4000"),)),
        ("1e999", "5", (("1e999", "5"),)),
        ("gain 1", "loss 1", ()),
        ("1 2", "1 2 3", ()),
        ("1", "NaN", ()),
    ],
)
def test_a_difference_is_found(first, second, numbers):
    (found,) = differences(first, second)
    assert found.numbers == numbers


def test_each_tolerance_widens_the_match():
    assert differences("1.0 0", "1.1 1e-8", relative=0.1)[0].numbers == (("0", "1e-8"),)
    assert not differences("1.0 0", "1.1 1e-8", absolute=0.1)
    assert not differences("11.6", "11.56", rounding=True)
    assert differences("11.6", "11.54", rounding=True)


def test_an_extra_row_does_not_put_later_tables_out_of_step():
    (found,) = differences("A\n1 2\n3 4\nB\n5 6\n", "A\n1 2\nB\n5 6\n")
    assert (found.first.place.line, found.second) == (3, None)


def test_extra_lines_are_the_only_differences_in_a_report_that_repeats_itself():
    half = "NEAR FIELD\nX = 1\nY = 2\nPEAK 3\n" * 100
    found = differences(half + half, "extra\n" + half + "more\n" + half)
    assert [(each.first, each.second.text) for each in found] == [(None, "extra"), (None, "more")]


@given(st.text("0123456789.eEdD+-%j: /\nx"))
def test_any_text_agrees_with_itself(content):
    assert not differences(content, content, rounding=True)


def test_exit_status_tells_agreement_from_difference_and_trouble(tmp_path):
    (tmp_path / "a.out").write_text("title\nZ = 70.9\n")
    assert run("phasewright", "compare", "a.out", "-", stdin="title\nZ = 70.9", cwd=tmp_path).returncode == 0
    differing = run("phasewright", "compare", "a.out", "-", stdin="title\nZ = 71", cwd=tmp_path)
    assert differing.returncode == 1
    assert b"a.out, line 2" in differing.stdout
    assert run("phasewright", "compare", "a.out", "b.out", cwd=tmp_path).returncode == 2


@pytest.mark.parametrize(
    ("short", "full", "agree"),
    [
        ("0.28", "0.2882", True),
        ("-164.7", "-164.7999", True),
        ("0.00", "-0.004", True),
        ("1.47E-13", "1.4761799e-13", True),
        ("0.29", "0.2882", False),
        ("0.28", "0.2900", False),
        ("0.28", "0.29", False),
        ("-0.28", "0.2882", False),
    ],
)
def test_digits_that_were_cut_off(short, full, agree):
    assert differences(short, full)
    assert (not differences(short, full, truncated=True)) == agree
    assert (not differences(full, short, truncated=True)) == agree


@pytest.mark.parametrize("content", ["", "\n\n", "no result\n"])
def test_reports_without_a_number_do_not_agree(content, tmp_path):
    (tmp_path / "a.out").write_text(content)
    assert run("phasewright", "compare", "a.out", "a.out", cwd=tmp_path).returncode == 1
