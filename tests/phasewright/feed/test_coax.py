import csv
import io
import re
from dataclasses import replace

import numpy as np
import pytest

from dialects.errors import GoalError, InputError
from dialects.shell.text import read_text
from phasewright.feed.circuit import Port
from phasewright.feed.door import design_feed
from phasewright.feed.layouts import COAX_LAYOUTS
from phasewright.feed.layouts.two_lines import solutions
from phasewright.feed.outputs.spice import write_spice
from phasewright.plan.goals.reader import read_job
from phasewright.plan.outputs.exports import export
from phasewright.plan.planner import plan
from support import EXAMPLES, call
from support.decks import nec2c, nec2c_impedances, needs_nec2c
from support.feed_arrays import AWKWARD, CARDIOID, FOUR_SQUARE, WAVELENGTH, random_array, towers
from support.feed_bench import assert_delivers, needs_ngspice, run_ngspice, run_nodal

LOSSES = {"coil_q": 100, "line_loss_db_100m": 0.3}
layouts = pytest.mark.parametrize("layout", COAX_LAYOUTS)


def fed(array, **keys):
    keys = {"line_ohms": 75, "builds": 5} | keys
    return design_feed(array.impedance, array.currents, mhz=array.mhz, positions=array.positions, **keys)


def nodal(study, impedance=None):
    return run_nodal(
        write_spice(study.network), study.array.impedance if impedance is None else impedance, study.array.mhz
    )


def planned(name, **keys):
    job = read_job(read_text(EXAMPLES / f"{name}.toml"))
    return plan(replace(job, network=replace(job.network, builds=5, **keys)))


@needs_ngspice
@layouts
@pytest.mark.parametrize("array", [CARDIOID, FOUR_SQUARE], ids=["pair", "square"])
def test_ngspice_finds_the_currents_and_the_loss(array, layout, tmp_path):
    study = fed(array, layout=layout, exact=True, directions=2, **LOSSES)
    ohms, currents = run_ngspice(write_spice(study.network), array.impedance, array.mhz, tmp_path)
    assert_delivers((ohms, currents), array.currents)
    watts = np.vdot(currents, array.impedance @ currents).real
    assert study.efficiency == pytest.approx(watts / (1 / ohms).real, rel=1e-5)
    assert all(line.reaches for line in study.ratings.lines)


@pytest.mark.parametrize("layout", ["forcing", "hybrid"])
def test_any_currents_can_be_forced(layout):
    awkward = (AWKWARD[name] for name in ("negative", "symmetrical", "no current", "near zero"))
    for array in (*awkward, *(random_array(seed, 2 + seed % 5) for seed in range(15))):
        assert_delivers(nodal(fed(array, layout=layout, **LOSSES)), array.currents)


def test_two_lines_finds_lengths_that_are_known_to_work():
    random = np.random.default_rng(0)
    for degrees in random.uniform(5, 355, (200, 2)):
        # Run one volt down two lines into two loads, and ask for the currents that come out.
        loads, turns = random.uniform(5, 150, 2) + 1j * random.uniform(-80, 80, 2), np.radians(degrees)
        amperes = 1 / (loads * np.cos(turns) + 50j * np.sin(turns))
        found = solutions(*map(Port, loads * amperes, amperes), 50)
        assert np.abs(np.array(found) - degrees).max(axis=1).min() < 1e-4


def test_where_this_cable_has_no_solution_one_that_has_is_named():
    array = replace(CARDIOID, impedance=CARDIOID.impedance + (18 - 21j) * np.eye(2))
    with pytest.raises(GoalError, match=r"no two lengths of 50-ohm line.* line_ohms of 75 "):
        fed(array, layout="two-lines", line_ohms=50)
    assert_delivers(nodal(fed(array, layout="two-lines", line_ohms=75)), array.currents)
    assert "line_ohms of 75" in fed(array, layout="forcing", line_ohms=50, aim="energy").refusals["two-lines"]


def test_twins_in_phase_get_two_equal_lines_that_reach():
    first, second = fed(AWKWARD["twins in phase"], layout="two-lines").ratings.lines
    assert first.length_m == pytest.approx(second.length_m)
    assert 75 <= first.length_m < 80
    assert first.length_ft == pytest.approx(first.length_m / 0.3048)


@pytest.mark.parametrize(("velocity_factor", "degrees"), [(0.71, 90), (0.70, 270)])
def test_a_quarter_wave_reaches_the_middle_of_a_square_only_in_fast_cable(velocity_factor, degrees):
    study = fed(FOUR_SQUARE, layout="forcing", velocity_factor=velocity_factor)
    lines = [line for line in study.ratings.lines if line.feed]
    assert [line.length_m for line in lines] == pytest.approx(
        [degrees / 360 * velocity_factor * WAVELENGTH] * 4
    )
    assert ("velocity factor over 0.707" in repr(study)) == (degrees == 270)


@pytest.mark.parametrize(("keys", "parts"), [({}, 2), (LOSSES, 4), (LOSSES | {"exact": False}, 2)])
def test_a_square_in_quadrature_needs_one_l_network_unless_cable_loss_is_to_be_undone(keys, parts):
    study = fed(FOUR_SQUARE, layout="forcing", **keys)
    assert sum(part.stage == "phasing" for part in study.ratings.parts) == parts
    assert study.exact == ("exact" not in keys)
    assert_delivers(nodal(study), study.amperes)


@layouts
def test_each_forcing_line_is_only_as_long_as_its_feed_needs(layout):
    array = towers([(k * WAVELENGTH / 4, 0) for k in range(3)], [1, -1j, -1])
    study = fed(array, layout=layout, directions=2, exact=True)
    assert [line.length_deg for line in study.ratings.lines if line.feed] == [270, 90, 270]
    assert_delivers(nodal(study), array.currents)


def test_the_plain_hybrid_allows_for_a_line_that_reverses_its_current():
    # With both outputs loaded alike, 75 ** 2 / 112.5 ohms, even the plain hybrid is exact.
    array = replace(CARDIOID, impedance=112.5 * np.eye(2, dtype=complex))
    study = fed(array, layout="hybrid", coil_q=1e6, transmitter_east_m=-10, transmitter_north_m=0)
    assert [line.length_deg for line in study.ratings.lines] == [90, 270]
    assert_delivers(nodal(study), array.currents)


@layouts
def test_short_verticals_are_tuned_at_their_bases(layout):
    array = replace(CARDIOID, impedance=CARDIOID.impedance - 400j * np.eye(2))
    study = fed(array, layout=layout, directions=2, exact=True, **LOSSES)
    coils = [part.reactance_ohms for part in study.ratings.parts if part.stage == "loading"]
    assert coils == pytest.approx(-array.impedance.diagonal().imag)
    assert max(line.swr for line in study.ratings.lines) < 10
    assert_delivers(nodal(study), array.currents)


def test_a_ring_switches_with_its_idle_feeds_shorted_through_lossy_lines():
    ring = [(50 * np.sin(angle), 50 * np.cos(angle)) for angle in np.radians(range(0, 360, 60))]
    study = fed(towers(ring, [1, 0, 0, -1j, 0, 0]), directions=6, line_loss_db_100m=3)
    assert_delivers(nodal(study), study.amperes)
    assert study.amperes[3] / study.amperes[0] == pytest.approx(-1j)
    assert any("a relay at its base" in warning for warning in study.warnings)


def test_lines_with_high_standing_waves_are_not_quietly_taken_for_lossless():
    def is_warned(array, **keys):
        return any("taken to be lossless" in each for each in fed(array, layout="forcing", **keys).warnings)

    assert is_warned(AWKWARD["superdirective"])
    assert not is_warned(AWKWARD["superdirective"], line_loss_db_100m=0.01)
    assert not is_warned(FOUR_SQUARE)


def test_the_four_square_of_the_handbooks_has_the_band_of_plain_circuit_algebra():
    """One L network by Lahlum's formulas, and lossless lines, solved here with the antenna's own matrix."""
    job = read_job(read_text(EXAMPLES / "four_square_80m.toml"))
    wanted = np.array([-1, -1j, 1, -1j])
    network = replace(job.network, coil_q=1e6, line_loss_db_100m=0, band_mhz=(3.5, 3.8), builds=1)
    design = plan(replace(job, currents=tuple(wanted), network=network))
    siemens = (design.antenna.impedance @ wanted / wanted)[[1, 3]].sum() / 75**2
    series = 1 / siemens.real
    shunt = 1 / series - siemens.imag
    for point in design.network.edges:
        ohms, ratio = design.antenna.at(point.mhz).impedance, point.mhz / 3.65
        turns = np.radians([270, 90, 90, 90]) * ratio
        volts = np.cos(turns)[:, None] * ohms + 75j * np.diag(np.sin(turns))
        amperes = np.diag(np.cos(turns)) + 1j / 75 * np.sin(turns)[:, None] * ohms
        before = volts[1] + 1j * series * ratio * (amperes[1] + amperes[3] + 1j * shunt * ratio * volts[1])
        currents = np.linalg.solve([volts[0], volts[2], before, volts[1] - volts[3]], [1, 1, 1, 0])
        assert point.current_ratios == pytest.approx(currents / currents[0], abs=1e-3)


def test_the_plain_hybrid_wastes_what_its_scattering_matrix_says():
    study = fed(CARDIOID, layout="hybrid", coil_q=1e6)
    admittance = CARDIOID.impedance / 75**2  # through the quarter-wave lines
    scattering = np.linalg.solve(np.eye(2) + 50 * admittance, np.eye(2) - 50 * admittance)
    a, c = np.array([1, -1j]) / 2**0.5, np.array([-1j, 1]) / 2**0.5
    wasted = abs(c @ scattering @ a) ** 2 / (1 - abs(a @ scattering @ a) ** 2)
    assert study.carrier.dump_percent == pytest.approx(100 * wasted, rel=1e-2)
    volts = a + scattering @ a
    assert study.amperes[1] / study.amperes[0] == pytest.approx(volts[1] / volts[0], rel=1e-3)
    assert any("gives the current ratios" in warning for warning in study.warnings)


def test_each_direction_is_solved_with_the_true_impedances():
    array = replace(FOUR_SQUARE, impedance=FOUR_SQUARE.impedance + np.diag([0, 25 + 20j, 0, 0]))
    study = fed(array, directions=4, exact=False)
    assert len({line.length_m for line in study.ratings.lines if line.feed}) == 1
    # The feeds run clockwise, so a quarter turn gives each the part of the one before it.
    assert study.switch_positions[1].takes_place_of == (4, 1, 2, 3)
    for position in study.switch_positions:
        order = np.argsort(position.takes_place_of)
        ohms, currents = nodal(study, array.impedance[np.ix_(order, order)])
        assert position.band[2].input_ohms == pytest.approx(ohms)
        assert position.band[2].current_ratios == pytest.approx(currents / currents[0])
    assert any("because the feeds are not alike" in warning for warning in study.warnings)


@pytest.mark.parametrize(
    ("keys", "error", "words"),
    [
        ({"directions": 3}, InputError, "do not take each other's places"),
        ({"directions": 4, "layout": "broadcast"}, InputError, "cannot be switched"),
        ({"layout": "two lines"}, InputError, "did you mean 'two-lines'"),
        ({"exact": "yes"}, InputError, "true or false"),
    ],
)
def test_refusals(keys, error, words):
    with pytest.raises(error, match=words):
        fed(FOUR_SQUARE, **keys)


def test_the_switched_example_beams_where_its_relay_table_says():
    design = planned("four_square_80m")
    _, *rows = csv.reader(io.StringIO(export(design)[0]["relays.csv"]))
    drive = dict(zip(rows[0][1:], design.currents, strict=True))
    assert [row[0] for row in rows] == ["45", "135", "225", "315"]
    for bearing, *nodes in rows:
        gains = design.antenna.gain_dbi(
            np.arange(360.0), np.full(360, 22.0), np.array([drive[n] for n in nodes])
        )
        assert gains.argmax() == int(bearing)
    assert design.warnings == ()


@needs_nec2c
@pytest.mark.parametrize(
    ("name", "layout"), [("cardioid_40m", each) for each in COAX_LAYOUTS] + [("four_square_80m", "forcing")]
)
def test_nec2c_confirms_the_deck_with_the_lines_in_it(name, layout, tmp_path):
    design = planned(name, layout=layout)
    printout = nec2c(export(design)[0]["feed.nec"], tmp_path)
    rows = [
        row.split()
        for row in printout.split("CURRENTS AND LOCATION")[1].splitlines()
        if row[:6].strip().isdigit()
    ]
    bases = [next(row for row in rows if int(row[1]) == tag) for tag in range(1, len(design.feeds) + 1)]
    currents = np.array([complex(float(row[6]), float(row[7])) for row in bases])
    # The two engines' impedances differ by an ohm or so.
    assert currents / currents[0] == pytest.approx(design.currents / design.currents[0], abs=0.05)
    assert np.abs(currents) == pytest.approx(np.abs(design.currents), rel=0.05)
    assert nec2c_impedances(printout)[0] == pytest.approx(50, abs=3)


def test_one_command_goes_from_the_cardioid_to_two_cable_lengths(tmp_path):
    done = call("phasewright", "plan", EXAMPLES / "cardioid_40m.toml", "-o", tmp_path)
    lines = list(csv.DictReader((tmp_path / "lines.csv").open()))
    assert (done.exit_code, done.stderr, len(lines)) == (0, "", 2)
    printed = np.array(re.findall(r"cut (\S+) m = (\S+) ft", done.stdout), dtype=float)
    listed = np.array([[line["length_m"], line["length_ft"]] for line in lines], dtype=float)
    assert printed == pytest.approx(listed, abs=0.006)
    compared = (tmp_path / "report.html").read_text(encoding="utf-8").split("The layouts that apply")[1]
    assert all(layout in compared for layout in ("broadcast", "interconnection", *COAX_LAYOUTS))
