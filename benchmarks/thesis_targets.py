"""How many of 200 patterns CAP6HC realises: the thesis's climber beside the exact designs of --modern.

A target is the optimum currents for a beam and a null more than 25 degrees apart. It counts as realised if
the network's pattern is 20 dB below its peak at the null, and within 0.5 dB of the target's at the beam.
Run it as `python benchmarks/thesis_targets.py`.
"""

import time
from collections import Counter

import numpy as np

from anal_desg import fitting
from anal_desg.circuit import normalise
from dialects.errors import PhasewrightError
from dialects.vax.arithmetic import DOUBLE, SINGLE, rectangular
from hillclimb.climber import Search
from hillclimb.steering import optimum_currents
from hillclimb.triangle import field_gain

CHAPTER_7 = {"XL13": 100, "XL12": 5, "XL23": 20}
# Each is the starts, the steps and the number of iterations.
PUBLISHED_SIX = ((12, 34, 50, 9, 78, 134), (10, 10, 10, 1, 10, 10), 600)
PLAUSIBLE_NINE = ((0.01,) * 6 + (50,) * 3, (0.001,) * 6 + (10,) * 3, 900)
METHODS = (
    ("climber, 6 values, published start", SINGLE, CHAPTER_7, PUBLISHED_SIX),
    ("climber, 9 values, 0.01 S and 50 ohms", SINGLE, {}, PLAUSIBLE_NINE),
    ("--modern, 6 values, XL 100, 5, 20", DOUBLE, CHAPTER_7, PUBLISHED_SIX),
    ("--modern, 6 values, default inductors", DOUBLE, {}, PUBLISHED_SIX),
    ("--modern, 9 values", DOUBLE, {}, PLAUSIBLE_NINE),
)


def targets():
    random = np.random.default_rng(1987)
    pairs = (random.integers(0, 360, 2).tolist() for _ in range(400))
    return [(beam, null) for beam, null in pairs if abs((beam - null + 180) % 360 - 180) > 25][:200]


def outcome(beam, null, precision, held, search):
    """Which of the table's columns this target counts in."""
    starts, steps, iterations = search
    real, wanted = precision.real, optimum_currents(beam, null).tolist()
    varied = fitting.VARIED[len(starts)]
    problem = fitting.FitTask(
        varied,
        {name: real(value) for name, value in (fitting.unvaried(varied) | held).items()},
        Search(tuple(map(real, starts)), tuple(map(real, steps)), iterations, real(1e4), real(1e-6)),
        normalise(tuple(map(precision.complex, wanted))),
        beam,
        null,
        frozenset(held),
    )
    try:
        fit = (fitting.fit_exactly if precision is DOUBLE else fitting.fit_by_climbing)(problem)
    except (ArithmeticError, PhasewrightError):
        return ["stopped"]
    currents = list(map(rectangular, fit.phasors.magnitudes[:3], fit.phasors.phases))
    gain, wanted_gain = (field_gain(values, np.arange(360.0)) for values in (currents, wanted))
    realised = gain[null] <= 0.1 * gain.max() and abs(20 * np.log10(gain[beam] / wanted_gain[beam])) <= 0.5
    columns = {
        "realised": realised,
        "and positive": realised and min(fit.values.values()) > 0,
        "HH < 1e-6": fit.height < 1e-6,
    }
    return [name for name, met in columns.items() if met]


def main():
    columns = ("realised", "and positive", "HH < 1e-6", "stopped")
    print(f"{'of 200 targets':<40}" + "".join(f"{name:>14}" for name in (*columns, "CPU ms each")))
    for label, *method in METHODS:
        start = time.process_time()
        counts = Counter(name for beam, null in targets() for name in outcome(beam, null, *method))
        cells = [*(counts[name] for name in columns), round((time.process_time() - start) * 1000 / 200)]
        print(f"{label:<40}" + "".join(f"{cell:>14}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
