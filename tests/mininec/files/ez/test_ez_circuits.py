"""Every source, load and network of an EZNEC file, against closed forms and nec2c."""

import cmath
import math

import pytest

from support import EXAMPLES, ROOT, call
from support.decks import deck, feeds, near_nec, nec2c, nec2c_impedances, nec2c_max_dbi, needs_nec2c
from support.decks import solved as solved_deck
from support.ez_files import (
    DIPOLE,
    FAR_WIRE,
    OPEN,
    SHORT,
    block,
    ez,
    fixed,
    laplace,
    line,
    per_entry,
    phased_pair,
    rlc,
    solved,
    source,
    virtual,
)

S = 2j * math.pi * 14e6
WAVELENGTH = 299.792458 / 14
CENTRE = (1, 50)
FED = {"wires": [DIPOLE, FAR_WIRE], "sources": [source(*virtual(1))]}


def ohms(*arguments, options=(), **parts):
    return feeds(solved(ez(*arguments, **parts), *options))[0]


def parallel(*branches):
    return 1 / sum(1 / branch for branch in branches)


def through_line(load, impedance, travel):
    return impedance * (load + impedance * cmath.tanh(travel)) / (impedance + load * cmath.tanh(travel))


def close(expected):
    return pytest.approx(expected, rel=1e-4)


@pytest.fixture(scope="module")
def bare():
    return ohms()


@pytest.mark.parametrize(
    ("kind", "key"), [(b"V", "voltage"), (b"W", "voltage"), (b"I", "current"), (b"J", "current")]
)
def test_amplitudes_are_rms(kind, key):
    report = solved(ez(sources=[source(kind=kind, rms=3, degrees=40)]))
    assert feeds(report, key) == [close(cmath.rect(3 * math.sqrt(2), math.radians(40)))]


def test_one_ampere_gives_as_many_watts_as_ohms(bare):
    assert solved(ez(sources=[source(kind=b"I")]))["frequencies"][0]["power_w"] == close(bare.real)


@pytest.mark.parametrize(("percent", "segment"), [(5.8, 1), (5.9, 2), (50, 9), (75, 13), (100, 17)])
def test_a_place_falls_in_the_segment_that_holds_it(percent, segment):
    expected = feeds(solved_deck(deck(control=f"EX 0 1 {segment} 0 1 0")))[0]
    assert ohms(sources=[source(1, percent)]) == close(expected)


@pytest.mark.parametrize(("kind", "card", "stubs"), [(b"W", "EX 0", 0), (b"W", "EX 0", 1), (b"J", "EX 6", 1)])
def test_a_split_source_is_a_source_on_each_side_of_a_joint(kind, card, stubs):
    """The arms are unlike and run against each other. A stub across one half keeps the two apart."""
    arms = [(0, -3, -2, 0, 0, 0, 0.002, 9), (0, 6, -3, 0, 0, 0, 0.002, 9)]
    data = ez(arms, [source(1, 100, kind)], lines=[line((2, 100), (OPEN, 0), 50, 2)] * stubs)
    stub = f"NT 2 9 2 9 0 {math.tan(4 * math.pi / WAVELENGTH) / 50};" * stubs
    geometry = "GW 1 9 0 -3 -2 0 0 0 0.001;GW 2 9 0 6 -3 0 0 0 0.001"
    expected = feeds(solved_deck(deck(geometry, f"{stub}{card} 1 9 0 1 0;{card} 2 9 0 -1 0")))
    found = feeds(solved(data))
    assert len(found) == 1 + stubs
    assert sum(found) == pytest.approx(sum(expected), rel=2e-3)


def test_for_nec5_a_source_sits_at_a_segments_end():
    engine = block(102, "ii9si", 8, 9, b"Ext NEC-5", 0)
    report = solved(ez([(*DIPOLE[:7], 16)], blocks=[engine]))
    assert report["frequencies"][0]["feeds"][0]["position_m"] == pytest.approx([0, 0, 0])


@pytest.mark.parametrize(
    ("kind", "load", "expected"),
    [
        (b"Z", fixed(*CENTRE, 12 - 34j), 12 - 34j),
        (b"R", rlc(*CENTRE, b"S", 5, 2e-6, 1e-10), 5 + S * 2e-6 + 1 / (S * 1e-10)),
        (b"R", rlc(*CENTRE, b"S", 0, 2e-6), S * 2e-6),
        (b"R", rlc(*CENTRE, b"S", 5, mhz=3.5), 10),
        (b"R", rlc(*CENTRE, b"P", 500, 2e-6, 1e-10), parallel(500, S * 2e-6, 1 / (S * 1e-10))),
        (b"R", rlc(*CENTRE, b"P", 0, 0, 1e-10), 1 / (S * 1e-10)),
        (b"R", rlc(*CENTRE, b"T", 5, 2e-6, 1e-10), parallel(5 + S * 2e-6, 1 / (S * 1e-10))),
        (b"L", laplace(*CENTRE, (5, 2e-6), (1, 5e-10, 2e-16)), parallel(5 + S * 2e-6, 1 / (S * 1e-10))),
    ],
)
def test_a_load_at_the_feed_adds_its_impedance(kind, load, expected, bare):
    assert ohms(loads=[load], load_kind=kind) == close(bare + expected)


def test_a_traps_resistance_follows_the_root_of_the_frequency():
    """EZNEC exported this trap of L. B. Cebik's as 1521.229 - j13827.5 ohms."""
    trap = rlc(*CENTRE, b"T", 1.5, 2.8e-6, 15e-12, mhz=24.5)
    added = ohms(loads=[trap], load_kind=b"R", mhz=24.94) - ohms(mhz=24.94)
    assert (added.real, added.imag) == (close(1521.229), close(-13827.5))


def test_the_oldest_files_keep_the_kind_of_load_elsewhere(bare):
    coil = laplace(*CENTRE, (0, 1e-6), (1,))
    assert ohms(loads=[coil], load_kind=b" ", header=[(80, "c", b"S")]) == close(bare + S * 1e-6)


def test_a_load_in_parallel_lies_across_the_feed(bare):
    assert ohms(loads=[fixed(*CENTRE, 40j, b"P")]) == close(parallel(bare, 40j))


@pytest.mark.parametrize(
    ("length", "velocity", "turns"), [(7, 0.66, 7 / 0.66 / WAVELENGTH), (-70, 0.66, 70 / 360), (-180, 1, 0.5)]
)
def test_a_line_is_given_in_metres_of_cable_or_in_degrees(length, velocity, turns, bare):
    found = ohms(**FED, lines=[line(virtual(1), CENTRE, 300, length, velocity)])
    assert found == close(through_line(bare, 300, 2j * math.pi * turns))


@pytest.mark.parametrize(("end", "load"), [(SHORT, 0), (OPEN, 1e15)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_stub_lies_across_the_feed(end, load, order, bare):
    stub = line(*[CENTRE, (end, 0)][::order], 450, -30)
    assert ohms(lines=[stub]) == close(parallel(bare, through_line(load, 450, 1j * math.pi / 6)))


def test_a_lines_loss_is_per_metre_and_follows_the_root_of_the_frequency(bare):
    nepers, radians = 0.05 * 30 * math.sqrt(14 / 56) / 8.685890, 2 * math.pi * 30 / 0.66 / WAVELENGTH
    lossy = {"lines": [line(virtual(1), CENTRE, 50, 30, 0.66)], "blocks": [per_entry(14, 0.05, 56)]}
    expected = through_line(bare, 50 * (1 - 1j * nepers / radians), complex(nepers, radians))
    assert ohms(**FED, **lossy) == close(expected)


def test_a_transformer_multiplies_by_its_ratio_of_impedances(bare):
    found = ohms(**FED, transformers=[(virtual(1), CENTRE, 50, 200)])
    assert found == pytest.approx(bare / 4, abs=0.11)  # Its windings lose a little.


def test_a_negative_impedance_reverses_a_transformer_as_it_crosses_a_line():
    pair = [DIPOLE, (3, -5, 0, 3, 5, 0, 0.002, 17), FAR_WIRE]

    def reversed_by(for_line, for_transformer):
        return ohms(
            pair,
            lines=[line(CENTRE, virtual(1, 3), 50 * for_line, 3)],
            transformers=[(virtual(1, 3), (2, 50), 50, 50 * for_transformer)],
        )

    assert reversed_by(1, -1) == close(reversed_by(-1, 1))
    assert abs(reversed_by(1, -1) - reversed_by(1, 1)) > 10


@pytest.mark.parametrize(
    ("branches", "series", "shunt"),
    [
        ((2 + 30j, 1 - 90j), 2 + 30j, 1 - 90j),
        (((b"S", 2, 1e-6, 0, 0), (b"P", 900, 0, 1e-10, 0)), 2 + S * 1e-6, parallel(900, 1 / (S * 1e-10))),
    ],
)
def test_two_l_networks_in_a_row(branches, series, shunt, bare):
    networks = [(virtual(1), virtual(3), *branches), (virtual(3), CENTRE, *branches[::-1])]
    expected = series + parallel(shunt, shunt + parallel(series, bare))
    assert ohms(**FED, l_networks=networks) == close(expected)


def test_insulation_lowers_the_energy_of_the_charge():
    """A sleeve takes (1 - 1/e) ln(b/a) from the potential. On a half wave the charge is a sine."""
    half_wave = [(0, -WAVELENGTH / 4, 0, 0, WAVELENGTH / 4, 0, 0.0002, 21)]
    added = ohms(half_wave, blocks=[per_entry(12, 3.5, 0.00005, 0)]) - ohms(half_wave)
    assert added.imag == pytest.approx(30 * math.pi * (1 - 1 / 3.5) * math.log(1.5), rel=0.1)


@pytest.mark.parametrize(
    "metal", [{"header": [(98, "ff", 1e-7, 100)]}, {"blocks": [per_entry(13, 1e-7, 100)]}], ids=str
)
def test_iron_wire_has_the_resistance_of_its_skin(metal, bare):
    per_metre = math.sqrt(math.pi * 14e6 * 4e-7 * math.pi * 100 * 1e-7) / (math.pi * 0.002)
    assert (ohms(**metal) - bare).real == pytest.approx(per_metre * 10 / 2, rel=0.1)


@pytest.mark.parametrize(
    ("ground", "name"),
    [(b"FH", "free"), (b"PH", "perfect"), (b"RM", "mininec"), (b"RH", "sommerfeld"), (b"RF", "sommerfeld")],
)
def test_each_ground_is_solved_as_the_file_asks(ground, name):
    high = [(0, -5, 4, 0, 5, 4, 0.002, 17)]
    assert solved(ez(high, ground=ground, media=[(0.005, 13, 0, 0)]))["ground"] == name


@pytest.mark.parametrize(("boundary", "mode"), [(b"R", 3), (b"X", 2)])
def test_a_second_medium_is_necs_cliff(boundary, mode):
    media = [(0.005, 13, 0, 0), (5, 81, 12, -3)]
    data = ez([(0, 0, 2, 0, 0, 12, 0.002, 17)], ground=b"RH", media=media, header=[(4, "c", boundary)])
    cards = f"GN 2 0 0 0 13 0.005;GD 0 0 0 0 81 5 12 3;EX 0 1 9 0 1 0;RP {mode} 1 1 1000 80 0 0 0"
    for toward in (("--toward", 90, 5), ("--toward", 270, 5)):
        expected = solved_deck(deck("GW 1 17 0 0 2 0 0 12 0.001", cards, ge=1), *toward)["frequencies"][0]
        assert solved(data, *toward)["frequencies"][0]["toward"] == pytest.approx(expected["toward"])


@needs_nec2c
def test_a_crossed_pair_with_loads_over_soil_agrees_with_nec2c(tmp_path):
    wires = [(0, -5, 6, 0, 5, 6, 0.004, 21), (2.5, -4.6, 6, 2.5, 4.6, 6, 0.004, 21)]
    data = ez(
        wires,
        [source(2, 50)],
        loads=[rlc(1, 25, b"S", 3, 3e-7)],
        load_kind=b"R",
        lines=[line(CENTRE, (2, 50), -100, 0, 0.8)],
        ground=b"RH",
        media=[(0.005, 13, 0, 0)],
        header=[(98, "f", 4e-8)],
    )
    geometry = "GW 1 21 0 -5 6 0 5 6 0.002;GW 2 21 2.5 -4.6 6 2.5 4.6 6 0.002"
    control = "LD 5 0 0 0 2.5e7;LD 0 1 6 6 3 3e-7;TL 1 11 2 11 -100 3.125;GN 2 0 0 0 13 0.005;EX 0 2 11 0 1 0"
    printout = nec2c(deck(geometry, f"{control};RP 0 46 36 1000 0 0 2 10", ge=1), tmp_path)
    report = solved(data)
    assert near_nec(feeds(report), nec2c_impedances(printout))
    assert report["frequencies"][0]["max_dbi"] == pytest.approx(nec2c_max_dbi(printout), abs=0.2)


def test_the_example_is_a_cardioid_and_has_a_page(tmp_path):
    example = EXAMPLES / "phased_pair.ez"
    assert example.read_bytes() == phased_pair()
    report = solved(phased_pair())
    assert report["frequencies"][0]["max_bearing_deg"] == pytest.approx(90, abs=0.1)
    assert report["warnings"] == []
    assert call("phasewright", "solve", example, "--report", tmp_path / "a.html").exit_code == 0
    assert "Two verticals beaming east" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_file_survives_its_export_as_a_deck():
    stored = ROOT / "tests/product/stored/feed.ez"
    exported = call("phasewright", "solve", stored, "--nec", "-").stdout
    assert feeds(solved_deck(exported)) == pytest.approx(feeds(solved(stored.read_bytes())), rel=0.01)
