"""The slices through a design's pattern that show its goals."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import FloatArray
from phasewright.plan.design import Design
from phasewright.plan.goals.job import Range
from phasewright.plan.goals.outcomes import Outcome

MOST_CUTS = 6  # of each kind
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
    arcs: tuple[Arc, ...]


def azimuth_cuts(design: Design) -> list[Cut]:
    """Cuts round the compass, at enough elevations to cross every goal."""
    elevations: list[float] = [] if design.outcomes else [_peak(design)[1]]
    for outcome in design.outcomes:
        low, high = outcome.goal.elevation_deg
        if not any(low <= elevation <= high for elevation in elevations):
            elevations.append(0.0 if low <= 0 <= high and _radiates_on_horizon(design) else (low + high) / 2)
    # A sky-wave protection is often tightest at its top.
    for outcome in design.outcomes:
        if all(abs(outcome.elevation_deg - elevation) > 5 for elevation in elevations):
            low, high = outcome.goal.elevation_deg
            elevations.append(min(max(round(outcome.elevation_deg), low), high))
    azimuths = np.arange(0, 360 + STEP_DEG, STEP_DEG)
    return [
        Cut(elevation, azimuths, design.gain_dbi(azimuths, elevation), _azimuth_arcs(design, elevation))
        for elevation in sorted(elevations[:MOST_CUTS])
    ]


def elevation_cuts(design: Design) -> list[Cut]:
    """Upright planes that cross every goal. The angle runs over the zenith to the opposite bearing."""
    bearings: list[float] = [] if design.outcomes else [_peak(design)[0]]
    for outcome in design.outcomes:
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
            design.gain_dbi(bearing + 180 * behind, elevations),
            _elevation_arcs(design, bearing),
        )
        for bearing in bearings[:MOST_CUTS]
    ]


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
