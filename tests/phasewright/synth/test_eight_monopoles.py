"""The manual's example: from a flat top to the drives and feed network of a real, coupled array."""

import re
import shlex
import shutil
import subprocess
from contextlib import chdir

import numpy as np
import pytest

from mininec.engines.modern.solution import solve
from mininec.files.read import read_model
from support import EXAMPLES, ROOT, complexes, results
from support.thesis import built_star

DECK = EXAMPLES / "synth" / "eight_monopoles.nec"
AZIMUTH = np.arange(56.0, 125)  # |ξ| <= 0.8


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The results of the manual's two commands: the best branch, and the network."""
    manual = (ROOT / "docs" / "synth.md").read_text(encoding="utf-8").replace("\\\n", "")
    commands = [line for line in manual.splitlines() if line.startswith("phasewright") and "eight_" in line]
    with chdir(tmp_path_factory.mktemp("example")):
        beam, network = (
            results(*(ROOT / word if "examples/" in word else word for word in shlex.split(command)))
            for command in commands
        )
    return beam["branches"]["best"], network


def test_the_drives_give_a_flat_top_from_coupled_monopoles(example):
    best, network = example
    solution = solve(read_model(DECK)[0], 14.2)

    def ripple_db(drive):
        field = solution.far_field(np.full(len(AZIMUTH), 90.0), AZIMUTH)[:, 0] @ drive
        return np.ptp(20 * np.log10(abs(field)))

    assert sum(feed["power"] for feed in network["feeds"]) == pytest.approx(1000)
    voltages = complexes([feed["voltage"] for feed in network["feeds"]])
    assert ripple_db(voltages) == pytest.approx(best["ripple_db"], abs=0.2)
    # The weights taken as voltages, as if the monopoles did not couple, spoil the beam.
    assert ripple_db(complexes(best["weights"])) > 2 * best["ripple_db"]


def test_the_parts_give_the_weights(example):
    best, network = example
    currents, ohms = built_star(network, solve(read_model(DECK)[0], 14.2).impedance)
    scale = currents / complexes(best["weights"])
    assert scale == pytest.approx(np.full(8, scale[0]), rel=1e-4)
    assert ohms == pytest.approx(complex(*network["match"]["load_impedance"]), rel=1e-4)
    assert network["warnings"] == []


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
def test_nec2c_gets_a_flat_top_from_the_network_and_one_source(example, tmp_path):
    best, network = example
    hub, angle = network["feed_at"], np.radians(network["line"]["degrees"])
    line = np.array([[np.cos(angle), 50j * np.sin(angle)], [1j * np.sin(angle) / 50, np.cos(angle)]])
    cards = [card for card in DECK.read_text().splitlines() if card[:2] in ("CE", "GW", "GE", "GN", "FR")]
    # A reactance across the source does not change the pattern, so only the branches go in.
    for branch in network["branches"]:
        first, last = (np.array([[1, 0], [1 / (1j * branch[arm]), 1]]) for arm in ("XA", "XB"))
        (a, b), (_, d) = line @ first @ np.array([[1, 1j * branch["XC"]], [0, 1]]) @ last @ line
        siemens = " ".join(f"0 {value.imag:.6g}" for value in (d / b, -1 / b, a / b))
        cards.append(f"NT {hub} 1 {branch['element']} 1 {siemens}")
    cards += [f"EX 0 {hub} 1 0 1 0", f"RP 0 1 {len(AZIMUTH)} 1000 90 {AZIMUTH[0]} 0 1", "EN\n"]
    (tmp_path / "in").write_text("\n".join(cards))
    subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=tmp_path, check=True)
    gains = re.findall(r"(?m)^ +90\.00 +\S+ +\S+ +\S+ +(\S+)", (tmp_path / "out").read_text())
    assert len(gains) == len(AZIMUTH)
    assert np.ptp(np.array(gains, dtype=float)) == pytest.approx(best["ripple_db"], abs=0.2)
