"""Real soil beside nec2c, pynec-accel and momwire, with equal threads; and its memory beside perfect ground.

Each Python peer needs an environment of its own, and momwire needs Python 3.12:

    for peer in pynec-accel momwire; do
        python3.12 -m venv peers/$peer && peers/$peer/bin/pip install $peer numpy
    done
    python benchmarks/soil_speed.py --peers peers
"""

import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from engine_speed import fill_and_factor, nec2c, nec2c_fill_and_factor
from timing import SCRIPTS, best_seconds, process, show_ratio

SOIL, PERFECT = "GN 2 0 0 0 13 .005", "GN 1"
PATTERN = "RP 0 19 73 1000 0 0 5 5"
MAP = "NE 0 100 100 1 -99 -99 2 2 2 0"


def slopers(count: int, ground: str = SOIL, request: str = PATTERN) -> str:
    """Low dipoles of 21 segments, no two alike. They slope, so that every Sommerfeld integral is needed."""
    wires = []
    for n in range(count):
        x, y, z = 27 * (n % 8) + 3 * math.sin(n), 17 * (n // 8) + 3 * math.cos(3 * n), 3 + 2 * math.sin(5 * n)
        wires.append(f"GW {n + 1} 21 {x:.3f} {y:.3f} {z:.3f} {x + 18:.3f} {y + 2:.3f} {z + 8:.3f} .001")
    return _deck(wires, "GE 1", ground, "EX 0 1 11 0 1 0", "FR 0 1 0 0 7.1 0", request)


def radials(count: int, ground: str = SOIL, request: str = PATTERN, height: float = 0) -> str:
    """A 40 m mast on radials of 30 segments, 0.15 m deep unless all is raised by `height`."""
    hub = height - 0.15
    wires = [f"GW 1 25 0 0 {height} 0 0 {height + 40} .002", f"GW 2 1 0 0 {hub} 0 0 {height} .002"]
    for n in range(count):
        x, y = (40 * turn(2 * math.pi * n / count) for turn in (math.cos, math.sin))
        wires.append(f"GW {n + 3} 30 0 0 {hub} {x:.4f} {y:.4f} {hub} .002")
    return _deck(wires, "GE -1", ground, "EX 0 1 1 0 1 0", "FR 0 1 0 0 1.83 0", request)


def _deck(wires: list[str], *cards: str) -> str:
    return "\n".join(["CE", *wires, *cards, "EN", ""])


def saved(deck: str, name: str, folder: Path) -> Path:
    (folder / "decks").mkdir(exist_ok=True)
    (path := folder / "decks" / f"{name}.nec").write_text(deck)
    return path


def solves(pythons: dict[str, Path], folder: Path) -> None:
    # The shortest case takes more turns, since the machine's speed wanders by more than its length.
    for name, text, target, turns in (
        ("air_300", slopers(14), 1 / 4, 5),
        ("air_1000", slopers(46), 1 / 4, 1),
        ("buried_300", radials(9), 1 / 5, 1),
        ("buried_1000", radials(32), 1 / 5, 1),
    ):
        deck = saved(text, name, folder)
        rounds = [one_turn(deck, pythons, folder) for _ in range(turns)]
        times = {who: min(each[who] for each in rounds) for who in rounds[0]}
        if peers := [who for who in times if who != "ours"]:
            fastest = min(peers, key=times.__getitem__)
            show_ratio(f"table, fill and solve / {fastest}: {name}", times["ours"], times[fastest], target)
        print("    " + ", ".join(f"{who} {seconds:.3f} s" for who, seconds in times.items()), flush=True)


def one_turn(deck: Path, pythons: dict[str, Path], folder: Path) -> dict[str, float]:
    in_air, peers = deck.stem.startswith("air"), {}
    ours = fill_and_factor(sys.executable, "phasewright", deck, 4)
    if in_air and shutil.which("nec2c"):
        peers["nec2c"] = nec2c_fill_and_factor(deck, folder)
    if in_air and "pynec-accel" in pythons:
        peers["pynec-accel"] = fill_and_factor(pythons["pynec-accel"], "pynec", deck, 2)
    for basis in ("momwire", "momwire-sinusoidal")[: 1 + in_air] if "momwire" in pythons else ():
        peers[basis] = fill_and_factor(pythons["momwire"], basis, deck, 3 if in_air else 2)
    return {"ours": min(ours, fill_and_factor(sys.executable, "phasewright", deck, 4))} | peers


def commands(folder: Path) -> None:
    solve = (SCRIPTS / "phasewright", "solve")
    if shutil.which("nec2c"):
        deck = saved(slopers(46), "air_1000", folder)
        ours = process(*solve, deck, "--pattern", folder / "pattern.csv")
        best = best_seconds({"before": ours, "nec2c": nec2c(deck, folder), "after": ours}, repeats=3)
        show_ratio("command / nec2c: air_1000", min(best["before"], best["after"]), best["nec2c"], 0.3)
    for name, text in (("air_300", slopers(14, request=MAP)), ("buried_300", radials(9, request=MAP))):
        ours = process(*solve, saved(text, "map", folder), "--near-fields", folder / "map.csv")
        print(f"E and H at 10,000 points, whole command: {name} {best_seconds({'': ours}, 2)['']:.2f} s")


def peak_mb(deck: Path) -> float:
    child = subprocess.Popen([SCRIPTS / "phasewright", "solve", deck], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise click.ClickException(f"{deck.name} was not solved")
    return usage.ru_maxrss / 1e6 if sys.platform == "darwin" else usage.ru_maxrss * 1024 / 1e6


def memory(folder: Path) -> None:
    for name, soil, perfect in (
        ("air_1000", slopers(46), slopers(46, PERFECT)),
        ("air_3000", slopers(130), slopers(130, PERFECT)),
        ("buried_1000", radials(32), radials(32, PERFECT, height=2)),
        ("buried_2000", radials(60), radials(60, PERFECT, height=2)),
        ("buried_3700", radials(120), radials(120, PERFECT, height=2)),
    ):
        peaks = [peak_mb(saved(text, name, folder)) for text in (soil, perfect)]
        show_ratio(f"peak MB / perfect ground's: {name}", *peaks, 1.5)


@click.command(help=__doc__.replace("\n    for", "\n\b\n    for"))
@click.option("--peers", type=Path, envvar="PHASEWRIGHT_PEERS", help="The folder of the peers' environments.")
@click.option("--threads", default=os.cpu_count(), show_default=True, help="For every program alike.")
def main(peers: Path | None, threads: int) -> None:
    os.environ.update(OMP_NUM_THREADS=str(threads), OPENBLAS_NUM_THREADS=str(threads))
    found = {peer: (peers or Path()) / peer / "bin" / "python" for peer in ("pynec-accel", "momwire")}
    pythons = {peer: python for peer, python in found.items() if python.exists()}
    missing = [peer for peer in found if peer not in pythons] + ([] if shutil.which("nec2c") else ["nec2c"])
    print(f"{threads} threads; not found: {', '.join(missing) or 'none'}", flush=True)
    with TemporaryDirectory() as name:
        folder = Path(name)
        # An installed package has its bytecode compiled, whereas a checkout may not.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.update(PYTHONPYCACHEPREFIX=str(folder / "bytecode"), MOMWIRE_SOMM_CACHE_DIR=str(folder))
        solves(pythons, folder)
        commands(folder)
        memory(folder)


if __name__ == "__main__":
    main()
