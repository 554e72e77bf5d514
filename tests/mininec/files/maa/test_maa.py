import math

import numpy as np
import pytest

from dialects.errors import InputError
from dialects.shell.text import from_bytes, from_string
from mininec.engines.modern.loads import load_impedance
from mininec.engines.modern.mesh import build_mesh
from mininec.files.maa.reader import read_maa
from mininec.model import Ground
from support.decks import MAA, impedances, near_nec, opened

MHZ = 2.998  # to MMANA, a wavelength of 100 m
UP = "0,0,0, 0,0,10, .001, 10"


def read(wires=UP, sources="w1c,0,1", loads="", environment="0,0,0", stack="", tubing="", mhz=MHZ, switch=1):
    """Rows are parted by semicolons. The first wire is on line 5."""

    def block(rows, more=""):
        return [f"{len(rows.split(';')) if rows else 0}{more}", *filter(None, rows.split(";"))]

    lines = ["", "*", str(mhz), *block(wires, stack), *block(sources, ",0"), *block(loads, f",{switch}")]
    lines += ["400,40,2,2", environment, *(["$$$", *block(tubing)] if tubing else []), "###", "1,2,3"]
    return read_maa(from_string("\n".join(lines), "a.maa"))


def lengths(wire):
    return np.diff(wire.fractions) * wire.length


@pytest.mark.parametrize(
    ("title", "heading", "encoding"),
    [
        ("ダイポール", "給電点", "cp932"),
        ("Диполь на 20 м", "Источ.", "cp1251"),
        ("Dipôle", "Source", "cp1252"),
        ("Диполь", "給電点", "utf-16"),
    ],
)
def test_code_pages_and_translated_headings(title, heading, encoding):
    saved = MAA.replace("Dipole", title).replace("Source", heading).replace("\n", "\r\n").encode(encoding)
    model = read_maa(from_bytes(saved)).model
    assert (model.title, model.wires) == (title, read_maa(from_string(MAA)).model.wires)


def whip(mhz, wires, source, load):
    rows = wires.split(";")
    blocks = [len(rows), *rows, "1, 1", f"{source},0,1", "1, 1", load, "400, 40, 2.0, 1", "1, 0, 0"]
    return "\n".join(map(str, ["Whip", "*", mhz, "***Wires***", *blocks]))


JOINED = "0,0,0,0,0,6,0.01,6;0,0,6,0,0,10,0.01,4"
COUNTED = whip(7.1, "0,0,0,0,0,7,0.01,0", "w1b", "w1b4,0,9,0,200")


# The impedances are those of MMANA 1.77, built from its source.
@pytest.mark.parametrize(
    ("content", "height", "ohms", "warning"),
    [
        (whip(3.6, JOINED, "w1b", "w1e,0,40,0,200"), 6, 18.2 + 7.7j, "line 11: w1e is the joint"),
        (whip(7.1, "0,0,7,0,0,0,0.01,8", "w1e1", "w1c,0,6,0,200"), 2.625, 20 - 13.1j, "0.875 m from the"),
    ],
)
def test_a_load_sits_where_mmana_puts_it(content, height, ohms, warning):
    contents = opened(content)
    assert build_mesh(contents.model).position(contents.model.loads[0].node)[2] == pytest.approx(height)
    assert near_nec(impedances(contents.model), [ohms])
    assert [warning in found for found in contents.warnings] == [True]


def test_a_file_that_mmana_gal_saved_has_its_last_pulse_for_an_end():
    saved = "0.0,\t0.0,\t0.0,\t0.0,\t0.0,\t6.0,\t0.01,\t6;0.0,\t0.0,\t6.0,\t0.0,\t0.0,\t10.0,\t0.01,\t4"
    for heading, height in (("***Wires***", 5), ("*** Wires ***", 6)):
        model = opened(whip(3.6, saved, "w1b", "w1e,0,40,0,200").replace("***Wires***", heading)).model
        assert build_mesh(model).position(model.loads[0].node)[2] == pytest.approx(height)


def test_a_counted_position_is_placed_at_each_frequency_alone():
    contents = opened(COUNTED, 7.1, 21.2)
    assert contents.models == (opened(COUNTED).model, opened(COUNTED, 21.2).model)
    assert near_nec(impedances(contents.models[0]), [19.1 - 85.2j])
    assert "line 10: w1b4 counts pulses" in contents.warnings[0]


def test_a_capacitor_has_its_q_at_every_frequency():
    for model in opened(whip(7, JOINED, "w1b", "w2b,0,0,100,50"), 7, 7.2).models:
        ohms = load_impedance(model.loads[0], *model.frequencies_mhz)
        assert -ohms.imag / ohms.real == pytest.approx(50)


@pytest.mark.parametrize(
    ("kind", "code", "segments", "middle"),
    [(0, 0, 10, 10.25), (2, -1, 28, 10.25), (2, -2, 19, 3.25), (3, -3, 21, 10.5)],
)
def test_tubing_has_mmanas_segments_and_middle_pulse(kind, code, segments, middle):
    model = read(f"0,0,0, 0,0,20.5, -.001, {code}", tubing=f"-0.001,{kind}, 2,.03, 8,.02, 99999.9,.01").model
    assert sum(wire.segments for wire in model.wires) == segments
    assert build_mesh(model).feed_positions[0, 2] == pytest.approx(middle)


def test_a_source_is_phase_and_then_volts():
    assert read(sources="w1c, 90, 2").model.sources[0].value == pytest.approx(2j)


@pytest.mark.parametrize(
    ("position", "ground", "height"),
    [
        ("w1c", 0, 5),
        ("w1c", 1, 5),
        ("W1C-2", 0, 3),
        ("w1b", 1, 0),
        ("w1b", 0, 1),
        ("w1b2", 1, 2),
        ("w1e", 0, 10),
        ("w1e1", 0, 9),
        ("w2b", 0, 10),
        ("4", 0, 4),
    ],
)
def test_positions_count_mininec_pulses(position, ground, height):
    model = read(UP + ";0,0,10, 0,0,20, .001, 4", f"{position},0,1", environment=f"{ground},0").model
    assert build_mesh(model).feed_positions[0] == pytest.approx([0, 0, height])


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("4", [5] * 4),
        ("0", [2.5] * 8),
        ("-1", [0.25, 0.25, 0.5, 1, 2, 3, 3, 3, 3, 2, 1, 0.5, 0.25, 0.25]),
        ("-2", [0.25, 0.25, 0.5, 1, 2, *[16 / 6] * 6]),
        ("-3", [*[16 / 6] * 6, 2, 1, 0.5, 0.25, 0.25]),
        ("100,50", [1, 1, *[2] * 8, 1, 1]),
    ],
)
def test_segments_grow_from_a_400th_to_a_40th_of_a_wavelength(code, expected):
    wire = read(f"0,0,0, 0,0,20.0000001, .001, {code}").model.wires[0]
    assert lengths(wire) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "tubes"),
    [(0, [(1, 0.01), (3, 0.02), (2, 0.03), (3, 0.02), (1, 0.01)]), (1, [(2, 0.03), (3, 0.02), (5, 0.01)])],
)
def test_tubing_runs_from_the_centre_or_the_start(kind, tubes):
    wires = read("0,0,0, 0,0,10, -.001, 2", tubing=f"-0.001,{kind}, 2,.03, 3,.02, 99999.9,.01").model.wires
    np.testing.assert_allclose([(wire.length, wire.radius) for wire in wires], tubes)


def test_a_stack_copies_wires_sources_and_loads():
    model = read(loads="w1b,1,5,0", stack=",2,2,6,30,0", environment="1,50").model
    assert build_mesh(model).feed_positions.tolist() == [[0, -3, 40], [0, 3, 40], [0, -3, 70], [0, 3, 70]]
    assert [source.value for source in model.sources] == [0.25] * 4
    assert [load.node.wire for load in model.loads] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("row", "ohms"),
    [
        ("1, 5, -7", 5 - 7j),
        ("0, 10, 0, 100", math.tau * 10 * (0.01 + 1j)),
        ("0, 0, 100, 50", 1e4 / math.tau * (0.02 - 1j)),
        ("0, 10, 100, 0", 1 / (1 / (10j * math.tau) + 1e-4j * math.tau)),
        ("2, 3, 1, 1e-6, 0", 3 + math.tau * 1j),
    ],
)
def test_loads_at_1_mhz(row, ohms):
    assert load_impedance(read(loads=f"w1c,{row}", mhz=1).model.loads[0], 1) == pytest.approx(ohms)


def test_environment():
    assert read(environment="0,20").model.wires[0].start == (0, 0, 0)
    contents = read(environment="1,20,1,200,120,60,0")
    wire = contents.model.wires[0]
    assert (contents.model.ground, wire.start, contents.reference_ohms) == (Ground(), (0, 0, 20), 200)
    assert wire.conductivity == pytest.approx(5.6e7, rel=0.01)


def test_a_wire_of_no_radius_is_an_insulator_that_keeps_its_number():
    model = read(f"1,0,0, 1,0,5, 0, 4;{UP}", "w2c,0,1").model
    assert [wire.name for wire in model.wires] == ["wire 2 (a.maa, line 6)"]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"environment": "2,0"}, "no soil constants"),
        ({"environment": "0,0,8"}, "material 8"),
        ({"environment": "0,0,0,50,120,60,25"}, "reference reactance"),
        ({"loads": "w1c,1,5,0", "switch": 0}, "switches its loads off"),
        ({"environment": "0,0,1"}, "MMANA puts each wire's at its middle"),
        ({"wires": UP + ";0,0,10.0001, 0,0,20, .001, 4"}, "MMANA 1.77 joins only equal ends"),
        ({"mhz": 0}, "the frequency is 0"),
    ],
)
def test_what_is_assumed_is_named(changes, warning):
    (found,) = read(**changes).warnings
    assert warning in found


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mhz": "7,05"}, "line 3: .*decimal point"),
        ({"wires": "0,0,0, 0,0,ten, .001, 10"}, "line 5: expected a coordinate, found 'ten'"),
        ({"wires": "0,0,0, 0,0,0, .001, 10"}, "line 5: .*zero length"),
        ({"wires": "0,0,0, 0,0,9, -.001, 10"}, "line 5: .*table of tubing"),
        ({"wires": "0,0,0, 0,0,9, .001, 1000000000"}, "line 5: .*more than the limit"),
        ({"wires": "0,0,0, 0,0,9e7, .001, -1"}, "line 5: .*more than the limit"),
        ({"stack": ",99999,99999,1,1,0"}, "line 4: .*more than the limit"),
        ({"environment": "1,-1"}, "line 5: .*buried"),
        ({"sources": "w2c,0,1"}, "line 7: expected a position on wire 1 to 1"),
        ({"sources": "w1b99,0,1"}, "line 7: .*lies on the antenna"),
        ({"sources": "centre,0,1"}, "line 7: expected a position such as"),
        ({"sources": ""}, "line 6: expected a source"),
    ],
)
def test_refusals_name_the_line(changes, message):
    with pytest.raises(InputError, match=message):
        read(**changes)


def test_a_file_cut_short_says_what_is_missing():
    with pytest.raises(InputError, match=r"line 9: expected source 1 of 1 .* found the end"):
        read_maa(from_string(MAA[: MAA.index("w1c")]))
