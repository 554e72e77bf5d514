"""MININEC.INP, the file of wires that the pre-processor MNPRE makes from a NEC deck."""

import struct
from pathlib import Path

from dialects.basic.arithmetic import from_microsoft_binary
from dialects.errors import InputError, Place
from dialects.shell.text import read_bytes
from mininec.engines.interface.layout import TypedWire

FILE_NAMES = ("MININEC.INP", "mininec.inp")

# Segments, then both ends and the radius. The first record holds only the number of wires.
_RECORD = struct.Struct("<h" + "4s" * 7)


def find_stored_geometry() -> Path | None:
    """The file in the current folder, if there is one."""
    return next((path for path in map(Path, FILE_NAMES) if path.is_file()), None)


def read_stored_geometry(path: Path) -> tuple[TypedWire, ...]:
    """The wires. An empty file, such as the original leaves behind, has none."""
    data, place = read_bytes(path), Place(str(path))
    count = int.from_bytes(data[:2], "little", signed=True)
    held = max(len(data) // _RECORD.size - 1, 0)
    if not 0 <= count <= held:
        raise InputError(f"expected records for {count} wires, found {held}; mend or remove the file", place)
    return tuple(_wire(data, number, place) for number in range(1, count + 1))


def _wire(data: bytes, number: int, place: Place) -> TypedWire:
    segments, *fields = _RECORD.unpack_from(data, number * _RECORD.size)
    x1, y1, z1, x2, y2, z2, radius = (float(from_microsoft_binary(field)) for field in fields)
    if segments < 1 or radius <= 0:
        found = f"{segments} segments and radius {radius:g}"
        raise InputError(f"expected wire {number} to have segments and a radius, found {found}", place)
    return TypedWire((x1, y1, z1), (x2, y2, z2), radius, segments, place)
