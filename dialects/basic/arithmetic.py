"""The compiler's single precision, for float32 scalars and arrays alike.

`*` and `/` are numpy's own. Sums go through this module, because the compiler drops an addend that is
25 or more binary places below the other. Give both operands as float32: numpy 1 widens a float32 scalar
that meets a Python number.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from dialects.arrays import SingleArray
from dialects.errors import InputError

# A float32 scalar or array. numpy's types cannot say "whichever of the two came in".
Single = Any

ZERO = np.float32(0)
ONE = np.float32(1)
SMALLEST = 2.0**-128
TOO_LARGE = 2.0**127

OVERFLOW = "Overflow"
DIVISION_BY_ZERO = "Division by zero"
ILLEGAL_FUNCTION_CALL = "Illegal function call"

_LOST_PLACES = 25
# IEEE differs from the compiler only where its sum is one step below a power of two.
_JUST_BELOW_ONE = 1 - 2.0**-24
_MANTISSA_BITS = np.int32(2**23 - 1)


class BasicError(InputError):
    """A fault that stopped a compiled program. The message is the compiler's."""


@contextmanager
def trapping() -> Iterator[None]:
    """Inside, numpy's overflow and division by zero raise `BasicError`."""
    with np.errstate(over="call", divide="call", invalid="call", under="ignore", call=_stop):
        yield


def _stop(fault: str, _flags: int) -> None:
    # With infinity trapped as it arises, the only invalid operation left is 0 / 0.
    raise BasicError(OVERFLOW if fault == "overflow" else DIVISION_BY_ZERO)


def stored(value: Single) -> Single:
    """The value within the compiler's range: `BasicError` from 1.7E38, and plain zero below 2.9E-39."""
    size = abs(value)
    if not np.all(size < TOO_LARGE):
        raise BasicError(OVERFLOW)
    return np.where(size < SMALLEST, ZERO, value)[()]


def add(first: Single, *others: Single) -> Single:
    """The sum, taken from left to right. To subtract, negate a term."""
    for other in others:
        total = first + other
        first = _sum_by_the_rule(first, other) if _may_differ(total) else total
    return first


def subtract(minuend: Single, subtrahend: Single) -> Single:
    difference = minuend - subtrahend
    return _sum_by_the_rule(minuend, -subtrahend) if _may_differ(difference) else difference


def add_up(terms: SingleArray) -> Single:
    """The sum along the first axis, term by term as a FOR loop takes it. numpy's `sum` pairs them."""
    if not len(terms):
        return np.zeros(terms.shape[1:], np.float32)[()]
    partial_sums = np.add.accumulate(terms)
    return add(*terms) if _may_differ(partial_sums) else partial_sums[-1]


def power(base: Single, exponent: int) -> Single:
    """`base ^ exponent` for a whole exponent of 0 or more: square and multiply, from the low bit up."""
    result = np.ones_like(base)[()]
    while exponent:
        if exponent & 1:
            result = result * base
        exponent >>= 1
        if exponent:
            base = base * base
    return result


def to_integer(value: float | np.float32) -> int:
    """A number used as a 16-bit integer, such as a subscript. Halves round away from zero."""
    whole = int(math.copysign(math.floor(abs(float(value)) + 0.5), value))
    if not -(2**15) <= whole < 2**15:
        raise BasicError(OVERFLOW)
    return whole


def from_microsoft_binary(data: bytes) -> np.float32:
    """A number as a random file stores it: three bytes of sign and mantissa, low first, then the exponent."""
    bits, exponent = int.from_bytes(data[:3], "little"), data[3]
    if exponent == 0:
        return ZERO
    size = math.ldexp(bits | 2**23, exponent - 128 - 24)
    return np.float32(-size if bits & 2**23 else size)


def _may_differ(total: Single) -> bool:
    if isinstance(total, np.ndarray):
        return bool(np.count_nonzero(total.view(np.int32) & _MANTISSA_BITS == _MANTISSA_BITS))
    return abs(math.frexp(total)[0]) == _JUST_BELOW_ONE


def _sum_by_the_rule(a: Single, b: Single) -> Single:
    gap = np.where((a == 0) | (b == 0), 0, np.frexp(a)[1] - np.frexp(b)[1])
    return np.where(gap >= _LOST_PLACES, a, np.where(gap <= -_LOST_PLACES, b, a + b))[()]
