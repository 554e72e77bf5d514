"""Gaussian elimination with partial pivoting, in the compiled program's order of operations."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import IntArray, SingleArray
from dialects.basic.arithmetic import add, add_up, subtract
from mininec.engines.original.phasors import divided, norm, times_conjugate


@dataclass(frozen=True)
class Factors:
    triangles: SingleArray  # [part, row, column]: the multipliers below the diagonal, the rest above
    rows: IntArray  # the equation that each row came from


def factor(matrix: SingleArray) -> Factors:
    matrix = matrix.copy()
    count = matrix.shape[1]
    rows = np.arange(count)
    for step in range(count - 1):
        sizes = norm(matrix[:, step:, step])
        pivot = count - 1 - int(np.argmax(sizes[::-1]))  # The last of equals wins.
        matrix[:, [step, pivot]] = matrix[:, [pivot, step]]
        rows[[step, pivot]] = rows[[pivot, step]]
        rest = slice(step + 1, None)
        matrix[:, rest, step] = times_conjugate(matrix[:, rest, step], matrix[:, step, step]) / sizes.max()
        by_real, by_imaginary = matrix[:, rest, step, None]
        real, imaginary = matrix[:, step, rest]
        matrix[0, rest, rest] = add(matrix[0, rest, rest], imaginary * by_imaginary, -real * by_real)
        matrix[1, rest, rest] = add(matrix[1, rest, rest], -imaginary * by_real, -real * by_imaginary)
    return Factors(matrix, rows)


def substitute(factors: Factors, excitation: SingleArray) -> SingleArray:
    """The solution, [part, pulse], for the right-hand side `excitation`."""
    matrix, x = factors.triangles, excitation[:, factors.rows]
    count = len(factors.rows)
    for row in range(1, count):
        x[:, row] = subtract(x[:, row], _inner_product(matrix[:, row, :row], x[:, :row]))
    for row in reversed(range(count)):
        known = _inner_product(matrix[:, row, row + 1 :], x[:, row + 1 :])
        x[:, row] = divided(subtract(x[:, row], known), matrix[:, row, row])
    return x


def _inner_product(a: SingleArray, b: SingleArray) -> SingleArray:
    real_terms = np.stack([-a[1] * b[1], a[0] * b[0]], axis=1).ravel()
    return np.stack([add_up(real_terms), add_up(add(a[0] * b[1], a[1] * b[0]))])
