"""Reading and writing model files: ten times the input should take about ten times as long.

Run `python benchmarks/files_scaling.py`.
"""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from mininec.files.nec_writer import write_nec
from mininec.files.read import read_model
from timing import Task, show_tenfold
from zigzag import mmana_model, wire_cards

SMALL = 200  # wires, of four segments each


def deck(geometry: list[str]) -> str:
    return "\n".join(["CE", *geometry, "GE 0", "LD 5 0 0 0 5.8e7", "EX 0 1 2 0 1 0", "FR 0 1 0 0 1", "EN"])


def plain_deck(wires: int) -> str:
    return deck(wire_cards(wires, 4))


def symbolic_deck(wires: int) -> str:
    return deck(["SY x=0", *(f"SY x=x+2ft\nGW {tag + 1} 4 x 0 0 x 0 1 #12" for tag in range(wires))])


def copied_deck(wires: int) -> str:
    return deck(["GW 1 4 0 0 0 0 0 1 .001", f"GM 1 {wires - 1} 0 0 0 1 0 0 0"])


def reading(write: Callable[[int], str], wires: int, folder: Path) -> Task:
    path = folder / f"{write.__name__}{wires}"
    path.write_text(write(wires))
    return lambda: read_model(path)


def writing(wires: int, folder: Path) -> Task:
    model, _ = read_model(folder / f"{plain_deck.__name__}{wires}")
    return lambda: write_nec(model)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for write in (plain_deck, symbolic_deck, copied_deck, mmana_model):
            what = f"read a {write.__name__.replace('_', ' ')}"
            show_tenfold(f"{what}, wires", partial(reading, write, folder=folder), SMALL)
        show_tenfold("write a deck, wires", partial(writing, folder=folder), SMALL)


if __name__ == "__main__":
    main()
