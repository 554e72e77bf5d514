"""JSON, CSV and titles, written the same way by every command."""

import io
import math
from collections.abc import Iterable, Mapping, Sequence


def to_json(results: object) -> str:
    """Strict JSON at full precision: a complex number is [re, im], and NaN or infinity is null."""
    import json

    return json.dumps(_plain(results), indent=1) + "\n"


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """CSV with LF. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    import csv

    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue()


def one_line(text: str) -> str:
    """Users' text without line ends or control codes, for a terminal or a comment card."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, complex):
        return [_plain(value.real), _plain(value.imag)]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


def _cell(value: object) -> object:
    return "'" + value if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value
