"""The frequency and the ground."""

import math

from dialects.basic.printing import line
from dialects.basic.reading import single
from mininec.engines.interface.limits import MEDIA
from mininec.model import Ground, Medium
from mininec.program.dialogue.console import Console

DEFAULT_MHZ = "299.8"

_ENVIRONMENT = "ENVIRONMENT (+1 FOR FREE SPACE, -1 FOR GROUND PLANE)"
_MEDIA_COUNT = " NUMBER OF MEDIA (0 FOR PERFECTLY CONDUCTING GROUND)"
_BOUNDARY = " TYPE OF BOUNDARY (1-LINEAR, 2-CIRCULAR)"
_CONSTANTS = " RELATIVE DIELECTRIC CONSTANT, CONDUCTIVITY"
_RADIALS = " NUMBER OF RADIAL WIRES IN GROUND SCREEN"
_RADIAL_RADIUS = " RADIUS OF RADIAL WIRES"
_INTERFACE = " X OR R COORDINATE OF NEXT MEDIA INTERFACE"
_HEIGHT = " HEIGHT OF MEDIA"
_PROMPT_WIDTH = 52


def ask_frequency(console: Console) -> float:
    prompt = "FREQUENCY (MHZ)? "
    mhz = console.number(prompt, "the frequency in MHz", prompt)
    mhz = mhz or float(DEFAULT_MHZ if console.rules.modern else single(DEFAULT_MHZ, "", None))
    console.echo(" ", line("FREQUENCY (MHZ):", mhz))
    console.listener.show_wavelength(mhz, console.place)
    return mhz


def ask_environment(console: Console) -> Ground | None:
    console.write(" ")
    while (kind := _ask(console, _ENVIRONMENT, "+1 for free space or -1 for a ground")) not in (1, -1):
        console.refuse("")
    if kind == 1:
        return None
    too_many = "NUMBER OF MEDIA EXCEEDS DIMENSION..."
    count = console.count(_prompt(_MEDIA_COUNT), "media", MEDIA, too_many)
    if count < 0:
        raise console.complaint("it cannot be negative")
    console.echo(line(_MEDIA_COUNT, ": ", count))
    circular = count > 1 and _ask(console, _BOUNDARY, "1 for linear or 2 for circular boundaries") != 1
    return _ask_media(console, count, circular)


def _ask_media(console: Console, count: int, circular: bool) -> Ground:
    media = []
    radials, radial_radius = 0, 0.0
    for number in range(1, count + 1):
        console.say(line("MEDIA", number))
        expected = f"medium {number} as permittivity,conductivity"
        permittivity, conductivity = console.numbers(_prompt(_CONSTANTS), expected, 2)
        console.echo(line(_CONSTANTS, ": ", permittivity, ",", conductivity))
        if number == 1 and circular:
            radials = console.integer(_prompt(_RADIALS), "the number of radials")
            console.echo(line(_RADIALS, ": ", radials))
            radial_radius = _ask(console, _RADIAL_RADIUS, "the radials' wire radius") if radials else 0.0
        extent = _ask(console, _INTERFACE, f"where medium {number} ends") if number < count else math.inf
        height = _ask(console, _HEIGHT, f"the height of medium {number}") if number > 1 else 0.0
        media.append(Medium(permittivity, conductivity, extent, height))
    return Ground(tuple(media), circular, radials, radial_radius)


def _ask(console: Console, question: str, expected: str) -> float:
    value = console.number(_prompt(question), expected)
    console.echo(line(question, ": ", value))
    return value


def _prompt(question: str) -> str:
    return question.rjust(_PROMPT_WIDTH) + "? "
