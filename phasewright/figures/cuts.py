"""The slices through a design's pattern that show its goals."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import FloatArray
from phasewright.array.antenna import decibels
from phasewright.plan.design import Design
from phasewright.plan.goals.job import Range
from phasewright.plan.goals.outcomes import Outcome

MOST_CUTS = 6  # of each kind
_MOST_FOR_HORIZON = 2  # upright cuts, for goals that the cut round the horizon shows whole
STEP_DEG = 0.5


@dataclass(frozen=True)
class Arc:
    """Where a cut passes through a goal's sector."""

    outcome: Outcome
    angle_deg: Range


@dataclass(frozen=True)
class Cut:
    at_deg: float  # the angle that is held
    angle_deg: FloatArray  # the angle that runs
    gain_dbi: FloatArray
    counted_dbi: dict[str, FloatArray]  # by its name: what a protection counts, if that is more
    arcs: tuple[Arc, ...]


def azimuth_cuts(design: Design) -> list[Cut]:
    """Cuts round the compass, at enough elevations to cross every goal."""
    elevations: list[float] = [] if design.outcomes else [_peak(design)[1]]
    for outcome in _by_urgency(design):
        low, high = outcome.goal.elevation_deg
        if not any(low <= elevation <= high for elevation in elevations):
            elevations.append(0.0 if low <= 0 <= high and _radiates_on_horizon(design) else (low + high) / 2)
    # A sky-wave protection is often tightest at its top.
    for outcome in _by_urgency(design):
        if all(abs(outcome.elevation_deg - elevation) > 5 for elevation in elevations):
            low, high = outcome.goal.elevation_deg
            elevations.append(min(max(round(outcome.elevation_deg), low), high))
    azimuths = np.arange(0, 360 + STEP_DEG, STEP_DEG)
    return [
        Cut(
            elevation,
            azimuths,
            *_gains(design, azimuths, np.full_like(azimuths, elevation)),
            _azimuth_arcs(design, elevation),
        )
        for elevation in sorted(elevations[:MOST_CUTS])
    ]


def elevation_cuts(design: Design) -> list[Cut]:
    """Upright planes that cross the goals. The angle runs over the zenith to the opposite bearing."""
    bearings: list[float] = [] if design.outcomes else [_peak(design)[0]]
    for outcome in _by_urgency(design):
        if len(bearings) >= _MOST_FOR_HORIZON and not any(outcome.goal.elevation_deg):
            continue
        if not any(_holds(outcome, bearing) or _holds(outcome, bearing + 180) for bearing in bearings):
            rounded = round(outcome.azimuth_deg)
            bearings.append((rounded if _holds(outcome, rounded) else outcome.azimuth_deg) % 360)
    lowest = 0 if design.antenna.model.ground else -90
    angles = np.arange(lowest, 180 - lowest + STEP_DEG, STEP_DEG)
    behind = angles > 90
    elevations = np.where(behind, 180 - angles, angles)
    return [
        Cut(
            bearing,
            angles,
            *_gains(design, bearing + 180 * behind, elevations),
            _elevation_arcs(design, bearing),
        )
        for bearing in bearings[:MOST_CUTS]
    ]


def _gains(
    design: Design, azimuths: FloatArray, elevations: FloatArray
) -> tuple[FloatArray, dict[str, FloatArray]]:
    demands, basis, counted = design.job.demands, design.basis, {}
    names = ["standard"] * (design.job.basis == "standard") + ["with errors"] * bool(demands.current_error)
    if names and demands.of_kind("protect") and not design.directivity:
        fields, currents = basis.fields(azimuths, elevations), basis.of_amperes(design.currents)
        counted[", ".join(names)] = decibels(basis.highest(fields, currents, demands.current_error))
    return design.gain_dbi(azimuths, elevations), counted


def _by_urgency(design: Design) -> list[Outcome]:
    """Where there are too many for all to be cut through, the tightest protections come first."""
    if len(design.verdicts) <= MOST_CUTS:
        return design.verdicts
    return sorted(
        design.verdicts, key=lambda each: (each.goal.kind == "protect", round(each.margin_db or 0, 2))
    )


def _peak(design: Design) -> tuple[float, float]:
    """The bearing and elevation of the greatest gain, to a degree."""
    azimuths, elevations = np.meshgrid(np.arange(0.0, 360, 5), np.arange(0.0, 90, 5))
    for _ in range(2):
        best = design.gain_dbi(azimuths, elevations).round(3).argmax()
        azimuth, elevation = float(azimuths.flat[best]), float(elevations.flat[best])
        steps = np.array([0, -1, 1, -2, 2, -3, 3])
        azimuths, elevations = np.meshgrid((azimuth + steps) % 360, (elevation + steps).clip(0, 85))
    return azimuth, elevation


def _radiates_on_horizon(design: Design) -> bool:
    return bool(design.gain_dbi(np.arange(0.0, 360, 10), 0.0).max() > -60)


def _holds(outcome: Outcome, bearing: float) -> bool:
    start, end = outcome.goal.azimuth_deg
    return (bearing - start + 1e-9) % 360 <= end - start + 2e-9


def _azimuth_arcs(design: Design, elevation: float) -> tuple[Arc, ...]:
    return tuple(
        Arc(outcome, outcome.goal.azimuth_deg)
        for outcome in design.outcomes
        if outcome.goal.elevation_deg[0] <= elevation <= outcome.goal.elevation_deg[1]
    )


def _elevation_arcs(design: Design, bearing: float) -> tuple[Arc, ...]:
    arcs = []
    for outcome in design.outcomes:
        low, high = outcome.goal.elevation_deg
        if _holds(outcome, bearing):
            arcs.append(Arc(outcome, (low, high)))
        if _holds(outcome, bearing + 180):
            arcs.append(Arc(outcome, (180 - high, 180 - low)))
    return tuple(arcs)
