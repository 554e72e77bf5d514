"""Linear algebra that numpy lacks. Importing scipy's takes longer than most solutions."""

from contextlib import suppress

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.matrix import Matrix

_WORST_CONDITION = 1e13
_FEWEST_FOR_BLOCKS = 400  # unknowns; below this numpy's solver is as fast


def inverse_of(matrix: ComplexArray) -> ComplexArray:
    """Raises LinAlgError also where only rounding keeps the matrix from being singular."""
    inverse = np.linalg.inv(matrix).astype(np.complex128, copy=False)
    # This measure of the condition does not depend on the units of the rows and columns.
    if not np.abs(inverse * matrix.T).max(initial=0) < _WORST_CONDITION:
        raise np.linalg.LinAlgError
    return inverse


def solve_checked(matrix: Matrix, right: FloatArray) -> Matrix:
    """For a symmetric matrix, in its own precision. Only double precision falls back on full pivoting."""
    single = matrix.dtype == np.complex64
    if single or len(matrix) >= _FEWEST_FOR_BLOCKS:
        with suppress(np.linalg.LinAlgError):
            if satisfies(matrix, solution := solve_symmetric(matrix, right.astype(matrix.dtype)), right):
                return solution
    if single:
        raise np.linalg.LinAlgError
    return np.linalg.solve(matrix, right)


def satisfies(matrix: Matrix, solution: Matrix, right: FloatArray) -> bool:
    """Whether the residual, for one mixture of all the columns, is no more than a stable solver leaves."""
    mixture = np.exp(1j * np.arange(solution.shape[1]) ** 2).astype(matrix.dtype)
    mixed = solution @ mixture
    residual = np.linalg.norm(matrix @ mixed - right @ mixture)
    return bool(residual <= 30 * np.finfo(matrix.dtype).eps * np.linalg.norm(matrix.diagonal() * mixed))


def solve_symmetric(matrix: Matrix, right: Matrix) -> Matrix:
    """By block L D L^T factors: half the work of an LU, and in the matrix's own precision, where numpy's
    solver always works in double. It pivots only inside the diagonal blocks, so check the residual.
    """
    size = len(matrix)
    width = int(np.clip(size // 320 * 16, 32, 192))
    blocks = [slice(start, min(start + width, size)) for start in range(0, size, width)]
    factors = np.empty_like(matrix)  # D L^T above the diagonal blocks, and L below them
    solution = np.empty_like(right)
    for block in blocks:
        done, rest = slice(block.start), slice(block.stop, None)
        lower = factors[block, done]
        rows = matrix[block, block.start :] - lower @ factors[done, block.start :]
        inverse = np.linalg.inv(rows[:, : len(rows)])
        factors[block, block] = inverse
        factors[block, rest] = rows[:, len(rows) :]
        factors[rest, block] = rows[:, len(rows) :].T @ inverse
        solution[block] = right[block] - lower @ solution[done]
    for block in reversed(blocks):
        rest = slice(block.stop, None)
        solution[block] = factors[block, block] @ (solution[block] - factors[block, rest] @ solution[rest])
    return solution
