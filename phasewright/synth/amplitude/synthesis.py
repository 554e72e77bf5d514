"""A whole job: one run for each n."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.synth import beam
from phasewright.synth.amplitude.closed_form import ClosedForm, Errors
from phasewright.synth.amplitude.job import AmplitudeJob
from phasewright.synth.amplitude.least_order import least_order
from phasewright.synth.amplitude.tapers import classical_tapers
from phasewright.synth.radiator import LinearArray, plotting_grid, radiate


@dataclass(frozen=True)
class Taper:
    feed: beam.Excitation
    lobes: beam.Lobes


@dataclass(frozen=True)
class OrderRun:
    n: int
    errors: Errors
    amplitude: FloatArray  # |f| at the result's k
    current: ComplexArray  # j at the result's x
    tapers: dict[str, Taper]  # for an array: closed_form, then its classical rivals


@dataclass(frozen=True)
class AmplitudeResult:
    job: AmplitudeJob
    k: FloatArray
    wanted: FloatArray  # h at k
    x: FloatArray
    runs: list[OrderRun]
    warnings: list[str]


def synthesise_amplitude(job: AmplitudeJob) -> AmplitudeResult:
    form = ClosedForm(job)
    orders = (
        job.orders if job.accuracy is None else [least_order(form.l2_error, job.least_order, job.accuracy)]
    )
    xi = plotting_grid(form.c)
    x = job.array.rule.nodes if job.array else xi
    transform = form.transform_at(x)
    runs = []
    for n in orders:
        pattern = job.half_length * radiate(form.aperture, form.current(n), form.c, xi)
        current = form.window(n, x) * transform
        tapers = _compare(job, job.array, current) if job.array else {}
        runs.append(OrderRun(n, form.errors(n), np.abs(pattern), current, tapers))
    warnings = job.array.warnings() if job.array else []
    return AmplitudeResult(job, job.k0 * xi, job.target(xi), job.half_length * x, runs, warnings)


def _compare(job: AmplitudeJob, array: LinearArray, current: ComplexArray) -> dict[str, Taper]:
    sine = beam.visible_sines(array)
    shaped = (job.target(sine / array.sector_sine) / job.target.peak) ** 2 >= beam.SHAPED_FLOOR
    if not shaped.any():  # The target is narrower than the grid.
        shaped = abs(sine) <= array.sector_sine
    feed = beam.Excitation.of(current)
    tapers = {"closed_form": Taper(feed, beam.measure_lobes(array, feed.weights, shaped))}
    for name, weights in classical_tapers(array.elements, tapers["closed_form"].lobes.sidelobe_db).items():
        feed = beam.Excitation.of(weights.astype(np.complex128))
        tapers[name] = Taper(feed, beam.measure_lobes(array, feed.weights, sine == 0))
    return tapers
