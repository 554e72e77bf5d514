"""Fill the page's template from a finished design."""

import itertools
import pkgutil
import re
from collections.abc import Callable

from markupsafe import Markup

from phasewright.fcc.propagation.keys import BAND_MHZ
from phasewright.feed.outputs.schematic import draw_schematic, engineering
from phasewright.figures.cuts import azimuth_cuts, elevation_cuts
from phasewright.figures.of_plan import GOAL_COLOURS, gain_scale
from phasewright.plan.design import Design
from phasewright.report.filling import templates
from phasewright.report.folding import FOLDS_PX, MOST_COLUMNS, with_folding_tables
from phasewright.report.inline import inline_svg


def render(design: Design) -> str:
    """The whole of report.html. The job's own text is escaped wherever it appears."""
    job, environment = design.job, templates()
    environment.filters["engineering"] = engineering
    numbers = itertools.count(1)

    def draw(name: str, *arguments: object, **keywords: object) -> Markup:
        """For a template: `draw("of_plan.site_plan", design)` is that function's figure, as SVG."""
        figure = pkgutil.resolve_name(f"phasewright.figures.{name}")(*arguments, **keywords)
        return Markup(inline_svg(figure, f"f{next(numbers)}"))

    page = environment.get_template("page.html").render(
        design=design,
        job=job,
        study=design.network,
        # An amateur's towers have a standard pattern too, in plan.json, but nobody files it.
        broadcasts=job.basis == "standard" or BAND_MHZ[0] <= job.frequency_mhz <= BAND_MHZ[1],
        colours=GOAL_COLOURS,
        draw=draw,
        folds=FOLDS_PX,
        most_columns=MOST_COLUMNS,
        **_pictures(design, draw),
    )
    return with_folding_tables(_with_contents(page))


def _with_contents(page: str) -> str:
    """A link to each section that the job has. In a user's text, "<" is escaped."""
    sections = re.findall(r'<section id="(\w+)">\s*<h2>([^<]*)', page)
    links = "\n".join(f'<a href="#{name}">{heading}</a>' for name, heading in sections[1:])
    return page.replace("</nav>", f"{links}</nav>", 1)


def _pictures(design: Design, draw: Callable[..., Markup]) -> dict[str, object]:
    rounds, uprights = azimuth_cuts(design), elevation_cuts(design)
    scale, upright = gain_scale(rounds + uprights), "sky" if design.antenna.model.ground else "upright"
    return {
        "site": draw("of_plan.site_plan", design),
        "azimuth_plots": [(cut, draw("of_plan.cut_plot", cut, "compass", scale)) for cut in rounds],
        "elevation_plots": [(cut, draw("of_plan.cut_plot", cut, upright, scale)) for cut in uprights],
        "schematic": design.network and [Markup(sheet) for sheet in draw_schematic(design.network.network)],
    }
