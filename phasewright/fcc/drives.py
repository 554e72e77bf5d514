"""The drives that give a licence's field ratios and phases, as a 47 CFR 73.151(c) proof needs them."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from dialects.errors import InputError
from mininec.engines.modern.checks import warnings_for
from mininec.model import Model
from phasewright.array.antenna import solve_antenna
from phasewright.array.feeds import Feed, driven_feeds
from phasewright.array.towers import Tower, metres_per_degree, tower_model
from phasewright.fcc.station import Station

ALLOWED_MODEL_LENGTH = (0.75, 1.25)  # of the real length


@dataclass(frozen=True)
class Drives:
    feeds: tuple[Feed, ...]
    model: Model  # with these drives as its sources
    warnings: tuple[str, ...]


def proof_drives(station: Station) -> Drives:
    """Make each tower's integrated current follow its field ratio and phase, at the station's power.

    This is one linear solve (Westberg, IEEE Trans. Broadcasting 35(2), 1989).
    """
    mhz = station.frequency_mhz
    if mhz is None:
        raise InputError("the drives need the station's frequency_mhz")
    model = tower_model(_wires(station, metres_per_degree(mhz)), mhz, title=station.title)
    antenna = solve_antenna(model, mhz, station.loss_ohms)
    wanted = [cmath.rect(tower.field_ratio, math.radians(tower.phase_deg)) for tower in station.towers]
    currents = np.linalg.solve(antenna.solution.wire_moments() @ antenna.solution.impedance, wanted).astype(
        complex
    )
    currents *= math.sqrt(station.power_w / antenna.power_w(currents))
    warnings = [
        f"tower {number} is modelled at {share:.0%} of its length; 73.151(c) allows 75 to 125 %"
        for number, tower in enumerate(station.towers, 1)
        if not ALLOWED_MODEL_LENGTH[0]
        <= (share := tower.modelled_deg / tower.height_deg)
        <= ALLOWED_MODEL_LENGTH[1]
    ]
    return Drives(
        driven_feeds(antenna.impedance, currents),
        antenna.driven_model(currents),
        (*warnings_for(model), *warnings),
    )


def _wires(station: Station, metres: float) -> list[Tower]:
    """`metres` is the length of one degree."""
    wires = []
    for number, tower in enumerate(station.towers, 1):
        if tower.radius_m is None:
            raise InputError(f"the drives need the radius_m of tower {number}")
        east, north = tower.east_north_deg
        wires.append(Tower(east * metres, north * metres, tower.modelled_deg * metres, tower.radius_m))
    return wires
