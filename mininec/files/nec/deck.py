"""A whole deck as a Model: the deck's own segments, and a node at each source, load and line."""

from collections.abc import Sequence

from dialects.errors import InputError, Place
from dialects.shell.text import Text
from mininec.engines.modern.remesh import used_nodes, with_wires
from mininec.files.contents import DEFAULT_MHZ, Contents
from mininec.files.limits import check_lines, check_segments
from mininec.files.nec.cards import CIRCUIT, GEOMETRY, WITHOUT_EFFECT, Card, Deck, card_name, read_cards
from mininec.files.nec.circuit import Circuit
from mininec.files.nec.geometry import read_geometry
from mininec.files.nec.ground import read_ground
from mininec.files.nec.joints import split_wires, without_repeats
from mininec.files.nec.requests import first_run, read_frequencies, read_near_fields, read_patterns
from mininec.model import Model, Wire


def read_deck(text: Text, frequencies_mhz: tuple[float, ...] = ()) -> Contents:
    """`frequencies_mhz`, if any, replace the deck's."""
    check_lines(text)
    check_segments(sum(card_name(line) == "GW" for line in text.lines), Place(text.name))
    deck = read_cards(text)
    geometry, control = _sections(deck.cards, text.end)
    control, run_notes = first_run(control)
    frequencies = frequencies_mhz or read_frequencies(control)
    if not frequencies:
        run_notes.append(f"{text.name}: there is no FR card, so the frequency is NEC's {DEFAULT_MHZ} MHz")
    model, model_notes = _model(deck, geometry, control, frequencies or (DEFAULT_MHZ,))
    patterns, pattern_notes = read_patterns(control)
    warnings = (*deck.warnings, *run_notes, *model_notes, *pattern_notes, *_without_effect(deck.cards))
    return Contents(model, warnings, patterns, read_near_fields(control), _reference_ohms(control))


def _sections(cards: Sequence[Card], end: Place) -> tuple[Sequence[Card], Sequence[Card]]:
    """The geometry cards, and the rest from GE on."""
    cards = [card for card in cards if card.name not in WITHOUT_EFFECT]
    split = next((at for at, card in enumerate(cards) if card.name not in GEOMETRY), len(cards))
    expected = "a GE card to end the geometry" if split else "a wire card such as GW"
    if split == len(cards):
        raise InputError(f"expected {expected}, found the end of the deck", end)
    if cards[split].name != "GE" or not split:
        raise InputError(f"expected {expected}, found {cards[split].name}", cards[split].place)
    for card in cards[split:]:
        if card.name in GEOMETRY:
            raise InputError(f"expected the {card.name} card before GE, found it after", card.place)
    return cards[:split], cards[split:]


def _model(
    deck: Deck, geometry: Sequence[Card], control: Sequence[Card], frequencies: tuple[float, ...]
) -> tuple[Model, list[str]]:
    nec5 = _is_nec5(deck)
    wires, wire_notes = read_geometry(geometry)
    if not wires:
        raise InputError("expected a wire card such as GW before GE, found none", control[0].place)
    ground, ground_notes = read_ground(control, frequencies[0], nec5=nec5)
    circuit = Circuit(wires, [card for card in control if card.name in CIRCUIT], nec5=nec5)
    if not any(source.value for source in circuit.sources.values()):
        raise InputError("expected an EX card that drives the antenna, found none", control[-1].place)
    in_halves = Model(
        tuple(Wire(wire.start, wire.end, wire.radius, 2 * wire.segments) for wire in wires),
        tuple(circuit.sources.values()),
        frequencies,
        ground,
        tuple(circuit.loads),
        tuple(circuit.networks),
        title=next(filter(None, deck.comments), ""),
    )
    pieces, nodes = split_wires(wires, circuit.materials, used_nodes(in_halves), ground=ground is not None)
    model, repeat_notes = without_repeats(with_wires(in_halves, pieces, nodes.__getitem__))
    notes = wire_notes + repeat_notes + ground_notes + circuit.warnings
    return model, notes + _unconnected_bases(model, control[0])


def _is_nec5(deck: Deck) -> bool:
    """EZNEC says so. Failing that, NEC-2 has no negative segment, and no tag on EX 4."""
    sources = (card for card in deck.cards if card.name == "EX")
    return any("in NEC-5 format" in comment for comment in deck.comments) or any(
        card.real(2) < 0 or (card.real(0) == 4 and card.real(1) and card.real(2)) for card in sources
    )


def _unconnected_bases(model: Model, end_card: Card) -> list[str]:
    standing = [wire for wire in model.wires if wire.start[2] == 0 or wire.end[2] == 0]
    if model.ground is None or end_card.real(0) > 0 or not standing:
        return []
    return [
        end_card.note(
            f"with GE {end_card.real(0):g}, NEC leaves {standing[0].name} unconnected where it touches the "
            "ground; here it is connected, as with GE 1"
        )
    ]


def _without_effect(cards: Sequence[Card]) -> list[str]:
    first = {card.name: card for card in reversed(cards) if card.name in WITHOUT_EFFECT}
    return [
        card.note(f"{card.name} has no effect here: it steers only NEC's own method or printout")
        for card in reversed(first.values())
    ]


def _reference_ohms(cards: Sequence[Card]) -> float:
    """xnec2c keeps the impedance for SWR on a card of its own."""
    card = next((card for card in cards if card.name in ("Z0", "ZO")), None)
    if card and not 1e-3 <= card.real(0) <= 1e6:
        raise card.refusal("the line impedance in ohms", 0)
    return card.real(0) if card else 50.0
