"""Which ground a deck gets. Expected gains are nec2c 1.3's."""

import re

import numpy as np
import pytest

from dialects.errors import InputError
from mininec.engines.modern.junctions import ground_kind
from mininec.engines.modern.solution import solve
from support.decks import MAA, deck, impedances, near_nec, nec2c, needs_nec2c, opened

MAST, ROD, RAISED = (f"GW 1 11 0 0 {low} 0 0 10 .005" for low in (0, -1, 1))
FEED = "EX 0 1 1 0 1 0"
SOIL = "0 0 0 13 .005"
SCREEN = "GN 0 60 0 0 13 .005 20 .001"


def gains(model, zenith, azimuth):
    solution = solve(model, model.frequencies_mhz[0])
    return solution.gain_dbi(zenith, azimuth, solution.voltages)[:, 2]


@pytest.mark.parametrize(
    ("cards", "direction", "dbi"),
    [
        ("GN 1 0 0 0 0 0 13 .005 0 0;RP 3 1 1", (85, 0), -6.36),
        ("GN 1;GD 0 0 0 0 13 .005 0 0;RP 2 1 1", (85, 180), 5.09),
        (f"{SCREEN};RP 0 1 1", (75, 0), -1.02),
    ],
)
def test_the_mode_of_rp_says_what_shapes_the_pattern(cards, direction, dbi):
    model = opened(deck(MAST, f"{FEED};{cards}", 7.2, 1)).model
    assert gains(model, *direction)[0] == pytest.approx(dbi, abs=0.1)


@needs_nec2c
def test_each_mode_is_a_run_with_nec2cs_pattern(tmp_path):
    modes = (0, 2, 3, 4, 5, 6)
    patterns = ";".join(f"RP {mode} 4 3 1000 25 0 18 90" for mode in modes)
    cards = f"{FEED};GN 0 60 0 0 13 .005 45 .001;GD 0 0 0 0 80 4 70 3;{patterns}"
    content = deck("GW 1 11 5 0 60 5 0 70 .005", cards, 7.2)
    contents = opened(content)
    for run, table in zip(
        (contents, *contents.later_runs),
        nec2c(content, tmp_path).split("RADIATION PATTERNS")[1:],
        strict=True,
    ):
        rows = [row.split()[:5] for row in table.splitlines() if re.match(r" *\d+\.\d\d +\d+\.\d\d ", row)]
        zenith, azimuth, *_, dbi = np.array(rows, dtype=float).T
        np.testing.assert_allclose(
            10 ** (gains(run.model, zenith, azimuth) / 20), 10 ** (dbi / 20), atol=0.03
        )


@pytest.mark.parametrize(
    ("geometry", "card", "choice", "kind"),
    [
        (RAISED, f"GN 2 {SOIL}", None, "sommerfeld"),
        (RAISED, f"GN 0 {SOIL}", None, "sommerfeld"),
        (RAISED, SCREEN, None, "mininec"),
        (RAISED, SCREEN.replace("GN 0", "GN 2"), None, "sommerfeld"),
        (RAISED, f"GN 3 {SOIL}", None, "mininec"),
        (RAISED, f"GN 3 {SOIL}", "sommerfeld", "sommerfeld"),
        (RAISED, f"GN 2 {SOIL}", "mininec", "mininec"),
        (RAISED, "GN 1", "sommerfeld", "perfect"),
        (ROD, f"GN 2 {SOIL}", None, "sommerfeld"),
        (MAST, f"GN 2 {SOIL}", None, "mininec"),
        (f"{RAISED};GW 2 5 1 0 .001 11 0 .001 .0005", f"GN 2 {SOIL}", None, "sommerfeld"),
    ],
)
def test_the_ground_that_is_used(geometry, card, choice, kind):
    assert ground_kind(opened(deck(geometry, f"{FEED};{card}", 7, 1), ground=choice).model) == kind


def test_an_mmana_file_keeps_mininecs_ground_unless_asked():
    real = MAA.replace("0,\t20.0", "2,\t20.0")
    kinds = [ground_kind(opened(real, ground=choice).model) for choice in (None, "sommerfeld")]
    assert kinds == ["mininec", "sommerfeld"]


def test_a_low_wire_over_soil_is_near_nec2c_and_needs_no_warning():
    contents = opened(deck("GW 1 11 0 0 .3 0 0 3.3 .01", f"GN 2 {SOIL};EX 0 1 6 0 1 0", 7.1))
    assert impedances(contents.model)[0].real == pytest.approx(6.22, rel=0.1)
    assert near_nec(impedances(contents.model), [6.22 - 2200j])
    assert contents.warnings == ()


def test_gn_0_is_warned_of_only_where_nec_would_differ():
    low, high = (opened(deck(RAISED, f"{FEED};GN 0 {SOIL}", mhz)).warnings for mhz in (7, 70))
    assert "line 5: GN 0 gets the true half-space" in low[0]
    assert not any("GN 0" in warning for warning in high)


@pytest.mark.parametrize(("card", "choice"), [(f"GN 3 {SOIL}", None), (f"GN 2 {SOIL}", "mininec")])
def test_mininecs_ground_takes_no_buried_wire(card, choice):
    with pytest.raises(InputError, match=r"line 2\) is buried.*--ground sommerfeld"):
        opened(deck(ROD, f"{FEED};{card}"), ground=choice)
