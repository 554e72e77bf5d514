"""The theoretical, standard and augmented patterns of 47 CFR 73.150 and 73.152."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from phasewright.fcc.station import Augmentation, LicensedTower, Station
from phasewright.fcc.vertical import TALL_DEG, amperes_per_mv_m, q_factor, vertical_factor

FILING_AZIMUTHS = tuple(range(0, 360, 5))
FILING_ELEVATIONS = tuple(range(0, 61, 5))
STANDARD_MARGIN = 1.05
HEMISPHERE_MV_M = 244.864  # at 1 km, from 1 kW spread evenly over a hemisphere
_HORIZON = np.zeros(1)
_gauss_rule = cache(np.polynomial.legendre.leggauss)

_Amounts = list[tuple[Augmentation, float]]  # each with its A of 73.152


@dataclass(frozen=True, repr=False)
class Pattern:
    """Fields in mV/m RMS at 1 km. The three tables are [elevation, azimuth]."""

    azimuth_deg: FloatArray
    elevation_deg: FloatArray
    theoretical_mv_m: FloatArray
    standard_mv_m: FloatArray
    augmented_mv_m: FloatArray
    k_mv_m: float
    rms_mv_m: float
    standard_rms_mv_m: float
    augmented_rms_mv_m: float
    rss_mv_m: float
    q_mv_m: float
    lossless_rms_mv_m: float
    one_ohm_rms_mv_m: float  # the largest RMS that the power allows
    unverified: tuple[str, ...]  # the formulas in use for which the rules print no sample
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        rows, columns = self.augmented_mv_m.shape
        lines = [
            f"FCC pattern at {columns} azimuths and {rows} elevations, in mV/m at 1 km",
            f"  theoretical RMS {self.rms_mv_m:.2f}, standard RMS {self.standard_rms_mv_m:.2f}, "
            f"k {self.k_mv_m:.2f}, RSS {self.rss_mv_m:.2f}, Q {self.q_mv_m:.2f}",
        ]
        if rows and columns:
            row = self.elevation_deg.argmin()
            name = "standard" if np.array_equal(self.augmented_mv_m, self.standard_mv_m) else "augmented"
            least, most = (
                f"{self.augmented_mv_m[row, column]:.2f} at azimuth {self.azimuth_deg[column]:g}"
                for column in (self.augmented_mv_m[row].argmin(), self.augmented_mv_m[row].argmax())
            )
            lines.append(f"  {name} at elevation {self.elevation_deg[row]:g}: from {least} to {most}")
        return "\n".join([*lines, *(f"  warning: {warning}" for warning in self.warnings)])


def fcc_pattern(
    station: Station,
    azimuth_deg: Sequence[float] | FloatArray = FILING_AZIMUTHS,
    elevation_deg: Sequence[float] | FloatArray = FILING_ELEVATIONS,
) -> Pattern:
    """The station's patterns towards compass bearings, at elevations above the horizon."""
    towers = station.towers
    unit_rms = float(_rms(towers, _HORIZON)[0])
    unit_rss = math.hypot(*(tower.field_ratio for tower in towers))
    if unit_rms <= 1e-9 * unit_rss:
        raise InputError(
            "the towers' fields cancel in every direction; check the ratios, phases and spacings"
        )
    lossless_k, one_ohm_k = _power_limits(station)
    k = station.rms_mv_m / unit_rms if station.rms_mv_m else station.k_mv_m or one_ohm_k
    q = station.q_mv_m
    if q is None:
        q = max(0.025 * k * unit_rss, 10 * math.sqrt(max(station.power_w / 1000, 1)))

    azimuths, elevations = np.array(azimuth_deg, float), np.array(elevation_deg, float)
    standard_rms = STANDARD_MARGIN * math.hypot(k * unit_rms, q)
    amounts = _augmentation_amounts(station, k, q)
    mean_added = sum(amount * each.span_deg / 720 for each, amount in amounts)
    return Pattern(
        azimuths,
        elevations,
        *_tables(towers, k, q, amounts, azimuths, elevations[:, None]),
        k_mv_m=k,
        rms_mv_m=k * unit_rms,
        standard_rms_mv_m=standard_rms,
        augmented_rms_mv_m=math.sqrt(max(standard_rms**2 + mean_added, 0)),
        rss_mv_m=k * unit_rss,
        q_mv_m=q,
        lossless_rms_mv_m=lossless_k * unit_rms,
        one_ohm_rms_mv_m=one_ohm_k * unit_rms,
        unverified=_unverified(towers),
        warnings=(
            *(_lowering(towers, k, q, amounts, each) for each, amount in amounts if amount < 0),
            *_size_warnings(k * unit_rms, one_ohm_k * unit_rms),
        ),
    )


def radiation_mv_m(station: Station, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> FloatArray:
    """What coverage and interference are reckoned from (73.185(a)), in directions that broadcast."""
    sizes = fcc_pattern(station, (), ())
    k, q = sizes.k_mv_m, sizes.q_mv_m
    amounts = _augmentation_amounts(station, k, q)
    theoretical, _, augmented = _tables(station.towers, k, q, amounts, azimuth_deg, elevation_deg)
    return augmented if station.is_directional else theoretical


def _tables(
    towers: tuple[LicensedTower, ...],
    k: float,
    q: float,
    amounts: _Amounts,
    azimuth_deg: FloatArray,
    elevation_deg: FloatArray,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Theoretical, standard and augmented."""
    theoretical = k * _theoretical(towers, np.radians(azimuth_deg), np.radians(elevation_deg))
    shape = q_factor(towers, np.radians(elevation_deg))
    standard = STANDARD_MARGIN * np.hypot(theoretical, q * shape)
    augmented = np.sqrt(np.maximum(standard**2 + shape**2 * _added_square(amounts, azimuth_deg), 0))
    return theoretical, standard, augmented


def _theoretical(towers: tuple[LicensedTower, ...], azimuth: FloatArray, elevation: FloatArray) -> FloatArray:
    """The field for k = 1; the angles are in radians, and broadcast."""
    total = np.zeros(np.broadcast_shapes(azimuth.shape, elevation.shape), complex)
    for tower in towers:
        ahead = math.radians(tower.spacing_deg) * np.cos(math.radians(tower.bearing_deg) - azimuth)
        phase = np.cos(elevation) * ahead + math.radians(tower.phase_deg)
        total += tower.field_ratio * vertical_factor(tower, elevation) * np.exp(1j * phase)
    return np.abs(total)


def _extent(towers: tuple[LicensedTower, ...]) -> int:
    """The array's size in radians, which bounds how fast its pattern can vary with angle."""
    return math.ceil(2 * math.radians(max(tower.spacing_deg + tower.height_deg for tower in towers)))


def _rms(towers: tuple[LicensedTower, ...], elevation: FloatArray) -> FloatArray:
    """The RMS over azimuth for k = 1. With this many even steps the mean equals the rule's sum of J0."""
    azimuth = np.linspace(0, 2 * np.pi, 2 * _extent(towers) + 32, endpoint=False)
    return np.sqrt(np.mean(_theoretical(towers, azimuth, elevation[:, None]) ** 2, axis=1))


def _power_limits(station: Station) -> tuple[float, float]:
    """k with no loss, and with one ohm at each tower's current loop (73.150(b)(1)(i))."""
    points, weights = _gauss_rule(_extent(station.towers) // 2 + 24)
    elevation = (points + 1) * np.pi / 4
    hemisphere = weights * np.pi / 4 @ (_rms(station.towers, elevation) ** 2 * np.cos(elevation))
    lossless = HEMISPHERE_MV_M * math.sqrt(station.power_w / 1000 / hemisphere)
    loss_w = sum((lossless * tower.field_ratio * amperes_per_mv_m(tower)) ** 2 for tower in station.towers)
    return lossless, lossless * math.sqrt(station.power_w / (station.power_w + loss_w))


def _augmentation_amounts(station: Station, k: float, q: float) -> _Amounts:
    """A of 73.152 for each augmentation, in rising azimuth: each builds on those before it."""
    amounts: _Amounts = []
    for each in sorted(station.augmentations, key=lambda each: each.azimuth_deg % 360):
        centre = np.array([each.azimuth_deg])
        theoretical = k * _theoretical(station.towers, np.radians(centre), _HORIZON)[0]
        existing = STANDARD_MARGIN**2 * (theoretical**2 + q**2) + _added_square(amounts, centre)[0]
        amounts.append((each, float(each.field_mv_m**2 - existing)))
    return amounts


def _added_square(amounts: _Amounts, azimuth_deg: FloatArray) -> FloatArray:
    """What the augmentations add to the square of the field on the horizon."""
    added = np.zeros_like(azimuth_deg)
    for each, amount in amounts:
        off_centre = np.abs((azimuth_deg - each.azimuth_deg + 180) % 360 - 180) / each.span_deg
        added += np.where(off_centre < 0.5, amount * np.cos(np.pi * off_centre) ** 2, 0)
    return added


def _unverified(towers: tuple[LicensedTower, ...]) -> tuple[str, ...]:
    all_tall = all(tower.electrical_height_deg > TALL_DEG for tower in towers)
    return ("g(theta) for towers over 180 degrees",) if all_tall else ()


def _lowering(
    towers: tuple[LicensedTower, ...], k: float, q: float, amounts: _Amounts, augmentation: Augmentation
) -> str:
    """The warning for an augmentation whose A is negative, judged over all of its span."""
    azimuths = augmentation.azimuth_deg + augmentation.span_deg * np.linspace(-0.5, 0.5, 121)
    elevations = np.arange(90.0)
    theoretical, _, augmented = _tables(towers, k, q, amounts, azimuths, elevations[:, None])
    row, column = np.unravel_index(np.argmax(theoretical - augmented), theoretical.shape)
    name = f"the augmentation at {augmentation.azimuth_deg:g} degrees"
    if augmented[row, column] >= theoretical[row, column]:
        wanted = augmentation.field_mv_m
        return f"{name} lowers the pattern: {wanted:g} mV/m is less than the field already there"
    return (
        f"{name} takes the pattern under the theoretical pattern, which 73.152(d)(2)(ii) forbids: "
        f"{augmented[row, column]:.1f} against {theoretical[row, column]:.1f} mV/m "
        f"at azimuth {azimuths[column] % 360:g}, elevation {elevations[row]:g}"
    )


def _size_warnings(rms: float, ceiling: float) -> list[str]:
    if rms <= ceiling * 1.0005:  # An RMS is filed to four figures.
        return []
    return [
        f"the RMS of {rms:.1f} mV/m is above the {ceiling:.1f} mV/m that this power gives "
        "with one ohm of loss per tower (73.150(b)(1)(i))"
    ]
