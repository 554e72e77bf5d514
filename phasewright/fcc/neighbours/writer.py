"""How a station keeps its neighbours' limits, as lines of a report and as JSON data."""

import textwrap
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from phasewright.fcc.neighbours.day import PER_DEGREE, DayLimit
from phasewright.fcc.neighbours.night import NightLimit
from phasewright.fcc.neighbours.study import Finding, NeighbourStudy
from phasewright.fcc.propagation.sky_wave import COVERAGE_EXCLUSION, INTERFERENCE_EXCLUSION, rss, rss_with

_EXCLUSIONS = {"50": COVERAGE_EXCLUSION, "25": INTERFERENCE_EXCLUSION}


def broken_rules(findings: Sequence[Finding]) -> list[str]:
    return [
        f"{each.limit.neighbour.name} is not protected ({each.limit.rule}): {_breach(each)}"
        for each in findings
        if not each.holds
    ]


def neighbour_lines(study: NeighbourStudy, findings: Sequence[Finding]) -> list[str]:
    lines = [
        f"Neighbours by {study.site.hours}: each limit where our pattern comes nearest to it, in mV/m at 1 km"
    ]
    for neighbour, own in study.by_neighbour(findings):
        lines.append(
            f"  {neighbour.name}: {neighbour.khz} kHz, class {neighbour.station_class}, "
            f"{neighbour.distance_km:.1f} km away at azimuth {neighbour.azimuth_deg:.1f}"
        )
        for finding in own:
            lines += _finding_lines(finding)
        if not own:
            lines.append(f"    {study.why_unprotected(neighbour)}")
    if limit := study.own_limit_mv_m:
        lines.append(
            f"Our own night limit from these stations is {limit:.3f} mV/m (RSS with 50 % exclusion)."
        )
    return [*lines, *textwrap.wrap(study.left_out, 110)]


def neighbour_data(study: NeighbourStudy, findings: Sequence[Finding]) -> dict[str, object]:
    neighbours: list[dict[str, object]] = [
        {
            "name": each.name,
            "frequency_mhz": each.khz / 1000,
            "class": each.station_class,
            **asdict(each.position),
            "azimuth_deg": each.azimuth_deg,
            "distance_km": each.distance_km,
            "limits": list(map(_finding_data, own)),
        }
        for each, own in study.by_neighbour(findings)
    ]
    data = {"hours": study.site.hours, "neighbours": neighbours, "left_out": study.left_out}
    if study.site.hours == "day":
        return dict(data)
    for entry, limit in zip(neighbours, study.received_mv_m, strict=True):
        entry["limit_received_mv_m"] = limit
    return {
        **data,
        **{f"rss_{name}_mv_m": rss(study.received_mv_m, share) for name, share in _EXCLUSIONS.items()},
    }


def _breach(finding: Finding) -> str:
    if not finding.ceiling_mv_m:
        return "our site lies inside its contour"
    return (
        f"{finding.radiation_mv_m:.1f} mV/m at azimuth {finding.azimuth_deg:.1f} is "
        f"{-finding.margin_db:.2f} dB over the ceiling of {finding.ceiling_mv_m:.1f}"
    )


def _finding_lines(finding: Finding) -> list[str]:
    limit = finding.limit
    if not finding.holds:
        verdict = f"BROKEN: {_breach(finding)}"
    else:
        verdict = (
            f"{finding.radiation_mv_m:.1f} at azimuth {finding.azimuth_deg:.1f} is "
            f"{finding.margin_db:z.2f} dB under the ceiling of {finding.ceiling_mv_m:.1f}"
        )
    lines = [f"    {limit.rule}", f"      {verdict}"]
    if isinstance(limit, NightLimit):
        path, existing = limit.path, rss(limit.existing_mv_m, INTERFERENCE_EXCLUSION)
        ours = limit.limit_mv_m(finding.radiation_mv_m)
        lines += [
            f"      elevation {path.elevation_deg[0]:.1f} to {path.elevation_deg[1]:.1f}; 100 mV/m gives "
            f"{path.field_50_mv_m:.4g} for 50 % of the time and {path.field_10_mv_m:.4g} for 10 %",
            f"      our limit there is {ours:.4g}, of {limit.allowed_mv_m:.4g} "
            f"allowed; its RSS limit is {existing:.4g} (25 % exclusion)",
        ]
    return lines


def _finding_data(finding: Finding) -> dict[str, object]:
    limit = finding.limit
    return {
        "rule": limit.rule,
        "holds": finding.holds,
        "margin_db": finding.margin_db,
        "azimuth_deg": finding.azimuth_deg,
        "ceiling_mv_m": finding.ceiling_mv_m,
        "radiation_mv_m": finding.radiation_mv_m,
        **(_day_data(limit) if isinstance(limit, DayLimit) else _night_data(limit, finding.radiation_mv_m)),
    }


def _day_data(limit: DayLimit) -> dict[str, object]:
    reach, ceilings = limit.reach_km[::PER_DEGREE], limit.ceiling_mv_m[::PER_DEGREE]
    met = np.flatnonzero(np.isfinite(reach))
    return {
        "our_contour_mv_m": limit.ours_mv_m,
        "its_contour_mv_m": limit.theirs.mv_m,
        "radials": {"azimuth_deg": met, "distance_km": reach[met], "ceiling_mv_m": ceilings[met]},
    }


def _night_data(limit: NightLimit, radiation_mv_m: float) -> dict[str, object]:
    path, ours = limit.path, limit.limit_mv_m(radiation_mv_m)
    data: dict[str, object] = {
        "elevation_deg": path.elevation_deg,
        "geomagnetic_latitude_deg": path.geomagnetic_latitude_deg,
        "field_50_mv_m": path.field_50_mv_m * radiation_mv_m / 100,
        "field_10_mv_m": path.field_10_mv_m * radiation_mv_m / 100,
        "limit_mv_m": ours,
        "allowed_limit_mv_m": limit.allowed_mv_m,
    }
    for name, share in _EXCLUSIONS.items():
        data[f"rss_{name}_mv_m"] = rss(limit.existing_mv_m, share)
        data[f"rss_{name}_with_ours_mv_m"] = rss_with(ours, limit.existing_mv_m, share)
    return data
