"""Contours and sites as GeoJSON that keeps to RFC 7946: counter-clockwise, and cut at the date line."""

import json
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np

from dialects.arrays import FloatArray
from phasewright.fcc.propagation.contours import Contour
from phasewright.fcc.propagation.earth import longitude_latitude
from phasewright.fcc.station import Position

Corner = tuple[float, float]  # longitude, latitude
Feature = dict[str, object]

_DECIMALS = 7  # a centimetre, so that the smallest contours keep their shape
_LONGEST_STEP_DEG = 1.0  # of longitude: GeoJSON's edges are straight on the map, not on the globe
_MOST_HALVINGS = 30


def geojson(features: Iterable[Feature]) -> str:
    """One feature to a line."""
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    return f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n'


def contour_feature(site: Position, contour: Contour, properties: Mapping[str, object]) -> Feature:
    rings = _pieces(_corners(contour.points(site)[::-1]))
    geometry: Feature | None = None  # for a contour too small to draw
    if len(rings) == 1:
        geometry = {"type": "Polygon", "coordinates": rings}
    elif rings:
        geometry = {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]}
    return {"type": "Feature", "properties": {"mv_m": contour.mv_m, **properties}, "geometry": geometry}


def site_feature(site: Position, properties: Mapping[str, object]) -> Feature:
    geometry = {"type": "Point", "coordinates": [site.longitude_deg, site.latitude_deg]}
    return {"type": "Feature", "properties": dict(properties), "geometry": geometry}


def _corners(points: FloatArray) -> list[Corner]:
    """A closed ring, with more corners where the longitude turns fast, as it does near a pole."""
    points = np.vstack([points, points[:1]])
    for _ in range(_MOST_HALVINGS):
        steps = np.diff(longitude_latitude(points)[:, 0])
        long = np.flatnonzero(np.abs((steps + 180) % 360 - 180) > _LONGEST_STEP_DEG)
        if not long.size:
            break
        middles = points[long] + points[long + 1]
        points = np.insert(points, long + 1, middles / np.linalg.norm(middles, axis=1)[:, None], axis=0)
    # No corner is left on the date line itself, where it would belong to both sides.
    edge = 180 - 10.0**-_DECIMALS
    return list(map(tuple, np.clip(longitude_latitude(points), -edge, edge).round(_DECIMALS).tolist()))


def _pieces(ring: list[Corner]) -> list[list[Corner]]:
    """Cut a ring at the date line, and close each piece along the edge of the map."""
    arcs = [[ring[0]]]
    for (x0, y0), (x1, y1) in pairwise(ring):
        if abs(x1 - x0) > 180:
            edge = 180.0 if x0 > 0 else -180.0
            latitude = round(y0 + (y1 - y0) * (edge - x0) / (x1 + 2 * edge - x0), _DECIMALS)
            arcs[-1].append((edge, latitude))
            arcs.append([(-edge, latitude)])
        arcs[-1].append((x1, y1))
    if len(arcs) > 1:
        arcs[0] = arcs.pop() + arcs[0]
        arcs = _joined(arcs)
    rings = ([arc[0], *(corner for before, corner in pairwise(arc) if corner != before)] for arc in arcs)
    return [ring for ring in rings if _area(ring) > 0]


def _joined(arcs: list[list[Corner]]) -> list[list[Corner]]:
    """With the inside on the left, the map's edge leads from each arc's end to the next one's start."""
    map_corners = [(180.0, -90.0), (180.0, 90.0), (-180.0, 90.0), (-180.0, -90.0)]
    rings = []
    while arcs:
        ring = arcs.pop()
        while ring[-1] != ring[0]:
            end = ring[-1]
            following = min([ring, *arcs], key=lambda arc: _along_edge(end, arc[0]))
            passed = (each for each in map_corners if _along_edge(end, each) < _along_edge(end, following[0]))
            ring += sorted(passed, key=lambda each: _along_edge(end, each))
            if following is ring:
                ring.append(ring[0])
            else:
                arcs.remove(following)
                ring += following
        rings.append(ring)
    return rings


def _along_edge(start: Corner, end: Corner) -> float:
    """How far it is, counter-clockwise: up the map's east edge and down its west edge."""
    first, last = (90 + latitude if longitude > 0 else 271 - latitude for longitude, latitude in (start, end))
    return (last - first) % 362


def _area(ring: list[Corner]) -> float:
    x, y = (np.array(ring) - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
