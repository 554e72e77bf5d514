"""`optimal` against starting Python, and `--modern` against 400 starts of scipy's least_squares."""

import numpy as np
from scipy.optimize import least_squares

from dialects.text import from_string, read_text
from optimal.dialogue import Dialogue
from optimal.input_file import write_input
from optimal.modern import search
from optimal.problem import GAIN_FACTOR, Problem
from optimal.values import FileValues
from timing import ROOT, SCRIPTS, best_seconds, importing, process, show_ratio

CASES = ROOT / "legacy_inputs" / "optimal"
STARTS = 400


def read(text):
    return Dialogue(FileValues(text), modern=True).problem()


def scipy_starts(problem):
    """The least error from random starts, with an analytic Jacobian and MINPACK, its quickest method here."""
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
    return min(2 * least_squares(residuals, start, jacobian, method="lm").cost for start in starts)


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


def scaling():
    def task(points):
        random = np.random.default_rng(0)
        fields, wanted = random.normal(size=(points, 12, 2)) @ [1, 1j], random.uniform(-30, 5, points)
        text = write_input(Problem(np.eye(12) * (0.02 - 0.01j), fields, wanted, np.ones(points)))
        return lambda: search(read(from_string(text)))

    seconds = best_seconds({"small": task(200), "large": task(2000)}, repeats=2)
    show_ratio("--modern, 12 feeds: 2,000 points / 200 points", seconds["large"], seconds["small"], 10)


if __name__ == "__main__":
    commands()
    modern("no_listing")
    modern("ten_feeds_twenty_points")
    scaling()
