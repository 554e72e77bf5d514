"""The 12-element Yagi at 401 frequencies, against one frequency and against the peers of engine_speed.py.

Then, at one frequency, the share of a whole command that goes on the figures of merit and the power check.
"""

import os
import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from engine_speed import DECKS, PEERS, fill_and_factor, nec2c_fill_and_factor
from mininec.engines.modern.solution import solve, sweep
from mininec.files.read import read_model
from phasewright.solve.analysis import Wanted, analyse
from timing import ROOT, SCRIPTS, best_seconds, process, show_ratio

YAGI = DECKS / "d_yagi12_sweep50.nec"
POINTS, PEER_POINTS = 401, 50
CHECKED = (
    DECKS / "a_dipole10.nec",
    ROOT / "examples" / "four_square_80m.nec",
    DECKS / "c_mono1000_irregular.nec",
    DECKS / "c_mono2000.nec",
)


def commands(folder: Path) -> None:
    def solving(*arguments: str):
        return process(SCRIPTS / "phasewright", "solve", YAGI, *arguments, cwd=folder)

    for what, form in (("table", ()), ("JSON", ("--json",))):
        tasks = {
            "one": solving("--frequency", "145", *form),
            "all": solving("--sweep", "140", "150", "0.025", *form),
        }
        best = best_seconds(tasks, repeats=7)
        show_ratio(f"command with its {what}: {POINTS} frequencies / one", best["all"], best["one"], 3)


def engine(peers: Path | None, folder: Path) -> None:
    model, _ = read_model(YAGI)
    model = replace(model, frequencies_mhz=tuple(140 + index / 40 for index in range(POINTS)))
    best = best_seconds(
        {"one": lambda: solve(model, 145).voltages, "all": lambda: [each.voltages for each in sweep(model)]}
    )
    show_ratio(f"engine: {POINTS} frequencies / one", best["all"], best["one"], 25)
    # A peer solves every frequency, so its time for 50 of them is scaled up.
    theirs = {"nec2c": nec2c_fill_and_factor(YAGI, folder)} if shutil.which("nec2c") else {}
    for peer in ("PyNEC", "pynec-accel"):
        if peers and (python := peers / peer / "bin" / "python").exists():
            theirs[peer] = fill_and_factor(python, PEERS[peer][0], YAGI, PEERS[peer][1])
    if theirs:
        fastest = min(theirs, key=theirs.__getitem__)
        what = f"engine / {fastest}, the fastest of {len(theirs)} found"
        show_ratio(what, best["all"], theirs[fastest] * POINTS / PEER_POINTS, 1 / 50)


def self_checks(deck: Path) -> None:
    """The peak search is counted too, since the checks use its grid."""
    solutions = list(sweep(read_model(deck)[0]))
    tasks = {
        "checks": lambda: list(analyse(solutions, Wanted())),
        "command": process(SCRIPTS / "phasewright", "solve", deck),
    }
    best = best_seconds(tasks)
    show_ratio(f"peak, figures and checks / command: {deck.stem}", best["checks"], best["command"], 0.1)


@click.command(help=__doc__)
@click.option("--peers", type=Path, envvar="PHASEWRIGHT_PEERS", help="The folder of the peers' environments.")
def main(peers: Path | None) -> None:
    with TemporaryDirectory() as folder:
        # An installed package has its bytecode compiled, whereas a checkout may not.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder) / "bytecode")
        commands(Path(folder))
        engine(peers, Path(folder))
        for deck in CHECKED:
            self_checks(deck)


if __name__ == "__main__":
    main()
