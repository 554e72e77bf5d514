import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import EXAMPLES, call, complexes, refusal, results
from support.thesis import TRIANGLE_OHMS, built_star

ARRAY = ("phasewright", "network", "array")
MATRIX = EXAMPLES / "network/triangle.txt"
WEIGHTS = EXAMPLES / "network/triangle_currents.csv"
PAIR = """CE
GW 1 10 0 0 0 0 0 10.4 .01
GW 2 10 10.7 0 0 10.7 0 10.4 .01
GE 1
GN 1
EX 0 1 1 0 1 0
EX 0 2 1 0 0 1
FR 0 1 0 0 7 0
EN
"""


def assert_network_gives(data, impedance, wanted):
    currents, ohms = built_star(data, impedance)
    largest = np.abs(wanted).argmax()
    assert currents / currents[largest] == pytest.approx(np.array(wanted) / wanted[largest], abs=1e-7)
    assert complex(*data["input_impedance"]) == pytest.approx(ohms, rel=1e-7)


def saved(matrix):
    text = io.StringIO()
    np.savetxt(text, matrix, delimiter=",")
    return text.getvalue()


@given(st.sampled_from([1, 2, 3, 5, 8, 16]), st.integers(0, 10**6))
def test_any_array_gets_its_currents(count, seed):
    random = np.random.default_rng(seed)
    a, b = random.normal(size=(2, count, count))
    impedance = 10 * (a @ a.T + np.eye(count) + 1j * (b + b.T))
    wanted = random.normal(size=(count, 2)) @ [1, 1j]
    flags = [
        "--mhz=3.6",
        "--line-ohms=75",
        f"--line-degrees={random.uniform(10, 170)}",
        f"--feed-at={seed % count + 1}",
    ]
    data = results(
        *ARRAY,
        "-",
        "--currents",
        " ".join(map(str, wanted)),
        *flags,
        stdin=saved(impedance),
    )
    assert_network_gives(data, impedance, wanted)
    assert complexes([feed["voltage"] for feed in data["feeds"]]) == pytest.approx(impedance @ wanted)


def test_power_and_match():
    data = results(*ARRAY, MATRIX, "--weights", WEIGHTS, "--power=1000", "--match=50")
    assert sum(feed["power"] for feed in data["feeds"]) == pytest.approx(1000)
    resistance, reactance = data["input_impedance"]
    assert reactance == 0
    quarter_wave = (50 * resistance) ** 0.5
    assert [-data["match"]["XA"], data["match"]["XC"], -data["match"]["XB"]] == pytest.approx(
        [quarter_wave] * 3
    )


def test_a_zero_current_is_left_open_with_a_warning():
    data = results(*ARRAY, MATRIX, "--currents", "1 0 j", "--mhz=7")
    assert_network_gives(data, TRIANGLE_OHMS, [1, 0, 1j])
    assert "element 2 has zero current" in data["warnings"][0]
    assert data["feeds"][1]["impedance"] is None


def test_a_parasitic_element_gets_only_a_reactance():
    impedance = TRIANGLE_OHMS[:2, :2]
    wanted = [1, -impedance[0, 1] / (impedance[1, 1] + 40j)]
    data = results(
        *ARRAY,
        "-",
        "--currents",
        f"1 {wanted[1]}",
        "--mhz=7",
        stdin=saved(impedance),
    )
    assert_network_gives(data, impedance, wanted)
    assert (data["branches"], data["terminations"][0]["ohms"]) == ([], pytest.approx(40))


@pytest.mark.parametrize("degrees", [0, 180])
def test_equal_voltages_are_joined_by_a_wire(degrees):
    flags = ("--currents", "1 1", f"--line-degrees={degrees}")
    data = results(*ARRAY, "-", *flags, stdin=saved(TRIANGLE_OHMS[:2, :2]))
    (branch,) = data["branches"]
    assert (branch["XC"], branch["XB"]) == (0, None)
    siemens = 2 / TRIANGLE_OHMS[0, :2].sum() + 1 / (1j * branch["XA"])
    assert complex(*data["input_impedance"]) == pytest.approx(1 / siemens)


def test_a_touchy_star_gets_a_reactance_at_its_feed():
    # Shared evenly, the reactive power leaves this pair's PI with its two voltages almost in phase.
    impedance, wanted = TRIANGLE_OHMS[:2, :2], np.array([1, 1])
    flags = ("--currents", "1 1", "--line-degrees=88", "--mhz=7")
    data = results(*ARRAY, "-", *flags, stdin=saved(impedance))
    assert [end["element"] for end in data["terminations"]] == [1]
    assert_network_gives(data, impedance, wanted)
    assert data["drift"] < 0.1


def test_the_star_keeps_the_lines_and_all_three_arms_of_the_thesis_even_if_one_is_hard_to_build():
    data = results(*ARRAY, "-", "--currents", "1 1.001", "--mhz=28", stdin="25 0\n0 25")
    assert data["line"]["degrees"] == 67.5
    assert all(data["branches"][0][arm] for arm in ("XA", "XB", "XC"))
    assert any("hard to build" in warning for warning in data["warnings"])


def test_a_network_that_stays_touchy_gets_a_warning():
    # The fed element has next to no voltage, yet all the power must pass it.
    data = results(*ARRAY, MATRIX, "--currents", "0.01 1 -1")
    assert "touchy" in data["warnings"][0]


@pytest.mark.parametrize(
    "text",
    [
        "[[36.5+21.j  20.4-14.18j]\n [20.4-14.18j 36.5+21.j ]]",
        "  36.5000 +21.0000i  20.4000 -14.1800i\n  20.4000 -14.1800i  36.5000 +21.0000i",
        "[36.5 + 21i, 20.4 - 14.18i;\n 20.4 - 14.18i, 36.5 + 21i\n];",
    ],
)
def test_a_matrix_as_numpy_and_matlab_print_it(text, tmp_path):
    (path := tmp_path / "z.txt").write_text(text)
    feeds = results(*ARRAY, path, "--currents", "1<0 1<90")["feeds"]
    assert complexes([feed["voltage"] for feed in feeds]) == pytest.approx(TRIANGLE_OHMS[:2, :2] @ [1, 1j])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("z.txt", "Impedances\n36+j21 20\n20-j14 36", "line 1: expected an impedance in ohms"),
        ("z.s2p", "! two towers\n# MHz S RI R 50\n7 0 0 0 0", "expected a frequency and 8 numbers"),
    ],
)
def test_other_files_are_not_taken_for_a_model(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    assert message in refusal(*ARRAY, tmp_path / name, "--currents", "1 1")


def test_a_model_gives_its_matrix_frequency_and_own_currents(tmp_path):
    (deck := tmp_path / "pair.nec").write_text(PAIR)
    own = results(*ARRAY, deck)
    assert complexes([feed["voltage"] for feed in own["feeds"]]) == pytest.approx([1, 1j])
    assert own["mhz"] == 7
    # Two quarter-wave monopoles a quarter wave apart: the mutual impedance is near the textbook's.
    alone = results(*ARRAY, deck, "--currents", "1 0")
    assert complex(*alone["feeds"][1]["voltage"]) == pytest.approx(20.4 - 14.18j, abs=3)


@pytest.mark.parametrize(
    "table",
    [
        "design,element,amplitude,phase_deg,real,imag\nbest,1,1,0,1,0\nbest,2,2,90,0,2\nbest,3,1,180,-1,0",
        'Weights\n\n"Re";"Im";\n1;0;\n0;2;\n;;\n-1;0;',
        "Mag,Phase (°),note,\n1,0,fed,\n2,90,,\n1,180,,",
        "element,re,im\n2,-1,0\n0,1,0\n1,0,2",
        "Magnitude,Phase (deg)\n1,0\n2,90\n1,180",
        "element\tmagnitude\tphase_deg\n3\t1\t180\n1\t1\t0\n2\t2\t90",
    ],
)
def test_weights_are_picked_by_column_name(table):
    data = results(*ARRAY, MATRIX, "--weights", "-", stdin=table)
    assert complexes([feed["current"] for feed in data["feeds"]]) == pytest.approx([1, 2j, -1])


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "message"),
    [
        ([MATRIX], "", 2, "give --currents or --weights"),
        ([MATRIX, "--currents", "1 1"], "", 2, "expected 3 wanted currents"),
        ([MATRIX, "--currents", "0 0 0"], "", 2, "every wanted current is zero"),
        ([MATRIX, "--currents", "1 1 1", "--feed-at=4"], "", 2, "--feed-at from 1 to 3"),
        ([MATRIX, "--currents", "1 0 -1", "--feed-at=3", "--line-degrees=0"], "", 1, "another line length"),
        ([MATRIX, "--weights", "-"], "a,b\n1,2", 2, "line 1: expected a header"),
        ([MATRIX, "--weights", "-"], "re,im\n1,5,2", 2, "line 2: expected 2 cells"),
        ([MATRIX, "--weights", "-"], "re,im,amplitude,phase_deg\n1,0,2,0", 2, "disagree"),
        ([MATRIX, "--weights", "-"], "re,im\n", 2, "line 2: expected a row for each element"),
        ([MATRIX, "--weights", "-"], "re,im,real\n1,0,2", 2, "two columns for real"),
        ([MATRIX, "--weights", "-"], "re,im\n1,#N/A", 2, "found '#N/A'"),
        ([MATRIX, "--weights", "-"], "amplitude,phase_deg\n0,0\n-3,0\n-6,0", 2, "not in dB"),
        ([MATRIX, "--weights", "-"], "element,re,im\n1,1,0\n2,1,0\n4,1,1", 2, "a row for element 3"),
        ([MATRIX, "--weights", "-"], "design,element,re,im\na,1,1,0\na,2,1,0\nb,1,1,1", 2, "one design"),
        ([MATRIX, "--weights", "-"], "re,im\n" + "1,0\n" * 501, 2, "limit of 500"),
        (["-", "--currents", "1 1"], "Z1,Z2\n36,20\n20,36", 2, "found 'Z1'"),
        (["-", "--currents", "1 1"], "10 40\n40 10", 2, "not passive"),
        (["-", "--currents", "1 1"], "36,5 20\n20 36,5", 2, "line 1: expected as many"),
        (["-", "--currents", "1 1"], "36,5;20\n20;36,5", 2, "decimal points"),
        (["-", "--currents", "1"], "1\n" * 501, 2, "limit of 500"),
        (["-", "--currents", "1 -2"], "20 10\n10 20", 1, "element 1 has no voltage"),
    ],
)
def test_refusals(arguments, stdin, status, message):
    outcome = call(*ARRAY, *arguments, stdin=stdin)
    assert (outcome.exit_code, outcome.stdout) == (status, "")
    assert message in outcome.stderr


@given(st.booleans(), st.integers(0, 200), st.integers(0, 4), st.text(',;"()j@+-.e0 \n#', max_size=3))
def test_damaged_files_end_in_a_result_or_one_message(matrix, position, cut, insert):
    text = (MATRIX if matrix else WEIGHTS).read_text()
    position %= len(text)
    arguments = ["-", "--weights", WEIGHTS] if matrix else [MATRIX, "--weights", "-"]
    outcome = call(*ARRAY, *arguments, stdin=text[:position] + insert + text[position + cut :])
    assert outcome.stdout if outcome.exit_code == 0 else outcome.stderr.count("\n") == 1
