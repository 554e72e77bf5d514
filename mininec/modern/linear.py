"""Linear algebra that numpy lacks. Importing scipy's takes longer than most solutions."""

import numpy as np

from dialects.arrays import ComplexArray
from mininec.modern.matrix import Matrix

_WORST_CONDITION = 1e13


def inverse_of(matrix: ComplexArray) -> ComplexArray:
    """Raises LinAlgError also where only rounding keeps the matrix from being singular."""
    inverse = np.linalg.inv(matrix).astype(np.complex128, copy=False)
    # This measure of the condition does not depend on the units of the rows and columns.
    if not np.abs(inverse * matrix.T).max(initial=0) < _WORST_CONDITION:
        raise np.linalg.LinAlgError
    return inverse


def solve_symmetric(matrix: Matrix, right: Matrix) -> Matrix:
    """By block L D L^T factors: half the work of an LU, and in the matrix's own precision, where numpy's
    solver always works in double. It pivots only inside the diagonal blocks, so check the residual.
    """
    size = len(matrix)
    width = int(np.clip(size // 384 * 16, 32, 192))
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
