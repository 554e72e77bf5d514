import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.formats import one_line
from dialects.shell.numbers import read_angles
from dialects.shell.text import from_string
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.reader import read_station
from phasewright.fcc.station_file import station_toml
from support import INPUTS, ROOT, run

SAMPLE_FILE = INPUTS / "fcc" / "rule_sample.toml"
SAMPLE = SAMPLE_FILE.read_text()


def station(content, for_drives=False):
    return read_station(from_string(content, "station.toml"), for_drives)


def test_a_tower_may_be_placed_from_another():
    tower = station(SAMPLE.replace("spacing_deg = 220", "spacing_deg = 110\nfrom_tower = 2")).towers[2]
    assert (tower.spacing_deg, tower.bearing_deg) == pytest.approx((220, 285))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("field_ratio = 1.89", "field_ratio = -1", "line 13: expected field_ratio"),
        ("field_ratio = 1.89", "ratio = 1.89", "line 13: .*did you mean 'field_ratio'"),
        ("height_deg = 120\n\n", "height_deg = 360\n\n", "line 10: .*field on the horizon"),
        ("section_height_deg = 120", "section_height_deg = 230", "line 27: .*below the tower's height"),
        ("rms_mv_m = 685", "rms_mv_m = 685\nk_mv_m = 300", "line 4: .*found both"),
    ],
)
def test_a_fault_names_its_line(old, new, message):
    with pytest.raises(InputError, match=f"station.toml, {message}"):
        station(SAMPLE.replace(old, new))


def test_lengths_may_be_in_any_unit():
    tower = (
        "[[tower]]\nfield_ratio = 1\nphase_deg = 0\nbearing_deg = 0\nspacing_m = 149.896\nheight_ft = 245.89"
    )
    content = f"frequency_khz = 1000\npower_kw = 5\n{tower}\ndiameter_in = 20"
    (read,) = station(content).towers
    assert (read.spacing_deg, read.height_deg, read.radius_m) == pytest.approx((180, 90, 0.254), rel=1e-4)
    with pytest.raises(InputError, match=r"line 8: .*frequency_mhz"):
        station(content.replace("frequency_khz = 1000", ""))


@given(st.text(max_size=30) | st.text('\\"nfu.\u2212a', max_size=8), st.floats(-360, 360))
def test_a_station_reads_back_as_it_was_written(title, phase):
    for content in (SAMPLE, (ROOT / "tests/product/stored/station_site_and_proof.toml").read_text()):
        read = station(content)
        towers = (replace(read.towers[0], phase_deg=phase), *read.towers[1:])
        written = replace(read, title=one_line(title), towers=towers)
        assert station(station_toml(written)) == written


def test_drives_need_a_radius():
    with pytest.raises(InputError, match="line 6: expected the key radius_m in tower 1"):
        station("frequency_mhz = 1\n" + SAMPLE, for_drives=True)


@given(st.integers(0, len(SAMPLE)), st.integers(0, 30), st.text('0159.-e[]=\n"# ', max_size=4))
def test_a_damaged_file_gives_a_pattern_or_our_error(start, length, junk):
    try:
        pattern = fcc_pattern(station(SAMPLE[:start] + junk + SAMPLE[start + length :]), [0], [0])
    except InputError:
        return
    assert pattern.standard_mv_m[0, 0] > pattern.theoretical_mv_m[0, 0]


def test_lists_and_ranges_of_angles():
    assert read_angles("5,0:0.3:0.1", "--azimuth", (0, 360), 10) == [5, 0, 0.1, 0.2, 0.3]
    for wrong in ("0:10", "0:10:0", "10:0:1", "0:360:1e-300", "400", "north"):
        with pytest.raises(InputError, match="--azimuth"):
            read_angles(wrong, "--azimuth", (0, 360), 10)


def test_the_command_gives_the_rules_figures_in_each_form(tmp_path):
    arguments = "fcc", SAMPLE_FILE, "--azimuth", "105", "--elevation", "30"
    report = run("phasewright", *arguments, "--csv", tmp_path / "table.csv").stdout.decode()
    assert report.split()[-4:] == ["105.0", "819.79", "860.97", "872.14"]
    assert "Unverified" not in report
    assert (tmp_path / "table.csv").read_text().splitlines()[1].startswith("105.0,30.0,819.79")
    data = json.loads(run("phasewright", *arguments, "--json").stdout)
    assert data["augmented_mv_m"] == [[pytest.approx(872.14, abs=0.005)]]
