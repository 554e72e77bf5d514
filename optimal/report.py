"""OPTIMAL's report, and the same results as data."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from dialects.basic.printing import ZONE, Number, line
from optimal import prompts
from optimal.problem import Effort, Problem, Result, Round


def write_report(problem: Problem, rounds: Sequence[Round], today: date) -> str:
    """The whole report, with LF."""
    lines = [prompts.title(today), *_problem(problem)]
    for count in range(1, len(rounds) + 1):
        lines += [*_effort(rounds[count - 1].effort), latest_results(problem, rounds[:count])]
    return "\n".join(lines) + "\n"


def latest_results(problem: Problem, rounds: Sequence[Round]) -> str:
    """What the last round adds to the report, after the echo of its answers."""
    done = len(rounds[-2].result.errors) if len(rounds) > 1 else 0
    result = rounds[-1].result
    return "\n".join(
        ["", *_listing(result.errors, done, rounds[-1].effort.list_every), *_output(problem, result)]
    )


def as_data(problem: Problem, result: Result, warnings: Sequence[str]) -> dict[str, object]:
    """What `--json` writes."""
    return {
        "iterations": len(result.errors),
        "error": result.error,
        "voltages": result.voltages,
        "gains_dbi": result.gains_dbi,
        "power_w": result.power_w,
        "errors": result.errors,
        "admittance": problem.admittance,
        "fields": problem.fields,
        "radius_m": problem.radius_m,
        "wanted_dbi": problem.wanted_dbi,
        "weights": problem.weights,
        "warnings": list(warnings),
    }


def _problem(problem: Problem) -> Iterator[str]:
    points, feeds = problem.fields.shape
    yield _echo(prompts.FEEDS, feeds)
    yield prompts.ADMITTANCES
    for row, column in zip(*np.triu_indices(feeds), strict=True):
        value = problem.admittance[row, column]
        yield _echo(prompts.admittance(int(row) + 1, int(column) + 1), value.real, ",", value.imag)
    yield ""
    yield _echo(prompts.POINTS, points)
    yield _echo(prompts.RADIUS, problem.radius_m)
    yield prompts.FIELDS
    for feed, fields in enumerate(problem.fields.T.tolist(), 1):
        for point, value in enumerate(fields, 1):
            yield _echo(prompts.field(point, feed), value.real, ",", value.imag)
    yield ""
    yield prompts.GOALS
    for point, (gain, weight) in enumerate(zip(problem.wanted_dbi, problem.weights, strict=True), 1):
        yield _echo(prompts.goal(point), gain, ",", weight)


def _effort(effort: Effort) -> Iterator[str]:
    yield ""
    yield _echo(prompts.ITERATIONS, effort.iterations)
    yield _echo(prompts.LEAST_ERROR, effort.least_error)
    yield _echo(prompts.LISTING, "N" if effort.list_every is None else "Y")
    if effort.list_every is not None:
        yield _echo(prompts.LIST_EVERY, effort.list_every)


def _listing(errors: Sequence[float], done: int, every: float | None) -> Iterator[str]:
    if not every:
        return
    yield _zones(" ", "ITERATION", "ERROR")
    # The listing's own test, which gives a meaning to a negative or fractional interval too.
    iterations, interval = np.arange(done + 1, len(errors) + 1, dtype=np.float32), np.float32(every)
    with np.errstate(all="ignore"):
        listed = iterations[interval * np.floor(iterations / interval) == iterations]
    for iteration in listed:
        yield _zones(" ", iteration, errors[int(iteration) - 1])


def _output(problem: Problem, result: Result) -> Iterator[str]:
    yield "***** OUTPUT *****\n"
    yield line("NUMBER OF ITERATIONS =", len(result.errors))
    yield line("LEAST SQUARES ERROR =", result.error, "\n")
    yield _zones(" ", "***** SYNTHESIZED FEED POINT VOLTAGES *****")
    yield _zones("FEED NO.", "REAL (V)", "IMAG (V)", "MAGNITUDE (V)", "PHASE (DEG)")
    for feed, voltage in enumerate(result.voltages):
        yield _zones(feed + 1, voltage.real, voltage.imag, result.magnitudes[feed], result.phases_deg[feed])
    yield "\n          ***** RADIATION PATTERN (DB) *****"
    yield _zones("PATTERN NO.", "REQUIRED (DB)", "SYNTHESIZED (DB)")
    for point, gain in enumerate(result.gains_dbi):
        yield _zones(point + 1, problem.wanted_dbi[point], gain)
    yield line(" INPUT POWER (WATTS) =", result.power_w)


def _echo(prompt: str, *answer: str | Number) -> str:
    return line(prompt, "? ", *answer)


def _zones(first: str | Number, *others: str | Number) -> str:
    return line(first, *(item for other in others for item in (ZONE, other)))
