"""What an EZNEC file's reader warns of and refuses, and other people's files."""

import tracemalloc
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dialects.errors import InputError
from mininec.files.read import read_data, read_file
from support import CORPUS, ROOT, call, refusal, results
from support.decks import feeds
from support.ez_files import (
    DIPOLE,
    FAR_WIRE,
    block,
    ez,
    fixed,
    line,
    patched,
    per_entry,
    rlc,
    solved,
    source,
    virtual,
)

CENTRE = (1, 50)
FED = {"wires": [DIPOLE, FAR_WIRE], "sources": [source(*virtual(1))]}
HIGH = {"wires": [(0, -5, 4, 0, 5, 4, 0.002, 17)], "ground": b"RM"}
SOIL, SEA = (0.005, 13, 0, 0), (5, 81, 12, 0)
EVERYTHING = (ROOT / "tests/product/stored/feed.ez").read_bytes()
OTHERS = sorted((CORPUS / "ez").glob("*.ez"))


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"loads": [fixed(*CENTRE, 50, b"P")]}, "loads connected in parallel"),
        ({"loads": [rlc(*CENTRE, b"S", 5, mhz=7)], "load_kind": b"R"}, "the frequency of R"),
        ({"sources": [source(kind=b"J")]}, "EZNEC forces equal currents"),
        ({"header": [(98, "ff", 1e-7, 100)]}, "permeability"),
        ({"blocks": [per_entry(13, 1e-7, 1)]}, "each wire's own metal"),
        ({"blocks": [per_entry(12, 3.5, 0.0005, 0)]}, "itself: insulation"),
        ({"blocks": [per_entry(12, 3.5, 0.0005, 0.01)]}, "loss tangent is left out"),
        ({"blocks": [block(102, "9s", b"Ext NEC-5")]}, "as for NEC-5"),
        (
            FED | {"lines": [line(virtual(1), CENTRE, 50, 3)], "blocks": [per_entry(14, 0.1, 0)]},
            "line losses",
        ),
        (FED | {"transformers": [(virtual(1), CENTRE, 1, 4)]}, "transformers"),
        (FED | {"l_networks": [(virtual(1), CENTRE, 10j, -90j)]}, "L networks"),
        ({"wires": FED["wires"], "loads": [fixed(*virtual(1), 50)]}, "load 1: left out"),
        (HIGH | {"media": [SOIL, SEA], "header": [(4, "c", b"X")]}, "the straight boundary"),
        (HIGH | {"media": [SOIL, SEA], "header": [(55, "hf", 60, 0.002)]}, "itself: the ground's radials"),
        (HIGH | {"media": [SOIL], "header": [(55, "hf", 60, 0.002)]}, "radials are left out"),
        ({"header": [(144, "i", 60000029)]}, "check that it is not cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_unchecked_or_left_out_draws_a_warning(parts, words):
    assert any(words in warning for warning in read_data(ez(**parts), "a.ez").warnings)


def test_fields_that_are_not_in_use_draw_none():
    blocks = [per_entry(12, 1, 0, 0), per_entry(13, 0, 1), block(31, "i", 0), block(999, "3s", b"new")]
    idle = ez(loads=[rlc(*CENTRE, b"S", 0, 1e-6, mhz=7)], load_kind=b"R", blocks=blocks)
    assert read_data(patched(idle, (55, "h", 60), (102, "f", 9)), "a.ez").warnings == ()


def test_a_line_in_degrees_draws_a_warning_at_other_frequencies():
    data = ez(**FED, lines=[line(virtual(1), CENTRE, 50, -90)])
    assert read_data(data, "a.ez").warnings == ()
    assert "cut for the file's 14 MHz" in read_data(data, "a.ez", (21.0,)).warnings[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (ez()[:100], "header: expected 170 bytes at byte 0, found 100; the file is cut short"),
        (ez()[:-1], "cut short"),
        (EVERYTHING[:-9], "cut short"),
        (patched(ez(), (63, "h", 7)), "EZNEC's mark"),
        (patched(ez(), (5, "f", 0)), "a frequency in MHz"),
        (patched(ez(), (54, "c", b"?")), "the kind of ground, one of F, P, R, at byte 54"),
        (patched(ez(), (50, "h", -1)), "the number of sources"),
        (patched(ez(), (154, "h", 1)), "Y-parameter networks"),
        (patched(ez(), (152, "h", 1)), "expected the block of transformers"),
        (patched(ez(), (186, "f", float("nan"))), "wire 1: expected a number at byte 186"),
        (ez([(*DIPOLE[:7], 0)]), "wire 1: expected at least 1 segment"),
        (ez([(0, 0, 0, 0, 0, 0, 0.002, 3)]), "wire 1"),
        (ez(sources=[source(2)]), "source 1: expected a wire from 1 to 1"),
        (ez(sources=[source(1, 101)]), "from 0 to 100"),
        (ez(sources=[source(rms=0)]), "expected a source that drives"),
        (ez(sources=[]), "expected a source that drives"),
        (ez(lines=[line(CENTRE, (-1, 0), 50, 0)]), "line 1: expected a length"),
        (ez(blocks=[block(31, "i", 1)]), "plane wave"),
        (ez(blocks=[per_entry(12, 3, 0.001, 0, count=2**31 - 1)]), "expected 1 entries"),
        (b"vti_encoding:SR|utf8-nl\r\n", "a web server's note"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_gets_one_line(data, words, tmp_path):
    (tmp_path / "a.ez").write_bytes(data)
    message = refusal("phasewright", "solve", tmp_path / "a.ez")
    assert "a.ez" in message
    assert words in message


def test_no_cut_goes_unnoticed():
    for size in range(len(EVERYTHING)):
        with suppress(InputError):
            assert "cut short" in read_data(EVERYTHING[:size], "a.ez").warnings[0]


@pytest.mark.parametrize(
    "data",
    [
        patched(ez(), (0, "h", 32767), (48, "h", 32767), (124, "ii", 2**31 - 1, 2**31 - 1)),
        ez([(*DIPOLE[:7], 32767)] * 100),
        patched(ez(), (156, "h", 32767)),
        ez(blocks=[block(999, "")] * 2000),
    ],
    ids=["rows", "segments", "networks", "blocks"],
)
def test_counts_are_checked_before_memory_is_taken(data):
    read_data(ez(), "a.ez")  # The imports are not to be counted.
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"limit|cut short"):
            read_data(data, "a.ez")
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    st.lists(
        st.tuples(st.sampled_from([at for at, byte in enumerate(EVERYTHING) if byte]), st.integers(0, 255)),
        max_size=3,
    )
)
def test_changed_bytes_are_read_or_refused(changes):
    with suppress(InputError):
        assert read_data(patched(EVERYTHING, *((at, "B", byte) for at, byte in changes)), "a.ez").model.wires


def test_padding_and_another_suffix_change_nothing():
    assert read_data(EVERYTHING + b"\x1a" * 77, "A.TXT").model == read_data(EVERYTHING, "a.ez").model


def test_a_title_keeps_its_letters():
    assert solved(ez(title="Dipôle à 10 m".encode("cp1252")))["title"] == "Dipôle à 10 m"


def test_there_are_no_symbols_to_set():
    assert "only a NEC deck" in call("phasewright", "solve", "-", "--set", "a=1", stdin=ez()).stderr


@pytest.mark.skipif(not OTHERS, reason="no corpus")
def test_other_peoples_files_open():
    assert all(read_file(path).model.sources for path in OTHERS)


@pytest.mark.parametrize(
    "path", [pytest.param(p, id=p.stem) for p in OTHERS if p.with_suffix(".nec").exists()]
)
def test_other_peoples_files_agree_with_their_decks(path):
    model = read_file(path).model
    at = "--frequency", model.frequencies_mhz[0]
    twin = read_file(path.with_suffix(".nec"), model.frequencies_mhz).model
    if twin.wires[0].radius != pytest.approx(model.wires[0].radius, rel=0.01):
        pytest.skip("the deck is of another wire")
    if model.networks and model.sources[0].is_current != twin.sources[0].is_current:
        pytest.skip("the deck has voltage sources for the file's current sources")
    theirs = feeds(results("phasewright", "solve", path.with_suffix(".nec"), *at))
    if len(twin.networks) > len(model.networks):  # A current source is exported behind a gyrator of 1 ohm.
        theirs = [1 / each for each in theirs]
    halves = iter(theirs)
    for feed, ours in zip(model.sources, feeds(results("phasewright", "solve", path)), strict=True):
        expected = next(halves) + (next(halves) if feed.split else 0)
        assert abs(ours - expected) <= 0.01 * abs(expected) + 0.5
