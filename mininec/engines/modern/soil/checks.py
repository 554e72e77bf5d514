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
    yield from _at_the_surface(mesh)
    yield _other_media(mesh)
    if mesh.model.frequencies_mhz:
        yield from _out_of_scale(mesh, max(mesh.model.frequencies_mhz))


def _at_the_surface(mesh: Mesh) -> Iterator[list[str]]:
    ends, name = mesh.ends, mesh.model.wire_name
    heights, radii = ends.points[:, 2], np.repeat(mesh.wire_radii, 2)
    other_heights = heights.reshape(-1, 2)[:, ::-1].ravel()
    level = np.maximum(np.abs(heights), np.abs(other_heights)) < radii
    yield [
        f"{name(wire)} lies in the soil's surface, where the result hangs on how well it touches: it is "
        "solved as drawn, partly buried. Give a buried wire its depth, and one on grass its height"
        for wire in np.flatnonzero(level[::2]).tolist()
    ]
    reaches_soil = np.bincount(ends.leaders, level | (other_heights < 0), len(heights))[ends.leaders] > 0
    touching = np.abs(heights) <= JOIN_TOLERANCE * np.repeat(mesh.longest_segments, 2)
    yield [
        f"{name(end // 2)} ends on the soil, where nothing takes up its current, so it is solved as not "
        f"connected there; {_CURE}"
        for end in np.flatnonzero(touching & ~reaches_soil & (other_heights > 2 * radii + heights)).tolist()
    ]
    slopes = np.abs(heights - other_heights)[::2] / norm(ends.points[1::2] - ends.points[::2])
    meets = ((heights * other_heights <= 0) & ~level)[::2]
    yield [
        f"{name(wire)} meets the soil at only {np.degrees(np.arcsin(slopes[wire])):.2g} degrees, so the "
        "result hangs on just where it touches; make it enter more steeply"
        for wire in np.flatnonzero(meets & (slopes < _SHALLOWEST_SLOPE)).tolist()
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
