"""The network as inline SVG, one ladder to a row, in sheets that fit a portrait page.

The rows are so regular that a few paths draw them. schemdraw would import pyplot, which takes longer
than the whole design.
"""

import math
from itertools import groupby

from phasewright.feed.circuit import INPUT_OHMS, Branch, Cable, Element, Ladder, Network

WIDTH = 720
ROW = 130  # height
WIRE = 56  # from the top of a row down to its wire
ROWS_PER_SHEET = 7
BUS = 12  # x of the common point
FIRST = 30  # x where the first element starts
FEED = 684  # x of the antennas
CELL = 76  # width of an element
GAP = 4  # between stages
STAGES = {
    "match": "Common-point match",
    "divider": "Divider",
    "phasing": "Phasing",
    "line": "Line",
    "tuning": "Tuning unit",
    "coupling": "Coupling section",
    "termination": "Termination",
}
PREFIXES = {"H": {"µ": 1e-6, "n": 1e-9, "m": 1e-3}, "F": {"p": 1e-12, "n": 1e-9, "µ": 1e-6}}

# Paths relative to the pen. The first three run 32 units to the right, the next two 32 units down.
COIL = "a4 6 0 0 1 8 0" * 4
CAPACITOR = "h13m0 -9v18m6 -18v18m0 -9h13"
LINE = "m0 -5h32v10h-32zm32 5"
COIL_DOWN = "a6 4 0 0 1 0 8" * 4
CAPACITOR_DOWN = "v13m-9 0h18m-18 6h18m-9 0v13"
EARTH = "m-8 0h16m-13 3h10m-7 3h4"
ANTENNA = "v-28m0 12l-9 -12h18z"
ARROW = "l-4 -8m4 8l4 -8"


def draw_schematic(network: Network) -> list[str]:
    """One `<svg>` element for each sheet."""
    rows = [
        _match_row(network),
        *(_feed_row(k, branch, network.mhz) for k, branch in enumerate(network.branches, 1)),
    ]
    last_joined = max(k for k, branch in enumerate(network.branches, 1) if branch.start == "common")
    count = math.ceil(len(rows) / ROWS_PER_SHEET)
    size = math.ceil(len(rows) / count)
    return [
        _sheet(rows[first : first + size], last_joined - first, number, count)
        for number, first in enumerate(range(0, len(rows), size), 1)
    ]


def engineering(value: float, unit: str) -> str:
    """Henries ("H") or farads ("F") to four digits, in the units in which parts are sold: `12.34 µH`."""
    value = float(f"{value:.4g}")
    for prefix, scale in PREFIXES[unit].items():
        if 0.1 <= value / scale < 9999.5:
            return f"{value / scale:.4g} {prefix}{unit}"
    return f"{value:.2g} {unit}"


def _sheet(rows: list[str], last_joined: int, number: int, count: int) -> str:
    """`last_joined` is the last row on the common point, counted from this sheet's first."""
    height = len(rows) * ROW + 4
    top = ROW - 4 if number == 1 else 0
    bus = ""
    if last_joined >= len(rows):
        bus = _path(BUS, top, f"V{height - 2}{ARROW}")
    elif last_joined >= 0:
        bus = _path(BUS, top, f"V{last_joined * ROW + WIRE}")
    body = "".join(f'<g transform="translate(0 {k * ROW})">{row}</g>\n' for k, row in enumerate(rows))
    return (
        f'<svg viewBox="0 0 {WIDTH} {height}" class="schematic" role="img" '
        f'aria-label="Feed network, sheet {number} of {count}" '
        f'style="display:block;width:100%;max-width:{WIDTH * 1.25:g}px;height:auto;break-inside:avoid" '
        'font-family="Arial, sans-serif" font-size="11" text-anchor="middle" fill="currentColor">\n'
        f"{body}{bus}</svg>"
    )


def _match_row(network: Network) -> str:
    start = FIRST + CELL
    drawing, end = _ladder(network.match, start, network.mhz)
    return (
        _terminal(FIRST + 20)
        + _text(FIRST + 20, WIRE - 22, "Input", bold=True)
        + _text(FIRST + 20, WIRE - 10, f"{INPUT_OHMS:g} Ω")
        + _path(FIRST + 23, WIRE, f"H{start}")
        + drawing
        + _path(end, WIRE, f"h24V{ROW - 4}H{BUS}")
        + _text(end + 72, WIRE + 36, "Common point")
    )


def _feed_row(number: int, branch: Branch, mhz: float) -> str:
    antenna = _path(FEED, WIRE, ANTENNA) + _text(FEED, WIRE + 16, f"Feed {number}", bold=True)
    if branch.start == "common":
        drawing, end = _ladder(branch.ladder, FIRST, mhz)
        return _dot(BUS) + _path(BUS, WIRE, f"H{FIRST}") + drawing + _path(end, WIRE, f"H{FEED}") + antenna
    start = FEED - 2 * CELL
    drawing, end = _ladder(branch.ladder, start, mhz)
    is_open = branch.start == "open"
    ending = _terminal(start - 3) if is_open else _path(start, WIRE, f"h-16v16{EARTH}")
    remark = _text(start - 100, WIRE + 4, "No current: left open" if is_open else "No power: not driven")
    return remark + ending + drawing + _path(end, WIRE, f"H{FEED}") + antenna


def _ladder(ladder: Ladder, x: int, mhz: float) -> tuple[str, int]:
    """The drawing, with a frame round each stage, and the x where it ends."""
    shapes = []
    for stage, group in groupby(ladder, lambda element: element.stage):
        elements = list(group)
        width = CELL * len(elements)
        shapes.append(
            f'<rect x="{x}" y="4" width="{width}" height="{ROW - 14}" rx="4" fill="none" '
            'stroke="#999" stroke-width="0.7" stroke-dasharray="3 3"/>'
        )
        shapes.append(_text(x + width // 2, 16, STAGES[stage], italic=True))
        shapes += [_element(element, x + k * CELL, mhz) for k, element in enumerate(elements)]
        shapes.append(_path(x + width, WIRE, f"h{GAP}"))
        x += width + GAP
    return "".join(shapes), x


def _element(element: Element, left: int, mhz: float) -> str:
    middle, lead = left + CELL // 2, f"h{(CELL - 32) // 2}"
    labels: tuple[str, ...]
    if isinstance(element, Cable):
        labels = (f"{_short(element.metres)} m", f"{_short(element.degrees)}°", f"{element.ohms:.4g} Ω")
        symbol = LINE
    else:
        is_coil = element.ohms > 0
        labels = (engineering(element.value(mhz), "H" if is_coil else "F"), f"{_short(element.ohms, '+')} Ω")
        symbol = COIL if is_coil else CAPACITOR
        if element.shunt:
            return (
                _path(left, WIRE, f"h{CELL}")
                + _dot(middle)
                + _path(middle, WIRE, f"v4{COIL_DOWN if is_coil else CAPACITOR_DOWN}v2{EARTH}")
                + _text(middle, WIRE - 22, element.name, bold=True)
                + _text(middle, WIRE - 9, labels[0])
                + _text(middle, WIRE + 58, labels[1])
            )
    return (
        _path(left, WIRE, lead + symbol + lead)
        + _text(middle, WIRE - 15, element.name, bold=True)
        + "".join(_text(middle, WIRE + 23 + 14 * k, label) for k, label in enumerate(labels))
    )


def _short(value: float, sign: str = "") -> str:
    digits = ".4g" if 0.1 <= abs(value) < 9999 else ".2g"
    return format(value, sign + digits).replace("-", "−")


def _path(x: int, y: int, steps: str) -> str:
    return f'<path d="M{x} {y}{steps}" fill="none" stroke="currentColor" stroke-width="1.2"/>'


def _dot(x: int) -> str:
    return f'<circle cx="{x}" cy="{WIRE}" r="2.4"/>'


def _terminal(x: int) -> str:
    return f'<circle cx="{x}" cy="{WIRE}" r="3" fill="none" stroke="currentColor" stroke-width="1.2"/>'


def _text(x: int, y: int, words: str, *, bold: bool = False, italic: bool = False) -> str:
    style = ' font-weight="bold"' * bold + ' font-style="italic"' * italic
    return f'<text x="{x}" y="{y}"{style}>{words}</text>'
