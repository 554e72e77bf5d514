"""The EX, LD, IS, TL and NT cards.

Nodes here count half-segments along the deck's wires, so that an odd index is a segment's centre.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dialects.errors import InputError
from mininec.engines.modern.checks import shortened
from mininec.files.limits import check_count, check_loads, check_ports
from mininec.files.nec.cards import Card
from mininec.files.nec.geometry import Geometry
from mininec.model import (
    ImpedanceLoad,
    Insulation,
    Load,
    Network,
    Node,
    RlcLoad,
    Source,
    TransmissionLine,
    TrapLoad,
    TwoPort,
)

DEFAULT_TRAP_Q = 100.0  # 4nec2's
SHORT_SIEMENS = 1e15
_LOSSLESS_SIEMENS = 1e-8  # per metre; people write 1e-10 for none
MAX_COATINGS = 100_000  # segments given a metal or an insulation, summed over all cards

Segment = tuple[int, int]  # a wire, and a segment of it counted from 0


class Material(NamedTuple):
    conductivity: float | None = None
    permeability: float = 1.0
    insulation: Insulation | None = None


class Circuit:
    """What the cards attach to the wires. NEC-5 attaches at a segment's end, and NEC-2 at its centre."""

    def __init__(self, geometry: Geometry, cards: Sequence[Card], *, nec5: bool) -> None:
        self.wires, self.cell, self.nec5 = geometry.wires, geometry.cell, nec5
        self.sources: dict[Node, Source] = {}
        self.loads: list[Load] = []
        self.networks: list[Network] = []
        self.materials: dict[Segment, Material] = {}
        self.warnings: list[str] = []
        self._coatings = 0
        self._ports: dict[tuple[float, ...], Node] = {}
        self._in_cell: dict[tuple[float, ...], set[Segment]] = defaultdict(set)  # by the load's values
        self._beyond_cell: dict[Card, list[Segment]] = {}
        # Tag 0 numbers the segments of the whole structure.
        self._segments: dict[int, list[Segment]] = defaultdict(list)
        for index, wire in enumerate(self.wires):
            for tag in {0, wire.tag}:
                self._segments[tag] += [(index, segment) for segment in range(wire.segments)]
        actions = {"EX": self._excite, "LD": self._load, "IS": self._insulate}
        for card in cards:
            actions.get(card.name, self._connect)(card)
            check_ports(len(self.sources) + 2 * len(self.networks), card.place)
        self.warnings += shortened(list(self._dropped_loads()))

    def _excite(self, card: Card) -> None:
        kind = card.whole(0, "the kind of source")
        if kind not in ((0, 4, 5, 6) if self.nec5 else (0, 5, 6)):
            raise InputError(
                f"EX {kind} is not supported: incident waves and free current elements cannot be modelled; "
                "use a voltage source (EX 0) or a current source (EX 6)",
                card.place,
            )
        node = self._port(card, 1, end_field=3)
        if node in self.sources:
            raise InputError("expected one EX card for a segment, found a second", card.place)
        value, is_current = complex(card.real(4), card.real(5)), kind in (4, 6)
        if kind == 5:
            self.warnings.append(card.note("EX 5 is replaced by an ordinary voltage source, EX 0"))
        if abs(value) < 1e-20 and not is_current:
            self.warnings.append(
                card.note("EX gives 0 V, which is read as 1 V, as in NEC; 1e-12 shorts a feed")
            )
            value = 1 + 0j
        self.sources[node] = Source(node, value, is_current)

    def _connect(self, card: Card) -> None:
        card.require(5, "two tags with their segments, then the values")
        nodes = self._port(card, 0), self._port(card, 2)
        first, second, third = (_admittance(card, at) for at in (4, 6, 8))
        if card.name == "NT":
            self.networks.append(TwoPort(nodes, first, second, third))
            return
        ohms, length = card.reals(4, 6)
        if ohms == 0:
            raise card.refusal("a line impedance other than 0", 4)
        if length < 0:
            self.warnings.append(
                card.note("a negative TL length is read as the distance between the ends, as in NEC")
            )
        length = max(length, 0) or math.dist(*(self.wires[node.wire].at(node.index / 2) for node in nodes))
        self.networks.append(TransmissionLine(nodes, abs(ohms), length, ohms < 0, (second, third)))

    def _load(self, card: Card) -> None:
        kind = card.whole(0, "the kind of load")
        if not 0 <= kind <= 7:
            raise card.refusal("a kind of load from -1 to 7", 0)
        card.require(5, "kind, tag, first and last segment, then the values")
        if kind == 5 and card.real(5) not in (0, 1) and not self.nec5:
            self.warnings.append(
                card.note(f"LD 5's {card.real(5):g} is a permeability, as in NEC-4; NEC-2 would ignore it")
            )
        if kind in (5, 7):
            self._coat(card, self._loaded(card), None if kind == 5 else _sleeve(card, 5))
            return
        if self.nec5 and kind not in (2, 3) and card.real(2):
            nodes = [self._node(card, 1, end_field=3)]
        else:
            nodes = [Node(wire, 2 * segment + 1) for wire, segment in self._loaded(card)]
        check_loads(len(self.loads) + len(nodes), card.place)
        self.loads += [_lumped(card, kind, node, self.wires[node.wire].segment_length) for node in nodes]

    def _insulate(self, card: Card) -> None:
        card.require(7, "0, tag, first and last segment, permittivity, conductivity, outer radius")
        if abs(card.real(5)) > _LOSSLESS_SIEMENS:
            self.warnings.append(card.note("the conductivity of IS is left out: the insulation is lossless"))
        self._coat(card, self._range(card), _sleeve(card, 6))

    def _coat(self, card: Card, segments: list[Segment], sleeve: Insulation | None) -> None:
        """With insulation or, if there is none, with the card's metal."""
        self._coatings += len(segments)
        check_count(self._coatings, MAX_COATINGS, "segments under LD 5 and 7", "name each once", card.place)
        for segment in segments:
            material = self.materials.get(segment, Material())
            self.materials[segment] = (
                material._replace(insulation=sleeve) if sleeve else _with_metal(material, card)
            )
        if sleeve and any(sleeve.radius <= self.wires[wire].radius for wire, _ in segments):
            name = "LD 7" if card.name == "LD" else card.name
            self.warnings.append(
                card.note(f"{name} is left out where the wire is as thick as its insulation")
            )

    def _loaded(self, card: Card) -> list[Segment]:
        """NEC gives every cell of a symmetrical structure the loads of the first, and no others."""
        segments = self._range(card)
        if self.cell == len(self.wires):
            return segments
        if any(wire >= self.cell for wire, _ in segments):
            self._beyond_cell[card] = segments
        kept = [(wire, segment) for wire, segment in segments if wire < self.cell]
        self._in_cell[card.real(0), *card.reals(4, 7)].update(kept)
        return [(first + wire, at) for first in range(0, len(self.wires), self.cell) for wire, at in kept]

    def _dropped_loads(self) -> Iterator[str]:
        for card, segments in self._beyond_cell.items():
            alike = self._in_cell[card.real(0), *card.reals(4, 7)]
            if any((wire % self.cell, at) not in alike for wire, at in segments):
                yield card.note(
                    "as in NEC, this load is dropped from the copies that GX or GR made, which get the "
                    "original's loads. To load a copy alone, draw it with GM"
                )

    def _tagged(self, card: Card, field: int) -> list[Segment]:
        tag = card.whole(field, "a tag")
        if tag not in self._segments:
            raise card.refusal("the tag of a wire", field)
        return self._segments[tag]

    def _number(self, card: Card, field: int, count: int) -> int:
        value = card.real(field)
        if field in card.computed - card.percent and abs(value - round(value)) > 1e-6:
            self.warnings.append(card.note(f"segment {value:g} is rounded to {math.floor(value + 0.5)}"))
            return math.floor(value + 0.5)
        if field not in card.percent:
            return card.whole(field, "a segment")
        if not 0 <= card.real(field) <= 100:
            raise card.refusal("0% to 100%", field)
        return max(1, math.ceil(count * card.real(field) / 100))

    def _port(self, card: Card, tag_field: int, end_field: int | None = None) -> Node:
        """NEC-5 has a gap on each side of a joint, in series. A Model has one, so the second steps aside."""
        node = self._node(card, tag_field, end_field)
        point = tuple(round(metres, 6) for metres in self.wires[node.wire].at(node.index / 2))
        if not self.nec5 or self._ports.setdefault(point, node) == node:
            return node
        self.warnings.append(
            card.note(
                f"{card.name} shares a joint with an earlier card, so it moves half a segment along its wire"
            )
        )
        return Node(node.wire, node.index - 1 if node.index else 1)

    def _node(self, card: Card, tag_field: int, end_field: int | None = None) -> Node:
        segments = self._tagged(card, tag_field)
        number = self._number(card, tag_field + 1, len(segments))
        if not 1 <= (abs(number) if self.nec5 else number) <= len(segments):
            raise card.refusal(f"a segment from 1 to {len(segments)}", tag_field + 1)
        wire, segment = segments[abs(number) - 1]
        if not self.nec5:
            return Node(wire, 2 * segment + 1)
        end = card.real(end_field) if end_field else 0
        at_start = end == 1 if end in (1, 2) else number < 0
        return Node(wire, 2 * segment + (0 if at_start else 2))

    def _range(self, card: Card) -> list[Segment]:
        segments = self._tagged(card, 1)
        first, last = (self._number(card, field, len(segments)) for field in (2, 3))
        if first == 0 and (last == 0 or card.real(1)):
            return segments
        if not 1 <= first <= len(segments):
            raise card.refusal(f"a segment from 1 to {len(segments)}", 2)
        if last and last < first:
            raise card.refusal(f"a last segment from {first}", 3)
        if last > len(segments):
            self.warnings.append(
                card.note(f"LD names segment {last}, but stops at the last, {len(segments)}")
            )
        return segments[first - 1 : last or first]


def _admittance(card: Card, field: int) -> complex:
    """People write a short as 1e99."""
    return complex(*(min(max(part, -SHORT_SIEMENS), SHORT_SIEMENS) for part in card.reals(field, field + 2)))


def _lumped(card: Card, kind: int, node: Node, segment_length: float) -> Load:
    first, second, third = card.reals(4, 7)
    if kind == 4:
        return ImpedanceLoad(node, complex(first, second))
    if kind == 6:
        if second <= 0 or min(first, third) < 0:
            raise InputError("expected Q, then an inductance above 0, then a capacitance on LD 6", card.place)
        return TrapLoad(node, henries=second, farads=third, q=first or DEFAULT_TRAP_Q)
    parallel = kind in (1, 3)
    if parallel and not any((first, second, third)):
        raise card.refusal("R, L or C for the parallel load", 4)
    scale = segment_length if kind in (2, 3) else 1.0
    return RlcLoad(node, first * scale, second * scale, third * scale, parallel)


def _with_metal(material: Material, card: Card) -> Material:
    conductivity, permeability = card.real(4), card.real(5) or 1.0
    if conductivity <= 0:
        raise card.refusal("a conductivity above 0", 4)
    if permeability < 0:
        raise card.refusal("a relative permeability above 0", 5)
    if material.conductivity:
        # NEC adds a segment's loads, and skin resistance goes as the root of permeability / conductivity.
        earlier = math.sqrt(material.permeability / material.conductivity)
        conductivity = permeability / (earlier + math.sqrt(permeability / conductivity)) ** 2
    return material._replace(conductivity=conductivity, permeability=permeability)


def _sleeve(card: Card, radius_field: int) -> Insulation:
    if card.real(4) < 1:
        raise card.refusal("a relative permittivity of 1 or more", 4)
    return Insulation(card.real(4), card.real(radius_field))
