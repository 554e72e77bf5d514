import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from dialects.shell.text import read_text
from mininec.engines.modern.solution import solve
from mininec.files.nec_writer import write_nec
from phasewright.fcc.drives import proof_drives
from phasewright.fcc.pattern import fcc_pattern
from phasewright.fcc.reader import read_station
from support import EXAMPLES

STATION = read_station(read_text(EXAMPLES / "fcc_station.toml"), for_drives=True)
BEARINGS = np.arange(0.0, 360, 5)


def theoretical_shape():
    field = fcc_pattern(STATION, BEARINGS, [0]).theoretical_mv_m[0]
    return field / field.max()


def test_the_drives_give_the_licensed_pattern_at_the_licensed_power():
    drives = proof_drives(STATION)
    solution = solve(drives.model, STATION.frequency_mhz)
    field = abs(solution.far_field(np.full_like(BEARINGS, 90), 90 - BEARINGS, solution.voltages)[:, 0])
    assert field / field.max() == pytest.approx(theoretical_shape(), abs=1e-4)
    assert sum(feed.power_w for feed in drives.feeds) == pytest.approx(STATION.power_w)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
def test_nec2c_gives_the_licensed_pattern_from_the_exported_drives(tmp_path):
    (tmp_path / "a.nec").write_text(write_nec(proof_drives(STATION).model))
    subprocess.run(["nec2c", "-ia.nec", "-oa.out"], cwd=tmp_path, check=True)
    rows = re.findall(r"^ +90\.00 +(\S+) +\S+ +\S+ +(\S+) ", (tmp_path / "a.out").read_text(), re.MULTILINE)
    gain = {(90 - float(phi)) % 360: float(dbi) for phi, dbi in rows}
    field = 10 ** (np.array([gain[bearing] for bearing in BEARINGS]) / 20)
    # 73.151(c) lets a monitor differ from the model by 5 %.
    assert field / field.max() == pytest.approx(theoretical_shape(), abs=0.05)


def test_a_model_length_outside_the_rule_is_warned_of():
    towers = (replace(STATION.towers[0], model_height_deg=120), STATION.towers[1])
    (warning,) = proof_drives(replace(STATION, towers=towers)).warnings
    assert "tower 1 is modelled at 133.3%" in warning
