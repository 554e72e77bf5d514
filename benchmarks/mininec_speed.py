"""`mininec` against starting Python, and how its time grows with the size of a table."""

import tempfile
from pathlib import Path

from timing import ROOT, SCRIPTS, best_seconds, importing, process, show_ratio

CASES = ROOT / "legacy_inputs" / "mininec"
# The most work that the original's limits allow in a fill: 50 pulses, no two in line, over ground.
ZIGZAG = "".join(f"1|{n},{n % 2},{n / 4}|{n + 1},{1 - n % 2},{(n + 1) / 4}|.01|N|" for n in range(50))
HARDEST = f"D|R|30|-1|1|13,.005|50|{ZIGZAG}N|1|1,1,0|0|C|N|P|D|0,10,10|0,10,{{}}|N|Q"


def command(path):
    return process(SCRIPTS / "mininec", path, "-o", "-")


def hardest(folder, azimuths):
    path = folder / f"zigzag_{azimuths}.in"
    path.write_text(HARDEST.format(azimuths).replace("|", "\n"))
    return command(path)


def main(folder):
    names = ("dipole_50pulses", "td938_tee_05", "array4_ports", "td866_ports")
    tasks = {name: command(CASES / f"{name}.in") for name in names} | {"50-wire zigzag": hardest(folder, 36)}
    seconds = best_seconds(tasks | {"floor": importing("numpy, click")})
    for name in tasks:
        show_ratio(f"mininec {name} / import numpy, click", seconds[name], seconds["floor"], 5)
    seconds = best_seconds({"small": hardest(folder, 300), "large": hardest(folder, 3000)}, repeats=2)
    show_ratio("mininec, 30,000 directions / 3,000", seconds["large"], seconds["small"], 10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
