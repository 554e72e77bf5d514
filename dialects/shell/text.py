"""The one way in for text: a file as people save it becomes clean lines that know their place."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from dialects.errors import InputError, Place
from dialects.shell.decoding import END_OF_FILE, decode

MAX_FILE_BYTES = 8 * 2**20
MAX_LINES = 1_000_000
STANDARD_INPUT = "standard input"

# CR CR LF is a CR LF file that went through a text-mode copy.
_LINE_END = re.compile(r"\r\r\n|\r\n|\r|\n")
_PLAIN = str.maketrans(
    {"\u2212": "-", "\ufeff": None, "\u200b": None} | dict.fromkeys("\t\f\u00a0\u2009\u202f\u3000", " ")
)


@dataclass(frozen=True)
class Line:
    text: str
    place: Place


@dataclass(frozen=True)
class Text:
    """A decoded file: no line ends, no trailing blanks, tabs as blanks, and an ASCII minus."""

    name: str
    lines: tuple[str, ...]

    def __iter__(self) -> Iterator[Line]:
        return (Line(text, Place(self.name, number)) for number, text in enumerate(self.lines, 1))

    @property
    def end(self) -> Place:
        """Where the next line would be: the place to name when a file is too short."""
        return Place(self.name, len(self.lines) + 1)


def clean(line: str) -> str:
    return line.translate(_PLAIN).rstrip()


def from_string(content: str, name: str = "text") -> Text:
    """Split text into clean lines. It ends at Ctrl-Z, and may be padded with NULs."""
    content = content.partition(END_OF_FILE)[0].rstrip("\0")
    if "\0" in content:
        line = len(_LINE_END.findall(content, 0, content.index("\0"))) + 1
        raise InputError(
            "expected text, found a NUL byte: this is a binary or damaged file", Place(name, line)
        )
    lines = _LINE_END.split(content.translate(_PLAIN), maxsplit=MAX_LINES)
    if not lines[-1]:
        lines.pop()
    if len(lines) > MAX_LINES:
        raise InputError(
            f"has more than the limit of {MAX_LINES:,} lines; check that it is the right file", Place(name)
        )
    return Text(name, tuple(line.rstrip() for line in lines))


def from_bytes(data: bytes, name: str = "text") -> Text:
    return from_string(decode(data), name)


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, or of standard input for `-`."""
    try:
        if str(path) != "-":
            with Path(path).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        else:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(name_of(path))) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"is larger than the limit of {MAX_FILE_BYTES // 2**20} MB; check that it is the right file",
            Place(name_of(path)),
        )
    return data


def read_text(path: str | Path) -> Text:
    """The lines of a file, or of standard input for `-`."""
    return from_bytes(read_bytes(path), name_of(path))


def name_of(path: str | Path) -> str:
    return STANDARD_INPUT if str(path) == "-" else str(path)
