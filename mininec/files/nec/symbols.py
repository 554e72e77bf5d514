"""Giving a deck's SY symbols other values. The cards are rewritten, so dependent symbols follow."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from dialects.errors import InputError, Place, unknown
from dialects.shell.text import Text, from_bytes
from mininec.files.nec.cards import card_name, read_cards
from mininec.files.nec.expressions import NAME, UNITS, evaluate

_REMARK = r"['!\u2018\u2019]|//|(?<!\S)#(?![0-9])"
_ASSIGNMENT = rf"({NAME})\s*=\s*([^=]*?)\s*(?=(?:,[\s,]*{NAME}\s*=|[\s,]*$))"
_WITH_UNIT = r"[-+]?[0-9.]+(?:[eEdD][-+]?[0-9]+)?(\s*\*?\s*)([^\W\d]+)"
_LINE_END = r"(\r\r\n|\r\n|\r|\n)"
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252", "cp1251", "cp932")


class Definition(NamedTuple):
    """Where an SY card gives a symbol its value."""

    name: str  # as the deck spells it
    place: Place
    line: int  # counted from 0
    nth: int  # of the card's assignments, counted from 0
    value: float
    unit: float  # what the deck writes the number in: 0.3048 for `33 ft`
    suffix: str  # and how it says so

    @property
    def unit_name(self) -> str:
        return self.suffix.strip("* \t")

    def spelling(self, value: float) -> str:
        return f"{value / self.unit:.12g}{self.suffix}"


class Symbols:
    """The SY cards of a deck. Names are in either letter case."""

    def __init__(self, text: Text) -> None:
        read_cards(text)  # Its limits and messages come first.
        self.text = text
        self.values: dict[str, float] = {}  # at the deck's end, by lower-case name
        self._definitions: dict[str, list[Definition]] = {}
        self._unread: set[str] = set()
        self._assigned: list[tuple[str, str, Place, int]] = []
        for index, line in enumerate(text):
            name = card_name(line.text)
            if name in ("EN", "XT"):
                break
            if name == "SY":
                for nth, match in enumerate(_assignments(line.text)):
                    self._define(match[1], match[2], line.place, index, nth)
            elif self._unread and name not in (None, "CM", "CE"):
                self._unread -= _names(re.split(_REMARK, line.text.lstrip()[2:], maxsplit=1)[0])

    def _define(self, name: str, expression: str, place: Place, line: int, nth: int) -> None:
        key, read = name.lower(), _names(expression)
        expression = expression.replace("\u2013", "-")
        value = evaluate(expression, self.values, place)
        self._assigned.append((key, expression, place, nth))
        self._unread -= read
        if key not in read or key not in self.values:  # `len = len * ft` only carries a value on.
            match = re.fullmatch(_WITH_UNIT, expression)
            unit, suffix = 1.0, ""
            if match and match[2].lower() in UNITS and match[2].lower() not in self.values:
                unit, suffix = UNITS[match[2].lower()], match[1] + match[2]
            earlier = self._definitions.setdefault(key, [])
            if key in self._unread:  # People leave an old value above the one that counts.
                earlier.pop()
            earlier.append(Definition(name, place, line, nth, value, unit, suffix))
            self._unread.add(key)
        self.values[key] = value

    def definition(self, name: str) -> Definition:
        """The one assignment that setting this symbol replaces."""
        found = self._definitions.get(name.lower())
        if not self._definitions:
            raise InputError(f"has no SY card, so there is no symbol {name!r} to set", Place(self.text.name))
        if not found:
            raise unknown("symbol", name.lower(), self._definitions, Place(self.text.name))
        if len(found) > 1:
            raise InputError(
                f"{name} is defined again here, after line {found[0].place.line}, so it is unclear which to "
                "set; rename one of them",
                found[1].place,
            )
        if name.lower() in self._unread:
            raise InputError(f"no card uses {name}, so setting it would change nothing", found[0].place)
        return found[0]

    def following(self, values: Mapping[str, float]) -> dict[str, float]:
        """What `self.values` would be with these set."""
        given = {(each.place, each.nth): values[name] for name in values for each in [self.definition(name)]}
        found: dict[str, float] = {}
        for key, expression, place, nth in self._assigned:
            found[key] = given[place, nth] if (place, nth) in given else evaluate(expression, found, place)
        return found

    def with_values(self, values: Mapping[str, float]) -> Text:
        """The deck with these values in place of its own."""
        return Text(self.text.name, tuple(self._rewritten(list(self.text.lines), values)))

    def file_with_values(self, data: bytes, values: Mapping[str, float]) -> bytes:
        """The same for the file that the deck came from. Every other byte stays as it is."""
        wanted = self.with_values(values).lines
        for encoding in _ENCODINGS:
            try:
                pieces = re.split(_LINE_END, data.decode(encoding, errors="surrogateescape"))
                pieces[::2] = self._rewritten(pieces[::2], values)
                changed = "".join(pieces).encode(encoding, errors="surrogateescape")
                if from_bytes(changed).lines == wanted:
                    return changed
            except (UnicodeError, IndexError, InputError):
                continue
        raise InputError("cannot be rewritten in its own encoding; save it as UTF-8", Place(self.text.name))

    def _rewritten(self, lines: list[str], values: Mapping[str, float]) -> list[str]:
        for name, value in values.items():
            if not math.isfinite(value):
                raise InputError(f"expected a number for {name}, found {value}", Place(self.text.name))
            definition = self.definition(name)
            line = lines[definition.line]
            start, end = list(_assignments(line))[definition.nth].span(2)
            lines[definition.line] = line[:start] + definition.spelling(value) + line[end:]
        return lines


def with_symbols(text: Text, values: Mapping[str, float]) -> Text:
    """The deck with these values on its SY cards. An unknown name is an error."""
    return Symbols(text).with_values(values) if values else text


def _assignments(line: str) -> Iterator[re.Match[str]]:
    """Each name and expression of an SY card, as spans of the line."""
    start = re.search("(?i)sy", line)
    remark = re.search(_REMARK, line)
    return re.compile(_ASSIGNMENT).finditer(
        line, start.end() if start else 0, remark.start() if remark else len(line)
    )


def _names(fields: str) -> set[str]:
    return set(re.findall(NAME, fields.lower()))
