"""Two lines, joined where their voltages are equal (Christman; Lewallen's "simplest" feed).

They run to the two feeds of a pair, or stay in the box and feed two families.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from dialects.errors import GoalError
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import COMMON, Branch, Ladder, Network, Port, total_degrees
from phasewright.feed.layouts.coax import Box, Junction, Link, matched
from phasewright.feed.settings import Settings
from phasewright.feed.trimming import trimmed

SLACK = 1.05  # Where any equal lines will do, they are so much longer than they must be.
SOLUTIONS_TRIED = 4

Lengths = tuple[float, float]  # degrees


def design_two_lines(array: DrivenArray, idle: dict[int, Branch], settings: Settings) -> Iterator[Network]:
    """The networks whose lines reach, the shortest first."""
    box = Box(array, idle, settings, exact=settings.exact is not False)
    families = box.families
    if len(box.driven) == 2 and not (box.switched and idle):
        yield from _pair_networks(box)
        if len(families) == 2:
            return
    if len(families) > 2:
        raise GoalError(
            f"two lines can feed two sets of equal or opposite currents, and these make "
            f"{len(families)}; use the forcing layout"
        )
    if len(families) == 1:
        yield box.network({COMMON: families[0]})
        return
    found = solutions(families[0].port, families[1].port, settings.line_ohms)
    for lengths in found[:SOLUTIONS_TRIED]:
        common = Junction(1)
        for degrees, family in zip(lengths, families, strict=True):
            common = common.feeding(Link(box.delay(degrees, tuned=True), 0), family)
        yield _with_note(box.network({COMMON: common}), lengths, found)


def solutions(
    first: Port, second: Port, ohms: float, least: Lengths = (0, 0), least_sum: float = 0
) -> list[Lengths]:
    """Lengths of lossless line, no less than given, whose inputs have one voltage; the shortest first."""
    shortest = max(*least, least_sum / 2)
    halves = range(-1, math.ceil(max(*least, least_sum) / 180) + 3)
    found = [
        (one + 180 * more, other + 180 * others)
        for one, other in _first_solutions(first, second, ohms, SLACK * shortest or 90)
        for more in halves
        for others in halves
        if (more + others) % 2 == 0
    ]
    reaching = [(a, b) for a, b in found if min(a - least[0], b - least[1], a + b - least_sum) > -1e-6]
    return sorted(reaching, key=lambda pair: (round(sum(pair), 3), round(max(pair), 3)))


def _first_solutions(first: Port, second: Port, ohms: float, any_degrees: float) -> list[Lengths]:
    """Each line's input voltage runs round an ellipse as the line grows. These are the crossings."""
    one, other = (
        np.array([[z.real, z.imag] for z in (port.volts, 1j * ohms * port.amperes)]).T
        for port in (first, second)
    )
    if abs(np.linalg.det(other)) <= 1e-12 * np.sum(other**2):  # It takes no power, so its ellipse is flat.
        flat_too = abs(np.linalg.det(one)) <= 1e-12 * np.sum(one**2)
        return [] if flat_too else [(b, a) for a, b in _first_solutions(second, first, ohms, any_degrees)]
    mapping = np.linalg.solve(other, one)
    (q11, r), (_, q22) = mapping.T @ mapping
    rest, q = 1 - (q11 + q22) / 2, (q11 - q22) / 2
    if max(abs(rest), math.hypot(q, r)) < 1e-4:  # The ellipses are one.
        angles = [math.radians(any_degrees)]
    elif abs(rest) <= math.hypot(q, r):
        angles = [(math.atan2(r, q) + sign * math.acos(rest / math.hypot(q, r))) / 2 for sign in (1, -1)]
    else:
        return []
    points = (mapping @ [math.cos(angle), math.sin(angle)] for angle in angles)
    return [
        (math.degrees(a) % 360, math.degrees(math.atan2(y, x)) % 360)
        for a, (x, y) in zip(angles, points, strict=True)
    ]


def _pair_networks(box: Box) -> Iterator[Network]:
    array, settings = box.array, box.settings
    per_metre = 90 / box.quarter_m
    first, second = box.driven
    # Unless something fixes it, the junction may lie anywhere between the feeds.
    floats = not (box.switched or settings.transmitter_m)
    ends = array.places[box.driven]
    apart = float(np.linalg.norm(ends[1] - ends[0]))
    spans = [box.farthest_m(feed) for feed in box.driven]
    least = (0.0, 0.0) if floats else (spans[0] * per_metre, spans[1] * per_metre)
    found = solutions(box.ports[first], box.ports[second], settings.line_ohms, least, apart * per_metre)
    for lengths in found[:SOLUTIONS_TRIED]:
        ladders: dict[int, Ladder] = {
            k: (*settings.cable(array.mhz, d, tuned=True), *box.loading(k))
            for k, d in zip(box.driven, lengths, strict=True)
        }
        branches = box.idle | {feed: Branch(ladder) for feed, ladder in ladders.items()}
        bare = Network(settings.layout, array.mhz, (), tuple(branches[k] for k in sorted(branches)), (0, 0))
        lossy = trimmed(
            replace(bare, input_ohms=None, coil_q=settings.coil_q),
            array,
            stages=4 if settings.line_loss_db_100m else 1,
        )
        degrees = [total_degrees(lossy.branches[k].cables) for k in box.driven]
        place = box.place
        if floats:
            place = ends[0] + (ends[1] - ends[0]) * (degrees[0] / sum(degrees) if sum(degrees) else 0.5)
        if min(degrees) >= 0:
            yield _with_note(matched(_laid_out(box, bare, degrees, place), array, settings), lengths, found)


def _with_note(network: Network, chosen: Lengths, found: list[Lengths]) -> Network:
    others = (each for each in found if abs(math.remainder(each[0] - chosen[0], 180)) > 1e-3)
    notes = [
        f"Lossless lines of {a:.2f} and {b:.2f} degrees give these currents too."
        for a, b in islice(others, 1)
    ]
    return replace(network, notes=(*network.notes, *notes))


def _laid_out(box: Box, network: Network, degrees: list[float], place: np.ndarray) -> Network:
    """A switched pair has equal lines, and the rest of the longer one stays in the box."""
    array, branches, trunks = box.array, list(network.branches), []
    for feed, length in zip(box.driven, degrees, strict=True):
        outside = min(degrees) if box.switched else length
        span = None if array.positions is None else float(np.linalg.norm(array.places[feed] - place))
        delay = box.delay(length - outside)
        trunks += [Branch(delay, COMMON, "A")] if delay else []
        line = box.settings.cable(array.mhz, outside, span_m=span)
        branches[feed] = Branch((*line, *box.loading(feed)), "A" if delay else COMMON)
    east, north, _ = place.tolist()
    return replace(
        network,
        branches=tuple(branches),
        trunks=tuple(trunks),
        input_m=(east, north),
        notes=tuple(box.loading_notes()),
    )
