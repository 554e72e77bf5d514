"""DESIGN for each pattern of a MAX_RAD sweep, as chapter V ran it."""

from collections.abc import Sequence
from dataclasses import dataclass

from anal_desg.circuit import Values
from anal_desg.from_max_rad import WantedPattern
from anal_desg.two_capacitors import Design, design
from dialects.errors import InputError
from dialects.vax.arithmetic import Precision


@dataclass(frozen=True)
class DesignSweep:
    designs: tuple[tuple[float, float, Design], ...]  # each after its beam and null
    warnings: tuple[str, ...]


def design_each(patterns: Sequence[WantedPattern], fixed: Values, precision: Precision) -> DesignSweep:
    """One pattern that has no design does not cost the others theirs."""
    designs, warnings = [], []
    for pattern in patterns:
        beam, null = pattern.directions or (0, 0)
        name = f"beam {beam:g}, null {null:g}"
        try:
            found = design(pattern.in_precision(precision), fixed)
        except (ArithmeticError, InputError) as error:
            warnings.append(f"{name} is left out: {error}")
        else:
            designs.append((beam, null, found))
            warnings += (f"{name}: {warning}" for warning in found.warnings)
    if not designs:
        raise InputError(warnings[0])
    return DesignSweep(tuple(designs), tuple(warnings))
