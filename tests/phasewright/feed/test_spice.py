import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewright.feed.design import design_network
from phasewright.feed.outputs.spice import write_spice
from phasewright.feed.settings import Settings
from support.feed_arrays import AWKWARD, TUNED_LAYOUTS, random_array
from support.feed_bench import assert_delivers, cards_of, needs_ngspice, run_ngspice

ARRAYS = AWKWARD | {f"{count} at random": random_array(count, count) for count in range(2, 13)}
NETWORK = design_network(AWKWARD["negative"], Settings())


@needs_ngspice
@pytest.mark.parametrize("layout", TUNED_LAYOUTS)
@pytest.mark.parametrize("name", ARRAYS)
def test_ngspice_finds_the_currents_and_a_regular_operating_point(name, layout, tmp_path):
    array = ARRAYS[name]
    netlist = write_spice(
        design_network(array, Settings(layout=layout, coil_q=math.inf if "power" in name else 300))
    )
    assert_delivers(run_ngspice(netlist, array.impedance, array.mhz, tmp_path), array.currents)


def test_the_subcircuit_holds_only_coils_capacitors_resistors_and_lines():
    netlist = write_spice(NETWORK)
    assert [line for line in netlist.splitlines() if line[0] == "."] == [
        ".subckt feed in t1 t2 t3 t4",
        ".ends feed",
    ]
    cards = cards_of(netlist)
    assert len({card[0].lower() for card in cards}) == len(cards)
    for card in cards:
        assert re.fullmatch(r"[RLC]\w+ \w+ \w+ [\d.e+-]+|T\d+ \w+ 0 \w+ 0 Z0=50 TD=[\d.e-]+", " ".join(card))


def test_the_netlist_has_the_values_of_the_parts_list():
    values = {card[0]: float(card[3]) for card in cards_of(write_spice(NETWORK)) if card[0][0] != "T"}
    for part in NETWORK.parts():
        assert values[part.name] == pytest.approx(part.value(NETWORK.mhz), rel=2e-6, abs=0)


@given(
    st.text(st.characters(max_codepoint=0x2100))
    | st.sampled_from(["a\n.control\nshell ls", "a\r.end", "ends in \\\\", "{x} `y` $z; '\u2028"])
)
def test_a_title_stays_one_plain_comment(title):
    first, *rest = write_spice(NETWORK, title).splitlines()
    assert re.fullmatch(r"\* Feed network[A-Za-z0-9 .,:+/()-]*", first)
    assert rest == write_spice(NETWORK).splitlines()[1:]
