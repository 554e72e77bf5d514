"""The questions of the commands that compute: currents, pattern and near field."""

import math
from collections.abc import Mapping

from dialects.basic.printing import line
from dialects.errors import InputError
from mininec.engines.interface.typed_model import NearFieldRequest, PatternRequest, TypedSteps
from mininec.program.dialogue.console import Console
from mininec.program.dialogue.rules import MAX_DIRECTIONS, MAX_NEAR_POINTS
from mininec.program.report.headings import heading

_ANGLES = {
    "the zenith angles": "ZENITH ANGLE : INITIAL,INCREMENT,NUMBER",
    "the azimuths": "AZIMUTH ANGLE: INITIAL,INCREMENT,NUMBER",
}
_COORDINATES = {f"the {axis} values": f"{axis}-COORDINATE (M): INITIAL,INCREMENT,NUMBER " for axis in "XYZ"}
_LINES_PER_NEAR_POINT = 9


def ask_to_save_currents(console: Console) -> str | None:
    """The file's name, if one is wanted."""
    answer = None
    while answer is None:
        console.say("")
        answer = console.letter("SAVE CURRENTS TO A FILE (Y/N) ? ", "saving the currents", "YN")
    if answer == "N":
        return None
    name = _ask_file_name(console, "FILENAME (NAME.OUT) ? ")
    console.write(" ")
    return name


def ask_pattern(console: Console, present_watts: float) -> PatternRequest:
    place = console.place
    console.write(" ", heading("     FAR FIELD      "), " ")
    units = console.choice("CALCULATE PATTERN IN DBI OR VOLTS/METER (D/V)? ", "dBi or V/m", "DV")
    watts, distance = None, 0.0
    if units == "V":
        console.say("", line("PRESENT POWER LEVEL =  ", present_watts, " WATTS"))
        watts = _ask_power(console, "NEW POWER LEVEL = ")
        prompt = "RADIAL DISTANCE (METERS) ? "
        distance = max(console.number(prompt, "the distance in metres", prompt), 0.0)
    zenith, azimuth = _ask_grid(console, _ANGLES, "", "directions", MAX_DIRECTIONS)
    console.reserve_lines(len(zenith) * len(azimuth))
    console.write(" ")
    name = None
    if console.yes("FILE PATTERN (Y/N)? ", "saving the pattern"):
        name = _ask_file_name(console, "FILENAME (NAME.OUT)? ")
    return PatternRequest(units == "V", watts, distance, zenith, azimuth, name, place)


def ask_near_field(console: Console, present_watts: float) -> NearFieldRequest:
    place = console.place
    console.write(" ", heading("    NEAR FIELDS     "), " ")
    kind = console.choice("ELECTRIC OR MAGNETIC NEAR FIELDS (E/H) ? ", "the electric or magnetic field", "EH")
    console.say("", "FIELD LOCATION(S):")
    x, y, z = _ask_grid(console, _COORDINATES, "   ", "points", MAX_NEAR_POINTS)
    console.reserve_lines(_LINES_PER_NEAR_POINT * len(x) * len(y) * len(z))
    console.say("", line("PRESENT POWER LEVEL IS ", present_watts, " WATTS"))
    watts = _ask_power(console, " \nNEW POWER LEVEL (WATTS) = ")
    name = None
    if console.yes("SAVE TO A FILE (Y/N) ? ", "saving the near field"):
        name = console.file_name("FILENAME (NAME.OUT)  ? ")
        console.echo(" ", f"FILENAME (NAME.OUT) {name}")
    return NearFieldRequest(kind == "H", watts, (x, y, z), name, place)


def _ask_power(console: Console, echo: str) -> float | None:
    """The last new level, if it is positive."""
    watts, prompt = 0.0, "NEW POWER LEVEL (WATTS)  ? "
    while console.yes("CHANGE POWER LEVEL (Y/N) ? ", "changing the power"):
        watts = console.number(prompt, "the power in watts", prompt)
        console.echo(line(echo, watts))
    console.say("")
    return watts if watts > 0 else None


def _ask_grid(
    console: Console, questions: Mapping[str, str], indent: str, things: str, limit: int
) -> list[TypedSteps]:
    while True:
        axes = [_ask_steps(console, question, what, indent) for what, question in questions.items()]
        if (count := math.prod(map(len, axes))) <= limit:
            return axes
        message = f"{count:,} {things} exceed the limit of {limit:,} for one table; take larger steps"
        if not console.answers.interactive:
            raise InputError(message, console.place)
        console.say(message)


def _ask_steps(console: Console, question: str, what: str, indent: str) -> TypedSteps:
    first, step, count = console.steps(f"{indent}{question}? ", what)
    steps = TypedSteps(first, step, count or 1)
    console.echo(line(question, ": ", first, ",", step, ",", steps.count))
    return steps


def _ask_file_name(console: Console, prompt: str) -> str:
    console.write(" ")
    name = console.file_name(prompt)
    console.echo(f"FILENAME (NAME.OUT): {name}")
    return name
