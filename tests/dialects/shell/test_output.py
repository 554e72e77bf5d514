import json

import numpy as np
import pytest

from dialects.errors import OutputError
from dialects.shell.formats import to_csv, to_json
from dialects.shell.output import write_file, write_files


def test_one_failed_file_leaves_all_earlier_ones_whole(tmp_path):
    (tmp_path / "report").write_text("old")
    with pytest.raises(OutputError, match="absent"):
        write_files({tmp_path / "report": "new", tmp_path / "absent" / "other": "new"}, [])
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report", "old")]


def test_the_input_is_not_overwritten_under_another_name(tmp_path):
    (tmp_path / "a.in").write_text("answers")
    (tmp_path / "link").symlink_to("a.in")
    with pytest.raises(OutputError, match="input"):
        write_file(tmp_path / "link", "report", [tmp_path / "a.in"])
    assert (tmp_path / "a.in").read_text() == "answers"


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
