"""Whether an exported deck is still the antenna that was solved. NEC's segments cannot hold every model."""

import numpy as np

from dialects.errors import InputError
from dialects.shell.text import from_string
from mininec.engines.modern.solution import solve
from mininec.files.read import read_contents
from phasewright.solve.exports import nec_deck
from phasewright.solve.results import Results

_SHARE, _OHMS = 0.05, 3.0  # the agreement that we aim at with NEC


def round_trip_warnings(results: Results, deck_name: str) -> list[str]:
    """Solve the deck at its first frequency, and compare the feeds."""
    first = results[0]
    try:
        deck = from_string(nec_deck(results), deck_name)
        solution = solve(read_contents(deck, (first.mhz,)).model, first.mhz)
    except InputError as error:
        return [f"{deck_name} cannot be solved as it is written: {error.message}"]
    with np.errstate(divide="ignore", invalid="ignore"):
        impedances = solution.voltages / (solution.admittance @ solution.voltages)
    for number, (feed, again) in enumerate(zip(first.feeds, impedances.tolist(), strict=True), 1):
        if feed.impedance and abs(again - feed.impedance) > _SHARE * abs(feed.impedance) + _OHMS:
            return [
                f"{deck_name}: on the deck's segments, feed {number} has {again:.1f} ohms at "
                f"{first.mhz:g} MHz, not {feed.impedance:.1f}; this antenna depends on its segments, so "
                "try --converge on both files"
            ]
    return []
