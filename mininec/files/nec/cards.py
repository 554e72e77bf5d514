"""From the lines of a deck to cards whose fields are numbers. Comments and symbols end here."""

import re
from typing import NamedTuple

from dialects.errors import InputError, Place, unexpected
from dialects.shell.numbers import spelling
from dialects.shell.text import Line, Text
from mininec.files.limits import check_count, check_runs
from mininec.files.nec.columns import fields_by_column
from mininec.files.nec.expressions import NAME, UNITS, evaluate

GEOMETRY = ("CW", "GA", "GC", "GH", "GM", "GR", "GS", "GW", "GX")
EXECUTE = ("NE", "NH", "RP", "XQ")
WITHOUT_EFFECT = ("CP", "EK", "JN", "KH", "LE", "LH", "PL", "PQ", "PS", "PT", "VC", "WG")
_READ = (*GEOMETRY, *EXECUTE, "EX", "FR", "GD", "GE", "GN", "IS", "LD", "NT", "TL", "Z0", "ZO")
_PATCHES = "surface patches cannot be modelled; use a grid of wires"
_REFUSED = {
    "SP": _PATCHES,
    "SM": _PATCHES,
    "SC": _PATCHES,
    "GF": "a stored Green's function cannot be read; put the wires that made it in this deck",
    "UM": "the upper medium is always free space",
}
NAMES = frozenset((*_READ, *WITHOUT_EFFECT, *_REFUSED, "CM", "CE", "SY", "EN", "XT", "NX"))
MAX_EXPRESSIONS = 50_000
MAX_EXPRESSION_CHARACTERS = 250_000

_REMARK = re.compile(r"['!\u2018\u2019]|//|(?<!\S)#(?![0-9])")
_PLAIN_FIELDS = re.compile(
    r"(?:[+-]?(?:[0-9]{1,20}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?(?:0?[0-7])?[0-9])?(?: *, *| +|$))+"
)
# Plain decks need none of these, so they are compiled on first use.
_PIECE = r"[(),]|\s+|[^(),\s]+"
_DECIMAL_COMMA = r"(?i)[+-]?[0-9]*,[0-9]+(?:[ed][+-]?[0-9]+)?[a-z]{0,2}"
_ASSIGNMENT = rf"\s*({NAME})\s*=(.*)"
_RADIANS = r"(?i)\b(?:sin|cos|tan) *\([^()]*(?<!/)\bpi\b"
_FILE_NAME = r"[A-Za-z]\w*\.[A-Za-z]+"
_POINT_ADVICE = "write a decimal point, not a comma"
_LONGEST_CARD = 5_000


class Card(NamedTuple):
    name: str
    fields: tuple[float, ...]
    place: Place
    percent: frozenset[int] = frozenset()  # the fields written as 50%
    by_column: bool = False
    computed: frozenset[int] = frozenset()  # the segment numbers that an expression gave
    has_empty_field: bool = False

    def real(self, index: int) -> float:
        """A field, counted from 0. As in NEC, one left off the end is zero."""
        return self.fields[index] if index < len(self.fields) else 0.0

    def reals(self, start: int, stop: int) -> list[float]:
        return [self.real(index) for index in range(start, stop)]

    def whole(self, index: int, what: str, least: int | None = None) -> int:
        value = self.real(index)
        if abs(value - round(value)) > 1e-6 or (least is not None and round(value) < least):
            raise self.refusal(f"{what} as a whole number{'' if least is None else f' from {least}'}", index)
        return round(value)

    def require(self, count: int, layout: str) -> None:
        if len(self.fields) < count:
            raise InputError(
                f"expected {count} fields on the {self.name} card ({layout}), found {len(self.fields)}",
                self.place,
            )

    def refusal(self, expected: str, index: int) -> InputError:
        return InputError(
            f"expected {expected} in field {index + 1} of the {self.name} card, found {self.real(index):g}",
            self.place,
        )

    def note(self, message: str) -> str:
        return f"{self.place}: {message}"


class Deck(NamedTuple):
    comments: list[str]
    cards: list[Card]
    warnings: list[str]


def card_name(line: str) -> str | None:
    """The card that a line starts with, if any."""
    start = line.lstrip()[:4].upper()
    name = start[:2]
    is_word = start[2:3].isalpha() and name not in ("CM", "CE") and start != "END"
    return name if name in NAMES and not is_word else None


def read_cards(text: Text) -> list[Deck]:
    """One for each structure: an NX card starts the next."""
    deck = Deck([], [], [])
    decks = [deck]
    symbols = _Symbols()
    lines = iter(text)
    for line in lines:
        name = card_name(line.text)
        if name in ("CM", "CE"):
            deck.comments.append(line.text.lstrip()[2:].strip())
        elif name in ("EN", "XT"):
            if more := next((rest for rest in lines if card_name(rest.text) in ("GW", "EX", "FR")), None):
                decks[0].warnings.append(f"{more.place}: the cards after EN are not read")
            break
        elif name == "NX":
            check_runs(len(decks), line.place)
            decks.append(deck := Deck([], [], []))
        elif card := _read_card(name, line, symbols):
            deck.cards.append(card)
    else:
        decks[0].warnings.append(f"{text.name}: there is no EN card; check that the deck is not cut short")
    warnings = decks[0].warnings
    if punched := next((card for deck in decks for card in deck.cards if card.by_column), None):
        warnings.append(
            punched.note("this card, and any like it, is read by NEC-2's fixed columns: a blank field is 0")
        )
    if gapped := next((card for deck in decks for card in deck.cards if card.has_empty_field), None):
        warnings.append(
            gapped.note("here, and on any card like it, two commas in a row enclose a 0; NEC-2 skips them")
        )
    if place := symbols.radians_at:
        warnings.append(f"{place}: sin, cos and tan take degrees, as in 4nec2; this looks like radians")
    return decks[:1] + [deck for deck in decks[1:] if deck.cards]


class _Symbols:
    """The values of the SY cards so far, and a count of the arithmetic done with them."""

    def __init__(self) -> None:
        self.values: dict[str, float] = {}
        self.count = self.characters = 0
        self.radians_at: Place | None = None

    def evaluate(self, expression: str, place: Place) -> float:
        self.count += 1
        self.characters += len(expression)
        advice = "write more of the cards as plain numbers"
        check_count(self.count, MAX_EXPRESSIONS, "symbols and fields beside expressions", advice, place)
        check_count(self.characters, MAX_EXPRESSION_CHARACTERS, "characters of expressions", advice, place)
        value = evaluate(expression, self.values, place)
        if not self.radians_at and re.search(_RADIANS, expression):
            self.radians_at = place
        return value

    def can_evaluate(self, word: str) -> bool:
        """Whether a word is a field, and not the start of a remark."""
        return all(name in self.values for name in re.findall(NAME, word.lower())) or bool(spelling(word))

    def define(self, assignments: str, place: Place) -> None:
        for part in filter(str.strip, _split(assignments, blanks_separate=False)):
            if not (match := re.fullmatch(_ASSIGNMENT, part)):
                advice = _POINT_ADVICE if part[0].isdigit() else ""
                raise unexpected("name=value on the SY card", assignments, place, advice)
            self.values[match[1].lower()] = self.evaluate(match[2].strip(), place)


def _read_card(name: str | None, line: Line, symbols: _Symbols) -> Card | None:
    content = _REMARK.split(line.text, maxsplit=1)[0].strip().replace("\u2013", "-")
    if not content:
        return None
    if name is None:
        raise unexpected("a NEC card such as GW or EX", content, line.place, "start a comment with CM or '")
    if name in _REFUSED:
        raise InputError(f"the {name} card is not supported: {_REFUSED[name]}", line.place)
    if name in WITHOUT_EFFECT:
        return Card(name, (), line.place)
    check_count(len(content), _LONGEST_CARD, "characters on a card", "split it over SY cards", line.place)
    rest = content[2:].lstrip().removeprefix(",")
    if name == "SY":
        symbols.define(rest, line.place)
        return None
    if cells := fields_by_column(content, _field_counts(name)[0]):
        return Card(name, tuple(evaluate(cell, {}, line.place) for cell in cells), line.place, by_column=True)
    return _with_fields(name, rest, line.place, symbols)


def _field_counts(name: str) -> tuple[int, int]:
    """How many are integers, and how many there are."""
    return (2, 12 if name in ("CW", "GM") else 9) if name in GEOMETRY else (4, 10)


def _with_fields(name: str, rest: str, place: Place, symbols: _Symbols) -> Card:
    integers, most = _field_counts(name)
    _refuse_decimal_comma(rest, integers, place)
    if _PLAIN_FIELDS.fullmatch(rest):  # Large decks are written by programs, and need no arithmetic.
        values = tuple(map(float, rest.replace(",", " ").split()))
        if not any(values[most:]):
            return Card(name, values[:most], place)
    words = _rejoined(_split(rest.rstrip("* ,"), blanks_separate=True), integers, symbols)
    words = _without_stray_commas(words, integers)
    if name == "GN" and len(words) > 6 and re.fullmatch(_FILE_NAME, words[-1]):
        words.pop()  # NEC-4 keeps its Sommerfeld tables there.
    elif name == "GM" and len(words) > 9 and not all(map(symbols.can_evaluate, words[9:12])):
        most = 9
    # Words after the last field are a remark, but a number there means that the fields have slipped.
    if len(words) > most and float(spelling(words[most]) or 0):
        advice = _POINT_ADVICE if "," in rest else ""
        raise unexpected(f"at most {most} fields on the {name} card", rest, place, advice)
    segment_fields = {"EX": (2,), "LD": (2, 3), "IS": (2, 3), "TL": (1, 3), "NT": (1, 3)}.get(name, ())
    percent = frozenset(at for at in segment_fields if at < len(words) and words[at].endswith("%"))
    fields = (
        symbols.evaluate(word[:-1] if at in percent else word or "0", place)
        for at, word in enumerate(words[:most])
    )
    computed = frozenset(at for at in segment_fields if at < len(words) and not spelling(words[at]))
    return Card(name, tuple(fields), place, percent, computed=computed, has_empty_field="" in words[:most])


def _split(text: str, *, blanks_separate: bool) -> list[str]:
    """Split at commas, and perhaps blanks, outside brackets. Two commas in a row leave an empty part."""
    if blanks_separate:
        text = ",".join(part.strip() for part in text.split(","))
        if "(" not in text:
            return re.split(r",|\s+", text) if text else []
    parts, depth = [""], 0
    for piece in re.findall(_PIECE, text):
        depth += (piece == "(") - (piece == ")")
        if depth <= 0 and (piece == "," or (blanks_separate and piece.isspace())):
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def _without_stray_commas(words: list[str], integers: int) -> list[str]:
    """EZNEC doubles a comma on some cards. The first decimal point then shows where the integers end."""
    first_real = next((at for at, word in enumerate(words) if "." in word), 0)
    filled = [word for word in words[:first_real] if word]
    return filled + words[first_real:] if len(filled) == integers else words


def _rejoined(words: list[str], integers: int, symbols: _Symbols) -> list[str]:
    """Put together the fields that hold blanks, such as `68 ft` and `h + 2`."""
    fields: list[str] = []
    for word in words:
        unit = len(fields) > integers and word.lower() in UNITS and word.lower() not in symbols.values
        operator = word in ("+", "-") or word.startswith(("*", "/", "^"))
        if fields and (unit or operator or fields[-1].endswith(("+", "-", "*", "/", "^"))):
            fields[-1] += " " + word
        else:
            fields.append(word)
    return fields


def _refuse_decimal_comma(rest: str, integers: int, place: Place) -> None:
    """Where blanks part the fields, 7,1 is meant as one number, but NEC would read two."""
    words = rest.split()
    if "," not in rest or any("," in word for word in words[:integers]):
        return
    for at, word in enumerate(words, 1):
        harmless = word == ",0" or (at == len(words) and word.endswith(",0"))
        if re.fullmatch(_DECIMAL_COMMA, word) and not harmless:
            raise unexpected("a number", word, place, _POINT_ADVICE)
