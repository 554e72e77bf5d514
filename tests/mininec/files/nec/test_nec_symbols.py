"""Setting a deck's symbols."""

import pytest

from dialects.errors import InputError
from dialects.shell.text import from_bytes, from_string
from mininec.files.nec.deck import read_deck
from mininec.files.nec.symbols import Symbols, with_symbols

REST = "GW 1 9 0 -y 0 0 y 0 0.001\nGE 0\nEX 0 1 5 0 1 0\nFR 0 1 0 0 14 0\nEN\n"


def half_length(symbols, **values):
    return read_deck(with_symbols(from_string(symbols + REST), values)).model.wires[0].end[1]


@pytest.mark.parametrize(
    ("symbols", "expected"),
    [
        ("SY Len=10\nSY y=len/2\n", 4),
        ("SY a=max(1,2), len = min(3, 4) + 1 ,y=len/a ' len=5\n", 4),
        ("SY len=33 ft, y=len/2\n", 4),
        ("SY len=33\nSY len=len*ft\nSY y=len\n", 8 * 0.3048),
        ("SY len=11\nSY len=10\nSY y=len/2\n", 4),
        ("SY,len=10,y=len/2,\n", 4),
    ],
)
def test_dependent_symbols_follow(symbols, expected):
    assert half_length(symbols, LEN=8) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("symbols", "message"),
    [
        ("SY lenn=10, y=lenn\n", "unknown symbol 'len'; did you mean 'lenn'"),
        ("SY len=10, y=5\n", "line 1: no card uses len"),
        ("SY len=10, a=len\nSY len=3, y=a+len\n", "line 2: len is defined again here, after line 1"),
    ],
)
def test_a_setting_that_is_unclear_or_idle_is_refused(symbols, message):
    with pytest.raises(InputError, match=message):
        half_length(symbols, len=8)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_every_other_byte_of_the_file_stays(encoding):
    deck = ("CM Höhe\nSY\thöhe = {} ft ,y=höhe/2\t' für 20 m  \n" + REST).replace("\n", "\r\n") + "\x1arest"
    data = deck.format(33).encode(encoding)
    changed = Symbols(from_bytes(data)).file_with_values(data, {"Höhe": 34.5 * 0.3048})
    assert changed == deck.format(34.5).encode(encoding)
