"""A figure as SVG that can stand inside a page."""

import io
import re

from matplotlib import rc_context
from matplotlib.figure import Figure

from dialects.shell.look import look

_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_UNWANTED = re.compile(
    r'<defs>\s*<style.*?</style>\s*</defs>| xmlns(?::\w+)?="[^"]*"|(?<=<g) id="[^"]*"', re.DOTALL
)


def inline_svg(figure: Figure, name: str) -> str:
    """`name` keeps the figure's ids apart from those of the page's other figures."""
    out = io.StringIO()
    # Text stays text, so that it can be searched.
    with look(), rc_context({"svg.fonttype": "none"}):
        figure.savefig(out, format="svg", metadata=_NO_METADATA)
    svg = _UNWANTED.sub("", out.getvalue()[out.getvalue().index("<svg") :])
    return re.sub(r'(?<= id=")|(?<=url\(#)|(?<=href="#)', f"{name}-", svg)
