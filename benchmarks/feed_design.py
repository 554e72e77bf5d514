"""What the free choices of a feed network gain, and what its whole study costs in time.

    python benchmarks/feed_design.py

For each layout: a naive network beside the chosen one on 200 seeded arrays, and the time for design, band,
tolerance run and drawing beside starting Python and importing scipy.optimize.
"""

import sys

import numpy as np

from phasewright.feed.array import DrivenArray, Response
from phasewright.feed.band import band_point
from phasewright.feed.design import design_network
from phasewright.feed.outputs.schematic import draw_schematic
from phasewright.feed.outputs.spice import write_spice
from phasewright.feed.outputs.study_json import study_data
from phasewright.feed.ratings import rate
from phasewright.feed.settings import LAYOUTS, Settings
from phasewright.feed.tolerance import Bench, run_tolerance
from timing import ROOT, best_seconds, importing, show_ratio

sys.path.append(str(ROOT / "tests"))
from support.feed_arrays import monopole_impedance, random_array, study_of

ARRAYS = 200
FIGURES = ("stored energy", "coil loss", "SWR - 1 at +15 kHz", "current error, 1 % parts")
SECTORS = [np.linspace(180, 220, 1000)]


def figures(array: DrivenArray, settings: Settings, naive: bool) -> tuple[list[float], list[float]]:
    """The FIGURES of one network, and its parts' reactances."""
    network = design_network(array, settings, naive=naive)
    ratings = rate(network, array, settings.coil_q)
    edge = band_point(network, array, Response(1.015, monopole_impedance(array.positions, 1.015)), ())
    builds = run_tolerance(Bench(network, array, Response(array.mhz, array.impedance), ()), settings)
    results = [ratings.stored_j, ratings.loss_w, edge.swr - 1, builds.current_error_percent.median]
    return results, [abs(part.reactance_ohms) for part in ratings.parts]


def show_gains(layout: str) -> None:
    settings = Settings(layout=layout, builds=100)
    ours, naive = (
        [figures(random_array(seed), settings, rule) for seed in range(ARRAYS)] for rule in (False, True)
    )
    with np.errstate(divide="ignore", invalid="ignore"):  # A network may have no coil.
        gains = np.array([row for row, _ in naive]) / np.array([row for row, _ in ours])
    print(f"{layout}: naive over ours on {ARRAYS} random arrays (least, 10 %, median, 90 %)")
    for name, column in zip(FIGURES, gains.T, strict=True):
        quantiles = np.nanquantile(column, [0, 0.1, 0.5, 0.9], method="nearest")
        print(f"  {name:<28}" + "".join(f"{value:8.2f}" for value in quantiles))
    for name, results in ("naive", naive), ("ours", ours):
        ohms = np.concatenate([parts for _, parts in results])
        print(f"  {name}: {np.mean((ohms < 5) | (ohms > 2000)):.1%} of parts are outside 5 to 2000 ohms")


def show_time(layout: str, towers: int, at_most: float) -> None:
    array = random_array(0, towers)

    def everything() -> object:
        study = study_of(array, Settings(layout=layout), SECTORS)
        return study_data(study), write_spice(study.network), draw_schematic(study.network)

    best = best_seconds({"ours": everything, "floor": importing("scipy.optimize")})
    show_ratio(f"{layout}, {towers} towers / import scipy.optimize", best["ours"], best["floor"], at_most)


if __name__ == "__main__":
    for layout in LAYOUTS:
        show_gains(layout)
        for towers, at_most in (4, 0.25), (12, 2), (40, 10):
            show_time(layout, towers, at_most)
