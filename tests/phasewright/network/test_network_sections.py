import cmath
import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from dialects.errors import InputError
from phasewright.phasors import phasor, split_phasors
from support import call, results

impedances = st.builds(complex, st.floats(1, 1000), st.integers(-500, 500))


def through(data, load):
    """The input voltage and current for 1 A in the load, working back through the ladder."""
    volts, amperes = load, 1
    for name in reversed(data["parts"]):
        if name in ("XC", "X1", "X2"):
            volts += 1j * data[name] * amperes
        elif data[name] is not None:
            amperes += volts / (1j * data[name])
    return volts, amperes


@pytest.mark.parametrize("kind", ["pi", "tee"])
@given(impedances, impedances, st.integers(-359, 359), st.sampled_from([1, -1]))
def test_a_section_shows_its_impedance_and_gives_its_lag(kind, wanted, load, lag, sign):
    wanted, load = sign * wanted, sign * load
    excess = cmath.phase(wanted / load) if kind == "pi" else 0
    assume(abs(math.sin(math.radians(lag) + excess)) > 0.01)
    volts, amperes = through(results("phasewright", "network", kind, wanted, load, lag), load)
    assert volts / amperes == pytest.approx(wanted, rel=1e-7)
    assert amperes / abs(amperes) == pytest.approx(cmath.rect(1, math.radians(lag)), abs=1e-7)


def test_the_lag_may_be_that_of_the_voltage():
    data = results("phasewright", "network", "pi", "600+j150", "75-j30", "-60", "--voltage-lag")
    assert np.angle(through(data, 75 - 30j)[0] / (75 - 30j), deg=True) == pytest.approx(-60)


def test_parts_are_the_thesis_values():
    arguments = ("phasewright", "network", "pi", 91.2, 124.01, 39.5, "--mhz", 7)
    parts = results(*arguments)["parts"]
    assert parts["XA"]["farads"] == pytest.approx(33.68e-12, abs=0.005e-12)
    assert parts["XC"]["henries"] == pytest.approx(67.65 / (14e6 * math.pi), rel=1e-4)
    assert "capacitor, 33.685 pF" in call(*arguments).stdout


def test_an_l_network_has_an_arm_left_out():
    assert results("phasewright", "network", "pi", 50, 100, 45)["parts"]["XA"] == {
        "kind": "open",
        "ohms": None,
    }
    assert results("phasewright", "network", "tee", 50, 100, 45)["parts"]["X2"] == {"kind": "wire", "ohms": 0}


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["pi", 50, 100, 0], 1, "no PI section exists"),
        (["tee", 50, 100, -180], 1, "no TEE section exists"),
        (["pi", 50, "j30", 60], 2, "without resistance"),
        (["tee", 50, -20, 60], 2, "negative resistance"),
        (["pi", "50,5", 20, 60], 2, "decimal points"),
    ],
)
def test_a_section_that_cannot_exist_is_refused(arguments, status, message):
    outcome = call("phasewright", "network", *arguments)
    assert (outcome.exit_code, outcome.stdout) == (status, "")
    assert message in outcome.stderr


@pytest.mark.parametrize("text", ["tee\n50 100 30", "T 50 100 30", "'TEE',50,100,30", "TEE,,\n50,100,30"])
def test_ways_to_write_a_section_file(text):
    data = results("phasewright", "network", "section", "-", stdin=text)
    assert [data["X1"], data["X2"], data["X3"]] == pytest.approx([54.82, -31.78, -141.42], abs=0.005)


@pytest.mark.parametrize(
    ("text", "line"), [("", 1), ("EL\n1 2 3", 1), ("pi\n", 2), ("pi\n1,5 2 3", 2), ("pi\n1 2 3\ntee", 3)]
)
def test_a_wrong_section_file_names_its_line(text, line):
    assert f"line {line}: expected" in call("phasewright", "network", "section", "-", stdin=text).stderr


@pytest.mark.parametrize(
    "text", ["3-4j", "3-J4", "3 - j4", "3−4i", "(3, -4)", "(3-4j)", "30d-1-40e-1j", "5@-53.130102354"]
)
def test_spellings_of_a_complex_number(text):
    assert [phasor(word, "z", None) for word in split_phasors(f"{text}, -j")] == pytest.approx([3 - 4j, -1j])


@pytest.mark.parametrize("text", ["", "3-4", "3j4", "nan", "1@", "(1,2,3)", "1..2j", "1e99j"])
def test_other_spellings_are_refused(text):
    with pytest.raises(InputError, match="expected z"):
        phasor(text, "z", None)
