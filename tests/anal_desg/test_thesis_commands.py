"""What all six programs share: files as people save them, damage, pipes and the dialogue."""

import os
import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import GOLDEN, INPUTS, SCRIPTS, call, refusal, run

CASES = {
    "anal_desg": "ch4_ex1",
    "cap6hc": "ch7_6c_start",
    "design": "ch5_0_45",
    "hilpat": "cardioid",
    "mainhc": "ch6_sine",
    "max_rad": "ch7_target_60_180",
}
every_program = pytest.mark.parametrize("program", CASES)


def sample(program):
    """The program's case, with a short climb."""
    return re.sub(r"(?m)^[236]00$", "12", (INPUTS / program / f"{CASES[program]}.in").read_text())


@every_program
def test_a_file_as_people_save_it_reads_like_the_clean_one(program):
    text = sample(program)
    typed = text.replace(" ", "\t").replace("-", "−").replace("1.0", "1.0d0").replace("\n", " \r\n\r\n")
    clean = call(program, stdin=text)
    assert clean.exit_code == 0
    for data in (typed.encode("utf-16"), typed.encode("utf-8-sig") + b"\x1ajunk"):
        done = call(program, stdin=data)
        assert (done.stdout, done.stderr) == (clean.stdout, clean.stderr)


@every_program
def test_a_short_file_names_the_missing_line(program):
    *lines, _ = sample(program).splitlines(keepends=True)
    message = refusal(program, stdin="".join(lines))
    assert re.search(f"line {len(lines) + 1}: expected .*, found the end of the file", message)


@pytest.mark.parametrize(
    ("program", "text", "cause"),
    [
        (
            "max_rad",
            "60\n0 10\n0 10\n0 10\n300\n1000\n.0001",
            "line 1, which ends before the direction of the null",
        ),
        ("mainhc", "2\n10\n10 1\n10 1\n200\n1000\n1e-4\n999", "line 3, which goes on after the start"),
        ("cap6hc", (INPUTS / "cap6hc/ch7_3l_start.in").read_text(), "--variables sets how many"),
    ],
)
def test_answers_that_are_out_of_step_name_the_cause(program, text, cause):
    assert cause in refusal(program, stdin=text)


@pytest.mark.parametrize(
    ("command", "text", "advice"),
    [
        (["hilpat"], "201", "--modern takes up to 10000"),
        (["hilpat", "--modern"], "10001", "from 1 to 10000"),
        (["mainhc", "--modern"], "1001", "from 1 to 1000"),
        (["hilpat"], "1\n2e6 0 1 0", "1e+06 at most"),
    ],
)
def test_limits(command, text, advice):
    assert advice in refusal(*command, stdin=text)


@every_program
@given(st.data())
def test_damaged_input_ends_in_a_result_or_one_message(program, data):
    words = re.split(r"(-?[\d.]+)", sample(program))
    damage = st.sampled_from(["0", "-1", "1e38", "1e-38", "1e20", "", ",", "(", "x", "2*", "nan", "\n"])
    for index in data.draw(st.lists(st.integers(0, len(words) - 1), min_size=1, max_size=2)):
        words[index] = data.draw(damage)
    outcome = call(program, *data.draw(st.sampled_from([[], ["--modern"]])), stdin="".join(words))
    if outcome.exit_code:
        assert (outcome.stdout, outcome.stderr.count("\n")) == ("", 1)
    else:
        assert outcome.stdout
        assert not re.search(r"(?i)\b(nan|inf)", outcome.stdout)


def test_a_failed_run_keeps_the_old_report(tmp_path):
    report = tmp_path / "report"
    assert call("design", "-o", report, stdin=sample("design")).stdout == ""
    before = report.read_bytes()
    assert call("design", "-o", report, stdin="0 0\n" * 3).exit_code == 2
    assert report.read_bytes() == before != b""


def test_a_pipe_gives_the_report_and_nothing_else():
    done = run("mainhc", stdin=(INPUTS / "mainhc/ch6_sine.in").read_bytes())
    assert (done.stdout, done.stderr) == ((GOLDEN / "mainhc/ch6_sine.out").read_bytes(), b"")


def test_the_dialogue_asks_the_original_questions_and_asks_again():
    keyboard, terminal = pytest.importorskip("pty").openpty()
    os.write(keyboard, b"two\n" + (INPUTS / "mainhc/ch6_sine.in").read_bytes())
    done = subprocess.run([SCRIPTS / "mainhc"], stdin=terminal, capture_output=True, timeout=120)
    os.close(keyboard)
    os.close(terminal)
    shown = done.stderr.decode().splitlines()
    assert shown[0] == shown[2] == " input # of variables in this calculation"
    assert "found 'two'" in shown[1]
    assert " Please input guesses for variable #           2" in shown
    assert shown[-1].startswith(" err=  2.3100816E-03 at I=")
    assert done.stdout == (GOLDEN / "mainhc/ch6_sine.out").read_bytes()
