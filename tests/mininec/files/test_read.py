from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dialects.errors import InputError
from mininec.files.read import read_file, read_model
from support import INPUTS
from support.decks import MAA, deck, opened, solve

ANSWERS = (INPUTS / "mininec" / "array2_cardioid.in").read_bytes().decode()
RICH = deck(
    "SY h=4ft, r=#12;GW 1 3 0 0 0 0 0 h 0;GC 0 0 1.1 r r/2;GA 2 3 1 10 80 r;GM 5 1 0 0 10 2 0 0 2;GS 0 0 2",
    "GN 0 8 0 0 13 .005 9 .001;LD 6 1 2 2 90 1uH 9pF;LD 7 2 0 0 3 .01;TL 1 1 2 2 50 3;"
    "EX 6 1 1 0 1 0;RP 0 3 3 0 0 0 5 5",
    ge=1,
)
DAMAGE = ["", "0", "-1", "1e99", "1e-320", "nan", ",", "\n", "(", "^", "%", "*", "\0", "w9e", "é"]


@pytest.mark.parametrize(
    ("content", "mhz"), [(deck(), 14), ("' note\n" + deck()[3:], 14), (MAA, 14.05), (ANSWERS, 1)]
)
@pytest.mark.parametrize("name", ["model", "model.txt", "model.in"])
def test_the_kind_of_file_is_told_by_its_content(content, mhz, name, tmp_path):
    (tmp_path / name).write_bytes(content.encode())
    assert read_model(tmp_path / name)[0].frequencies_mhz == (mhz,)
    assert read_file(tmp_path / name, (2.0, 3.0)).model.frequencies_mhz == (2, 3)


@pytest.mark.parametrize(("name", "content", "mhz"), [("a.maa", deck(), 14), ("a.nec", MAA, 14.05)])
def test_a_model_saved_under_the_other_suffix_opens(name, content, mhz, tmp_path):
    (tmp_path / name).write_text(content)
    assert read_model(tmp_path / name)[0].frequencies_mhz == (mhz,)


@pytest.mark.parametrize("name", ["a.nec", "a.MAA", "a.in"])
@pytest.mark.parametrize("content", ["", "\n \n", "hello\n"])
def test_a_file_with_no_model_is_refused_by_name(name, content, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=rf"{name}, line \d"):
        read_model(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"! pair\n# HZ S RI R 50\n7000000 -0.12 0.09\n", "line 2: .*Touchstone.*network array"),
        (b"[Version] 2.0\n# MHz Z RI\n", "Touchstone"),
        (b"power_w = 1\n[[tower]]\neast_m = 0\n", "a job; `phasewright plan`"),
        (b"[[tower]]\nfield_ratio = 1\n", "a station; `phasewright fcc`"),
        (b'model = "a.nec"\n[vary]\n', "`phasewright tune`"),
        (b"\n   |  NUMERICAL ELECTROMAGNETICS CODE (nec2c) |\n", "listing of NEC's"),
        (b'model ( "dipole" )\n{\n', "cocoaNEC"),
        (b'<?xml version="1.0"?>\n<plist version="1.0">\n', "cocoaNEC"),
        (b"bplist00\0\1", "cocoaNEC"),
        (b"PK\3\4\0\0", "an archive"),
        (b"36+j21 20-j14\n20-j14 36+j21\n", "an impedance matrix"),
        (b"shopping list\n", "line 1: expected a NEC deck, .* found 'shopping list'"),
    ],
)
def test_a_file_of_another_kind_is_told_what_it_is(content, message, tmp_path):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_model(tmp_path / "file")


def test_solve_names_a_file_of_another_kind_too():
    assert "Touchstone" in solve("# HZ S RI R 50\n7000000 -0.12 0.09\n").stderr


def test_contents_show_as_a_few_lines():
    title, facts, warning = repr(opened(MAA.replace("20.0,\t0", "20.0,\t1"), 14, 14.35)).splitlines()
    assert (title, warning[:24]) == ("Dipole", "warning: a.nec, line 15:")
    assert facts == "wires: 1, segments: 10, feeds: 1, runs: 1, MHz: 2 from 14 to 14.35, ground: free"


def test_symbols_are_set_in_a_deck_and_refused_elsewhere():
    assert opened(deck("SY h=5;GW 1 17 0 0 0 0 0 h .001"), symbols={"H": 7}).model.wires[0].length == 7
    with pytest.raises(InputError, match="only a NEC deck has symbols"):
        opened(MAA, symbols={"h": 7})


@pytest.mark.parametrize("content", [RICH, MAA], ids=["nec", "maa"])
def test_a_file_cut_anywhere_is_refused_or_warned_of(content, tmp_path):
    path = tmp_path / "model"
    for end in range(content.rindex("\n", 0, -1) + 1):
        path.write_text(content[:end])
        with suppress(InputError):
            assert any("cut short" in warning for warning in read_model(path)[1])


@settings(max_examples=150)
@given(st.sampled_from([RICH, MAA]), st.data())
def test_a_damaged_file_ends_in_a_result_or_one_message(content, data):
    start = data.draw(st.integers(0, len(content)))
    damaged = (
        content[:start] + data.draw(st.sampled_from(DAMAGE)) + content[start + data.draw(st.integers(0, 4)) :]
    )
    result = solve(damaged, "--frequency", 14)
    assert result.exit_code == 0 or (result.exit_code == 2 and len(result.stderr.splitlines()) == 1)
