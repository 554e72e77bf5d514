"""What the report's figures share: one look, and SVG that can stand inside a page."""

import io
import re

from matplotlib import rc_context
from matplotlib.figure import Figure

INK = "#16324f"
GRID = "#c9ced4"
GOAL_COLOURS = {"cover": "#1b8a5a", "protect": "#c2410c", "match": "#6d4bc3"}
TEXT_POINTS = 8

_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_UNWANTED = re.compile(
    r'<defs>\s*<style.*?</style>\s*</defs>| xmlns(?::\w+)?="[^"]*"|(?<=<g) id="[^"]*"', re.DOTALL
)


def inline_svg(figure: Figure, name: str) -> str:
    """`name` keeps the figure's ids apart from those of the page's other figures."""
    out = io.StringIO()
    # Text stays text, so that it can be searched; the salt makes the ids the same on every run.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "phasewright"}):
        figure.savefig(out, format="svg", metadata=_NO_METADATA)
    svg = _UNWANTED.sub("", out.getvalue()[out.getvalue().index("<svg") :])
    return re.sub(r'(?<= id=")|(?<=url\(#)|(?<=href="#)', f"{name}-", svg)
