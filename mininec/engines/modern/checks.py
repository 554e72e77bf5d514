"""Warnings for models that can be solved, but lie outside the range in which the method is accurate."""

from collections.abc import Iterator

import numpy as np

from dialects.arrays import BoolArray
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.encounters import NEAR_MISS, contacts, near_misses, staggered_runs
from mininec.engines.modern.mesh import Mesh, build_mesh
from mininec.engines.modern.proximity import norm
from mininec.engines.modern.validation import check_frequency
from mininec.model import Model

LONGEST_SEGMENT = 0.125  # wavelengths
SHORTEST_SEGMENT = 1e-6  # wavelengths
THICKEST_RADIUS = 0.02  # wavelengths
LOWEST_HORIZONTAL = 0.2  # wavelengths above real ground
_NAMED_OF_A_KIND = 3


def warnings_for(model: Model) -> list[str]:
    """Each names a wire. Raises InputError for a model that cannot be solved at all."""
    mesh = build_mesh(model)
    kinds = [_stubby_segments(mesh), _idle_wires(mesh), *_ground_clearance(mesh), *_encounters(mesh)]
    if model.ground is not None and model.ground.sommerfeld and model.ground.media:
        from mininec.engines.modern.soil.checks import soil_warnings

        kinds += soil_warnings(mesh)
    if model.frequencies_mhz:
        for mhz in model.frequencies_mhz:
            check_frequency(mhz)
        lowest, highest = min(model.frequencies_mhz), max(model.frequencies_mhz)
        kinds += [_low_wires(mesh, lowest), *_electrical_sizes(mesh, lowest, highest)]
    return [warning for kind in kinds for warning in shortened(kind)]


def shortened(warnings: list[str]) -> list[str]:
    """The first few of a kind, and a count of the rest."""
    distinct = list(dict.fromkeys(warnings))  # A deck's copies and pieces of a wire share its name.
    shown = distinct[:_NAMED_OF_A_KIND]
    if more := len(distinct) - len(shown):
        shown[-1] += f" (and {more:,} more like this)"
    return shown


def _named(mesh: Mesh, chosen: BoolArray) -> Iterator[tuple[int, str]]:
    return ((wire, mesh.model.wire_name(wire)) for wire in np.flatnonzero(chosen).tolist())


def _stubby_segments(mesh: Mesh) -> list[str]:
    longest, radii = mesh.longest_segments, mesh.wire_radii
    return [
        f"{name} has segments of {longest[wire]:.3g} m, shorter than its radius of {radii[wire]:.3g} m, "
        "which is too short for a thin-wire method; use fewer segments"
        for wire, name in _named(mesh, longest < radii * (1 - 1e-9))
    ]


def _idle_wires(mesh: Mesh) -> list[str]:
    idle = np.ones(len(mesh.model.wires), dtype=bool)
    idle[mesh.segment_wires[mesh.half_segments]] = False
    return [
        f"{name} has one segment and two free ends, so it carries no current; give it more segments"
        for _, name in _named(mesh, idle)
    ]


def _electrical_sizes(mesh: Mesh, lowest_mhz: float, highest_mhz: float) -> Iterator[list[str]]:
    longest = mesh.longest_segments / wavelength(highest_mhz)
    yield [
        f"{name} has segments of {longest[wire]:.3g} wavelength at {highest_mhz:g} MHz, which is too long; "
        "use enough segments for 0.05 wavelength or less"
        for wire, name in _named(mesh, longest > LONGEST_SEGMENT)
    ]
    shortest = mesh.longest_segments / wavelength(lowest_mhz)
    yield [
        f"{name} has segments of {shortest[wire]:.3g} wavelength at {lowest_mhz:g} MHz, which is too short: "
        f"below {SHORTEST_SEGMENT:g} rounding errors can spoil the result; use fewer segments"
        for wire, name in _named(mesh, shortest < SHORTEST_SEGMENT)
    ]
    radii = mesh.wire_radii / wavelength(highest_mhz)
    yield [
        f"{name} has a radius of {radii[wire]:.3g} wavelength at {highest_mhz:g} MHz, which is too thick for "
        "a thin-wire method; check its units, or model it as a cage of wires"
        for wire, name in _named(mesh, radii > THICKEST_RADIUS)
    ]


def _low_wires(mesh: Mesh, mhz: float) -> list[str]:
    if mesh.model.ground is None or not mesh.model.ground.media or mesh.ends.half_space:
        return []
    starts, ends = mesh.ends.points[::2], mesh.ends.points[1::2]
    spans = ends - starts
    heights = (starts[:, 2] + ends[:, 2]) / 2 / wavelength(mhz)
    sideways = norm(spans[:, :2]) > np.abs(spans[:, 2]) / 2
    return [
        f"{name} runs horizontally only {heights[wire]:.2g} wavelength above real ground at {mhz:g} MHz; "
        f"currents are solved over perfect ground, so below {LOWEST_HORIZONTAL} wavelength the resistance "
        "comes out too low and the gain too high; Sommerfeld ground has no such limit"
        for wire, name in _named(mesh, sideways & (heights < LOWEST_HORIZONTAL))
    ]


def _ground_clearance(mesh: Mesh) -> Iterator[list[str]]:
    if mesh.model.ground is None or mesh.ends.half_space:
        return
    heights = mesh.ends.points[:, 2]
    rises = heights.reshape(-1, 2)[:, ::-1].ravel() - heights
    near = mesh.ends.free & (heights < NEAR_MISS * np.repeat(mesh.longest_segments, 2)) & (rises > heights)
    yield [
        f"an end of {mesh.model.wire_name(end // 2)} is {heights[end]:.3g} m above the ground and is not "
        "connected to it; put it at z = 0 if it should be"
        for end in np.flatnonzero(near).tolist()
    ]
    grazing = heights.reshape(-1, 2).max(axis=1) < mesh.wire_radii
    yield [
        f"{name} is closer to the ground than its own radius; raise it"
        for _, name in _named(mesh, grazing & ~mesh.ends.grounded.reshape(-1, 2).any(axis=1))
    ]


def _encounters(mesh: Mesh) -> Iterator[list[str]]:
    name = mesh.model.wire_name
    misses, touching = near_misses(mesh), contacts(mesh)
    yield [
        f"the ends of {name(one)} and {name(other)} are {gap:.3g} m apart and are not joined; "
        "give them the same coordinates if they should be"
        for (one, other), gap in sorted(misses.items())
    ]
    yield [
        f"{name(one)} and {name(other)} touch, or nearly so, where they are not joined; end both wires at "
        "that point to join them, or move them apart"
        for one, other in sorted(touching - misses.keys())
    ]
    yield [
        f"{name(one)} and {name(other)} run close together with their segments out of step, which can spoil "
        "the impedance; put their nodes opposite one another, or use shorter segments"
        for one, other in sorted(staggered_runs(mesh) - touching)
    ]
