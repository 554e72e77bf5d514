"""Warnings for models that can be solved, but lie outside the range in which the method is accurate."""

from collections.abc import Iterator

import numpy as np

from dialects.arrays import BoolArray, FloatArray, IntArray
from mininec.model import Model
from mininec.modern.constants import wavelength
from mininec.modern.mesh import Mesh, build_mesh
from mininec.modern.proximity import close_pairs, dot, norm
from mininec.modern.validation import check_frequency

LONGEST_SEGMENT = 0.125  # wavelengths
SHORTEST_SEGMENT = 1e-6  # wavelengths
THICKEST_RADIUS = 0.02  # wavelengths
LOWEST_HORIZONTAL = 0.2  # wavelengths above real ground
NEAR_MISS = 0.1  # of the shorter segment
_NAMED_OF_A_KIND = 3


def warnings_for(model: Model) -> list[str]:
    """Each names a wire. Raises InputError for a model that cannot be solved at all."""
    mesh = build_mesh(model)
    kinds = [_stubby_segments(mesh), _idle_wires(mesh), *_ground_clearance(mesh), *_encounters(mesh)]
    if model.frequencies_mhz:
        for mhz in model.frequencies_mhz:
            check_frequency(mhz)
        lowest, highest = min(model.frequencies_mhz), max(model.frequencies_mhz)
        kinds += [_low_wires(mesh, lowest), *_electrical_sizes(mesh, lowest, highest)]
    return [warning for kind in kinds for warning in _shortened(kind)]


def _shortened(warnings: list[str]) -> list[str]:
    shown = warnings[:_NAMED_OF_A_KIND]
    if more := len(warnings) - len(shown):
        shown[-1] += f" (and {more:,} more like this)"
    return shown


def _per_wire(mesh: Mesh, reduce: np.ufunc, values: FloatArray) -> FloatArray:
    return reduce.reduceat(values, mesh.first_segments)


def _named(mesh: Mesh, chosen: BoolArray) -> Iterator[tuple[int, str]]:
    return ((wire, mesh.model.wire_name(wire)) for wire in np.flatnonzero(chosen).tolist())


def _wire_radii(mesh: Mesh) -> FloatArray:
    return np.array([wire.radius for wire in mesh.model.wires])


def _stubby_segments(mesh: Mesh) -> list[str]:
    shortest, radii = _per_wire(mesh, np.minimum, mesh.segment_lengths), _wire_radii(mesh)
    return [
        f"{name} has segments of {shortest[wire]:.3g} m, shorter than its radius of {radii[wire]:.3g} m, "
        "which is too short for a thin-wire method; use fewer segments"
        for wire, name in _named(mesh, shortest < radii * (1 - 1e-9))
    ]


def _idle_wires(mesh: Mesh) -> list[str]:
    idle = np.ones(len(mesh.model.wires), dtype=bool)
    idle[mesh.segment_wires[mesh.half_segments]] = False
    return [
        f"{name} has one segment and two free ends, so it carries no current; give it more segments"
        for _, name in _named(mesh, idle)
    ]


def _electrical_sizes(mesh: Mesh, lowest_mhz: float, highest_mhz: float) -> Iterator[list[str]]:
    longest = _per_wire(mesh, np.maximum, mesh.segment_lengths) / wavelength(highest_mhz)
    yield [
        f"{name} has segments of {longest[wire]:.3g} wavelength at {highest_mhz:g} MHz, which is too long; "
        "use enough segments for 0.05 wavelength or less"
        for wire, name in _named(mesh, longest > LONGEST_SEGMENT)
    ]
    shortest = _per_wire(mesh, np.minimum, mesh.segment_lengths) / wavelength(lowest_mhz)
    yield [
        f"{name} has segments of {shortest[wire]:.3g} wavelength at {lowest_mhz:g} MHz, which is too short: "
        f"below {SHORTEST_SEGMENT:g} rounding errors can spoil the result; use fewer segments"
        for wire, name in _named(mesh, shortest < SHORTEST_SEGMENT)
    ]
    radii = _wire_radii(mesh) / wavelength(highest_mhz)
    yield [
        f"{name} has a radius of {radii[wire]:.3g} wavelength at {highest_mhz:g} MHz, which is too thick for "
        "a thin-wire method; check its units, or model it as a cage of wires"
        for wire, name in _named(mesh, radii > THICKEST_RADIUS)
    ]


def _low_wires(mesh: Mesh, mhz: float) -> list[str]:
    if mesh.model.ground is None or not mesh.model.ground.media:
        return []
    starts, ends = mesh.ends.points[::2], mesh.ends.points[1::2]
    spans = ends - starts
    heights = (starts[:, 2] + ends[:, 2]) / 2 / wavelength(mhz)
    sideways = norm(spans[:, :2]) > np.abs(spans[:, 2]) / 2
    return [
        f"{name} runs horizontally only {heights[wire]:.2g} wavelength above real ground at {mhz:g} MHz; "
        f"currents are solved over perfect ground, so below {LOWEST_HORIZONTAL} wavelength the resistance "
        "comes out too low and the gain too high"
        for wire, name in _named(mesh, sideways & (heights < LOWEST_HORIZONTAL))
    ]


def _end_segments(mesh: Mesh) -> IntArray:
    """[end]: the segment at each end of each wire."""
    firsts = mesh.first_segments
    return np.stack((firsts, np.append(firsts[1:], len(mesh.segment_wires)) - 1), axis=1).ravel()


def _ground_clearance(mesh: Mesh) -> Iterator[list[str]]:
    if mesh.model.ground is None:
        return
    heights, segments = mesh.ends.points[:, 2], _end_segments(mesh)
    rises = heights.reshape(-1, 2)[:, ::-1].ravel() - heights
    near = mesh.ends.free & (heights < NEAR_MISS * mesh.segment_lengths[segments]) & (rises > heights)
    yield [
        f"an end of {mesh.model.wire_name(end // 2)} is {heights[end]:.3g} m above the ground and is not "
        "connected to it; put it at z = 0 if it should be"
        for end in np.flatnonzero(near).tolist()
    ]
    grazing = heights.reshape(-1, 2).max(axis=1) < _wire_radii(mesh)
    yield [
        f"{name} is closer to the ground than its own radius; raise it"
        for _, name in _named(mesh, grazing & ~mesh.ends.grounded.reshape(-1, 2).any(axis=1))
    ]


def _encounters(mesh: Mesh) -> Iterator[list[str]]:
    """Wires that are not joined, and yet nearly meet or touch."""
    name = mesh.model.wire_name
    misses = _near_misses(mesh)
    yield [
        f"the ends of {name(one)} and {name(other)} are {gap:.3g} m apart and are not joined; "
        "give them the same coordinates if they should be"
        for (one, other), gap in sorted(misses.items())
    ]
    yield [
        f"{name(one)} and {name(other)} touch or overlap away from a junction, so no current passes between "
        "them there; end both wires at that point to join them, or move them apart"
        for one, other in sorted(_contacts(mesh) - misses.keys())
    ]


def _near_misses(mesh: Mesh) -> dict[tuple[int, int], float]:
    ends = mesh.ends
    segments = _end_segments(mesh)
    limits = NEAR_MISS * mesh.segment_lengths[segments]
    outward = mesh.segment_vectors[segments] / mesh.segment_lengths[segments, None]
    outward[::2] *= -1
    places = np.flatnonzero(ends.leaders == np.arange(len(segments)))
    np.minimum.at(limits, ends.leaders, limits.copy())
    misses: dict[tuple[int, int], float] = {}
    for first, second in close_pairs(ends.points[places], limits[places] / 2):
        first, second = places[first], places[second]
        gaps = norm(ends.points[first] - ends.points[second])
        abreast = dot(outward[first], outward[second]) > 0.99  # like the two wires of an open line
        missed = (gaps < np.minimum(limits[first], limits[second])) & (gaps > 0) & ~abreast
        missed &= ~(ends.grounded[first] & ends.grounded[second]) & (first // 2 != second // 2)
        pairs = zip((first[missed] // 2).tolist(), (second[missed] // 2).tolist(), strict=True)
        misses.update(zip(pairs, gaps[missed].tolist(), strict=True))
    return misses


def _contacts(mesh: Mesh) -> set[tuple[int, int]]:
    """Pairs of wires whose metal meets, other than close to a junction that they share."""
    wires, vectors = mesh.segment_wires, mesh.segment_vectors
    starts, radii = mesh.nodes[mesh.segment_nodes], _wire_radii(mesh)[wires]
    corners = mesh.ends.points.reshape(-1, 2, 3)
    spans = corners[:, 1] - corners[:, 0]
    contacts: set[tuple[int, int]] = set()
    for first, second in close_pairs(mesh.segment_centres, mesh.segment_lengths / 2 + radii):
        first, second = (side[wires[first] != wires[second]] for side in (first, second))
        one, other = wires[first], wires[second]
        gaps = _distance(starts[first] - starts[second], vectors[first], vectors[second])
        touching = gaps < (radii[first] + radii[second]) * (1 - 1e-9)
        meeting = (corners[one, :, None] == corners[other, None]).all(axis=3)
        # Joined wires overlap only if one doubles back along the other.
        turned = np.where(meeting[:, 0, 0] | meeting[:, 1, 1], 1, -1) * dot(spans[one], spans[other])
        longer = np.maximum(norm(spans[one]), norm(spans[other]))
        doubled = (turned > 0) & (norm(np.cross(spans[one], spans[other])) < longer * radii[first])
        # Tips that are closer than a radius, end to end, are a short wire apart rather than in contact.
        apart = norm(corners[one, :, None] - corners[other, None]).min(axis=(1, 2))
        tip_to_tip = (
            (apart > 0) & (apart <= gaps * (1 + 1e-9)) & ~_abreast(corners[one], corners[other], apart)
        )
        touching &= np.where(meeting.any(axis=(1, 2)), doubled, ~tip_to_tip)
        contacts.update(zip(one[touching].tolist(), other[touching].tolist(), strict=True))
    return contacts


def _abreast(one: FloatArray, other: FloatArray, apart: FloatArray) -> BoolArray:
    """Whether the middle of either wire, [pair, end, xyz], is about as close to the other as their ends are."""
    results = []
    for wire, middle in ((one, other.mean(axis=1)), (other, one.mean(axis=1))):
        span, offset = wire[:, 1] - wire[:, 0], middle - wire[:, 0]
        along = np.clip(dot(offset, span) / dot(span, span), 0, 1)
        results.append(norm(offset - along[:, None] * span) < 1.01 * apart)
    return results[0] | results[1]


def _distance(offsets: FloatArray, one: FloatArray, other: FloatArray) -> FloatArray:
    """The least of |offset + s one - t other| for s and t from 0 to 1."""
    one2, other2, both = dot(one, one), dot(other, other), dot(one, other)
    on_one, on_other = dot(one, offsets), dot(other, offsets)
    skew = np.maximum(one2 * other2 - both**2, 1e-12 * one2 * other2)
    s = np.clip((both * on_other - on_one * other2) / skew, 0, 1)
    t = np.clip((both * s + on_other) / other2, 0, 1)
    s = np.clip((both * t - on_one) / one2, 0, 1)
    return norm(offsets + s[:, None] * one - t[:, None] * other)
