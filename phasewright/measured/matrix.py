"""From readings to the feeds' impedance matrix, at the carrier and across the band."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from dialects.arrays import ComplexArray
from dialects.errors import InputError, Place
from mininec.engines.modern.constants import wavelength
from phasewright.measured.readings import Measurements, Reading

# Two readings of one impedance should agree within this share of the self impedances.
AGREEMENT = 0.03
COARSE_STEP = 0.2  # in S, between two points of a sweep
_CLEAR_SIGN = math.cos(math.radians(60))

Modelled = Callable[[float], ComplexArray]  # a model's impedance matrix, by MHz
Estimates = dict[tuple[int, int], list[complex]]  # by (feed, feed), the lower first


@dataclass(frozen=True)
class MeasuredImpedance:
    """Call it with a frequency in MHz for ohms, [feed, feed]."""

    measurements: Measurements
    mhz: float
    at_carrier: ComplexArray
    modelled: Modelled | None
    warnings: tuple[str, ...]

    @property
    def is_swept(self) -> bool:
        first, last = self.measurements.covered_mhz
        return first < last

    def __call__(self, mhz: float) -> ComplexArray:
        if mhz == self.mhz or not (self.is_swept or self.modelled):
            return self.at_carrier
        if self.is_swept or not self.modelled:
            return _matrix(self.measurements, mhz, self.modelled)[0]
        moved = self.at_carrier + self.modelled(mhz) - self.modelled(self.mhz)
        return _passive(moved, mhz, self.measurements.place)


def measured_impedance(
    measurements: Measurements, mhz: float, modelled: Modelled | None = None
) -> MeasuredImpedance:
    """A model settles coupled readings' signs, and carries readings at one frequency across the band."""
    place = measurements.place
    if modelled and (feeds := len(modelled(mhz))) != measurements.feeds:
        raise InputError(f"expected measurements of {feeds} feeds, found {measurements.feeds}", place)
    impedance, notes = _matrix(measurements, mhz, modelled)
    first, last = measurements.covered_mhz
    if first >= last:
        change = "as the model's do" if modelled else "not at all, so the band will be worse than stated"
        notes.append(f"{place}: measured at one frequency; across the band the impedances change {change}")
    notes += (
        f"{reading.place}: the sweep is too coarse near {mhz:g} MHz to interpolate well; take more points"
        for reading in measurements.readings
        if reading.step_near(mhz) > COARSE_STEP
    )
    return MeasuredImpedance(measurements, mhz, impedance, modelled, tuple(notes))


def _matrix(
    measurements: Measurements, mhz: float, modelled: Modelled | None
) -> tuple[ComplexArray, list[str]]:
    estimates: Estimates = defaultdict(list)
    notes: list[str] = []
    for reading in measurements.readings:
        if reading.shorted is None:
            block = _impedance(_whole(reading, measurements, mhz, notes), reading)
            for (row, column), ohms in np.ndenumerate(block):
                estimates[_pair(reading.feeds[row], reading.feeds[column])].append(complex(ohms))
    own = [_mean(estimates, feed, feed, measurements.place) for feed in range(measurements.feeds)]
    for reading in measurements.readings:
        if reading.shorted is not None:
            estimates[_pair(reading.feeds[0], reading.shorted)].append(
                _mutual(reading, own, mhz, modelled, notes)
            )
    impedance = np.empty((len(own), len(own)), dtype=complex)
    for row, column in combinations_with_replacement(range(len(own)), 2):
        impedance[row, column] = impedance[column, row] = _mean(estimates, row, column, measurements.place)
    notes += _disagreements(estimates, own, measurements.place)
    return _passive(impedance, mhz, measurements.place), notes


def _pair(one: int, other: int) -> tuple[int, int]:
    return min(one, other), max(one, other)


def _whole(reading: Reading, measurements: Measurements, mhz: float, notes: list[str]) -> ComplexArray:
    """S, with the column that a one-path sweep lacks."""
    scattering = reading.at(mhz)
    if not reading.is_one_path:
        return scattering
    if not reading.scattering[:, 1, 0].any():
        raise InputError("S21 is zero throughout: the analyser's second port was not measured", reading.place)
    reverse = next((each for each in measurements.readings if each.feeds == reading.feeds[::-1]), None)
    if reverse and reverse.reference_ohms != reading.reference_ohms:
        raise InputError(f"expected the reference impedance of {reading.place}", reverse.place)
    if not (reverse or measurements.symmetric):
        raise InputError(
            "S12 and S22 are all zero, as a NanoVNA saves them; swap the two cables and add that sweep "
            '(measured = ["forward.s2p", "reverse.s2p"], or --reverse), or allow for two equal elements '
            "(symmetric = true in [measured], or --symmetric)",
            reading.place,
        )
    if not reverse:
        notes.append(f"{reading.place}: the second element is taken to equal the first, and was not measured")
    elif np.array_equal(reverse.scattering, reading.scattering):
        notes.append(
            f"{reading.place}: the reversed sweep is a copy of this one, so the elements count as equal"
        )
    return np.column_stack((scattering[:, 0], (reverse or reading).at(mhz)[::-1, 0]))


def _impedance(scattering: ComplexArray, reading: Reading) -> ComplexArray:
    unit = np.eye(len(scattering))
    if np.linalg.svd(unit - scattering, compute_uv=False)[-1] < 1e-12:
        raise InputError("the analyser saw an open circuit; check its connection", reading.place)
    return reading.reference_ohms * np.linalg.solve(unit - scattering, unit + scattering)


def _mean(estimates: Estimates, row: int, column: int, place: Place) -> complex:
    if not (values := estimates.get((row, column))):
        lacking = f"feed {row + 1} alone" if row == column else f"feeds {row + 1} and {column + 1} together"
        raise InputError(f"expected a reading or a sweep of {lacking}, found none", place)
    return sum(values) / len(values)


def _mutual(
    reading: Reading, own: list[complex], mhz: float, modelled: Modelled | None, notes: list[str]
) -> complex:
    """Gehrke's Zij = ±√(Zjj (Zii − Zs)). The readings cannot tell the sign."""
    assert reading.shorted is not None
    read, shorted = reading.feeds[0], reading.shorted
    root = cmath.sqrt(own[shorted] * (own[read] - _impedance(reading.at(mhz), reading)[0, 0]))
    if modelled:
        expected = complex(modelled(mhz)[read, shorted])
    elif reading.spacing_m:
        expected = _side_by_side(reading.spacing_m / wavelength(mhz))
    else:
        raise InputError(
            "a coupled reading leaves the sign of the mutual impedance open; add spacing_m to settle it",
            reading.place,
        )
    likeness = math.cos(cmath.phase(root) - cmath.phase(expected))
    root = root if likeness >= 0 else -root
    if root and abs(likeness) < _CLEAR_SIGN:
        notes.append(
            f"{reading.place}: the mutual impedance is taken as {root:.1f} ohms, but its sign is in doubt, "
            f"since theory gives {expected:.1f}; check the reading, or take a two-port sweep"
        )
    return root


def _side_by_side(wavelengths: float) -> complex:
    """The mutual impedance of two thin quarter-wave monopoles, by Carter's formula."""
    from scipy.special import sici

    diagonal = math.hypot(wavelengths, 0.5)
    distances = [wavelengths, diagonal + 0.5, wavelengths**2 / (diagonal + 0.5)]
    sine, cosine = sici(2 * math.pi * np.array(distances))
    return complex(15 * (cosine - 1j * sine) @ [2, -1, -1])


def _disagreements(estimates: Estimates, own: list[complex], place: Place) -> Iterator[str]:
    for (row, column), values in estimates.items():
        spread = max(abs(one - other) for one in values for other in values)
        if spread > AGREEMENT * math.sqrt(abs(own[row] * own[column])):
            what = f"feed {row + 1}'s own" if row == column else f"feeds {row + 1} and {column + 1}'s mutual"
            yield (
                f"{place}: the readings of {what} impedance differ by {spread:.1f} ohms, and their mean is "
                "used; check the calibration, and that the other feeds were open"
            )


def _passive(impedance: ComplexArray, mhz: float, place: Place) -> ComplexArray:
    if np.linalg.eigvalsh(impedance.real)[0] <= 0:
        raise InputError(
            f"the measured impedances are not passive at {mhz:g} MHz: some drive would give power back; "
            "check the analyser's calibration and the readings",
            place,
        )
    return impedance
