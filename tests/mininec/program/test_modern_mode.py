"""`--modern`: the same report, without the limits and the bugs."""

import re
from itertools import pairwise

import numpy as np
import pytest

from support.mininec_runs import CASES, DIPOLE, REPORTS, impedances, mininec, refusal, results

NUMBER = re.compile(r"%?-?\d*\.?\d+(?:E[+-]\d+)?")


def modern(name):
    return CASES / f"{name}.in", "--modern"


@pytest.mark.parametrize(
    "name",
    [
        "ground_radials",
        "junction_star_end1",
        "load_laplace",
        "menu_tour",
        "near_dipole",
        "one_segment_wires",
        "reask_checks",
        "td938_inverted_l",
        "turnstile",
    ],
)
def test_the_layout_is_the_originals_and_the_impedances_are_near(name):
    def words(report):
        return [NUMBER.sub(" 0 ", text).split() for text in report.splitlines()]

    report = mininec(*modern(name), "-o", "-", "--text").stdout
    original = (REPORTS / f"{name}.out").read_text().removesuffix("\x1a")
    assert words(report) == words(original)
    printed = [complex(float(r), float(x)) for r, x in re.findall(r"IMPEDANCE = \((.*),(.*)J\)", original)]
    ours = [
        complex(*feed["impedance"])
        for each in results(*modern(name))["frequencies"]
        for feed in each["feeds"]
    ]
    assert all(min(abs(z / wanted - 1) for z in ours) < 0.01 for wanted in printed)


@pytest.mark.parametrize("name", ["turnstile", "near_dipole", "junction_star_end1"])
def test_currents_and_fields_follow_the_originals_conventions(name):
    def tables(solution):
        yield from (np.array(wire["currents"]) for wire in solution["wires"])
        for field in solution["near_fields"]:
            yield from (np.array(field["values"]), np.array(field["peaks"]))
        for pattern in (each for each in solution["patterns"] if "distance" in each):
            sizes = np.array([pattern["theta_v_m"], pattern["phi_v_m"]])
            yield sizes * np.exp(1j * np.radians([pattern["theta_phase_deg"], pattern["phi_phase_deg"]]))

    ours, original = results(*modern(name)), results(CASES / f"{name}.in")
    for new, old in zip(tables(ours["frequencies"][0]), tables(original["frequencies"][0]), strict=True):
        assert abs(new - old).max() < 0.005 * abs(old).max()


def test_a_near_field_first_gives_the_same_impedance():
    first, refilled = impedances(*modern("menu_near_first"))
    assert first == refilled == pytest.approx(70.9 + 1.5j, rel=0.01)


def test_a_sloper_is_the_same_at_any_azimuth():
    assert impedances(*modern("sloper_antidiagonal")) == pytest.approx([20.8 - 46.1j] * 3, rel=0.01)


def test_a_magnetic_field_leaves_the_media_alone():
    before, after = results(*modern("ground_six_media"))["frequencies"][0]["patterns"]
    assert before == after


def test_a_new_environment_gives_new_currents():
    assert impedances(*modern("menu_env_stale")) == pytest.approx(
        [70.5 + 3.7j, *[62.9 + 41.8j] * 2], rel=0.01
    )


def test_new_media_change_the_pattern():
    start = "C|7|-1|{}|1|8|0,-10,10|0,10,10|.001|N|N|1|4,1,0|0|C|N|{}P|D|30,0,1|0,0,1|N|Q"
    changed, direct = (
        results("--modern", answers=start.format(*parts))["frequencies"][-1]["patterns"]
        for parts in (("0", "E|-1|1|13,.005|"), ("1|13,.005", ""))
    )
    assert changed == direct


def test_a_load_of_order_8_has_its_own_impedance_whatever_came_before():
    loads = "L|1|Y|5,9|" + "1,1|" * 10 + "L|1|Y|5,8|50,1|" + "0,0|" * 8
    bare, loaded = impedances("--modern", answers=f"{DIPOLE}C|N|{loads}C|N|Q")
    assert loaded - bare == pytest.approx(50)


def test_ends_that_just_miss_are_joined():
    closed = (CASES / "vee_gap.in").read_text().replace(".00001,", "0,").encode()
    assert impedances(*modern("vee_gap")) == pytest.approx(impedances(answers=closed), rel=0.01)
    assert "joined" in results(*modern("vee_gap"))["warnings"][0]


def test_of_two_sources_on_a_pulse_only_the_last_counts():
    outcome = results(*modern("negative_power"))
    assert [feed["voltage"] for feed in outcome["frequencies"][1]["feeds"]] == [[0, 2]]
    assert "line 25: this source is left out" in outcome["warnings"][0]


def test_there_is_no_field_in_the_ground():
    answers = "C|299.8|-1|0|1|4|0,0,0|0,0,.2|.001|N|N|1|1,1,0|0|P|D|120,0,1|0,0,1|N|Q"
    assert results("--modern", answers=answers)["frequencies"][0]["patterns"][0]["total_dbi"] == [-999]


def test_sizes_beyond_the_originals_limits():
    ends = np.linspace(-0.24, 0.24, 61)
    wires = "".join(f"2|0,0,{a}|0,0,{b}|1E-5|N|" for a, b in pairwise(ends))
    loads = "12|N|" + "60,1,0|" * 12
    (pieces,) = impedances("--modern", answers=f"C|299.8|1|60|{wires}N|1|60,1,0|{loads}C|N|Q")
    (whole,) = impedances("--modern", answers="C|299.8|1|1|120|0,0,-.24|0,0,.24|1E-5|N|N|1|60,1,0|0|C|N|Q")
    assert pieces == pytest.approx(whole + 12, rel=1e-4)


def test_the_engines_warnings_name_the_wires_line():
    done = mininec("--modern", answers=DIPOLE.replace("299.8", "999") + "C|N|Q")
    assert "wire 1 (standard input, line 6) has segments of" in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("299.8", "-1", "line 3: expected a frequency"),
        ("5,1,0", "0,1,0", "line 13: expected a pulse number from 1"),
        ("5,1,0", "5,0,0", "line 13: no current flows"),
        ("|10|", "|1E9|", "exceeds the limit of 16,000"),
        ("|C|", "|E|-1|0|C|", "goes below the ground"),
    ],
)
def test_what_has_no_meaning_is_refused(old, new, message):
    assert message in refusal("--modern", answers=(DIPOLE + "C|N|Q").replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "limit"),
    [
        ("|1|10|", "|16001|10|", "16,000"),
        ("299.8|1|", "299.8|-1|101|", "100"),
        ("|1|5,1,0|", "|2001|5,1,0|", "2,000"),
        ("|0|Q", "|1|Y|5,31|Q", "30"),
    ],
)
def test_a_count_over_the_modern_limit_names_that_limit(old, new, limit):
    assert f"the limit is {limit}." in refusal("--modern", answers=(DIPOLE + "Q").replace(old, new))


def test_a_fault_late_in_the_file_is_found_before_anything_is_solved(monkeypatch):
    monkeypatch.delattr("mininec.program.modern_mode.solve")
    assert "line 17: expected G, E," in refusal("--modern", answers=DIPOLE + "C|N")
