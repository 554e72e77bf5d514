"""An interpolated sweep against each frequency's own solution."""

import numpy as np
import pytest

from mininec.engines.modern import sweeping
from mininec.engines.modern.mesh import build_mesh
from mininec.engines.modern.solution import solve, sweep
from phasewright.solve.merit import feeds_of
from support.decks import DIPOLE, deck, opened, solved

FEED = "EX 0 1 9 0 1 0"
FRAME = (
    "GW 2 3 6 0 0 6 .4 0 .005;GW 3 3 6 .4 0 6.4 .4 0 .005;"
    "GW 4 3 6.4 .4 0 6.4 0 0 .005;GW 5 3 6.4 0 0 6 0 0 .005"
)
MASTS = ";".join(f"GW {k} 6 {4 * k} {k * k % 7} 0 {4 * k} {k * k % 7} 5 .01" for k in range(1, 7))
DECKS = {
    "traps": deck(control=f"{FEED};LD 6 1 4 4 400 3e-6 3e-11;LD 6 1 14 14 400 3e-6 3e-11", mhz=21),
    "a tiny sharp tank": deck(control=f"{FEED};LD 1 1 5 5 1e4 1e-11 1.29236e-5", mhz=21),
    "a far-off tuned frame": deck(f"{DIPOLE};{FRAME}", f"{FEED};LD 0 2 2 2 0 0 1.2e-10", 21),
    "a magnetic loop": deck(FRAME, "EX 0 2 2 0 1 0;LD 0 4 2 2 0 0 1e-10;LD 5 0 0 0 5.8e7", 21),
    "a long line": deck(f"{DIPOLE};GW 2 3 0 0 9 0 .1 9 .001", "EX 0 2 2 0 1 0;TL 1 9 2 2 450 120", 21),
    "six currents": deck(MASTS, "GN 1;" + ";".join(f"EX 6 {k} 1 0 1 {k - 3}" for k in range(1, 7)), 21, 1),
    "soil": deck("GW 1 17 0 -5 1 0 5 3 .001", f"GN 2 0 0 0 13 .005;{FEED}", 21, 1),
}


def counted(model, spoil=lambda solution: solution):
    calls = []

    def solver(mhz, double):
        calls.append(mhz)
        return spoil(next(each for each in truth if each.mhz == mhz))

    truth = list(sweep(model, double=True))
    return list(sweeping.interpolated(build_mesh(model), solver, model.frequencies_mhz)), truth, calls


@pytest.mark.parametrize("name", DECKS)
def test_a_few_solutions_give_every_frequency(name):
    (model,) = opened(DECKS[name], *np.linspace(11, 21, 101)).models
    found, truth, calls = counted(model)
    assert len(calls) <= 30
    for ours, own in zip(found, truth, strict=True):
        assert ours.mhz == own.mhz
        for one, other in zip(feeds_of(ours), feeds_of(own), strict=True):
            assert one.impedance == pytest.approx(other.impedance, rel=1e-3)
        gains = [each.gain_dbi([10, 60], [0, 200], each.voltages)[:, 2] for each in (ours, own)]
        assert gains[0] == pytest.approx(gains[1], abs=0.01)


def test_where_no_fit_holds_every_frequency_is_solved_once():
    noise = np.random.default_rng(1)

    def spoil(solution):
        solution.admittance[:] *= 1 + 0.01 * noise.normal()
        return solution

    model = opened(deck(), *np.linspace(13, 14, 90)).model
    found, truth, calls = counted(model, spoil)
    assert sorted(calls) == list(model.frequencies_mhz)
    assert np.allclose([each.admittance for each in found], [each.admittance for each in truth], rtol=1e-12)


def test_solutions_too_large_to_hold_are_not_held(monkeypatch):
    monkeypatch.setattr(sweeping, "_MOST_BYTES", 3000)
    assert len(counted(opened(deck(), *np.linspace(13, 14, 30)).model)[2]) == 30


def test_frequencies_keep_their_order_and_their_repeats():
    frequencies = [*np.random.default_rng(2).permutation(np.linspace(13, 14, 30)), 13.0]
    model = opened(deck(), *frequencies).model
    found = list(sweep(model))
    assert [each.mhz for each in found] == list(model.frequencies_mhz)
    assert found[3].admittance == pytest.approx(solve(model, frequencies[3]).admittance, rel=1e-3)


@pytest.mark.parametrize("ground", ["GN -1", "GN 3 0 0 0 13 .005"])
def test_a_sweeps_figures_are_those_of_each_frequency_alone(ground):
    beam = deck(
        "GW 1 17 0 -5 12 0 5 12 .01;GW 2 17 -3 -5.3 12 -2 5.3 12 .01", f"{ground};LD 5 0 0 0 1e6;{FEED}", 15
    )
    swept = solved(beam, "--sweep", 13, 15, 0.02)["frequencies"]
    every = solved(beam, "--sweep", 13, 15, 0.02, "--every-frequency")["frequencies"]
    for index in (1, 37, 64, 99):
        (alone,) = solved(beam, "--frequency", swept[index]["mhz"])["frequencies"]
        assert every[index]["feeds"] == alone["feeds"]
        assert swept[index]["efficiency"] == pytest.approx(alone["efficiency"], rel=1e-4)
        for key in alone:
            if key.endswith(("_db", "_dbi", "_deg")):
                assert swept[index][key] == pytest.approx(alone[key], abs=0.11 if "deg" in key else 0.01), key
