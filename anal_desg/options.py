"""Options of the commands that design networks."""

from collections.abc import Callable
from typing import Any

import click

from dialects.errors import unexpected
from dialects.shell.numbers import number

MHZ_RANGE = (1e-6, 1e6)


def number_option(name: str, within: tuple[float, float], **settings: Any) -> Callable[..., Any]:
    """An option whose number is spelt as in a file, and refused outside its range."""
    expected = f"{name} from {within[0]:g} to {within[1]:g}"

    def convert(_context: click.Context, _option: click.Parameter, text: str | None) -> float | None:
        if text is None:
            return None
        value = number(text, expected, None)
        if not within[0] <= value <= within[1]:
            raise unexpected(expected, text, None)
        return value

    return click.option(name, type=str, callback=convert, show_default=True, **settings)


set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Change a value that the thesis fixed: an XL in ohms or an XC in siemens. May be repeated.",
)
from_max_rad_option = click.option(
    "--from-max-rad",
    metavar="FILE",
    help="Take the wanted currents from MAX_RAD's report, table or JSON; - is standard input.",
)
