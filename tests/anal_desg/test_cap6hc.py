import re

import numpy as np
import pytest

from hillclimb.steering import optimum_currents
from support import INPUTS, call, complexes, refusal, results
from support.thesis import TRIANGLE_OHMS, admittance_of, nodal_analysis, triangle_currents, triangle_gain

CHAPTER_7 = ("--set=XL13=100", "--set=XL12=5", "--set=XL23=20")
TARGET = np.array([1, 0.848, 0.2593]) * np.exp(1j * np.radians([0, -148.05, -42.15]))


def answers(currents, starts, *, step=1, iterations=10, labels="60 180"):
    lines = [f"{start} {step}" for start in starts] + [iterations, 10000, 1e-6]
    lines += [f"{abs(current)} {np.angle(current)}" for current in currents]
    return "\n".join(map(str, [*lines, labels]))


def targets():
    """200 beams and nulls that are more than 25 degrees apart."""
    random = np.random.default_rng(1987)
    pairs = (random.integers(0, 360, 2) for _ in range(400))
    return [(beam, null) for beam, null in pairs if abs((beam - null + 180) % 360 - 180) > 25][:200]


def built(data):
    """The currents and input impedance of a network built from the report's henries and farads."""
    siemens = {name: admittance_of(part, data["mhz"]) for name, part in data["parts"].items()}
    branches = [
        (p - 1, q - 1, siemens[f"XC{p}{q}"], siemens[f"XL{p}{q}"], siemens[f"XC{q}{p}"])
        for p, q in ((1, 2), (1, 3), (2, 3))
    ]
    currents, ohms = nodal_analysis(TRIANGLE_OHMS, branches)
    return currents / currents[0], ohms


def assert_true_parts(data):
    assert all(part["farads" if "XC" in name else "henries"] > 0 for name, part in data["parts"].items())


@pytest.mark.parametrize("count", [6, 9])
def test_all_200_targets_are_realised_with_positive_parts(count):
    pairs = targets()
    assert len(pairs) == 200
    for beam, null in pairs:
        wanted = optimum_currents(beam, null)
        flags = ("--modern", f"--variables={count}", "--mhz=1.2")
        data = results("cap6hc", *flags, stdin=answers(wanted, [1] * count))
        assert_true_parts(data)
        currents, ohms = built(data)
        assert currents == pytest.approx(wanted, abs=1e-6)
        assert triangle_gain(currents, null) < 1e-5
        assert complex(*data["input_impedance"]) == pytest.approx(ohms, rel=1e-6)
        assert count == 6 or abs(ohms.imag) < 1e-6 * ohms.real


def test_the_default_inductors_stay_where_they_serve():
    data = results("cap6hc", "--modern", stdin=answers(TARGET, [1] * 6))
    assert [data["values"][name] for name in ("XL13", "XL12", "XL23")] == [10, 15, 22]
    assert data["warnings"] == []


@pytest.mark.parametrize("held", [{}, {"XL12": 15}, {"XL23": 22}, {"XL13": 10, "XL23": 22}])
def test_the_inductors_that_were_not_set_give_way(held):
    wanted, flags = optimum_currents(324, 284), [f"--set={name}={ohms}" for name, ohms in held.items()]
    data = results("cap6hc", "--modern", *flags, stdin=answers(wanted, [1] * 6))
    assert_true_parts(data)
    assert built(data)[0] == pytest.approx(wanted, abs=1e-6)
    assert {name: data["values"][name] for name in held} == held
    assert "default inductors" in data["warnings"][0]
    report = call("cap6hc", "--modern", *flags, stdin=answers(wanted, [1] * 6)).stdout
    printed = [float(ohms) for ohms in re.findall(r"XL\d\d= *(\S+)", report)]
    assert printed == pytest.approx([data["values"][name] for name in ("XL13", "XL12", "XL23")])


def test_with_every_inductor_set_an_exact_design_names_its_opposite_parts():
    wanted, flags = optimum_currents(324, 284), ("--set=XL13=10", "--set=XL12=15", "--set=XL23=22")
    data = results("cap6hc", "--modern", *flags, stdin=answers(wanted, [1] * 6))
    assert built(data)[0] == pytest.approx(wanted, abs=1e-6)
    (warning,) = data["warnings"]
    opposite = [name for name, part in data["parts"].items() if "XC" in name and part["kind"] == "inductor"]
    assert opposite
    assert all(name in warning for name in opposite)


@pytest.mark.parametrize("count", [6, 9])
@pytest.mark.parametrize(
    "wanted", [[1, 0, 0], [1, 1, 1], [1, 0, -1j], [2j, 20, -1], [1, -0.5, -0.5], [1, 0, np.exp(3.1416j)]]
)
def test_zero_equal_and_opposite_currents_get_true_parts_too(wanted, count):
    data = results("cap6hc", "--modern", f"--variables={count}", stdin=answers(wanted, [0] * count))
    assert_true_parts(data)
    assert built(data)[0] == pytest.approx(np.array(wanted) / wanted[0], abs=1e-6)


def test_three_inductors_find_a_network_where_one_exists():
    values = {"XC13": 0.03, "XC12": 0.006, "XC23": 0.03, "XC31": 0.01, "XC21": 0.002, "XC32": 0.014}
    wanted = triangle_currents(values | {"XL13": 95, "XL12": 340, "XL23": 120})
    flags = [f"--set={name}={value}" for name, value in values.items()]
    data = results("cap6hc", "--modern", "--variables=3", *flags, stdin=answers(wanted, [1] * 3))
    assert [data["values"][name] for name in ("XL13", "XL12", "XL23")] == pytest.approx(
        [95, 340, 120], rel=1e-5
    )
    assert data["warnings"] == []


@pytest.mark.parametrize("seed", range(12))
def test_any_choice_of_parts_finds_a_network_where_one_exists(seed):
    random = np.random.default_rng(seed)
    names = ["XL13", "XL12", "XL23", "XC13", "XC12", "XC23", "XC31", "XC21", "XC32"]
    values = dict(zip(names, ([50] * 3 + [0.02] * 6) * np.exp(random.uniform(-2.5, 2.5, 9)), strict=True))
    varied = names[:3] if seed < 5 else random.permutation(names)[: seed - 4].tolist()
    wanted = triangle_currents(values)
    flags = [f"--set={name}={value}" for name, value in values.items() if name not in varied]
    data = results(
        "cap6hc", "--modern", "--vary", ",".join(varied), *flags, stdin=answers(wanted, [1] * len(varied))
    )
    assert triangle_currents(data["values"]) == pytest.approx(wanted, abs=1e-6)
    assert data["warnings"] == []


def test_three_inductors_say_when_they_cannot():
    data = results("cap6hc", INPUTS / "cap6hc/ch7_3l_start.in", "--modern", "--variables=3")
    assert data["hill_height"] < data["initial_hill_height"]
    assert "cannot give these currents" in data["warnings"][0]


@pytest.mark.parametrize("starts", [[100, 134, 23], [0.01] * 6, [0.01] * 6 + [50] * 3])
def test_the_climb_reports_the_currents_and_height_of_its_best_values(starts):
    data = results(
        "cap6hc", "--variables", len(starts), stdin=answers(TARGET, starts, step=0.003, iterations=90)
    )
    currents = triangle_currents(data["values"])
    assert complexes(data["currents"]) == pytest.approx(currents, abs=1e-4)
    assert data["hill_height"] == pytest.approx(np.sum(np.abs(currents - TARGET) ** 2), abs=1e-4)
    assert data["hill_height"] <= data["initial_hill_height"]


def test_the_report_keeps_the_wrong_capacitances_and_warns():
    path = INPUTS / "cap6hc/ch7_6c_result.in"
    faithful, modern = (
        call("cap6hc", path, *CHAPTER_7, "--evaluate-only", *flag) for flag in ([], ["--modern"])
    )
    assert " Cap. of            2 is  1.04247" in faithful.stdout  # 1 / (0.2181 omega): the thesis's 104 nF
    assert " Cap. of            2 is  4.95881" in modern.stdout  # 0.2181 / omega
    assert "--modern gives true farads" in faithful.stderr
    assert modern.stderr == ""
    assert " L1=  2.27364" in faithful.stdout
    assert "  Emax=   5.234239" in faithful.stdout  # the root of 1000 / 36.5


def test_only_the_last_iteration_is_printed():
    report = call("cap6hc", stdin=answers(TARGET, [1] * 6)).stdout
    assert report.count("HHdif=") == 1
    assert "\n \n\n I=    10  HH= " in report


def test_the_climb_turns_back_from_a_singular_trial():
    outcome = call("cap6hc", "--variables=3", stdin=answers(TARGET, [-1, 5, 5]))
    assert outcome.exit_code == 0
    assert " WARNING CURR           2 .... to ZEROES" in outcome.stdout


@pytest.mark.parametrize(
    ("flags", "text", "message"),
    [
        (["--variables=3"], answers(TARGET, [0, 1, 1]), "singular: XL13 is zero"),
        ([], answers([0, 1, 1], [1] * 6), "zero current"),
        ([], answers(TARGET, [1] * 9), "--variables"),
        (["--mhz=0"], "", "--mhz from"),
    ],
)
def test_refusals(flags, text, message):
    assert message in refusal("cap6hc", *flags, stdin=text)


def test_phases_that_look_like_degrees_and_a_null_on_the_beam_are_pointed_out():
    text = "1 1\n" * 6 + "2\n1\n0.1\n1 0\n0.8 -148\n0.3 0\n60 420"
    warnings = results("cap6hc", "--modern", stdin=text)["warnings"]
    assert "line 11: the phase -148 is read as radians" in warnings[0]
    assert "on top of the beam" in warnings[1]
