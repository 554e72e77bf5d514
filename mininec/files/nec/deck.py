"""A whole deck as Models: the deck's own segments, and a node at each source, load and line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from dialects.errors import InputError, Place
from dialects.shell.text import Text
from mininec.engines.modern.junctions import find_ends
from mininec.files.contents import DEFAULT_MHZ, Contents
from mininec.files.limits import check_frequencies, check_lines, check_meshed, check_runs, check_segments
from mininec.files.nec import requests
from mininec.files.nec.cards import GEOMETRY, WITHOUT_EFFECT, Card, Deck, card_name, read_cards
from mininec.files.nec.circuit import Circuit
from mininec.files.nec.geometry import Geometry, read_geometry
from mininec.files.nec.ground import approximations
from mininec.files.nec.joints import joined
from mininec.files.nec.runs import DeckRun, read_runs
from mininec.model import Model

_LEAST_STEP = 1.05  # the ratio of radii at a joint from which NEC-2's error shows


class _DeckPart(NamedTuple):
    """One structure, and all that the deck asks of it."""

    deck: Deck
    geometry: Geometry
    control: Sequence[Card]
    runs: list[DeckRun]
    warnings: list[str]


def read_deck(text: Text, frequencies_mhz: tuple[float, ...] = (), *, own_ground: bool = True) -> Contents:
    """The first run, which holds the others.

    `frequencies_mhz`, if any, replace the deck's. Without `own_ground`, the caller will choose the ground.
    """
    check_lines(text)
    check_segments(sum(card_name(line) == "GW" for line in text.lines), Place(text.name))
    runs = [
        run for part in _parts(text) for run in _contents_of(part, frequencies_mhz, own_ground=own_ground)
    ]
    check_frequencies(sum(len(run.model.frequencies_mhz) for _, run in runs), Place(text.name))
    if len(runs) == 1:
        return runs[0][1]
    first, *later = (replace(run, run=f"run {at} ({place})") for at, (place, run) in enumerate(runs, 1))
    return replace(first, later_runs=tuple(later))


def _parts(text: Text) -> list[_DeckPart]:
    """All are within the limits before any is built."""
    parts = []
    count = segments = 0
    for deck in read_cards(text):
        shapes, control = _sections(deck.cards, text.end)
        geometry = read_geometry(shapes, control[0])
        runs, notes = read_runs(control, nec5=_is_nec5(deck))
        count += len(runs)
        segments += len(runs) * sum(wire.segments for wire in geometry.wires)
        check_runs(count, runs[-1].place)
        check_meshed(segments, runs[-1].place)
        warnings = [*deck.warnings, *notes, *geometry.warnings, *_without_effect(deck.cards)]
        parts.append(_DeckPart(deck, geometry, control, runs, warnings))
    return parts


def _contents_of(
    part: _DeckPart, asked: tuple[float, ...], *, own_ground: bool
) -> Iterator[tuple[Place, Contents]]:
    """Each run, with the line that starts it. The first has the warnings about them all."""
    deck, geometry, control, runs, notes = part
    nec5 = _is_nec5(deck)
    if not (asked or any(card.name == "FR" for card in control)):
        name = control[0].place.file
        notes = [*notes, f"{name}: there is no FR card, so the frequency is NEC's {DEFAULT_MHZ} MHz"]
    named = {mhz for run in runs for mhz in run.frequencies_mhz}
    title, reference_ohms = next(filter(None, deck.comments), ""), _reference_ohms(control)
    said: set[str] = set()
    for run in runs:
        # A frequency that the deck names belongs to its own runs, whose loads may hold for no other.
        own = set(run.frequencies_mhz)
        frequencies = tuple(mhz for mhz in asked if mhz in own or mhz not in named)
        if asked and not frequencies:
            continue
        model, model_notes = _model(geometry, run, frequencies or run.frequencies_mhz, nec5=nec5)
        notes = [*notes, *run.warnings, *model_notes, *_unconnected_bases(model, control[0])]
        notes += [] if nec5 else _steps_in_radius(model)
        notes += approximations(run.ground_card, model) if own_ground and not nec5 else []
        warnings = tuple(note for note in dict.fromkeys(notes) if note not in said)
        said, notes = said.union(warnings), []
        contents = Contents(
            replace(model, title=title),
            warnings,
            requests.read_patterns(run.requests),
            requests.read_near_fields(run.requests),
            reference_ohms,
            requests.read_ground_waves(run.requests),
            requests.asks_directive_gain(run.requests),
            requests.pattern_warnings(run.requests),
            own_mhz=run.frequencies_mhz,
        )
        yield run.place, contents


def _sections(cards: Sequence[Card], end: Place) -> tuple[Sequence[Card], Sequence[Card]]:
    """The geometry cards, and the rest from GE on."""
    split = next(
        (at for at, card in enumerate(cards) if card.name not in GEOMETRY + WITHOUT_EFFECT), len(cards)
    )
    shapes = [card for card in cards[:split] if card.name in GEOMETRY]
    expected = "a GE card to end the geometry" if shapes else "a wire card such as GW"
    if split == len(cards):
        raise InputError(f"expected {expected}, found the end of the deck", end)
    if cards[split].name != "GE" or not shapes:
        raise InputError(f"expected {expected}, found {cards[split].name}", cards[split].place)
    for card in cards[split:]:
        if card.name in GEOMETRY:
            raise InputError(f"expected the {card.name} card before GE, found it after", card.place)
    return shapes, cards[split:]


def _model(
    geometry: Geometry, run: DeckRun, frequencies: tuple[float, ...], *, nec5: bool
) -> tuple[Model, list[str]]:
    circuit = Circuit(geometry, run.circuit, nec5=nec5)
    if not any(source.value for source in circuit.sources.values()):
        raise InputError("expected an EX card that drives the antenna, found none", run.place)
    sources, loads, networks = tuple(circuit.sources.values()), tuple(circuit.loads), tuple(circuit.networks)
    attached = Model((), sources, frequencies, run.ground, loads, networks)
    model, repeat_notes = joined(geometry.wires, circuit.materials, attached)
    return model, repeat_notes + circuit.warnings


def _is_nec5(deck: Deck) -> bool:
    """EZNEC says so. Failing that, NEC-2 has no negative segment, and no tag on EX 4."""
    sources = (card for card in deck.cards if card.name == "EX")
    return any("in NEC-5 format" in comment for comment in deck.comments) or any(
        card.real(2) < 0 or (card.real(0) == 4 and card.real(1) and card.real(2)) for card in sources
    )


def _unconnected_bases(model: Model, end_card: Card) -> list[str]:
    if model.ground is None or end_card.real(0) > 0 or not (grounded := find_ends(model).grounded).any():
        return []
    standing = model.wire_name(int(grounded.argmax()) // 2)
    return [
        end_card.note(
            f"with GE {end_card.real(0):g}, NEC leaves {standing} unconnected where it touches the "
            "ground; here it is connected, as with GE 1"
        )
    ]


def _steps_in_radius(model: Model) -> list[str]:
    radii = [wire.radius for wire in model.wires]
    if max(radii) <= _LEAST_STEP * min(radii):
        return []
    ends = find_ends(model)
    if model.ground and ends.points[:, 2].min() < 0:  # NEC-2 has no answer to differ from.
        return []
    for end, leader in enumerate(ends.leaders.tolist()):
        thin, thick = sorted((end // 2, leader // 2), key=radii.__getitem__)
        if radii[thick] > _LEAST_STEP * radii[thin]:
            return [
                f"{model.wire_name(thick)} meets the thinner {model.wire_name(thin)}; at a step in radius "
                "NEC-2 errs and this engine does not, so an uncorrected NEC-2 will differ"
            ]
    return []


def _without_effect(cards: Sequence[Card]) -> list[str]:
    first = {card.name: card for card in reversed(cards) if card.name in WITHOUT_EFFECT}
    return [
        card.note(
            f"{card.name} is left out; ask for fields along a line with NE"
            if card.name in ("LE", "LH")
            else f"{card.name} has no effect here: it steers only NEC's own method or printout"
        )
        for card in reversed(first.values())
    ]


def _reference_ohms(cards: Sequence[Card]) -> float:
    """xnec2c keeps the impedance for SWR on a card of its own."""
    card = next((card for card in cards if card.name in ("Z0", "ZO")), None)
    if card and not 1e-3 <= card.real(0) <= 1e6:
        raise card.refusal("the line impedance in ohms", 0)
    return card.real(0) if card else 50.0
