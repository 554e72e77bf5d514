import numpy as np
import pytest

from dialects.errors import InputError
from dialects.shell.text import from_string
from mininec.engines.modern.mesh import build_mesh
from mininec.files.nec.cards import read_cards
from mininec.files.nec.geometry import read_geometry
from support.decks import deck, nec2c, needs_nec2c, read

BENT = "GW 1 2 1 2 3 2 3 5 .01;GW 2 3 2 3 5 4 3 6 .02"
FEED = "EX 0 1 1 0 1 0"


def wires_of(geometry):
    *cards, end_card = read_cards(from_string(f"{geometry};GE".replace(";", "\n")))[0].cards
    return read_geometry(cards, end_card).wires


@needs_nec2c
@pytest.mark.parametrize(
    "geometry",
    [
        "GA 1 7 2 10 200 .01",
        "GH 1 20 .4 1 .3 .2 .3 .2 .002",
        "GH 1 20 .4 -1 .3 0 .3 0 .002",
        "GH 1 20 .4 1 .3 .2 .5 0 .002",
        "GW 1 5 0 0 0 1 2 3 0;GC 0 0 1.3 .01 .03",
        "GW 1 5 0 0 0 1 2 3 0;GC 0 0 1 .01 .01",
        BENT + ";GM 0 0 20 30 40 1 2 3 0",
        BENT + ";GM 10 3 20 30 40 1 2 3 2",
        BENT + ";GM 5 0 0 0 90 0 0 1 2",
        BENT + ";GR 2 5",
        BENT + ";GX 10 111",
        BENT + ";GX 10 101;GW 0 2 9 9 9 8 8 8 .01;GM 100 1 0 0 0 30 0 0 0",
        BENT + ";GS 0 0 .3048;GW 3 2 9 9 9 8 8 8 .01",
    ],
)
def test_segments_are_those_of_nec2c(geometry, tmp_path):
    table = nec2c(deck(geometry, FEED), tmp_path).split("SEGMENTATION DATA")[1].split("DATA CARD")[0]
    rows = np.array([row.split() for row in table.splitlines() if row.strip()[:1].isdigit()], dtype=float)
    ours = [
        (*wire.at(segment + 0.5), wire.segment_length, wire.radius, wire.tag)
        for wire in wires_of(geometry)
        for segment in range(wire.segments)
    ]
    np.testing.assert_allclose(ours, rows[:, [1, 2, 3, 4, 7, 11]], atol=6e-5)


def test_scale_and_move_take_ranges_of_tags():
    three = BENT + ";GW 3 1 0 0 0 0 0 1 .01"
    assert [wire.end[2] for wire in wires_of(three + ";GS 2 2 10")] == [5, 60, 1]
    assert [wire.end[2] for wire in wires_of(three + ";GM 0 0 0 0 0 0 0 1 1.002")] == [6, 7, 1]
    assert "GS scales only tags 2 to 2" in read(three + ";GS 2 2 10", FEED).warnings[0]


@pytest.mark.parametrize(
    ("second", "wires", "unknowns"),
    [
        ("GW 2 2 0 0 2 2 0 2 .001", 3, 6),  # an end on an inner segment end
        ("GW 2 2 .0009 0 2 2 0 2 .001", 3, 6),  # within a thousandth of a segment
        ("GW 2 2 .002 0 2 2 0 2 .001", 2, 5),
        ("GW 2 2 -1 0 2 1 0 2 .001", 4, 6),  # crossing at segment ends
        ("GW 2 3 -1 0 2 1 0 2 .001", 2, 6),  # crossing within a segment
        ("GW 2 2 0 0 2.5 2 0 2.5 .001", 2, 5),  # on the fed segment's centre
    ],
)
def test_segment_ends_join_as_in_nec(second, wires, unknowns):
    model = read(f"GW 1 4 0 0 0 0 0 4 .001;{second}", "EX 0 1 3 0 1 0").model
    mesh = build_mesh(model)
    assert (len(model.wires), len(mesh.positions)) == (wires, unknowns)
    assert mesh.feed_positions.tolist() == [[0, 0, 2.5]]


def test_an_end_that_nearly_touches_the_ground_is_put_on_it():
    assert read("GW 1 4 0 0 -.0005 0 0 4 .001", FEED + ";GN 1", ge=1).model.wires[0].start == (0, 0, 0)


def test_an_edge_drawn_twice_is_left_out_unless_something_is_attached_to_it():
    once = "GW 1 2 0 0 0 0 0 2 .001;GW 3 3 0 0 2 1 0 2 .001"
    twice = once.replace(";", ";GW 2 2 0 0 2 0 0 0 .001;")
    found = read(twice, "EX 0 3 2 0 1 0")
    mesh = build_mesh(found.model)
    assert mesh.positions.tolist() == build_mesh(read(once, "EX 0 3 2 0 1 0").model).positions.tolist()
    assert mesh.feed_positions.tolist() == [[0.5, 0, 2]]
    assert "wire 2 (a.nec, line 3) lies on wire 1 (a.nec, line 2), and is left out" in found.warnings[0]
    with pytest.raises(InputError, match=r"wire 2 \(a.nec, line 3\) duplicates wire 1"):
        build_mesh(read(twice, FEED).model)


def ends_of(geometry):
    return np.array(
        [(*w.at(at), *w.at(at + 1), w.radius, w.tag) for w in wires_of(geometry) for at in range(w.segments)]
    )


@pytest.mark.parametrize(
    ("nec4", "nec2"),
    [
        (f"{BENT};GM 1 3 0 0 90 0 0 0 2 1 2 3", f"{BENT};GM 1 3 0 0 90 0 0 0 2"),
        (f"{BENT};GM 1 3 0 0 90 0 0 0 0 3 0 0", f"{BENT};GM 1 3 0 0 90 0 0 0 2"),
        (f"{BENT};GM 0 0 0 0 0 1 0 0 1 0 1 0", "GW 1 2 2 2 3 3 3 5 .01;GW 2 3 2 3 5 4 3 6 .02"),
        (
            "GW 1 4 0 0 0 0 0 4 .01;GM 5 1 0 0 0 1 0 0 1 2 1 3",
            "GW 1 4 0 0 0 0 0 4 .01;GW 6 2 1 0 1 1 0 3 .01",
        ),
        (f"{BENT};GM 0 0 0 0 0 1 0 0 2 up by one", f"{BENT};GM 0 0 0 0 0 1 0 0 2"),
        ("GH 1 30 10 3 .1 .1 .001 .001 1", "GH 1 30 .3 3 .1 .1 .1 .1 .001"),
        ("GH 1 30 -5 200 40 80 1.5 1.5 1", "GH 1 30 -40 200 40 40 80 80 1.5"),
        (f"{BENT};GS 1 0 0", f"{BENT};GS 0 0 .3048"),
        (f"{BENT};GS 2", f"{BENT};GS 0 0 .0254"),
        ("GW 1 3 0 0 0 0 0 7 0;GC 1 0 0 .01 .02 1", "GW 1 3 0 0 0 0 0 7 0;GC 0 0 2 .01 .02"),
        ("GW 1 9 0 0 0 0 0 15 0;GC 2 0 0 .01 .02 8 1", "GW 1 4 0 0 0 0 0 15 0;GC 0 0 .5 .01 .02"),
    ],
)
def test_nec4s_cards_draw_what_nec2s_do(nec4, nec2):
    np.testing.assert_allclose(ends_of(nec4), ends_of(nec2), atol=1e-9)


def test_a_log_spiral_rises_as_it_widens():
    # The ends of its turns, from L. B. Cebik's Antenna Modeling column 89.
    turns = ends_of("GH 1 100 5 1 1 2 .001 .001 0")[19::20]
    np.testing.assert_allclose(turns[:, 3], [1.14869, 1.31950, 1.51571, 1.74110, 2], atol=2e-5)
    np.testing.assert_allclose(turns[:, 5], turns[:, 3] - 1)


def test_a_helix_of_wire_one_unit_thick_is_still_nec2s():
    assert {wire.radius for wire in wires_of("GH 1 20 30 90 50 50 50 50 1")} == {1}


@pytest.mark.parametrize(
    "fixed", ["1 1 1", f"2 1 {(2 * np.cosh(1) + np.cosh(2)) / 3 - 1}", f"3 {np.sinh(1) + np.sinh(2)}"]
)
def test_a_catenary_is_a_cosh_in_equal_lengths(fixed):
    ends = ends_of(f"CW 1 8 -1 0 {np.cosh(1)} 2 0 {np.cosh(2)} .001 {fixed}")
    np.testing.assert_allclose(ends[:, 5], np.cosh(ends[:, 3]), atol=1e-9)
    np.testing.assert_allclose(np.sinh(ends[:, 3]) - np.sinh(ends[:, 0]), (np.sinh(1) + np.sinh(2)) / 8)


@pytest.mark.parametrize(("radius", "warned"), [(0.01, False), (0.008, True)])
def test_a_step_in_radius_is_named_since_nec_2_errs_there(radius, warned):
    wires = f"GW 1 9 0 -2 0 0 2 0 .01;GW 2 7 0 2 0 0 5 0 {radius};GW 3 7 1 0 0 1 5 0 .001"
    notes = read(wires, "EX 0 1 5 0 1 0").warnings
    assert ["line 2) meets the thinner wire 2" in note for note in notes] == [True] * warned
