"""From solutions to the figures that are reported. Voltages, currents and fields are peak values."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import wavenumber
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.solution import Solution, gain_dbi
from mininec.model import Ground
from phasewright.array.feeds import Feed
from phasewright.solve.angles import theta_and_phi
from phasewright.solve.beam import Fronts, back_and_rear_db, fronts_at, sector_db
from phasewright.solve.losses import efficiencies
from phasewright.solve.merit import feeds_of
from phasewright.solve.peak import Peak, find_peaks
from phasewright.solve.radiation import Radiation, decibels, reach
from phasewright.solve.sphere import Sphere, radiating_points, sphere_for

# Frequencies are analysed together while they are this close: a ratio, and radians across the antenna.
_WIDEST_RATIO, _WIDEST_PHASE = 1.3, 2.0
_MOST_TOGETHER, _MOST_ENTRIES = 512, 4_000_000


class Wanted(NamedTuple):
    """What to keep of each solution, beyond its feeds and its figures."""

    directions: FloatArray | None = None  # [direction, (theta, phi)] degrees
    directive: bool = False  # whether gains in those directions leave out the losses
    near_points: FloatArray | None = None
    wave_points: FloatArray | None = None
    currents: bool = False
    admittance: bool = False
    solutions: frozenset[float] = frozenset()  # the MHz at which to keep the solution itself
    toward: tuple[float, float] | None = None  # bearing and elevation
    rear_deg: tuple[float, float] | None = None  # MMANA's sector: its width and its elevation


class FarField(NamedTuple):
    directions: FloatArray  # [direction, (theta, phi)] degrees
    dbi: FloatArray  # [direction, (vertical, horizontal, total)]
    fields: ComplexArray  # [direction, (theta, phi)] volts at 1 m


class NearField(NamedTuple):
    points: FloatArray
    electric: ComplexArray  # [point, xyz] V/m
    magnetic: ComplexArray  # [point, xyz] A/m


class Toward(NamedTuple):
    """The figures in a direction that was asked for."""

    bearing_deg: float
    elevation_deg: float
    gain_dbi: float
    rdf_db: float
    front_to_back_db: float
    front_to_rear_db: float


class FrequencyResult(NamedTuple):
    """One frequency. There is no gain, nor what follows from it, unless the antenna takes power."""

    mesh: Mesh
    mhz: float
    feeds: list[Feed]
    watts: float
    peak: Peak | None = None
    efficiency: float | None = None  # NEC's: the soil's loss is not counted
    average_gain_db: float | None = None
    # Radiated and lost power over the input, which should be 1. None where the soil's share is unknown.
    balance: float | None = None
    resolved: bool = True  # False if the lobes are too many to search or to integrate
    toward: Toward | None = None
    mmana_front_to_back_db: float | None = None
    admittance: ComplexArray | None = None
    node_currents: ComplexArray | None = None
    pattern: FarField | None = None
    near_field: NearField | None = None
    ground_wave: NearField | None = None
    solution: Solution | None = None
    finer: "FrequencyResult | None" = None  # with every segment halved

    @property
    def rdf_db(self) -> float | None:
        """The receiving directivity factor at the peak."""
        return (
            None
            if self.peak is None or self.average_gain_db is None
            else self.peak.dbi - self.average_gain_db
        )

    def __repr__(self) -> str:
        ohms = ", ".join(
            "open" if feed.impedance is None else f"{feed.impedance:.2f}" for feed in self.feeds[:4]
        )
        gain = f"{self.peak.dbi:.2f} dBi" if self.peak else "no gain"
        return f"<FrequencyResult {self.mhz:.9g} MHz: {ohms}{', ...' * (len(self.feeds) > 4)} ohms, {gain}>"


def analyse(solutions: Iterable[Solution], wanted: Wanted) -> Iterator[FrequencyResult]:
    """A result for each solution of one mesh."""
    for group in _neighbours(solutions):
        results = [
            FrequencyResult(each.mesh, each.mhz, feeds_of(each), each.input_power(each.voltages))
            for each in group
        ]
        if powered := [index for index, result in enumerate(results) if 0 < result.watts < np.inf]:
            figured = _with_figures([results[i] for i in powered], [group[i] for i in powered], wanted)
            for index, result in zip(powered, figured, strict=True):
                results[index] = result
        yield from (_with_fields(*pair, wanted) for pair in zip(results, group, strict=True))


def _neighbours(solutions: Iterable[Solution]) -> Iterator[list[Solution]]:
    group: list[Solution] = []
    low = high = most = 0.0
    for solution in solutions:
        if group and not (low <= solution.mhz <= high and len(group) < most):
            yield group
            group = []
        if not group:
            spread = min(
                _WIDEST_PHASE / (wavenumber(solution.mhz) * reach(solution.mesh) or 1), _WIDEST_RATIO - 1
            )
            low, high = solution.mhz / (1 + spread), solution.mhz * (1 + spread)
            most = min(_MOST_TOGETHER, _MOST_ENTRIES / solution.currents.size)
        group.append(solution)
    if group:
        yield group


def _with_figures(
    results: Sequence[FrequencyResult], solutions: Sequence[Solution], wanted: Wanted
) -> Iterator[FrequencyResult]:
    mesh, points, highest = (
        solutions[0].mesh,
        radiating_points(solutions),
        max(each.mhz for each in solutions),
    )
    ground = mesh.model.ground
    sphere = sphere_for(points, highest, ground, len(mesh.positions))
    if len(solutions) > 1 and len(solutions) * len(sphere.weights) > _MOST_ENTRIES:
        half = len(solutions) // 2
        yield from _with_figures(results[:half], solutions[:half], wanted)
        yield from _with_figures(results[half:], solutions[half:], wanted)
        return
    radiation, efficiency = Radiation(solutions), efficiencies(solutions)
    grid = radiation.all_gains(*sphere.directions)
    peaks = find_peaks(radiation, sphere, grid.reshape(len(grid), len(sphere.theta_deg), -1))
    radiated = average = grid @ sphere.weights
    if ground and ground.media and not mesh.ends.half_space:
        # These currents are those over perfect ground, so there the power must balance.
        mirror = sphere_for(points, highest, Ground(), len(mesh.positions))
        over_mirror = Radiation(solutions, replace(mesh, model=replace(mesh.model, ground=Ground())))
        radiated = over_mirror.all_gains(*mirror.directions) @ mirror.weights
    known = sphere.resolved and not mesh.ends.half_space
    average_db, balance = decibels(average), radiated + 1 - efficiency
    towards = _towards(radiation, sphere, average_db, wanted.toward) if wanted.toward else None
    mmana = _mmana_ratios(radiation, peaks, wanted.rear_deg) if wanted.rear_deg else None
    for index, result in enumerate(results):
        yield result._replace(
            peak=peaks[index],
            efficiency=float(efficiency[index]),
            average_gain_db=float(average_db[index]),
            balance=float(balance[index]) if known else None,
            resolved=sphere.resolved,
            toward=towards[index] if towards else None,
            mmana_front_to_back_db=mmana[index] if mmana else None,
        )


def _towards(
    radiation: Radiation, sphere: Sphere, average_db: FloatArray, direction: tuple[float, float]
) -> list[Toward]:
    theta, phi = (each.repeat(radiation.count) for each in theta_and_phi(*direction))
    fronts = fronts_at(radiation, np.arange(radiation.count), theta, phi)
    dbi = decibels(fronts.gain)
    table = np.column_stack((dbi, dbi - average_db, *back_and_rear_db(radiation, fronts, sphere.phi_deg[1])))
    return [Toward(*direction, *row) for row in table.tolist()]


def _mmana_ratios(radiation: Radiation, peaks: Sequence[Peak], rear_deg: tuple[float, float]) -> list[float]:
    dbi, theta, phi = np.array([(peak.dbi, peak.theta_deg, peak.phi_deg) for peak in peaks]).T
    return sector_db(
        radiation, Fronts(np.arange(len(peaks)), theta, phi, 10 ** (dbi / 10)), *rear_deg
    ).tolist()


def _with_fields(result: FrequencyResult, solution: Solution, wanted: Wanted) -> FrequencyResult:
    volts, directions = solution.voltages, wanted.directions
    near, far = wanted.near_points, wanted.wave_points
    share = (result.efficiency or 1) if wanted.directive else 1
    return result._replace(
        admittance=solution.admittance if wanted.admittance else None,
        node_currents=solution.mesh.node_currents(solution.currents @ volts) if wanted.currents else None,
        pattern=_pattern(solution, directions, share) if result.peak and directions is not None else None,
        near_field=None if near is None else NearField(near, *solution.near_field(near, volts)),
        ground_wave=None if far is None else NearField(far, *solution.ground_wave(far, volts)),
        solution=solution if solution.mhz in wanted.solutions else None,
    )


def _pattern(solution: Solution, directions: FloatArray, share: float) -> FarField:
    """Gains are over this share of the input power."""
    fields = solution.far_field(directions[:, 0], directions[:, 1], solution.voltages)
    return FarField(directions, gain_dbi(fields, share * solution.input_power(solution.voltages)), fields)
