"""What CAP6HC writes. Only the six-capacitor version is listed; the other two extend its layout."""

from collections.abc import Iterator, Sequence

from anal_desg.circuit import CAPACITORS, INDUCTORS
from anal_desg.fitting import VARIED, Fit, FitTask
from anal_desg.inputs import part_label
from anal_desg.performance import Performance
from dialects.vax.arithmetic import DOUBLE, degrees, precision_of
from dialects.vax.writing import BLANK, exponential, listed, whole
from hillclimb.climber import Trial
from hillclimb.reports import directions, fields

# The original prints two variables that it has not yet set.
UNSET = 0


def cap6hc_report(problem: FitTask, fit: Fit, performance: Performance) -> str:
    return "".join(
        [
            *_fixed_values(problem, fit, performance),
            *_search(problem),
            *_wanted(problem),
            *_climb(fit),
            *_found(problem, fit, performance),
        ]
    )


def cap6hc_console(problem: FitTask, fit: Fit, performance: Performance) -> str:
    return "".join(
        [
            listed(" MAX=", problem.beam_deg, " NULL ", problem.null_deg),
            *map(_zero_current, fit.zero_currents),
            listed(" I=", UNSET),
            listed("Zin found=", performance.input_ohms),
            listed(" SWR=", performance.swr),
        ]
    )


def _fixed_values(problem: FitTask, fit: Fit, performance: Performance) -> Iterator[str]:
    if not _varies(problem, INDUCTORS):
        yield listed("The Inductive Reactances (ohms).")
        yield _labelled(INDUCTORS, [fit.values[name] for name in INDUCTORS])
        yield BLANK
        yield from _henries(performance)
        yield BLANK
    elif not _varies(problem, CAPACITORS):
        yield listed(f"The Capacitive {_shunt_word(problem)}.")
        for names in (CAPACITORS[:3], CAPACITORS[3:]):
            yield _labelled(names, [fit.values[name] for name in names])
        yield BLANK


def _search(problem: FitTask) -> Iterator[str]:
    search = problem.search
    yield listed(f"Initial guess and step size for the {part_label(problem.varied[0])}s ", UNSET)
    yield BLANK
    for k, (name, start, step) in enumerate(zip(problem.varied, search.start, search.steps, strict=True), 1):
        # The original's numbers name the parts only in its own three choices.
        label = part_label(name) if problem.varied in VARIED.values() else f"{name} "
        yield listed(f"For {label}#", k, "Xi=", start, "Si=", step)
    yield BLANK + listed("Number of Iterations =", search.iterations)
    yield BLANK + listed("MAXIMUM STEP SIZE?", search.largest_step)
    yield BLANK + listed("MINIMUM STEP IS ", search.smallest_step)
    yield BLANK + listed("!" * 64)


def _wanted(problem: FitTask) -> Iterator[str]:
    yield listed("Input Om and On")
    yield BLANK + listed("Current Distribution Corresponds to a Om and On of")
    yield listed("Om =", problem.beam_deg, " On =", problem.null_deg)
    yield BLANK + listed("Amps Normalized =", *problem.wanted.magnitudes)
    yield listed("Phase (Deg.) =", *map(degrees, problem.wanted.phases))
    yield BLANK + listed("It (Desired input current) =", problem.feed)


def _climb(fit: Fit) -> Iterator[str]:
    if fit.initial_height is not None:
        yield BLANK + listed("Initial Hill Height =", fit.initial_height)
    for element in fit.zero_currents:
        yield BLANK + _zero_current(element) + BLANK
    if fit.last_trial is not None:
        yield from _trial(fit.last_trial)
    yield listed(" END OF RUN")
    yield BLANK + listed("Lowest Hill Height Magnitude =", fit.height) + BLANK


def _trial(trial: Trial) -> Iterator[str]:
    count = len(trial.point)
    yield BLANK + listed("Number of Iterations,HHi,Variable Seq., & HH(i)-HH(i-1)") + listed()
    yield f"\n I= {whole(trial.iteration, 5)}  HH= {exponential(trial.height, 12, 6)}"
    yield f"  Ch={whole(trial.variable, 2)}  HHdif={exponential(trial.change, 12, 6)}\n"
    yield listed("Variables present value ....") + BLANK
    for row in _rows(count):
        labels = [f"{'x' if k % 4 else 'X'}{k + 1}=" for k in row]
        yield " " * 6 + fields(labels, [trial.point[k] for k in row], 12, 6, 2) + BLANK
    yield listed(" Step sizes .....") + BLANK
    for row in _rows(count):
        yield fields([f"s{k + 1}=" for k in row], [trial.steps[k] for k in row], 12, 6, 1)
    yield BLANK + directions(("d1=", "d2=", "d3=", "x4=")[:count], trial)


def _found(problem: FitTask, fit: Fit, performance: Performance) -> Iterator[str]:
    *magnitudes, feed_magnitude = fit.phasors.magnitudes
    *phases, feed_phase = map(degrees, fit.phasors.phases)
    yield listed(" I=", UNSET) + BLANK
    yield listed("AMPS=", *magnitudes, " ITM=", feed_magnitude)
    yield listed("PHASE=", *phases, " ITPH=", feed_phase) + BLANK
    if _varies(problem, CAPACITORS):
        yield listed(f"Best Capacitive {_shunt_word(problem)}")
        yield from (listed(*(fit.values[CAPACITORS[k]] for k in row)) for row in _rows(len(CAPACITORS)))
        yield BLANK + listed(f"Capacitance of elements at {performance.mhz:g} MHz")
        for k, name in enumerate(CAPACITORS, 1):
            yield listed(" Cap. of ", k, " is", performance.printed_parts[name], " Farads")
        yield BLANK
    if _varies(problem, INDUCTORS):
        yield listed("Best Inductive Reactances")
        yield listed(*(fit.values[name] for name in INDUCTORS)) + BLANK
        yield from _henries(performance)
        yield BLANK
    yield listed("Zin=", performance.input_ohms, " SWR=", performance.swr)
    yield listed(" Itbest=", performance.feed, " V1=", performance.feed_volts)
    yield listed(" Emax=", performance.single_field)
    yield listed(" Emax=", performance.array_field)


def _varies(problem: FitTask, names: Sequence[str]) -> bool:
    return any(name in problem.varied for name in names)


def _henries(performance: Performance) -> Iterator[str]:
    yield listed(f"At {performance.mhz:g} MHz the Inductor Values are (henries).")
    yield _labelled(("L1", "L2", "L3"), [performance.printed_parts[name] for name in INDUCTORS])


def _labelled(labels: Sequence[str], values: Sequence[complex]) -> str:
    return listed(f"{labels[0]}=", values[0], f" {labels[1]}=", values[1], f" {labels[2]}=", values[2])


def _shunt_word(problem: FitTask) -> str:
    return "Susceptances (siemens)" if precision_of(problem.feed) is DOUBLE else "Reactances"


def _zero_current(element: int) -> str:
    return listed("WARNING CURR", element, " .... to ZEROES")


def _rows(count: int) -> list[range]:
    return [range(first, min(first + 4, count)) for first in range(0, count, 4)]
