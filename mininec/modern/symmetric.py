"""Solving a complex symmetric system in its own precision, with half the work of an LU.

numpy's solver always works in double precision, and importing scipy's takes longer than most solutions.
This one pivots only inside its diagonal blocks, so the caller must check the residual.
"""

import numpy as np

from mininec.modern.matrix import Matrix


def solve_symmetric(matrix: Matrix, right: Matrix) -> Matrix:
    """By block L D L^T factors, left-looking (Golub and Van Loan, section 4.1), as matrix products."""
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
