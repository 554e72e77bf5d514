"""What the tests of model files share: decks from a few cards, `solve` in this process, and nec2c."""

import re
import shutil
import subprocess

import pytest

from dialects.shell.text import from_string
from mininec.engines.modern import solution
from mininec.files.nec.deck import read_deck
from mininec.files.read import read_contents
from support import call, results

needs_nec2c = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")

DIPOLE = "GW 1 17 0 -5 0 0 5 0 0.001"
TOWER = "GW 1 20 0 0 0 0 0 72 0.25"
MAA = """Dipole
*
14.05
***Wires***
1
0.0,\t-5.2,\t0.0,\t0.0,\t5.2,\t0.0,\t0.001,\t10
***Source***
1,\t0
w1c,\t0.0,\t1.0
***Load***
0,\t1
***Segmentation***
400,\t40,\t2.0,\t1
***G/H/M/R/AzEl/X***
0,\t20.0,\t0,\t50.0,\t120,\t60,\t0.0
"""


def deck(geometry=DIPOLE, control="EX 0 1 9 0 1 0", mhz=14, ge=0):
    """Cards are parted by semicolons. The geometry starts on line 2."""
    sweep = "" if re.search("FR.*(XQ|RP)", control) else f"FR 0 1 0 0 {mhz} 0;"
    before, *runs = re.split("(?<=;)(?=RP|XQ|N[EHX])", f"{control};", maxsplit=1)
    return f"CE;{geometry};GE {ge};{before}{sweep}{''.join(runs)}EN;".replace(";", "\n")


def read(*cards, **more):
    return read_deck(from_string(deck(*cards, **more), "a.nec"))


def opened(content, *frequencies_mhz, **options):
    """A file of any kind as `read_file` gives it, with all its runs."""
    return read_contents(from_string(content, "a.nec"), frequencies_mhz, every_run=True, **options)


def impedances(model, mhz=None):
    found = solution.solve(model, mhz or model.frequencies_mhz[0])
    return list(found.voltages / (found.admittance @ found.voltages))


def solve(content, *arguments):
    """`phasewright solve -`, with this on standard input."""
    return call("phasewright", "solve", "-", *arguments, stdin=content)


def solved(content, *arguments):
    return results("phasewright", "solve", "-", *arguments, stdin=content)


def feeds(report, key="impedance", frequency=0):
    return [complex(*feed[key]) for feed in report["frequencies"][frequency]["feeds"]]


def near_nec(ours, theirs):
    return all(abs(one - other) <= 0.05 * abs(other) + 3 for one, other in zip(ours, theirs, strict=True))


def nec2c(text, folder):
    (folder / "in.nec").write_text(text)
    subprocess.run(["nec2c", "-i", "in.nec", "-o", "out.txt"], cwd=folder, check=True, capture_output=True)
    return (folder / "out.txt").read_text()


def nec2c_impedances(printout, run=0):
    rows = printout.split("ANTENNA INPUT PARAMETERS")[run + 1].split("\n\n")[0].splitlines()[3:]
    return [complex(*map(float, row.split()[6:8])) for row in rows]


def nec2c_max_dbi(printout):
    rows = printout.split("RADIATION PATTERNS")[1].splitlines()
    return max(float(row.split()[4]) for row in rows if re.match(r" *\d+\.\d\d +\d+\.\d\d ", row))
