"""From a solution to the figures that are reported. Voltages, currents and fields are peak values."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.solution import Solution, gain_dbi, sweep
from mininec.model import Model
from phasewright.array.feeds import Feed
from phasewright.solve.peak import Peak, find_peak

# How little halving every segment may change a result that has converged.
SETTLED_SHARE, SETTLED_OHMS, SETTLED_DB = 0.02, 1.0, 0.1
CUT_ANGLES_DEG = np.arange(0, 360.25, 0.5)


class Wanted(NamedTuple):
    """What to keep of each solution, beyond its feeds and its peak."""

    directions: FloatArray | None = None  # [direction, (theta, phi)] degrees
    near_points: FloatArray | None = None
    currents: bool = False
    admittance: bool = False
    pictures: bool = False  # currents and cuts, at the first frequency


class FarField(NamedTuple):
    directions: FloatArray  # [direction, (theta, phi)] degrees
    dbi: FloatArray  # [direction, (vertical, horizontal, total)]
    fields: ComplexArray  # [direction, (theta, phi)] volts at 1 m


class NearField(NamedTuple):
    points: FloatArray
    electric: ComplexArray  # [point, xyz] V/m
    magnetic: ComplexArray  # [point, xyz] A/m


class FrequencyResult(NamedTuple):
    """One frequency. There is no gain, and so no peak or pattern, unless the antenna takes power."""

    mesh: Mesh
    mhz: float
    feeds: list[Feed]
    watts: float
    peak: Peak | None
    admittance: ComplexArray | None = None
    node_currents: ComplexArray | None = None
    pattern: FarField | None = None
    near_field: NearField | None = None
    cuts: tuple[FarField, FarField] | None = None  # through the peak: around the horizon, and overhead
    finer: "FrequencyResult | None" = None  # with every segment halved


def analyse(model: Model, wanted: Wanted, finer: Model | None = None) -> Iterator[FrequencyResult]:
    """A result for each frequency. With `finer`, each also holds that model's result, to compare."""
    checks = analyse(finer, Wanted()) if finer else None
    for index, solution in enumerate(sweep(model)):
        result = _result(solution, wanted._replace(pictures=wanted.pictures and index == 0))
        yield result._replace(finer=next(checks)) if checks else result


def has_converged(result: FrequencyResult, finer: FrequencyResult) -> bool:
    pairs = ((one.impedance, other.impedance) for one, other in zip(result.feeds, finer.feeds, strict=True))
    if result.peak and finer.peak and abs(result.peak.dbi - finer.peak.dbi) > SETTLED_DB:
        return False
    return all(
        abs(one - other) <= SETTLED_SHARE * abs(other) + SETTLED_OHMS for one, other in pairs if one and other
    )


def warnings_of(results: Sequence[FrequencyResult]) -> list[str]:
    warnings = []
    for index in range(len(results[0].feeds)):
        if mhz := [result.mhz for result in results if result.feeds[index].power_w < 0 < result.watts]:
            warnings.append(
                f"feed {index + 1} has a negative resistance {_at(mhz)}: it takes power from the other "
                "elements and returns it to its line, so it has no SWR"
            )
    if mhz := [result.mhz for result in results if result.peak is None]:
        warnings.append(
            f"the antenna takes no power {_at(mhz)}, so it has no gain; "
            "check for negative resistances, shorted feeds and wires that overlap"
        )
    if mhz := [result.mhz for result in results if result.finer and not has_converged(result, result.finer)]:
        warnings.append(
            f"the results have not converged {_at(mhz)}: halving the segments changes an impedance by "
            f"more than {SETTLED_SHARE:.0%} + {SETTLED_OHMS:g} ohm, or the gain by more than "
            f"{SETTLED_DB:g} dB; raise --refine"
        )
    return warnings


def _at(mhz: Sequence[float]) -> str:
    return f"at {mhz[0]:g} MHz" + (f" and {len(mhz) - 1} more" if len(mhz) > 1 else "")


def _result(solution: Solution, wanted: Wanted) -> FrequencyResult:
    volts, sources = solution.voltages, solution.mesh.model.sources
    feeds = [
        Feed.of(voltage, source.value if source.is_current else current)
        for source, voltage, current in zip(
            sources, volts.tolist(), (solution.admittance @ volts).tolist(), strict=True
        )
    ]
    watts = solution.input_power(volts)
    peak = find_peak(solution) if 0 < watts < math.inf else None
    directions, points = wanted.directions, wanted.near_points
    return FrequencyResult(
        solution.mesh,
        solution.mhz,
        feeds,
        watts,
        peak,
        solution.admittance if wanted.admittance else None,
        solution.mesh.node_currents(solution.currents @ volts)
        if wanted.currents or wanted.pictures
        else None,
        _pattern(solution, directions) if peak and directions is not None else None,
        NearField(points, *solution.near_field(points, volts)) if points is not None else None,
        _cuts(solution, peak) if peak and wanted.pictures else None,
    )


def _pattern(solution: Solution, directions: FloatArray) -> FarField:
    fields = solution.far_field(directions[:, 0], directions[:, 1], solution.voltages)
    return FarField(directions, gain_dbi(fields, solution.input_power(solution.voltages)), fields)


def _cuts(solution: Solution, peak: Peak) -> tuple[FarField, FarField]:
    # Around the zenith itself there is nothing to see.
    theta = peak.theta_deg if 5 < peak.theta_deg < 175 else 45.0
    around = np.column_stack((np.full_like(CUT_ANGLES_DEG, theta), CUT_ANGLES_DEG))
    overhead = np.column_stack((90 - CUT_ANGLES_DEG, np.full_like(CUT_ANGLES_DEG, peak.phi_deg)))
    return _pattern(solution, around), _pattern(solution, overhead)
