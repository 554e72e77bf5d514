"""Files as people save them, bad answers, and where the output goes."""

import re
import struct
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.mininec_runs import CASES, DIPOLE, REPORTS, lines, mininec, refusal, results

GOLDEN = (REPORTS / "dipole_free.out").read_bytes()
CLEAN = (CASES / "dipole_free.in").read_text()


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.lower().encode(),
        CLEAN.replace("N\n", "n\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        (CLEAN.replace("\n", " \t\r\n") + "\r\n\r\n\x1ajunk").encode("utf-8-sig"),
        CLEAN.replace("-", "\u2212").encode("utf-16"),
        CLEAN.rstrip().encode(),
    ],
)
def test_a_file_as_people_save_it_gives_the_same_report(data):
    done = mininec("-o", "-", answers=data)
    assert (done.stdout_bytes, done.stderr) == (GOLDEN, "")


def test_each_refused_line_is_named():
    done = mininec(CASES / "reask_syntax.in")
    refused = re.findall(r"line (\d+): answer refused", done.stderr)
    assert list(map(int, refused)) == [3, 4, 9, 10, 11, 14, 23, 25]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("|C|N|Q", "|C|N", "line 17: expected G, E, X, L, F, C, P, N or Q for the next command"),
        ("|.001|", "|thin|", "line 9: expected the radius of wire 1, found 'thin'"),
        ("|.001|", "|NaN|", "line 9: expected the radius of wire 1, found 'NaN'"),
        ("|.001|", "|0,001|", "line 9: expected the radius of wire 1, found '0,001'"),
        ("|10|", "|-3|", "line 6: expected the number of segments"),
        ("REPORT.OUT", "", "line 2: expected a file name"),
        ("|5,1,0|", "|-1,1,0|", "line 13: expected a pulse number from 1"),
        ("|5,1,0|", "|5,1E30,0|", "line 15: MININEC stops with Overflow"),
        ("299.8|1|", "299.8|-1|-1|", "line 5: expected the number of media"),
        ("|0|C", "|1|Y|5,0|1,0|C", "line 16: the load's denominator is zero"),
        ("|0|C|N", "|1|N|5,-500,0|P|V|Y|10|N|0|90,0,1|0,0,1|N", "the input power is negative"),
        ("|C|N", "|E|-1|1|0,0|P|D|0,0,1|0,0,1|N", "medium 1 has neither permittivity nor conductivity"),
        ("|C|N", "|E|-1|1|1,0|P|D|90,0,1|0,0,1|N", "medium 1 has the constants of air"),
        ("|5,1,0|", "|5,1E-20,0|", "too small for single precision"),
        ("|C|N", "|P|D|0,1,700|0,1,700|N" * 5, "line 38: the report would exceed 2,000,000 lines"),
        ("|C|N", "|P|D|0,1,1000|0,1,1000|N", "1,000,000 directions exceed the limit of 500,000"),
        ("|C|N", "|N|E|0,1,100|0,1,100|0,1,100|N|N", "1,000,000 points exceed the limit of 50,000"),
        ("|1|1|10|0,0,-.24|0,0,.24|", "|-1|0|1|10|0,0,0|0,.4,0|", "line 7: wire 1 lies on the ground"),
        ("|1|10|", "|2|10|0,0,-.24|0,0,.24|.001|N|10|", "line 11: wire 2 is a duplicate of wire 1"),
        ("|C|N", "|C|Y|REPORT.OUT", "REPORT.OUT: is named for two outputs"),
        ("|C|N", "|C|Y|missing/AMPS", "missing/AMPS.OUT: cannot be written"),
        ("|C|N", "|C|N" + "|?" * 2000, "more than 1,000 answers were refused"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_gets_one_message_and_writes_nothing(old, new, message):
    assert message in refusal(answers=(DIPOLE + "C|N|Q").replace(old, new))
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        (DIPOLE + "Q|C", "line 16: the run has ended"),
        ("C|299.8|-1|0|1|4|0,0,0|0,0,.2|.001|N|N|1|1,1,0|0|P|D|0,50,3|0,0,1|N|Q", "below the horizon"),
        ("C|299.8|-1|0|1|4|0,0,1E-6|0,0,.2|.001|N|N|1|1,1,0|0|C|N|Q", "just misses"),
        ("C|299.8|-1|0|1|4|0,0,5E-4|0,0,.2|.001|N|N|1|1,1,0|0|C|N|Q", "touches another end or the ground"),
        ("C|299.8|-1|1|13,.005|1|4|0,0,.1|0,.5,.1|.001|N|N|1|2,1,0|0|C|N|Q", "above real ground"),
    ],
)
def test_warnings(answers, message):
    assert any(message in warning for warning in results(answers=answers)["warnings"])


def test_the_input_is_never_overwritten():
    Path("REPORT.OUT").write_text(CLEAN)
    assert mininec("REPORT.OUT").exit_code == 2
    assert Path("REPORT.OUT").read_text() == CLEAN


def test_text_has_plain_line_ends():
    assert mininec("--text", "-o", "mine.txt", answers=CLEAN.encode()).exit_code == 0
    assert [path.name for path in Path().iterdir()] == ["mine.txt"]
    assert Path("mine.txt").read_bytes() == GOLDEN.replace(b"\r", b"").removesuffix(b"\x1a")


def test_the_printer_is_standard_output_and_ends_with_a_form_feed():
    done = mininec(answers=CLEAN.replace("D\nREPORT.OUT", "P").encode())
    assert done.stdout_bytes == GOLDEN.replace(b"\x1a", b"\f\r\n\x1a")


def test_the_console_report_from_a_file_is_the_screen_without_its_questions():
    report = mininec(CASES / "console_fields.in", "--text").stdout.splitlines()
    screen = iter((REPORTS / "console_fields.con").read_text().splitlines())
    assert len(report) > 70
    assert all(text.rstrip() in screen for text in report if text.strip())


def test_json_has_the_reports_figures():
    (solution,) = results(CASES / "near_dipole.in")["frequencies"]
    report = (REPORTS / "near_dipole.out").read_text()
    peaks = [peak for field in solution["near_fields"] for peak in field["peaks"]]
    assert peaks == pytest.approx(list(map(float, re.findall(r"PEAK FIELD = +(\S+)", report))), rel=1e-6)
    assert not Path("REPORT.OUT").exists()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ((CASES / "inp_geometry.inp").read_bytes()[:70], "expected records for 2 wires, found 1"),
        (struct.pack("<h58x", 1), "expected wire 1 to have segments and a radius"),
        (struct.pack("<h28xh27xB", 1, 4, 120), "wire 1 has zero length"),
        (struct.pack("<h28x", 51) + struct.pack("<h27xB", 4, 120) * 51, "has 51 wires; the limit is 50"),
    ],
    ids=range(4),
)
def test_a_damaged_geometry_file_is_refused(data, message):
    Path("MININEC.INP").write_bytes(data)
    assert f"MININEC.INP: {message}" in refusal(CASES / "inp_geometry.in")


def test_an_empty_geometry_file_is_ignored():
    Path("MININEC.INP").touch()
    assert mininec("-o", "-", answers=CLEAN.encode()).stdout_bytes == GOLDEN


def test_abort_at_a_negative_z_closes_the_report():
    Path("MININEC.INP").write_bytes((CASES / "inp_negative_z.inp").read_bytes())
    report = mininec("-o", "-", answers="D|R|299.8|-1|0|A").stdout_bytes
    assert report.endswith(b"\r\n\x1a")
    assert b"NO. OF WIRES" in report
    assert (REPORTS / "inp_negative_z.out").read_bytes().startswith(report[:-1])


TOUR = (CASES / "console_fields.in").read_text().splitlines()
ODD = ["", "0", "-1", "1", "2", "0.5", "1E38", "-1E-38", "1E19", "Y", "N", "G", "Q", "x", "\u00b2"]


@given(data=st.data(), modern=st.booleans())
def test_damaged_answers_end_in_a_result_or_our_own_error(data, modern):
    answers = [answer.split(",") for answer in TOUR]
    for _ in range(data.draw(st.integers(1, 3))):
        fields = data.draw(st.sampled_from(answers))
        fields[data.draw(st.integers(0, len(fields) - 1))] = data.draw(st.sampled_from(ODD))
    kept = answers[: data.draw(st.just(len(answers)) | st.integers(0, len(answers)))]
    done = mininec(*["--modern"] * modern, answers=lines("|".join(map(",".join, kept))).encode())
    assert done.exit_code in (0, 2)
    assert not re.search(r"\b(nan|inf)\b", done.stdout, re.IGNORECASE)
