"""Power synthesis for arrays. Fixed values come from the same separate program as the goldens."""

import numpy as np
import pytest

from phasewright.synth.power import feeds
from support import EXAMPLES, complexes
from support.synth_runs import power

FLAT_TOP = "pattern const; alpha 0.4; spacing 0.5; sector_deg 30; elements "


def ratio(weights):
    return abs(weights).max() / abs(weights).min()


def misfit(weights, sector_sine):
    """σ0 of a half-wave array for a flat top, from its weights alone."""
    xi, dxi = np.polynomial.legendre.leggauss(3 * len(weights) + 20)
    level = abs(np.polyval(weights[::-1], np.exp(1j * np.pi * sector_sine * xi))) ** 2
    return dxi @ (0.5 - level / (dxi @ level)) ** 2


@pytest.mark.parametrize(("elements", "sigma"), [(8, 0.438871335), (16, 0.440487553), (64, 0.440930378)])
def test_more_elements_approach_the_line_source(elements, sigma):
    spacing = 5 / (np.pi * elements * 0.5)
    result = power(f"pattern const; alpha 0.4; elements {elements}; spacing {spacing!r}; sector_deg 30")
    assert result["branches"]["best"]["sigma"] == pytest.approx(sigma, abs=1e-8)


def test_sixteen_elements_need_3_6_to_1_where_the_real_branch_needs_96():
    branches = power((EXAMPLES / "synth" / "flat_top.txt").read_text())["branches"]
    expected = {
        "best": (0.415117, 0.007038, 0.75, -22.9, 3.6, 0.43),
        "real": (0.420281, 0.007884, 0.73, -17.9, 96.0, 0.15),
    }
    digits = {
        "sigma": 6,
        "sigma0": 6,
        "ripple_db": 2,
        "sidelobe_db": 1,
        "amplitude_ratio": 1,
        "feed_efficiency": 2,
    }
    for name, ours in branches.items():
        assert tuple(round(ours[key], places) for key, places in digits.items()) == expected[name]
        assert misfit(complexes(ours["weights"]), 0.5) == pytest.approx(ours["sigma0"], abs=1e-10)
    assert 2 ** branches["best"]["free_roots"] == 64
    assert round(branches["best"]["worst_amplitude_ratio"]) == 32


def test_256_elements_are_certified_and_fed_nearly_as_evenly_as_can_be():
    best = power(FLAT_TOP + "256")["branches"]["best"]
    weights = complexes(best["weights"])
    assert best["certified"]
    assert best["worst_amplitude_ratio"] is None
    assert misfit(weights, 0.5) == pytest.approx(best["sigma0"], abs=1e-9)
    # Every equivalent feed has the same product of end amplitudes and the same mean power.
    least_possible = np.sqrt(np.mean(abs(weights) ** 2) / abs(weights[0] * weights[-1]))
    assert ratio(weights) < 1.8 * least_possible


def test_the_search_finds_what_enumeration_finds(monkeypatch):
    weights = complexes(power(FLAT_TOP + "32; branch real")["branches"]["real"]["weights"])
    enumerated = feeds.easiest_feed(weights)
    monkeypatch.setattr(feeds, "MOST_ENUMERATED", 0)
    searched = feeds.easiest_feed(weights)
    assert enumerated.worst_ratio is not None
    assert ratio(searched.current) == pytest.approx(ratio(enumerated.current))
    assert abs(np.fft.fft(searched.current, 200)) == pytest.approx(abs(np.fft.fft(weights, 200)), abs=1e-9)


def test_a_cosecant_beam_falls_as_the_cosecant_on_the_side_asked_for():
    best = power((EXAMPLES / "synth" / "cosecant.txt").read_text())["branches"]["best"]
    sine = np.sin(np.radians(np.arange(9, 36)))
    above, below = (
        abs(np.polyval(complexes(best["weights"])[::-1], np.exp(1j * np.pi * s))) for s in (sine, -sine)
    )
    assert best["certified"]
    assert np.ptp(20 * np.log10(above * sine)) < 3.5
    assert np.all(below < above / 2)


def test_a_grating_lobe_in_view_is_a_warning():
    (warning,) = power("pattern const; alpha 0.4; elements 6; spacing 0.8; sector_deg 30")["warnings"]
    assert "grating lobe beyond 48.6 degrees" in warning  # asin(1/0.8 - 0.5)
