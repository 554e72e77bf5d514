"""Bytes to characters, for files that do not say how they were saved."""

import codecs
import re

END_OF_FILE = "\x1a"  # Ctrl-Z

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JAPANESE_WORD = rb"(?:[\x82\x83\x88-\x9f][\x40-\x7e\x80-\xfc]){3}|(?:[\x82\x83][\x40-\x7e\x80-\xf1]){2}"
_CYRILLIC_WORD = rb"[\xc0-\xff]{4}"
_STRAY_BYTE = "[\udc80-\udcff]"


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark; failing those, the likeliest code page."""
    if wide := _wide_encoding(data):
        return data.decode(wide, errors="replace")
    data = data.partition(END_OF_FILE.encode())[0].removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_legacy(data)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a NUL in every other byte.
    head = data.rstrip(b"\0")[:256]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 32:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(data: bytes) -> str:
    """Numbers and keywords are ASCII in all of these, so a wrong guess garbles only titles and comments."""
    repaired, strays = re.subn(_STRAY_BYTE, "\ufffd", data.decode("utf-8", errors="surrogateescape"))
    if len(repaired) - len(repaired.encode("ascii", errors="ignore")) > 2 * strays:
        return repaired
    if re.search(_JAPANESE_WORD, data):
        return data.decode("cp932", errors="replace")
    if re.search(_CYRILLIC_WORD, data):
        return data.decode("cp1251", errors="replace")
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("cp437")
