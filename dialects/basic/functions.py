"""SQR, LOG, EXP, SIN, COS and ATN as the compiler's library computes them, for scalars and arrays.

The polynomials are from Hart's Computer Approximations. Every step is rounded to single precision.
"""

import numpy as np

from dialects.basic.arithmetic import (
    ILLEGAL_FUNCTION_CALL,
    ONE,
    OVERFLOW,
    ZERO,
    BasicError,
    Single,
    add,
    stored,
    subtract,
)

Coefficients = tuple[np.float32, ...]


def _coefficients(highest_first: str) -> Coefficients:
    return tuple(np.float32(float.fromhex(word)) for word in highest_first.split())


_LOG2_NUMERATOR = _coefficients("0x1.33ef34p+2 0x1.86c648p+2 -0x1.1b9aeap+3 -0x1.06ff52p+1")
_LOG2_DENOMINATOR = _coefficients("1 0x1.9b61c4p+2 0x1.22e414p+2 0x1.6a09e8p-2")
_EXP2 = _coefficients("0x1.b310f8p-13 0x1.4d2fcp-10 0x1.3c3b88p-7 0x1.c6a0bcp-5 0x1.ebfc34p-3 0x1.62e43p-1 1")
_SINE = _coefficients("0x1.3daff6p+5 -0x1.324ccap+6 0x1.4668bp+6 -0x1.4abbc2p+5 0x1.921fb6p+2")
_ARCTANGENT = _coefficients("-0x1.066ac4p-3 0x1.9848ap-3 -0x1.5552f2p-2 1")

_LN_2 = np.float32(0.6931472)
_LOG2_E = np.float32(1.442695)
_TURNS_PER_RADIAN = np.float32(0.15915494)
_RIGHT_ANGLE = np.float32(1.5707964)
_30_DEGREES = np.float32(0.5235988)
_TAN_15_DEGREES = np.float32(0.26794916)
_ROOT_3 = np.float32(1.7320508)


def sqr(x: Single) -> Single:
    if np.count_nonzero(x < ZERO):
        raise BasicError(ILLEGAL_FUNCTION_CALL)
    return np.sqrt(x)


def log(x: Single) -> Single:
    if np.count_nonzero(x <= ZERO):
        raise BasicError(ILLEGAL_FUNCTION_CALL)
    mantissa, exponent = np.frexp(x)
    log2 = _polynomial(_LOG2_NUMERATOR, mantissa) / _polynomial(_LOG2_DENOMINATOR, mantissa)
    return np.where(x == ONE, ZERO, add(log2, exponent.astype(np.float32)) * _LN_2)[()]


def exp(x: Single) -> Single:
    doublings = np.clip(x, np.float32(-100), np.float32(100)) * _LOG2_E
    whole = np.floor(doublings)
    if np.count_nonzero(whole >= 127):
        raise BasicError(OVERFLOW)
    return stored(np.ldexp(_polynomial(_EXP2, subtract(doublings, whole)), whole.astype(np.int32)))


def sin(x: Single) -> Single:
    sine = _sine_of_turns(_turns(x))
    return np.where(x < ZERO, -sine, sine)[()]


def cos(x: Single) -> Single:
    return _sine_of_turns(_turns(x) + 0.25)


def atn(x: Single) -> Single:
    size = abs(x)
    steep = size >= ONE
    tangent = np.where(steep, ONE / np.maximum(size, ONE), size)
    wide = tangent >= _TAN_15_DEGREES
    tangent = np.where(wide, subtract(tangent * _ROOT_3, ONE) / add(tangent, _ROOT_3), tangent)
    angle = _polynomial(_ARCTANGENT, tangent * tangent) * tangent
    angle = np.where(wide, add(angle, _30_DEGREES), angle)
    angle = np.where(steep, subtract(_RIGHT_ANGLE, angle), angle)
    return np.where(x < ZERO, -angle, angle)[()]


def _turns(radians: Single) -> Single:
    """The fraction of a turn, in double precision so that folding it loses nothing."""
    turns = (abs(radians) * _TURNS_PER_RADIAN).astype(np.float64)
    return turns - np.floor(turns)


def _sine_of_turns(turns: Single) -> Single:
    turns = turns - np.rint(turns)
    size = abs(turns)
    folded = np.copysign(np.minimum(size, 0.5 - size), turns).astype(np.float32)
    return _polynomial(_SINE, folded * folded) * folded


def _polynomial(coefficients: Coefficients, x: Single) -> Single:
    value = coefficients[0]
    for coefficient in coefficients[1:]:
        # The addition rule matters only beside a power of two, and 1 is the only one here.
        value = add(value * x, coefficient) if coefficient == ONE else value * x + coefficient
    return value
