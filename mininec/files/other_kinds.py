"""Files that people take for a model, and what to do with each."""

import re
from typing import NamedTuple

from dialects.errors import InputError, Place
from dialects.shell.text import Text

_LINES_TO_TELL = 400
_OPEN_THE_MODEL = "give the model that made it"
_COCOANEC = "run it in cocoaNEC, and give the card deck that it generates"


class _Kind(NamedTuple):
    sign: str  # a pattern for the start of a line; in a binary file, for the start of the file
    name: str
    advice: str


_BINARY = (
    _Kind("bplist", "a cocoaNEC model or another property list", _COCOANEC),
    _Kind("MMANA (Res|Opt)", "a result or an optimisation of MMANA's", "save the antenna as .maa"),
    _Kind("PK\x03\x04|Rar!|7z\xbc|\x1f\x8b", "an archive or an office document", "unpack the model first"),
    _Kind("%PDF|\x89PNG|GIF8|\xff\xd8\xff", "a picture or a PDF document", _OPEN_THE_MODEL),
)
_TEXT = (
    _Kind(
        r"#(?: +(?:[kmg]?hz|[syzgh]|ri|ma|db|r +[0-9.e+]+))+ *(?:!.*)?$|\[version\] +2",
        "a Touchstone file of measured or computed ports",
        "`phasewright network array` takes it, and so does `measured` in a job for `phasewright plan`",
    ),
    _Kind(r"\[vary\]", "a tuning job", "`phasewright tune` takes it"),
    _Kind(r"self_ohms *=", "a file of impedance readings", "`phasewright network array` takes it"),
    _Kind(r"field_ratio *=", "a station", "`phasewright fcc` takes it"),
    _Kind(r"\[\[point\]\]", "a file of goals for OPTIMAL", "`optimal` takes it"),
    _Kind(
        r"\[\[(?:tower|cover|protect|null)\]\]|(?:model|currents|measured) *= *[\"'\[]",
        "a job",
        "`phasewright plan` takes it",
    ),
    _Kind(r"pattern +(?:const|cos|sin|table)", "a pattern to synthesise", "`phasewright synth` takes it"),
    _Kind(r"(?:pi|tee)$", "a matching section", "`phasewright network section` takes it"),
    _Kind(
        r"[* ]*mini-numerical electromagnetics code", "a report of MININEC's", "give the answers that made it"
    ),
    _Kind(
        r"[*| ]*numerical electromagnetics code|[- ]+structure specification[- ]+$",
        "a listing of NEC's results",
        "give the deck that made it",
    ),
    _Kind(r"<!doctype plist|<plist|model *\( *\"", "a cocoaNEC model", _COCOANEC),
    _Kind(r"\.subckt ", "a SPICE circuit", "a simulator such as ngspice takes it"),
    _Kind(
        r"<!doctype html|<html|<svg", "a web page or a picture", "if it was a download, fetch the raw file"
    ),
    _Kind(r"\{ *(?:$|\")", "JSON, such as a result", _OPEN_THE_MODEL),
    _Kind(r"mhz,[a-z_]+,", "a table of results", _OPEN_THE_MODEL),
    _Kind(
        r"(?:[-+0-9.e]+[-+](?:j[0-9.e]+|[0-9.e]+j)[ ,]*){2,}$",
        "an impedance matrix",
        "`phasewright network array` takes it",
    ),
)


def refuse_binary(data: bytes, name: str) -> None:
    start = data[:16].decode("latin-1")
    for kind in _BINARY:
        if re.match(kind.sign, start) and b"\n*" not in data[:200]:  # A .maa file starts with any title.
            raise _refusal(kind, Place(name))


def refuse_text(text: Text) -> None:
    """For a text that could not be read as a model. It returns if it knows no better than the reader."""
    lines = [line.strip()[:200] for line in text.lines[:_LINES_TO_TELL]]
    if "*" in lines[:3] or any(re.match(r"(?i)gw[ ,]+\w+[ ,]+\w", line) for line in lines):
        return
    for kind in _TEXT:
        for number, line in enumerate(lines, 1):
            if re.match(kind.sign, line, re.IGNORECASE):
                raise _refusal(kind, Place(text.name, number)) from None


def _refusal(kind: _Kind, place: Place) -> InputError:
    return InputError(f"expected an antenna model, found {kind.name}; {kind.advice}", place)
