"""OPTIMAL's problem from MININEC's solutions (TD-866, eq. 7 and 8)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import InputError, Place
from optimal.chain.goals import POLARIZATIONS, Goal
from optimal.chain.mininec_report import PrintedSolution
from optimal.chain.pattern import FarField, PrintedPattern
from optimal.problem import Problem, Size, require_passive

_PRINTED_FIELD_ERROR = 1e-3  # four digits of magnitude and two decimals of phase, with room to spare
_PRINTED_ANGLE_ERROR = 0.006
_NOTABLE_ASYMMETRY = 0.02
_NOTABLE_CROSS_POWER = 0.01
_NULL = 1e-10  # fields this far below a feed's strongest, in power, are rounding noise

Direction = tuple[int, int]  # zenith and azimuth in the report's hundredths of a degree
Fields = Mapping[Direction, tuple[complex, complex]]


def build_problem(
    solutions: Sequence[PrintedSolution], saved: Sequence[PrintedPattern], goals: Sequence[Goal], size: Size
) -> tuple[Problem, list[int], list[str]]:
    """The problem, the pulse of each feed, and warnings. Feeds are in the order in which they were driven."""
    by_pulse, warnings = _one_feed_at_a_time(_with_saved_patterns(solutions, saved))
    if len(by_pulse) > size.feeds:
        extra = list(by_pulse.values())[size.feeds][0]
        raise InputError(
            f"expected at most {size.feeds} feeds, found {len(by_pulse)}; {size.advice}", extra.place
        )
    place = next(iter(by_pulse.values()))[0].place
    if len(by_pulse) == 1:
        warnings.append(
            f"{place}: only one feed is driven, so no voltage changes the pattern; "
            "if the others have reports of their own, name each with --from-mininec"
        )

    admittance = np.array([[_admittance(by_pulse, at, driven) for driven in by_pulse] for at in by_pulse])
    if (asymmetry := abs(admittance - admittance.T).max()) > _NOTABLE_ASYMMETRY * abs(admittance).max():
        warnings.append(
            f"{place}: Y(i,j) and Y(j,i) differ by up to {asymmetry:.3g} S, and were averaged; "
            "the model may need more even segments"
        )
    admittance = (admittance + admittance.T) / 2
    require_passive(admittance, place)

    tables = {pulse: _fields_per_volt(runs, pulse) for pulse, runs in by_pulse.items()}
    strongest = max(
        (abs(part) for table in tables.values() for row in table.values() for part in row), default=0
    )
    fields = np.array([_polarized(_both_fields(tables, goal), goal, strongest, warnings) for goal in goals])
    wanted, weights = np.array([(goal.gain_dbi, goal.weight) for goal in goals], float).T
    return Problem(admittance, fields, wanted, weights), list(by_pulse), warnings


def _with_saved_patterns(
    solutions: Sequence[PrintedSolution], saved: Sequence[PrintedPattern]
) -> list[PrintedSolution]:
    """Each saved file takes the place of the tables that it agrees with."""
    refined = list(solutions)
    for pattern in saved:
        tables = {index: each.pattern for index, each in enumerate(solutions) if each.pattern}
        alike = [index for index, table in tables.items() if _agree(table, pattern)]
        if not alike:
            raise InputError(
                "matches no V/m table of the report; give a file that the same run saved", Place(pattern.file)
            )
        named = [index for index in alike if _base_name(tables[index].file) == _base_name(pattern.file)]
        for index in named or alike:
            refined[index] = replace(solutions[index], pattern=pattern)
    return refined


def _agree(printed: PrintedPattern, saved: PrintedPattern) -> bool:
    def same(a: FarField, b: FarField) -> bool:
        angle = max(abs(a.zenith_deg - b.zenith_deg), abs(a.azimuth_deg - b.azimuth_deg))
        error = abs(a.vertical - b.vertical) + abs(a.horizontal - b.horizontal)
        return angle < _PRINTED_ANGLE_ERROR and error <= _PRINTED_FIELD_ERROR * (
            abs(a.vertical) + abs(a.horizontal)
        )

    return (
        len(printed.rows) == len(saved.rows)
        and math.isclose(printed.power_w, saved.power_w, rel_tol=1e-5)
        and math.isclose(printed.distance_m, saved.distance_m, rel_tol=1e-5)
        and all(map(same, printed.rows, saved.rows))
    )


def _base_name(file: str) -> str:
    return PureWindowsPath(file).name.upper()


def _one_feed_at_a_time(
    solutions: Sequence[PrintedSolution],
) -> tuple[dict[int, list[PrintedSolution]], list[str]]:
    by_pulse: dict[int, list[PrintedSolution]] = {}
    warnings = []
    for solution in solutions:
        driven = [pulse for pulse, volts in solution.voltages.items() if volts]
        if len(driven) == 1:
            _require_same_antenna(next(iter(by_pulse.values()), [solution])[0], solution)
            by_pulse.setdefault(driven[0], []).append(solution)
        elif solution.pattern is None:
            warnings.append(f"{solution.place}: not used, since {len(driven)} feeds are driven at once")
    if not by_pulse:
        raise InputError(
            "expected one feed driven at a time, found several at once; "
            "in MININEC, give one source and move it from feed to feed with X",
            solutions[0].place,
        )
    return by_pulse, warnings


def _require_same_antenna(first: PrintedSolution, other: PrintedSolution) -> None:
    for subject, lines in other.setup.items():
        if first.setup.get(subject, lines) != lines:
            raise InputError(
                f"expected the same {subject} as at {first.place}, found a change; change only the source",
                other.place,
            )


def _admittance(by_pulse: Mapping[int, list[PrintedSolution]], at: int, driven: int) -> complex:
    for solution in by_pulse[driven]:
        if at in solution.currents:
            return solution.currents[at] / solution.voltages[driven]
    raise InputError(
        f"expected the current at pulse {at} while pulse {driven} is driven, found none; "
        "in MININEC, give the command C for each feed",
        by_pulse[driven][0].place,
    )


def _fields_per_volt(solutions: Sequence[PrintedSolution], pulse: int) -> Fields:
    """Volts at 1 m for 1 V, whatever voltage, power level and distance each table was printed for."""
    fields: dict[Direction, tuple[complex, complex]] = {}
    # Tables that came from a saved file go last, so that they win.
    for solution in sorted(solutions, key=lambda each: bool(each.pattern and each.pattern.precise)):
        if (pattern := solution.pattern) is None:
            continue
        volts = solution.voltages[pulse]
        power = (volts * solution.currents[pulse].conjugate()).real / 2
        if power <= 0:
            raise InputError(f"expected pulse {pulse} to draw power, found {power:.4g} W", solution.place)
        scale = math.sqrt(power / pattern.power_w) * (pattern.distance_m or 1) / volts
        for row in pattern.rows:
            fields[_direction(row.zenith_deg, row.azimuth_deg)] = row.vertical * scale, row.horizontal * scale
    return fields


def _direction(zenith_deg: float, azimuth_deg: float) -> Direction:
    return round(zenith_deg * 100), round(azimuth_deg * 100) % 36000


def _both_fields(tables: Mapping[int, Fields], goal: Goal) -> ComplexArray:
    """[polarization, feed] towards a goal. An angle that was rounded the other way is the same angle."""
    nudges = (0, -_PRINTED_ANGLE_ERROR, _PRINTED_ANGLE_ERROR)
    spellings = [
        _direction(goal.zenith_deg + down, goal.azimuth_deg + around) for down in nudges for around in nudges
    ]
    fields = []
    for pulse, table in tables.items():
        direction = next((spelling for spelling in spellings if spelling in table), None)
        if direction is None:
            raise InputError(
                f"expected a field at zenith {goal.zenith_deg:g}, azimuth {goal.azimuth_deg:g} "
                f"while pulse {pulse} is driven, found none in the report; "
                "in MININEC, ask for it with P and V for each feed",
                goal.place,
            )
        fields.append(table[direction])
    return np.array(fields).T


def _polarized(both: ComplexArray, goal: Goal, strongest: float, warnings: list[str]) -> ComplexArray:
    """OPTIMAL has room for one field at each point."""
    powers = (abs(both) ** 2).sum(axis=1)
    chosen = POLARIZATIONS.index(goal.polarization) if goal.polarization else int(powers.argmax())
    if powers[chosen] <= _NULL * strongest**2:
        raise InputError(
            f"expected some feed to have a {goal.polarization or 'far'} field in this direction, found none; "
            "no drive changes the gain here, so leave the point out",
            goal.place,
        )
    if goal.polarization is None and powers[1 - chosen] > _NOTABLE_CROSS_POWER * powers[chosen]:
        warnings.append(
            f"{goal.place}: the field has both polarizations, and only the {POLARIZATIONS[chosen]} "
            "one counts; give each its own point with the key polarization"
        )
    return both[chosen]
