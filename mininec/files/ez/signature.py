"""Telling an EZNEC file from text, before anything is decoded."""

MARK = (1304).to_bytes(2, "little")
MARK_AT = 63


def has_mark(data: bytes) -> bool:
    return data[MARK_AT : MARK_AT + len(MARK)] == MARK


def is_ez(data: bytes, suffix: str = "") -> bool:
    """By its mark. A binary file named `.ez` counts without one, so that it is refused as what it claims."""
    utf16 = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    return has_mark(data) or (suffix == ".ez" and not utf16 and (b"\0" in data or data.startswith(b"vti_")))
