"""The manual's example: from a flat top to the drives and feed network of a real, coupled array."""

import json
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

from mininec.files.read import read_model
from mininec.modern.solution import solve
from phasewright.cli import main
from support import EXAMPLES, ROOT
from synth_support import complexes, power


def test_the_manuals_commands_give_a_flat_top_from_coupled_monopoles(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs" / "synth.md").read_text(encoding="utf-8").replace("\\\n", "")
    commands = [line for line in manual.splitlines() if line.startswith("phasewright") and "eight_" in line]
    assert len(commands) == 2
    for command in commands:
        words = [str(ROOT / word) if "examples/" in word else word for word in shlex.split(command)[1:]]
        done = CliRunner().invoke(main, [*words, "--json"])
        assert done.exit_code == 0, done.output
    network = json.loads(done.stdout)
    voltages = complexes([feed["voltage"] for feed in network["feeds"]])
    assert len(network["branches"]) == 7
    assert sum(feed["power"] for feed in network["feeds"]) == pytest.approx(1000)

    model, _ = read_model(EXAMPLES / "synth" / "eight_monopoles.nec")
    solution = solve(model, 14.2)
    best = power((EXAMPLES / "synth" / "eight_flat_top.txt").read_text())["branches"]["best"]
    weights = complexes(best["weights"])
    scale = solution.admittance @ voltages / weights
    assert scale == pytest.approx(np.full(8, scale[0]))

    def ripple_db(drive):
        azimuth = np.arange(56.0, 125)  # |ξ| <= 0.8
        field = solution.far_field(np.full(len(azimuth), 90.0), azimuth)[:, 0] @ drive
        return np.ptp(20 * np.log10(abs(field)))

    assert ripple_db(voltages) == pytest.approx(best["ripple_db"], abs=0.2)
    # The weights taken as voltages, as if the monopoles did not couple, spoil the beam.
    assert ripple_db(weights) > 2 * best["ripple_db"]
