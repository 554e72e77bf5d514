"""The speed of `phasewright plan`. Needs nec2c.

    python benchmarks/plan_speed.py [fixed_plans] [ten_times_the_directions] [site_search]

fixed_plans               whole commands without the report, beside Python importing scipy.optimize
ten_times_the_directions  reading, planning and exporting 4,500 directions beside 450; the method is linear
site_search               time for a layout, the whole command beside a loop over nec2c and SLSQP
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from dialects.shell.text import read_text
from phasewright.plan.goals.reader import read_job
from phasewright.plan.outputs.exports import export
from phasewright.plan.planner import plan
from timing import ROOT, SCRIPTS, Task, best_seconds, importing, process, show_ratio

JOBS = ROOT / "examples" / "jobs"
ENERGY = '[network]\naim = "energy"\n'  # feed_design.py times the design for the band
STANDARD = 'basis = "standard"\n'
PEER_LAYOUTS = 150
# site_search.toml, with a direction every 5 degrees.
COVERED = np.arange(30, 61, 5)
CEILING = 0.1
LOSS_OHMS = 1.0


def twelve_towers(protections: str) -> str:
    """Two staggered rows of six, with a cover of 50 directions at 1-degree steps."""
    towers = "".join(
        f"[[tower]]\neast_m = {110 * (n // 2) + 20 * (n % 2)}\nnorth_m = {75 * (n % 2) + 4 * n}\n"
        "height_m = 72\nradius_m = 0.25\n"
        for n in range(12)
    )
    cover = "[[cover]]\nazimuth_deg = [335, 24]\n"
    return f"frequency_mhz = 1\npower_w = 50000\nloss_ohms = 1\n{towers}{cover}{protections}{ENERGY}"


def computed(job: str) -> str:
    return job.replace(STANDARD, "")


def single_directions(azimuths: int) -> str:
    """Fifteen elevations at each azimuth, all in one sector."""
    return "".join(
        f"[[protect]]\nazimuth_deg = {azimuth:.3f}\nelevation_deg = {elevation}\nmax_dbi = -15\n"
        for azimuth in np.linspace(115, 244, azimuths)
        for elevation in range(15)
    )


def fixed_plans(folder: Path) -> None:
    # 1,950 protected directions: as one sector, which is then verified between them too, and one by one.
    sector = "[[protect]]\nazimuth_deg = [115, 244]\nelevation_deg = [0, 14]\nmax_dbi = -15\n"
    (folder / "sector.toml").write_text(twelve_towers(sector))
    (folder / "points.toml").write_text(twelve_towers(single_directions(130)))
    four = (JOBS / "night_four_towers.toml").read_text() + ENERGY
    (folder / "filed.toml").write_text(four)
    (folder / "four.toml").write_text(computed(four))
    (folder / "sector_filed.toml").write_text(STANDARD + twelve_towers(sector))
    jobs = {
        "four towers": (folder / "four.toml", 2),
        "four towers, as filed": (folder / "filed.toml", 2),
        "12 towers, in sectors, as filed": (folder / "sector_filed.toml", 10),
        "12 towers, 2,000 directions in sectors": (folder / "sector.toml", 10),
        "12 towers, 2,000 single directions": (folder / "points.toml", 10),
    }
    tasks = {
        name: process(SCRIPTS / "phasewright", "plan", job, "--out", folder / "out", "--no-report")
        for name, (job, _) in jobs.items()
    }
    seconds = best_seconds({"floor": importing("scipy.optimize"), **tasks}, repeats=4)
    for name, (_, target) in jobs.items():
        show_ratio(f"{name} / importing scipy", seconds[name], seconds["floor"], target)


def ten_times_the_directions(folder: Path) -> None:
    def task(azimuths: int) -> Task:
        path = folder / f"{azimuths}.toml"
        path.write_text(twelve_towers(single_directions(azimuths)))
        return lambda: export(plan(read_job(read_text(path))))

    seconds = best_seconds({"few": task(30), "many": task(300)}, repeats=3)
    show_ratio("12 towers: 4,500 directions / 450", seconds["many"], seconds["few"], 10)


def nec2c_ports(places: np.ndarray, folder: Path) -> tuple[np.ndarray, np.ndarray]:
    """The admittance matrix and the fields per volt, from one run of nec2c for each feed."""
    tags = range(1, len(places) + 1)
    cards = [
        "CE",
        *(f"GW {n} 10 {x:.3f} {y:.3f} 0 {x:.3f} {y:.3f} 72 0.25" for n, (x, y) in enumerate(places, 1)),
    ]
    cards += ["GE 1", "GN 1", "FR 0 1 0 0 1 0", *(f"LD 4 {n} 1 1 {LOSS_OHMS} 0" for n in tags)]
    patterns = [f"RP 0 1 {count} 1000 90 {90 - first} 0 -5" for first, count in ((30, 7), (160, 3), (255, 5))]
    admittance, fields = [], []
    for fed in tags:
        sources = [f"EX 0 {n} 1 0 {1 if n == fed else 1e-12} 0" for n in tags]
        (folder / "in").write_text("\n".join([*cards, *sources, *patterns, "EN\n"]))
        subprocess.run(["nec2c", "-i", "in", "-o", "res"], cwd=folder, check=True)
        text = (folder / "res").read_text()
        feeds = [
            line.split() for line in text.split("ANTENNA INPUT PARAMETERS")[1].splitlines()[3:][: len(tags)]
        ]
        admittance.append([complex(float(row[4]), float(row[5])) for row in feeds])
        rows = [line.split() for line in text.splitlines() if line.startswith("   90.00")]
        fields.append([float(row[-4]) * np.exp(1j * np.radians(float(row[-3]))) for row in rows])
    return np.array(admittance).T, np.array(fields).T


def slsqp_cover_dbi(admittance: np.ndarray, fields: np.ndarray, random: np.random.Generator) -> float:
    """One start, with the currents as variables."""
    impedance = np.linalg.inv(admittance)
    fields, count = fields @ impedance, len(impedance)

    def slack(x: np.ndarray) -> np.ndarray:
        currents = x[:count] + 1j * x[count:-1]
        gains = np.abs(fields @ currents) ** 2 / (29.98 * np.vdot(currents, impedance @ currents).real)
        return np.append(gains[: len(COVERED)] - x[-1], CEILING - gains[len(COVERED) :])

    start = np.append(random.normal(size=2 * count), 0)
    result = minimize(lambda x: -x[-1], start, method="SLSQP", constraints={"type": "ineq", "fun": slack})
    return 10 * np.log10(max(result.x[-1], 1e-9)) if result.success else -np.inf


def site_search(folder: Path) -> None:
    random = np.random.default_rng(0)
    start, best = time.perf_counter(), -np.inf
    for _ in range(PEER_LAYOUTS):
        places = random.uniform([(0, 0), (40, -120), (-200, -120)], [(0, 0), (200, 120), (-40, 120)])
        best = max(best, slsqp_cover_dbi(*nec2c_ports(places, folder), random))
    peer_ms = (time.perf_counter() - start) / PEER_LAYOUTS * 1e3

    (folder / "search.toml").write_text(computed((JOBS / "site_search.toml").read_text()) + ENERGY)
    search = process(SCRIPTS / "phasewright", "plan", folder / "search.toml", "--out", folder, "--no-report")
    seconds = best_seconds({"search": search}, repeats=2)["search"]
    found = json.loads((folder / "plan.json").read_text())
    tried = found["search"]["layouts"]
    show_ratio("ms a layout: whole command / loop over nec2c and SLSQP", seconds / tried * 1e3, peer_ms, 0.1)
    print(f"  {found['cover_dbi']:.2f} dBi from {tried} layouts; the loop has {best:.2f} from {PEER_LAYOUTS}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in (fixed_plans, ten_times_the_directions, site_search):
            if benchmark.__name__ in (sys.argv[1:] or [benchmark.__name__]):
                benchmark(Path(scratch))
