"""The geometry cards, as part III of the NEC-2 manual defines them, with the forms that NEC-4 adds."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from dialects.errors import InputError, Place
from mininec.files.limits import check_count, check_segments
from mininec.files.nec import curves
from mininec.files.nec.cards import Card
from mininec.files.nec.expressions import UNITS
from mininec.files.wires import between, check_wire
from mininec.model import Point

MAX_MOVES = 100_000  # wires moved or scaled, summed over all cards

_NEC4_UNITS = {1: UNITS["ft"], 2: UNITS["in"]}  # `GS 1` and `GS 2`

Transform = Callable[[Point], Point]


class DeckWire(NamedTuple):
    """A straight run of equal segments."""

    tag: int
    segments: int
    start: Point
    end: Point
    radius: float
    place: Place

    def moved(self, transform: Transform, tag_step: int) -> "DeckWire":
        tag = self.tag + tag_step if self.tag else 0
        return DeckWire(
            tag, self.segments, transform(self.start), transform(self.end), self.radius, self.place
        )

    def at(self, position: float) -> Point:
        """The point this many segments from the start."""
        return between(self.start, self.end, position / self.segments)

    @property
    def segment_length(self) -> float:
        return math.dist(self.start, self.end) / self.segments


class Geometry(NamedTuple):
    wires: list[DeckWire]  # in NEC's order of segments
    cell: int  # how many of them GX or GR repeats to make the whole; all, if NEC sees no symmetry
    warnings: list[str]


def read_geometry(cards: Sequence[Card], end_card: Card) -> Geometry:
    structure = _Structure()
    actions = {
        "GW": structure.wire,
        "GC": structure.taper,
        **dict.fromkeys(("GA", "GH", "CW"), structure.curve),
        "GM": structure.move,
        "GR": structure.rotate,
        "GX": structure.reflect,
        "GS": structure.scale,
    }
    for previous, card in pairwise([None, *cards, None]):
        awaits_taper = previous is not None and previous.name == "GW" and previous.real(8) == 0
        if previous and awaits_taper and (card is None or card.name != "GC"):
            previous.require(9, "tag, segments, two ends, radius")
            raise previous.refusal("a radius above 0, unless a GC card follows,", 8)
        if card and card.name == "GC" and not awaits_taper:
            raise InputError("expected GC to follow a GW card of radius 0", card.place)
        if card:
            actions[card.name](card)
    for wire in structure.wires:
        check_wire(wire.start, wire.end, wire.radius, wire.place)
    if not structure.wires:
        raise InputError("expected a wire card such as GW before GE, found none", end_card.place)
    symmetry = structure.symmetry
    cell = symmetry.over_ground if end_card.real(0) else symmetry.in_space
    return Geometry(structure.wires, cell or len(structure.wires), structure.warnings)


class _Symmetry(NamedTuple):
    """The wires in one cell, or 0 for no symmetry. A ground spoils any that is not about the vertical."""

    in_space: int = 0
    over_ground: int = 0


class _Structure:
    def __init__(self) -> None:
        self.wires: list[DeckWire] = []
        self.warnings: list[str] = []
        self.segments = 0
        self.moves = 0
        self.symmetry = _Symmetry()

    def wire(self, card: Card) -> None:
        card.require(8, "tag, segments, two ends, then the radius")
        if card.real(1) == 0 and card.real(8):
            self.warnings.append(card.note("a wire of 0 segments is left out, as in NEC"))
            return
        tag, count = self._head(card)
        x1, y1, z1, x2, y2, z2, radius = card.reals(2, 9)
        self.wires.append(DeckWire(tag, count, (x1, y1, z1), (x2, y2, z2), radius, card.place))

    def taper(self, card: Card) -> None:
        wire = self.wires.pop()
        curve = curves.taper(card, wire.start, wire.end, wire.segments)
        if (count := len(curve.points) - 1) != wire.segments:
            self.warnings.append(card.note(f"as in NEC-4, GC 2 makes {count} segments, not {wire.segments}"))
            self._grow(count - wire.segments, card)
        if card.reals(0, 3) == [0, 0, 1] and curve.radii[0] == curve.radii[1]:
            self.wires.append(wire._replace(radius=curve.radii[0]))
        else:
            self._chain(wire.tag, curve, wire.place)

    def curve(self, card: Card) -> None:
        draw = {"GA": curves.arc, "GH": curves.helix, "CW": curves.catenary}[card.name]
        if card.name == "GH" and curves.is_nec4_helix(card):
            draw = curves.nec4_helix
            self.warnings.append(
                card.note("GH is read in NEC-4's form: turns, length, two helix radii, two wire radii, kind")
            )
        tag, count = self._head(card)
        self._chain(tag, draw(card, count), card.place)

    def move(self, card: Card) -> None:
        tag_step, copies = card.whole(0, "the tag step"), card.whole(1, "the number of copies", 0)
        transform = _rigid(card.reals(2, 5), card.reals(5, 8))
        self._count_moves(card)
        chosen = self._chosen_by_move(card)
        if copies or chosen != range(len(self.wires)):
            self.symmetry = _Symmetry()
        elif card.real(2) or card.real(3):
            self.symmetry = self.symmetry._replace(over_ground=0)
        if copies:
            self._copy([self.wires[index] for index in chosen], transform, tag_step, copies, card)
        else:
            for index in chosen:
                self.wires[index] = self.wires[index].moved(transform, tag_step)

    def rotate(self, card: Card) -> None:
        count = card.whole(1, "the number of sectors", 1)
        turn = _rigid((0, 0, 360 / count), (0, 0, 0))
        self._count_moves(card)
        cell = len(self.wires)
        self._copy(self.wires[:], turn, card.whole(0, "the tag step"), count - 1, card)
        self.symmetry = _Symmetry(cell, cell)

    def reflect(self, card: Card) -> None:
        tag_step, planes = card.whole(0, "the tag step"), f"{card.whole(1, 'the planes'):03}"
        if len(planes) > 3 or set(planes) - {"0", "1"}:
            raise card.refusal("three digits, each 0 or 1,", 1)
        cell = len(self.wires)
        for axis in (2, 1, 0):
            if planes[axis] == "1":
                self._copy(
                    self.wires[:], _stretch([-1 if at == axis else 1 for at in range(3)]), tag_step, 1, card
                )
                tag_step *= 2
        self.symmetry = _Symmetry(cell, cell * (2 if planes[2] == "1" else 1))

    def scale(self, card: Card) -> None:
        first, last, factor = card.whole(0, "a tag"), card.whole(1, "a tag"), card.real(2)
        if factor == 0 and last == 0:
            factor = _NEC4_UNITS.get(first, 0)
        if factor <= 0:
            raise card.refusal("a scale above 0", 2)
        some = 0 < first <= last
        if some:
            self.warnings.append(
                card.note(
                    f"GS scales only tags {first} to {last}, as in xnec2c; NEC-2 would scale every wire"
                )
            )
        self._count_moves(card)
        stretch = _stretch([factor] * 3)
        for index, wire in enumerate(self.wires):
            if not some or first <= wire.tag <= last:
                self.wires[index] = wire.moved(stretch, 0)._replace(radius=wire.radius * factor)

    def _head(self, card: Card) -> tuple[int, int]:
        # 4nec2 rounds a count that comes from an expression.
        count = math.floor(card.real(1) + 0.5)
        if count < 1:
            raise card.refusal("at least 1 segment", 1)
        self._grow(count, card)
        if abs(count - card.real(1)) > 1e-6:
            self.warnings.append(card.note(f"{card.real(1):g} segments are rounded to {count}"))
        return card.whole(0, "the tag"), count

    def _grow(self, segments: int, card: Card) -> None:
        self.symmetry = _Symmetry()
        self.segments += segments
        check_segments(self.segments, card.place)

    def _count_moves(self, card: Card) -> None:
        self.moves += len(self.wires) + (self.segments // 20 if any(card.reals(9, 12)) else 0)
        check_count(self.moves, MAX_MOVES, "moves of a wire", "combine the GM and GS cards", card.place)

    def _chain(self, tag: int, curve: curves.Curve, place: Place) -> None:
        first, last = curve.radii
        steps = max(len(curve.points) - 2, 1)
        for index, (start, end) in enumerate(pairwise(curve.points)):
            radius = first if first == last else first * (last / first) ** (index / steps)
            self.wires.append(DeckWire(tag, 1, start, end, radius, place))

    def _copy(
        self, wires: list[DeckWire], transform: Transform, tag_step: int, copies: int, card: Card
    ) -> None:
        if not wires:
            raise InputError(f"expected a wire before the {card.name} card, found none", card.place)
        self._grow(copies * sum(wire.segments for wire in wires), card)
        for _ in range(copies):
            wires = [wire.moved(transform, tag_step) for wire in wires]
            self.wires += wires

    def _chosen_by_move(self, card: Card) -> range:
        """From the first wire of a tag onwards. Some versions of NEC-2 write tags 3 to 12 as 3.012."""
        if any(card.reals(9, 12)):
            return self._chosen_by_segment(card)
        first, last = divmod(round(card.real(8) * 1000), 1000)
        tags = [wire.tag for wire in self.wires]
        if (first and first not in tags) or (last and last not in tags):
            raise card.refusal("the tag of an earlier wire", 8)
        stop = len(tags) - (tags[::-1].index(last) if last else 0)
        if stop < len(tags):
            self.warnings.append(
                card.note(f"GM stops at tag {last}, as in 4nec2; nec2c would take the later wires too")
            )
        return range(tags.index(first) if first else 0, stop)

    def _chosen_by_segment(self, card: Card) -> range:
        """NEC-4 gives a tag and segment for the first, and for the last."""
        first = self._segment_number(card, 8, 0)
        last = self._segment_number(card, 10, -1)
        if last < first:
            raise card.refusal("a last tag and segment after the first", 10)
        return range(self._parted_at(first), self._parted_at(last + 1))

    def _segment_number(self, card: Card, field: int, unless_given: int) -> int:
        """Counted from 0 over the whole structure."""
        tag, number = card.whole(field, "a tag"), card.whole(field + 1, "a segment", 0)
        tags = (wire.tag for wire in self.wires for _ in range(wire.segments))
        tagged = [at for at, own in enumerate(tags) if tag in (0, own)]
        if not tagged:
            raise card.refusal("the tag of an earlier wire", field)
        if number > len(tagged):
            raise card.refusal(f"a segment up to {len(tagged)}", field + 1)
        return tagged[number - 1 if number else unless_given]

    def _parted_at(self, segment: int) -> int:
        """The index of the wire that starts with this segment, once there is one."""
        for index, wire in enumerate(self.wires):
            if segment == 0:
                return index
            if segment < wire.segments:
                self.wires[index : index + 1] = [
                    wire._replace(segments=segment, end=wire.at(segment)),
                    wire._replace(segments=wire.segments - segment, start=wire.at(segment)),
                ]
                return index + 1
            segment -= wire.segments
        return len(self.wires)


def _stretch(factors: Sequence[float]) -> Transform:
    return lambda point: (point[0] * factors[0], point[1] * factors[1], point[2] * factors[2])


def _rigid(degrees: Sequence[float], shift: Sequence[float]) -> Transform:
    """Turn about x, then y, then z, and then shift."""
    # Rounding makes right angles exact.
    (cx, sx), (cy, sy), (cz, sz) = (
        (round(math.cos(angle), 15), round(math.sin(angle), 15)) for angle in map(math.radians, degrees)
    )

    def transform(point: Point) -> Point:
        x, y, z = point
        y, z = cx * y - sx * z, sx * y + cx * z
        z, x = cy * z - sy * x, sy * z + cy * x
        x, y = cz * x - sz * y, sz * x + cz * y
        return x + shift[0], y + shift[1], z + shift[2]

    return transform
