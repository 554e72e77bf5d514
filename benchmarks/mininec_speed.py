"""MININEC's speed. Run `python benchmarks/mininec_speed.py`; it takes under a minute.

- The whole command with the original engine, against starting Python and importing numpy and click.
- Ten times the input, for the tables and the reader. Linear work gives a ratio of 10, and quadratic 100.
"""

import tempfile
from functools import partial
from pathlib import Path

from dialects.shell.text import from_string
from mininec.files.answer_file import read_answer_file
from timing import ROOT, SCRIPTS, best_seconds, importing, process, show_ratio, show_tenfold

CASES = ROOT / "legacy_inputs" / "mininec"
# The most work that the original's limits allow in a fill: 50 pulses, no two in line, over ground.
ZIGZAG = "".join(f"1|{n},{n % 2},{n / 4}|{n + 1},{1 - n % 2},{(n + 1) / 4}|.01|N|" for n in range(50))
HARDEST = f"D|R|30|-1|1|13,.005|50|{ZIGZAG}N|1|1,1,0|0|C|N|"


def command(path):
    return process(SCRIPTS / "mininec", path, "-o", "-")


def answering(folder, answers):
    path = folder / f"{len(list(folder.iterdir()))}.in"
    path.write_text(answers.replace("|", "\n"))
    return command(path)


def pattern(folder, directions):
    return answering(folder, f"{HARDEST}P|D|0,10,10|0,10,{directions // 10}|N|Q")


def near_field(folder, points):
    return answering(folder, f"{HARDEST}N|E|0,1,10|5,1,{points // 10}|1,0,1|N|N|Q")


def reading(wires):
    chain = "".join(f"1|{n / 8},{n % 2},1|{(n + 1) / 8},{1 - n % 2},1|.01|N|" for n in range(wires))
    answers = f"C|1|1|{wires}|{chain}N|1|1,1,0|0|Q".replace("|", "\n")
    return lambda: read_answer_file(from_string(answers))


def main(folder):
    names = ("dipole_50pulses", "td938_tee_05", "array4_ports", "td866_ports")
    tasks = {name: command(CASES / f"{name}.in") for name in names} | {"50-wire zigzag": pattern(folder, 360)}
    seconds = best_seconds(tasks | {"floor": importing("numpy, click")})
    for name in tasks:
        show_ratio(f"mininec {name} / import numpy, click", seconds[name], seconds["floor"], 5)
    show_tenfold("mininec, directions", partial(pattern, folder), 3000)
    show_tenfold("mininec, near-field points", partial(near_field, folder), 200)
    show_tenfold("answer file, wires", reading, 1000)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
