"""The network as SVG, one upright ladder to a strip. Strips are narrow, so that they wrap to fit a phone.

A bus joins neighbours that start at one node; each names it too, since a row may end anywhere. The strips are
so regular that a few paths draw them; schemdraw would import pyplot, which takes longer than the design.
"""

from dataclasses import dataclass
from itertools import groupby

from phasewright.feed.circuit import (
    COMMON,
    GROUND,
    INPUT,
    OPEN,
    Branch,
    Cable,
    Element,
    Hybrid,
    Network,
    node_title,
)
from phasewright.feed.ratings import FOOT_M

WIDTH = 164
WIRE = 20  # x
BUS = 22  # y
LABELS = 74  # x
CELL = 50  # height of an element
HEADING = 16  # height of a stage's name
STRIPS_ACROSS = 5  # in a file of its own
STAGES = {
    "match": "Match",
    "divider": "Divider",
    "phasing": "Phasing",
    "line": "Line",
    "tuning": "Tuning unit",
    "loading": "At the base",
    "coupling": "Coupling section",
    "termination": "Termination",
}
PREFIXES = {"H": {"µ": 1e-6, "n": 1e-9, "m": 1e-3}, "F": {"p": 1e-12, "n": 1e-9, "µ": 1e-6}}

# Paths relative to the pen. A symbol runs 32 units down or, if so named, across.
COIL = "a6 4 0 0 1 0 8" * 4
CAPACITOR = "v13m-9 0h18m-18 6h18m-9 0v13"
LINE = "m-5 0h10v32h-10zm5 32"
RESISTOR = "l5 4l-10 8l10 8l-10 8l5 4"
COIL_ACROSS = "a4 6 0 0 1 8 0" * 4
CAPACITOR_ACROSS = "h13m0 -9v18m6 -18v18m0 -9h13"
EARTH = "m-8 0h16m-13 3h10m-7 3h4"
ANTENNA = "v16h12v-26m0 11l-7 -11h14z"
_STYLE = 'font-family="Arial, sans-serif" font-size="12" fill="currentColor"'


@dataclass(frozen=True)
class Strip:
    title: str
    shapes: str
    height: int


def draw_schematic(network: Network) -> list[str]:
    """One inline `<svg>` element for each strip."""
    return [
        f'<svg viewBox="0 0 {WIDTH} {strip.height}" class="schematic" role="img" aria-label="{strip.title}" '
        f'style="width:{WIDTH}px;max-width:100%;height:auto" {_STYLE}>\n{strip.shapes}</svg>'
        for strip in _strips(network)
    ]


def write_schematic(network: Network) -> str:
    """All strips as one SVG file."""
    strips, top = _strips(network), 0
    shapes: list[str] = []
    for first in range(0, len(strips), STRIPS_ACROSS):
        row = strips[first : first + STRIPS_ACROSS]
        shapes += (
            f'<g transform="translate({k * WIDTH} {top})">{each.shapes}</g>\n' for k, each in enumerate(row)
        )
        top += max(each.height for each in row) + HEADING
    width = WIDTH * min(len(strips), STRIPS_ACROSS)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {top}" width="{width}" height="{top}" '
        f'{_STYLE}>\n<rect width="{width}" height="{top}" fill="#fff"/>\n{"".join(shapes)}</svg>\n'
    )


def engineering(value: float, unit: str) -> str:
    """Henries ("H") or farads ("F") to four digits, in the units in which parts are sold: `12.34 µH`."""
    value = float(f"{value:.4g}")
    for prefix, scale in PREFIXES[unit].items():
        if 0.1 <= value / scale < 9999.5:
            return f"{value / scale:.4g} {prefix}{unit}"
    return f"{value:.2g} {unit}"


def _strips(network: Network) -> list[Strip]:
    """The match, and then the ways node by node."""
    match, *rest = ((way, feed) for _, feed, way in network.from_input())
    nodes = (*network.nodes, GROUND, OPEN)
    ways = [match] * bool(network.match or network.hybrid) + sorted(
        rest, key=lambda each: nodes.index(each[0].start)
    )
    starts = [way.start for way, _ in ways]
    strips = []
    for k, (way, feed) in enumerate(ways):
        on_bus = way.start not in (GROUND, OPEN)
        feeds_next = way.start == INPUT and starts[1] == COMMON
        left = (
            on_bus and k > 0 and (starts[k - 1] == way.start or (starts[k - 1], way.start) == (INPUT, COMMON))
        )
        right = on_bus and starts[k + 1 : k + 2] == [way.start]
        strips.append(_ladder(way, feed, network, _top(way.start, left, right), feeds_next))
    if network.hybrid:
        strips.insert(1, _hybrid(network.hybrid, network.mhz))
    return strips


def _top(node: str, left: bool, right: bool) -> str:
    """The mark of a ladder's start, with the bus to its neighbours."""
    if node == GROUND:
        return _path(WIRE, BUS + 3, "m-8 0h16m-13 -3h10m-7 -3h4")
    if not (left or right):
        return _terminal(WIRE, BUS)
    return _path(WIRE, BUS, "H0.1" * left + f"H{WIDTH - 0.1}" * right) + _dot(WIRE, BUS)


def _ladder(way: Branch, feed: int, network: Network, top: str, feeds_next: bool) -> Strip:
    """`feeds_next` leads its end up to the next strip's bus."""
    start = {
        INPUT: f"Input, {network.input_ohms:g} Ω" if network.input_ohms else "Input",
        COMMON: "Common point" if network.match else "Input, common point",
        OPEN: "Left open",
    }.get(way.start, _title(way.start))
    y = BUS + 12
    shapes = [top, _text(WIRE - 8, BUS - 8, start, bold=True), _path(WIRE, BUS + 2, f"V{y}")]
    for stage, group in groupby(way.ladder, lambda element: element.stage):
        elements = list(group)
        height = HEADING + CELL * len(elements)
        shapes += [_frame(y, height), _text(WIRE + 12, y + 13, STAGES[stage], italic=True)]
        shapes += (_element(each, y + HEADING + k * CELL, network.mhz) for k, each in enumerate(elements))
        shapes.append(_path(WIRE, y, f"v{HEADING}m0 {height - HEADING}v4"))
        y += height + 4
    end = f"Feed {feed}" if feed else _title(way.end)
    if feeds_next:
        shapes.append(_path(WIRE, y, f"v8H{WIDTH - 1}V{BUS}h0.9") + _text(WIRE - 8, y + 24, end, bold=True))
    elif feed:
        shapes.append(_path(WIRE, y, f"v12{ANTENNA}") + _text(WIRE + 24, y + 20, end, bold=True))
    else:
        shapes.append(
            _path(WIRE, y, "v12") + _terminal(WIRE, y + 15) + _text(WIRE + 12, y + 20, end, bold=True)
        )
    return Strip(f"{start} to {end}", "".join(shapes), y + 34)


def _element(element: Element, top: int, mhz: float) -> str:
    lead, left = f"v{(CELL - 32) // 2}", WIRE + 18
    if isinstance(element, Cable):
        length = f"{_short(element.metres)} m, {_short(element.metres / FOOT_M)} ft"
        labels = length, f"{_short(element.degrees)}° of {element.ohms:.4g} Ω"
        drawing = _path(WIRE, top, lead + LINE + lead)
    else:
        is_coil = element.ohms > 0
        labels = engineering(element.value(mhz), "H" if is_coil else "F"), f"{_short(element.ohms, '+')} Ω"
        drawing = _path(WIRE, top, lead + (COIL if is_coil else CAPACITOR) + lead)
        if element.shunt:
            left, middle = LABELS, top + CELL // 2 - 4
            across = f"h4{COIL_ACROSS if is_coil else CAPACITOR_ACROSS}h6v12{EARTH}"
            drawing = _path(WIRE, top, f"v{CELL}") + _dot(WIRE, middle) + _path(WIRE, middle, across)
    return drawing + _labels(left, top + 15, element.name, *labels)


def _hybrid(hybrid: Hybrid, mhz: float) -> Strip:
    """The windings stand side by side, and a capacitor joins them at each end."""
    left, right = WIRE + 36, WIRE + 80
    (coil,), (capacitor,) = hybrid.windings[0].parts, hybrid.capacitors[0].parts
    shapes = [
        _text(8, 14, "Common", bold=True) + _text(8, 28, "point", bold=True) + _terminal(left, 36),
        _text(right - 6, 14, "Leading", bold=True)
        + _text(right - 6, 28, "output", bold=True)
        + _terminal(right, 36),
        *(_path(x, 39, f"v37{COIL}v40") + _dot(x, y) for x in (left, right) for y in (56, 128)),
        *(_path(left, y, f"h6{CAPACITOR_ACROSS}h6") for y in (56, 128)),
        _path(left + 22, 78, "v28m5 0v-28") + _dot(left - 7, 76) + _dot(right + 12, 76),
        _terminal(left, 151) + _text(8, 170, "Lagging", bold=True) + _text(8, 184, "output", bold=True),
        _path(right, 148, f"{RESISTOR}v6{EARTH}") + _labels(right + 10, 160, "Rdump", f"{hybrid.ohms:g} Ω"),
        _labels(8, 212, "Lhybrid1, Lhybrid2", f"{engineering(coil.value(mhz), 'H')} each, bifilar"),
        _labels(8, 246, "Chybrid1, Chybrid2", f"{engineering(capacitor.value(mhz), 'F')} each"),
    ]
    return Strip("Quadrature hybrid", "".join(shapes), 270)


def _title(node: str) -> str:
    title = node_title(node)
    return title[0].upper() + title[1:]


def _short(value: float, sign: str = "") -> str:
    digits = ".4g" if 0.1 <= abs(value) < 9999 else ".2g"
    return format(value, sign + digits).replace("-", "−")


def _path(x: int, y: int, steps: str) -> str:
    return f'<path d="M{x} {y}{steps}" fill="none" stroke="currentColor" stroke-width="1.2"/>'


def _frame(top: int, height: int) -> str:
    return (
        f'<rect x="4" y="{top}" width="{WIDTH - 8}" height="{height}" rx="4" fill="none" stroke="#999" '
        'stroke-width="0.7" stroke-dasharray="3 3"/>'
    )


def _dot(x: int, y: int) -> str:
    return f'<circle cx="{x}" cy="{y}" r="2.4"/>'


def _terminal(x: int, y: int) -> str:
    return f'<circle cx="{x}" cy="{y}" r="3" fill="none" stroke="currentColor" stroke-width="1.2"/>'


def _labels(x: int, y: int, name: str, *others: str) -> str:
    return _text(x, y, name, bold=True) + "".join(
        _text(x, y + 14 * k, each) for k, each in enumerate(others, 1)
    )


def _text(x: int, y: int, words: str, *, bold: bool = False, italic: bool = False) -> str:
    style = ' font-weight="bold"' * bold + ' font-style="italic"' * italic
    return f'<text x="{x}" y="{y}"{style}>{words}</text>'
