"""Segments that suit the soil: a node wherever a wire passes the surface, and short segments in the soil."""

import math
from bisect import bisect

import numpy as np

from dialects.arrays import FloatArray, IntArray
from dialects.errors import InputError
from mininec.engines.modern.constants import wavenumber
from mininec.engines.modern.junctions import JOIN_TOLERANCE, Ends, find_ends, ground_kind
from mininec.engines.modern.proximity import norm
from mininec.engines.modern.remesh import recut, used_nodes
from mininec.engines.modern.soil.sommerfeld import HalfSpace
from mininec.engines.modern.validation import MAX_UNKNOWNS, attachments, check_frequency, check_model
from mininec.model import Model, Wire

# Of the soil's wave, where the current enters the soil. With little loss, errors of phase add up.
_LONGEST_RADIANS, _LOW_LOSS_RADIANS = 0.4, 0.22
_AT_TIPS_RADIANS = 1.0
_ABOVE_ENTRY_RADIANS = 2.0  # A long segment on a very short one would take too little of the soil's charge.
_SHORTEST_IN_RADII = 2.0


def fitted_to_soil(model: Model, mhz: float | None = None) -> Model:
    """For this frequency and the model's own. Sources, loads and lines stay where they are.

    A model that needs no change comes back as it is, and so does one that was fitted before.
    """
    if model.ground is None or not model.ground.sommerfeld:
        return model
    check_model(model)
    if ground_kind(model) != "sommerfeld" or (find_ends(model).points[:, 2] > 0).all():
        return model
    model = _cut_at_surface(model)
    if not (frequencies := (*model.frequencies_mhz, *([mhz] if mhz else []))):
        return model
    check_frequency(max(frequencies))
    return _halved_in_soil(model, HalfSpace.under(model, wavenumber(max(frequencies))))


def _cut_at_surface(model: Model) -> Model:
    heights = find_ends(model).points[:, 2].reshape(-1, 2).tolist()
    cuts = {}
    for index, (wire, (start, end), used) in enumerate(
        zip(model.wires, heights, used_nodes(model), strict=True)
    ):
        if start * end >= 0:
            continue
        nodes, crossing = list(wire.fractions), start / (start - end)
        after = min(bisect(nodes, crossing), wire.segments)
        nearest = after if nodes[after] - crossing < crossing - nodes[after - 1] else after - 1
        miss = abs(nodes[nearest] - crossing) / (nodes[after] - nodes[after - 1])
        if miss <= JOIN_TOLERANCE:
            continue
        if miss < 1 / 3 and nearest not in {0, wire.segments, *used}:
            nodes[nearest] = crossing
        else:
            nodes.insert(after, crossing)
        cuts[index] = nodes[1:-1]
    return recut(model, cuts) if cuts else model


def _halved_in_soil(model: Model, soil: HalfSpace) -> Model:
    """The soil's wave starts where a wire enters it, is fed or ends. As that wave dies, segments may grow."""
    ends = find_ends(model)
    starts, spans = ends.points[::2], ends.points[1::2] - ends.points[::2]
    lengths, radii = norm(spans), np.array([wire.radius for wire in model.wires])
    waves = np.array([_wavenumber_along(wire, soil) for wire in model.wires])
    damping = -soil.k_soil.imag / abs(soil.k_soil)
    longest = float(np.interp(damping, (0.02, 0.1), (_LOW_LOSS_RADIANS, _LONGEST_RADIANS)))
    entries, tips = _entries(model, ends), ends.points[ends.free & (ends.points[:, 2] <= 0)]

    def too_long(wires: IntArray, middles: FloatArray, sizes: FloatArray) -> np.ndarray:
        centres = starts[wires] + middles[:, None] * spans[wires]
        metres, from_entries = sizes * lengths[wires], _distances(centres, entries)
        radians, fading = metres * np.abs(waves[wires]), -waves[wires].imag
        in_soil = np.minimum(
            longest * _growth(from_entries, metres, fading),
            _AT_TIPS_RADIANS * _growth(_distances(centres, tips), metres, fading),
        )
        in_air = np.where(from_entries < 0.6 * metres, _ABOVE_ENTRY_RADIANS, math.inf)
        stubby = metres < 2 * _SHORTEST_IN_RADII * radii[wires]
        return (radians > np.where(centres[:, 2] <= 0, in_soil, in_air)) & ~stubby

    wires = np.repeat(np.arange(len(model.wires)), [wire.segments for wire in model.wires])
    sizes = np.concatenate([np.diff(wire.fractions) for wire in model.wires])
    middles = np.concatenate([wire.fractions[:-1] for wire in model.wires]) + sizes / 2
    added: dict[int, list[float]] = {}
    count = len(wires) - len(model.wires)
    while (halved := too_long(wires, middles, sizes)).any():
        wires, middles, sizes = wires[halved], middles[halved], sizes[halved] / 2
        if (count := count + len(wires)) > MAX_UNKNOWNS:
            raise InputError(
                f"the buried wires need segments for a wavelength of {2 * math.pi / abs(soil.k_soil):.3g} m "
                f"in the soil, which makes over {MAX_UNKNOWNS:,} unknowns; use fewer or shorter ones"
            )
        for wire, middle in zip(wires.tolist(), middles.tolist(), strict=True):
            added.setdefault(wire, []).append(middle)
        middles = np.concatenate((middles - sizes / 2, middles + sizes / 2))
        wires, sizes = np.tile(wires, 2), np.tile(sizes, 2)
    cuts = {wire: sorted([*model.wires[wire].fractions[1:-1], *more]) for wire, more in added.items()}
    return recut(model, cuts) if cuts else model


def _growth(distances: FloatArray, sizes: FloatArray, fading: FloatArray) -> FloatArray:
    """An error goes as the square of the segment's length and of the wave that is left at its nearer end."""
    return np.exp(np.minimum(np.maximum(distances - sizes, 0) * fading, 50) / 2)


def _entries(model: Model, ends: Ends) -> FloatArray:
    """Where wires meet the surface on their way up, and where anything is attached under it."""
    points = []
    for start, end in zip(ends.points[::2], ends.points[1::2], strict=True):
        if min(start[2], end[2]) <= 0 < max(start[2], end[2]):
            points.append(start + (end - start) * start[2] / (start[2] - end[2]))
    for _, node in attachments(model):
        start, end = ends.points[2 * node.wire : 2 * node.wire + 2]
        if (point := start + (end - start) * model.wires[node.wire].fractions[node.index])[2] <= 0:
            points.append(point)
    return np.array(points).reshape(-1, 3)


def _distances(points: FloatArray, others: FloatArray) -> FloatArray:
    """From each point to the nearest of the others."""
    nearest = np.full(len(points), 1e30)
    for other in others:
        np.minimum(nearest, norm(points - other), out=nearest)
    return nearest


def _wavenumber_along(wire: Wire, soil: HalfSpace) -> complex:
    """An insulated wire is a coaxial line with the soil for its shield, and its wave is taken as undamped."""
    sleeve = wire.insulation
    if sleeve is None or sleeve.radius <= wire.radius:
        return soil.k_soil
    outside = math.log(1 + 1 / (abs(soil.k_soil) * sleeve.radius))
    coaxial = soil.k * math.sqrt(sleeve.permittivity * (1 + outside / math.log(sleeve.radius / wire.radius)))
    return coaxial if coaxial < abs(soil.k_soil) else soil.k_soil
