"""Geometry that the readers and the writer share."""

import math

from dialects.errors import InputError, Place
from mininec.files.limits import METRES_RANGE, check_range
from mininec.model import Point


def between(start: Point, end: Point, fraction: float) -> Point:
    if fraction == 1:
        return end
    x, y, z = (a + fraction * (b - a) for a, b in zip(start, end, strict=True))
    return x, y, z


def check_wire(start: Point, end: Point, radius: float, place: Place) -> None:
    for coordinate in (*start, *end):
        check_range(coordinate, (-METRES_RANGE[1], METRES_RANGE[1]), "a coordinate in metres", place)
    if math.dist(start, end) < METRES_RANGE[0]:
        raise InputError("expected a wire with two different ends, found one of zero length", place)
    check_range(radius, METRES_RANGE, "a wire radius in metres", place)


def check_above_ground(start: Point, end: Point, place: Place) -> None:
    if min(start[2], end[2]) < 0:
        raise InputError(
            f"expected a wire above the ground, found one down to z = {min(start[2], end[2]):g} m; "
            "a buried wire needs real soil, such as GN 2, so give that or raise the wire",
            place,
        )
    if max(start[2], end[2]) == 0:
        raise InputError(
            "expected a wire above the ground, found one lying in it; raise it, or bury it in real soil",
            place,
        )
