import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.answers import FileAnswers
from dialects.shell.text import from_string
from dialects.vax.arithmetic import SINGLE, Complex, Real
from dialects.vax.reading import Item, Reader
from dialects.vax.writing import exponential, fixed, listed, whole

X, N, Z = Item("x"), Item("n", int), Item("z", complex)


def reader(text):
    return Reader(FileAnswers(from_string(text, "in")), SINGLE)


@pytest.mark.parametrize(
    ("item", "text"),
    [
        (200, "         200"),
        (Real(0), "  0.0000000E+00"),
        (Real(2.331952), "   2.331952    "),
        (Real(1650515), "   1650515.    "),
        (Real(-0.2181), " -0.2181000    "),
        (Real(0.0001), "  9.9999997E-05"),
        (Real(1e7), "  1.0000000E+07"),
        (9.99999996, "   10.00000    "),
        (0.099999999, "  0.1000000    "),
        (Complex(1, 0), " (1.000000,0.0000000E+00)"),
    ],
)
def test_list_directed_items(item, text):
    assert listed(item) == f" {text}\n"


def test_an_item_that_would_pass_column_80_starts_a_record():
    assert listed("x" * 67, 1) == " " + "x" * 67 + "           1\n"
    assert listed("x" * 68, 1) == " " + "x" * 68 + "\n            1\n"


def test_format_fields():
    assert [fixed(Real(v), 6, 2) for v in (0.125, -0.001, 560, 1000)] == [
        "  0.13",
        "  0.00",
        "560.00",
        "******",
    ]
    assert fixed(Real(-0.5), 4, 2) == "-.50"
    assert fixed(1000.0, 6, 2) == "1000.00"
    assert [exponential(Real(v), 12, 6) for v in (453.69, -453.69, 0)] == [
        "0.453690E+03",
        "-.453690E+03",
        "0.000000E+00",
    ]
    assert [whole(v, 2) for v in (7, 100)] == [" 7", "**"]


@given(
    st.lists(
        st.floats(-(2.0**100), 2.0**100, width=32).filter(lambda v: abs(v) > 1e-30), min_size=1, max_size=12
    )
)
def test_what_is_written_is_read_back(values):
    text = listed(*map(Real, values), Complex(values[0], values[-1]))
    *reals, pair = reader(text).read("", *[X] * len(values), Z)
    assert [*reals, pair.real, pair.imag] == pytest.approx([*values, values[0], values[-1]], rel=6e-7)


@pytest.mark.parametrize(
    "text",
    [
        "2 2 3",
        "2,2,3",
        " 2 , 2.0D0\n\n\t3.0 ",
        "2*2 3",
        "2,\n2\n,3",
        "2 2 3 / done",
        "2 2 3!why",
        "2 2 3 degrees",
    ],
)
def test_a_read_takes_what_fortran_takes(text):
    source = reader(text)
    assert source.read("", X, X, N) == [2, 2, 3]
    assert not source.warnings


def test_complex_values_may_repeat_and_span_lines():
    assert reader("2*( 1 ,\n-2 ),(3,4)").read("", Z, Z, Z) == [1 - 2j, 1 - 2j, 3 + 4j]


def test_each_read_starts_a_new_line_and_warns_of_numbers_left_behind():
    source = reader("1 9\n2\n3")
    assert [source.one("", X), source.one("", X)] == [1, 2]
    source.finish()
    assert [warning.split(":")[0] for warning in source.warnings] == ["in, line 1", "in, line 3"]


@pytest.mark.parametrize(
    ("text", "items", "message"),
    [
        ("1", [X, X], "line 2: expected x, found the end of the file"),
        ("one", [X], "line 1: expected x, found 'one'"),
        ("NaN", [X], "found 'NaN'"),
        ("1,5", [X], "decimal point"),
        ("1,5 2,5", [X, X], "decimal point"),
        ("10,000.0", [X], "between thousands"),
        ("1,,2", [X, X], "a value is missing"),
        ("1 /", [X, X], "a value is missing"),
        ("2*", [X, X], "a value is missing"),
        ("2.5", [N], "whole number"),
        ("1e39", [X], "its size must be"),
        ("1e-400", [X], "its size must be"),
        ("0.01", [Z], r"\(real,imaginary\)"),
        ("(0,0,0,01)", [Z], r"\(real,imaginary\)"),
    ],
)
def test_what_would_be_misread_is_refused(text, items, message):
    with pytest.raises(InputError, match=message):
        reader(text).read("", *items)
