"""Writes a problem as OPTIMAL's input file."""

import numpy as np

from optimal.problem import Effort, Problem


def write_input(problem: Problem, effort: Effort | None = None) -> str:
    """The answers, one to a line, with no remarks, so that the original can read them too.

    OPTIMAL takes the admittance to be symmetric, so each pair of mutual terms is averaged.
    """
    effort = effort or Effort()
    points, feeds = problem.fields.shape
    symmetric = (problem.admittance + problem.admittance.T) / 2
    answers = [
        (feeds,),
        *((value.real, value.imag) for value in symmetric[np.triu_indices(feeds)]),
        (points,),
        (problem.radius_m,),
        *((value.real, value.imag) for value in problem.fields.T.flat),
        *zip(problem.wanted_dbi, problem.weights, strict=True),
        (effort.iterations,),
        (effort.least_error,),
    ]
    lines = [",".join(map(_decimal, answer)) for answer in answers]
    listing = ["N"] if effort.list_every is None else ["Y", _decimal(effort.list_every)]
    return "\n".join(lines + listing) + "\n"


def _decimal(value: float) -> str:
    return f"{value:.9G}"
