"""Downs's interconnection network: the input is matched to one feed, the hub, and that feeds the others.

A branch is a line, a section and another line, and spans the distance between two feeds. Free are the hub
and the reactive power that each branch draws from it. A section is a PI, or a TEE where that costs less.
"""

from dataclasses import dataclass

import numpy as np

from anal_desg.branch import Line
from dialects.arrays import FloatArray
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Branch, Cable, Ladder, Network, cable, total_degrees
from phasewright.feed.sections import Port, cheapest, matching, matching_estimate, section, section_cost
from phasewright.feed.settings import Settings

HUBS_TRIED = 8  # of the feeds with the most power
SWEEPS = 2
# Reactive powers, in units of the branch's own scale: dense near zero, and out to 60.
_SPREAD = np.tan(np.radians(np.arange(-89, 90, 2)))


@dataclass(frozen=True)
class Span:
    """What is fixed between the hub and another feed."""

    hub: Port
    load: Port
    half: tuple[Cable, ...]  # the line on each side of the section
    ohms: float

    def candidates(self) -> FloatArray:
        """Vars to draw from the hub, on the scale of the branch's real power and on that of its line."""
        scales = abs(self.load.power.real), abs(self.hub.volts) ** 2 / (2 * self.ohms)
        return np.outer(scales, _SPREAD).ravel()

    def section_ends(self, vars_: FloatArray) -> tuple[Port, Port]:
        power = 2 * (self.load.power.real + 1j * vars_)
        degrees = total_degrees(self.half)
        near = Line(self.ohms, degrees).far_end(self.hub.volts, power)
        far = Line(self.ohms, -degrees).far_end(self.load.volts, 2 * self.load.power)
        return Port(*near), Port(*far)

    def costs(self, vars_: FloatArray, total_watts: float) -> FloatArray:
        ends = self.section_ends(vars_)
        radians = np.radians(total_degrees(self.half))
        lines = sum(abs(end.volts) ** 2 / self.ohms + abs(end.amperes) ** 2 * self.ohms for end in ends)
        return section_cost(*ends, total_watts) + lines * radians / (2 * total_watts)

    def ladder(self, vars_: float, total_watts: float) -> Ladder:
        coupling = section("coupling", *self.section_ends(np.asarray(vars_)), total_watts)
        return (*self.half, *coupling, *self.half)


def design_interconnection(
    array: DrivenArray, idle: dict[int, Branch], settings: Settings, *, naive: bool
) -> Network:
    """The network that drives every feed but the idle ones."""
    driven = [feed for feed in range(len(array.currents)) if feed not in idle]
    watts = float(array.power[driven].real.sum())
    if naive:  # The thesis's way: feed the first element, and let the branches cancel its reactive power.
        hub = driven[0]
        vars_ = [-float(array.power[hub].imag) / (len(driven) - 1) for _ in driven[1:]]
    else:
        hubs = sorted(driven, key=lambda feed: -round(float(array.power[feed].real) / watts, 9))[:HUBS_TRIED]
        trials = [_best_vars(_port(array, hub), _spans(array, hub, driven, settings), watts) for hub in hubs]
        best = cheapest(np.array([cost for cost, _ in trials]))
        hub, vars_ = hubs[best], trials[best][1]

    spans = _spans(array, hub, driven, settings)
    branches = idle | {hub: Branch(())}
    branches |= {k: Branch(spans[k].ladder(drawn, watts)) for k, drawn in zip(spans, vars_, strict=True)}
    power = watts + 1j * (array.power[hub].imag + sum(vars_))
    match = matching("match", Port(array.volts[hub], np.conj(2 * power / array.volts[hub])))
    east, north, _ = array.positions[hub].tolist()
    in_order = tuple(branches[feed] for feed in sorted(branches))
    return Network("interconnection", array.mhz, match, in_order, (east, north))


def _port(array: DrivenArray, feed: int) -> Port:
    return Port(array.volts[feed], array.amperes[feed])


def _spans(array: DrivenArray, hub: int, driven: list[int], settings: Settings) -> dict[int, Span]:
    distances = np.linalg.norm(array.positions - array.positions[hub], axis=1).tolist()
    ohms, wavelength = settings.line_ohms, array.wavelength_m * settings.velocity_factor
    return {
        feed: Span(_port(array, hub), _port(array, feed), cable(distances[feed] / 2, ohms, wavelength), ohms)
        for feed in driven
        if feed != hub
    }


def _best_vars(hub: Port, spans: dict[int, Span], watts: float) -> tuple[float, list[float]]:
    """The least cost with this hub, and each branch's vars. The branches interact only through the match."""
    volts = float(abs(hub.volts))
    grids = [span.candidates() for span in spans.values()]
    costs = [span.costs(grid, watts) for span, grid in zip(spans.values(), grids, strict=True)]
    picks = [cheapest(cost) for cost in costs]
    drawn = [float(grid[pick]) for grid, pick in zip(grids, picks, strict=True)]
    for k in list(range(len(spans))) * SWEEPS:
        rest = hub.power.imag + sum(drawn) - drawn[k]
        picks[k] = cheapest(costs[k] + matching_estimate(volts, rest + grids[k], watts))
        drawn[k] = float(grids[k][picks[k]])
    match = matching_estimate(volts, hub.power.imag + sum(drawn), watts)
    return float(match + sum(cost[pick] for cost, pick in zip(costs, picks, strict=True))), drawn
