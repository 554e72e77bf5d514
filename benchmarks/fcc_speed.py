"""Contours, and a plan among 100 neighbours, beside starting Python and importing scipy.special.

    python benchmarks/fcc_speed.py

Each is a whole command. The neighbours are seeded: every other one has its own file with three towers, and
each has three zones of soil.
"""

import tempfile
from pathlib import Path

import numpy as np

from timing import SCRIPTS, best_seconds, importing, process, show_ratio

NEIGHBOURS = 100
SOILS = (1, 2, 3, 4, 6, 8, 10, 15)
SITE = """frequency_mhz = 1.0
power_w = 2500
latitude_deg = 40
longitude_deg = -100
conductivity_ms_m = [[20, 10], [50, 5], [500, 15]]
"""
JOB = """loss_ohms = 1
[network]
aim = "energy"
[[cover]]
azimuth_deg = [70, 110]
""" + "".join(
    f"[[tower]]\neast_m = {east}\nnorth_m = {north}\nheight_m = 72\nradius_m = 0.25\n"
    for east, north in ((0, 0), (75, 0), (0, 140), (75, 140))
)


def towers(random: np.random.Generator, count: int) -> str:
    bearing = random.uniform(0, 360)
    return "".join(
        f"[[tower]]\nfield_ratio = {random.uniform(0.5, 1):.3f}\nphase_deg = {-100 * index}\n"
        f"spacing_deg = {90 * index}\nbearing_deg = {bearing:.1f}\nheight_deg = 90\n"
        for index in range(count)
    )


def neighbours(folder: Path) -> str:
    """Within 30 kHz, and most of them within 10; each is far enough away to leave a pattern."""
    random = np.random.default_rng(0)
    tables = []
    for index in range(NEIGHBOURS):
        apart = int(random.choice([0, 0, 10, -10, 10, -10, 20, -30]))
        nearest_km = {0: 400, 10: 200, 20: 60, 30: 25}[abs(apart)]
        place = nearest_km * random.uniform(1, 2) / 111 * np.exp(1j * np.radians(random.uniform(130, 410)))
        zones = [[km, int(random.choice(SOILS))] for km in (30, 90, 1000)]
        radiation = "field_mv_m = 300"
        if index % 2:
            (folder / f"{index}.toml").write_text(f"power_w = 1000\n{towers(random, 3)}")
            radiation = f'station = "{index}.toml"'
        tables.append(
            f'[[neighbour]]\nclass = "B"\nfrequency_khz = {1000 + apart}\nconductivity_ms_m = {zones}\n'
            f"latitude_deg = {40 + place.real:.4f}\nlongitude_deg = {-100 + 1.3 * place.imag:.4f}\n"
            f"{radiation}\n"
        )
    return "".join(tables)


def write_inputs(folder: Path) -> None:
    (folder / "station.toml").write_text(SITE + towers(np.random.default_rng(1), 4))
    tables = neighbours(folder)
    for hours in ("day", "night"):
        (folder / f"{hours}.toml").write_text(f'hours = "{hours}"\n{SITE}{JOB}{tables}')


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        runs = {
            "360 radials of six contours": (2, "fcc station.toml --contours map.geojson"),
            f"a plan with {NEIGHBOURS} neighbours, by day": (10, "plan day.toml --out day --no-report"),
            f"a plan with {NEIGHBOURS} neighbours, by night": (10, "plan night.toml --out night --no-report"),
        }
        tasks = {
            what: process(SCRIPTS / "phasewright", *words.split(), cwd=folder)
            for what, (_, words) in runs.items()
        }
        seconds = best_seconds({"import": importing("scipy.special"), **tasks})
    for what, (at_most, _) in runs.items():
        show_ratio(f"{what} / import", seconds[what], seconds["import"], at_most)


if __name__ == "__main__":
    main()
