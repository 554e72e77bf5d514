"""Files of `keyword value...` lines, and the keywords that both methods share."""

import re
from dataclasses import dataclass

from dialects.errors import InputError, Place, unexpected, unknown
from dialects.shell.numbers import number, spelling, whole_number
from dialects.shell.text import Text
from phasewright.synth.radiator import LinearArray
from phasewright.synth.target import CosineTarget, TableTarget, Target

MAX_POINTS = 2001
MAX_ELEMENTS = 512
MAX_EXPONENT = 1000
PEAK_RANGE = (1e-12, 1e12)
NARROWEST_TABLE = 1e-6  # mean over peak
C_RANGE = (0.01, 400)  # for a line source; an array is bounded by its elements

ARRAY_KEYWORDS = ("elements", "spacing", "sector_deg")
_SHARED = ("pattern", "point", *ARRAY_KEYWORDS)
_EQUALS = re.compile(r"^(\s*\w+)\s*[=:]")
_LIST_COMMA = re.compile(r",(?=\s)")

Range = tuple[float, float]


@dataclass(frozen=True)
class Entry:
    keyword: str
    words: tuple[str, ...]
    place: Place

    def expect(self, count: int, form: str) -> None:
        if len(self.words) != count:
            advice = "write a decimal point, not a comma, and blanks between values"
            found = " ".join((self.keyword, *self.words))
            raise unexpected(f"'{self.keyword} {form}'", found, self.place, advice if "," in found else "")

    def number(self, index: int, name: str, within: Range, why: str = "", whole: bool = False) -> float:
        expected = f"{name} to be a {'whole ' * whole}number from {within[0]:.10g} to {within[1]:.10g}"
        if whole and "," in self.words[index]:
            raise unexpected(
                expected, self.words[index], self.place, "use blanks between values, and no commas"
            )
        value = (whole_number if whole else number)(self.words[index], expected, self.place)
        if not within[0] <= value <= within[1]:
            raise unexpected(expected, self.words[index], self.place, why)
        return value


@dataclass(frozen=True)
class Keywords:
    entries: dict[str, Entry]
    points: tuple[Entry, ...]
    end: Place

    def __contains__(self, keyword: str) -> bool:
        return keyword in self.entries

    def __getitem__(self, keyword: str) -> Entry:
        if keyword not in self:
            raise InputError(f"expected a line '{keyword} ...', found the end of the file", self.end)
        return self.entries[keyword]

    def number(self, keyword: str, within: Range, why: str = "", whole: bool = False) -> float:
        self[keyword].expect(1, "NUMBER")
        return self[keyword].number(0, keyword, within, why, whole)

    def refuse_both(self, one: tuple[str, ...], other: tuple[str, ...]) -> None:
        """Refuse a file that uses keywords of two groups that stand for each other."""
        firsts = [
            next((e for e in self.entries.values() if e.keyword in group), None) for group in (one, other)
        ]
        if firsts[0] and firsts[1]:
            early, late = sorted((firsts[0], firsts[1]), key=lambda entry: entry.place.line or 0)
            raise InputError(
                f"{late.keyword} conflicts with {early.keyword} on line {early.place.line}; "
                f"give either {' + '.join(one)} or {' + '.join(other)}",
                late.place,
            )


def read_keywords(text: Text, own: tuple[str, ...]) -> Keywords:
    entries: dict[str, Entry] = {}
    points: list[Entry] = []
    for line in text:
        content = _EQUALS.sub(r"\1 ", line.text.partition("#")[0].lower())
        if not (words := _LIST_COMMA.sub(" ", content).split()):
            continue
        entry = Entry(words[0], tuple(words[1:]), line.place)
        if spelling(entry.keyword):
            raise unexpected("a keyword", line.text, line.place, "each row of a table starts with point")
        if entry.keyword not in _SHARED + own:
            raise unknown("keyword", entry.keyword, _SHARED + own, line.place)
        if entry.keyword in entries:
            first = entries[entry.keyword].place.line
            raise InputError(f"{entry.keyword} is repeated; it was given on line {first}", line.place)
        if entry.keyword != "point":
            entries[entry.keyword] = entry
        elif len(points) == MAX_POINTS:
            raise InputError(f"a table is limited to {MAX_POINTS} points; thin it out", line.place)
        else:
            points.append(entry)
    return Keywords(entries, tuple(points), text.end)


def read_target(keywords: Keywords) -> Target:
    entry = keywords["pattern"]
    kind = entry.words[0] if entry.words else ""
    if kind not in ("const", "cos", "table"):
        raise unknown("pattern", kind, ("const", "cos", "table"), entry.place)
    entry.expect(*((2, "cos EXPONENT") if kind == "cos" else (1, kind)))
    if kind == "table":
        return _read_table(keywords.points, entry.place)
    if keywords.points:
        raise InputError(f"point lines need 'pattern table', not 'pattern {kind}'", keywords.points[0].place)
    return CosineTarget(entry.number(1, "the exponent", (0, MAX_EXPONENT)) if kind == "cos" else 0.0)


def read_array(keywords: Keywords, instead_of: tuple[str, ...]) -> LinearArray | None:
    """The array, or None if the file describes a line source by the keywords `instead_of`."""
    keywords.refuse_both(instead_of, ARRAY_KEYWORDS)
    if not any(keyword in keywords for keyword in ARRAY_KEYWORDS):
        if not any(keyword in keywords for keyword in instead_of):
            choices = (
                f"{' + '.join(instead_of)} for a line source or {' + '.join(ARRAY_KEYWORDS)} for an array"
            )
            raise InputError(f"expected {choices}, found the end of the file", keywords.end)
        return None
    array = LinearArray(
        int(keywords.number("elements", (2, MAX_ELEMENTS), "design a longer array as subarrays", whole=True)),
        keywords.number("spacing", (0.001, 10), "it is in wavelengths"),
        keywords.number("sector_deg", (0.01, 90), "it is the half-width of the beam's sector"),
    )
    if array.spacing * array.sector_sine >= 0.5 - 1e-12:
        raise InputError(
            f"grating lobes overlap the sector: spacing times sin(sector_deg) must be under 0.5, and is "
            f"{array.spacing * array.sector_sine:.4g}; use a spacing under {0.5 / array.sector_sine:.4g}",
            keywords["spacing"].place,
        )
    if array.c < C_RANGE[0]:
        raise InputError(
            f"the array is too short to shape this sector: c is {array.c:.3g}, and must be at least "
            f"{C_RANGE[0]}; lengthen the array or widen the sector",
            keywords["sector_deg"].place,
        )
    return array


def _read_table(points: tuple[Entry, ...], place: Place) -> TableTarget:
    if len(points) < 2:
        raise InputError(f"expected at least 2 lines 'point XI VALUE', found {len(points)}", place)
    xi, values = zip(*map(_read_point, points), strict=True)
    way = -1 if xi[-1] < xi[0] else 1
    for index in range(1, len(xi)):
        point, before = points[index], xi[index - 1]
        if way * xi[index] < way * before:
            expected = f"xi to {'rise' if way > 0 else 'fall'} from {before:g}"
            raise unexpected(expected, point.words[0], point.place, "put the points in order")
        if index > 1 and xi[index] == xi[index - 2]:
            raise InputError(f"a third point has xi = {before:g}; two make a step", point.place)
    table = TableTarget(xi[::way], values[::way])
    if table.peak < PEAK_RANGE[0]:
        raise InputError(f"the target is zero everywhere; give a value of at least {PEAK_RANGE[0]:g}", place)
    if table.area < NARROWEST_TABLE * table.peak:
        raise InputError("the target is a spike with next to no width; widen it", place)
    return table


def _read_point(point: Entry) -> tuple[float, float]:
    point.expect(2, "XI VALUE")
    xi = point.number(0, "xi", (-1, 1), "xi is sin(angle) / sin(sector_deg)")
    value = point.number(
        1, "the value", (0, PEAK_RANGE[1]), "a target is linear, not in dB, and never negative"
    )
    return round(xi, 12), value
