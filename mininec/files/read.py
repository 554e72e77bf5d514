"""Any model file: a NEC deck, an EZNEC or MMANA model, or MININEC's answers."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from dialects.errors import InputError, Place, concerning, unexpected
from dialects.shell.text import Text, from_bytes, name_of, read_bytes
from mininec.files.bands import in_bands
from mininec.files.contents import Contents
from mininec.files.ez.signature import is_ez
from mininec.files.meshing import graded
from mininec.files.nec.cards import card_name
from mininec.files.nec.deck import read_deck
from mininec.files.other_kinds import refuse_binary, refuse_text
from mininec.files.soil import with_ground
from mininec.model import Model

_KINDS = "a NEC deck, an EZNEC or MMANA model, or MININEC's answers"
_LINES_TO_TELL = 200


def read_model(path: str | Path) -> tuple[Model, list[str]]:
    """The model in a file, or on standard input for `-`, and warnings about what was replaced."""
    contents = read_file(path)
    return contents.model, list(contents.warnings)


def read_file(
    path: str | Path,
    frequencies_mhz: tuple[float, ...] = (),
    *,
    ground: str | None = None,
    symbols: Mapping[str, float] | None = None,
    every_run: bool = False,
) -> Contents:
    """The first run of a file, which holds the later ones. Unless `every_run` is used, those draw a warning.

    Frequencies, if given, replace the file's own. `ground`, "sommerfeld" or "mininec", replaces its way of
    treating soil, and `symbols` the values on its SY cards.
    """
    data = read_bytes(path)
    return read_data(
        data, name_of(path), frequencies_mhz, ground=ground, symbols=symbols, every_run=every_run
    )


def read_data(
    data: bytes,
    name: str,
    frequencies_mhz: tuple[float, ...] = (),
    *,
    ground: str | None = None,
    symbols: Mapping[str, float] | None = None,
    every_run: bool = False,
) -> Contents:
    """The same, for the bytes of a file of this name."""
    suffix = Path(name).suffix.lower()
    refuse_binary(data, name)
    if is_ez(data, suffix):
        from mininec.files.ez.reader import read_ez

        _refuse_symbols(symbols, name)
        with concerning(Place(name)):
            return meshed(read_ez(data, name, frequencies_mhz), ground, name)
    text = from_bytes(data, name)
    return read_contents(text, frequencies_mhz, suffix, ground=ground, symbols=symbols, every_run=every_run)


def read_contents(
    text: Text,
    frequencies_mhz: tuple[float, ...] = (),
    suffix: str = "",
    *,
    ground: str | None = None,
    symbols: Mapping[str, float] | None = None,
    every_run: bool = False,
) -> Contents:
    """The same, for a text, which an EZNEC model is not."""
    if not any(text.lines):
        raise InputError(f"expected {_KINDS}, found nothing", Place(text.name, 1))
    try:
        with concerning(Place(text.name)):
            first, *later = _runs(text, _kind(text, suffix), frequencies_mhz, ground, symbols)
    except InputError:
        refuse_text(text)
        raise
    notes: tuple[str, ...] = ()
    if later and not every_run:
        notes = (f"{later[0].run} is left out, with any after it: only phasewright solve takes several runs",)
    return replace(first, warnings=(*first.warnings, *notes), later_runs=tuple(later))


def _runs(
    text: Text,
    kind: str,
    frequencies_mhz: tuple[float, ...],
    ground: str | None,
    symbols: Mapping[str, float] | None,
) -> list[Contents]:
    if kind != "nec":
        _refuse_symbols(symbols, text.name)
    if kind == "maa":
        from mininec.files.maa.reader import read_maa

        return [_on_ground(read_maa(text, frequencies_mhz), ground, text.name)]
    if kind == "answers":
        return [_on_ground(_answers(text, frequencies_mhz), ground, text.name)]
    if symbols:
        from mininec.files.nec.symbols import with_symbols

        text = with_symbols(text, symbols)
    deck = read_deck(text, frequencies_mhz, own_ground=ground is None)
    return [meshed(run, ground, text.name) for run in (deck, *deck.later_runs)]


def _refuse_symbols(symbols: Mapping[str, float] | None, name: str) -> None:
    if symbols:
        raise InputError("only a NEC deck has symbols to set", Place(name))


def _answers(text: Text, frequencies_mhz: tuple[float, ...]) -> Contents:
    from mininec.files.answer_file import read_answer_file

    if not any(re.match(r"(?i) *\"?[cpd]\b", line) for line in text.lines[:_LINES_TO_TELL]):
        first = next(line for line in text if line.text)
        raise unexpected(
            _KINDS, first.text, first.place, "`phasewright --help` says what the other commands take"
        )
    model, notes = read_answer_file(text)
    return Contents(replace(model, frequencies_mhz=frequencies_mhz or model.frequencies_mhz), tuple(notes))


def _named(notes: list[str], name: str) -> list[str]:
    return [note if name in note else f"{name}: {note}" for note in notes]


def _on_ground(contents: Contents, choice: str | None, name: str) -> Contents:
    model, notes = with_ground(contents.model, choice)
    return replace(
        contents,
        model=model,
        meshes=tuple(with_ground(mesh, choice)[0] for mesh in contents.meshes),
        warnings=(*contents.warnings, *_named(notes, name)),
    )


def meshed(drawn: Contents, ground: str | None, name: str) -> Contents:
    """A run that was drawn for NEC, on the chosen ground and with segments that suit our engine."""
    contents = _on_ground(drawn, ground, name)

    def graded_at(mhz: float) -> tuple[Model, list[str]]:
        model, notes = graded(replace(contents.model, frequencies_mhz=(mhz,)))
        if model.ground and model.ground.sommerfeld:
            from mininec.engines.modern.soil.grading import fitted_to_soil

            model = fitted_to_soil(model)
        return model, _named(notes, name)

    return in_bands(contents, graded_at)


def _kind(text: Text, suffix: str) -> str:
    """By the content where that is plain, for people save one format under the other's suffix."""
    lines = [line.strip() for line in text.lines[:_LINES_TO_TELL] if line]
    if "*" in lines[:3]:
        return "maa"
    # An answer file may name an output file such as GW.OUT, but has no two cards, and starts with none.
    cards = [bool(card_name(line)) for line in lines if not line.startswith(("'", "!", "#"))]
    if suffix == ".maa" and not (sum(cards) > 3 and "*" not in lines):
        return "maa"
    return "nec" if suffix == ".nec" or not cards or cards[0] or sum(cards) > 3 else "answers"
