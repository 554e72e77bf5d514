"""A modelled antenna, or a bare impedance matrix, as the array that is fed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from phasewright.array.antenna import Antenna
from phasewright.feed.array import DrivenArray, Protection, Response, Turn
from phasewright.feed.settings import FREQUENCIES_EACH_SIDE, Settings

# Without protections, the rear is the quadrant opposite the beam, up to this elevation or the beam's own.
REAR_ELEVATION_DEG = 40
MISPLACED = 0.15  # how far from its place a feed of a switched array may be, as a share of the least spacing


def modelled_array(
    antenna: Antenna,
    currents: ComplexArray,
    power_w: float,
    settings: Settings,
    front: FloatArray | None = None,
    protected: Sequence[tuple[Protection, FloatArray]] = (),
) -> DrivenArray:
    """Directions are [direction, (bearing, elevation)] in degrees. The default front is the peak."""
    front = _peak(antenna, currents) if front is None else front
    sectors = [directions for _, directions in protected] or [_rear(front[0])]
    directions = np.concatenate([front, *sectors])
    ends = np.cumsum([len(each) for each in (front, *sectors)])
    antennas = [antenna.at(mhz) for mhz in settings.frequencies_mhz(antenna.mhz)]

    def response(each: Antenna, degrees: float, feeds: Sequence[int]) -> Response:
        rows = each.fields(directions[:, 0] + degrees, directions[:, 1])[..., feeds]
        fields = tuple(np.split(rows, ends[:-1])[1:]) if protected else ()
        return Response(
            each.mhz, each.impedance[np.ix_(feeds, feeds)], fields, rows[: ends[0]], rows[ends[0] :]
        )

    protections = tuple(protection for protection, _ in protected)
    array = DrivenArray(antenna.mhz, antenna.impedance, currents, antenna.feed_positions, power_w)
    # The mean of the front's bearings.
    bearing = round(float(np.angle(np.exp(1j * np.radians(front[:, 0])).sum(), deg=True)), 6) % 360
    array = replace(array, protections=protections, bearing_deg=bearing)
    if protections and settings.aim == "band" and settings.band_steps < FREQUENCIES_EACH_SIDE:
        # A field on its ceiling can bulge over it before the first step, where the search would not see it.
        steps = [each.mhz for each in antennas]
        at = steps.index(antenna.mhz)
        halfway = ((antenna.mhz + mhz) / 2 for mhz in steps[max(at - 1, 0) : at + 2] if mhz != antenna.mhz)
        feeds = range(len(currents))
        array = replace(array, beside_carrier=tuple(response(antenna.at(mhz), 0, feeds) for mhz in halfway))
    return _with_band(array, settings, lambda *turn: tuple(response(each, *turn) for each in antennas))


def matrix_array(
    impedance: Callable[[float], ComplexArray],
    mhz: float,
    currents: ComplexArray,
    power_w: float,
    settings: Settings,
    positions: FloatArray | None = None,
) -> DrivenArray:
    """`impedance` gives the matrix at a frequency in MHz."""
    matrices = {each: impedance(each) for each in settings.frequencies_mhz(mhz)}

    def band(_: float, feeds: Sequence[int]) -> tuple[Response, ...]:
        return tuple(Response(each, matrix[np.ix_(feeds, feeds)]) for each, matrix in matrices.items())

    return _with_band(DrivenArray(mhz, matrices[mhz], currents, positions, power_w), settings, band)


def _with_band(
    array: DrivenArray, settings: Settings, band: Callable[[float, Sequence[int]], tuple[Response, ...]]
) -> DrivenArray:
    turns = []
    for step in range(1, settings.directions):
        degrees = 360 * step / settings.directions
        feeds = _turned_feeds(array, degrees, settings.directions)
        turns.append(Turn(degrees, tuple(feeds), band(degrees, feeds)))
    return replace(array, band=band(0, range(len(array.currents))), turns=tuple(turns))


def _turned_feeds(array: DrivenArray, degrees: float, directions: int) -> list[int]:
    """The feed that stands where each one comes to, when the array turns clockwise about its middle."""
    count = len(array.currents)
    places = array.places - array.places.mean(axis=0)
    if array.positions is None:  # They are taken to run clockwise round a ring.
        angles = 2 * np.pi * np.arange(count) / count
        places = np.column_stack([np.sin(angles), np.cos(angles), np.zeros(count)])
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    turned = places @ np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
    misses = np.linalg.norm(turned[:, None] - places, axis=-1)
    spacings = np.linalg.norm(places[:, None] - places, axis=-1)[~np.eye(count, dtype=bool)]
    feeds = misses.argmin(axis=1).tolist()
    if feeds == list(range(count)) or not misses.min(axis=1).max() < MISPLACED * spacings.min():
        raise InputError(
            f"the beam cannot be switched {directions} ways: turned by {degrees:g} degrees about their "
            "middle, the feeds do not take each other's places; give fewer directions"
        )
    return feeds


def _peak(antenna: Antenna, currents: ComplexArray) -> FloatArray:
    step = float(np.clip(math.degrees(0.5 / antenna.radius_rad), 1.5, 5))
    rising = np.arange(0, 90.01, step)
    heights = rising if antenna.model.ground else np.append(rising, -rising[1:])
    elevation, azimuth = (
        grid.ravel() for grid in np.meshgrid(heights, np.arange(0, 360, step), indexing="ij")
    )
    best = np.argmax(antenna.gain_dbi(azimuth, elevation, currents).round(4))
    return np.array([[azimuth[best], elevation[best]]])


def _rear(front: FloatArray) -> FloatArray:
    azimuth, elevation = front
    heights = np.linspace(min(elevation, 0), max(elevation, REAR_ELEVATION_DEG), 9)
    return np.stack(np.meshgrid(azimuth + np.linspace(135, 225, 19), heights), axis=-1).reshape(-1, 2)
