"""Networks with fewer parts, for the search to try."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from phasewright.feed.analysis import analyse
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Branch, Element, Network, Part

SLIGHT = 0.6  # A part that changes the voltage or the current by a larger share is not tried.
NEARLY_NOTHING = 0.1
NOTHING_AT_ALL = 0.04


def effects(network: Network, array: DrivenArray) -> dict[str, float]:
    """By name, the share by which each part changes its ladder's voltage or current, the least first.

    Of two coils or two capacitors that one could replace, the second has no effect.
    """
    ports = analyse(network, [array.carrier]).ports[:, :, 0, 0]
    found = {}
    for index, way in enumerate(network.ways):
        for place, (before, part) in enumerate(pairwise((None, *way.ladder))):
            if isinstance(part, Part) and part.tuned:
                ends = ports[place : place + 2, int(part.shunt), index]
                twin = isinstance(before, Part) and (before.shunt, before.letter) == (part.shunt, part.letter)
                found[part.name] = 0.0 if twin else float(abs(ends[0] - ends[1]) / np.abs(ends).max())
    return dict(sorted(found.items(), key=lambda item: round(item[1], 6)))


def leaner(network: Network, array: DrivenArray, most: int) -> list[Network]:
    """Without the slightest part, the slightest two and so on; without each alone; without a slight stage."""
    sizes = effects(network, array)
    slight = [name for name, size in sizes.items() if size < SLIGHT]
    counts = np.unique(np.geomspace(1, len(slight) or 1, most // 2).round().astype(int))
    stages = (
        [element.name for element in stage]
        for way in network.ways
        for _, stage in groupby(way.ladder, lambda element: element.stage)
    )
    drops = [
        *(slight[:count] for count in counts if slight),
        *(stage for stage in stages if set(stage) <= set(slight) and len(stage) > 1),
        *([name] for name in slight[1:]),
    ]
    return [without(network, names) for names in drops[:most]]


def without(network: Network, names: Collection[str]) -> Network:
    """A part that goes leaves its value to a neighbour that is in series, or in shunt, as it was."""

    def ladder_for(_: int, way: Branch) -> Iterator[Element]:
        for shunt, group in groupby(
            way.ladder, lambda element: element.shunt if isinstance(element, Part) else None
        ):
            run = list(group)
            kept = [element for element in run if element.name not in names]
            if kept and isinstance(heir := kept[0], Part):
                power = -1 if shunt else 1
                pooled = (
                    part for part in run if isinstance(part, Part) and (part is heir or part.name in names)
                )
                kept[0] = replace(heir, ohms=sum(part.ohms**power for part in pooled) ** power)
            yield from kept

    return network.rebuilt(ladder_for)
