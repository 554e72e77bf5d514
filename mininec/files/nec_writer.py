"""A Model as a NEC-2 deck."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from dialects.shell.formats import one_line
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.junctions import find_ends, ground_kind
from mininec.engines.modern.loads import load_impedance, wire_impedance
from mininec.engines.modern.mesh import Mesh, build_mesh
from mininec.engines.modern.ports import as_two_port
from mininec.engines.modern.remesh import used_nodes
from mininec.files.nec.centres import centred_runs, segment_at, tapered_ends
from mininec.files.nec.punch import COLUMNS, card, cards, parts
from mininec.files.wires import between
from mininec.model import (
    ImpedanceLoad,
    Load,
    Model,
    Network,
    Node,
    RlcLoad,
    TransmissionLine,
    TrapLoad,
    TwoPort,
)

SHORTED_VOLTS = 1e-12  # NEC reads 0 V as 1 V
_OPEN_OHMS = 1e10

Addresses = Mapping[Node, tuple[int, int]]  # tag and segment
Voltages = Sequence[Iterable[complex]]


def write_nec(model: Model, voltages: Voltages | None = None) -> str:
    """A deck with a 5-degree pattern, in which tag N is the Nth wire.

    `voltages`, [frequency, feed], replace the sources. Without them a current source is 4nec2's EX 6,
    which NEC-2 itself lacks.
    """
    return write_runs([(model, voltages)])


def write_runs(runs: Iterable[tuple[Model, Voltages | None]]) -> str:
    """Several models in one deck, parted by NX cards."""
    return "\nNX\n".join("\n".join(_structure(*run)) for run in runs) + "\nEN\n"


def export_warnings(model: Model) -> list[str]:
    """What a deck cannot say of this model."""
    return _lost_of_ground(model) + _moved_from_joints(model)


def _moved_from_joints(model: Model) -> list[str]:
    if not _any_at_ends(model):
        return []
    grounded = find_ends(model).grounded
    moved = (
        index + 1
        for index, (wire, used) in enumerate(zip(model.wires, used_nodes(model), strict=True))
        for side, node in enumerate((0, wire.segments))
        if node in used and not grounded[2 * index + side]
    )
    return [
        f"NEC-2 has no source, load or line at a joint, so the one on tag {tag} moves to the middle of its "
        "end segment, like any other; where the impedance there is high, that changes the result"
        for tag in islice(moved, 1)
    ]


def _lost_of_ground(model: Model) -> list[str]:
    ground = model.ground
    if not (ground and ground.media):
        return []
    if ground_kind(model) != "sommerfeld":
        lost = "the deck has the outermost soil everywhere, and no radials: NEC-2 cannot state this ground"
        return [lost] * (len(ground.media) > 1 or ground.radials > 0)
    lost = "the deck has the first two soils, and no screen of radials: NEC-2 cannot state this ground"
    buried = "the deck has buried wires, which need NEC-4 or this program: NEC-2 cannot solve it"
    return [lost] * (len(ground.media) > 2 or ground.radials > 0) + [buried] * _has_buried_wires(model)


def _structure(model: Model, voltages: Voltages | None) -> list[str]:
    mesh = build_mesh(model)
    model = mesh.model
    geometry, addresses = _geometry(mesh)
    ground, mode = _ground(model)
    lines = [*_comments(model, replaced=voltages is not None), *geometry, *ground]
    frequencies = model.frequencies_mhz
    changing = voltages is not None or not all(map(_has_own_card, (*model.loads, *model.networks)))
    step = None if changing else _even_step(frequencies)
    for index, mhz in enumerate(frequencies if step is None else frequencies[:1]):
        lines.append(card("FR", 0, 1 if step is None else len(frequencies), 0, 0, mhz, step or 0))
        if changing or index == 0:
            lines += [_network(network, addresses, mhz) for network in model.networks]
            lines += [*_materials(mesh), *(_load(load, addresses, mhz) for load in model.loads)]
            lines += _sources(model, addresses, None if voltages is None else voltages[index])
        lines.append(card("RP", mode, 19 if model.ground else 37, 73, 1000, 0, 0, 5, 5))
    return lines


def _comments(model: Model, *, replaced: bool) -> list[str]:
    said = {
        "What is attached at the end of a wire is in its end segment.": _any_at_ends(model),
        "Current sources are the voltages that delivered them.": replaced
        and any(source.is_current for source in model.sources),
        "Insulation is a thicker wire with series inductance.": any(wire.insulation for wire in model.wires),
        f"Wire {len(model.wires) + 1} only holds terminals for sources and lines.": _virtual_nodes(model),
    }
    notes = (model.title, *export_warnings(model), *(note for note, holds in said.items() if holds))
    texts = (one_line(note).encode("ascii", "replace").decode() for note in notes)
    return [*(f"CM {line}" for text in texts for line in textwrap.wrap(text, COLUMNS - 4)), "CE"]


def _geometry(mesh: Mesh) -> tuple[list[str], Addresses]:
    model = mesh.model
    used = used_nodes(model)
    # A node at a wire's end moves to the middle of the end segment, so that must be short.
    longest = wavelength(max(model.frequencies_mhz)) / (60 if _any_at_ends(model) else 20)
    rounding = 1e-12 * float(abs(mesh.ends.points).max())
    shortest = _end_segments(mesh)
    rows: list[Sequence[float]] = []
    addresses: dict[Node, tuple[int, int]] = {}
    for index, wire in enumerate(model.wires):
        start, end = map(tuple, mesh.ends.points[2 * index : 2 * index + 2].tolist())
        fractions = wire.fractions
        # NEC-4 needs a segment's end where a wire passes through the surface.
        surface = [start[2] / (start[2] - end[2])] if model.ground and start[2] * end[2] < 0 else []
        places = [fractions[node] for node in sorted(used[index])]
        runs = [
            run for span in pairwise([0, *surface, 1]) for run in centred_runs(wire, places, longest, span)
        ]
        runs = tapered_ends(runs, wire, (shortest[2 * index], shortest[2 * index + 1]))
        for run in runs:
            ends = (*between(start, end, run.start), *between(start, end, run.end))
            cleaned = (metres if abs(metres) > rounding else 0 for metres in ends)
            rows.append((index + 1, run.segments, *cleaned, _bare_radius(mesh, index)))
        addresses |= {
            Node(index, node): (index + 1, segment_at(runs, fractions[node])) for node in used[index]
        }
    lines = cards("GW", rows)
    if virtual := _virtual_nodes(model):
        tag = len(model.wires) + 1
        addresses |= {node: (tag, number) for number, node in enumerate(virtual, 1)}
        lines.append(_terminals(mesh, tag, len(virtual)))
    return lines, addresses


def _end_segments(mesh: Mesh) -> list[float]:
    """[end] metres. All wires at a joint that carries something keep the model's short segments there."""
    model, leaders = mesh.model, mesh.ends.leaders.tolist()
    at_joint: dict[int, float] = {}
    for index, (wire, used) in enumerate(zip(model.wires, used_nodes(model), strict=True)):
        shares = wire.fractions[1], 1 - wire.fractions[-2]
        for side, node in enumerate((0, wire.segments)):
            if node in used:
                at_joint[leaders[2 * index + side]] = shares[side] * wire.length
    return [at_joint.get(leader, math.inf) for leader in leaders]


def _terminals(mesh: Mesh, tag: int, count: int) -> str:
    """As EZNEC does it: a far wire of tiny segments, which loads then cut apart."""
    metres = wavelength(max(mesh.model.frequencies_mhz))
    far = 100 * metres + 2 * float(abs(mesh.ends.points).max())
    return card("GW", tag, count, 0, 0, far, count * 1e-3 * metres, 0, far, 1e-4 * metres)


def _any_at_ends(model: Model) -> bool:
    used = zip(model.wires, used_nodes(model), strict=True)
    return any({0, wire.segments} & nodes for wire, nodes in used)


def _virtual_nodes(model: Model) -> list[Node]:
    nodes = [source.node for source in model.sources] + [load.node for load in model.loads]
    nodes += [node for network in model.networks for node in network.nodes]
    return list(dict.fromkeys(node for node in nodes if node.is_virtual))


def _has_buried_wires(model: Model) -> bool:
    return any(min(wire.start[2], wire.end[2]) < 0 for wire in model.wires)


def _bare_radius(mesh: Mesh, wire: int) -> float:
    """NEC-2 has no insulation: a fatter wire gives its capacitance, and LD 2 restores the inductance."""
    return float(mesh.segment_radii[mesh.first_segments[wire]])


def _materials(mesh: Mesh) -> Iterator[str]:
    for index, wire in enumerate(mesh.model.wires):
        if wire.conductivity is not None and wire.conductivity < math.inf:
            same_loss = wire.conductivity / wire.permeability * (wire.radius / _bare_radius(mesh, index)) ** 2
            yield card("LD", 5, index + 1, 0, 0, same_loss)
        if wire.insulation is not None:
            henries = wire_impedance(replace(wire, conductivity=None), mhz=1.0).imag / (math.tau * 1e6)
            yield card("LD", 2, index + 1, 0, 0, 0, henries, 0)
    if _virtual_nodes(mesh.model):
        yield card("LD", 4, len(mesh.model.wires) + 1, 0, 0, _OPEN_OHMS, 0)


def _ground(model: Model) -> tuple[list[str], int]:
    """The cards from GE on, and the mode of RP that lets them shape the pattern."""
    ground = model.ground
    if ground is None or not ground.media:
        return ["GE 1", "GN 1"] if ground else ["GE 0"], 0
    first, last = ground.media[0], ground.media[-1]
    if ground_kind(model) != "sommerfeld":
        # MININEC's soil is, in NEC-2, a perfect ground with a cliff of no radius.
        cliff = card("GD", 0, 0, 0, 0, last.permittivity, last.conductivity, 0, -last.height)
        return ["GE 1", "GN 1", cliff], 3
    lines = [
        card("GE", -1 if _has_buried_wires(model) else 0),
        card("GN", 2, 0, 0, 0, first.permittivity, first.conductivity),
    ]
    if len(ground.media) == 1:
        return lines, 0
    second = ground.media[1]
    cliff = card("GD", 0, 0, 0, 0, second.permittivity, second.conductivity, first.extent, -second.height)
    return [*lines, cliff], 3 if ground.circular else 2


def _even_step(frequencies: Sequence[float]) -> float | None:
    step = (frequencies[-1] - frequencies[0]) / max(len(frequencies) - 1, 1)
    even = all(math.isclose(mhz, frequencies[0] + index * step) for index, mhz in enumerate(frequencies))
    return step if even else None


def _has_own_card(part: Load | Network) -> bool:
    """Whether NEC can say it once for all frequencies."""
    if isinstance(part, RlcLoad):
        return not (part.ohms and part.ohms_mhz)
    if isinstance(part, TrapLoad):
        return not (part.q or part.ohms)
    if isinstance(part, TransmissionLine):
        return not part.loss_db
    return isinstance(part, ImpedanceLoad | TwoPort)


def _load(load: Load, addresses: Addresses, mhz: float) -> str:
    tag, segment = addresses[load.node]
    if isinstance(load, RlcLoad) and _has_own_card(load):
        return card("LD", int(load.parallel), tag, segment, segment, load.ohms, load.henries, load.farads)
    if isinstance(load, TrapLoad) and _has_own_card(load):
        return card("LD", 1, tag, segment, segment, 0, load.henries, load.farads)
    ohms = load.ohms if isinstance(load, ImpedanceLoad) else load_impedance(load, mhz)
    return card("LD", 4, tag, segment, segment, *parts(ohms))


def _network(network: Network, addresses: Addresses, mhz: float) -> str:
    ends = (*addresses[network.nodes[0]], *addresses[network.nodes[1]])
    if isinstance(network, TransmissionLine) and _has_own_card(network):
        # NEC reads a length of 0 as the distance between the ends.
        ohms, length = -network.ohms if network.crossed else network.ohms, network.length or 1e-9
        return card("TL", *ends, ohms, length, *parts(*network.shunts))
    two_port = network if isinstance(network, TwoPort) else as_two_port(network, mhz)
    return card("NT", *ends, *parts(two_port.y11, two_port.y12, two_port.y22))


def _sources(model: Model, addresses: Addresses, voltages: Iterable[complex] | None) -> Iterator[str]:
    values = (source.value for source in model.sources) if voltages is None else voltages
    for source, value in zip(model.sources, values, strict=True):
        if source.is_current and voltages is None:
            yield card("EX", 6, *addresses[source.node], 0, *parts(value))
        else:
            yield card(
                "EX", 0, *addresses[source.node], 0, *parts(value if abs(value) > 1e-19 else SHORTED_VOLTS)
            )
