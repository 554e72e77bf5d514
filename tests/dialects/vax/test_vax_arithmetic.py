import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.vax.arithmetic import Complex, Real, rectangular, sin, sqrt

singles = st.floats(2.0**-40, 2.0**40, width=32) | st.floats(-(2.0**40), -(2.0**-40), width=32)


def rounded_exactly(value):
    """To 24 bits with ties away from zero, in rational arithmetic."""
    size, scale = abs(value), Fraction(1)
    while size and size * scale < 2**23:
        scale *= 2
    while size * scale >= 2**24:
        scale /= 2
    return int(size * scale + Fraction(1, 2)) / scale * (1 if value > 0 else -1)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@given(singles, singles)
def test_each_operation_is_the_exact_result_rounded(operation, a, b):
    expected = rounded_exactly(operation(Fraction(a), Fraction(b)))
    for result in (operation(Real(a), Real(b)), operation(a, Real(b)), operation(Real(a), b)):
        assert type(result) is Real
        assert Fraction(result) == expected


def test_a_tie_goes_away_from_zero_where_ieee_goes_to_even():
    assert Real(2**24) + 1 == 2**24 + 2
    assert Real(-(2**24)) - 1 == -(2**24) - 2


def test_a_literal_is_single_before_it_is_used():
    assert Real(0.1) - 0.1 == 0


def test_the_range_is_f_floating():
    assert Real(3e-39) > 0
    assert Real(2.9e-39) == 0
    assert Real(1.7e38) > 0
    with pytest.raises(OverflowError):
        Real(1.71e38)
    with pytest.raises(ArithmeticError):
        sqrt(Real(-1))


def test_a_complex_product_rounds_each_term():
    near_one = 1 + 2.0**-12
    # The exact real part is 2**-11 + 2**-24; the square is a tie, and rounds up first.
    assert (Complex(near_one, 1) * Complex(near_one, 1)).real == 2.0**-11 + 2.0**-23


def test_results_keep_the_precision_of_their_operands():
    z = Complex(1, 2)
    assert {
        type(v) for v in (z + 1, 2 * z, z / z, -z, z.conjugate(), Real(2) * 1j, rectangular(1, Real(1)))
    } == {Complex}
    assert {
        type(v) for v in (z.real, z.imag, abs(z), sin(Real(1)), Real(3) ** 5, -Real(1), abs(Real(1)))
    } == {Real}
    assert type(sin(1.0)) is float
    assert Real(3) ** 5 == 243
