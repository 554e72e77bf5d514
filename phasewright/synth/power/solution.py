"""What is reported of one branch."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from phasewright.synth import beam
from phasewright.synth.power import zeros
from phasewright.synth.power.feeds import RootChoice, easiest_feed
from phasewright.synth.power.job import PowerJob
from phasewright.synth.power.newton import residual
from phasewright.synth.power.problem import CERTIFIED_GAP, Found, PowerFit, squared_norm
from phasewright.synth.power.symmetry import Symmetry, conventional, symmetry_of
from phasewright.synth.quadrature import interpolation
from phasewright.synth.radiator import LinearArray, plotting_grid, radiate


@dataclass(frozen=True)
class ArrayDesign:
    feed: beam.Excitation
    ripple_db: float | None  # peak to peak about the target
    sidelobe_db: float | None  # relative to the target's peak
    choice: RootChoice | None  # only `best` may change its feed; a named branch is its feed


@dataclass(frozen=True)
class PowerSolution:
    symmetry: Symmetry
    sigma: float
    sigma0: float
    current_norm2: float
    mu: float
    gap: float
    bound: float  # σ exceeds the optimum by at most this
    steps: int
    residual: float
    pattern: ComplexArray  # f on the plotting grid
    x: FloatArray
    current: ComplexArray  # u at x
    zeros: ComplexArray | None
    design: ArrayDesign | None

    @property
    def certified(self) -> bool:
        return self.gap <= CERTIFIED_GAP


def describe(job: PowerJob, problem: PowerFit, found: Found, choose_feed: bool) -> PowerSolution:
    drive, aperture, grid = found.drive, problem.aperture, plotting_grid(job.c)
    current = problem.modes.currents @ drive
    choice = easiest_feed(current) if job.array and choose_feed else None
    current = conventional(problem, choice.current if choice else current)
    mu = problem.multiplier(drive)
    return PowerSolution(
        symmetry=symmetry_of(problem.sector, radiate(aperture, current, job.c, problem.sector.nodes)),
        sigma=problem.sigma(drive),
        sigma0=problem.misfit(drive),
        current_norm2=squared_norm(drive),
        mu=mu,
        gap=problem.gap(drive),
        bound=problem.bound(drive),
        steps=found.steps,
        residual=float(abs(residual(problem, problem.pattern(drive), mu)).max()),
        pattern=radiate(aperture, current, job.c, grid),
        x=aperture.nodes if job.array else grid,
        current=current if job.array else interpolation(aperture, grid) @ current,
        zeros=None if job.array or job.c > zeros.MAX_C else zeros.complex_zeros(aperture, current, job.c),
        design=_design(job, job.array, problem.scale, current, choice) if job.array else None,
    )


def _design(
    job: PowerJob, array: LinearArray, scale: float, current: ComplexArray, choice: RootChoice | None
) -> ArrayDesign:
    def level(xi: FloatArray) -> FloatArray:
        """dB against the target's peak."""
        field = array.factor(current * array.rule.weights, xi * array.sector_sine)
        return beam.decibels(field**2 / (scale * job.target.peak))

    inner = beam.RIPPLE_REACH * beam.visible_sines(array)
    wanted = job.target(inner) / job.target.peak
    shaped = wanted >= beam.SHAPED_FLOOR
    error = level(inner[shaped]) - beam.decibels(wanted[shaped])
    horizon = 1 / array.sector_sine
    outer = np.linspace(beam.SIDELOBES_FROM, horizon, len(inner) // 2)
    return ArrayDesign(
        beam.Excitation.of(current),
        float(np.ptp(error)) if error.size else None,
        float(level(np.append(-outer, outer)).max()) if horizon > beam.SIDELOBES_FROM else None,
        choice,
    )
