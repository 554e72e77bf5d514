"""REAL*4 and COMPLEX*8 as numbers that round every operation as the VAX did.

They are a float and a complex, so one formula serves both precisions: give it a `Real` and it works in single
precision, literals included; give it a float and it works in double. The one exception is a plain complex
on the left of a `Real`, which Python computes without asking the `Real`.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

SIGNIFICAND_BITS = 24
# F_floating holds magnitudes from 2**-128 to just under 2**127, and has no denormals or infinity.
_LEAST_EXPONENT = -127
_OVERFLOW = 2.0**127
_SCALE = 2.0**SIGNIFICAND_BITS


def single(value: float) -> float:
    """The nearest F_floating number, a tie going away from zero. Underflow gives zero, overflow an error."""
    fraction, exponent = math.frexp(value)
    if exponent < _LEAST_EXPONENT:
        return 0.0
    whole = int(fraction * _SCALE + (0.5 if fraction > 0 else -0.5))
    rounded = math.ldexp(whole, exponent - SIGNIFICAND_BITS)
    if not -_OVERFLOW < rounded < _OVERFLOW:
        raise OverflowError
    return rounded


def _real_operator(operation: Callable[[Any, Any], Any], *, reflected: bool = False) -> Any:
    def method(self: float, other: complex) -> complex:
        if isinstance(other, complex):
            return operation(other, Complex(self)) if reflected else operation(Complex(self), other)
        a, b = float(self), float(other) if type(other) is Real else single(other)
        return Real(operation(b, a) if reflected else operation(a, b))

    return method


class Real(float):
    """REAL*4."""

    __slots__ = ()

    def __new__(cls, value: float = 0.0) -> "Real":
        return float.__new__(cls, single(value))

    __add__ = __radd__ = _real_operator(operator.add)
    __mul__ = __rmul__ = _real_operator(operator.mul)
    __sub__ = _real_operator(operator.sub)
    __rsub__ = _real_operator(operator.sub, reflected=True)
    __truediv__ = _real_operator(operator.truediv)
    __rtruediv__ = _real_operator(operator.truediv, reflected=True)

    def __neg__(self) -> "Real":
        return Real(-float(self))

    def __abs__(self) -> "Real":
        return Real(math.fabs(self))

    def __pow__(self, exponent: int) -> float:  # type: ignore[override]
        """A positive whole power, by repeated squaring."""
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half


def _product(a: complex, b: complex) -> complex:
    return complex(
        single(a.real * b.real) - single(a.imag * b.imag), single(a.real * b.imag) + single(a.imag * b.real)
    )


def _complex_operator(operation: Callable[[complex, complex], complex], *, reflected: bool = False) -> Any:
    def method(self: complex, other: complex) -> "Complex":
        a, b = complex(self), complex(Complex(other))
        return Complex(operation(b, a) if reflected else operation(a, b))

    return method


class Complex(complex):
    """COMPLEX*8. A product rounds its four terms; a quotient, a library call on the VAX, rounds once."""

    __slots__ = ()

    def __new__(cls, real: complex = 0.0, imag: float = 0.0) -> "Complex":
        value = complex(real)
        return complex.__new__(cls, single(value.real), single(value.imag + float(imag)))

    __add__ = __radd__ = _complex_operator(operator.add)
    __mul__ = __rmul__ = _complex_operator(_product)
    __sub__ = _complex_operator(operator.sub)
    __rsub__ = _complex_operator(operator.sub, reflected=True)
    __truediv__ = _complex_operator(operator.truediv)
    __rtruediv__ = _complex_operator(operator.truediv, reflected=True)

    @property
    def real(self) -> Real:
        return Real(complex(self).real)

    @property
    def imag(self) -> Real:
        return Real(complex(self).imag)

    def __neg__(self) -> "Complex":
        return Complex(-complex(self))

    def __abs__(self) -> Real:
        return Real(abs(complex(self)))

    def conjugate(self) -> "Complex":
        return Complex(complex(self).conjugate())


@dataclass(frozen=True)
class Precision:
    """How to make the numbers that a computation starts from."""

    real: Callable[[float], float]
    complex: Callable[..., complex]


SINGLE = Precision(Real, Complex)
DOUBLE = Precision(float, complex)


def precision_of(value: complex) -> Precision:
    return SINGLE if isinstance(value, Real | Complex) else DOUBLE


def _intrinsic(function: Callable[..., float]) -> Callable[..., float]:
    def rounded(first: float, *rest: float) -> float:
        try:
            value = function(first, *rest)
        except ValueError:
            raise FloatingPointError from None
        return Real(value) if type(first) is Real else value

    return rounded


sin = _intrinsic(math.sin)
cos = _intrinsic(math.cos)
exp = _intrinsic(math.exp)
sqrt = _intrinsic(math.sqrt)
atan2 = _intrinsic(math.atan2)


def radians(angle: float) -> float:
    return angle * math.pi / 180


def degrees(angle: float) -> float:
    return angle * 180 / math.pi


def rectangular(amplitude: float, phase: float) -> complex:
    """The complex number of this amplitude and phase in radians, in the precision of the phase."""
    return precision_of(phase).complex(amplitude * cos(phase), amplitude * sin(phase))
