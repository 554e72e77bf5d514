"""Great circles on the sphere of 47 CFR 73.190. Distances are km, and azimuths compass bearings."""

import math

import numpy as np
from numpy.typing import ArrayLike

from dialects.arrays import FloatArray
from phasewright.fcc.station import Position

KM_PER_DEGREE = 111.18
RADIUS_KM = math.degrees(KM_PER_DEGREE)


def travel(start: Position, azimuth_deg: ArrayLike, km: ArrayLike) -> FloatArray:
    """The points reached, as unit vectors [..., xyz]."""
    azimuth, arc = np.broadcast_arrays(np.radians(azimuth_deg), np.divide(km, RADIUS_KM))
    local = np.sin(arc) * np.sin(azimuth), np.sin(arc) * np.cos(azimuth), np.cos(arc)
    return np.stack(local, axis=-1) @ _axes(start)


def sight(start: Position, points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The azimuth and distance of each point: the inverse of `travel`."""
    east, north, up = np.moveaxis(points @ _axes(start).T, -1, 0)
    azimuth = np.degrees(np.arctan2(east, north)).round(9) % 360
    return azimuth, RADIUS_KM * np.arctan2(np.hypot(east, north), up)


def between(start: Position, end: Position) -> tuple[float, float]:
    """The azimuth and distance from one place to another."""
    azimuth, km = sight(start, point(end))
    return float(azimuth), float(km)


def point(position: Position) -> FloatArray:
    return _axes(position)[2]


def unit_vectors(longitude_deg: ArrayLike, latitude_deg: ArrayLike) -> FloatArray:
    longitude, latitude = np.broadcast_arrays(np.radians(longitude_deg), np.radians(latitude_deg))
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], axis=-1)


def longitude_latitude(points: FloatArray) -> FloatArray:
    """Degrees, [..., (longitude, latitude)]."""
    x, y, z = np.moveaxis(points, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def _axes(position: Position) -> FloatArray:
    """[(east, north, up), xyz]."""
    latitude, longitude = math.radians(position.latitude_deg), math.radians(position.longitude_deg)
    sin, cos = math.sin(longitude), math.cos(longitude)
    rise, run = math.sin(latitude), math.cos(latitude)
    return np.array([[-sin, cos, 0], [-rise * cos, -rise * sin, run], [run * cos, run * sin, rise]])
