"""Fill the page's template from a finished design."""

import cmath
import itertools
import math
import pkgutil

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from dialects.shell.polar import Dial
from phasewright.fcc.pattern import fcc_pattern
from phasewright.feed.outputs.schematic import draw_schematic, engineering
from phasewright.figures import of_plan
from phasewright.figures.cuts import azimuth_cuts, elevation_cuts
from phasewright.plan.design import Design
from phasewright.report.inline import inline_svg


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
    numbers = itertools.count(1)

    def draw(name: str, *arguments: object, **keywords: object) -> Markup:
        """For a template: `draw("of_plan.site_plan", design)` is that function's figure, as SVG."""
        figure = pkgutil.resolve_name(f"phasewright.figures.{name}")(*arguments, **keywords)
        return Markup(inline_svg(figure, f"f{next(numbers)}"))

    return templates.get_template("page.html").render(
        design=design,
        job=design.job,
        study=design.network,
        colours=of_plan.GOAL_COLOURS,
        draw=draw,
        **_pictures(design),
    )


def _pictures(design: Design) -> dict[str, object]:
    rounds, uprights = azimuth_cuts(design), elevation_cuts(design)
    scale = of_plan.gain_scale(rounds + uprights)
    upright: Dial = "sky" if design.antenna.model.ground else "upright"
    return {
        "site": _svg(of_plan.site_plan(design), "site"),
        "azimuth_plots": [
            (cut, _svg(of_plan.cut_plot(cut, "compass", scale), f"az{k}")) for k, cut in enumerate(rounds)
        ],
        "elevation_plots": [
            (cut, _svg(of_plan.cut_plot(cut, upright, scale), f"el{k}")) for k, cut in enumerate(uprights)
        ],
        "fcc_plot": design.station
        and _svg(of_plan.fcc_plot(fcc_pattern(design.station, range(361), [0])), "fcc"),
        "schematic": design.network and [Markup(sheet) for sheet in draw_schematic(design.network.network)],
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
