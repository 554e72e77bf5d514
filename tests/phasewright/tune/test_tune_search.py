"""What a tuning finds. Best known values are those of scipy's SLSQP or differential evolution."""

import numpy as np
import pytest
from scipy.optimize import minimize

from dialects.shell.text import read_text
from phasewright.tune import search
from phasewright.tune.quadratic import least_quadratic
from phasewright.tune.reader import read_tuning_job
from phasewright.tune.trials import Trials
from support import EXAMPLES, results
from support.decks import deck, nec2c, nec2c_impedances, needs_nec2c
from support.tuning import BEAM, BEAM_RANGES, DIPOLE, FORWARD, TRIM, job, tune, tuned, written

EAST = "--toward", 90, 0


def example(folder, name, *options):
    path = EXAMPLES / f"tune/{name}.toml"
    return results("phasewright", "tune", path, "-o", folder / "best.nec", "--workers", 1, *options)


def test_an_inverted_v_is_matched(tmp_path):
    found = example(tmp_path, "inverted_v")
    assert found["symbols"] == pytest.approx({"half": 10.389, "droop": 37.99}, rel=2e-3)
    assert written(tmp_path)[0]["feeds"][0]["swr"] < 1.005


@pytest.mark.parametrize(
    ("name", "starts", "ohms", "swr", "best"),
    [("yagi", 2, 25, 1.5, 7.516), ("long_yagi", 1, 50, 1.3, 12.603)],
)
def test_a_yagi_reaches_its_best_known_gain_within_its_limits(name, starts, ohms, swr, best, tmp_path):
    found = example(tmp_path, name, "--starts", starts)
    band = written(tmp_path, *EAST, "--reference", ohms)
    least = min(each["toward"]["gain_dbi"] for each in band)
    assert least == pytest.approx(best, abs=0.05)
    assert least == pytest.approx(found["value"], abs=1e-4)
    assert all(each["toward"]["front_to_back_db"] >= 20 and each["feeds"][0]["swr"] <= swr for each in band)
    assert [limit["binds"] for limit in found["limits"]] == [True, True, False][: len(found["limits"])]


def test_a_stack_leaves_no_hole(tmp_path):
    example(tmp_path, "stack", "--starts", 2)
    gains = [written(tmp_path, "--toward", 90, up)[0]["toward"]["gain_dbi"] for up in (4, 10, 16)]
    assert min(gains) == pytest.approx(11.887, abs=0.05)


@needs_nec2c
def test_a_dipole_is_trimmed_to_necs_resonance(tmp_path):
    (tmp_path / "a.nec").write_text(DIPOLE)
    assert "5.3" in tune(tmp_path / "a.nec", "--vary", "half=4.5:5.5", "-o", tmp_path / "best.nec").stdout
    half = (tmp_path / "best.nec").read_text().split("half=")[1].split()[0]
    plain = deck(f"GW 1 9 0 -{half} 0 0 {half} 0 0.001", "EX 0 1 5 0 1 0;XQ")
    assert abs(nec2c_impedances(nec2c(plain, tmp_path))[0].imag) < 6


@pytest.mark.parametrize("seed", range(3))
def test_a_false_summit_is_left_behind(seed, tmp_path):
    """A wire's broadside gain rises to that of the extended double Zepp, at 1.25 waves, and again later."""
    wire = deck("SY len=66;SY n=2*int(len/3)+1;GW 1 n 0 -len/2 0 0 len/2 0 0.001", "EX 0 1 (n+1)/2 0 1 0")
    found = tuned(tmp_path, wire, f"[vary];len = [8, 70];{FORWARD}", "--seed", seed)
    assert found["symbols"]["len"] / 21.414 == pytest.approx(1.25, abs=0.02)
    assert found["value"] == pytest.approx(5.15, abs=0.1)


def test_a_narrow_resonance_is_found_from_afar(tmp_path):
    whip = deck(
        "SY coil=20uH, shunt=500pF;GW 1 8 0 0 0 0 0 2.5 0.005",
        "GN 1;LD 0 1 4 4 3 coil 0;NT 1 1 1 1 0 2*pi*1.9e6*shunt 0 0 0 0;EX 0 1 1 0 1 0",
        mhz=1.9,
        ge=1,
    )
    ranges = '[vary];coil = ["10uH", "900uH"];shunt = ["100pF", "20nF"];[goal];least = "swr"'
    assert tuned(tmp_path, whip, ranges, "--starts", 1)["value"] < 1.01


def test_a_symbol_that_picks_a_segment_is_searched_step_by_step(tmp_path):
    """The farther from the centre a feed is, the higher its resistance."""
    wire = deck("SY at=8;GW 1 15 0 -5.2 0 0 5.2 0 0.001", "EX 0 1 at+0 0 1 0")
    tables = '[vary];at = [2, 8];[goal];most = "resistance_ohms";[[limit]];quantity = "swr";max = 6'
    swrs = [each["feeds"][0]["swr"] for each in _table(tmp_path, wire, "at=2:8:1")]
    farthest = 2 + next(index for index, swr in enumerate(swrs) if swr <= 6)
    assert 2 < farthest < 7
    assert tuned(tmp_path, wire, tables, "--starts", 1)["symbols"] == {"at": farthest}


def test_a_symbol_that_must_be_whole_stays_so(tmp_path):
    stack = deck("SY more=1;GW 1 5 0 -5 0 0 5 0 0.001;GM 1 more 0 0 0 3 0 0 0", "EX 0 1 3 0 1 0")
    gains = [each["toward"]["gain_dbi"] for each in _table(tmp_path, stack, "more=1:4:1", *EAST)]
    found = tuned(tmp_path, stack, f"[vary];more = [1, 4];{FORWARD}")
    assert found["symbols"] == {"more": 1 + np.argmax(gains)} != {"more": 1}


def _table(folder, model, setting, *options):
    (folder / "best.nec").write_text(model)
    return written(folder, "--set", setting, *options)


@pytest.mark.parametrize(
    ("quantity", "side", "bound", "figure"),
    [
        ("front_to_back_db", "min", 10.5, lambda f: f["toward"]["front_to_back_db"]),
        ("front_to_rear_db", "min", 10.5, lambda f: f["toward"]["front_to_rear_db"]),
        ("rdf_db", "max", 6.5, lambda f: f["toward"]["rdf_db"]),
        ("swr", "max", 1.3, lambda f: f["feeds"][0]["swr"]),
        ("resistance_ohms", "min", 45, lambda f: f["feeds"][0]["impedance"][0]),
        ("efficiency", "min", 0.985, lambda f: f["efficiency"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_quantity_binds_as_solve_finds_it(quantity, side, bound, figure, tmp_path):
    lossy = BEAM.replace("EX 0", "LD 5 0 0 0 2e6\nEX 0")
    tables = f'{BEAM_RANGES}{FORWARD}[[limit]];quantity = "{quantity}";{side} = {bound}'
    (limit,) = tuned(tmp_path, lossy, tables, "--starts", 1)["limits"]
    value = figure(written(tmp_path, *EAST)[0])
    assert (limit["kept"], limit["binds"]) == (True, True)
    assert value == pytest.approx(limit["value"], rel=1e-4)
    assert 0 <= (value - bound) * (1 if side == "min" else -1) < 0.005 * bound


def test_the_least_reactance_is_resonance(tmp_path):
    tuned(tmp_path, DIPOLE, TRIM.replace("swr", "reactance_ohms"))
    assert written(tmp_path)[0]["feeds"][0]["impedance"][1] == pytest.approx(0, abs=0.1)


def test_an_expression_follows_the_symbols_that_depend_on_those_varied(tmp_path):
    model = DIPOLE.replace("half=5.3", "half=5.3, span=2*half")
    found = tuned(
        tmp_path,
        model,
        '[vary];half = [4, 6];[goal];least = "span";[[limit]];quantity = "reactance_ohms";min = -30',
    )
    assert found["value"] == pytest.approx(2 * found["symbols"]["half"])
    assert found["symbols"]["half"] < 5.15
    assert written(tmp_path)[0]["feeds"][0]["impedance"][1] == pytest.approx(-30, abs=0.1)


def test_a_tuned_deck_is_left_as_it_is(tmp_path):
    first = tuned(tmp_path, DIPOLE, TRIM, "--starts", 2)
    again = tuned(tmp_path, (tmp_path / "best.nec").read_text(), TRIM, "--starts", 2)
    assert (again["symbols"], again["search"]["agreeing"]) == (first["symbols"], 2)


def test_a_result_at_the_end_of_its_range_is_said_to_be(tmp_path):
    found = tuned(tmp_path, DIPOLE, TRIM.replace("5.5", "4.9"))
    assert (found["symbols"], found["at_range_ends"]) == ({"half": 4.9}, {"half": "high"})


@pytest.mark.parametrize(
    ("limits", "named", "spared"),
    [
        ('quantity = "gain_dbi";min = 12', ["gain_dbi at 90 deg at least 12 (line 13"], "swr"),
        (
            'expression = "boom";min = 4;[[limit]];expression = "boom + drv";max = 8',
            ["boom at least 4", "together with boom + drv at most 8"],
            "swr",
        ),
    ],
)
def test_impossible_limits_are_named_and_nothing_is_written(limits, named, spared, tmp_path):
    tables = f'{BEAM_RANGES}{FORWARD}[[limit]];quantity = "swr";max = 9;[[limit]];{limits}'
    done = tune(job(tmp_path, BEAM, tables), "-o", tmp_path / "best.nec", "--starts", 2)
    message = done.stderr.splitlines()[-1]
    assert (done.exit_code, done.stdout) == (1, "")
    assert all(words in message for words in named)
    assert spared not in message
    assert not (tmp_path / "best.nec").exists()


def test_a_result_that_solve_would_doubt_is_doubted(tmp_path):
    """Over MININEC's ground the gain of a low dipole has no bound."""
    low = deck("SY h=5;GW 1 9 0 -5 h 0 5 h 0.001", "GN 3 0 0 0 13 0.005;EX 0 1 5 0 1 0", ge=1)
    found = tuned(tmp_path, low, f"[vary];h = [0.5, 5];{FORWARD}elevation_deg = 80", "--starts", 1)
    assert any("does not balance" in warning for warning in found["warnings"])


def test_an_interrupted_descent_keeps_what_it_gained(tmp_path, monkeypatch):
    scores = Trials.scores

    def until_interrupted(trials, point):
        if trials.solves > 6:
            raise KeyboardInterrupt
        return scores(trials, point)

    monkeypatch.setattr(Trials, "scores", until_interrupted)
    done = tune(job(tmp_path, DIPOLE.replace("5.3", "4.5"), TRIM), "-o", tmp_path / "best.nec")
    assert done.exit_code == 130
    assert "until it was interrupted" in done.stdout
    assert (
        written(tmp_path)[0]["feeds"][0]["swr"]
        < 4
        < _table(tmp_path, DIPOLE, "half=4.5")[0]["feeds"][0]["swr"]
    )


def test_progress_is_told_from_the_start(tmp_path):
    told = []
    search.tune(
        read_tuning_job(read_text(job(tmp_path, DIPOLE, TRIM))), starts=3, progress=lambda *a: told.append(a)
    )
    assert (told[0][:2], told[-1][:2]) == ((0, 3), (3, 3))
    assert told[-1][2] < told[0][2]


def test_the_step_is_that_of_slsqp():
    random = np.random.default_rng(0)
    for _ in range(5):
        root, cost, slopes = random.normal(size=(4, 4)), 5 * random.normal(size=4), random.normal(size=(9, 4))
        curvature, rows = root @ root.T + np.eye(4), random.random(9)
        expected = minimize(
            lambda x, c, h: c @ x + x @ h @ x / 2,
            np.zeros(4),
            args=(cost, curvature),
            constraints={"type": "ineq", "fun": lambda x, r, s: r + s @ x, "args": (rows, slopes)},
            tol=1e-12,
        ).x
        assert least_quadratic(curvature, cost, slopes, rows)[0] == pytest.approx(expected, abs=1e-5)
