from contextlib import suppress
from dataclasses import asdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.tables import read_table
from dialects.shell.text import from_string
from phasewright.feed.layouts import LAYOUTS
from phasewright.feed.reader import KEYS, read_settings
from phasewright.feed.settings import Settings

WHOLE = """\
layout = "Interconnection"
transmitter_east_m = -20
transmitter_north_m = 35.5
line_ohms = 75
velocity_factor = .66
coil_q = 200
band_mhz = [7.0, 7.2]
band_steps = 4
tolerance_percent = 5
builds = 200
seed = 7
"""


def read(body, mhz=7.1):
    return read_settings(read_table(from_string(f"[network]\n{body}", "job.toml")).table("network"), mhz)


def test_an_empty_table_gives_the_defaults():
    assert read("") == Settings()


def test_every_key():
    assert read(WHOLE) == Settings("interconnection", -20, 35.5, 75, 0.66, 200, (7.0, 7.2), 4, 5, 200, 7)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('layout = "brodcast"', "did you mean 'broadcast'"),
        ("layout = 2", "text in quotes"),
        ("coilq = 200", "did you mean 'coil_q'"),
        ("velocity_factor = 66", "from 0.1 to 1"),
        ("line_ohms = 0", "from 5 to 1000"),
        ("coil_q = nan", "a number"),
        ("tolerance_percent = -1", "from 0 to 50"),
        ("builds = 1e9", "from 1 to 10000"),
        ("builds = 2.5", "whole number"),
        ("seed = -1", "from 0"),
        ("band_mhz = [7000, 7200]", "from 3.55 to 14.2"),
        ("band_mhz = [7.2, 7.3]", "holds the carrier, 7.1 MHz"),
        ("band_mhz = 7.1", "a pair"),
    ],
)
def test_a_bad_value_is_refused_with_its_line(line, words):
    with pytest.raises(InputError, match=f"^job.toml, line 2: .*{words}"):
        read(line)


def test_half_a_place_is_refused():
    with pytest.raises(InputError, match="transmitter_north_m"):
        read("transmitter_east_m = 5")


@pytest.mark.parametrize(
    ("settings", "carrier", "expected"),
    [
        (Settings(), 1.25, (1.235, 1.2425, 1.25, 1.2575, 1.265)),
        (Settings(band_steps=1), 0.01, (0.009, 0.01, 0.011)),
        (Settings(band_mhz=(7.0, 7.3)), 7.1, (7.0, 7.05, 7.1, 7.2, 7.3)),
        (Settings(band_mhz=(7.0, 7.3)), 7.0, (7.0, 7.15, 7.3)),
        (Settings(band_mhz=(10 / 3, 4), band_steps=1), 10 / 3, (10 / 3, 4)),
    ],
)
def test_the_band_holds_its_edges_and_the_carrier(settings, carrier, expected):
    assert settings.frequencies_mhz(carrier) == expected


@given(
    st.builds(
        Settings,
        layout=st.sampled_from(LAYOUTS),
        line_ohms=st.floats(5, 1000),
        velocity_factor=st.floats(0.1, 1),
        tolerance_percent=st.floats(0, 50),
        seed=st.integers(0, 10**15),
    )
)
def test_settings_are_read_back(settings):
    lines = (
        f"{key} = {value!r}" for key, value in asdict(settings).items() if key in KEYS and value is not None
    )
    assert read("\n".join(lines)) == settings


@given(st.integers(0, len(WHOLE)), st.integers(0, 12), st.text('0123456789.,-e[]"= \n', max_size=4))
def test_a_damaged_table_is_read_or_refused(start, length, junk):
    with suppress(InputError):
        assert 7.1 in read(WHOLE[:start] + junk + WHOLE[start + length :]).frequencies_mhz(7.1)
