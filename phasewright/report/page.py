"""Fill the page's template from a finished design."""

import cmath
import math

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib import style
from matplotlib.figure import Figure

from phasewright.fcc.pattern import fcc_pattern
from phasewright.feed.schematic import draw_schematic, engineering
from phasewright.plan.design import Design
from phasewright.report.cuts import azimuth_cuts, elevation_cuts
from phasewright.report.drawing import GOAL_COLOURS, inline_svg
from phasewright.report.patterns import azimuth_plot, elevation_plot, fcc_plot, gain_scale
from phasewright.report.site import site_plan


def render(design: Design) -> str:
    """The whole of report.html. The job's own text is escaped wherever it appears."""
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"fixed": _fixed, "figures": _figures, "ohms": _ohms, "rms": _rms, "angle": _angle}
    templates.filters["engineering"] = engineering
    with style.context("default"):  # whatever the user's matplotlibrc says
        pictures = _pictures(design)
    return templates.get_template("page.html").render(
        design=design, job=design.job, study=design.network, colours=GOAL_COLOURS, **pictures
    )


def _pictures(design: Design) -> dict[str, object]:
    rounds, uprights = azimuth_cuts(design), elevation_cuts(design)
    scale = gain_scale(rounds + uprights)
    return {
        "site": _svg(site_plan(design), "site"),
        "azimuth_plots": [(cut, _svg(azimuth_plot(cut, scale), f"az{k}")) for k, cut in enumerate(rounds)],
        "elevation_plots": [
            (cut, _svg(elevation_plot(cut, scale), f"el{k}")) for k, cut in enumerate(uprights)
        ],
        "fcc_plot": design.station and _svg(fcc_plot(fcc_pattern(design.station, range(361), [0])), "fcc"),
        "schematic": [Markup(sheet) for sheet in draw_schematic(design.network.network)],
    }


def _svg(figure: Figure, name: str) -> Markup:
    return Markup(inline_svg(figure, name))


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
