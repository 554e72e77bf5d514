"""Columns of numbers as CSV. A sweep's patterns hold millions, and Python formats them slower than we solve.

Cells are ASCII codes, [character, row]. A 0 stands for no character, so cells need not be equally long.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from dialects.arrays import ComplexArray, FloatArray

Cells = NDArray[np.uint8]

_MANTISSA_DECIMALS = 6


def general(table: FloatArray) -> Cells:
    """[row, column] to nine figures, by Python: for the columns that every frequency shares."""
    layout = ",".join(["%.9g"] * table.shape[1])
    texts = np.array([layout % tuple(row.tolist()) for row in table + 0.0], dtype=bytes)  # -0 + 0 is 0.
    return texts.view(np.uint8).reshape(len(table), -1).T


def fixed(values: FloatArray, decimals: int = 3) -> Cells:
    """Such as -8.662. With its decimals, a value has at most nine digits."""
    rest = np.rint(np.abs(values) * 10**decimals).astype(np.uint32)
    sign = ((values < 0) & (rest > 0)) * np.uint8(ord("-"))
    characters = []
    for place in range(max(len(str(rest.max())), decimals + 1)):
        if place == decimals > 0:
            characters.append(np.full(len(values), ord("."), dtype=np.uint8))
        tens = rest // 10
        digits = (rest - 10 * tens + ord("0")).astype(np.uint8)
        characters.append(digits if place <= decimals else digits * (rest > 0))
        rest = tens
    return np.array([sign, *reversed(characters)])


def scientific(values: FloatArray) -> Cells:
    """Such as 2.605524e-1."""
    sizes = np.abs(values)
    exponents = np.floor(np.log10(np.where(sizes > 1e-300, sizes, 1)))
    mark = np.full((1, len(values)), ord("e"), dtype=np.uint8)
    return np.concatenate((fixed(values / 10**exponents, _MANTISSA_DECIMALS), mark, fixed(exponents, 0)))


def polar(columns: Iterable[ComplexArray]) -> list[Cells]:
    """For each column, a magnitude and a phase in degrees."""
    return [part for each in columns for part in (scientific(np.abs(each)), fixed(np.angle(each, deg=True)))]


def rows(mhz: float, columns: Sequence[Cells]) -> bytes:
    """Lines that each start with the frequency."""

    def repeated(text: str) -> Cells:
        return np.frombuffer(text.encode(), dtype=np.uint8)[:, None].repeat(columns[0].shape[1], axis=1)

    comma = repeated(",")
    parts = [repeated(f"{mhz:.12g}"), *(part for cells in columns for part in (comma, cells)), repeated("\n")]
    return np.concatenate(parts).T.tobytes().translate(None, b"\0")
