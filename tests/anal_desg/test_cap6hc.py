import numpy as np
import pytest

from hillclimb.steering import optimum_currents
from support import INPUTS
from thesis_support import (
    TRIANGLE_OHMS,
    admittance_of,
    call,
    complex_array,
    nodal_analysis,
    results,
    triangle_currents,
    triangle_gain,
)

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


@pytest.mark.parametrize(("count", "flags"), [(9, ()), (6, CHAPTER_7)])
def test_all_200_targets_are_realised_with_positive_parts(count, flags):
    pairs = targets()
    assert len(pairs) == 200
    for beam, null in pairs:
        wanted = optimum_currents(beam, null)
        data = results(
            "cap6hc",
            "--modern",
            "--variables",
            count,
            "--mhz=1.2",
            *flags,
            stdin=answers(wanted, [1] * count),
        )
        assert all(part["farads" if "XC" in name else "henries"] > 0 for name, part in data["parts"].items())
        currents, ohms = built(data)
        assert currents == pytest.approx(wanted, abs=1e-6)
        assert triangle_gain(currents, null) < 1e-5
        assert complex(*data["input_impedance"]) == pytest.approx(ohms, rel=1e-6)
        assert count == 6 or abs(ohms.imag) < 1e-6 * ohms.real


def test_without_a_positive_design_the_exact_one_names_its_opposite_parts():
    wanted = optimum_currents(324, 284)
    data = results("cap6hc", "--modern", stdin=answers(wanted, [1] * 6))
    assert built(data)[0] == pytest.approx(wanted, abs=1e-6)
    (warning,) = data["warnings"]
    opposite = [name for name, part in data["parts"].items() if "XC" in name and part["kind"] == "inductor"]
    assert opposite
    assert all(name in warning for name in opposite)


@pytest.mark.parametrize("wanted", [[1, 0, 0], [1, 1, 1], [1, 0, -1j], [2j, 20, -1]])
def test_nine_values_give_zero_and_equal_currents_too(wanted):
    data = results("cap6hc", "--modern", "--variables=9", stdin=answers(wanted, [0] * 9))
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
    assert complex_array(data["currents"]) == pytest.approx(currents, abs=1e-4)
    assert data["hill_height"] == pytest.approx(np.sum(np.abs(currents - TARGET) ** 2), abs=1e-4)
    assert data["hill_height"] <= data["initial_hill_height"]


def test_the_report_keeps_the_wrong_capacitances_and_warns():
    path = INPUTS / "cap6hc/ch7_6c_result.in"
    faithful, modern = (
        call("cap6hc", path, *CHAPTER_7, "--evaluate-only", *flag) for flag in ([], ["--modern"])
    )
    assert " Cap. of            2 is  1.04247" in faithful.out  # 1 / (0.2181 omega): the thesis's 104 nF
    assert " Cap. of            2 is  4.95881" in modern.out  # 0.2181 / omega
    assert "--modern gives true farads" in faithful.err
    assert modern.err == ""
    assert " L1=  2.27364" in faithful.out
    assert "  Emax=   5.234239" in faithful.out  # the root of 1000 / 36.5


def test_only_the_last_iteration_is_printed():
    report = call("cap6hc", stdin=answers(TARGET, [1] * 6)).out
    assert report.count("HHdif=") == 1
    assert "\n \n\n I=    10  HH= " in report


def test_the_climb_turns_back_from_a_singular_trial():
    outcome = call("cap6hc", "--variables=3", stdin=answers(TARGET, [-1, 5, 5]))
    assert outcome.status == 0
    assert " WARNING CURR           2 .... to ZEROES" in outcome.out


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
    outcome = call("cap6hc", *flags, stdin=text)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_phases_that_look_like_degrees_and_a_null_on_the_beam_are_pointed_out():
    text = "1 1\n" * 6 + "2\n1\n0.1\n1 0\n0.8 -148\n0.3 0\n60 420"
    warnings = results("cap6hc", "--modern", stdin=text)["warnings"]
    assert "line 11: the phase -148 is read as radians" in warnings[0]
    assert "on top of the beam" in warnings[1]
