"""Expected impedances are nec2c 1.3's, for the same decks."""

import numpy as np
import pytest

from mininec.engines.modern.mesh import build_mesh
from mininec.files.meshing import graded
from support.decks import MAA, deck, feeds, impedances, near_nec, opened, read, solved

SIDE = 5.45
LOOP = f"GW 1 5 0 -{SIDE / 2} -{SIDE / 2} 0 {SIDE / 2} -{SIDE / 2} .001;GM 1 3 90 0 0 0 0 0 0"
CASES = {
    "dipole": ("GW 1 9 0 -.48 0 0 .48 0 .002", "EX 0 1 5 0 1 0", 148, 0),
    "square loop": (LOOP, "EX 0 1 3 0 1 0", 14.1, 0),
    "folded dipole": (
        "GW 1 21 0 -5 0 0 5 0 .001;GW 2 21 .05 -5 0 .05 5 0 .001;"
        "GW 3 1 0 5 0 .05 5 0 .001;GW 4 1 0 -5 0 .05 -5 0 .001",
        "EX 0 1 11 0 1 0",
        14.1,
        0,
    ),
    "inverted L": ("GW 1 10 0 0 0 0 0 5 .001;GW 2 11 0 0 5 5.7 0 5 .001", "GN 1;EX 0 1 1 0 1 0", 7.1, 1),
    "ground plane": (
        "GW 1 9 0 0 0 4.5 0 -2.6 .001;GR 0 4;GW 2 9 0 0 0 0 0 5.2 .001",
        "EX 0 2 1 0 1 0",
        14,
        0,
    ),
    "end-fed half wave": ("GW 1 10 0 0 0 0 0 9 .001", "GN 1;EX 0 1 1 0 1 0", 14, 1),
    "loaded dipole": (
        "GW 1 15 0 -5 0 0 5 0 .001",
        "LD 4 1 4 4 0 800;LD 4 1 12 12 0 800;EX 0 1 8 0 1 0",
        7.1,
        0,
    ),
    "crossed line": (
        "GW 1 11 0 -5 0 0 5 0 .01;GW 2 11 2.6 -4.8 0 2.6 4.8 0 .01",
        "TL 1 6 2 6 -150 0;EX 0 2 6 0 1 0",
        14.2,
        0,
    ),
}
NEC2C = {
    "dipole": (71.18 - 2.40j, 2.11),
    "square loop": (118.08 - 76.71j, 3.2),
    "folded dipole": (278.13 - 64.51j, 2.14),
    "inverted L": (19.52 + 8.81j, 4.61),
    "ground plane": (41.94 - 0.02j, 1.82),
    "end-fed half wave": (349.06 + 761.58j, 6.13),
    "loaded dipole": (19.85 - 355.72j, 1.85),
    "crossed line": (27.82 + 10.89j, 5.14),
}


@pytest.mark.parametrize("name", CASES)
def test_the_default_mesh_lands_near_nec2c(name):
    report = solved(deck(*CASES[name]))
    ohms, dbi = NEC2C[name]
    assert near_nec(feeds(report), [ohms])
    assert report["frequencies"][0]["max_dbi"] == pytest.approx(dbi, abs=0.3)
    assert report["warnings"] == []


@pytest.mark.parametrize("name", ["end-fed half wave", "loaded dipole"])
def test_refining_keeps_a_gaps_width_and_so_converges(name):
    fine, finer = (feeds(solved(deck(*CASES[name]), "--refine", factor))[0] for factor in (4, 8))
    assert abs(fine - finer) < 0.002 * abs(finer) + 0.5


def neumann_ohms(model):
    """The reactance of a closed loop that carries one current throughout."""
    radius = model.wires[0].radius
    corners = [np.linspace(w.start, w.end, int(w.length / radius) + 2) for w in model.wires]
    middles = np.vstack([(points[1:] + points[:-1]) / 2 for points in corners])
    steps = np.vstack([np.diff(points, axis=0) for points in corners])
    squares = (middles**2).sum(axis=1)
    distances = np.sqrt(squares[:, None] + squares - 2 * middles @ middles.T + radius**2)
    return 0.2 * np.pi * model.frequencies_mhz[0] * (steps @ steps.T / distances).sum()


@pytest.mark.parametrize(
    "geometry",
    [
        "GW 1 3 -.25 -.25 0 .25 -.25 0 .001;GR 0 4",
        "GA 1 6 .2 0 360 .001",
        "GA 1 16 .2 0 360 .005",
        "GH 1 32 .01 .04 .05 .05 .05 .05 .001;GW 2 1 .05 0 .04 .08 0 .04 .001;"
        "GW 3 3 .08 0 .04 .08 0 0 .001;GW 4 1 .08 0 0 .05 0 0 .001",
    ],
    ids=["square", "hexagon", "ring", "coil"],
)
def test_a_small_loop_or_a_coil_has_its_inductance(geometry):
    model = opened(deck(geometry, "EX 0 1 2 0 1 0", 1)).model
    assert impedances(model)[0].imag == pytest.approx(neumann_ohms(model), rel=0.02)


def test_a_coil_too_large_for_short_segments_at_its_bends_is_warned_of():
    (warning,) = opened(deck("GH 1 1200 .01 2 .05 .05 .05 .05 .001", mhz=1)).warnings
    assert "inductances too low" in warning


def test_a_gap_narrower_than_necs_is_warned_of():
    (warning,) = opened(deck(mhz=80)).warnings
    assert warning.startswith("wire 1 (a.nec, line 2) has segments of 0.16 wavelength")


@pytest.mark.parametrize("content", [deck(*CASES["square loop"]), MAA], ids=["nec", "maa"])
def test_the_mesh_for_a_frequency_does_not_depend_on_the_others(content):
    asked = (21.2, 3.5, 14, 14.35, 50, 7.1)
    together = [
        (mhz, model.wires) for model in opened(content, *asked).models for mhz in model.frequencies_mhz
    ]
    assert together == [(mhz, opened(content, mhz).model.wires) for mhz in asked]
    assert opened(content, 13.9, 14.35).meshes == ()


def test_reversing_a_wire_gives_the_same_nodes():
    forward, backward = (
        build_mesh(graded(read(*cards).model)[0]).nodes
        for cards in (
            ("GW 1 17 0 -5 0 0 5 0 .001", "EX 0 1 4 0 1 0"),
            ("GW 1 17 0 5 0 0 -5 0 .001", "EX 0 1 14 0 1 0"),
        )
    )
    np.testing.assert_allclose(forward, backward[::-1], atol=1e-12)


def test_well_divided_wires_keep_about_their_count():
    model, _ = graded(
        read("GW 1 20 0 0 0 0 0 74.95 .25;GM 1 49 0 0 0 120 0 0 0", "GN 1;EX 0 1 1 0 1 0", 1, 1).model
    )
    assert len(build_mesh(model).positions) == pytest.approx(1000, rel=0.05)


def test_a_large_grid_of_wires_is_not_blown_up():
    grid = "GW 1 30 0 0 0 3 0 0 .002;GM 0 30 0 0 0 0 .1 0 0;GW 2 30 0 0 0 0 3 0 .002;GM 0 30 0 0 0 .1 0 0 2"
    model, _ = graded(read(grid, "EX 0 1 1 0 1 0", 100).model)
    assert 1860 <= sum(wire.segments for wire in model.wires) <= 2 * 1861


@pytest.mark.parametrize(("wavelengths", "warned"), [(70, False), (170, True), (900, True)])
def test_a_deck_too_large_for_a_fine_mesh_is_warned_of(wavelengths, warned):
    _, warnings = graded(read(f"GW 1 700 0 0 0 {wavelengths} 0 0 .001", mhz=299.8).model)
    assert any("too large for short segments" in warning for warning in warnings) == warned


@pytest.mark.parametrize(
    "others", ["LD 2 0 0 0 1e-9 0 0", ";".join(f"EX 0 2 {n} 0 1e-9 0" for n in range(1, 45))]
)
def test_many_loads_or_feeds_leave_a_high_impedance_feed_its_fine_segments(others):
    wires = "GW 1 39 0 -7.09 0 0 7.09 0 .0017;GW 2 44 0 0 500 0 0 505 .0017"
    model = opened(deck(wires, f"EX 0 1 20 0 1 0;{others}", mhz=21.15)).model
    assert near_nec(impedances(model)[:1], [2730.6 - 2004j])


def test_a_feed_beside_a_step_in_radius_is_near_its_converged_value():
    wires = "GW 1 11 0 0 .54864 0 0 0 .0015875;GW 2 21 0 0 0 1.016 0 0 .009525"
    wires += ";GW 3 11 1.016 0 0 1.016 0 .54864 .0015875"
    content = deck(wires, "EX 0 1 11 0 1 0;EX 0 2 1 0 1 0", mhz=148)
    assert near_nec(feeds(solved(content)), feeds(solved(content, "--refine", 4)))
