"""Complex arithmetic in single precision. The first axis holds the real and imaginary parts."""

import numpy as np

from dialects.arrays import SingleArray
from dialects.basic.arithmetic import ONE, ZERO, Single, add, stored, subtract
from dialects.basic.functions import atn, sqr

HALF, TWO, FOUR = np.float32(0.5), np.float32(2), np.float32(4)
PI = FOUR * atn(ONE)  # one step above the nearest float32
HALF_TURN = np.float32(180)
RADIANS_PER_DEGREE = PI / HALF_TURN


def singles(values: object) -> SingleArray:
    return np.array(values, np.float32)


def dot(a: Single, b: Single) -> Single:
    return add(a[0] * b[0], a[1] * b[1], a[2] * b[2])


def times(a: Single, b: Single) -> SingleArray:
    return np.stack([subtract(a[0] * b[0], a[1] * b[1]), add(a[0] * b[1], a[1] * b[0])])


def norm(a: Single) -> Single:
    """The square of the magnitude. A tiny part squares to 0, which shows in a pattern's nulls."""
    return add(stored(a[0] * a[0]), stored(a[1] * a[1]))


def times_conjugate(a: Single, b: Single) -> SingleArray:
    return times(a, (b[0], -b[1]))


def divided(a: Single, b: Single) -> SingleArray:
    return times_conjugate(a, b) / norm(b)


def root(a: Single) -> SingleArray:
    """The square root with a positive real part."""
    larger = sqr(add(abs(a[0]), sqr(norm(a))) / TWO)
    smaller = abs(a[1]) / TWO / larger
    real, imaginary = np.where(a[0] < ZERO, [smaller, larger], [larger, smaller])
    return np.stack([real, np.where(a[1] < ZERO, -imaginary, imaginary)])


def magnitude(a: Single) -> Single:
    return sqr(norm(a))


def degrees(a: Single, half_turn_on_axis: bool = False) -> Single:
    """The phase. With no real part it is 0 or, in the near field's code, 180 degrees either way."""
    on_axis = a[0] == ZERO
    angle = atn(np.where(on_axis, ZERO, a[1]) / np.where(on_axis, ONE, a[0])) / RADIANS_PER_DEGREE
    behind = (a[0] < ZERO) | (on_axis & half_turn_on_axis)
    return np.where(behind, add(angle, np.sign(a[1]) * HALF_TURN), angle)
