"""Reads the solutions in a MININEC report: their sources, currents and V/m tables."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from dialects.errors import InputError, Place, unexpected
from dialects.shell.numbers import whole_number
from dialects.shell.text import Line, Text
from optimal.chain.pattern import PrintedPattern, figure, read_row

_SECTION = re.compile(
    r"\*{4,} ?([A-Z][A-Z ]*?) ?\*{4,}|(FREQUENCY|ENVIRONMENT|NUMBER OF LOADS|NO\. OF|FILL MATRIX)"
)
# The sections that describe the antenna, and what a message calls each.
_SETUP = {
    "FREQUENCY": "frequency",
    "ENVIRONMENT": "environment",
    "ANTENNA GEOMETRY": "geometry",
    "NUMBER OF LOADS": "loads",
}
_SOURCE = re.compile(r"PULSE (\S+) VOLTAGE = \((.*),(.*)J\)")
_SOURCE_CURRENT = re.compile(r"CURRENT = \((.*),(.*)J\)")
_WIRE = re.compile(r"WIRE NO\. (\d{1,9})")
_PULSE_ROW = re.compile(r".* (-?\d{1,9}) (-?\d{1,9}) (\d{1,9})")
_NUMERIC_ROW = re.compile(r"[-%\d]")
_LEVEL = re.compile(r"(POWER LEVEL|RADIAL DISTANCE) = ?(\S+)")
_FILE_NAME = re.compile(r"FILENAME \(NAME\.OUT\)[:?] (.*)")

# The pulse that a J row of the current table hides, by wire and by end (0 or 1).
JunctionPulses = Mapping[tuple[int, int], int]


@dataclass(frozen=True)
class PrintedSolution:
    """What the report gives for one setting of the sources. Each V/m table makes another of these."""

    place: Place
    setup: Mapping[str, tuple[str, ...]]  # the lines that describe the antenna, by subject
    voltages: Mapping[int, complex]  # by pulse
    currents: Mapping[int, complex]  # by pulse
    pattern: PrintedPattern | None = None


@dataclass(frozen=True)
class _Section:
    name: str
    lines: list[Line] = field(default_factory=list)


def read_solutions(text: Text) -> list[PrintedSolution]:
    solutions: list[PrintedSolution] = []
    setup: dict[str, tuple[str, ...]] = {}
    junctions: JunctionPulses = {}
    saved_as = ""
    for section in _sections(text):
        if section.name in _SETUP:
            setup = setup | {_SETUP[section.name]: tuple(line.text for line in section.lines)}
        if section.name == "ANTENNA GEOMETRY":
            junctions = _junction_pulses(section.lines)
        elif section.name == "SOURCE DATA":
            solutions.append(_sources(section.lines, setup))
        elif section.name == "FAR FIELD":
            saved_as = next((name[1] for line in section.lines if (name := _FILE_NAME.match(line.text))), "")
        elif section.name == "CURRENT DATA" and solutions:
            currents = {**dict(_currents(section.lines, junctions)), **solutions[-1].currents}
            solutions[-1] = replace(solutions[-1], currents=currents)
        elif section.name == "PATTERN DATA" and solutions and (pattern := _pattern(section.lines, saved_as)):
            solutions.append(
                replace(solutions[-1], setup=setup, place=section.lines[0].place, pattern=pattern)
            )
    if not solutions:
        raise InputError(
            "expected a MININEC report, found no SOURCE DATA; give what mininec wrote, not its answers",
            text.end,
        )
    return solutions


def _sections(text: Text) -> Iterator[_Section]:
    """Each heading with the lines up to the next, in capitals and with single blanks."""
    section = _Section("")
    for line in text:
        plain = " ".join(line.text.upper().split())
        if heading := _SECTION.match(plain):
            yield section
            section = _Section(heading[1] or heading[2])
        elif plain.startswith("****"):
            yield section
            section = _Section("")
        if plain:
            section.lines.append(Line(plain, line.place))
    yield section


def _junction_pulses(geometry: list[Line]) -> JunctionPulses:
    pulses, wire = {}, 0
    for line in geometry:
        if heading := _WIRE.match(line.text):
            wire = int(heading[1])
        elif row := _PULSE_ROW.fullmatch(line.text):
            pulses.update(
                {(wire, end): int(row[3]) for end in (0, 1) if abs(int(row[end + 1])) not in (0, wire)}
            )
    return pulses


def _sources(lines: list[Line], setup: Mapping[str, tuple[str, ...]]) -> PrintedSolution:
    voltages, currents = {}, {}
    for line, following in zip(lines, [*lines[1:], Line("", lines[-1].place)], strict=True):
        if not line.text.startswith("PULSE"):
            continue
        source, current = _SOURCE.fullmatch(line.text), _SOURCE_CURRENT.fullmatch(following.text)
        if source is None:
            raise unexpected("a source's pulse and voltage", line.text, line.place)
        if current is None:
            raise unexpected("a source's current", following.text, following.place)
        pulse = int(figure(source[1], "a pulse number", line.place) + 0.5)
        if pulse in voltages:
            raise InputError(f"expected one source on pulse {pulse}, found two", line.place)
        voltages[pulse] = _complex(source[2], source[3], "a voltage", line.place)
        currents[pulse] = _complex(current[1], current[2], "a current", following.place)
    if not any(voltages.values()):
        raise InputError("expected a source with a voltage under SOURCE DATA, found none", lines[0].place)
    return PrintedSolution(lines[0].place, setup, voltages, currents)


def _currents(lines: list[Line], junctions: JunctionPulses) -> Iterator[tuple[int, complex]]:
    wire = rows = 0
    for line in lines:
        words = line.text.split()
        if heading := _WIRE.match(line.text):
            wire, rows = int(heading[1]), 0
        elif words[0] in ("E", "J") or words[0].isdigit():
            if len(words) != 5:
                raise unexpected("a pulse and the four figures of its current", line.text, line.place)
            if words[0].isdigit():
                pulse: int | None = whole_number(words[0], "a pulse number", line.place)
            else:
                pulse = junctions.get((wire, min(rows, 1)))
            if pulse is not None:
                yield pulse, _complex(words[1], words[2], "a current", line.place)
            rows += 1


def _pattern(lines: list[Line], saved_as: str) -> PrintedPattern | None:
    """A table in V/m. One in dBi has no phases, and is of no use."""
    if not any("MAG(V/M)" in line.text for line in lines):
        return None
    levels = {
        level[1]: figure(level[2], f"the {level[1].lower()}", line.place)
        for line in lines
        if (level := _LEVEL.match(line.text))
    }
    if levels.get("POWER LEVEL", 0) <= 0:
        raise InputError("expected a POWER LEVEL above 0 with the pattern, found none", lines[0].place)
    # PRINT USING puts % before a number that is too wide for its field.
    rows = (
        read_row(line, line.text.replace("%", " ").split()) for line in lines if _NUMERIC_ROW.match(line.text)
    )
    return PrintedPattern(tuple(rows), levels["POWER LEVEL"], levels.get("RADIAL DISTANCE", 0.0), saved_as)


def _complex(real: str, imaginary: str, expected: str, place: Place) -> complex:
    return complex(figure(real, expected, place), figure(imaginary, expected, place))
