import errno
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from dialects.errors import OutputError
from dialects.shell.formats import to_csv, to_json
from dialects.shell.output import write_file, write_files
from support import posix_only


def test_one_failed_file_leaves_all_earlier_ones_whole(tmp_path):
    (tmp_path / "report").write_text("old")
    with pytest.raises(OutputError, match="absent"):
        write_files({tmp_path / "report": "new", tmp_path / "absent" / "other": "new"}, [])
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report", "old")]


@posix_only
def test_the_input_is_not_overwritten_under_another_name(tmp_path):
    (tmp_path / "a.in").write_text("answers")
    (tmp_path / "link").symlink_to("a.in")
    with pytest.raises(OutputError, match="input"):
        write_file(tmp_path / "link", "report", [tmp_path / "a.in"])
    assert (tmp_path / "a.in").read_text() == "answers"


@posix_only
def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    (tmp_path / "report").touch(0o600)
    (tmp_path / "link").symlink_to("report")
    write_file(tmp_path / "link", "new", [])
    assert (tmp_path / "report").read_text() == "new"
    assert (tmp_path / "report").stat().st_mode & 0o777 == 0o600


def test_json_is_strict():
    written = to_json({"z": np.array([1 - 2j]), "null": -np.inf, "n": np.int64(3)})
    assert json.loads(written) == {"z": [[1, -2]], "null": None, "n": 3}


def test_csv_defuses_formulas_but_not_negative_numbers():
    assert to_csv(["a", "b"], [["=1+1", -2.5]]) == "a,b\n'=1+1,-2.5\n"


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("links", [True, False])
def test_a_file_held_by_another_program_leaves_the_folder_as_it_was(links, tmp_path, monkeypatch):
    old = dict.fromkeys(["plan.json", "parts.csv", "stale"], "old")
    write_files({tmp_path / name: text for name, text in old.items()}, [])
    replace = Path.replace

    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", lambda a, b: refuse() if b.name == "parts.csv" else replace(a, b))
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    new = {tmp_path / name: "new" for name in ("plan.json", "feed.cir", "parts.csv")}
    with pytest.raises(OutputError, match=r"parts.csv: cannot be written.*close it"):
        write_files(new, [], remove=lambda: [tmp_path / "stale"])
    assert contents(tmp_path) == old


def test_two_runs_into_one_folder_leave_the_files_of_one(tmp_path):
    def write(text):
        write_files({tmp_path / str(number): text for number in range(8)}, [])

    with ThreadPoolExecutor(2) as pool:
        for _ in range(50):
            list(pool.map(write, "ab"))
            assert list(contents(tmp_path).values()) in (["a"] * 8, ["b"] * 8)


def test_a_drive_that_numbers_no_file_can_be_written_again(tmp_path, monkeypatch):
    for name in ("in", "out"):
        (tmp_path / name).write_text("old")
    stat = Path.stat
    monkeypatch.setattr(
        Path, "stat", lambda path, **how: os.stat_result((stat(path, **how)[0], 0, *stat(path, **how)[2:]))
    )
    write_file(tmp_path / "out", "new", [tmp_path / "in"])
    with pytest.raises(OutputError, match="input"):
        write_file(tmp_path / "." / "in", "new", [tmp_path / "in"])
    assert contents(tmp_path) == {"in": "old", "out": "new"}


@pytest.mark.parametrize(("during", "left"), [("chmod", "old"), ("replace", "new")])
def test_a_kill_during_the_write_leaves_one_runs_files_and_no_other(during, left, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("old")
    script = f"""
import pathlib, signal
from dialects.shell.output import write_files
step = pathlib.Path.{during}
pathlib.Path.{during} = lambda *words: (step(*words), signal.raise_signal(signal.SIGTERM))
write_files(dict(a="new", b="new"), [])
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode != 0
    assert contents(tmp_path) == {"a": left, "b": left}
