"""Figures of merit of one solution under its own drive, towards compass bearings and elevations in degrees.

Bearings and elevations broadcast together, and the result is [direction]. An antenna that takes no power has
none of these figures but its feeds, and raises InputError.
"""

import numpy as np
from numpy.typing import ArrayLike

from dialects.arrays import FloatArray
from dialects.errors import InputError
from mininec.engines.modern.solution import Solution
from phasewright.array.feeds import Feed
from phasewright.solve.angles import theta_and_phi
from phasewright.solve.beam import DEEPEST_DB, back_and_rear_db, fronts_at
from phasewright.solve.losses import efficiencies
from phasewright.solve.radiation import Radiation, decibels
from phasewright.solve.sphere import sphere_of


def feeds_of(solution: Solution) -> list[Feed]:
    volts, sources = solution.voltages, solution.mesh.model.sources
    return [
        Feed.of(voltage, source.value if source.is_current else current)
        for source, voltage, current in zip(
            sources, volts.tolist(), (solution.admittance @ volts).tolist(), strict=True
        )
    ]


def efficiency(solution: Solution) -> float:
    """From 0 to 1, as in NEC: loss in the soil is not counted."""
    return float(efficiencies([_powered(solution)])[0])


def gain_dbi(solution: Solution, bearing_deg: ArrayLike, elevation_deg: ArrayLike) -> FloatArray:
    return decibels(Radiation([_powered(solution)]).all_gains(*theta_and_phi(bearing_deg, elevation_deg))[0])


def front_to_back_db(solution: Solution, bearing_deg: ArrayLike, elevation_deg: ArrayLike) -> FloatArray:
    """Over ground the back is at the same elevation. In free space it is the opposite direction."""
    theta, phi = theta_and_phi(bearing_deg, elevation_deg)
    behind = theta if solution.mesh.model.ground else 180 - theta
    gains = Radiation([_powered(solution)]).all_gains(np.append(theta, behind), np.append(phi, phi + 180))
    front, back = decibels(gains.reshape(2, -1))
    return (front - back).clip(-DEEPEST_DB, DEEPEST_DB)


def front_to_rear_db(solution: Solution, bearing_deg: ArrayLike, elevation_deg: ArrayLike) -> FloatArray:
    """Against the strongest direction within 90 degrees either side of the back."""
    radiation, (theta, phi) = Radiation([_powered(solution)]), theta_and_phi(bearing_deg, elevation_deg)
    fronts = fronts_at(radiation, np.zeros(len(theta), dtype=int), theta, phi)
    return back_and_rear_db(radiation, fronts, sphere_of([solution]).phi_deg[1])[1]


def average_gain_db(solution: Solution) -> float:
    """The gain's integral over the sky, divided by 4 pi: 0 dB if all the input is radiated."""
    sphere = sphere_of([solution])
    return float(decibels(Radiation([_powered(solution)]).all_gains(*sphere.directions) @ sphere.weights)[0])


def rdf_db(solution: Solution, bearing_deg: ArrayLike, elevation_deg: ArrayLike) -> FloatArray:
    """The receiving directivity factor."""
    return gain_dbi(solution, bearing_deg, elevation_deg) - average_gain_db(solution)


def takes_power(solution: Solution) -> bool:
    return 0 < solution.input_power(solution.voltages) < np.inf


def _powered(solution: Solution) -> Solution:
    if not takes_power(solution):
        raise InputError(
            f"the antenna takes no power at {solution.mhz:g} MHz, so it has no gain; "
            "check for negative resistances, shorted feeds and wires that overlap"
        )
    return solution
