"""The two sweeps are synthetic, laid out as a NanoVNA saves them."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.tables import read_table
from dialects.shell.text import from_string
from phasewright.measured.matrix import measured_impedance
from phasewright.measured.reader import read_measured_key
from support import EXAMPLES

MHZ = 7.1
PAIR = np.array([[42.1 + 9.3j, 19.4 - 15.6j], [19.4 - 15.6j, 43.1 - 1.8j]])
THREE = np.array(
    [[40 + 9j, 19 - 15j, -7 - 14j], [19 - 15j, 43 - 2j, 18 - 16j], [-7 - 14j, 18 - 16j, 38 + 4j]]
)
BOTH = 'measured = ["forward.s2p", "reverse.s2p"]'
READINGS = """[measured]
self_ohms = ["42.11+j9.34", [43.11, -1.83]]
[[measured.coupled]]
feeds = [1, 2]
ohms = "38.43+j23.29"
"""


@pytest.fixture(autouse=True)
def _beside_the_sweeps(tmp_path, monkeypatch):
    for path in EXAMPLES.glob("measured/*.s2p"):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)


def measured(job, mhz=MHZ, modelled=None):
    return measured_impedance(read_measured_key(read_table(from_string(job, "job.toml")), MHZ), mhz, modelled)


def save(name, impedance, ohms=50, line_m=0.0, **form):
    """By scikit-rf, at two frequencies, through a line to each port."""
    band = skrf.Frequency.from_f([7.0, MHZ], unit="MHz")
    network = skrf.Network(frequency=band, z=np.array([impedance] * 2), z0=ohms)
    cable = skrf.media.DefinedGammaZ0(band, z0=ohms, gamma=2j * np.pi * band.f / 299_792_458 / 0.66)
    if line_m:
        network = cable.line(line_m, "m") ** network ** cable.line(line_m, "m")
    network.write_touchstone(name, **form)


def test_a_forward_and_a_reversed_sweep_give_the_matrix():
    found = measured(BOTH)
    assert found(MHZ) == pytest.approx(PAIR, abs=0.1)
    assert found.warnings == ()


def test_zeros_from_a_one_path_analyser_are_not_taken_as_data():
    with pytest.raises(InputError, match=r"forward.s2p: S12 and S22 are all zero"):
        measured('measured = "forward.s2p"')
    found = measured('[measured]\nsymmetric = true\nsweep = {file = "forward.s2p"}')
    assert found(MHZ)[0, 1] == pytest.approx(21.3 - 13.2j, abs=0.1)
    assert "was not measured" in found.warnings[0]


def test_self_and_coupled_readings_give_the_matrix():
    assert measured(READINGS + "spacing_m = 10.56")(MHZ) == pytest.approx(PAIR, abs=0.1)
    with pytest.raises(InputError, match=r"line 5: .*add spacing_m"):
        measured(READINGS)


@pytest.mark.parametrize(
    ("spacing", "modelled"), [("spacing_m = 21.1", None), ("", lambda _: THREE[::2, ::2])]
)
def test_at_half_a_wave_the_mutual_impedance_is_the_other_root(spacing, modelled):
    coupled = 1 / np.linalg.inv(THREE[::2, ::2])[0, 0]
    job = '[measured]\nself_ohms = ["40+j9", "38+j4"]\n'
    job += f'[[measured.coupled]]\nfeeds = [1, 2]\nohms = "{coupled}"\n'
    assert measured(job + spacing, modelled=modelled)(MHZ) == pytest.approx(THREE[::2, ::2])


def test_a_model_carries_readings_across_the_band():
    found = measured(READINGS, modelled=lambda mhz: PAIR + 5 + 100j * (mhz - MHZ) * np.eye(2))
    assert found(7.2) == pytest.approx(PAIR + 10j * np.eye(2), abs=0.1)


@pytest.mark.parametrize("form", [{"form": "db"}, {"form": "ma", "ohms": 75}, {}])
def test_a_file_of_three_ports(form):
    save("three.s3p", THREE, **form)
    assert measured('measured = "three.s3p"')(7.05) == pytest.approx(THREE)


def test_a_sweep_for_each_pair_through_known_lines():
    job = "[measured]\nline_ft = 25\nvelocity_factor = 0.66\n"
    for pair in ([0, 1], [2, 0], [1, 2]):
        save(name := f"{pair[0]}{pair[1]}.s2p", THREE[np.ix_(pair, pair)], line_m=7.62)
        job += f'[[measured.sweep]]\nfile = "{name}"\nfeeds = [{pair[0] + 1}, {pair[1] + 1}]\n'
    assert measured(job)(MHZ) == pytest.approx(THREE, abs=0.01)
    with pytest.raises(InputError, match="feeds 2 and 3 together"):
        measured(job.rpartition("[[")[0])


def test_directions_that_disagree_are_averaged_with_a_warning():
    save("pair.s2p", PAIR + np.array([[0, 2], [-2, 0]]))
    found = measured('measured = "pair.s2p"')
    assert found(MHZ) == pytest.approx(PAIR)
    assert "differ by 4.0 ohms" in found.warnings[0]


def test_data_that_are_not_passive_or_miss_the_frequency_are_refused():
    save("active.s2p", PAIR + 30 * (1 - np.eye(2)))
    with pytest.raises(InputError, match=r"active.s2p: .*not passive"):
        measured('measured = "active.s2p"')
    with pytest.raises(InputError, match=r"cover 7 to 7.2 MHz, and the design needs 7.3"):
        measured(BOTH)(7.3)
    with pytest.raises(InputError, match=r"expected measurements of 3 feeds, found 2"):
        measured(BOTH, modelled=lambda _: THREE)


@pytest.mark.parametrize(
    "content",
    [
        "# R 25 RI kHz\n7100 0.5 0 ! remark",
        "# MHZ Z RI R 25\n7.1 3 0",
        "#\n7.1D-3 0.2 0",
        "[Version] 2.0\n# MHz S RI\n[Number of Ports] 1\n[Reference]\n25\n[Network Data]\n7.1 .5 0\n[End]",
    ],
)
def test_the_standards_other_spellings(content):
    Path("one.s1p").write_text(content)
    assert measured('measured = "one.s1p"')(MHZ)[0, 0] == pytest.approx(75)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: expected an option line"),
        ("7.1 0.1 0.2", "line 1: expected an option line"),
        ("# MHZ Y RI R 50\n7.1 1 0", "line 1: expected an option line"),
        ("# MHZ S RI R 50\n7,1 0,1 0,2", "line 2: .*decimal point"),
        ("# MHZ S RI R 50\n7.1 nan 0", "line 2: expected a number"),
        ("# MHZ S RI R 50\n7.1 0.1\n7.2 0.1 0.2", "line 2: expected a frequency and 2 numbers"),
        ("# MHZ S RI R 50\n7.1 0 0\n7.0 0 0", "line 3: expected a frequency above 7.1"),
        ("# MHZ S RI R 50\n7.1 1 0", "open circuit"),
    ],
)
def test_a_fault_names_its_line(content, message):
    Path("one.s1p").write_text(content)
    with pytest.raises(InputError, match=message):
        measured('measured = "one.s1p"')


WORDS = [
    "#",
    "MHz",
    "db",
    "Z",
    "R",
    "7.1",
    "0",
    "-1",
    "1e308",
    "\n",
    "\n",
    "[Version] 2.0",
    "[Reference]",
    "[End]",
]


@given(st.lists(st.sampled_from(WORDS), max_size=14))
def test_any_file_is_read_or_refused(words):
    Path("one.s1p").write_text("# MHz " + " ".join(words))
    try:
        impedance = measured('measured = "one.s1p"')(MHZ)
    except InputError as error:
        assert "one.s1p" in str(error)  # noqa: PT017
    else:
        assert impedance[0, 0].real > 0
