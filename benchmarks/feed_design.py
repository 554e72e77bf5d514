"""What the design of a feed network gains, and what it costs in time.

    python benchmarks/feed_design.py [band] [speed] [free_choices]

band          the examples' worst excess across the band, beside the best known and the least-energy network
speed         whole plans without the report, beside Python importing scipy.optimize
free_choices  a naive network beside the one that stores least, on 200 seeded arrays
"""

import json
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from dialects.shell.text import from_string
from phasewright.feed.reader import AIMS
from phasewright.feed.settings import Settings
from phasewright.feed.study import Study, study_feed
from phasewright.plan.goals.reader import read_job
from phasewright.plan.planner import plan
from plan_speed import single_directions, twelve_towers
from timing import ROOT, SCRIPTS, best_seconds, importing, process, show_ratio

sys.path.append(str(ROOT / "tests"))
from support.feed_arrays import TUNED_LAYOUTS, random_array, study_of
from support.jobs import computed

EXAMPLES = ("daytime", "nighttime", "jobs/day_three_towers", "jobs/night_four_towers")
BEST_KNOWN = ROOT / "tests/phasewright/feed/jobs/best_known_band.json"
SEEDS = 5
ARRAYS = 200
FIGURES = ("stored energy", "coil loss", "SWR - 1 at +15 kHz", "current error, 1 % parts")


def band() -> None:
    """The best known figures are for goals on the computed pattern."""
    known = json.loads(BEST_KNOWN.read_text())
    for name in EXAMPLES:
        best, path = known[Path(name).name], ROOT / "examples" / f"{name}.toml"
        for basis, text in ("computed", computed(name)), ("standard", path.read_text()):
            first = plan(read_job(from_string(text, str(path)))).network
            assert first
            plain = study_feed(first.array, replace(first.settings, aim="energy", coil_q=1e6))
            print(f"{name}, {basis}: least energy {_row(plain)}")
            for seed in range(SEEDS):
                study = study_feed(first.array, replace(first.settings, seed=seed)) if seed else first
                energy = study.ratings.stored_j / plain.ratings.stored_j
                target = max(best["best_db"], 0) + 1
                met = (
                    -study.worst_margin.margin_db <= target
                    and len(study.ratings.parts) <= len(plain.ratings.parts)
                    and study.worst_swr.swr <= max(plain.worst_swr.swr, 1.1)
                    and energy <= 2
                )
                verdict = f"target {target:.2f} dB: {'met' if met else 'MISSED'}"
                print(f"  seed {seed}: {_row(study)}, {energy:.2f} times the energy  {verdict}", flush=True)


def _row(study: Study) -> str:
    excess, parts = -study.worst_margin.margin_db, len(study.ratings.parts)
    on_lines = max(line.swr for line in study.ratings.lines)
    return f"{excess:5.2f} dB, SWR {study.worst_swr.swr:.3f} ({on_lines:.1f} on the lines), {parts} parts"


def speed() -> None:
    sector = "[[protect]]\nazimuth_deg = [115, 244]\nelevation_deg = [0, 14]\nmax_dbi = -15\n"
    jobs = {
        "four towers": ((ROOT / "examples/jobs/night_four_towers.toml").read_text(), 5),
        "12 towers, sectors": (twelve_towers(sector), 40),
        "12 towers, 2,000 single directions": (twelve_towers(single_directions(130)), 40),
    }
    with tempfile.TemporaryDirectory() as folder:
        tasks = {"floor": importing("scipy.optimize")}
        for number, (name, aim) in enumerate(product(jobs, AIMS)):
            text = jobs[name][0].replace('aim = "energy"\n', "")
            text += "\n[network]\n" * ("[network]" not in text)
            (job := Path(folder, f"{number}.toml")).write_text(
                text.replace("[network]", f'[network]\naim = "{aim}"')
            )
            out = Path(folder, "out")
            tasks[f"{name}, {aim}"] = process(SCRIPTS / "phasewright", "plan", job, "-o", out, "--no-report")
        seconds = best_seconds(tasks, repeats=3)
    for name, (_, target) in jobs.items():
        show_ratio(f"{name}, band / importing scipy", seconds[f"{name}, band"], seconds["floor"], target)
        print(f"  for the least energy: {seconds[f'{name}, energy'] / seconds['floor']:.3f}")


def free_choices() -> None:
    for layout in TUNED_LAYOUTS:
        settings = Settings(layout=layout, aim="energy", coil_q=1e6, builds=100, band_steps=1)
        ours, naive = (
            np.array(
                [
                    _figures(study_of(random_array(seed), replace(settings, naive=rule)))
                    for seed in range(ARRAYS)
                ]
            )
            for rule in (False, True)
        )
        with np.errstate(divide="ignore", invalid="ignore"):  # A network may have no coil.
            gains = naive / ours
        print(f"{layout}: naive over least energy on {ARRAYS} random arrays (10 %, median, 90 %)")
        for name, column in zip(FIGURES, gains.T, strict=True):
            quantiles = np.nanquantile(column, [0.1, 0.5, 0.9], method="nearest")
            print(f"  {name:<28}" + "".join(f"{value:8.2f}" for value in quantiles))


def _figures(study: Study) -> list[float]:
    ratings = study.ratings
    return [
        ratings.stored_j,
        ratings.loss_w,
        study.band[-1].swr - 1,
        study.tolerance.current_error_percent.median,
    ]


if __name__ == "__main__":
    parts = {part.__name__: part for part in (band, speed, free_choices)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
