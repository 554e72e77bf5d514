"""A design with towers as the FCC sees it: the station, its patterns and what its monitor shows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import InputError
from phasewright.array.antenna import Antenna
from phasewright.array.feeds import Feed, reference_tower
from phasewright.array.towers import Tower, metres_per_degree
from phasewright.fcc.pattern import STANDARD_MARGIN, Pattern, fcc_pattern
from phasewright.fcc.propagation.keys import BAND_MHZ
from phasewright.fcc.station import Station
from phasewright.fcc.vertical import has_horizon_field
from phasewright.plan.drive.filing import Filed
from phasewright.plan.goals.job import Job, field_mv_m
from phasewright.plan.goals.outcomes import Outcome, judged_on
from phasewright.plan.goals.standard import Standard, horizon_volts

if TYPE_CHECKING:
    from phasewright.fcc.neighbours.study import Finding

# The least RMS at 1 km for 1 kW, by class: 47 CFR 73.182(m).
LEAST_RMS_MV_M = {"A": 275.0, "B": 215.0, "C": 180.0, "D": 215.0}
_MOST_POWER_W, _MOST_CLASS_C_W = 50_000.0, 1000.0  # 73.182(a)
_HARMLESS_SHIFT_DEG = 1.0


@dataclass(frozen=True)
class Licence:
    station: Station
    pattern: Pattern
    # On the computed basis: how the protections would fare on the standard pattern, if any is in mV/m.
    standard_outcomes: tuple[Outcome, ...]
    warnings: tuple[str, ...]
    findings: "Sequence[Finding]" = ()  # how the station keeps each neighbour's limits


def undriven_station(job: Job, towers: Sequence[Tower]) -> Station:
    mhz, as_filed = job.frequency_mhz, job.basis == "standard"
    return Station(
        tuple(site.licensed(tower, mhz, as_filed) for site, tower in zip(job.sites, towers, strict=True)),
        job.power_w,
        title=job.title,
        frequency_mhz=mhz,
        loss_ohms=job.loss_ohms,
        monitor=job.monitor,
        setting=job.setting,
    )


def filed_licence(station: Station, filed: Filed, towers: Sequence[Tower]) -> Licence:
    station = replace(_driven(station, filed.ratios, filed.phases_deg), rms_mv_m=filed.rms_mv_m)
    pattern = fcc_pattern(station)
    warnings = (*pattern.warnings, *_size_warnings(station, pattern), *_shift_warnings(station, towers))
    return Licence(station, pattern, (), warnings)


def computed_licence(job: Job, station: Station, antenna: Antenna, feeds: Sequence[Feed]) -> Licence | None:
    """The drive as it is, in a licence's terms; None if those give the towers no field on the horizon."""
    if not all(map(has_horizon_field, station.towers)):
        return None
    fields = antenna.moments(np.array([feed.current for feed in feeds])) * horizon_volts(antenna.mhz)
    station = _driven(station, [f.field_ratio or 0.0 for f in feeds], [f.phase_deg or 0.0 for f in feeds])
    # Volts at 1 m are mV/m at 1 km.
    station = replace(station, k_mv_m=abs(fields[reference_tower(fields)]) / math.sqrt(2))
    try:
        pattern = fcc_pattern(station)
    except InputError:
        return None
    basis = Standard(antenna, station)
    outcomes = _on_standard_pattern(job, basis, fields)
    broadcasts = outcomes or BAND_MHZ[0] <= antenna.mhz <= BAND_MHZ[1]
    warnings = [f"as a filing: {each}" for each in pattern.warnings if broadcasts]
    if (worst := min(outcomes, key=lambda each: each.margin_db or 0.0, default=None)) and worst.fails:
        floor = STANDARD_MARGIN * float(basis.rule.least_q_mv_m(np.array([worst.elevation_deg]))[0])
        advice = 'basis = "standard" holds that pattern to the ceilings'
        if floor >= field_mv_m(worst.goal.level_dbi or 0.0, job.power_w):
            advice = f'no array has under {floor:.1f} mV/m there, so basis = "standard" cannot meet it'
        warnings.append(
            "the FCC's standard pattern, on which interference is judged, reaches "
            f"{worst.reached_mv_m:.4g} mV/m in {worst.goal.title}, {-(worst.margin_db or 0.0):.2f} dB over "
            f"its ceiling; {advice}"
        )
    return Licence(station, pattern, outcomes, tuple(warnings))


def with_findings(job: Job, licence: Licence) -> Licence:
    """Checked against the neighbours' limits themselves, not against the ceilings that stood for them."""
    if job.neighbours is None:
        return licence
    from phasewright.fcc.neighbours.writer import broken_rules

    findings = job.neighbours.study.findings(licence.station)
    return replace(licence, findings=findings, warnings=(*licence.warnings, *broken_rules(findings)))


def common_point_w(nominal_w: float) -> float:
    """The power that a directional station may put into its network: 47 CFR 73.51(b)."""
    return nominal_w * (1.08 if nominal_w <= 5000 else 1.053)


def _driven(station: Station, ratios: Sequence[float], phases_deg: Sequence[float]) -> Station:
    towers = (
        replace(tower, field_ratio=ratio, phase_deg=phase)
        for tower, ratio, phase in zip(station.towers, ratios, phases_deg, strict=True)
    )
    return replace(station, towers=tuple(towers))


def _on_standard_pattern(job: Job, basis: Standard, fields: ComplexArray) -> tuple[Outcome, ...]:
    goals = job.demands.of_kind("protect")
    if all(goal.max_mv_m is None for goal in goals):
        return ()
    return judged_on(job, basis, goals, fields / math.sqrt(job.power_w))


def _size_warnings(station: Station, pattern: Pattern) -> Iterator[str]:
    per_kw, own = pattern.rms_mv_m / math.sqrt(station.power_w / 1000), station.setting.station_class
    if short := [name for name, least in LEAST_RMS_MV_M.items() if per_kw < least and name == (own or name)]:
        needs = ", ".join(f"{LEAST_RMS_MV_M[name]:g} for class {name}" for name in short)
        yield f"the RMS is {per_kw:.1f} mV/m for 1 kW, and 73.182(m) asks for {needs}"
    if station.power_w > (most := _MOST_CLASS_C_W if own == "C" else _MOST_POWER_W):
        whose = f"a station of class {own}" if own else "any station"
        yield f"the power is {station.power_w:g} W, and 73.182(a) allows {whose} at most {most:g}"


def _shift_warnings(station: Station, towers: Sequence[Tower]) -> Iterator[str]:
    """A tenth of a degree of bearing is a long way, far from the origin."""
    metres = metres_per_degree(station.frequency_mhz or 1.0)
    given = np.array([(tower.east_m, tower.north_m) for tower in towers]) / metres
    shifts = np.array([tower.east_north_deg for tower in station.towers]) - given
    if (shift := np.linalg.norm(shifts - shifts[:, None], axis=2).max()) > _HARMLESS_SHIFT_DEG:
        yield (
            f"bearings filed to 0.1 degree move the towers by up to {shift:.1f} electrical degrees "
            "against each other; put the origin among the towers"
        )
