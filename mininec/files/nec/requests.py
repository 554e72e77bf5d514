"""The cards that ask for results: FR, RP, NE, NH and XQ."""

import math
from collections.abc import Sequence

from mininec.files.contents import GroundWaveGrid, NearGrid, PatternGrid, Steps
from mininec.files.limits import check_frequencies, check_mhz, check_points, check_range
from mininec.files.nec.cards import Card


def read_frequencies(cards: Sequence[Card]) -> tuple[float, ...]:
    """Those of every FR card, each once."""
    found: list[float] = []
    for card in (card for card in cards if card.name == "FR"):
        card.require(5, "stepping, count, 0, 0, MHz")
        stepping, count = card.whole(0, "the stepping"), card.whole(1, "the count", 0) or 1
        if stepping not in (0, 1):
            raise card.refusal("0 to add the step or 1 to multiply by it", 0)
        check_frequencies(len(found) + count, card.place)
        mhz, step = card.reals(4, 6)
        for _ in range(count):
            found.append(float(f"{check_mhz(mhz, card.place):.12g}"))
            mhz = mhz * step if stepping else mhz + step
    return tuple(dict.fromkeys(found))


def read_patterns(cards: Sequence[Card]) -> tuple[PatternGrid, ...]:
    grids: dict[PatternGrid, None] = {}
    points = 0
    for card in cards:
        if card.name == "RP" and card.real(0) not in range(7):
            raise card.refusal("a kind of pattern from 0 to 6", 0)
        if _is_pattern(card):
            grid = PatternGrid(_steps(card, 1, 4, 6), _steps(card, 2, 5, 7))
            points += 0 if grid in grids else grid.zenith_deg.number * grid.azimuth_deg.number
            check_points(points, "pattern", card.place)
            grids[grid] = None
        elif card.name == "XQ" and card.real(0) in (1, 2, 3):
            planes = Steps(90 if card.real(0) == 2 else 0, 90, 2 if card.real(0) == 3 else 1)
            grids[PatternGrid(Steps(0, 1, 91), planes)] = None
    return tuple(grids)


def asks_directive_gain(cards: Sequence[Card]) -> bool:
    patterns = list(filter(_is_pattern, cards))
    return bool(patterns) and all(map(_is_directive, patterns))


def pattern_warnings(cards: Sequence[Card]) -> tuple[str, ...]:
    """Where our table of the pattern is not the one that NEC would print."""
    mixed = not asks_directive_gain(cards)
    warnings = []
    for card in filter(_is_pattern, cards):
        if mixed and _is_directive(card):
            warnings.append(card.note("RP asks for directive gain, but gets power gain like the other cards"))
        if card.real(8) > 0 and card.real(8) != 1:
            warnings.append(card.note(f"RP asks for the field at {card.real(8):g} m; it is given at 1 m"))
    return tuple(warnings)


def read_ground_waves(cards: Sequence[Card]) -> tuple[GroundWaveGrid, ...]:
    grids: dict[GroundWaveGrid, None] = {}
    points = 0
    for card in (card for card in cards if card.name == "RP" and card.real(0) == 1):
        distance = check_range(card.real(8), (0, 1e8), "a distance in metres", card.place)
        grid = GroundWaveGrid(_steps(card, 1, 4, 6), _steps(card, 2, 5, 7), distance)
        points += 0 if grid in grids else grid.heights.number * grid.azimuth_deg.number
        check_points(points, "ground-wave", card.place)
        grids[grid] = None
    return tuple(grids)


def read_near_fields(cards: Sequence[Card]) -> tuple[NearGrid, ...]:
    grids: dict[NearGrid, None] = {}
    points = 0
    # xnec2c writes NE and NH cards with no points to switch them off.
    for card in (card for card in cards if card.name in ("NE", "NH") and all(card.reals(1, 4))):
        axes = _steps(card, 1, 4, 7), _steps(card, 2, 5, 8), _steps(card, 3, 6, 9)
        grid = NearGrid(axes, spherical=card.real(0) == 1)
        points += 0 if grid in grids else math.prod(axis.number for axis in axes)
        check_points(points, "near-field", card.place)
        grids[grid] = None
    return tuple(grids)


def _is_pattern(card: Card) -> bool:
    return card.name == "RP" and card.real(0) != 1


def _is_directive(card: Card) -> bool:
    """The D of the field XNDA."""
    return round(card.real(3)) // 10 % 10 != 0


def _steps(card: Card, count: int, first: int, step: int) -> Steps:
    start, stride = (
        check_range(card.real(at), (-1e8, 1e8), "a position", card.place) for at in (first, step)
    )
    return Steps(start, stride, min(card.whole(count, "the number of points", 0), 10**15) or 1)
