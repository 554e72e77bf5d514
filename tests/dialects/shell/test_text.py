import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError, Place
from dialects.shell.numbers import number, whole_number
from dialects.shell.text import MAX_FILE_BYTES, from_bytes, read_text

CLEAN = "Café 3\n-1.5,2\n"


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n", " \t\n")),
        CLEAN.encode() + b"\x1a\xff\x00junk",
        CLEAN.encode() + bytes(100),
        (CLEAN + "\x1ajunk").encode("utf-16"),
        CLEAN.replace("-", "\u2212").replace(" ", "\u00a0").rstrip().encode(),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(data):
    assert from_bytes(data).lines == ("Café 3", "-1.5,2")


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Диполь 40 м", "cp1251"), ("ダイポール", "cp932"), ("八木宇田", "cp932"), ("Größe “é” 45°", "cp1252")],
)
def test_a_title_survives_its_code_page(title, encoding):
    assert from_bytes(title.encode(encoding)).lines == (title,)


def test_one_stray_byte_does_not_garble_utf8():
    assert from_bytes("Größe".encode() + b" \x92").lines == ("Größe \ufffd",)


def test_a_binary_file_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"a\.in, line 2: .*binary"):
        from_bytes(b"first line\nsecond\x00line\n", "a.in")


def test_a_huge_file_is_refused(tmp_path):
    (tmp_path / "big").write_bytes(b"1" * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="limit"):
        read_text(tmp_path / "big")


def test_too_many_lines_are_refused():
    with pytest.raises(InputError, match="limit of 1,000,000 lines"):
        from_bytes(b"\n" * 1_000_001)


@given(st.binary())
def test_any_bytes_give_lines_or_our_error(data):
    try:
        lines = from_bytes(data).lines
    except InputError:
        return
    assert not set("".join(lines)) & set("\r\n\0\x1a")


@pytest.mark.parametrize(("token", "value"), [("1D2", 100), ("\u22125e-1", -0.5), (" .5", 0.5), ("+5.", 5)])
def test_spellings_of_a_number(token, value):
    assert number(token, "a number", None) == value


@pytest.mark.parametrize("token", ["", "nan", "inf", "1e999", "1_000", "1,5", "ten", "\u0661", "1 2"])
def test_what_is_no_number_names_its_place(token):
    with pytest.raises(InputError, match=r"a\.in, line 3: expected the power, found"):
        number(token, "the power", Place("a.in", 3))


def test_a_fraction_is_no_count():
    with pytest.raises(InputError, match="whole number"):
        whole_number("2.5", "a count", None)
