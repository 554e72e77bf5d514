"""Time one program's fill and factor on one deck, and print the seconds. The speed benchmarks run this.

    PYTHON engine_one.py phasewright|pynec|pymininec|momwire|momwire-sinusoidal|lu DECK REPEATS

PYTHON is that program's own interpreter, so each function imports what it needs. It reads the deck and
returns the work to be timed.
"""

import sys
import time
import warnings
from functools import partial
from pathlib import Path


def phasewright(deck):
    from mininec.engines.modern.solution import sweep
    from mininec.files.read import read_model

    model, _ = read_model(deck)
    return lambda: [solution.voltages for solution in sweep(model)]


def lu(deck):
    """LAPACK's complex128 LU of a matrix of the same size, once for each frequency."""
    import numpy as np
    from scipy.linalg import lu_factor

    from mininec.engines.modern.mesh import build_mesh
    from mininec.files.read import read_model

    model, _ = read_model(deck)
    size = len(build_mesh(model).positions)
    matrix = np.random.default_rng(0).random((size, 2 * size)).view(complex).T
    return lambda: [lu_factor(matrix, check_finite=False)[1] for _ in model.frequencies_mhz]


def pynec(deck):
    """PyNEC and pynec-accel have the same interface."""
    import PyNEC

    context = PyNEC.nec_context()
    for card, *fields in map(str.split, deck.read_text().splitlines()):
        if card == "GW":
            context.get_geometry().wire(*map(int, fields[:2]), *map(float, fields[2:]), 1, 1)
        elif card == "GE":
            context.geometry_complete(int(fields[0]))
        elif card == "GN":
            context.gn_card(int(fields[0]), 0, *map(float, fields[4:6] or (0, 0)), 0, 0, 0, 0)
        elif card == "EX":
            context.ex_card(*map(int, fields[:4]), *map(float, fields[4:]), 0, 0, 0, 0)
        elif card == "FR":
            context.fr_card(*map(int, fields[:2]), *map(float, fields[4:]))
    return lambda: context.xq_card(0)


def pymininec(deck):
    from mininec.mininec import main

    lines = deck.with_suffix(".pym").read_text().splitlines()
    words = [word for line in lines if not line.startswith("#") for word in line.split()]
    antenna = main(words, return_mininec=True)
    card = next(line.split() for line in deck.read_text().splitlines() if line.startswith("FR"))

    def work():
        for step in range(int(card[2])):
            antenna.f = float(card[5]) + step * float(card[6])
            antenna.compute()

    return work


def momwire(deck, basis="bspline"):
    """It keeps its Sommerfeld tables from one repeat to the next."""
    from momwire.deck import build_solver, parse

    warnings.simplefilter("ignore")
    model = parse(deck.read_text(), "nec4")
    return lambda: build_solver(model, basis=basis).solver.compute_port_solution()


def seconds(work):
    time.sleep(0.3)  # Until then the last run's BLAS threads spin, and keep a core from this run.
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


if __name__ == "__main__":
    programs = {each.__name__: each for each in (phasewright, lu, pynec, pymininec, momwire)}
    program = (programs | {"momwire-sinusoidal": partial(momwire, basis="sinusoidal")})[sys.argv[1]]
    print(min(seconds(program(Path(sys.argv[2]))) for _ in range(int(sys.argv[3]))))
