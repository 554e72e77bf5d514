"""OPTIMAL's speed. Run `python benchmarks/optimal_speed.py`; it takes about two minutes.

- The whole command, against starting Python and importing numpy and click.
- The search of `--modern`, against 400 starts of scipy's least_squares, with the least error of each.
- Ten times the input, for each reader and search. Linear work gives a ratio of 10, and quadratic 100.
"""

from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import least_squares

from dialects.shell.text import from_bytes, from_string, read_text
from optimal import original
from optimal.chain.build import build_problem
from optimal.chain.goals import read_goals
from optimal.chain.mininec_report import read_solutions
from optimal.dialogue import Dialogue
from optimal.input_file import write_input
from optimal.modern import search
from optimal.problem import GAIN_FACTOR, MODERN_SIZE, Effort, Problem, Round
from optimal.report import write_report
from optimal.values import FileValues
from timing import ROOT, SCRIPTS, best_seconds, importing, process, show_ratio, show_tenfold

CASES = ROOT / "legacy_inputs" / "optimal"
STARTS = 400
EVALUATIONS = 500  # for each start; scipy's own limit would take it four times as long for ten feeds


def read(text):
    return Dialogue(FileValues(text), modern=True).problem()


def scipy_starts(problem):
    """The least error from random starts, with an analytic Jacobian."""
    conductance, fields, roots = problem.admittance.real, problem.fields, np.sqrt(problem.weights)
    feeds = len(conductance)

    def residuals(x):
        voltages = x[:feeds] + 1j * x[feeds:]
        power = np.vdot(voltages, conductance @ voltages).real / 2
        return roots * (10 * np.log10(GAIN_FACTOR * abs(fields @ voltages) ** 2 / power) - problem.wanted_dbi)

    def jacobian(x):
        voltages = x[:feeds] + 1j * x[feeds:]
        currents = conductance @ voltages
        slopes = (fields / (fields @ voltages)[:, None]).conj() - currents / np.vdot(voltages, currents).real
        return 20 / np.log(10) * roots[:, None] * np.hstack([slopes.real, slopes.imag])

    starts = np.random.default_rng(0).normal(size=(STARTS, 2 * feeds))
    # MINPACK is the quicker method, but needs as many points as unknowns.
    method = "lm" if len(fields) >= 2 * feeds else "trf"
    solve = partial(least_squares, residuals, jac=jacobian, method=method, max_nfev=EVALUATIONS)
    return min(2 * solve(start).cost for start in starts)


def commands():
    tasks = {
        name: process(SCRIPTS / "optimal", CASES / f"{name}.in")
        for name in ("td866", "ten_feeds_twenty_points")
    }
    seconds = best_seconds(tasks | {"floor": importing("numpy, click")})
    for name in tasks:
        show_ratio(f"optimal {name} / import numpy, click", seconds[name], seconds["floor"], 5)


def modern(name):
    problem, errors = read(read_text(CASES / f"{name}.in")), {}
    ours = best_seconds({"ours": lambda: errors.update(ours=search(problem).error)})["ours"]
    peer = best_seconds({"peer": lambda: errors.update(peer=scipy_starts(problem))}, repeats=1)["peer"]
    show_ratio(f"--modern {name} / {STARTS} starts", ours, peer, 0.1)
    print(f"  least error {errors['ours']:.7g} / {errors['peer']:.7g}")


def random_problem(points):
    random = np.random.default_rng(0)
    fields, wanted = random.normal(size=(points, 12, 2)) @ [1, 1j], random.uniform(-30, 5, points)
    return Problem(np.eye(12) * (0.02 - 0.01j), fields, wanted, np.ones(points))


def reading(points):
    answers = write_input(random_problem(points))
    return lambda: read(from_string(answers))


def reporting(points):
    problem = random_problem(points)
    return partial(write_report, problem, [Round(Effort(), search(problem))], date.today())


def chaining(points):
    """From the report and goals of TD-866's towers, with so many azimuths, to OPTIMAL's problem."""
    step = 360 / points
    ports = (ROOT / "legacy_inputs" / "mininec" / "td866_ports.in").read_text().splitlines()
    feeds = (f"1|{pulse},1,0|{{}}C|N|P|V|N|0|90,0,1|0,{step},{points}|N|" for pulse in (1, 7, 13))
    menu = "X|".join(feeds).format("0|", "", "")  # Only the first source is followed by loads.
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "ports.in").write_text("|".join([*ports[:22], menu + "Q"]).replace("|", "\n"))
        report = process(SCRIPTS / "mininec", path, "-o", "-", "--modern")().stdout
    goals = "".join(f"[[point]]\nazimuth_deg = {n * step:.2f}\ngain_dbi = 0\n" for n in range(points))
    return lambda: build_problem(
        read_solutions(from_bytes(report)),
        [],
        read_goals(from_string(goals), MODERN_SIZE).points,
        MODERN_SIZE,
    )


def modern_search(points):
    return partial(search, random_problem(points))


def original_search(iterations):
    return partial(original.search, read(read_text(CASES / "td866.in")), Effort(iterations))


if __name__ == "__main__":
    commands()
    modern("td866")
    modern("no_listing")
    modern("ten_feeds_twenty_points")
    show_tenfold("input file, 12 feeds, points", reading, 2000)
    show_tenfold("report, 12 feeds, points", reporting, 500)
    show_tenfold("--from-mininec, 3 feeds, points", chaining, 360)
    show_tenfold("--modern search, 12 feeds, points", modern_search, 200)
    show_tenfold("original search, iterations", original_search, 100)
