"""The sources, loads, lines, transformers and L networks of an `.ez` file.

As for a NEC deck, nodes here count half-segments along the file's wires.
"""

import cmath
import math
from collections.abc import Iterator, Sequence

from dialects.errors import InputError
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.junctions import JOIN_TOLERANCE
from mininec.files.ez.records import L_NETWORKS, LINE_LOSSES, TRANSFORMERS, EzFile, Record
from mininec.files.nec.circuit import SHORT_SIEMENS
from mininec.files.nec.geometry import DeckWire
from mininec.model import (
    ImpedanceLoad,
    LaplaceLoad,
    LNetwork,
    Load,
    Network,
    Node,
    RlcLoad,
    Source,
    Transformer,
    TransmissionLine,
    TrapLoad,
)

_SHORT, _OPEN = -1, -2  # in place of the wire at a stub's far end
_WINDING_LOSS = 0.002  # of a winding's stated impedance: the resistance that EZNEC's exports give it


class Attachments:
    """`wires` include the far-off one, if any, whose segments stand for virtual ones."""

    def __init__(
        self, file: EzFile, wires: Sequence[DeckWire], virtual_wire: int | None, at_ends: bool
    ) -> None:
        self._file, self._wires, self._virtual_wire, self._at_ends = file, wires, virtual_wire, at_ends
        self._spare_nodes = 0
        self.unchecked: list[str] = []  # what was read from fields whose meaning is only inferred
        self.warnings: list[str] = []
        self.loads: list[Load] = []
        self.networks: list[Network] = [*self._lines(), *self._transformers(), *self._l_networks()]
        for row in file.loads:
            self._add_load(row)
        self.sources = [source for row in file.sources for source in self._sources(row)]

    def _node(self, record: Record, wire: int, wire_at: int, percent_at: int, at_end: bool = False) -> Node:
        if not 1 <= wire <= len(self._wires):
            raise record.refusal(f"a wire from 1 to {len(self._wires)}", wire, wire_at)
        count = self._wires[wire - 1].segments
        along = record.real(percent_at, "a place along the wire, in per cent,", 0, 100) * count / 100
        segment = min(int(along), count - 1)
        if wire - 1 == self._virtual_wire:
            return Node.virtual(segment + 1)
        return Node(wire - 1, 2 * math.floor(along + 0.5) if at_end or self._at_ends else 2 * segment + 1)

    def _in_row(self, row: Record, at: int, at_end: bool = False) -> Node:
        return self._node(row, row.short(at), at, at + 2, at_end)

    def _spare_node(self) -> Node:
        self._spare_nodes += 1
        return Node.virtual(-self._spare_nodes)

    def _sources(self, row: Record) -> list[Source]:
        kind = row.letter(62, "the kind of source", "VIWJ")
        is_current, split = kind in "IJ", kind in "WJ"
        node = self._in_row(row, 48, at_end=split)
        rms, degrees = row.reals(54, 2)
        value = cmath.rect(rms * math.sqrt(2), math.radians(degrees))
        halves = self._segments_beside(node) if split and not node.is_virtual else {}
        if len(halves) == 2 and any(end in halves for network in self.networks for end in network.nodes):
            self.warnings.append(
                f"{row.place}: a line or network lies across one half of this split source, so the halves "
                "are listed as two feeds; EZNEC shows the sum of their impedances"
            )
            value /= 1 if is_current else 2
            return [Source(half, sign * value, is_current) for half, sign in halves.items()]
        if is_current and len(halves) == 2:
            self.warnings.append(
                f"{row.place}: this split current source is one gap here, where EZNEC forces equal currents "
                "on two segments; at a bend or between unlike segments, its impedance differs"
            )
        return [Source(node, value, is_current, split)]

    def _segments_beside(self, node: Node) -> dict[Node, int]:
        """Those that meet at a segment's end, each with 1 if it runs the same way as the node's wire."""
        wire = self._wires[node.wire]
        if 0 < node.index < 2 * wire.segments:
            return {Node(node.wire, node.index + step): 1 for step in (-1, 1)}
        point, own_end = wire.at(node.index / 2), node.index > 0
        return {
            Node(index, 2 * other.segments - 1 if end else 1): -1 if other != wire and end == own_end else 1
            for index, other in enumerate(self._wires)
            for end in (False, True)
            if math.dist(point, other.end if end else other.start) <= JOIN_TOLERANCE * wire.segment_length
        }

    def _add_load(self, row: Record) -> None:
        header, node = self._file.header, self._in_row(row, 63)
        across = row.letter(149, "the load's connection", "SP ") == "P"
        kind = header.letter(117, "the kind of the loads", "ZRL ").strip()
        kind = kind or header.letter(80, "the kind of the loads", "ZS").replace("S", "L")
        on = self._spare_node() if across else node
        if kind == "Z":
            load: Load = ImpedanceLoad(on, complex(*row.reals(69, 2)))
        elif kind == "L":
            load = LaplaceLoad(on, tuple(row.reals(77, 6)), tuple(row.reals(101, 6)))
        else:
            load = self._rlc(on, row, form_at=150, values_at=151, stride=4)
        if across:
            self.unchecked.append("loads connected in parallel")
            self.networks.append(LNetwork(ImpedanceLoad(node, 0j), load))
        elif node.is_virtual:
            self.warnings.append(f"{row.place}: left out, as no current flows through a virtual segment")
        else:
            self.loads.append(load)

    def _lines(self) -> Iterator[TransmissionLine]:
        rows = self._file.lines
        losses = self._file.block(LINE_LOSSES, "line losses", len(rows))
        for index, row in enumerate(rows):
            stubs = [row.short(at) if row.short(at) in (_SHORT, _OPEN) else 0 for at in (125, 131)]
            one, other = (
                self._spare_node() if stub else self._in_row(row, at)
                for stub, at in zip(stubs, (125, 131), strict=True)
            )
            if not (ohms := row.real(137)):
                raise row.refusal("a line impedance other than 0", ohms, 137)
            velocity = row.real(145, "a velocity factor", 1e-3, 1e3)
            metres = self._line_length(row, (one, other), velocity)
            db_per_m = loss_mhz = 0.0
            if losses and (db_per_m := losses.real(4 + 4 * index, "a loss", 0)):
                loss_mhz = losses.real(4 + 4 * (len(rows) + index), "the loss's frequency", 0)
                self.unchecked.append("line losses")
            first, second = (complex(SHORT_SIEMENS * (stub == _SHORT)) for stub in stubs)
            yield TransmissionLine(
                (one, other),
                abs(ohms),
                metres / velocity,
                ohms < 0,
                (first, second),
                db_per_m * metres,
                loss_mhz,
            )

    def _line_length(self, row: Record, nodes: tuple[Node, Node], velocity: float) -> float:
        """Metres of cable. The file may give degrees, as a negative number, or 0 for the span."""
        length = row.real(141)
        if length < 0:
            return -length / 360 * wavelength(self._file.header.real(5)) * velocity
        if not length and any(node.is_virtual for node in nodes):
            raise row.refusal("a length, as one end is on no wire,", length, 141)
        return length or math.dist(*(self._wires[node.wire].at(node.index / 2) for node in nodes))

    def _two_ports(self, kind: int, name: str, count: int) -> Iterator[tuple[Record, int, tuple[Node, Node]]]:
        """Each one's block, number and nodes. The blocks' arrays have an unused first entry."""
        if block := self._file.block(kind, f"{name}s", count, required=True):
            self.unchecked.append(f"{name}s")
            for number in range(1, count + 1):
                record = block.called(f"{name} {number}")
                one, other = (
                    self._node(record, record.long(at), at, at + 8 * (count + 1))
                    for at in (4 + 8 * number, 8 + 8 * number)
                )
                yield record, number, (one, other)

    def _transformers(self) -> Iterator[Transformer]:
        count = self._file.header.tally(152, "transformers")
        for record, number, nodes in self._two_ports(TRANSFORMERS, "transformer", count):
            at = 4 + 16 * (count + 1) + 8 * number
            first, second = record.reals(at, 2)
            if not (first and second):
                raise record.refusal("two relative impedances other than 0", 0, at)
            ratio = math.sqrt(abs(second / first)) * (-1 if min(first, second) < 0 else 1)
            yield Transformer(nodes, ratio, _WINDING_LOSS * abs(first))

    def _l_networks(self) -> Iterator[LNetwork]:
        header = self._file.header
        count = header.tally(156, "L networks")
        entries = count + 1
        for record, number, nodes in self._two_ports(L_NETWORKS, "L network", count):
            if header.letter(89, "the kind of the L networks", "ZR") == "Z":
                values = record.reals(4 + 16 * entries + 16 * number, 4)
                series, shunt = complex(*values[:2]), complex(*values[2:])
                yield LNetwork(ImpedanceLoad(nodes[0], series), ImpedanceLoad(nodes[1], shunt))
            else:
                form_at, values_at = 8 + 64 * entries + 2 * number, 8 + 32 * entries + 32 * number
                branches = (self._rlc(nodes[b], record, form_at + b, values_at + 4 * b, 8) for b in (0, 1))
                yield LNetwork(*branches)

    def _rlc(self, node: Node, record: Record, form_at: int, values_at: int, stride: int) -> Load:
        ohms, henries, farads = (record.real(values_at + stride * index) for index in range(3))
        mhz = record.real(values_at + 3 * stride, "the frequency of R", 0)
        form = record.letter(form_at, "the form of the R, L and C", "SPT")
        if form == "T":
            return TrapLoad(node, henries, farads, ohms=ohms, ohms_mhz=mhz)
        if form == "P" and not (ohms or henries or farads):
            raise InputError("expected R, L or C for a parallel circuit, found none", record.place)
        if ohms and mhz:  # EZNEC's exports bear this out for traps alone.
            self.unchecked.append("the frequency of R")
        return RlcLoad(node, ohms, henries, farads, form == "P", mhz)
