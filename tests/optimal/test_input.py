import os
import select
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.text import from_string
from optimal.dialogue import Dialogue
from optimal.input_file import write_input
from optimal.problem import Effort, Problem, require_passive
from optimal.values import FileValues
from support import GOLDEN, SCRIPTS, refusal, results
from support.optimal_runs import CASES, optimal, sample_with

SHORT = sample_with(line_26="2")


@pytest.mark.parametrize(
    "variant",
    [
        SHORT.encode("utf-16"),
        SHORT.encode("utf-8-sig"),
        SHORT.replace("\n", "\r") + "\x1ajunk",
        SHORT.replace("\n", " :Größe\n\n").encode("cp1252"),
        SHORT.lower().replace("e", "d").replace("-", "−"),
        SHORT.replace(",", "\t"),
        SHORT.replace("\n", " "),
        SHORT.replace(",", "\n"),
        SHORT.replace("\n", ",,\n").replace("Y", '"Y"'),
        SHORT.replace("10,1", "10!,+1#"),
        SHORT + "N\n",
        "N\nN\n" + SHORT + "N\n",
    ],
    ids=range(12),
)
@pytest.mark.parametrize("mode", ["--text", "--modern"])
def test_files_as_people_save_them(variant, mode):
    done = optimal(mode, stdin=variant)
    assert (done.stdout_bytes, done.stderr) == (optimal(mode, stdin=SHORT).stdout_bytes, "")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"line_1": "11"},
            "line 1: expected the number of feed points, from 1 to 10, found '11'; NUMBER OF FEED",
        ),
        (
            {"line_8": "21"},
            "line 8: expected the number of pattern points, from 1 to 20, found '21'; NUMBER OF",
        ),
        ({"line_1": "0"}, "line 1: "),
        ({"line_1": "2.5"}, "whole number"),
        ({"line_3": "abc,1"}, "line 3: expected the real and imaginary parts of Y(1,2), found 'abc'"),
        ({"line_3": "nan,1"}, "line 3: "),
        ({"line_3": ",.01"}, "line 3: "),
        ({"line_3": "1E39,1"}, "line 3: "),
        (
            {"line_3": "0,00241,0,0165"},
            "line 3: expected the real and imaginary parts of Y(1,2), found '0,00241",
        ),
        ({"line_11": "-0,5;1,239"}, "write a decimal point"),
        (
            {"line_27": "3,5"},
            "line 27: expected the minimum least squares error, found '3,5'; write a decimal",
        ),
        ({"line_11": "1.239"}, "the fault may lie in line 11"),
        ({"line_5": "-.0026,-.0256"}, "line 5: expected a passive"),
        ({"line_4": ".0639,-.0014"}, "line 4: expected a passive"),
        ({"line_11": "0,0", "line_15": "0,0", "line_19": "0,0"}, "line 11: expected some feed to radiate"),
        ({"line_23": "-11,-1"}, "line 23: expected a weight of 0 or more"),
        ({"line_26": "-1"}, "line 26: "),
        ({"line_26": "1E8"}, "ask for fewer"),
        ({"line_28": "maybe"}, "line 28: expected Y or N"),
        ({"line_29": ""}, "found the end of the file"),
    ],
)
def test_bad_input_is_named(changes, message):
    assert message in refusal("optimal", stdin=sample_with(**changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"line_4": ".0639,-.0014"},
        {"line_11": "0,0", "line_15": "0,0", "line_19": "0,0"},
        {"line_11": "1.239"},
        {"line_12": "1,x"},
        {"line_12": "0,557,1,428"},
    ],
)
def test_the_quick_reader_of_modern_names_the_same_faults(changes):
    answers = sample_with(**changes)
    assert refusal("optimal", "--modern", stdin=answers) == refusal("optimal", stdin=answers)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"line_8": "100001"}, "line 8: expected the number of pattern points, from 1 to 100000"),
        (
            {"line_12": "1,2E38"},
            "line 12: expected the real and imaginary parts of the field of feed 1 at point 3",
        ),
    ],
)
def test_modern_limits(changes, message):
    assert message in refusal("optimal", "--modern", stdin=sample_with(**changes))


def test_an_interval_left_after_n_is_passed_over_with_a_warning():
    assert (
        "line 29: not used" in results("optimal", stdin=sample_with(line_26="2", line_28="N"))["warnings"][0]
    )


def test_a_failure_leaves_files_alone(tmp_path):
    (report := tmp_path / "report").write_text("earlier")
    (answers := tmp_path / "answers").write_text(SHORT)
    refusal("optimal", "-o", report, stdin=SHORT + "5\n")
    refusal("optimal", answers, "-o", answers)
    refusal("optimal", stdin=f"Y\n{answers}\nY\n{answers}\n")
    assert (report.read_text(), answers.read_text()) == ("earlier", SHORT)


def test_rounding_does_not_make_a_close_spaced_array_active():
    spacing = abs(np.subtract.outer(np.arange(10), np.arange(10))) * 0.1
    rounded = np.vectorize(lambda value: float(f"{value:.2e}"))(0.0273 * np.sinc(2 * spacing))
    assert np.linalg.eigvalsh(rounded)[0] < 0
    require_passive(rounded + 0j, None)


def test_a_strong_feed_does_not_hide_an_active_pair():
    with pytest.raises(InputError, match="not passive"):
        require_passive(np.array([[1, 0, 0], [0, 1e-4, 1.1e-4], [0, 1.1e-4, 1e-4]], complex), None)


@given(st.integers(1, 4), st.integers(1, 4), st.integers(0, 999), st.sampled_from([None, 0, 7]))
def test_what_we_write_we_read_back(feeds, points, seed, every):
    random = np.random.default_rng(seed)
    root = random.normal(size=(feeds, feeds))
    fields = random.normal(size=(points, feeds, 2)) @ [1, 1j] * 10.0 ** random.integers(-9, 9)
    problem = Problem(
        root @ root.T * (1 - 2j), fields, random.normal(size=points), random.random(points), seed
    )
    effort = Effort(seed, 0.5, every)
    dialogue = Dialogue(FileValues(from_string(write_input(problem, effort))), modern=True)
    for name, value in vars(dialogue.problem()).items():
        np.testing.assert_allclose(value, getattr(problem, name), rtol=1e-8)
    assert dialogue.effort() == effort


@given(
    st.integers(0, len(SHORT) - 12),
    st.integers(0, 12),
    st.sampled_from(["", ",", "\n", "-", "E37", "E-37", "0", ":", "x", "\x1a", "\0"]),
    st.sampled_from(["--text", "--modern"]),
)
def test_damaged_input_ends_in_a_report_or_one_message(at, cut, patch, mode):
    done = optimal(mode, stdin=SHORT[:at] + patch + SHORT[at + cut :])
    if done.exit_code:
        assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    else:
        assert "INPUT POWER" in done.stdout


def converse(keys, cwd):
    """Type each line at a terminal when it is asked for. Returns the screen."""
    ours, theirs = pytest.importorskip("pty").openpty()
    command = [SCRIPTS / "optimal", "--clock", "1985-10-24"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, cwd=cwd) as process:
        screen = ""
        try:
            for line in keys:
                asked = len(screen)
                while not screen[asked:].endswith("? "):
                    assert select.select([ours], [], [], 60)[0], screen
                    screen += os.read(ours, 65536).decode()
                os.write(ours, line.encode() + b"\n")
            assert process.wait(60) == 0
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
    return screen


def test_dialogue_asks_again_and_continues(tmp_path):
    keys = (CASES / "td866_continued.in").read_text().splitlines()
    active = ["-1,0", *keys[2:7]]
    screen = converse(
        ["n", "Y", "RUN.OUT", "11", "", keys[0], "1", *active, *keys[1:29], "Y", *keys[29:], "N"], tmp_path
    )
    assert (tmp_path / "RUN.OUT").read_bytes() == (GOLDEN / "optimal" / "td866_continued.out").read_bytes()
    assert screen.startswith("INPUT FILE (Y/N) ? ")
    assert screen.count("?Redo from start") == 3
    for shown in ("EXCEEDS DIMENSION", "not passive", "ERROR = 1178.017", "CONTINUE ITERATIONS (Y/N)? "):
        assert shown in screen


def test_dialogue_reads_a_file_and_continues_at_the_keyboard(tmp_path):
    (tmp_path / "a.in").write_text(sample_with(line_26="4"))
    screen = converse(["Y", "a.in", "N", "Y", "6", "0", "N", "\x04"], tmp_path)
    assert screen.count("***** OUTPUT *****") == 2
    assert "LEAST SQUARES ERROR = 1233.411" in screen
