"""The bytes of an `.ez` file as records: a header, rows, and optional blocks. docs/ez.md has the layout."""

import math
import struct
from typing import NamedTuple

from dialects.errors import InputError, Place
from dialects.shell.decoding import decode
from mininec.files.ez.signature import MARK_AT, has_mark
from mininec.files.limits import check_loads, check_ports, check_segments

RECORD_BYTES = 170
INSULATION, METALS, LINE_LOSSES, TRANSFORMERS, L_NETWORKS, VIRTUAL_SEGMENTS = 12, 13, 14, 15, 17, 18
PLANE_WAVE, PROGRAM, ENGINE = 31, 101, 102
_BLOCK_HEAD = 7
_USE_LONG_COUNT = 32767
_MOST_BLOCKS = 1_000
_DAMAGED = "the file is cut short or damaged"


class Record(NamedTuple):
    """Part of the file. Its getters take an offset, and refuse what lies past its end or is no number."""

    data: bytes
    start: int  # in the file
    name: str  # for messages, such as "wire 3"
    file: str

    @property
    def place(self) -> Place:
        return Place(f"{self.file}, {self.name}")

    def called(self, name: str) -> "Record":
        return self._replace(name=name)

    def refusal(self, expected: str, found: object, at: int) -> InputError:
        shown = f"{found:g}" if isinstance(found, float) else repr(found)
        return InputError(f"expected {expected} at byte {self.start + at}, found {shown}", self.place)

    def cut(self, at: int, size: int) -> bytes:
        if at + size > len(self.data):
            raise InputError(
                f"expected {size:,} bytes at byte {self.start + at:,}, found "
                f"{max(len(self.data) - at, 0):,}; {_DAMAGED}",
                self.place,
            )
        return self.data[at : at + size]

    def short(self, at: int) -> int:
        return int.from_bytes(self.cut(at, 2), "little", signed=True)

    def long(self, at: int) -> int:
        return int.from_bytes(self.cut(at, 4), "little", signed=True)

    def reals(self, at: int, count: int) -> list[float]:
        """To the seven digits that EZNEC shows, so that 14.15 is not 14.1499996."""
        values = struct.unpack(f"<{count}f", self.cut(at, 4 * count))
        for index, value in enumerate(values):
            if not math.isfinite(value):
                raise self.refusal("a number", value, at + 4 * index)
        return [float(f"{value:.7g}") for value in values]

    def real(self, at: int, what: str = "", least: float = -math.inf, most: float = math.inf) -> float:
        (value,) = self.reals(at, 1)
        if not least <= value <= most:
            span = f"of {least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
            raise self.refusal(f"{what} {span}", value, at)
        return value

    def letter(self, at: int, what: str, allowed: str) -> str:
        """A blank in `allowed` stands for a field that old versions leave empty."""
        letter = self.cut(at, 1).decode("latin-1").replace("\0", " ").upper()
        if letter not in set(allowed):
            raise self.refusal(
                f"{what}, one of {', '.join(allowed.strip())},", self.cut(at, 1).decode("latin-1"), at
            )
        return letter

    def tally(self, at: int, what: str, long_at: int | None = None) -> int:
        count = self.short(at)
        if long_at and count == _USE_LONG_COUNT:
            count = self.long(long_at)
        if count < 0:
            raise self.refusal(f"the number of {what}", count, at)
        return count


class EzFile(NamedTuple):
    """Row k of the file holds its kth medium, wire, source, load and line side by side."""

    header: Record
    media: list[Record]
    wires: list[Record]
    sources: list[Record]
    loads: list[Record]
    lines: list[Record]
    blocks: dict[int, Record]

    @property
    def title(self) -> str:
        return decode(self.header.cut(18, 30).replace(b"\0", b" ")).strip()

    @property
    def may_be_cut(self) -> bool:
        """Whether a block is missing that the version of EZNEC which wrote the file always writes."""
        last = PROGRAM if self.header.short(114) >= 48 else INSULATION
        return self.header.long(144) != 0 and last not in self.blocks

    def block(self, kind: int, name: str, count: int, *, required: bool = False) -> Record | None:
        """A block that starts with its number of entries, which must be `count`."""
        if count and required and kind not in self.blocks:
            raise InputError(f"expected the block of {name}, found none; {_DAMAGED}", Place(self.header.file))
        if not count or kind not in self.blocks:
            return None
        block = self.blocks[kind].called(name)
        if block.long(0) != count:
            raise block.refusal(f"{count} entries, as the header says,", block.long(0), 0)
        return block


def read_records(data: bytes, name: str) -> EzFile:
    whole = Record(data, 0, "header", name)
    if data.startswith(b"vti_"):
        raise InputError("is a web server's note about an EZNEC file, not the file itself", Place(name))
    header = whole._replace(data=whole.cut(0, RECORD_BYTES))
    if not has_mark(data):
        raise header.refusal("EZNEC's mark, 1304,", header.short(MARK_AT), MARK_AT)
    counts = {
        "medium": header.tally(2, "media"),
        "wire": header.tally(48, "wires", long_at=128),
        "source": header.tally(50, "sources"),
        "load": header.tally(52, "loads"),
        "line": header.tally(120, "lines"),
    }
    rows = header.tally(0, "rows", long_at=124)
    if rows < max(counts.values()):
        raise header.refusal(f"at least {max(counts.values())} rows", rows, 0)
    # Two more records follow the rows, with settings that do not touch the model.
    whole.called("rows").cut(RECORD_BYTES, RECORD_BYTES * (rows + 2))
    check_segments(counts["wire"], Place(name))
    check_loads(counts["load"], Place(name))
    networks = counts["line"] + header.tally(152, "transformers") + header.tally(156, "L networks")
    check_ports(counts["source"] + 2 * networks, Place(name))
    media, wires, sources, loads, lines = (
        [_row(whole, number, f"{kind} {number}") for number in range(1, count + 1)]
        for kind, count in counts.items()
    )
    return EzFile(header, media, wires, sources, loads, lines, _blocks(whole, RECORD_BYTES * (rows + 3)))


def _row(whole: Record, number: int, name: str) -> Record:
    return Record(whole.cut(RECORD_BYTES * number, RECORD_BYTES), RECORD_BYTES * number, name, whole.file)


def _blocks(whole: Record, at: int) -> dict[int, Record]:
    whole = whole.called("blocks")
    blocks: dict[int, Record] = {}
    end = len(whole.data.rstrip(b"\0\x1a"))  # Some versions, and some transfers, pad the file.
    for _ in range(_MOST_BLOCKS):
        if at >= end:
            return blocks
        whole.cut(at, _BLOCK_HEAD)
        kind, size = whole.short(at), whole.long(at + 2)
        if size < _BLOCK_HEAD:
            raise whole.refusal("the length of a block", size, at + 2)
        blocks[kind] = Record(whole.cut(at, size)[_BLOCK_HEAD:], at + _BLOCK_HEAD, "block", whole.file)
        at += size
    raise InputError(f"has more than the limit of {_MOST_BLOCKS:,} blocks; {_DAMAGED}", Place(whole.file))
