"""How long a command takes to refuse an input that is over a stated limit, with 1 GB of memory.

Run `python benchmarks/refusals.py`. The target is a second, so these times are set beside that.
"""

import resource
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from timing import SCRIPTS, best_seconds, show_ratio
from zigzag import answers, mmana_model, wire_cards

MEMORY_BYTES = 2**30
SOLVE, PLAN = "phasewright solve", "phasewright plan --out plan"
DIPOLE = "GW 1 11 0 0 -5 0 0 5 .001"
TOWER = "[[tower]]\neast_m = {}\nnorth_m = 0\nheight_m = 72\nradius_m = 0.25"

Case = tuple[str, str, str]  # what is over its limit, the command, and its input


def deck(geometry: Iterable[str], *control: str) -> str:
    return "\n".join(["CE", *geometry, "GE 0", "EX 0 1 1 0 1 0", *(control or ["FR 0 1 0 0 1"]), "EN"])


def job(towers: int, goals: Iterable[str]) -> str:
    sites = (TOWER.format(75 * index) for index in range(towers))
    return "\n".join(["frequency_mhz = 1", "power_w = 1000", *sites, *goals])


def small_inputs() -> Iterator[Case]:
    """A few lines that ask for too much."""
    yield "segments", SOLVE, deck(["GW 1 1e9 0 0 -5 0 0 5 .001"])
    yield "copies by GM", SOLVE, deck([DIPOLE, "GM 1 1e9 0 0 0 1 0 0 0"])
    yield "copies by GR", SOLVE, deck([DIPOLE, "GR 1 1e9"])
    yield "sweep steps", SOLVE, deck([DIPOLE], "FR 0 1e9 0 0 1 1e-6")
    yield "pattern points", f"{SOLVE} --pattern p.csv", deck([DIPOLE], "RP 0 90000 90000 0 0 0 .001 .001")
    yield "runs", SOLVE, deck([DIPOLE], "FR 0 1 0 0 1", *(f"LD 4 1 1 1 {ohms}\nXQ" for ohms in range(1001)))
    yield "a value: 9^9^9", SOLVE, deck(["SY x=9^9^9", DIPOLE])
    yield "depth of an expression", SOLVE, deck([f"SY x={'(' * 400}1{')' * 400}", DIPOLE])
    yield "MININEC's pulses", "mininec --modern", answers(1, 30_000)
    yield "MININEC's directions", "mininec", answers(1, 10, "P", "D", "0,1,30000", "0,1,30000", "N")
    yield "OPTIMAL's feeds", "optimal --modern", "30000"
    yield "HILPAT's elements", "hilpat --modern", "1000000"
    yield "a job's towers", PLAN, job(41, ["[[cover]]\nazimuth_deg = 0"])
    yield (
        "a job's directions",
        PLAN,
        job(2, ["[[cover]]\nazimuth_deg = [0, 359]\nelevation_deg = [0, 80]"] * 99),
    )
    yield "synthesised elements", "phasewright synth power", "pattern const\nalpha 1\nelements 1e9"


def large_inputs() -> Iterator[Case]:
    """Files that pass a limit only near their end."""
    yield "bytes", SOLVE, "CM " + "x" * 9 * 2**20
    yield "lines", "optimal", "1\n" * 1_000_001
    yield "lines of a deck", SOLVE, deck(["CM"] * 50_001)
    yield "segments of a deck", SOLVE, deck([*wire_cards(15_999, 1), "GW 0 2 0 0 1 0 0 2 .001"])
    yield "segments of a .maa file", SOLVE, mmana_model(8_001, 2)
    yield "pulses of MININEC's answers", "mininec --modern", answers(8_001, 2)
    yield "unknowns of a deck, once meshed", f"{SOLVE} --converge", deck(wire_cards(8_001, 1))
    yield (
        "rows of currents, once meshed",
        f"{SOLVE} --currents c.csv",
        deck(wire_cards(8_000, 2), "FR 0 9999 0 0 1 1e-4"),
    )
    yield "wires moved", SOLVE, deck(wire_cards(10_000, 1) + ["GM 0 0 0 0 1 0 0 0 0"] * 11)
    yield "symbols", SOLVE, deck(["SY a=1+1,b=a*2"] * 25_001)
    yield "characters of expressions", SOLVE, deck([f"SY a={'1+' * 499}1"] * 251)
    yield "a job's goals", PLAN, job(2, ["[[cover]]\nazimuth_deg = 0"] * 5_001)


def refuse(command: str, folder: Path) -> None:
    program, *options = command.split()
    run = subprocess.run(
        [SCRIPTS / program, *options, "input"],
        cwd=folder,
        capture_output=True,
        text=True,
        preexec_fn=partial(resource.setrlimit, resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES)),
    )
    if run.returncode != 2 or len(run.stderr.splitlines()) != 1 or "out of memory" in run.stderr:
        raise SystemExit(f"{command} did not refuse in one line: {run.stderr}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for what, command, content in (*small_inputs(), *large_inputs()):
            (folder / "input").write_text(content + "\n")
            seconds = best_seconds({what: partial(refuse, command, folder)}, repeats=3)
            show_ratio(what, seconds[what], 1, 1)


if __name__ == "__main__":
    main()
