"""Fit the towers' model to the impedances that were measured at their tuning units."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import GoalError, InputError
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.solution import solve
from phasewright.array.antenna import Antenna, solve_antenna
from phasewright.fcc.proof import modelling
from phasewright.fcc.proof.modelling import ModelledTower, base_circuits, station_mhz, wire_model
from phasewright.fcc.station import LicensedTower, Station

MAX_CALIBRATED_SEGMENTS = 600
TOLERANCE_OHMS, TOLERANCE_SHARE = 2.0, 0.04
# Two or four readings cannot settle three values, so each is drawn weakly to what is usual.
_PULL = 0.05
_USUAL_LENGTH = 1.05
_SCAN = {"model_height_deg": 21, "radius_m": 2, "base_pf": 11, "feed_uh": 3}  # points in each range


@dataclass(frozen=True)
class ImpedanceMatch:
    """One tower's impedance at its tuning unit."""

    tower: int  # counted from 1
    others: Literal["open", "shorted"]
    measured_ohms: complex
    modelled_ohms: complex

    @property
    def tolerance_ohms(self) -> complex:
        """For the resistance and for the reactance (73.151(c)(2)(ii))."""
        parts = self.measured_ohms.real, self.measured_ohms.imag
        return complex(*(TOLERANCE_OHMS + TOLERANCE_SHARE * abs(part) for part in parts))

    @property
    def errors(self) -> tuple[float, float]:
        """As shares of the two tolerances."""
        error, tolerance = self.modelled_ohms - self.measured_ohms, self.tolerance_ohms
        return error.real / tolerance.real, error.imag / tolerance.imag

    @property
    def agrees(self) -> bool:
        return max(map(abs, self.errors)) <= 1


@dataclass(frozen=True)
class Calibration:
    antenna: Antenna  # as the tuning units see it
    towers: tuple[ModelledTower, ...]
    matches: tuple[ImpedanceMatch, ...]  # empty if nothing was measured
    warnings: tuple[str, ...]

    @property
    def agrees(self) -> bool:
        return all(match.agrees for match in self.matches)

    def require_match(self) -> None:
        """Raises GoalError unless the model is within the rule's tolerance of every measurement."""
        if self.agrees:
            return
        worst = max(self.matches, key=lambda match: max(map(abs, match.errors)))
        raise GoalError(
            f"the calibrated model misses {sum(not match.agrees for match in self.matches)} of "
            f"{len(self.matches)} measured impedances by more than the 2 ohms and 4 % of 73.151(c). "
            f"The worst is tower {worst.tower} with the others {worst.others}: "
            f"{worst.measured_ohms:.1f} measured, {worst.modelled_ohms:.1f} modelled. "
            "Check that reading, the tower's height, radius and loss_ohms, and any value that the file fixes"
        )


def station_antenna(station: Station) -> Calibration:
    """The towers and their base circuits, calibrated where they were measured. Field ratios play no part."""
    towers = modelling.as_stated(station)
    unmeasured = [
        str(number) for number, each in enumerate(station.towers, 1) if not each.details.is_measured
    ]
    warnings = []
    if len(unmeasured) < len(towers):
        towers = _calibrated(station, towers)
        if unmeasured:
            warnings.append(
                f"no impedance is given for tower {', '.join(unmeasured)}, which is left uncalibrated; "
                "73.151(c) asks for every tower's"
            )
    model = wire_model(station, towers)
    bases = base_circuits(towers) if any(each.base_pf or each.feed_uh for each in towers) else None
    antenna = solve_antenna(model, station_mhz(station), station.loss_ohms, bases)
    return Calibration(
        antenna,
        towers,
        _matches(station, antenna.impedance),
        (*warnings_for(model), *modelling.limit_warnings(station, towers), *warnings),
    )


def _matches(station: Station, impedance: ComplexArray) -> tuple[ImpedanceMatch, ...]:
    opened, shorted = impedance.diagonal(), 1 / np.linalg.inv(impedance).diagonal()
    matches = []
    for index, tower in enumerate(station.towers):
        if (measured := tower.details.measured_open_ohms) is not None:
            matches.append(ImpedanceMatch(index + 1, "open", measured, complex(opened[index])))
        if (measured := tower.details.measured_short_ohms) is not None:
            matches.append(ImpedanceMatch(index + 1, "shorted", measured, complex(shorted[index])))
    return tuple(matches)


class _Unknown(NamedTuple):
    tower: int
    field: str  # of ModelledTower
    least: float
    most: float
    usual: float
    scale: float


def _calibrated(station: Station, stated: tuple[ModelledTower, ...]) -> tuple[ModelledTower, ...]:
    """Least squares first. If that misses, radii are freed too, and the largest errors count for more."""
    if (segments := sum(each.segments for each in stated)) > MAX_CALIBRATED_SEGMENTS:
        raise InputError(
            f"the towers have {segments} segments; the limit for calibrating is {MAX_CALIBRATED_SEGMENTS}"
        )
    plain = _Fit(station, stated, widely=False)
    closest = plain.towers(plain.descend(plain.usual))
    if plain.agrees(closest):
        return closest
    wide = _Fit(station, stated, widely=True)
    for start in (lambda: wide.usual, wide.scanned_start):
        values = wide.descend(start())
        # Errors can be evened out to within their tolerances only if their mean square is within them.
        if np.mean(wide.errors(wide.towers(values)) ** 2) <= 1:
            for towers in map(wide.towers, (values, wide.descend(values, power=4))):
                if wide.agrees(towers):
                    return towers
    # A wrong reading stands out in this fit; evening out would spread its error over all the towers.
    return closest


def _unknowns(index: int, tower: LicensedTower, widely: bool) -> Iterator[_Unknown]:
    details = tower.details
    if tower.model_height_deg is None:
        # Top loading makes the wire longer, if need be beyond the rule's limit, which is then warned of.
        height, (least, most) = tower.electrical_height_deg, modelling.LENGTH_SHARE
        usual, lawful = _USUAL_LENGTH * height, most * tower.height_deg
        longest = most * height if widely or usual > lawful else lawful
        yield _Unknown(index, "model_height_deg", least * tower.height_deg, longest, usual, 0.05 * height)
    if details.feed_uh is None:
        yield _Unknown(index, "feed_uh", 0.0, modelling.MOST_FEED_UH, 3.0, 5.0)
    if details.base_pf is None:
        yield _Unknown(index, "base_pf", 0.0, modelling.MOST_BASE_PF, 80.0, 100.0)
    if widely and tower.radius_m is None and (faces := details.face_radius_m):
        least, most = modelling.RADIUS_SHARE
        yield _Unknown(index, "radius_m", least * faces, most * faces, faces, 0.1 * faces)


class _Fit:
    """The segment counts are held, so that the impedances vary smoothly."""

    def __init__(self, station: Station, stated: tuple[ModelledTower, ...], widely: bool) -> None:
        self._station, self._stated = station, stated
        self._unknowns = [
            unknown
            for index, tower in enumerate(station.towers)
            if tower.details.is_measured
            for unknown in _unknowns(index, tower, widely)
        ]
        ranges = np.reshape([unknown[2:] for unknown in self._unknowns], (-1, 4))
        self._least, self._most, self.usual, self._scale = ranges.T
        self._solved: dict[tuple[tuple[float, float], ...], ComplexArray] = {}

    def scanned_start(self) -> FloatArray:
        """Each tower's best point on a grid, since a tower near resonance has false minima."""
        least, most = self._least, self._most
        best, costs = self.usual, np.full(len(self._stated), np.inf)
        owners = np.array([unknown.tower for unknown in self._unknowns], int)
        for shares in itertools.product(*(np.linspace(0, 1, count) for count in _SCAN.values())):
            share = dict(zip(_SCAN, shares, strict=True))
            trial = least + (most - least) * [share[unknown.field] for unknown in self._unknowns]
            matches = self._matches(self.towers(trial))
            squares = [math.hypot(*match.errors) ** 2 for match in matches]
            cost = np.bincount([match.tower - 1 for match in matches], squares, len(costs))
            best, costs = np.where((cost < costs)[owners], trial, best), np.minimum(cost, costs)
        return best

    def descend(self, start: FloatArray, power: int = 1) -> FloatArray:
        """Minimise the squares of this power of the errors."""
        if not self._unknowns:
            return start
        from scipy.optimize import least_squares

        def residuals(trial: FloatArray) -> FloatArray:
            errors = self.errors(self.towers(trial))
            pulls = _PULL / power**2 * (trial - self.usual) / self._scale
            return np.concatenate([errors * np.abs(errors) ** (power - 1), pulls])

        bounds = self._least, self._most
        found = least_squares(
            residuals, np.clip(start, *bounds), bounds=bounds, x_scale=self._scale, max_nfev=60
        )
        # Rounded as the report prints them, so that the printed model gives the printed results.
        digits = [4 if unknown.field == "radius_m" else 2 for unknown in self._unknowns]
        return np.clip(list(map(round, found.x, digits)), *bounds)

    def agrees(self, towers: Sequence[ModelledTower]) -> bool:
        return all(match.agrees for match in self._matches(towers))

    def towers(self, values: FloatArray) -> tuple[ModelledTower, ...]:
        towers = list(self._stated)
        for unknown, value in zip(self._unknowns, values.tolist(), strict=True):
            towers[unknown.tower] = replace(towers[unknown.tower], **{unknown.field: value})
        return tuple(towers)

    def errors(self, towers: Sequence[ModelledTower]) -> FloatArray:
        return np.ravel([match.errors for match in self._matches(towers)])

    def _matches(self, towers: Sequence[ModelledTower]) -> tuple[ImpedanceMatch, ...]:
        station, mhz = self._station, station_mhz(self._station)
        wires = tuple((each.model_height_deg, each.radius_m) for each in towers)
        if wires not in self._solved:
            bare = solve(wire_model(station, towers), mhz, double=True).impedance
            self._solved[wires] = bare + station.loss_ohms * np.eye(len(towers))
        return _matches(station, base_circuits(towers).feed_impedance(self._solved[wires], mhz))
