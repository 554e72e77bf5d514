"""The segment ends and wire radii of the cards that draw more than an even, straight wire."""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from mininec.files.limits import check_segments
from mininec.files.nec.cards import Card
from mininec.files.wires import between
from mininec.model import Point


class Curve(NamedTuple):
    points: list[Point]
    radii: tuple[float, float]  # of the first and last segments; between them it changes by equal ratios


def taper(card: Card, start: Point, end: Point, count: int) -> Curve:
    """GC. NEC-4 may give the first segment's length in place of the ratio, or the first and last."""
    card.require(5, "0, 0, length ratio, first radius, last radius")
    kind, length = card.whole(0, "the kind of taper"), math.dist(start, end)
    ratio, first_radius, last_radius, first, last = card.reals(2, 7)
    if kind not in (0, 1, 2):
        raise card.refusal("a kind of taper from 0 to 2", 0)
    for field in range(5, 5 + kind):
        if not 1e-9 * length < card.real(field) < length:
            raise card.refusal("a segment shorter than the wire", field)
    if kind == 2:
        growth = math.log1p((last - first) / (length - last))
        count = max(round(1 + math.log(last / first) / growth if growth else length / first), 2)
        check_segments(count, card.place)
    if kind:
        most = 10 ** (9 / max(count - 1, 1))
        ratio = _root(lambda r: first * sum(r**index for index in range(count)) - length, 1 / most, most)
    if ratio <= 0 or abs(math.log10(ratio)) * (count - 1) > 9.001:
        raise card.refusal("a length ratio near 1", 2)
    if min(first_radius, last_radius) <= 0:
        raise card.refusal("a radius above 0", 3 if first_radius <= 0 else 4)
    reach = list(accumulate((ratio**index for index in range(count)), initial=0.0))
    return Curve(
        [between(start, end, distance / reach[-1]) for distance in reach], (first_radius, last_radius)
    )


def arc(card: Card, count: int) -> Curve:
    card.require(6, "tag, segments, arc radius, two angles, wire radius")
    size, first, last, radius = card.reals(2, 6)
    if abs(last - first) > 360.00001:
        raise card.refusal("an angle within 360 degrees of the first", 4)
    angles = (math.radians(first + (last - first) * index / count) for index in range(count + 1))
    return Curve([(size * math.cos(a), 0.0, size * math.sin(a)) for a in angles], (radius, radius))


def is_nec4_helix(card: Card) -> bool:
    """Its last field is 0 or 1. To NEC-2 that is a wire with no radius, or one that fills the helix's end."""
    *wide, first, last, kind = card.reals(4, 9)
    thin = max(first, last) <= max(1, max(wide) / 5) and 0 < first < max(wide)
    return len(card.fields) >= 8 and (kind == 0 or (kind == 1 and thin))


def helix(card: Card, count: int) -> Curve:
    card.require(9, "tag, segments, turn spacing, length, four radii, wire radius")
    spacing, length, x_first, y_first, x_last, y_last, radius = card.reals(2, 9)
    if abs(spacing) < 1e-12 or length == 0:
        raise card.refusal("a turn spacing and a length other than 0", 3 if length == 0 else 2)
    if x_last == x_first:
        y_first = y_last = y_first or x_first
    y_last = y_last or x_last

    def point(share: float) -> Point:
        angle = math.tau * share * abs(length) / spacing
        x = (x_first + (x_last - x_first) * share) * math.cos(angle)
        y = (y_first + (y_last - y_first) * share) * math.sin(angle)
        return (x, y, share * length) if length > 0 else (y, x, -share * length)

    return Curve([point(index / count) for index in range(count + 1)], (radius, radius))


def nec4_helix(card: Card, count: int) -> Curve:
    """Turns, negative for a left hand; length; two helix radii; two wire radii; 0 for a log spiral."""
    turns, length, first, last, first_radius, last_radius, archimedes = card.reals(2, 9)
    last = last or first
    for field in (4, 6):
        if card.real(field) <= 0 or card.real(field + 1) < 0:
            raise card.refusal("two radii above 0, as in NEC-4's form,", field)

    def point(share: float) -> Point:
        angle = math.tau * turns * share
        if not archimedes and not math.isclose(first, last):
            share = (first * (last / first) ** share - first) / (last - first)  # It rises as it widens.
        size = first + (last - first) * share
        return size * math.cos(angle), size * math.sin(angle), length * share

    return Curve([point(at / count) for at in range(count + 1)], (first_radius, last_radius or first_radius))


def catenary(card: Card, count: int) -> Curve:
    """CW, in equal lengths. The kind says what fixes it: 1, a height; 2, a sag; 3, the wire's length."""
    card.require(11, "tag, segments, two ends, radius, kind, then a distance and a height")
    x1, y1, z1, x2, y2, z2, radius, kind, along, value = card.reals(2, 12)
    span, rise = math.hypot(x2 - x1, y2 - y1), z2 - z1
    if kind not in (1, 2, 3):
        raise card.refusal("a kind of catenary from 1 to 3", 9)
    if span <= 1e-6 * abs(rise) or not (along > math.hypot(span, rise) if kind == 3 else 0 < along < span):
        raise card.refusal(
            "a length above that between the ends" if kind == 3 else "a point between the ends", 10
        )

    def slopes(bend: float) -> tuple[float, float]:
        """The inverse sinh of the slope at each end, for a curve of cosh(2 bend x / span)."""
        middle = math.asinh(rise / span * bend / math.sinh(bend))
        return middle - bend, middle + bend

    def height(bend: float, share: float) -> float:
        start = slopes(bend)[0]
        return z1 + span / bend * math.sinh(start + bend * share) * math.sinh(bend * share)

    def excess(bend: float) -> float:
        if kind == 3:
            return math.hypot(rise, span * math.sinh(bend) / bend) - along
        return (value if kind == 1 else z1 + rise * along / span - value) - height(bend, along / span)

    if not excess(1e-9) < 0 < excess(30):
        raise card.refusal("a wire that sags", 10 if kind == 3 else 11)
    bend = _root(excess, 1e-9, 30)
    first, last = slopes(bend)
    steps = (math.sinh(first) + (math.sinh(last) - math.sinh(first)) * at / count for at in range(1, count))
    shares = [(math.asinh(slope) - first) / (last - first) for slope in steps]
    inner = [(x1 + (x2 - x1) * share, y1 + (y2 - y1) * share, height(bend, share)) for share in shares]
    return Curve([(x1, y1, z1), *inner, (x2, y2, z2)], (radius, radius))


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """By bisection of the logarithm: scipy would take longer to import than the deck to solve."""
    for _ in range(60):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return high
