"""Wires cut into segments, with a current pulse wherever two segments, or one and the ground, meet."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from dialects.errors import InputError
from mininec.engines.modern import validation
from mininec.engines.modern.junctions import JOIN_TOLERANCE, Ends, find_ends
from mininec.engines.modern.proximity import close_pairs, norm, runs
from mininec.model import Model, Node, Wire

Gap = tuple[tuple[int, float], ...]  # pulses, each with its share of the gap, signed along the gap's wire


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """Pulses are in MININEC's order, counted from 0.

    A pulse flows in by half of one segment and out by half of another. At a junction each wire but the first
    owns one pulse, which runs in that wire's direction and has its other half on the first wire.
    """

    model: Model
    ends: Ends
    nodes: FloatArray  # [node, xyz]: the segments + 1 nodes of each wire in turn
    first_nodes: IntArray  # [wire + 1]: where each wire's nodes start
    segment_wires: IntArray  # [segment]
    pulse_nodes: IntArray  # [pulse]: its node on the wire that owns it
    pulse_wires: IntArray  # [pulse]: the wire that owns it
    half_segments: IntArray  # [pulse, (in, out)]
    half_signs: IntArray  # [pulse, (in, out)]: 1 along the segment, -1 against it, 0 for a half in the ground

    def __repr__(self) -> str:
        counts = (len(self.model.wires), len(self.segment_wires), len(self.pulse_nodes))
        return "<Mesh: wires {:,}, segments {:,}, unknowns {:,}>".format(*counts)

    @cached_property
    def positions(self) -> FloatArray:
        """[pulse, xyz]"""
        return self.nodes[self.pulse_nodes]

    @cached_property
    def first_segments(self) -> IntArray:
        """[wire]"""
        return self.first_nodes[:-1] - np.arange(len(self.model.wires))

    @cached_property
    def wire_radii(self) -> FloatArray:
        return np.array([wire.radius for wire in self.model.wires], dtype=float)

    @cached_property
    def segment_nodes(self) -> IntArray:
        """[segment]: the node at which it starts. It ends at the next."""
        return np.arange(len(self.segment_wires)) + self.segment_wires

    @cached_property
    def segment_vectors(self) -> FloatArray:
        return self.nodes[self.segment_nodes + 1] - self.nodes[self.segment_nodes]

    @cached_property
    def segment_centres(self) -> FloatArray:
        return self.nodes[self.segment_nodes] + self.segment_vectors / 2

    @cached_property
    def segment_lengths(self) -> FloatArray:
        return norm(self.segment_vectors)

    @cached_property
    def longest_segments(self) -> FloatArray:
        """[wire] metres: the scale of its mesh, whatever tapers it has."""
        return np.maximum.reduceat(self.segment_lengths, self.first_segments)

    @cached_property
    def segment_radii(self) -> FloatArray:
        """For an insulated wire, the radius of the bare wire that has the same capacitance."""
        return np.array([_equivalent_radius(wire) for wire in self.model.wires])[self.segment_wires]

    @cached_property
    def half_vectors(self) -> FloatArray:
        """[pulse, (in, out), xyz]: each half of a pulse, in the direction of its current."""
        return self.segment_vectors[self.half_segments] * self.half_signs[:, :, None] / 2

    @cached_property
    def pulse_vectors(self) -> FloatArray:
        """[pulse, xyz]: the moment of each pulse for one ampere."""
        return self.half_vectors[:, 0] + self.half_vectors[:, 1]

    @cached_property
    def buried(self) -> BoolArray:
        """[segment]: whether it lies in true soil."""
        return (self.segment_centres[:, 2] < 0) & self.ends.half_space

    @cached_property
    def pulse_vectors_in_air(self) -> FloatArray:
        """`pulse_vectors` without the halves that lie in soil."""
        if not self.buried.any():
            return self.pulse_vectors
        return np.einsum("phx,ph->px", self.half_vectors, ~self.buried[self.half_segments])

    @cached_property
    def centre(self) -> FloatArray:
        """A point amid the wires and their images. Distances measured from it lose the fewest digits."""
        middle = self.nodes.mean(axis=0)
        return middle if self.model.ground is None else middle * (1, 1, 0)

    @property
    def feed_positions(self) -> FloatArray:
        """[feed, xyz]"""
        return np.array([self.position(source.node) for source in self.model.sources])

    def position(self, node: Node) -> FloatArray:
        node = self.model.on_wire(node)
        return self.centre if node.is_virtual else self.nodes[self.first_nodes[node.wire] + node.index]

    def wire_nodes(self, wire: int) -> slice:
        """One wire's part of `nodes`, or of what `node_currents` returns."""
        return slice(int(self.first_nodes[wire]), int(self.first_nodes[wire + 1]))

    def node_currents(self, currents: ComplexArray) -> ComplexArray:
        """[pulse, ...] to [node, ...]: the current from each wire's start to its end; 0 at a free end."""
        at_nodes = np.zeros((len(self.nodes), *currents.shape[1:]), dtype=complex)
        at_nodes[self.pulse_nodes] = currents
        nodes, pulses, signs = self._junction_halves
        np.add.at(at_nodes, nodes, (currents[pulses].T * signs).T)
        return at_nodes

    def gap(self, node: int) -> Gap:
        """The pulses whose signed sum is the current at an index into `nodes`; none at a free end."""
        pulse = int(self.pulse_nodes.searchsorted(node))
        if pulse < len(self.pulse_nodes) and self.pulse_nodes[pulse] == node:
            return ((pulse, 1),)
        nodes, pulses, signs = self._junction_halves
        return tuple(zip(pulses[nodes == node].tolist(), signs[nodes == node].tolist(), strict=True))

    def gap_at(self, node: Node, what: str) -> Gap:
        """The gap in which a source, load or line sits. Its current is the mean along its width."""
        first = int(self.first_nodes[node.wire])
        gap = tuple(
            (pulse, sign * share)
            for index, share in self._shares(node)
            for pulse, sign in self.gap(first + index)
        )
        if not gap:
            raise InputError(
                f"{what} is at a free end of {self.model.wire_name(node.wire)}, where no current flows; "
                "move it along the wire, or join that end to another wire or the ground"
            )
        return gap

    def _shares(self, node: Node) -> list[tuple[int, float]]:
        """The wire's nodes whose pulses lie in the gap about this one, and how much of it each fills."""
        wire = self.model.wires[node.wire]
        if not (wire.gap_width and 0 < node.index < wire.segments):
            return [(node.index, 1.0)]
        along = self._along_wires[self.wire_nodes(node.wire)]
        centre = along[node.index]
        half = min(wire.gap_width / 2, centre, along[-1] - centre)
        low, high = along.searchsorted((centre - half, centre + half)).tolist()
        first = max(low - 1, 0)
        offsets = (along[first : high + 1] - centre).tolist()
        bounds = [-half, *(min(max((a + b) / 2, -half), half) for a, b in pairwise(offsets)), half]
        shares = ((b - a) / (2 * half) for a, b in pairwise(bounds))
        return [(index, share) for index, share in enumerate(shares, first) if share > 1e-9]

    @cached_property
    def _along_wires(self) -> FloatArray:
        """[node] metres from its wire's start."""
        return norm(self.nodes - np.repeat(self.ends.points[::2], np.diff(self.first_nodes), axis=0))

    @cached_property
    def _junction_halves(self) -> tuple[IntArray, IntArray, IntArray]:
        """The node, pulse and sign of each half that lies on a wire other than its owner."""
        pulses, sides = np.nonzero(self.segment_wires[self.half_segments] != self.pulse_wires[:, None])
        signs = self.half_signs[pulses, sides]
        at_segment_end = (signs > 0) == (sides == 0)
        return self.segment_nodes[self.half_segments[pulses, sides]] + at_segment_end, pulses, signs


def build_mesh(model: Model, mhz: float | None = None) -> Mesh:
    """Raises InputError for a model that is too large or cannot exist.

    Wires in true soil get the segments that they need at `mhz` and at the model's own frequencies. The mesh's
    `model` then has more segments than the one given.
    """
    validation.check_model(model)
    if model.ground is not None and model.ground.sommerfeld:
        from mininec.engines.modern.soil.grading import fitted_to_soil

        model = fitted_to_soil(model, mhz)
    ends = find_ends(model)
    validation.check_ends(model, ends)
    counts = np.array([wire.segments for wire in model.wires])
    first_nodes = np.concatenate(([0], np.cumsum(counts + 1)))
    node_wires, steps = runs(counts + 1)
    end_nodes = np.stack((first_nodes[:-1], first_nodes[1:] - 1), axis=1).ravel()

    fractions = steps / counts[node_wires]
    for first, wire in zip(first_nodes.tolist(), model.wires, strict=False):
        if wire.cuts:
            fractions[first + 1 : first + wire.segments] = wire.cuts
    starts, spans = ends.points[::2], ends.points[1::2] - ends.points[::2]
    nodes = starts[node_wires] + fractions[:, None] * spans[node_wires]
    nodes[end_nodes] = ends.points

    has_pulse = np.ones(len(nodes), dtype=bool)
    has_pulse[end_nodes] = ends.has_pulse
    pulse_nodes = np.flatnonzero(has_pulse)
    validation.check_unknowns(len(pulse_nodes))
    segments, signs = _halves(ends, end_nodes, node_wires)
    mesh = Mesh(
        model,
        ends,
        nodes,
        first_nodes,
        np.repeat(np.arange(len(counts)), counts),
        pulse_nodes,
        node_wires[pulse_nodes],
        segments[pulse_nodes],
        signs[pulse_nodes],
    )
    _refuse_shared_segments(mesh)
    return mesh


def _halves(ends: Ends, end_nodes: IntArray, node_wires: IntArray) -> tuple[IntArray, IntArray]:
    """The segments and signs, [node, (in, out)], that a pulse at each node would have."""
    segments = (np.arange(len(node_wires)) - node_wires)[:, None] + np.array([-1, 0])
    signs = np.ones_like(segments)
    sides = np.arange(len(end_nodes)) % 2
    segments[end_nodes, sides] = segments[end_nodes, 1 - sides][ends.leaders]
    signs[end_nodes, sides] = np.where(sides == sides[ends.leaders], -1, 1) * ~ends.grounded
    return segments, signs


def _equivalent_radius(wire: Wire) -> float:
    sleeve = wire.insulation
    if sleeve is None:
        return wire.radius
    return sleeve.radius * (wire.radius / sleeve.radius) ** (1 / sleeve.permittivity)


def _refuse_shared_segments(mesh: Mesh) -> None:
    vectors, tolerance = mesh.segment_vectors, JOIN_TOLERANCE * mesh.segment_lengths
    for first, second in close_pairs(mesh.segment_centres, tolerance / 2):
        apart = np.minimum(norm(vectors[first] - vectors[second]), norm(vectors[first] + vectors[second]))
        apart += norm(mesh.segment_centres[first] - mesh.segment_centres[second])
        for pair in np.flatnonzero(apart <= np.minimum(tolerance[first], mesh.segment_radii[first])):
            one, other = (mesh.model.wire_name(mesh.segment_wires[side[pair]]) for side in (first, second))
            raise InputError(f"{other} lies on top of {one}; remove one of them, or the part that they share")
