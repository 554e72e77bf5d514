"""From an impedance matrix or a model, and wanted currents, to a studied feed network."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.solution import solve
from mininec.files.contents import Contents
from mininec.model import Model
from phasewright.array.antenna import Antenna
from phasewright.feed.antenna import matrix_array, modelled_array
from phasewright.feed.array import accepted_watts, matrix_warnings
from phasewright.feed.reader import settings_from
from phasewright.feed.settings import Settings
from phasewright.feed.study import Study, study_feed

LEAST_POWER = 1e-9  # of the feeds' apparent power
HELD_MATRIX = "the matrix is held the same across the band, so the true band will be worse than stated"

Impedance = Callable[[float], ComplexArray]  # ohms, [feed, feed], by MHz


def design_feed(
    array: Contents | Model | ArrayLike,
    currents: ArrayLike | None = None,
    *,
    mhz: float | None = None,
    power_w: float | None = None,
    positions: ArrayLike | None = None,
    **network: Any,
) -> Study:
    """Design the network that gives an array these peak currents from one input, and study it.

    `array` is a model, whose sources are the feeds and give the default currents, or an impedance matrix in
    ohms, which is held the same across the band. A matrix needs `mhz`, and may have `positions`: metres,
    [feed, (east, north)] or [feed, (east, north, up)]. `power_w` scales the currents. The other keywords are
    the keys of a job's [network] table.
    """
    wanted = None if currents is None else _finite(currents, "currents").ravel()
    if isinstance(array, Contents | Model):
        model, warnings = (array, ()) if isinstance(array, Model) else (array.model, array.warnings)
        mhz = mhz or model.frequencies_mhz[0]
        study = study_currents(solved_antenna(model, mhz), mhz, wanted, power_w, settings_from(network, mhz))
        return replace(
            study, input_warnings=(*warnings, *warnings_for(replace(model, frequencies_mhz=(mhz,))))
        )
    matrix = _finite(array, "array")
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1]:
        raise InputError(f"expected a model or a square impedance matrix, found the shape {matrix.shape}")
    if mhz is None or not 0 < mhz < math.inf:
        raise InputError("an impedance matrix needs its frequency: give mhz")
    places = None if positions is None else _places(positions, len(matrix))
    warnings = (*matrix_warnings(matrix), HELD_MATRIX)
    study = study_currents(lambda _: matrix, mhz, wanted, power_w, settings_from(network, mhz), places)
    return replace(study, input_warnings=warnings)


def solved_antenna(model: Model, mhz: float) -> Antenna:
    return Antenna(model, mhz, solve(model, mhz, double=True), np.zeros(len(model.sources)))


def study_currents(
    source: Antenna | Impedance,
    mhz: float,
    currents: ComplexArray | None,
    power_w: float | None,
    settings: Settings,
    positions: FloatArray | None = None,
) -> Study:
    """With no `currents`, those that an antenna's own sources give."""
    impedance = source.impedance if isinstance(source, Antenna) else source(mhz)
    if currents is None:
        if not isinstance(source, Antenna):
            raise InputError("a matrix needs the wanted currents; give --currents or --weights")
        currents = source.solution.admittance @ source.solution.voltages
    if len(currents) != len(impedance):
        raise InputError(
            f"expected {len(impedance)} wanted currents, one for each element, found {len(currents)}"
        )
    if not currents.any():
        raise InputError("every wanted current is zero")
    if power_w is not None and not 0 < power_w < math.inf:
        raise InputError(f"expected a power above 0 watts, found {power_w}")
    watts = float(accepted_watts(currents, impedance))
    if not watts > LEAST_POWER * np.abs(impedance @ currents * currents).sum():
        raise InputError("the array takes no power with these currents; check the impedance matrix")
    if isinstance(source, Antenna):
        return study_feed(modelled_array(source, currents, power_w or watts, settings), settings)
    return study_feed(matrix_array(source, mhz, currents, power_w or watts, settings, positions), settings)


def _finite(values: ArrayLike, name: str) -> ComplexArray:
    try:
        numbers = np.array(values, dtype=complex)
    except (TypeError, ValueError):
        raise InputError(f"expected {name} to hold numbers") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"expected {name} to hold finite numbers")
    return numbers


def _places(positions: ArrayLike, count: int) -> FloatArray:
    places = _finite(positions, "positions").real
    if places.shape not in ((count, 2), (count, 3)):
        raise InputError(f"expected {count} positions of 2 or 3 coordinates, found the shape {places.shape}")
    return np.pad(places, ((0, 0), (0, 3 - places.shape[1])))
