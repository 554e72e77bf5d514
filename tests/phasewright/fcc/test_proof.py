import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dialects.errors import GoalError
from dialects.shell.text import from_string
from mininec.engines.modern.solution import solve
from phasewright.fcc.drives import proof_drives
from phasewright.fcc.proof.calibration import station_antenna
from phasewright.fcc.reader import read_station
from phasewright.fcc.station import LicensedTower, Monitor, Station, TowerDetails
from phasewright.fcc.station_file import station_toml
from support import EXAMPLES, INPUTS, call, complexes, refusal, results

# Two sites whose measurements and monitor values were simulated with nec2c.
SITES = json.loads((Path(__file__).parent / "proof_simulated.json").read_text())
PAIR = (EXAMPLES / "fcc_station.toml").read_text()


def simulated(site):
    towers = (
        LicensedTower(
            *field,
            spacing,
            site["bearing_deg"],
            height,
            radius_m=site["radius_m"],
            details=TowerDetails(measured_open_ohms=complex(*opened), measured_short_ohms=complex(*shorted)),
        )
        for field, spacing, height, opened, shorted in zip(
            *(site[key] for key in ("field", "spacing_deg", "height_deg", "open_ohms", "short_ohms")),
            strict=True,
        )
    )
    monitor = Monitor(site["sampling"], site["reference_tower"])
    return Station(tuple(towers), 5000, frequency_mhz=site["frequency_mhz"], monitor=monitor)


def drives_of(content):
    return proof_drives(read_station(from_string(content), for_drives=True))


@pytest.mark.parametrize("site", SITES, ids=lambda site: site["name"])
def test_calibrated_towers_give_nec2cs_monitor_values(site):
    data = results("phasewright", "fcc", "-", "--drives", stdin=station_toml(simulated(site)))
    ratios, phases = np.transpose(site["monitor"])
    assert [feed["monitor_ratio"] for feed in data["feeds"]] == pytest.approx(ratios, rel=0.015)
    assert [feed["monitor_phase_deg"] for feed in data["feeds"]] == pytest.approx(phases, abs=1.5)
    operating = complexes([feed["operating_ohms"] for feed in data["feeds"]])
    assert operating == pytest.approx(complexes(site["operating_ohms"]), rel=0.04)
    assert data["warnings"] == []


@pytest.mark.parametrize("site", SITES, ids=lambda site: site["name"])
def test_loops_stand_where_nec2cs_detuned_current_is_least(site):
    station = replace(simulated(site), monitor=Monitor("loop"))
    drives = proof_drives(station)
    readings = drives.monitor.readings
    heights = np.array(site["height_deg"]) / 360 * 299.79 / site["frequency_mhz"]
    shares = [each.loop_height_m for each in readings] / heights
    assert shares == pytest.approx(site["loop_height_share"], abs=0.025)  # nec2c's are in steps of this
    solution = solve(drives.model, site["frequency_mhz"])
    currents = solution.mesh.node_currents(solution.currents @ solution.voltages)
    at_loops = np.array(
        [
            np.interp(share, wire.fractions, currents[solution.mesh.wire_nodes(index)])
            for index, (share, wire) in enumerate(zip(shares, drives.model.wires, strict=True))
        ]
    )
    shown = [each.ratio * np.exp(1j * np.radians(each.phase_deg)) for each in readings]
    assert shown == pytest.approx(at_loops / at_loops[0], rel=1e-3)


def hidden_site(seed):
    """Towers whose readings come from a model within the rule's limits, which the station does not state."""
    random = np.random.default_rng(seed)
    mhz, count = random.uniform(0.54, 1.7), random.integers(1, 4)
    towers = []
    for index in range(count):
        height, face = random.uniform(60, 225), random.uniform(0.3, 1.2)
        details = TowerDetails(random.uniform(0, 250), random.uniform(0, 10), max(10, math.ceil(height / 10)))
        place = index * random.uniform(80, 110), random.uniform(0, 30)
        radius, length = 3 * face / math.tau * random.uniform(0.8, 1.5), height * random.uniform(0.75, 1.25)
        details = replace(details, face_widths_m=(face,) * 3)
        towers.append(LicensedTower(1, -100 * index, *place, height, 0, None, radius, length, details))
    truth = Station(tuple(towers), 1000, frequency_mhz=mhz, loss_ohms=1)
    impedance = station_antenna(truth).antenna.impedance
    readings = zip(towers, impedance.diagonal(), 1 / np.linalg.inv(impedance).diagonal(), strict=True)
    measured = (
        replace(
            tower,
            radius_m=None,
            model_height_deg=None,
            details=TowerDetails(None, None, None, tower.details.face_widths_m, opened, shorted),
        )
        for tower, opened, shorted in readings
    )
    return replace(truth, towers=tuple(measured))


@pytest.mark.parametrize("seed", [*range(4), 45])
def test_a_model_within_the_rules_limits_is_found_where_one_exists(seed):
    calibration = station_antenna(hidden_site(seed))
    assert calibration.agrees
    assert not [warning for warning in calibration.warnings if "73.151" in warning]


def test_what_the_file_states_is_not_fitted():
    station = simulated(SITES[0])
    first = station.towers[0]
    first = replace(first, model_height_deg=95, details=replace(first.details, base_pf=60))
    fitted = station_antenna(replace(station, towers=(first, *station.towers[1:]))).towers[0]
    assert (fitted.model_height_deg, fitted.base_pf) == (95, 60)


def test_a_reading_that_no_lawful_model_gives_exits_1_with_the_table(tmp_path):
    content = PAIR.replace("height_deg = 90", "height_deg = 90\nmeasured_open_ohms = [10, 150]")
    done = call("phasewright", "fcc", "-", "--nec", tmp_path / "a.nec", stdin=content)
    assert done.exit_code == 1
    assert "out of tolerance" in done.stdout
    assert "tower 1 with the others open" in done.stderr
    assert not (tmp_path / "a.nec").exists()
    with pytest.raises(GoalError):
        drives_of(content)


def test_one_wrong_reading_is_the_one_that_is_blamed():
    station = simulated(SITES[0])
    last = station.towers[2]
    last = replace(last, details=replace(last.details, measured_short_ohms=68.5 + 97.8j))
    matches = station_antenna(replace(station, towers=(*station.towers[:2], last))).matches
    assert {match.tower for match in matches if not match.agrees} == {3}


def test_the_base_circuit_is_a_shunt_capacitor_and_then_a_series_coil():
    bare = drives_of(PAIR).feeds
    drives = drives_of(PAIR.replace("radius_m = 0.25", "radius_m = 0.25\nbase_pf = 200\nfeed_uh = 5"))
    for feed, at_base, reading in zip(bare, drives.feeds, drives.monitor.readings, strict=True):
        assert at_base.voltage == pytest.approx(feed.voltage)
        omega = 2e6 * math.pi
        ohms = 1 / (1 / feed.impedance + 200e-12j * omega) + 5e-6j * omega
        assert reading.operating_ohms == pytest.approx(ohms)


def test_the_monitor_refers_to_the_tower_that_the_licence_refers_to():
    station = simulated(SITES[0])
    towers = [
        replace(tower, field_ratio=tower.field_ratio / 1.708, phase_deg=tower.phase_deg + 101)
        for tower in station.towers
    ]
    assert (
        proof_drives(replace(station, towers=tuple(towers), monitor=Monitor())).monitor.reference_tower == 2
    )


def test_segments_are_counted_on_the_physical_height():
    drives = drives_of(PAIR.replace("height_deg = 120", "height_deg = 130\nmodel_height_deg = 110"))
    assert drives.model.wires[1].segments == 13


def test_top_loaded_towers_are_modelled_with_their_loading():
    wflf = (
        (INPUTS / "fcc" / "wflf_night.toml").read_text().replace("height_deg", "radius_m = 0.3\nheight_deg")
    )
    drives = drives_of(wflf)
    assert [round(each.model_height_deg, 1) for each in drives.calibration.towers[::5]] == [96.9, 74.6]
    assert drives.warnings == ("tower 1 is modelled at 133.3% of its length; 73.151(c) allows 75 to 125 %",)


@pytest.mark.parametrize(("height", "sampling"), [(120, "current"), (150, "loop"), (200, "current")])
def test_the_sampling_is_one_that_the_rule_allows(height, sampling):
    drives = drives_of(PAIR.replace("height_deg = 120", f"height_deg = {height}"))
    assert (drives.monitor.sampling, drives.warnings) == (sampling, ())


@pytest.mark.parametrize(
    ("top", "tower", "warning"),
    [
        ("", "segments = 11", "tower 2 has 11 segments; 73.151(c) asks for 12"),
        ("", "feed_uh = 12", "more than 10 only if it was measured"),
        ("", "base_pf = 300", "under five times its operating impedance"),
        ("", "face_widths_in = [48, 48, 48]", "42.9% of the radius"),
        ("", "measured_open_ohms = [130, 200]", "no impedance is given for tower 1"),
        ('sampling = "voltage"', "", "tower 1 is 90.0 degrees tall"),
    ],
)
def test_each_breach_of_the_rule_is_warned_of(top, tower, warning):
    assert warning in " ".join(drives_of(f"{top}\n{PAIR}{tower}").warnings)


@pytest.mark.parametrize(
    ("top", "tower", "message"),
    [
        ('sampling = "power"', "", "line 1: expected sampling"),
        ("reference_tower = 3", "", "line 1: expected reference_tower"),
        ("", "measured_open_ohms = 50", "line 22: expected measured_open_ohms to be [R, X]"),
        ("", "measured_short_ohms = [-5, 50]", "line 22: expected measured_short_ohms"),
        ("", "face_widths_m = 0.6", "line 22: expected face_widths_m to be a width for each face"),
        ("", 'sampling = "loop"', "line 22: sampling holds for the whole station"),
    ],
)
def test_a_fault_names_its_line(top, tower, message):
    assert message in refusal("phasewright", "fcc", "-", "--drives", stdin=f"{top}\n{PAIR}{tower}")
