"""What the pages share: their templates' settings, and the way they write numbers."""

import cmath
import math

from jinja2 import Environment, PackageLoader, StrictUndefined


def templates() -> Environment:
    """Every value is escaped unless it is `Markup`."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"fixed": _fixed, "figures": _figures, "ohms": _ohms, "rms": _rms, "angle": _angle}
    return environment


def _fixed(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return "–"
    if abs(value) >= 1e7:
        return f"{value:.3g}".replace("inf", "∞").replace("-", "−")
    return f"{value:z.{decimals}f}".replace("-", "−")


def _figures(value: float) -> str:
    """Four significant figures, with no exponent at the sizes that engineers meet."""
    magnitude = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 3
    return _fixed(value, min(max(3 - magnitude, 0), 5))


def _ohms(value: complex | None) -> str:
    if value is None:
        return "open"
    decimals = 2 if abs(value) < 1000 else 0
    sign = "−" if round(value.imag, decimals) < 0 else "+"
    return f"{_fixed(value.real, decimals)} {sign} j{_fixed(abs(value.imag), decimals)}"


def _rms(peak: complex) -> str:
    return _figures(abs(peak) / math.sqrt(2))


def _angle(value: complex) -> str:
    return _fixed(math.degrees(cmath.phase(value)), 1)
