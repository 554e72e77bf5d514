"""TOML files whose every value knows its line, so that a complaint can name it."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dialects.errors import InputError, Place, quoted, unexpected, unknown
from dialects.shell.formats import one_line
from dialects.shell.numbers import spelling
from dialects.shell.text import STANDARD_INPUT, Text
from dialects.shell.units import UNITS, spellings

Route = tuple[str | int, ...]

# Strings and comments, which stay as they are, or else one bare word.
_TOKEN = re.compile(
    r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|#.*|([\w.+\u2013-]+)'''
)
_HEADER = re.compile(r"\s*(\[\[?)\s*([\w.]+)\s*\]")
_KEY = re.compile(r"""\s*["']?([\w-]+)["']?\s*[=.]""")
_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")
_ESCAPE = re.compile(r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|(.))")
_FILE_ENDING = re.compile(r'\w\.[A-Za-z]\w{1,6}"$')
_REQUIRED: Any = object()


@dataclass(frozen=True)
class Table:
    """One table of a file. Its getters refuse a missing or ill-fitting value."""

    values: Mapping[str, Any]
    route: Route
    file: str
    lines: Mapping[Route, int]

    def __contains__(self, key: str) -> bool:
        return self._written(key) in self.values

    def get(self, key: str) -> Any:
        """The value as it stands, or None. Its numbers are converted to the unit that `key` names."""
        written = self._written(key)
        return _scaled(self.values.get(written), spellings(key)[written])

    def place(self, key: str | None = None) -> Place:
        """The line of a key or, failing that, of the nearest table that holds it."""
        route = self.route if key is None else (*self.route, self._written(key))
        while route and route not in self.lines:
            route = route[:-1]
        return Place(self.file, self.lines.get(route, 1))

    def allow(self, *keys: str) -> None:
        """Refuse every key but these, each in one of its units."""
        meanings = {written: key for key in keys for written in spellings(key)}
        seen: dict[str, str] = {}
        for written in self.values:
            if written not in meanings:
                raise self._unknown(written, keys, meanings)
            if (first := seen.setdefault(meanings[written], written)) != written:
                raise InputError(f"expected either {first} or {written}, found both", self.place(written))

    def refusal(self, key: str, expected: str) -> InputError:
        """The error for a key that is absent or does not hold what it should."""
        if key not in self:
            return InputError(f"expected the key {key}{self._where}, as {expected}; found none", self.place())
        written = self._written(key)
        value = self.values[written]
        advice = "leave out the quotes" if isinstance(value, str) and spelling(value) else ""
        subject = key if written == key else f"{written}, converted to {key},"
        return unexpected(f"{subject} to be {expected}", str(value), self.place(key), advice)

    def number(self, key: str, default: float = _REQUIRED, *, within: tuple[float, float]) -> float:
        if key not in self and default is not _REQUIRED:
            return default
        if not _fits(value := self.get(key), within):
            raise self.refusal(key, f"a number {_span(within)}")
        return float(value)

    def whole_number(self, key: str, default: int = _REQUIRED, *, within: tuple[int, int]) -> int:
        value = self.number(key, default, within=within)
        if value != int(value):
            raise self.refusal(key, "a whole number")
        return int(value)

    def interval(
        self, key: str, default: tuple[float, float] = _REQUIRED, *, within: tuple[float, float]
    ) -> tuple[float, float]:
        """`[a, b]` in the order written; a single number stands for both."""
        if key not in self and default is not _REQUIRED:
            return default
        value = self.get(key)
        pair = value if isinstance(value, list) else [value, value]
        if len(pair) != 2 or not all(_fits(end, within) for end in pair):
            raise self.refusal(key, f"a number or a pair [a, b], {_span(within)}")
        return float(pair[0]), float(pair[1])

    def rising(self, key: str, *, within: tuple[float, float]) -> tuple[float, float]:
        low, high = self.interval(key, within=within)
        if low > high:
            raise self.refusal(key, "[low, high], with the lower number first")
        return low, high

    def sector(self, key: str) -> tuple[float, float]:
        """Clockwise, from a start in [0, 360) to an end up to 360 beyond it."""
        first, last = self.interval(key, within=(-360, 720))
        if not -360 < last - first <= 360:
            raise self.refusal(key, "a clockwise sector of at most 360 degrees, such as [0, 360]")
        start = round(first % 360, 9) % 360
        width = round((last - first) % 360, 9)
        if width == 0 and last > first + 180:
            width = 360.0
        return start, round(start + width, 9)

    def string(self, key: str, default: str = _REQUIRED) -> str:
        value = self.values.get(key, default)
        if not isinstance(value, str):
            raise self.refusal(key, "text in quotes")
        return value

    def path(self, key: str, expected: str) -> Path:
        """A file that exists, counted from this file's folder. Windows's backslashes do on any system."""
        folder = Path() if self.file == STANDARD_INPUT else Path(self.file).parent
        name = self.string(key)
        for path in (folder / name, folder / name.replace("\\", "/")):
            with suppress(OSError, ValueError):
                if path.is_file():
                    return path.absolute() if str(path) == "-" else path
        raise InputError(
            f"expected {key} to name {expected}, counted from this file's folder; "
            f"found no file {one_line(name)[:260]}",
            self.place(key),
        )

    def table(self, key: str) -> "Table":
        """The `[key]` table, which is empty if absent."""
        value = self.values.get(key, {})
        if not isinstance(value, dict):
            raise self.refusal(key, f"one [{key}] table")
        return self._child(value, key)

    def tables(self, key: str) -> list["Table"]:
        """Every `[[key]]` table. A lone `[key]` counts as one."""
        value = self.values.get(key, [])
        if isinstance(value, dict):
            return [self._child(value, key)]
        if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
            raise self.refusal(key, f"[[{key}]] tables")
        return [self._child(item, key, index) for index, item in enumerate(value)]

    def _written(self, key: str) -> str:
        return next((written for written in spellings(key) if written in self.values), key)

    def _unknown(self, written: str, keys: Sequence[str], meanings: Mapping[str, str]) -> InputError:
        kind, place = f"key{self._where}", self.place(written)
        stem, _, unit = written.rpartition("_")
        others = [key for key in meanings if key.rpartition("_")[0] in (stem or written, written)]
        bare = len(others) > 1 and others[0].startswith(f"{written}_")
        if bare or (others and unit in UNITS):
            advice = f"give it in the unit of one of {', '.join(others)}"
            return InputError(f"unknown {kind} {quoted(written)}; {advice}", place)
        if unit in UNITS:
            keys = [key for key in meanings if key.endswith(f"_{unit}")] or keys
        return unknown(kind, written, keys, place)

    def _child(self, values: Mapping[str, Any], *steps: str | int) -> "Table":
        return Table(values, (*self.route, *steps), self.file, self.lines)

    @property
    def _where(self) -> str:
        steps = (str(step + 1) if isinstance(step, int) else step for step in self.route)
        return f" in {' '.join(steps)}" if self.route else ""


def read_table(text: Text) -> Table:
    """Parse TOML, allowing keys in either case, Windows paths, and numbers such as `.5`, `045` and `1D3`."""
    source = _TOKEN.sub(_standard_word, "\n".join(text.lines))
    try:
        values = tomllib.loads(source)
    except RecursionError:
        raise InputError("expected TOML, found brackets nested too deeply", Place(text.name)) from None
    except ValueError as error:
        raise _syntax_error(str(error), text) from None
    return Table(values, (), text.name, _key_lines(source))


def _standard_word(match: re.Match[str]) -> str:
    if match[1] is None:
        return match[0].replace("\\", "\\\\") if _is_windows_path(match[0]) else match[0]
    plain = spelling(match[1])
    if plain is None:
        return match[1].lower()
    return str(int(plain)) if plain.lstrip("+-").isdigit() else repr(float(plain))


def _is_windows_path(token: str) -> bool:
    """Whether text in double quotes has backslashes that cannot be meant as TOML's escapes."""
    if not token.startswith('"') or token.startswith('"""') or '\\"' in token:
        return False
    escapes = set(_ESCAPE.findall(token)) - {"", "\\"}
    return bool(escapes - set("btnfr") or (escapes and _FILE_ENDING.search(token)))


def _syntax_error(message: str, text: Text) -> InputError:
    position = _POSITION.search(message)
    number = int(position[1]) if position and position[1] else len(text.lines)
    line = text.lines[number - 1]
    reason = _POSITION.sub("", message)[:100]
    comma = re.search(r"=\s*[+-]?\d+,\d", line)
    advice = "write a decimal point, not a comma" if comma else reason[0].lower() + reason[1:]
    return unexpected("a TOML line such as key = value", line, Place(text.name, number), advice)


def _key_lines(source: str) -> dict[Route, int]:
    """Where each table and key starts; tomllib does not tell."""
    lines: dict[Route, int] = {}
    seen: Counter[Route] = Counter()
    table: Route = ()
    for number, line in enumerate(source.split("\n"), 1):
        if (header := _HEADER.match(line)) and not header[2][0].isdigit():
            *outer, name = header[2].split(".")
            table = ()
            for step in outer:  # Inside an array of tables, a header belongs to its latest.
                table = (*table, step)
                table = (*table, seen[table] - 1) if seen[table] else table
            table = (*table, name)
            lines.setdefault(table, number)
            if header[1] == "[[":
                seen[table] += 1
                table = (*table, seen[table] - 1)
                lines[table] = number
        elif key := _KEY.match(line):
            lines.setdefault((*table, key[1]), number)
    return lines


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [_scaled(item, factor) for item in value]
    # Twelve digits undo the factor's rounding: 1130 kHz is the same number as 1.13 MHz.
    return float(f"{value * factor:.12g}") if factor != 1 and _fits(value, (-1e300, 1e300)) else value


def _fits(value: object, within: tuple[float, float]) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and within[0] <= value <= within[1]


def _span(within: tuple[float, float]) -> str:
    return f"from {within[0]:g} to {within[1]:g}"
