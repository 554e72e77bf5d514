import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import INPUTS, call, complexes, refusal, results
from support.thesis import triangle_currents

EXAMPLE = INPUTS / "anal_desg/ch4_ex1.in"
NAMES = ("XL13", "XL12", "XL23", "XC13", "XC31", "XC21", "XC32")


def settings(values):
    return [f"--set={name}={value}" for name, value in values.items()]


@given(st.lists(st.floats(0.01, 100), min_size=9, max_size=9))
def test_the_analysis_agrees_with_a_nodal_one(numbers):
    values = dict(zip(NAMES, numbers, strict=False))
    text = f"(0.001,{numbers[7]}) (0,{numbers[8]})\n(2,1)"
    currents = complexes(results("anal_desg", "--modern", *settings(values), stdin=text)["currents"])
    expected = triangle_currents(values | {"XC12": numbers[7] - 0.001j, "XC23": numbers[8]})
    assert currents / currents[0] == pytest.approx(expected, abs=1e-8)


def test_only_modern_brings_phases_within_half_a_turn():
    text = "(0.0,0.01) (0.0,25.0)\n(-1.0,1.0)"
    assert "PHS2 =  -264.40" in call("anal_desg", stdin=text).stdout
    assert "PHS2 =    95.60" in call("anal_desg", "--modern", stdin=text).stdout


def test_a_value_too_wide_for_its_field_is_stars_only_by_default():
    assert "XC31 =  ******" in call("anal_desg", EXAMPLE, "--set", "xc31=1e3").stdout
    assert "XC31 =  1000.00" in call("anal_desg", EXAMPLE, "--set", "xc31=1e3", "--modern").stdout


def test_anal_desg_goes_on_to_design_for_its_own_currents():
    data = results("anal_desg", EXAMPLE, "--modern")
    design, currents = data["design"], complexes(data["currents"])
    values = design["values"] | {name: complex(*design[name]) for name in ("XC12", "XC23")}
    assert triangle_currents(values) == pytest.approx(currents / currents[0], abs=1e-10)


@pytest.mark.parametrize("seed", range(6))
def test_design_gives_the_currents_and_newton_agrees(seed):
    random = np.random.default_rng(seed)
    fixed = dict(zip(NAMES, [*random.uniform(5, 100, 3), *random.uniform(0.001, 1, 4)], strict=True))
    amplitudes, phases = random.uniform(-2, 2, 3), random.uniform(-180, 180, 3)
    text = "\n".join(f"{a} {p}" for a, p in zip(amplitudes, phases, strict=True))
    direct, newton = (results("design", *settings(fixed), *flags, stdin=text) for flags in (["--modern"], []))
    found = {name: complex(*direct[name]) for name in ("XC12", "XC23")}
    wanted = amplitudes * np.exp(1j * np.radians(phases))
    assert triangle_currents(fixed | found) == pytest.approx(wanted / wanted[0], rel=1e-6)
    assert [complex(*newton[name]) for name in found] == pytest.approx(list(found.values()), rel=1e-4)
    assert newton["input_current"] == pytest.approx(direct["input_current"], rel=1e-3)
    active = [name for name, value in found.items() if (1j * value).real < 0]
    assert direct["negative_resistance"] == active
    assert sum("negative resistance" in warning for warning in direct["warnings"]) == len(active)


def test_rounding_does_not_pass_for_a_negative_resistance():
    # With no voltage across element 3, branch 2-3 carries no power, so XC23 is lossless.
    assert results("design", stdin="1 0\n-1 0\n0 0")["negative_resistance"] == ["XC12"]


def test_design_makes_eleven_passes_and_modern_one():
    path = INPUTS / "design/ch5_90_135.in"
    faithful, modern = call("design", path), call("design", path, "--modern")
    assert (faithful.stdout.count("number of iterations"), modern.stdout.count("number of iterations")) == (
        11,
        1,
    )
    assert "XC12=     0.0000 +j   0.1103 XC12=    -0.0004 +j   0.1106\n End of" in faithful.stdout
    assert "XC12=     0.0000 +j   0.1103 XC23=     0.0004 +j   0.1106\n End of" in modern.stdout
    assert "susceptances" in faithful.stderr
    assert "susceptances" not in modern.stderr


@pytest.mark.parametrize(
    ("program", "arguments", "text", "message"),
    [
        ("anal_desg", [], "(0,1) (0,1)\n(0,0)", "line 2: .* zero current"),
        ("design", [], "0 0\n0 0\n0 0", "every wanted current is zero"),
        ("design", ["--set", "XL13=0"], "", "singular"),
        ("design", ["--set", "XL31=1"], "", "did you mean"),
        ("design", ["--set", "XC12=1"], "", "solves for it"),
        ("design", ["--set", "XL13=1,5"], "", "decimal point"),
        ("design", ["--set", "XL13"], "", "NAME=VALUE"),
    ],
)
def test_refusals(program, arguments, text, message):
    assert re.search(message, refusal(program, *arguments, stdin=text))
