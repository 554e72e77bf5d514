"""Textbook spherical trigonometry, to check the product's. A place is (longitude, latitude)."""

import numpy as np

KM_PER_DEGREE = 111.18


def arc_km(start, end):
    (x0, y0), (x1, y1) = np.radians(start), np.radians(end)
    haversine = np.sin((y1 - y0) / 2) ** 2 + np.cos(y0) * np.cos(y1) * np.sin((x1 - x0) / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(haversine))) * KM_PER_DEGREE


def bearing_deg(start, end):
    (x0, y0), (x1, y1) = np.radians(start), np.radians(end)
    north = np.cos(y0) * np.sin(y1) - np.sin(y0) * np.cos(y1) * np.cos(x1 - x0)
    return np.degrees(np.arctan2(np.sin(x1 - x0) * np.cos(y1), north)) % 360


def reached(start, azimuth_deg, km):
    (x0, y0), azimuth, arc = np.radians(start), np.radians(azimuth_deg), np.radians(km / KM_PER_DEGREE)
    y1 = np.arcsin(np.sin(y0) * np.cos(arc) + np.cos(y0) * np.sin(arc) * np.cos(azimuth))
    turn = np.arctan2(np.sin(azimuth) * np.sin(arc) * np.cos(y0), np.cos(arc) - np.sin(y0) * np.sin(y1))
    return np.array([(np.degrees(x0 + turn) + 180) % 360 - 180, np.degrees(y1)])


def holds(ring, places):
    """Whether a closed ring of [corner, (x, y)] on a flat map holds each place."""
    (x0, y0), (x1, y1), (x, y) = ring[:-1].T[..., None], ring[1:].T[..., None], places
    beside = ((x1 - x0) * (y - y0) - (x - x0) * (y1 - y0)) * (y1 - y0) > 0
    return (((y0 > y) != (y1 > y)) & beside).sum(axis=0) % 2
