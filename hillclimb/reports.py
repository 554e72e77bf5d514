"""What MAINHC, MAX_RAD and HILPAT write: the report (unit 7) and the terminal's lines (unit 5)."""

from collections.abc import Sequence

from dialects.vax.writing import BLANK, exponential, fixed, listed, whole
from hillclimb.climber import LONG_RUN, Climb, Trial
from hillclimb.inputs import Exercise
from hillclimb.pattern import AZIMUTHS_DEG, AzimuthPattern
from hillclimb.steering import Steering
from hillclimb.sweep import COLUMNS, Sweep


def mainhc_report(exercise: Exercise, climb: Climb) -> str:
    search = exercise.search
    records = [listed("Initial Guess for Magnitude and Step Size"), BLANK]
    for k, (start, step) in enumerate(zip(search.start, search.steps, strict=True), 1):
        records.append(listed("Xi=", start, "Si=", step, " for var. #", k))
    records += [
        listed("Number of Iterations=", search.iterations),
        BLANK,
        listed("Maximum step size =", search.largest_step),
        BLANK,
        listed("Minimum step size =", search.smallest_step),
        listed("Variables move in same direction (mdist)", LONG_RUN * len(search.start)),
    ]
    # The modern minimiser may run past the number of iterations, but "after the last" still means "never".
    if exercise.trace_from <= max(search.iterations, 2):
        records += (_mainhc_trial(trial) for trial in climb.trials if trial.iteration >= exercise.trace_from)
    first, second, third = _padded(climb.best, 3)
    records += [
        listed(" END OF RUN"),
        BLANK,
        listed("Values of the Variables corresponding to HHltd"),
        listed("X1=", first, "X2=", second, "B3=", third),
        listed("Hill Height =", climb.height),
    ]
    return "".join(records)


def improvements(climb: Climb) -> str:
    return "".join(listed("err=", t.height, " at I=", t.iteration) for t in climb.trials if t.improved)


def max_rad_report(steering: Steering, trace_from: int | None) -> str:
    climb = steering.climb
    traced = [t for t in climb.trials if trace_from is not None and t.iteration >= trace_from]
    first, second, third = steering.phases
    return "".join(
        [
            *(_max_rad_trial(trial) for trial in traced if trial.iteration == 1),
            BLANK,
            listed("Initial HH =", steering.initial_height),
            *(_max_rad_trial(trial) for trial in traced if trial.iteration > 1),
            BLANK,
            listed("HH (hill height) at end of run =", climb.height),
            _amplitudes_and_phases(steering),
            listed("END --Convergence"),
            listed("oerr=", climb.height, " ph1=", first, " ph2=", second, " ph3=", third),
            BLANK,
            listed(" The Real & Imag currents equal"),
            *(listed(" The curr #,", k, " equals", value) for k, value in enumerate(steering.currents, 1)),
            BLANK,
        ]
    )


def max_rad_console(steering: Steering) -> str:
    zeros = listed(" Denom equals 0.0") * steering.zero_determinants
    return zeros + improvements(steering.climb) + _amplitudes_and_phases(steering)


def sweep_report(sweep: Sweep) -> str:
    """The layout is ours: the thesis prints no such table."""
    rows = [COLUMNS, *([f"{value + 0.0:.7g}" for value in row] for row in sweep.rows)]
    return "".join(" ".join(f"{cell:>12}" for cell in row) + "\n" for row in rows)


def hilpat_report(pattern: AzimuthPattern) -> str:
    """A table stands in for the plotter."""
    rows = (listed(azimuth, field) for azimuth, field in zip(AZIMUTHS_DEG, pattern.field, strict=True))
    return "".join([hilpat_console(pattern), BLANK, listed("       Theta   Etot"), *rows])


def hilpat_console(pattern: AzimuthPattern) -> str:
    return listed(" Emax=", max(pattern.field))


def fields(labels: Sequence[str], values: Sequence[float], width: int, places: int, gap: int) -> str:
    """A record of labelled F fields. Variables that are not in use print as zero."""
    pairs = zip(labels, _padded(values, len(labels)), strict=True)
    return (" " * gap).join(label + fixed(value, width, places) for label, value in pairs) + "\n"


def directions(labels: Sequence[str], trial: Trial) -> str:
    return listed(" Direction .....") + BLANK + fields(labels, trial.directions, 4, 1, 1) + BLANK


def _mainhc_trial(trial: Trial) -> str:
    return "".join(
        [
            BLANK,
            f"\n I= {whole(trial.iteration, 5)}   HH= {exponential(trial.height, 12, 6)}",
            f"   Ch={whole(trial.variable, 2)}  HHdif={exponential(trial.change, 13, 6)}\n",
            BLANK,
            listed("Magnitudes ..... "),
            " " * 6 + fields(("X1=", "x2=", "x3=", "x4="), trial.point, 12, 6, 2),
            BLANK,
            listed(" Step sizes ..... "),
            " " * 6 + fields(("s1=", "s2=", "s3=", "s4="), trial.steps, 12, 6, 2),
            BLANK,
            directions(("d1=", "d2=", "d3="), trial),
        ]
    )


def _max_rad_trial(trial: Trial) -> str:
    return "".join(
        [
            BLANK,
            f"\n I= {whole(trial.iteration, 5)}   Error= {exponential(trial.height, 16, 6)}",
            f"   ch={whole(trial.variable, 2)}  Ediff={exponential(trial.change, 16, 6)}\n",
            BLANK,
            fields((" X1= ", "x2=", "x3= "), trial.point, 16, 6, 3),
            BLANK,
            listed(" Step sizes ..... "),
            BLANK,  # The listing's WRITE of the steps, between these two, is commented out.
            BLANK,
            directions(("d1=", "d2=", "d3="), trial),
        ]
    )


def _amplitudes_and_phases(steering: Steering) -> str:
    a1, a2, a3 = steering.amplitudes
    x1, x2, x3 = steering.climb.best
    return listed("amp1=", a1, " amp2=", a2, " amp3=", a3) + listed("bx1=", x1, " bx2=", x2, " bx3=", x3)


def _padded(values: Sequence[float], count: int) -> list[float]:
    return [*values, *[0.0] * count][:count]
