"""Warnings for a model that asks for true soil. Each list holds those of one kind."""

from collections.abc import Iterator

import numpy as np

from mininec.engines.modern.constants import wavelength, wavenumber
from mininec.engines.modern.junctions import JOIN_TOLERANCE
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.proximity import norm
from mininec.engines.modern.soil.fill import FURTHEST_WAVELENGTHS
from mininec.engines.modern.soil.sommerfeld import HalfSpace

_CURE = "continue it below z = 0 as a rod, or add buried or raised radials"
_SHALLOWEST_SLOPE = 0.05
_LOWEST_IN_RADII = 2.9  # Lower, the kernel's ln(2h / a) is over 2.5 % from a cylinder's acosh(h / a).
_THICKEST_RADIANS = 0.5  # of the soil's wave, in a wire's radius


def soil_warnings(mesh: Mesh) -> Iterator[list[str]]:
    if not mesh.ends.half_space:
        yield [
            f"{mesh.model.wire_name(end // 2)} ends on the soil, where nothing takes up its current, so "
            "MININEC's ground is used: the soil shapes the pattern, but currents and impedances are those "
            f"over perfect ground. For the real loss, {_CURE}"
            for end in np.flatnonzero(mesh.ends.grounded).tolist()
        ]
        return
    yield from _along_the_surface(mesh)
    yield _loose_ends(mesh)
    yield _other_media(mesh)
    if mesh.model.frequencies_mhz:
        yield from _out_of_scale(mesh, max(mesh.model.frequencies_mhz))


def _along_the_surface(mesh: Mesh) -> Iterator[list[str]]:
    name, starts, ends = mesh.model.wire_name, mesh.ends.points[::2], mesh.ends.points[1::2]
    lowest, highest = np.minimum(starts[:, 2], ends[:, 2]), np.maximum(starts[:, 2], ends[:, 2])
    slopes = (highest - lowest) / norm(ends - starts)
    radii = np.array([(wire.insulation or wire).radius for wire in mesh.model.wires])
    shallow = slopes < _SHALLOWEST_SLOPE
    lying = shallow & (-radii < lowest) & (highest < radii)
    yield [
        f"{name(wire)} lies in the soil's surface, where the result hangs on how well it touches: it is "
        "solved as drawn, partly buried. Give a buried wire its depth, and one on grass its height"
        for wire in np.flatnonzero(lying).tolist()
    ]
    meets = shallow & ~lying & (lowest <= 0) & (highest >= 0)
    yield [
        f"{name(wire)} meets the soil at only {np.degrees(np.arcsin(slopes[wire])):.2g} degrees, so the "
        "result hangs on just where it touches; make it enter more steeply"
        for wire in np.flatnonzero(meets).tolist()
    ]
    grazing = shallow & ~lying & (lowest > 0) & (highest < _LOWEST_IN_RADII * radii)
    yield [
        f"{name(wire)} runs only {highest[wire] / radii[wire]:.2g} times its radius above the soil, where a "
        "thin-wire method gives it too little capacitance and the result hangs on its height; try others"
        for wire in np.flatnonzero(grazing).tolist()
    ]


def _loose_ends(mesh: Mesh) -> list[str]:
    """Ends at the surface from which every wire rises."""
    ends, heights = mesh.ends, mesh.ends.points[:, 2]
    tolerance = JOIN_TOLERANCE * np.repeat(mesh.longest_segments, 2)
    stays_low = heights.reshape(-1, 2)[:, ::-1].ravel() <= tolerance
    drained = np.bincount(ends.leaders, stays_low, len(heights))[ends.leaders] > 0
    return [
        f"{mesh.model.wire_name(end // 2)} ends on the soil, where nothing takes up its current, so it is "
        f"solved as not connected there; {_CURE}"
        for end in np.flatnonzero((np.abs(heights) <= tolerance) & ~drained).tolist()
    ]


def _other_media(mesh: Mesh) -> list[str]:
    ground = mesh.model.ground
    assert ground is not None
    level = "currents, near fields and the ground wave are those over level soil of the first medium"
    if ground.radials:
        return [
            f"the ground's screen shapes only the pattern: {level}. For its real effect, draw its radials"
        ]
    if len(ground.media) > 1 or ground.media[0].height:
        return [f"the ground's further media and heights shape only the pattern: {level}"]
    return []


def _out_of_scale(mesh: Mesh, mhz: float) -> Iterator[list[str]]:
    radians = mesh.wire_radii * abs(HalfSpace.under(mesh.model, wavenumber(mhz)).k_soil)
    in_soil = np.logical_or.reduceat(mesh.segment_centres[:, 2] <= 0, mesh.first_segments)
    yield [
        f"{mesh.model.wire_name(wire)} has a radius of {radians[wire] / (2 * np.pi):.2g} of the wavelength "
        f"in the soil at {mhz:g} MHz, which is too thick for a thin-wire method there"
        for wire in np.flatnonzero(in_soil & (radians > _THICKEST_RADIANS)).tolist()
    ]
    low = mesh.nodes[mesh.nodes[:, 2] < FURTHEST_WAVELENGTHS * wavelength(mhz) / 2, :2]
    if len(low) and (width := np.hypot(*np.ptp(low, axis=0)) / wavelength(mhz)) > FURTHEST_WAVELENGTHS:
        yield [
            f"the model is {width:,.0f} wavelengths wide at {mhz:g} MHz; the soil's part in the coupling of "
            f"wires more than {FURTHEST_WAVELENGTHS:,} apart is approximate"
        ]
