"""Fill the page's template from a finished design."""

import itertools
import pkgutil

from markupsafe import Markup
from matplotlib.figure import Figure

from dialects.shell.polar import Dial
from phasewright.fcc.pattern import fcc_pattern
from phasewright.feed.outputs.schematic import draw_schematic, engineering
from phasewright.figures import of_plan
from phasewright.figures.cuts import azimuth_cuts, elevation_cuts
from phasewright.plan.design import Design
from phasewright.report.filling import templates
from phasewright.report.folding import FOLDS_PX, MOST_COLUMNS, with_folding_tables
from phasewright.report.inline import inline_svg


def render(design: Design) -> str:
    """The whole of report.html. The job's own text is escaped wherever it appears."""
    environment = templates()
    environment.filters["engineering"] = engineering
    numbers = itertools.count(1)

    def draw(name: str, *arguments: object, **keywords: object) -> Markup:
        """For a template: `draw("of_plan.site_plan", design)` is that function's figure, as SVG."""
        figure = pkgutil.resolve_name(f"phasewright.figures.{name}")(*arguments, **keywords)
        return Markup(inline_svg(figure, f"f{next(numbers)}"))

    page = environment.get_template("page.html").render(
        design=design,
        job=design.job,
        study=design.network,
        colours=of_plan.GOAL_COLOURS,
        draw=draw,
        folds=FOLDS_PX,
        most_columns=MOST_COLUMNS,
        **_pictures(design),
    )
    return with_folding_tables(page)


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
