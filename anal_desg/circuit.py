"""The thesis's network: three monopoles, each pair joined by a line, a PI section and a line (chapter IV).

XLij is the series reactance of branch i-j in ohms. XCij is the shunt at its i end. The thesis calls that
a reactance too, but its equations make it a susceptance in siemens, positive for a capacitor.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from anal_desg.branch import Line
from dialects.arrays import ComplexArray
from dialects.errors import InputError
from dialects.vax.arithmetic import SINGLE, Precision, atan2, precision_of
from hillclimb.triangle import IMPEDANCE

CAPACITORS = ("XC13", "XC12", "XC23", "XC31", "XC21", "XC32")
INDUCTORS = ("XL13", "XL12", "XL23")
BRANCHES = ((1, 3), (1, 2), (2, 3))

# The element currents, the currents into the lines, and the voltages at the ends of the PI sections.
UNKNOWNS = (
    *("I1", "I2", "I3"),
    *("I12", "I21", "I13", "I31", "I23", "I32"),
    *("V13", "V31", "V12", "V21", "V23", "V32"),
)
COLUMN = {name: column for column, name in enumerate(UNKNOWNS)}

# By name. An XC may be complex: its admittance is j XC, so a lossy capacitor has a negative imaginary part.
Values = Mapping[str, complex]


class SingularNetworkError(InputError):
    """The equations have no single solution."""


@dataclass(frozen=True)
class Phasors:
    """Sizes and phases relative to the first current."""

    magnitudes: tuple[float, ...]
    phases: tuple[float, ...]  # radians


@cache
def line_constants(precision: Precision) -> tuple[float, ...]:
    return tuple(map(precision.real, Line().constants))


def first_row(near: int, far: int) -> int:
    """The equation of element `near`'s voltage in its branch to `far`. That of the line current follows."""
    return 3 + 4 * BRANCHES.index((min(near, far), max(near, far))) + 2 * (near > far)


def equations(values: Values, precision: Precision) -> ComplexArray:
    """CURR's 15 by 15 matrix. The right side is the feed current in the first row, and otherwise zero."""
    matrix = np.zeros((15, 15), dtype=complex)
    matrix[:3, :3] = np.eye(3)
    for p, q in BRANCHES:
        series = values[f"XL{p}{q}"]
        if not series:
            raise SingularNetworkError(f"the network is singular: XL{p}{q} is zero")
        for near, far in ((p, q), (q, p)):
            row = first_row(near, far)
            matrix[row : row + 2] = _end_rows(near, far, series, values[f"XC{near}{far}"], precision)
            matrix[near - 1, COLUMN[f"I{near}{far}"]] = 1
    return matrix


# A climb changes one value at a time, so most rows are those of the trial before.
@lru_cache(maxsize=64, typed=True)
def _end_rows(near: int, far: int, series: complex, shunt: complex, precision: Precision) -> ComplexArray:
    """COEFF: element `near`'s voltage and line current, from the voltages at the two ends of the PI."""
    k1, k2, k3 = line_constants(precision)
    across_volts, across_amperes = k2 / series, k1 / series
    ends = [COLUMN[f"V{near}{far}"], COLUMN[f"V{far}{near}"]]
    rows = np.zeros((2, 15), dtype=complex)
    rows[0, :3] = IMPEDANCE[near - 1]
    rows[0, ends] = -(k1 + across_volts - k2 * shunt), across_volts
    rows[1, COLUMN[f"I{near}{far}"]] = 1
    rows[1, ends] = -1j * complex(k3 - across_amperes + k1 * shunt), -1j * complex(across_amperes)
    return rows


def solve(matrix: ComplexArray, right: ComplexArray, precision: Precision) -> tuple[complex, ...]:
    """IMSL's LEQ2C refined its answer, so it is modelled as a solution in double that is then rounded."""
    if precision is SINGLE:
        matrix = matrix.astype(np.complex64).astype(complex)
    try:
        solution = np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:
        solution = np.array([np.nan])
    if not np.isfinite(solution).all():
        raise SingularNetworkError("the network is singular: its equations have no single solution")
    return tuple(map(precision.complex, solution.tolist()))


def analyse(values: Values, feed: complex) -> tuple[complex, ...]:
    """CURR: the UNKNOWNS for this current into element 1, in its precision."""
    right = np.zeros(15, dtype=complex)
    right[0] = feed
    return solve(equations(values, precision_of(feed)), right, precision_of(feed))


def feed_current(unknowns: tuple[complex, ...]) -> complex:
    return unknowns[COLUMN["I1"]] + unknowns[COLUMN["I12"]] + unknowns[COLUMN["I13"]]


def normalise(currents: tuple[complex, ...], *, wrap: bool = False) -> Phasors:
    """MAG_PH_NORM. The original subtracts the phases without bringing them back within half a turn."""
    if not currents[0]:
        raise InputError("element 1 has zero current, so the others cannot be given relative to it")
    if wrap:
        currents = (1 + 0j, *(current / currents[0] for current in currents[1:]))
    sizes = [abs(current) for current in currents]
    phases = [atan2(current.imag, current.real) for current in currents]
    return Phasors(tuple(size / sizes[0] for size in sizes), tuple(phase - phases[0] for phase in phases))
