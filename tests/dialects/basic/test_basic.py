import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.basic import arithmetic, functions, printing, reading
from dialects.basic.arithmetic import BasicError, add, add_up, subtract
from dialects.basic.printing import ZONE, Tab
from dialects.errors import InputError
from support import GOLDEN

F = np.float32
with (GOLDEN / "basic" / "vectors.tsv").open(newline="") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t"))
FUNCTIONS = {
    "sin_x": functions.sin,
    "cos_x": functions.cos,
    "atn_x": functions.atn,
    "exp_x": functions.exp,
    "log_abs_x": lambda x: functions.log(abs(x)),
}


def column(name):
    return np.array([row[name] for row in ROWS], F)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_match_the_compiler_for_arrays_and_scalars(name):
    assert len(ROWS) == 2000
    together = FUNCTIONS[name](column("x"))
    singly = [FUNCTIONS[name](x) for x in column("x")]
    assert together.dtype == F
    assert {type(value) for value in singly} == {F}
    assert together.tolist() == singly == column(name).tolist()


def test_print_matches_the_compiler():
    assert [printing.number(y) for y in column("y")] == [row["print_y"] for row in ROWS]


def test_an_addend_25_places_down_is_dropped():
    one, tiny = F(1), F(4e-8)
    assert one - tiny < 1
    assert subtract(one, tiny) == add(-tiny, one) == add_up(np.array([one, -tiny])) == 1
    assert subtract(np.array([1, 1, 0], F), np.array([4e-8, 6e-8, -1 + 2**-24], F)).tolist() == [
        1,
        1 - 2**-24,
        1 - 2**-24,
    ]


def test_zero_never_swallows_an_addend():
    small = F((1 - 2**-24) * 2**-40)
    assert add(F(0), small) == add(small, F(0)) == small


def test_add_up_goes_term_by_term():
    terms = np.array([2**24] + [1] * 100, F)
    assert add_up(terms) == 2**24
    assert add_up(np.zeros((0, 2), F)).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("compute", "message"),
    [
        (lambda: F(1) / F(0), "Division by zero"),
        (lambda: np.zeros(2, F) / F(0), "Division by zero"),
        (lambda: F(1e30) * F(1e30), "Overflow"),
        (lambda: arithmetic.stored(F(2e38)), "Overflow"),
        (lambda: arithmetic.to_integer(40000), "Overflow"),
        (lambda: functions.exp(F(89)), "Overflow"),
        (lambda: functions.log(np.array([1, 0], F)), "Illegal function call"),
        (lambda: functions.sqr(F(-1)), "Illegal function call"),
    ],
)
def test_faults_stop_the_program(compute, message):
    with pytest.raises(BasicError, match=message), arithmetic.trapping():
        compute()


def test_exact_values():
    assert functions.log(F(1)) == 0
    assert F(4) * functions.atn(F(1)) == F(3.14159298)
    assert [arithmetic.power(F(3), n) for n in range(6)] == [1, 3, 9, 27, 81, 243]
    assert [arithmetic.to_integer(x) for x in (2.5, -2.5, 0.49)] == [3, -3, 0]
    assert not np.signbit(arithmetic.stored(np.array([-0.0, -1e-40], F))).any()


@pytest.mark.parametrize(("data", "value"), [("00000081", 1), ("0000a084", -10), ("12345600", 0)])
def test_microsoft_binary(data, value):
    assert arithmetic.from_microsoft_binary(bytes.fromhex(data)) == value


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, " 0 "),
        (-11, "-11 "),
        (46.4388847, " 46.43889 "),
        (9999999, " 9999999 "),
        (1e7, " 1E+07 "),
        (1e-7, " .0000001 "),
        (1.5e-7, " 1.5E-07 "),
        (0.99999999, " 1 "),
        (1e100, " 1E+100 "),
    ],
)
def test_print_number(value, text):
    assert printing.number(value) == text


def test_zones_and_tabs():
    assert printing.line(1, ZONE, "A") == " 1" + " " * 12 + "A"
    assert printing.line(-0.07959479, ZONE, "A") == "-7.959479E-02" + " " * 15 + "A"
    assert printing.line(-0.07959479, Tab(15), "A") == "-7.959479E-02 A"
    assert printing.line("ABC", Tab(3), "D", Tab(5), "E") == "ABC\n  D E"


@pytest.mark.parametrize(
    ("picture", "value", "text"),
    [
        ("###.##", -0.5, " -0.50"),
        ("###.##", -0.001, " -0.00"),
        ("###.##", -0.0, "  0.00"),
        ("###.##", 99.995, "100.00"),
        ("###.##", -176.58, "%-176.58"),
        ("###", -12, "-12"),
        ("##.###^^^^", 0.5255, " 5.255E-01"),
        ("##.###^^^^", 9.9999, " 1.000E+01"),
        ("##.###^^^^", 0, " 0.000E+00"),
    ],
)
def test_print_using(picture, value, text):
    assert printing.using(picture, value) == text


def typed(text, count):
    return [reading.single(field, "x", None) for field in reading.typed_fields(text, count, "x", None)]


def test_typed_numbers():
    assert typed("2 0,,2.5D-1,6!,7#,&H10,&O17,&HFFFF", 8) == [20, 0, 0.25, 6, 7, 16, 15, -1]
    assert reading.integer("2.5", "x", None) == 3
    with pytest.raises(InputError, match="32767"):
        reading.integer("40000", "x", None)


@pytest.mark.parametrize("text", ["abc", "1,2", "1mm", "1E39", "2E38", "nan", "!", "1!!"])
def test_lines_that_are_asked_again(text):
    with pytest.raises(InputError):
        typed(text, 1)


def test_typed_text():
    assert [reading.typed_text(text, "x", None) for text in ('"N"', " N ", "", '"a,b"')] == [
        "N",
        "N",
        "",
        "a,b",
    ]
    with pytest.raises(InputError):
        reading.typed_text("a,b", "x", None)


@given(st.integers(-9999999, 9999999), st.integers(-10, 10))
def test_seven_digits_are_read_correctly_rounded(digits, tens):
    text = f"{digits}E{tens}"
    assert reading.single(text, "x", None) == F(text)


@given(st.floats(2.0**-120, 2.0**126, width=32))
def test_what_is_printed_reads_back(value):
    assert reading.single(printing.number(value), "x", None) == pytest.approx(value, rel=8e-7, abs=0)
