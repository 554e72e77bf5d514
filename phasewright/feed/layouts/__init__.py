"""One small designer for each layout. A new layout is a module here, and a line in one of these tables.

A designer yields networks of lossless parts that drive all but the idle feeds, its favourite first.
`feed.design` allows for the losses, and chooses among them.
"""

from collections.abc import Callable, Iterator

from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Branch, Network
from phasewright.feed.layouts.broadcast import design_broadcast
from phasewright.feed.layouts.forcing import design_forcing
from phasewright.feed.layouts.hybrid import design_hybrid
from phasewright.feed.layouts.star import design_interconnection, design_star
from phasewright.feed.layouts.two_lines import design_two_lines
from phasewright.feed.settings import STAR, Settings

Designer = Callable[[DrivenArray, dict[int, Branch], Settings], Iterator[Network]]

# These have values to spare, which the band's search sets. Their networks are its starts.
TUNED_LAYOUTS: dict[str, Designer] = {
    "broadcast": design_broadcast,
    "interconnection": design_interconnection,
}
# These have a few exact solutions, and one box in which relays can switch the beam.
COAX_LAYOUTS: dict[str, Designer] = {
    "two-lines": design_two_lines,
    "forcing": design_forcing,
    "hybrid": design_hybrid,
}
LAYOUTS = (*TUNED_LAYOUTS, *COAX_LAYOUTS)  # that a job may name
DESIGNERS: dict[str, Designer] = {STAR: design_star, **TUNED_LAYOUTS, **COAX_LAYOUTS}
