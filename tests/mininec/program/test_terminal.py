"""The dialogue on a real pseudo-terminal, against the original's screen."""

import os
import subprocess
from pathlib import Path

import pytest

from support import SCRIPTS
from support.mininec_runs import CASES, CLOCK, DIPOLE, REPORTS

pty = pytest.importorskip("pty")


def converse(answers):
    """The screen's lines and the exit status. Each answer is typed when its question shows."""
    keyboard, terminal = pty.openpty()
    process = subprocess.Popen(
        [SCRIPTS / "mininec", *CLOCK], stdin=terminal, stdout=terminal, stderr=terminal
    )
    os.close(terminal)
    screen, typing, answered_at = b"", iter(answers), 0
    while chunk := _read(keyboard):
        screen += chunk
        if screen.endswith(b"? ") and b"\n" in b"\n" * (answered_at == 0) + screen[answered_at:]:
            answer = next(typing, None)
            os.write(keyboard, b"\x04" if answer is None else answer.encode() + b"\n")
            answered_at = len(screen)
    os.close(keyboard)
    return [text.rstrip() for text in screen.decode().splitlines()], process.wait()


def _read(keyboard):
    try:
        return os.read(keyboard, 65536)
    except OSError:  # Linux's way to say that the other side has closed.
        return b""


def _screens(name):
    screen, status = converse((CASES / f"{name}.in").read_text().splitlines())
    return screen, status, (REPORTS / f"{name}.con").read_text().rstrip().splitlines()


@pytest.mark.parametrize("name", ["console_td938", "console_fields", "console_reask", "reask_syntax"])
def test_the_screen_is_the_originals(name):
    screen, status, original = _screens(name)
    assert status == 0
    assert "\n".join(screen).rstrip().splitlines() == original


def test_too_many_pulses_sends_a_person_back_to_the_wires():
    screen, status, original = _screens("error_too_many_pulses")
    assert screen[: len(original) - 1] == original[:-1]
    assert status == 2
    assert "found the end of the input" in screen[-1]
    assert not list(Path().iterdir())


def test_lower_case_is_accepted_from_someone_who_starts_in_it():
    answers = (DIPOLE + "C|N|Q").lower().replace("report.out", "nowhere/a|b").split("|")
    screen, status = converse(answers)
    assert status == 0
    assert "Bad file name" in screen
    assert "CURRENT DATA" in Path("b.OUT").read_text()


def test_a_person_is_asked_again_for_a_table_that_is_too_large():
    screen, status = converse((DIPOLE + "P|D|0,1,1000|0,1,1000|90,0,1|0,0,1|N|Q").split("|"))
    assert status == 0
    assert any("exceed the limit of 500,000" in text for text in screen)
    assert "PATTERN DATA" in Path("REPORT.OUT").read_text()
