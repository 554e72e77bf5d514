import math

import pytest

from dialects.errors import InputError
from dialects.shell.text import from_bytes, from_string
from mininec.engines.modern.mesh import build_mesh
from mininec.files.nec.deck import read_deck
from mininec.model import Ground, ImpedanceLoad, Insulation, Medium, Node, RlcLoad, TrapLoad
from support.decks import DIPOLE, TOWER, deck, read

FEED = "EX 0 1 9 0 1 0"
BASE = "EX 0 1 1 0 1 0"
PAIR = DIPOLE + ";GW 2 17 3 -5 4 3 5 4 0.001"
SOIL = Medium(13, 0.005)


def places(model, things):
    mesh = build_mesh(model)
    return [tuple(mesh.position(getattr(thing, "node", thing)).round(9)) for thing in things]


@pytest.mark.parametrize(
    "saved",
    [
        deck().replace(" ", "\t").replace("\n", "\r\n"),
        deck().replace(" ", ","),
        deck().replace(" ", " , "),
        deck().lower(),
        "CM\nCM it's " + "long " * 60 + "\n" + deck(),
        deck().replace("\n", " ' the wire's end, 2 m up\n").removeprefix("CE"),
        "'stray\n# and\n! more\n\n" + deck() + "Notes after the end.\n",
        deck("GW1,17,0,-5,0,0,5,0,1.D-3"),
        deck("GW 1 17 0 \u22125 0 0 5 0 1 mm"),
        deck("GW 1 17 0 -5 0 0 2 + 3 0 0.001 driven element"),
        deck("SY a=5, r = max(1, 0) mm;GW 1 int(17.2) 0 -A 0 0 (a * 1) 0 r"),
        deck(control="EX 0 1 50% 0 1"),
        deck().replace("EN", "END"),
        deck(control="EX 0 0 9 0 1,0"),
        deck(control=FEED + ";GN -1 0 0 0 0 0 SOMEX10.NEC").replace("EN", "XT"),
    ],
)
def test_a_deck_as_people_write_it_is_the_clean_deck(saved):
    found, clean = read_deck(from_bytes(saved.encode())), read()
    assert (found.model.wires, found.model.sources) == (clean.model.wires, clean.model.sources)
    assert (found.model.frequencies_mhz, found.warnings) == ((14,), ())


@pytest.mark.parametrize(
    ("geometry", "control"),
    [
        ("GW  1   17                 -5.                            5.                .001", FEED),
        ("GW  1   170.00000000-5.00000000.000000000.000000005.000000000.000000000.00100000", FEED),
        (
            "GW 1 17 0 -10 0 0 10 0 .002;GS             .5",
            FEED,
        ),
        (DIPOLE, "EX       1    9     1."),
        (DIPOLE, "EX  0    1    9    01.0000E+000.0000E+00"),
    ],
)
def test_fixed_columns_may_be_blank_or_run_together(geometry, control):
    found = read(geometry, control)
    assert found.model == read().model
    assert ["fixed columns" in warning for warning in found.warnings] == [True]


@pytest.mark.parametrize(
    "control",
    ["GN       1;EX  0    1    1    0   1.0       0.0", "GN  1;EX  0    1    1    0      1.000      0.000"],
)
def test_cards_that_only_look_like_fixed_columns_are_parted_at_blanks(control):
    found = read(TOWER, control, ge=1)
    assert (found.model, found.warnings) == (read(TOWER, f"GN 1;{BASE}", ge=1).model, ())


def test_symbols_take_effect_where_they_stand():
    geometry = "SY h=5;GW 1 3 0 0 0 0 0 h .001;SY H=h*2, x=1;GW 2 3 x 0 0 x 0 h .001"
    model = read(geometry, f"SY v=3;{BASE};SY v=v+1;EX 0 2 1 0 v 0").model
    assert [wire.end for wire in model.wires] == [(0, 0, 5), (1, 0, 10)]
    assert model.sources[1].value == 4


@pytest.mark.parametrize(
    ("geometry", "control", "message"),
    [
        ("GW 1 17 0 -h 0 0 h 0 .001;SY h=5", FEED, "line 2: .*earlier SY card defines, found 'h'"),
        ("SY h=5,5;" + DIPOLE, FEED, "line 2: .*decimal point"),
        ("GW 1 17 0 -5 0 0 5 0 0,001", FEED, "line 2: .*decimal point"),
        ("GW,1,17,0,-5,0,0,5,0,0,001", FEED, "line 2: .*decimal point"),
        (DIPOLE, FEED + ";FR 0 1 0 0 7,1", "line 5: .*decimal point"),
        ("GW 1 17 0 -5 0 0 5", FEED, "line 2: expected 8 fields"),
        ("GW 1 17 0 -5 0 0 5 0", FEED, "line 2: expected 9 fields"),
        ("GW 1 17 0 -5 0 0 5 0 0", FEED, "line 2: .*unless a GC card follows"),
        ("GW 1 17 0 -5 0 0 5 0 -1", FEED, "line 2: expected a wire radius"),
        ("GW 1 17 0 5 0 0 5 0 .001", FEED, "line 2: .*zero length"),
        (DIPOLE + ";GC 0 0 1 .1 .1", FEED, "line 3: expected GC to follow"),
        (DIPOLE + ";GM 0 1 0 0 0 1 0 0 7", FEED, "line 3: .*tag of an earlier wire"),
        (DIPOLE + ";SP 0 0 1 1 1 0 0 1", FEED, "line 3: the SP card is not supported"),
        ("GF 0", FEED, "line 2: the GF card is not supported"),
        (DIPOLE + ";QQ 1 2", FEED, "line 3: expected a NEC card .* found 'QQ 1 2'"),
        (DIPOLE + ";Enter the feed", FEED, "line 3: expected a NEC card"),
        (DIPOLE, FEED + ";" + DIPOLE, "line 5: expected the GW card before GE"),
        (DIPOLE, "EX 1 1 1 0 0 0", "line 4: EX 1 is not supported"),
        (DIPOLE, "EX 4 0 0 0 1 1 1", "line 4: EX 4 is not supported"),
        (DIPOLE, "EX 0 2 9 0 1 0", "line 4: expected the tag of a wire"),
        (DIPOLE, "EX 0 1 18 0 1 0", "line 4: expected a segment from 1 to 17"),
        (DIPOLE, "EX 0 1 8.5 0 1 0", "line 4: .*whole number"),
        (DIPOLE, f"{FEED};{FEED}", "line 5: .*found a second"),
        (DIPOLE, "EX 6 1 9 0 0 0", "expected an EX card that drives"),
        (DIPOLE, FEED + ";RP 7 1 1", "line 6: expected a kind of pattern"),
        (DIPOLE, FEED + ";LD 8 1 1 1 1", "line 5: expected a kind of load"),
        (DIPOLE, FEED + ";TL 1 1 1 2 0 1", "line 5: expected a line impedance"),
        (DIPOLE, FEED + ";FR 0 3 0 0 1 -1", "line 5: expected a frequency"),
        (DIPOLE, FEED + ";GN 1", "line 2: .*lying in it"),
        ("GW 1 17 0 0 -1 0 0 5 .001", FEED + ";GN 1", "line 2: .*buried"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_line(geometry, control, message):
    with pytest.raises(InputError, match=message):
        read(geometry, control)


@pytest.mark.parametrize(
    ("geometry", "control"),
    [
        ("GW 1 1000000000 0 0 0 0 0 1 .001", FEED),
        ("GH 1 1e9 1 1 1 1 1 1 .001", FEED),
        (DIPOLE + ";GM 1 1000000000 0 0 0 1 0 0 0", FEED),
        (DIPOLE + ";GR 1 1e99", FEED),
        ("GW 1 1 0 0 0 1 0 0 .001;GR 1 1001", BASE),
        (DIPOLE + ";GX 1 111" * 30, FEED),
        ("GA 1 5000 9 0 90 .001" + ";GS 0 0 1" * 30, FEED),
        (DIPOLE, FEED + ";FR 0 1000000000 0 0 1 1e-6"),
        (DIPOLE, FEED + ";RP 0 100000 100000 1000 0 0 .001 .001"),
        (DIPOLE, FEED + ";NE 0 1000 1000 1000 0 0 0 1 1 1"),
        ("GW 1 9000 0 0 0 0 0 99 .001", FEED + ";LD 4 0 0 0 1" * 6),
        ("GW 1 9000 0 0 0 0 0 99 .001", FEED + ";LD 5 0 0 0 1e7" * 30),
        (DIPOLE, FEED + ";TL 1 1 1 2 50 1" * 1001),
        (DIPOLE, FEED + ";CM" * 50_000),
        (";".join([DIPOLE] * 16_001), FEED),
        (DIPOLE + " 0" * 2_500, FEED),
        ("SY a=1,b=1,c=1,d=1,e=1;" * 10_001 + DIPOLE, FEED),
        (("SY a=" + "1+" * 400 + "1;") * 400 + DIPOLE, FEED),
    ],
    ids=lambda cards: cards[-24:],
)
def test_limits_refuse_and_say_what_to_do(geometry, control):
    with pytest.raises(InputError, match=r"more than the limit of [\d,]+; \w"):
        read(geometry, control)


@pytest.mark.parametrize(
    ("control", "warning"),
    [
        ("EX 5 1 1 0 1 0", "line 4: EX 5 is replaced"),
        ("EX 0 1 1 0 0 0", "line 4: EX gives 0 V, which is read as 1 V"),
        (BASE + ";GN 0 9 0 0 13 .005 50 .001", "line 5: GN 0 with a screen of radials is replaced"),
        (BASE + ";GN 1;GD 0 0 0 0 5 .001 9 0;RP 0 1 1", "line 6: the second medium of GD is left out"),
        (BASE + ";GN 1", "line 3: with GE 0, NEC leaves wire 1 (a.nec, line 2) unconnected"),
        (BASE + ";LD 5 0 0 0 1e6 100", "line 5: LD 5's 100 is a permeability"),
        (BASE + ";IS 0 1 1 9 3 1 .5", "line 5: the conductivity of IS is left out"),
        ("SY n=21;EX 0 1 n/2+.7 0 1", "line 5: segment 11.2 is rounded to 11"),
        (BASE + ";GD 0 0 0 0 13 .005", "line 5: GD with no GN card"),
        (BASE + ";GN 1;GD 2 0 0 0 13 .005;RP 0 1 1", "line 6: GD 2 makes the second medium count"),
        (BASE + ";GD 0 0 0 0 13 .005;GN 1", "line 5: GD counts here"),
        (BASE + ";GN 1;RP 3 1 1", "line 5: RP 3 asks for a cliff"),
        (BASE + ";LD 4 1 19 25 1", "line 5: LD names segment 25"),
        (BASE + ";LD 7 0 0 0 3 .1", "line 5: LD 7 is left out"),
        (BASE + ";TL 1 1 1 9 50 -1", "line 5: a negative TL length"),
        (BASE + ";XQ;LD 4 1 1 1 50", "line 7: LD follows the last run"),
        (BASE + ";SY a=cos(30*Pi/180)", "line 5: sin, cos and tan take degrees"),
        (BASE + ";EN", "line 6: the cards after EN are not read"),
        *(
            (f"{BASE};{name} 0", f"line 5: {name} has no effect")
            for name in ("EK", "KH", "PT", "PQ", "PL", "CP", "WG")
        ),
    ],
)
def test_what_is_replaced_or_left_out_is_named(control, warning):
    assert any(f"a.nec, {warning}" in found for found in read(TOWER, control).warnings)


def test_missing_cards_are_named():
    warnings = read_deck(from_string(f"{TOWER}\nGE 1\n{BASE}")).warnings
    for expected, warning in zip(("no EN card", "no FR card", "no GN card"), warnings, strict=True):
        assert expected in warning


def test_frequencies_add_multiply_and_collect():
    control = f"{FEED};FR 0 3 0 0 7 .1;XQ;FR 1 3 0 0 3.5 2;XQ"
    assert read(DIPOLE, control).model.frequencies_mhz == (7, 7.1, 7.2, 3.5, 14)


@pytest.mark.parametrize(
    ("card", "load"),
    [
        ("LD 0 1 2 0 5 1uH 2pF", lambda node: RlcLoad(node, 5, 1e-6, 2e-12)),
        ("LD 1 1 2 2 5 0 1e-9", lambda node: RlcLoad(node, 5, 0, 1e-9, parallel=True)),
        ("LD 2 1 2 2 5 1 2", lambda node: RlcLoad(node, 10, 2, 4)),
        ("LD 3 1 2 2 5 1 2", lambda node: RlcLoad(node, 10, 2, 4, parallel=True)),
        ("LD 4 0 2 2 5 -7", lambda node: ImpedanceLoad(node, 5 - 7j)),
        ("LD 6 1 2 2 250 1e-6 3e-11", lambda node: TrapLoad(node, 1e-6, 3e-11, 250)),
        ("LD 4 1 0 0 1;LD -1;LD 6 1 2 2 0 1e-6", lambda node: TrapLoad(node, 1e-6, 0, 100)),
    ],
)
def test_loads_sit_at_the_centre_of_their_segment(card, load):
    model = read("GW 1 4 0 0 0 0 0 8 .001", f"{BASE};{card}").model
    assert model.loads == (load(model.loads[0].node),)
    assert places(model, model.loads) == [(0, 0, 3)]


def test_metal_and_insulation_split_a_wire_and_metals_add():
    control = f"{BASE};LD 5 0 0 0 4e7;LD 5 1 4 4 4e7;LD 7 1 3 4 2.5 .002"
    wires = read("GW 1 4 0 0 0 0 0 8 .001", control).model.wires
    assert [wire.end[2] for wire in wires] == [4, 6, 8]
    assert [wire.conductivity for wire in wires] == pytest.approx([4e7, 4e7, 1e7])
    assert [wire.insulation for wire in wires] == [None, *[Insulation(2.5, 0.002)] * 2]


def test_nec4s_insulation_is_ld_7():
    assert (
        read(DIPOLE, f"{FEED};IS 0 1 2 9 3 1e-10 .002").model
        == read(DIPOLE, f"{FEED};LD 7 1 2 9 3 .002").model
    )


def test_requests_for_the_ground_wave_and_for_directive_gain():
    contents = read(
        TOWER, f"{BASE};GN 3 0 0 0 13 .005;RP 1 2 4 0 1.5 0 1 90 1000;RP 0 1 1 1010 0 0 0 0 9", ge=1
    )
    assert contents.ground_waves == (((1.5, 1, 2), (0, 90, 4), 1000),)
    assert (len(contents.patterns), contents.directive_gain, contents.warnings) == (1, True, ())
    assert "line 8: RP asks for the field at 9 m" in contents.pattern_warnings[0]
    mixed = read(DIPOLE, f"{FEED};RP 0 1 1 1010;RP 0 2 2 1000")
    assert not mixed.directive_gain
    assert "line 6: RP asks for directive gain" in mixed.pattern_warnings[0]


def test_lines_and_networks():
    model = read(PAIR, f"{FEED};TL 1 9 2 9 -300 0 0 .1 1e99 0;NT 1 9 2 9 1 2 3 4 5 6").model
    line, network = model.networks
    assert (line.ohms, line.length, line.crossed, line.shunts) == (300, 5, True, (0.1j, 1e15))
    assert (network.y11, network.y12, network.y22) == (1 + 2j, 3 + 4j, 5 + 6j)
    assert places(model, line.nodes) == places(model, network.nodes) == [(0, 0, 0), (3, 0, 4)]


def test_segments_count_through_all_wires_of_a_tag():
    model = read(
        "GW 7 2 0 0 0 0 0 2 .001;GW 3 2 5 0 0 5 0 2 .001;GW 7 2 9 0 0 9 0 2 .001",
        "EX 0 7 3 0 1 0;EX 0 0 4 0 1 0",
    ).model
    assert places(model, model.sources) == [(9, 0, 0.5), (5, 0, 1.5)]


@pytest.mark.parametrize(
    ("cards", "ground"),
    [
        ("GN -1", None),
        ("GN 1", Ground()),
        ("GN 3 0 0 0 13 .005", Ground((SOIL,))),
        ("GN 1;GD 2 0 0 0 13 .005 * *", Ground((SOIL,))),
        ("GD 0,0,0,0,13.,.005,1.,0.", Ground((SOIL,))),
        ("GN 0 60 0 0 13 .005 75 .002", Ground((Medium(13, 0.005, 75), SOIL), True, 60, 0.002)),
        (
            "GN 0 0 0 0 13 .005 80 5 100 7;RP 2 1 1",
            Ground((Medium(13, 0.005, 100), Medium(80, 5, math.inf, -7)), sommerfeld=True),
        ),
    ],
)
def test_grounds(cards, ground):
    assert read(TOWER, f"{BASE};{cards}", ge=1).model.ground == ground


def test_eznec_nec5_decks_attach_at_segment_ends():
    control = "GN 1;EX 4,1,-1,0,0.,-2.;LD 4,1,5,0,18.,0.;TL 1,-1,1,10,50.,3."
    model = read(TOWER, control, ge="1,-1").model
    assert (model.sources[0].node, model.sources[0].value, model.sources[0].is_current) == (
        Node(0, 0),
        -2j,
        True,
    )
    assert places(model, [*model.loads, *model.networks[0].nodes]) == [(0, 0, 18), (0, 0, 0), (0, 0, 36)]


def test_nec5_gaps_on_both_sides_of_a_joint_stay_apart():
    contents = read("GW 1 2 0 0 0 0 0 2 .001;GW 2 2 0 0 2 0 0 4 .001", "EX 4,1,2,0,1.;EX 4,2,-1,0,1.")
    assert places(contents.model, contents.model.sources) == [(0, 0, 2), (0, 0, 2.5)]
    assert "line 6: EX shares a joint" in contents.warnings[0]


@pytest.mark.parametrize(("card", "warned"), [("EX 0,1,9,,0,0.,2.", False), ("EX 0,1,9,,0.,2.", True)])
def test_a_doubled_comma_is_skipped_as_in_nec_or_is_a_zero_with_a_warning(card, warned):
    contents = read(DIPOLE, card)
    assert contents.model.sources[0].value == 2j
    assert ["two commas" in warning for warning in contents.warnings] == [True] * warned


def test_empty_coordinates_are_zeros():
    assert read("GW1,17,,-5,,,5,,1.D-3").model.wires == read().model.wires
