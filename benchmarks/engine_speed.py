"""The modern engine beside nec2c, PyNEC, pynec-accel, pymininec and a bare LU, with equal threads.

It times whole commands, each of which writes its deck's patterns to a file, and then fill and factor alone.
Each Python peer needs an environment of its own, since their import names clash:

    for peer in PyNEC pynec-accel pymininec; do
        python -m venv peers/$peer && peers/$peer/bin/pip install $peer numpy
    done
    python benchmarks/engine_speed.py --peers peers
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from timing import ROOT, SCRIPTS, best_seconds, importing, process, show_ratio

DECKS = ROOT / "benchmarks" / "decks"
SOLVES = {
    "1,000 irregular": ("c_mono1000_irregular", 1 / 3),
    "2,000 unknowns": ("c_mono2000", 1 / 3),
    "Yagi at 50 frequencies": ("d_yagi12_sweep50", 1 / 2),
}
COMMANDS = {
    "1,000 irregular": ("c_mono1000_irregular", 0.6),
    "2,000 unknowns": ("c_mono2000", 0.15),
    "Yagi sweep with patterns": ("d_yagi12_sweep50_pattern", 0.3),
}
# Each peer's function in engine_one.py, and its repeats.
PEERS = {"PyNEC": ("pynec", 1), "pynec-accel": ("pynec", 3), "pymininec": ("pymininec", 1)}


def fill_and_factor(python: str | Path, program: str, deck: Path, repeats: int) -> float:
    arguments = [python, ROOT / "benchmarks" / "engine_one.py", program, deck, str(repeats)]
    return float(subprocess.run(arguments, check=True, stdout=subprocess.PIPE).stdout)


def nec2c_fill_and_factor(deck: Path, folder: Path) -> float:
    """By nec2c's own timer, from the report of an earlier run if there is one."""
    report = folder / f"{deck.stem}.out"
    if not report.exists():
        nec2c(deck, folder)()
    return sum(map(int, re.findall(r"(?:FILL|FACTOR): *(\d+) msec", report.read_text()))) / 1000


def nec2c(deck: Path, folder: Path):
    shutil.copy(deck, folder)  # nec2c refuses long paths.
    return process("nec2c", "-i", deck.name, "-o", f"{deck.stem}.out", cwd=folder)


def whole_commands(folder: Path) -> None:
    dipole = process(SCRIPTS / "phasewright", "solve", DECKS / "a_dipole10.nec")
    best = best_seconds({"ours": dipole, "floor": importing("numpy, click")}, repeats=15)
    show_ratio("command / Python with numpy and click: dipole", best["ours"], best["floor"], 1.5)
    if not shutil.which("nec2c"):
        return
    for what, (name, target) in COMMANDS.items():
        deck = DECKS / f"{name}.nec"
        ours = process(SCRIPTS / "phasewright", "solve", deck, "--pattern", folder / "pattern.csv")
        best = best_seconds({"before": ours, "nec2c": nec2c(deck, folder), "after": ours}, repeats=2)
        show_ratio(f"command / nec2c: {what}", min(best["before"], best["after"]), best["nec2c"], target)


def solves(pythons: dict[str, Path], folder: Path) -> None:
    for what, (name, target) in SOLVES.items():
        deck = DECKS / f"{name}.nec"
        peers = {"nec2c": nec2c_fill_and_factor(deck, folder)} if shutil.which("nec2c") else {}
        for peer, python in pythons.items():
            program, repeats = PEERS[peer]
            # pymininec would take 16 GB at 2,000 unknowns, so that deck has no .pym.
            if peer != "pymininec" or deck.with_suffix(".pym").exists():
                peers[peer] = fill_and_factor(python, program, deck, repeats)
        ours, lu = (fill_and_factor(sys.executable, program, deck, 3) for program in ("phasewright", "lu"))
        if peers:
            fastest = min(peers, key=peers.__getitem__)
            show_ratio(f"fill and factor / {fastest}: {what}", ours, peers[fastest], target)
        times = {"ours": ours, "bare LU": lu} | peers
        print("    " + ", ".join(f"{name} {seconds:.3f} s" for name, seconds in times.items()), flush=True)


@click.command(help=__doc__.replace("\n    for", "\n\b\n    for"))
@click.option("--peers", type=Path, envvar="PHASEWRIGHT_PEERS", help="The folder of the peers' environments.")
@click.option("--threads", default=os.cpu_count(), show_default=True, help="For every program alike.")
def main(peers: Path | None, threads: int) -> None:
    os.environ.update(OMP_NUM_THREADS=str(threads), OPENBLAS_NUM_THREADS=str(threads))
    found = {peer: peers / peer / "bin" / "python" for peer in PEERS} if peers else {}
    pythons = {peer: python for peer, python in found.items() if python.exists()}
    missing = [peer for peer in PEERS if peer not in pythons] + ([] if shutil.which("nec2c") else ["nec2c"])
    print(f"{threads} threads; not found: {', '.join(missing) or 'none'}", flush=True)
    with TemporaryDirectory() as folder:
        # An installed package has its bytecode compiled, whereas a checkout may not.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder) / "bytecode")
        whole_commands(Path(folder))
        solves(pythons, Path(folder))


if __name__ == "__main__":
    main()
