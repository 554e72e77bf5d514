import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import EXAMPLES
from thesis_support import TRIANGLE_OHMS, admittance_of, call, complex_array, nodal_analysis, results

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
    hub, mhz = data["feed_at"] - 1, data["mhz"]
    branches = [
        (
            hub,
            branch["element"] - 1,
            *(admittance_of(branch["parts"][arm], mhz) for arm in ("XA", "XC", "XB")),
        )
        for branch in data["branches"]
    ]
    shunts = [(end["element"] - 1, admittance_of(end, mhz)) for end in data["terminations"]]
    line = data["line"]["ohms"], data["line"]["degrees"]
    currents, ohms = nodal_analysis(impedance, branches, shunts=shunts, feed_at=hub, line=line)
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
        "network", "array", "-", "--currents", " ".join(map(str, wanted)), *flags, stdin=saved(impedance)
    )
    assert_network_gives(data, impedance, wanted)
    assert complex_array([feed["voltage"] for feed in data["feeds"]]) == pytest.approx(impedance @ wanted)


def test_power_and_match():
    data = results("network", "array", MATRIX, "--weights", WEIGHTS, "--power=1000", "--match=50")
    assert sum(feed["power"] for feed in data["feeds"]) == pytest.approx(1000)
    resistance, reactance = data["input_impedance"]
    assert reactance == 0
    quarter_wave = (50 * resistance) ** 0.5
    assert [-data["match"]["XA"], data["match"]["XC"], -data["match"]["XB"]] == pytest.approx(
        [quarter_wave] * 3
    )


def test_a_zero_current_is_left_open_with_a_warning():
    data = results("network", "array", MATRIX, "--currents", "1 0 j", "--mhz=7")
    assert_network_gives(data, TRIANGLE_OHMS, [1, 0, 1j])
    assert "element 2 has zero current" in data["warnings"][0]
    assert data["feeds"][1]["impedance"] is None


def test_a_parasitic_element_gets_only_a_reactance():
    impedance = TRIANGLE_OHMS[:2, :2]
    wanted = [1, -impedance[0, 1] / (impedance[1, 1] + 40j)]
    data = results("network", "array", "-", "--currents", f"1 {wanted[1]}", "--mhz=7", stdin=saved(impedance))
    assert_network_gives(data, impedance, wanted)
    assert (data["branches"], data["terminations"][0]["ohms"]) == ([], pytest.approx(40))


def test_a_model_gives_its_matrix_frequency_and_own_currents(tmp_path):
    (deck := tmp_path / "pair.nec").write_text(PAIR)
    own = results("network", "array", deck)
    assert complex_array([feed["voltage"] for feed in own["feeds"]]) == pytest.approx([1, 1j])
    assert own["mhz"] == 7
    # Two quarter-wave monopoles a quarter wave apart: the mutual impedance is near the textbook's.
    alone = results("network", "array", deck, "--currents", "1 0")
    assert complex(*alone["feeds"][1]["voltage"]) == pytest.approx(20.4 - 14.18j, abs=3)


@pytest.mark.parametrize(
    "table",
    [
        "design,element,amplitude,phase_deg,real,imag\nbest,1,1,0,1,0\nbest,2,2,90,0,2\nbest,3,1,180,-1,0",
        'Weights\n\n"Re";"Im";\n1;0;\n0;2;\n;;\n-1;0;',
        "Magnitude,Phase (deg)\n1,0\n2,90\n1,180",
        "element\tmagnitude\tphase_deg\n3\t1\t180\n1\t1\t0\n2\t2\t90",
    ],
)
def test_weights_are_picked_by_column_name(table):
    data = results("network", "array", MATRIX, "--weights", "-", stdin=table)
    assert complex_array([feed["current"] for feed in data["feeds"]]) == pytest.approx([1, 2j, -1])


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "message"),
    [
        ([MATRIX], "", 2, "give --currents or --weights"),
        ([MATRIX, "--currents", "1 1"], "", 2, "expected 3 wanted currents"),
        ([MATRIX, "--currents", "0 0 0"], "", 2, "every wanted current is zero"),
        ([MATRIX, "--currents", "1 1 1", "--feed-at=4"], "", 2, "--feed-at from 1 to 3"),
        ([MATRIX, "--currents", "1 1 1", "--line-degrees=0"], "", 1, "another line length"),
        ([MATRIX, "--weights", "-"], "a,b\n1,2", 2, "line 1: expected a header"),
        ([MATRIX, "--weights", "-"], "re,im\n1,5,2", 2, "line 2: expected 2 cells"),
        ([MATRIX, "--weights", "-"], "re,im,amplitude,phase_deg\n1,0,2,0", 2, "disagree"),
        (["-", "--currents", "1 1"], "10 40\n40 10", 2, "not passive"),
        (["-", "--currents", "1 1"], "36,5 20\n20 36,5", 2, "line 1: expected as many"),
        (["-", "--currents", "1 1"], "36,5;20\n20;36,5", 2, "decimal points"),
        (["-", "--currents", "1"], "1\n" * 501, 2, "limit of 500"),
        (["-", "--currents", "1 -2"], "20 10\n10 20", 1, "element 1 has no voltage"),
    ],
)
def test_refusals(arguments, stdin, status, message):
    outcome = call("network", "array", *arguments, stdin=stdin)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err


@given(st.booleans(), st.integers(0, 200), st.integers(0, 4), st.text(',;"()j@+-.e0 \n#', max_size=3))
def test_damaged_files_end_in_a_result_or_one_message(matrix, position, cut, insert):
    text = (MATRIX if matrix else WEIGHTS).read_text()
    position %= len(text)
    arguments = ["-", "--weights", WEIGHTS] if matrix else [MATRIX, "--weights", "-"]
    outcome = call("network", "array", *arguments, stdin=text[:position] + insert + text[position + cut :])
    assert outcome.out if outcome.status == 0 else outcome.err.count("\n") == 1
