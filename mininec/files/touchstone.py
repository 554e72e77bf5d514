"""N-port Touchstone files, version 1.1."""

from collections.abc import Iterator, Sequence

import numpy as np

from dialects.arrays import ComplexArray
from dialects.shell.formats import one_line

_PAIRS_ON_A_LINE = 4


def scattering(admittance: ComplexArray, reference_ohms: float = 50.0) -> ComplexArray:
    """S from Y in siemens, each [..., port, port]."""
    unit, scaled = np.eye(admittance.shape[-1]), admittance * reference_ohms
    return np.linalg.solve(unit + scaled, unit - scaled).astype(complex)


def write_touchstone(
    frequencies_mhz: Sequence[float],
    matrices: ComplexArray,
    reference_ohms: float = 50.0,
    comments: Sequence[str] = (),
) -> str:
    """`matrices` are S parameters, [frequency, port, port]. The file's name must end in .sNp for N ports."""
    # Readers take "! Port" and "! Gamma" as HFSS's data, so no comment starts with a bare word.
    lines = [f"! - {one_line(comment).encode('ascii', 'replace').decode()}" for comment in comments]
    lines.append(f"# MHz S RI R {reference_ohms:.12g}")
    for mhz, index in sorted({mhz: index for index, mhz in enumerate(frequencies_mhz)}.items()):
        first, *rest = _data_lines(matrices[index])
        lines += [f"{mhz:.12g} {first}", *(f"  {line}" for line in rest)]
    return "\n".join(lines) + "\n"


def _data_lines(matrix: ComplexArray) -> Iterator[str]:
    # A two-port alone is written by columns, on one line.
    for row in [matrix.T.ravel().tolist()] if len(matrix) == 2 else matrix.tolist():
        for start in range(0, len(row), _PAIRS_ON_A_LINE):
            yield " ".join(
                f"{value.real:.15e} {value.imag:.15e}" for value in row[start : start + _PAIRS_ON_A_LINE]
            )
