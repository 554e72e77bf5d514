"""Options of the commands that design networks."""

import click

from dialects.errors import unexpected
from dialects.numbers import number

MHZ_RANGE = (1e-6, 1e6)

set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Change a value that the thesis fixed: an XL in ohms or an XC in siemens. May be repeated.",
)


def megahertz(text: str) -> float:
    expected = f"--mhz from {MHZ_RANGE[0]:g} to {MHZ_RANGE[1]:g}"
    mhz = number(text, expected, None)
    if not MHZ_RANGE[0] <= mhz <= MHZ_RANGE[1]:
        raise unexpected(expected, text, None)
    return mhz
