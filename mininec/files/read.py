"""Any model file: a NEC deck, an MMANA model or MININEC's answers."""

from dataclasses import replace
from pathlib import Path

from dialects.errors import InputError, Place
from dialects.shell.text import Text, read_text
from mininec.files.contents import Contents
from mininec.files.meshing import graded
from mininec.files.nec.cards import card_name
from mininec.files.nec.deck import read_deck
from mininec.model import Model

_LINES_TO_TELL = 200


def read_model(path: str | Path) -> tuple[Model, list[str]]:
    """The model in a file, or on standard input for `-`, and warnings about what was replaced."""
    contents = read_file(path)
    return contents.model, list(contents.warnings)


def read_file(path: str | Path, frequencies_mhz: tuple[float, ...] = ()) -> Contents:
    """Frequencies, if given, replace the file's own before the segments are chosen."""
    text = read_text(path)
    if not any(text.lines):
        raise InputError(
            "expected a NEC deck, an MMANA model or MININEC's answers, found nothing", Place(text.name, 1)
        )
    kind = _kind(text, Path(path).suffix.lower())
    if kind == "nec":
        contents = read_deck(text, frequencies_mhz)
        model, notes = graded(contents.model)
        warnings = (*contents.warnings, *(f"{text.name}: {note}" for note in notes))
        return replace(contents, model=model, warnings=warnings)
    if kind == "maa":
        from mininec.files.maa.reader import read_maa

        return read_maa(text, frequencies_mhz)
    from mininec.files.answer_file import read_answer_file

    model, notes = read_answer_file(text)
    return Contents(replace(model, frequencies_mhz=frequencies_mhz or model.frequencies_mhz), tuple(notes))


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
