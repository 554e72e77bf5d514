"""A quadrature hybrid that feeds two families through their forcing lines.

It sends out equal waves, 90 degrees apart, and what comes back goes to the input and to the dump load.
The voltages, and so the currents, are in quadrature only if both outputs are loaded alike. The exact design
puts a section behind one output, which gives the families any ratio.
"""

from collections.abc import Iterator

import numpy as np

from dialects.errors import GoalError
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import LAGGING, LEADING, Branch, Hybrid, Network, Port
from phasewright.feed.layouts.coax import NEARLY_SAME, Box, Junction, Link
from phasewright.feed.sections import PHASES, cheapest, section, section_cost
from phasewright.feed.settings import Settings

DUMP_COST = 20.0  # of a section that wastes all the power


def design_hybrid(array: DrivenArray, idle: dict[int, Branch], settings: Settings) -> Iterator[Network]:
    """Unless `exact` says otherwise, currents in quadrature get the plain hybrid, as it is sold."""
    box = Box(array, idle, settings, exact=False)
    families = box.families
    if len(families) < 2:
        raise GoalError("a hybrid needs currents that differ by more than their sign; use the forcing layout")
    first, second = (box.forcing_volts(family.feeds[0]) for family in families[:2])
    in_quadrature = abs((second / first) ** 2 + 1) < 2 * NEARLY_SAME
    if settings.exact or len(families) > 2 or (settings.exact is None and not in_quadrature):
        box = Box(array, idle, settings, exact=True)
    leading, lagging, *others = box.families
    if (second / first).imag > 0:  # A longer line has reversed one of them.
        leading, lagging = lagging, leading
    for family in others:
        links = box.links(leading.volts, family)
        if not links:
            return
        leading = leading.feeding(links[0], family)
    hybrid = Hybrid(settings.matched_ohms)
    if not box.exact:
        yield box.network({LEADING: leading, LAGGING: lagging}, hybrid)
        return
    options = []
    for name, direct, other_name, other, turn in (
        (LEADING, leading, LAGGING, lagging, -1j),
        (LAGGING, lagging, LEADING, leading, 1j),
    ):
        if link := _section_behind(direct.port, other.port, turn, hybrid.ohms, array.power_w):
            options.append(
                (round(link.cost, 6), {name: direct, other_name: Junction(1).feeding(link, other)})
            )
    for _, roots in sorted(options, key=lambda option: option[0]):
        yield box.network(roots, hybrid)


def _section_behind(direct: Port, load: Port, turn: complex, ohms: float, watts: float) -> Link | None:
    """The section from one output to its load. Its wave is `turn` times that at the other, `direct`."""
    outward = turn * (direct.volts + ohms * direct.amperes) / 2
    spare = abs(outward) ** 2 - 2 * ohms * load.power.real
    if spare < 0:
        return None
    back = np.sqrt(spare) * np.exp(1j * (np.angle(outward) + PHASES))
    dumped = np.abs(turn * (direct.volts - ohms * direct.amperes) / 2 + back) ** 2 / (4 * ohms * watts)
    costs = section_cost(Port(outward + back, (outward - back) / ohms), load, watts) + DUMP_COST * dumped
    best = cheapest(costs)
    near = Port(outward + back[best], (outward - back[best]) / ohms)
    return Link(section("phasing", near, load, watts), complex(near.amperes), float(costs[best]))
